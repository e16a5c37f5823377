"""`qslib cascade`: the phases of a fitness table, as text, as JSON or as a page."""

import argparse
import os
import sys
from pathlib import Path

HELP = "print which genes are lost as the mutation rate rises, from a table of knockouts"

# The options that go to the reader: each one's placeholder, and its help.
_READING = {
    "fitness": ("COLUMN", "the column of growth rates, or columns of replicates: a,b,c"),
    "genes": ("A,B,C", "the genes to use, in order; or names for the digits of a string"),
    "lengths": ("LENGTHS", "bases in each gene: 900,1200 or a=900,b=1200 or a column or a file"),
    "knockout": ("0|1", "the digit that means knocked out (1, unless the file says otherwise)"),
    "log": ("10|2|e|none", "the base, if the values are logarithms"),
    "missing": ("lethal", "give fitness 0 to the genotypes that have no value"),
    "genotype": ("COLUMN", "the column of genotype strings or names; or columns of names: a,b"),
    "wild_type": ("NAME", "what the table calls the wild type, if not WT or the like"),
    "bounds": ("limit|missing", "how to take a cell such as '< 0.5'"),
    "decimal": ("point|comma", "the decimal mark, where 1,234 could be read in two ways"),
    "sheet": ("NAME", "the sheet of a workbook"),
    "encoding": ("NAME", "the encoding of a text file, such as cp1252"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "Genotypes may be a 0/1 column for each gene, strings such as 00101, names such as WT and "
        "ade;his, or single deletions, which are taken as independent. Replicate rows are "
        "averaged. Limits: 200 MB, 50 million cells, and 24 genes unless they are independent."
    )
    parser.add_argument("file", type=Path, metavar="FILE", help="CSV, TSV, xlsx or gpmap JSON")
    reading = parser.add_argument_group("how to read the file")
    for name, (placeholder, text) in _READING.items():
        reading.add_argument(f"--{name.replace('_', '-')}", metavar=placeholder, help=text)
    reading.add_argument(
        "--where", action="append", metavar="COLUMN=VALUE", help="keep only these rows"
    )
    output = parser.add_argument_group("output")
    output.add_argument("--json", action="store_true", help="print JSON in place of text")
    output.add_argument(
        "--no-sources",
        action="store_true",
        help="with --json: give only what each phase loses and regains, as suits a whole genome",
    )
    output.add_argument("--all", action="store_true", help="print every row of a long result")
    output.add_argument(
        "--report", type=Path, metavar="PAGE.html", help="also write a page with the explorer"
    )


def run(arguments: argparse.Namespace) -> int:
    from ..maths.envelope import cascade
    from ..readers.reading import read
    from ..readers.request import Request, printable
    from .cascade_output import as_json, as_text

    if page := arguments.report:
        if page.exists() or page.is_symlink():
            raise ValueError(f"{page} already exists, and was left as it is. Name a new file.")
        if not page.parent.is_dir():
            raise ValueError(f"There is no folder {page.parent}. Make it, or name another.")
    if arguments.no_sources and not arguments.json:
        raise ValueError("--no-sources shortens the JSON. Add --json.")
    options = {name: getattr(arguments, name) for name in _READING}
    request = Request(**options, where=_conditions(arguments.where or []), command_line=True)
    steps = cascade(read(arguments.file, request))
    for warning in request.warnings:
        print(f"Warning: {printable(warning)}", file=sys.stderr)
    # In a C locale, the accents of a name reach us as stray bytes.
    name = os.fsencode(arguments.file.name).decode(errors="backslashreplace")
    if arguments.json:
        pieces = as_json(steps, request, sources=not arguments.no_sources)
    else:
        pieces = as_text(steps, request, name, everything=arguments.all)
    if page:
        from .cascade_report import write_report

        remark = write_report(page, steps, request, name)
    sys.stdout.writelines(pieces)
    if page:
        sys.stdout.flush()
        print(f"Wrote {page}. {remark}".strip(), file=sys.stderr)
    return 0


def _conditions(given: list[str]) -> dict[str, str]:
    pairs = [text.partition("=") for text in given]
    found = {column: value for column, sign, value in pairs if sign}
    if len(found) < len(given):
        raise ValueError("--where takes one value for each column, as in --where medium=YPD.")
    return found
