title: The error cascade
author: the qslib developers
copyright: "2026"
logo: book/_static/logo.svg
html:
  favicon: book/_static/logo.svg
  # Once the site has an address, give it here. Notebooks then link back, and install from it.
  baseurl: ""
only_build_toc_files: true
exclude_patterns: [".*", "**/.*", _build, node_modules, tests, qslib, book/assignments]

execute:
  # Like "force", and it also lets prose quote numbers from the running kernel.
  execute_notebooks: inline
  timeout: 300
  stderr_output: error

bibtex_bibfiles: [book/reference/references.bib]

parse:
  myst_enable_extensions: [colon_fence, deflist, dollarmath]

# For launch buttons, give the repository's address and that of each service that you want.
repository:
  url: ""
  branch: notebooks  # where .ci/publish_notebooks puts the notebooks that the buttons open
launch_buttons:
  notebook_interface: jupyterlab
  binderhub_url: ""
  colab_url: ""

sphinx:
  recursive_update: true
  extra_extensions:
    - qslib.booktools.extension
    - qslib.course.downloads
    - sphinx.ext.autodoc
    - sphinx.ext.napoleon
    - sphinx-mathjax-offline
    - sphinx_exercise
  config:
    language: en
    html_static_path: [book/_static]
    html_css_files: [book.css]
    html_js_files: [downloads.js, folds.js, formulas.js, snippets.js]
    html_theme_options:
      logo: {text: The error cascade, alt_text: Genes going grey one by one}
      navbar_persistent: []
      use_fullscreen_button: false
    # A centred equation keeps room for its number on both sides, which a phone cannot spare.
    # A fixed scale, since MathJax cannot measure the text around a formula that is folded away.
    mathjax3_config: {chtml: {displayAlign: left, matchFontHeight: false, scale: 1.13}}
    bibtex_reference_style: author_year_round
    bibtex_default_style: plain
    # "Fig. 2" is kept for the paper's own figures.
    numfig_format: {figure: "Picture %s."}
    copybutton_exclude: ".linenos, .gp, .go"
    myst_heading_anchors: 3
    html_use_index: false
    default_role: literal
    autodoc_typehints: none
    autodoc_member_order: bysource
    napoleon_use_ivar: true
    nb_eval_name_regex: ".*"
    nb_execution_in_temp: true
    nb_execution_show_tb: true
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
    # The site shows each explorer's own HTML, which needs no kernel and no widget library.
    nb_mime_priority_overrides: [[html, application/vnd.jupyter.widget-view+json, null]]
    nb_ipywidgets_js: {}
