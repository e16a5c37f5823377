format: jb-book
root: book/index
parts:
  - caption: Try it
    chapters:
      - file: book/playground
  - caption: The idea
    numbered: 1
    chapters:
      - file: book/chapters/the-idea
  - caption: The model
    numbered: 1
    chapters:
      - file: book/chapters/single-peak
      - file: book/chapters/hamming-classes
      - file: book/chapters/infinite-length
      - file: book/chapters/reduced-equations
  - caption: The solution
    numbered: 1
    chapters:
      - file: book/chapters/mutation-graph
      - file: book/chapters/equilibrium
      - file: book/chapters/error-cascade
      - file: book/chapters/two-genes
  - caption: Inside a gene
    numbered: 1
    chapters:
      - file: book/chapters/hamming-distributions
      - file: book/chapters/localization
  - caption: What the paper left open
    numbered: 1
    chapters:
      - file: book/chapters/flattest
      - file: book/chapters/tolerant-genes
      - file: book/chapters/semiconservative
      - file: book/chapters/repair
  - caption: Real populations
    numbered: 1
    chapters:
      - file: book/chapters/extinction
      - file: book/chapters/real-network
      - file: book/chapters/mutagen
      - file: book/chapters/finite-populations
  - caption: The end
    numbered: 1
    chapters:
      - file: book/chapters/looking-back
  - caption: How to
    chapters:
      - file: book/guides/install
      - file: book/guides/your-own-data
      - file: book/guides/how-sure
      - file: book/guides/explorer
      - file: book/guides/teaching
      - file: book/guides/marking
      - file: book/guides/lectures
      - file: book/guides/contributing
  - caption: Reference
    chapters:
      - file: book/reference/glossary
      - file: book/reference/ledger
      - file: book/reference/errata
      - file: book/reference/notation
      - file: book/reference/paper
      - file: book/reference/api
      - file: book/reference/performance
      - file: book/reference/changelog
      - file: book/reference/bibliography
