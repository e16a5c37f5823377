# conda brings Python; pip then installs what pyproject.toml lists, at the pinned versions.
name: qslib
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - --constraint pins.txt
      - --editable .[book,course,dev]
