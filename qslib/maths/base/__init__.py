"""What the solvers share. No equation is solved here.

::

    validation.py   size limits, and checks on input
    labels.py       what the labels of a pandas Series mean
    tolerances.py   what counts as a tie, and as zero
    results.py      the base of landscapes and results: shown as tables, and read-only
    tables.py       those tables, as HTML and as plain text
    exports.py      the pieces of `to_dict` and `to_frame`
"""
