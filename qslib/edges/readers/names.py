"""Genotypes in words: WT, pdr5Δ snq2Δ or ade;his, and lists of single deletions."""

import re
from collections import Counter

import numpy as np

from .numerals import MISSING
from .request import Request, quoted, rows_named, shown
from .strains import LEFT_OUT, WILD_TYPE, Strains, refuse_if_many
from .table import Column

_WILD = r"wt|w\.t\.|wild[-_ ]?type"
_ALSO_WILD = re.compile(r"none|control|parent(al)?|ancestor|reference|[-–—∅]|\{\}|\(\)|\[\]", re.I)
_NAMED_WILD = re.compile(rf"({_WILD})( ?\(.*\)| strain| control)?|\S+ \(({_WILD})\)", re.I)
# Δ as it is typed, as it is left by a code page that lacks it, and as UTF-8 read as cp1252.
_DELTA = re.compile(
    r"(?:[-_]?(?:[Δ∆△▵δ?]|Î”|âˆ†)(?:\d+\b)?(?:::[\w.-]+)?|::[\w.-]+"
    r"|(?i:(?:(?<=\d)|[-_]|\b)delta(?:[-_]|\b)|[-_](?:del|ko)\b))"
)
_BETWEEN = re.compile(r"[\s;+/&|:{}\[\]'\"]+|,(?!\d+\b)")


def is_wild_type(cell: str, request: Request, strict: bool = False) -> bool:
    if request.wild_type is not None and cell.casefold() == str(request.wild_type).casefold():
        return True
    return bool(_NAMED_WILD.fullmatch(cell) or (not strict and _ALSO_WILD.fullmatch(cell)))


def gene_key(name: str) -> str:
    """What two spellings of one gene have in common."""
    return (name if name.isalnum() and name.isascii() else _DELTA.sub("", name)).strip().casefold()


def _split(cell: str, signed: bool) -> list[str]:
    """The genes that a label names as knocked out. If `signed`, ade+ his- lacks only his."""
    if cell.isalnum() and cell.isascii() and "delta" not in cell.lower():
        return [cell]
    if signed:
        cell = re.sub(r"[-−⁻](?=[\s,;/]|$)", " ", re.sub(r"[\w.]+[+⁺]", " ", cell))
    return [part for part in _BETWEEN.split(_DELTA.sub(" ", cell)) if part]


def labels_in(column: Column, request: Request, listing: bool) -> list[list[str]]:
    """The knocked-out genes for each distinct cell.

    In a `listing` of single deletions a name may hold any character, so it is split only
    if its parts stand in the list too.
    """
    wild = [not text or is_wild_type(text, request) for text in column.texts]
    texts = ["" if w else text for text, w in zip(column.texts, wild, strict=True)]
    signed = any(re.search(r"\w[-−⁻]([\s,;/]|$)", text) for text in texts)
    labels = [_split(text, signed) for text in texts]
    singles = {label[0].casefold() for label in labels if len(label) == 1}
    for n, (text, label) in enumerate(zip(texts, labels, strict=True)):
        if len(label) == 1 and len(parts := re.split("[-_.]", label[0])) > 1:
            if all(part.casefold() in singles for part in parts):
                labels[n] = parts
        elif len(label) > 1 and listing and len(_DELTA.findall(text)) < 2:
            if not all(part.casefold() in singles for part in label):
                labels[n] = [_DELTA.sub("", text).strip()]
    return labels


def has_combinations(column: Column, request: Request) -> bool:
    """Whether some labels are made of other labels, which free text seldom is."""
    return any(len(label) > 1 for label in labels_in(column, request, listing=True))


def from_names(column: Column, listing: bool, request: Request) -> Strains:
    labels = labels_in(column, request, listing)
    if listing and any(len(label) > 1 for label in labels):
        labels = labels_in(column, request, listing=False)
    independent = all(len({gene.casefold() for gene in label}) < 2 for label in labels)
    _refuse_doubtful(column, labels, independent, request)
    spellings: dict[str, str] = {}
    order = np.argsort(np.unique(column.codes, return_index=True)[1])
    for gene in (gene for code in order.tolist() for gene in labels[code]):
        spellings.setdefault(gene.casefold(), gene)
    if not spellings:
        raise ValueError(f"There is no knockout in {column.name}. Add a row for each strain.")
    for gene in request.genes or ():
        if gene_key(gene) not in spellings:
            raise ValueError(
                f"No strain in {column.name} lacks {gene!r}. "
                f"Choose from {quoted(spellings.values())}."
            )
    genes = [spellings[gene_key(gene)] for gene in request.genes or ()] or list(spellings.values())
    position = {gene.casefold(): i for i, gene in enumerate(genes)}
    if not independent:
        choose = request.option("genes", ",".join(genes[:3]))
        refuse_if_many(len(genes), f"Without a choice such as {choose}, {column.name} has")

    def strain(label: list[str]) -> int:
        places = {position.get(gene.casefold(), LEFT_OUT) for gene in label}
        if LEFT_OUT in places:
            return LEFT_OUT
        return max(places, default=WILD_TYPE) if independent else sum(1 << i for i in places)

    index = np.array(list(map(strain, labels)), dtype=np.int64)[column.codes]
    if (index == LEFT_OUT).any():
        rows = rows_named(column.rows[index == LEFT_OUT])
        request.note("Left out", f"Knockouts of other genes in {rows}.")
    if independent:
        request.note("Layout", f"Single deletions, named in {column.name}.")
        request.note("Layout", "The genes are taken as independent: fitnesses multiply.")
    else:
        request.note("Layout", f"Names of the knocked-out genes in {column.name}.")
    if wild := [text for text, label in zip(column.texts, labels, strict=True) if not label]:
        request.note(
            "Layout", f"The wild type is {quoted(wild) if any(wild) else 'the empty cell'}."
        )
    return Strains(genes, index, [column], independent)


def _refuse_doubtful(
    column: Column, labels: list[list[str]], independent: bool, request: Request
) -> None:
    pairs = list(zip(column.texts, labels, strict=True))
    other = f"If another column names the strains, give {request.option('genotype', 'COLUMN')}."
    if request.wild_type is not None:
        if str(request.wild_type).casefold() not in map(str.casefold, column.texts):
            raise ValueError(
                f"No strain in {column.name} is called {request.wild_type!r}. "
                f"Choose from {quoted(column.texts)}."
            )
    for text, label in pairs:
        if not label and text.lower() in MISSING and (independent or not text):
            # Merged cells leave blanks too, so a blank is the wild type only if nothing else is.
            rows = np.flatnonzero(column.codes == column.texts.index(text))
            alone = sum(not label for label in labels) == 1
            usual = np.bincount(column.codes)
            if independent or not alone or len(rows) > 2 * np.median(usual):
                column.refuse(text, f"Name the strain in every row: WT for the wild type. {other}")
        if text.lower() in ("na", "n/a", "#n/a", "nan", "?", "#name?", "#ref!"):
            column.refuse(text, f"Name the strain in every row: WT for the wild type. {other}")
        if len(label) > 1 and (marks := len(_DELTA.findall(text))) and marks < len(label):
            if not re.match(r"[Δ∆]\(?\w+([,;/+] ?\w+)+", text):
                column.refuse(
                    text, "Only some of its names have a Δ. List just the genes that are out."
                )
    if independent:
        # ADE2 beside ade2Δ is the working gene, in the usual notation for yeast.
        marked = Counter(gene_key(text) for text, _ in pairs if _DELTA.search(text))
        for text, label in pairs if marked else ():
            if label and text.isupper() and not _DELTA.search(text) and gene_key(text) in marked:
                column.refuse(
                    text,
                    f"Another row has this gene with a Δ. Add the Δ, or if {shown(text)} is the "
                    f"wild type, give {request.option('wild_type', text)}.",
                )
