"""From a table to strains, each with a fitness and its error, and from those to a landscape.

Start with guesses.py, which says how the columns are told apart. The steps then are::

    fitness_column.py   which columns hold the fitness
    shifted_cells.py    rows whose cells have shifted
    layouts.py          which columns hold the genotypes, read by these three:
    digits.py           a 0/1 column for each gene, and which digit means knocked out
    strings.py          strings such as 00101
    names.py            names such as ade;his, and single deletions
    numbered.py         names that end in a replicate's number
    strains.py          what every layout is read into
    values.py           the fitness of each row
    stated_errors.py    columns of errors
    replicates.py       the mean and the error of each strain
    lengths.py          the genes' lengths, with length_files.py
    wild_type.py        the wild type's value
    assembly.py         the landscape, and what is missing from it
    own_frames.py       the short way for a DataFrame that `to_frame` wrote
"""
