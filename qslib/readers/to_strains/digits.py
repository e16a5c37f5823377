"""Genotypes in digits: a 0/1 column for each gene, and whether 1 or 0 means knocked out."""

import re
from typing import Any

import numpy as np

from ...maths.base.validation import Ints
from ..log import Log
from ..options import Options
from ..to_table.columns import Column, find_columns
from ..to_table.grid import Mask
from ..to_table.headings import words
from ..wording import quoted, rows_named
from .names import given_wild_type, is_wild_type
from .strains import LEFT_OUT, Strains, at_odds, given_names, node_type, without_blank_rows

_DIGITS = {"0": 0, "1": 1, "false": 0, "true": 1, "no": 0, "yes": 1, "n": 0, "y": 1}
# These say for themselves whether the gene is out.
_WORDS = dict.fromkeys(["+", "wt", "present", "intact"], 0) | dict.fromkeys(
    ["-", "−", "–", "ko", "δ", "∆", "del", "deleted", "absent", "mut"], 1
)
# An error or a length is never just 0 or 1, so cI and VAR1 are genes.
_NOT_GENES = ("record", "flag", "condition")
# Genes of viruses and flies whose names are also headings for bookkeeping.
_ALSO_GENES = re.compile(r"n|n\d|is\d+|env|time(less|out)", re.I)
_GENE_SYMBOL = re.compile(r"[A-Za-z]{1,3}(\d+[A-Za-z]?|[A-Z]\d*)?|(gene|locus|site|pos) ?\w+")
_CHECKS = re.compile(r"ok|pass(ed)?|good|keep|use|verified|confirmed|validated|checked|sequenced")
_ZERO_IS_OUT = r"(?<![\d.])0\b(?!\.\d)((?!wt|wild)[^\d,;]){0,30}(knock|delet|absent|mutant)"
_ONE_WORKS = re.compile(r"presen|intact|functional|^has[ _]", re.I)


def _digit(cell: str) -> int | None:
    if (text := cell.lower()) in _DIGITS:
        return _DIGITS[text]
    if re.fullmatch(r"[01][.,]0+(e\+0+)?", text):
        return int(text[0])
    return None


def _word(cell: str) -> int | None:
    return _WORDS.get(cell.lower())


def is_gene_column(column: Column, least: float = 0.7) -> bool:
    """Whether enough of the cells are 0 or 1. The rest will be reported as mistakes."""
    if len(column.texts) > 12:
        return False
    counts = np.bincount(column.codes).tolist()
    cells = [(text, n) for text, n in zip(column.texts, counts, strict=True) if text]
    half_empty = 0.25 <= sum(n for _, n in cells) / len(column.codes) <= 0.75
    for state in _digit, _word:
        states = {state(text) for text, _ in cells} - {None}
        good = sum(n for text, n in cells if state(text) is not None)
        varies = len(states) == 2 or (states == {1} and state is _digit and half_empty)
        if varies and good >= least * sum(n for _, n in cells):
            return True
    return False


def gene_columns(columns: list[Column], options: Options) -> list[Column]:
    """The 0/1 columns that stand for genes: those the user names, or else all likely ones."""
    found = [c for c in columns if is_gene_column(c)]
    if options.genes:
        named = [find_columns(columns, gene) for gene in options.genes]
        named = [[c for c in match if c.heading or c in found] for match in named]
        if all(named) and any(match[0] in found for match in named):
            return [match[0] for match in named]
        for gene, match in zip(options.genes, named, strict=True):
            if not match and any(m and m[0] in found for m in named):
                raise ValueError(
                    f"There is no column {gene!r}. Choose from {quoted(c.key for c in found)}."
                )
    sure = [c for c in found if is_gene_column(c, 1) and c.kind not in _NOT_GENES]
    sure += [c for c in found if _ALSO_GENES.fullmatch(c.heading) and _splits_strains(c, sure)]
    total = sum((_states(c)[0].clip(0) for c in sure), np.int8(0))
    return [c for c in found if c in sure or (c.kind is None and not _counts(c, total, len(sure)))]


def _splits_strains(column: Column, genes: list[Column]) -> bool:
    """Whether a column of 0s and 1s tells apart rows that those genes do not."""
    if not is_gene_column(column, 1) or not genes:
        return False
    packed = np.packbits([_states(gene)[0] > 0 for gene in genes], axis=0)
    strain = np.unique(packed, axis=1, return_inverse=True)[1].ravel()
    return bool(at_odds(strain, _states(column)[0] > 0))


def _counts(column: Column, ones: Any, genes: int) -> bool:
    """Whether the column is just the number of knockouts in each row."""
    values = column.each(lambda text: int(text) if text.isdecimal() and len(text) < 3 else -1, int)
    return bool(((values == ones) | (values < 0)).all() or (values == genes - ones).all()) and (
        values.max() > 1
    )


def from_columns(genes: list[Column], others: list[Column], options: Options, log: Log) -> Strains:
    dtype = node_type(len(genes), "The columns of 0s and 1s make", options)
    names = [column.heading or str(n) for n, column in enumerate(genes, 1)]
    if options.genes and not all(find_columns(genes, gene) for gene in options.genes):
        names = given_names(len(genes), f"The columns {quoted(names)} make", options)
    blank = np.logical_and.reduce([~column.each(bool) for column in genes])
    index: Ints = np.zeros(len(blank), dtype=dtype)
    in_digits = 0
    for i, column in enumerate(genes):
        states, is_digits = _states(column)
        if (bad := (states < 0) & ~blank).any():
            column.refuse(
                bad,
                f"A gene's column needs {'0 or 1' if is_digits else '+ or -'} in every row. "
                f"If this is no gene, list the genes with {options.spelt('genes', 'a,b,c')}.",
            )
        index |= (states > 0).astype(np.int8).astype(dtype) << i
        in_digits |= is_digits << i
    log.note("Layout", "A column for each gene.")
    spare = [column for column in others if is_gene_column(column, 1)]
    for column in spare if not options.genes else ():
        log.note("Layout", f"By its heading, {column.name} is not a gene.")
    for column in genes if not options.genes else ():
        if column.kind == "condition":
            other = options.spelt("where", f"{column.key}={column.texts[0]}")
            log.note("Layout", f"So is {column.name}; if that is a condition, give {other}.")
    if in_digits:
        labels = [column for column in others if not is_gene_column(column)]
        flip, turn = knockout_digit(index, in_digits, labels, blank, options, log)
        if not flip and options.knockout is None and all(map(_ONE_WORKS.search, names)):
            log.warn(f"By the headings, 1 may mean intact. If so, give {turn}.")
    else:
        flip, turn = 0, None
        log.note("Layout", "A minus sign, Δ or KO means knocked out.")
    index = without_blank_rows(blank, index ^ flip, genes[0], log)
    spare = [c for c in spare if c.kind not in _NOT_GENES or _ALSO_GENES.fullmatch(c.heading)]
    spare = [c for c in spare if options.genes and not _CHECKS.fullmatch(words(c.heading))]
    index, held = _others_intact(index, spare, flip > 0, log)
    return Strains(names, index, genes, turn=turn, held=held)


def knockout_digit(
    index: Ints, full: int, others: list[Column], blank: Mask, options: Options, log: Log
) -> tuple[int, str | None]:
    """The bits to flip so that 1 means knocked out, and the option that says otherwise.

    `others` are the columns that might call a row the wild type.
    """
    digit, reason = options.knockout, ""
    for column in others:
        if len(column.texts) >= 100_000 or column.numeric:
            continue
        given = given_wild_type(column, options)
        marked = column.each(given.__contains__ if given else is_wild_type) & ~blank
        nodes = np.unique(index[marked] & full).tolist()
        if nodes == [full] and digit is None:
            digit, reason = "0", f", since {column.name} calls the row of 1s the wild type"
        elif len(nodes) == 1 and nodes != [full * (digit == "0")]:
            log.warn(
                f"{column.place(int(np.argmax(marked)))}, names the wild type, but by its digits "
                "that strain lacks a gene. The digits were followed."
            )
    if digit is None:
        other = options.spelt("knockout", 0)
        digit, reason = "1", f" (assumed; {other} says otherwise)"
        log.heed(_ZERO_IS_OUT, f"If 0 means knocked out, give {other}: 1 was assumed.")
    log.note("Layout", f"{digit} means knocked out{reason}.")
    return full * (digit == "0"), options.spelt("knockout", 1 - int(digit))


def _states(column: Column) -> tuple[Ints, bool]:
    """0 or 1 for each row, or -1 for a mistake; and whether the column is in digits."""
    state = max(_digit, _word, key=lambda f: sum(f(t) is not None for t in column.texts))
    return column.each(lambda t: -1 if state(t) is None else state(t), np.int8), state is _digit


def _others_intact(
    index: Ints, spare: list[Column], flipped: bool, log: Log
) -> tuple[Ints, tuple[str, ...]]:
    """When only some genes are chosen, knockouts of the rest are no replicates.

    A spare column of 0s and 1s may also be a flag. It is a gene if the wild type has it intact,
    and it either has a gene's name or differs between rows that are otherwise one strain.
    """
    if not spare:
        return index, ()
    intact, held = np.ones(len(index), dtype=bool), []
    for column in spare:
        states, is_digits = _states(column)
        works = states == (flipped and is_digits)
        varies = at_odds(index, states)
        if (index == 0).any() and not works[index == 0].any():
            continue
        if varies or (column.kind not in _NOT_GENES and _GENE_SYMBOL.fullmatch(column.heading)):
            intact &= works
            held.append(column.key)
        elif column.kind not in _NOT_GENES:
            log.note("Layout", f"Taken as no gene, and so not held intact: {column.name}.")
    if held:
        log.note("Layout", f"Genes not chosen are held intact: {quoted(held)}.")
        log.note("Left out", f"Knockouts of other genes in {rows_named(spare[0].rows[~intact])}.")
    return np.where(intact, index, LEFT_OUT), tuple(held)
