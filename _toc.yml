format: jb-book
root: book/index
chapters:
  - file: book/chapters/mutation-graph
