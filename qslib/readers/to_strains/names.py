"""Genotypes in words: WT, pdr5Δ snq2Δ or ade;his, and lists of single deletions."""

import re
from dataclasses import replace

import numpy as np

from ...maths.base.validation import MAX_GENES, Ints
from ..log import Log
from ..options import Options
from ..to_table.columns import Column
from ..to_table.numerals import MISSING
from ..wording import quoted, rows_named, shown
from .strains import LEFT_OUT, WILD_TYPE, Strains, at_odds, node_type

_WILD = r"wt|w\.t\.|wild[-_ ]?type"
_ALSO_WILD = re.compile(r"none|control|parent(al)?|ancestor|reference|[-–—∅]|\{\}|\(\)|\[\]", re.I)
_NAMED_WILD = re.compile(rf"({_WILD})( ?\(.*\)| strain| control)?|\S+ \(({_WILD})\)", re.I)
# Δ as it is typed, as it is left by a code page that lacks it, and as UTF-8 read as cp1252.
_DELTA = re.compile(
    r"(?:[-_]?(?:[Δ∆△▵δ?]|Î”|âˆ†)(?:\d+\b)?(?:::[\w.-]+)?|::[\w.-]+"
    r"|(?i:(?:(?<=\d)|[-_]|\b)delta(?:[-_]|\b)|[-_ ](?:del|ko|null|knockout)\b))"
)
_BETWEEN = re.compile(r"[\s;+/&|:{}\[\]]+|,(?!\d+\b)|\band\b")
_OPENING_QUOTE = re.compile(r"""(?<![\w'"])['"]\w""")  # without one, the mark in abcB' is a prime
_NAME_IN_SET = re.compile(r"'([^']+)'")
_SET = re.compile(r"(frozenset\()?\{'[^']+'(, ?'[^']+')*\}\)?|(frozen)?set\(\)|\{\}")
_PHAGE_GENE = re.compile("[a-z][A-Z]+|[A-Z][a-z]")  # by their case, cI and Rz are not C I and R Z
_HAS_LETTER = re.compile(r"\w")
_LOST_NAME = ("na", "n/a", "#n/a", "nan", "?", "#name?", "#ref!")


def is_wild_type(cell: str) -> bool:
    """Whether the cell says so in as many words."""
    return bool(_NAMED_WILD.fullmatch(cell))


def given_wild_type(column: Column, options: Options) -> list[str]:
    """The cells that the user calls the wild type. Case counts only if it tells cells apart."""
    if options.wild_type is None:
        return []
    name = " ".join(str(options.wild_type).split())
    alike = [text for text in column.texts if text.casefold() == name.casefold()]
    return [name] if name in alike else alike


def is_set_column(column: Column) -> bool:
    """Whether every cell is a set of names, as Python writes one."""
    return all(map(_SET.fullmatch, column.texts))


def gene_key(name: str) -> str:
    """What two spellings of one gene have in common."""
    return (name if name.isalnum() and name.isascii() else _DELTA.sub("", name)).strip().casefold()


def _split(cell: str, signed: bool) -> list[str]:
    """The genes that a label names as knocked out. If `signed`, ade+ his- lacks only his."""
    if cell.isalnum() and cell.isascii() and "delta" not in cell.lower():
        return [cell]
    if signed:
        cell = re.sub(r"[-−⁻](?=[\s,;/]|$)", " ", re.sub(r"[\w.]+[+⁺]", " ", cell))
    if _OPENING_QUOTE.search(cell):
        cell = re.sub("['\"]", " ", cell)
    return [part for part in _BETWEEN.split(_DELTA.sub(" ", cell)) if part]


def labels_in(column: Column, options: Options, listing: bool) -> list[list[str]]:
    """The knocked-out genes for each distinct cell.

    In a `listing` of single deletions a name may hold any character, so it is split only
    if its parts stand in the list too.
    """
    if is_set_column(column):
        return list(map(_NAME_IN_SET.findall, column.texts))
    given = given_wild_type(column, options)
    texts = [
        "" if text in given or is_wild_type(text) or _ALSO_WILD.fullmatch(text) else text
        for text in column.texts
    ]
    if background := set(" ".join(given).split()):  # as MATa his3Δ1 is, in MATa his3Δ1 pdr5Δ
        texts = [" ".join(w for w in text.split() if w not in background) for text in texts]
    signed = any(re.search(r"\w[-−⁻]([\s,;/]|$)", text) for text in texts)
    labels = [_split(text, signed) for text in texts]
    singles = {label[0].casefold() for label in labels if len(label) == 1}
    for n, (text, label) in enumerate(zip(texts, labels, strict=True)):
        if listing and len(label) > 1 and not singles.issuperset(map(str.casefold, label)):
            enough_marks = len(label) if "delta" in text.lower() else 2  # as "delta chain" is not
            if len(_DELTA.findall(text)) < enough_marks:
                labels[n] = [_DELTA.sub("", text).strip()]
    return labels


def _compounds(labels: list[list[str]], listing: bool, options: Options) -> dict[str, list[str]]:
    """The parts of names such as a-b, AB and pfkAB, where each part has a row of its own.

    A name that the user gave is whole, and so are all if the genes are too many for a network.
    """
    whole = set(map(gene_key, options.genes or ()))
    genes: dict[str, str] = {}
    found = {}
    for name in sorted(dict.fromkeys(label[0] for label in labels if len(label) == 1), key=len):
        key = name.casefold()
        known = "|".join(re.escape(gene) for gene in reversed(genes) if not gene.isdecimal())
        ways = [re.split("[-_.]", key), list(filter(None, re.split(f"({known})", key)))]
        if listing and _PHAGE_GENE.fullmatch(name) and not set(name) <= set(genes.values()):
            ways = []
        if operon := re.fullmatch("([a-z]{3})([A-Z]+)", name):
            ways.append([operon[1] + letter for letter in operon[2].lower()])
        for parts in ways if known and key not in whole else ():
            if len(genes.keys() & parts) == len(parts) > 1:
                found[name] = [genes[part] for part in parts]
        if name not in found:
            genes.setdefault(key, name)
        if len(genes) > MAX_GENES:
            return {}
    return found


def joined(columns: list[Column]) -> Column:
    """Columns such as "gene 1" and "gene 2", as one column of names."""
    codes = np.zeros(len(columns[0].codes), dtype=np.int64)
    for column in columns:
        pairs = codes * len(column.texts) + column.codes
        _, first, codes = np.unique(pairs, return_index=True, return_inverse=True)
    cells = [
        column.each(lambda t: "" if t.lower() in MISSING or is_wild_type(t) else t, object)[first]
        for column in columns
    ]
    names = [" ".join(filter(None, row)) or "WT" for row in zip(*cells, strict=True)]
    texts, merged = np.unique(names, return_inverse=True)
    heading = " + ".join(column.key for column in columns)
    return replace(columns[0], heading=heading, texts=texts.tolist(), codes=merged[codes])


def has_combinations(column: Column, options: Options) -> bool:
    """Whether some labels are made of other labels, which free text seldom is."""
    labels = labels_in(column, options, listing=True)
    return any(len(label) > 1 for label in labels) or bool(_compounds(labels, False, options))


def from_names(column: Column, listing: bool, options: Options, log: Log) -> Strains:
    labels = labels_in(column, options, listing)
    if listing and any(len(label) > 1 for label in labels):
        labels = labels_in(column, options, listing=False)
    if not is_set_column(column) and (compounds := _compounds(labels, listing, options)):
        labels = [compounds.get(label[0], label) if len(label) == 1 else label for label in labels]
        name, parts = next(iter(compounds.items()))
        reading = f"{shown(name)} is taken as the knockout of {' and '.join(parts)} together."
        log.note("Layout", reading)
        if listing and not options.genes:
            log.warn(f"{reading} If it is a gene, list all with {options.spelt('genes', 'a,b,c')}.")
    independent = all(len({gene.casefold() for gene in label}) < 2 for label in labels)
    if not is_set_column(column):
        _refuse_doubtful(column, labels, independent, options)
    genes = _genes_named(column, labels, options)
    position = {gene.casefold(): i for i, gene in enumerate(genes)}
    dtype: type = np.int64
    if not independent:
        choose = options.spelt("genes", ",".join(genes[:3]))
        dtype = node_type(
            len(genes), f"Without a choice such as {choose}, {column.name} has", options
        )

    def strain(label: list[str]) -> int:
        places = {position.get(gene.casefold(), LEFT_OUT) for gene in label}
        if LEFT_OUT in places:
            return LEFT_OUT
        return max(places, default=WILD_TYPE) if independent else sum(1 << i for i in places)

    of_text: Ints = np.array(list(map(strain, labels)), dtype=dtype)
    if independent and (pair := at_odds(of_text[named := np.flatnonzero(of_text >= 0)], named)):
        spellings = quoted(column.texts[code] for code in named[pair])
        log.warn(f"{spellings} were averaged as one gene. If they are two, rename one.")
    index = of_text[column.codes]
    if (index == LEFT_OUT).any():
        rows = rows_named(column.rows[index == LEFT_OUT])
        log.note("Left out", f"Knockouts of other genes in {rows}.")
    _describe(column, labels, independent, log)
    longest = [position.get(gene.casefold(), -1) for gene in max(labels, key=len)]
    ordered = bool(options.genes) or longest == sorted(longest)
    return Strains(genes, index, [column], independent, ordered=ordered)


def _genes_named(column: Column, labels: list[list[str]], options: Options) -> list[str]:
    """Those that the user chose, or else all. Each is spelt as where it first appears."""
    spellings: dict[str, str] = {}
    order = np.argsort(np.unique(column.codes, return_index=True)[1])
    for gene in (gene for code in order.tolist() for gene in labels[code]):
        spellings.setdefault(gene.casefold(), gene)
    if not spellings:
        raise ValueError(f"There is no knockout in {column.name}. Add a row for each strain.")
    for gene in options.genes or ():
        if gene_key(gene) not in spellings:
            raise ValueError(
                f"No strain in {column.name} lacks {gene!r}. "
                f"Choose from {quoted(spellings.values())}."
            )
    return [spellings[gene_key(gene)] for gene in options.genes or ()] or list(spellings.values())


def _describe(column: Column, labels: list[list[str]], independent: bool, log: Log) -> None:
    if independent:
        log.note("Layout", f"Single deletions, named in {column.name}.")
        log.note("Layout", "The genes are taken as independent: fitnesses multiply.")
    else:
        log.note("Layout", f"Names of the knocked-out genes in {column.name}.")
    if wild := [text for text, label in zip(column.texts, labels, strict=True) if not label]:
        log.note("Layout", f"The wild type is {quoted(wild) if any(wild) else 'the empty cell'}.")
        if len({re.sub(_WILD, "wt", text.lower()) for text in wild}) > 1:
            log.warn(
                f"{quoted(wild)} were all taken as the wild type, and averaged. If one of them is "
                "something else, delete its rows."
            )


def _refuse_doubtful(
    column: Column, labels: list[list[str]], independent: bool, options: Options
) -> None:
    pairs = list(zip(column.texts, labels, strict=True))
    unnamed = (
        "Name the strain in every row: WT for the wild type, or give "
        f"{options.spelt('wild_type', 'NAME')}. If another column names the strains, give "
        f"{options.spelt('genotype', 'COLUMN')}."
    )
    if options.wild_type is not None and not given_wild_type(column, options):
        raise ValueError(
            f"No strain in {column.name} is called {options.wild_type!r}. "
            f"Choose from {quoted(column.texts)}."
        )
    background = " ".join(given_wild_type(column, options)).split()
    marked, bare = 0, []
    for text, label in pairs:
        if not label and text.lower() in MISSING and (independent or not text):
            # Merged cells leave blanks too, so a blank is the wild type only if nothing else is.
            usual = np.bincount(column.codes)
            alone = sum(not label for label in labels) == 1
            if independent or not alone or usual[column.texts.index(text)] > 2 * np.median(usual):
                column.refuse(text, unnamed)
        if text.lower() in _LOST_NAME or not all(map(_HAS_LETTER.search, label)):
            column.refuse(text, unnamed)
        own = " ".join(w for w in text.split() if w not in background) if background else text
        marks = len(_DELTA.findall(own))
        if 0 < marks < len(label) and len(_BETWEEN.split(own)) > 1:
            if not re.match(r"[Δ∆]\(?\w+([,;/+] ?\w+)+", own):
                column.refuse(
                    text,
                    "Only some of its names have a Δ. List just the genes that are out, or name "
                    f"the parent that all strains share: {options.spelt('wild_type', 'NAME')}.",
                )
        if label and marks:
            marked += 1
        elif label and text not in (options.genes or ()):
            bare.append(text)
    # Among deletions with a Δ, a name without one is a parent, a blank or a working gene.
    if independent and 0 < len(bare) <= marked:
        column.refuse(
            bare[0],
            "The other deletions have a Δ. Add one, or delete the row, or if this is the wild "
            f"type, give {options.spelt('wild_type', bare[0])}.",
        )
