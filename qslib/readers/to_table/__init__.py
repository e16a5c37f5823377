"""From a file to a table: columns of text under their headings. No genetics is done here.

::

    files.py         a path or an open file to a grid of cells, by way of these five:
    formats.py       what kind of file it is
    decoding.py      bytes to text
    workbook.py      Excel
    gpmap.py         JSON
    frames.py        pandas
    annotations.py   GFF, GTF and FASTA, which give the lengths of genes
    grid.py          the grid, and its size limits
    table.py         where in the grid the table lies
    columns.py       one column, and how a user names it
    headings.py      what a heading says
    numerals.py      what a cell says

The guesses are in `decoding.decode`, `files._separator` and `table._heading_row`.
"""
