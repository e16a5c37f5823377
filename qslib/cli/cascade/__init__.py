"""`qslib cascade`: the phases of a fitness table, as text, as JSON or as a page."""

import argparse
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
    "generations": ("N", "the generations that the values span, if they are fold changes"),
    "missing": ("skip|lethal", "leave out the genotypes that have no value, or give them 0"),
    "genotype": ("COLUMN", "the column of genotype strings or names; or columns of names: a,b"),
    "wild_type": ("NAME", "what the table calls the wild type, if not WT or the like"),
    "wild_type_fitness": ("X", "the wild type's value, in the table's unit, if it has no row"),
    "se": ("COLUMN", "the column of standard errors"),
    "sd": ("COLUMN", "the column of standard deviations; it needs --replicates"),
    "replicates": ("N", "the values behind each row, or a column of them; or 'numbered' for a_1"),
    "ignore": ("COLUMN", "a column to leave out, whatever it seems to hold; or several: a,b"),
    "bounds": ("limit|missing", "how to take a cell such as '< 0.5'"),
    "decimal": ("point|comma", "the decimal mark, where 1,234 could be read in two ways"),
    "sheet": ("NAME", "the sheet of a workbook"),
    "encoding": ("NAME", "the encoding of a text file, such as cp1252"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "Genotypes may be a 0/1 column for each gene, strings such as 00101, names such as WT and "
        "ade;his, or single deletions, which are taken as independent. Replicate rows are "
        "averaged. With replicates or a column of errors, the result says how sure it is. Limits: "
        "200 MB, 50 million cells, and 24 genes unless they are independent or some are skipped."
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
    from ...maths.base.tables import printable
    from ...readers.options import Options
    from .output import as_json, as_text
    from .result import result_of

    if page := arguments.report:
        if page.exists() or page.is_symlink():
            raise ValueError(f"{page} already exists, and was left as it is. Name a new file.")
        if not page.parent.is_dir():
            raise ValueError(f"There is no folder {page.parent}. Make it, or name another.")
    if arguments.no_sources and not arguments.json:
        raise ValueError("--no-sources shortens the JSON. Add --json.")
    given = {name: getattr(arguments, name) for name in _READING}
    options = Options(**given, where=_conditions(arguments.where or []), command_line=True)
    result = result_of(arguments.file, options)
    for warning in result.log.warnings:
        print(f"Warning: {printable(warning)}", file=sys.stderr)
    if arguments.json:
        pieces = as_json(result, sources=not arguments.no_sources)
    else:
        pieces = as_text(result, everything=arguments.all)
    if page:
        from .report import write_report

        remark = write_report(page, result)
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
