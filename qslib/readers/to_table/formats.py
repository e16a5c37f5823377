"""What kind of file this is, where it is not a table. That shows in its bytes, not its name."""

import io
import re
import zipfile

SAVE = "Save the table as CSV or as .xlsx."
_UNPACK = "Unpack it first."
_EXPORT = "Open it with the program that wrote it, and export the table as CSV."
_FROM_PANDAS = "Load it with pandas, and pass the DataFrame or save it as CSV."
_LENGTHS = "For the genes' lengths, give GFF, GTF, FASTA or a table of gene and length."

# How each kind of file begins, its name, and the fix.
_BINARY = (
    (rb"\xd0\xcf\x11\xe0", "an old .xls workbook, or one with a password", SAVE),
    (rb"%PDF", "a PDF, not a table of plain text", SAVE),
    (rb"PAR1[\x00-\x1f]", "a Parquet file", _FROM_PANDAS),
    (rb"ARROW1\x00|FEA1[\x00-\x1f]", "a Feather or Arrow file", _FROM_PANDAS),
    (rb"\x80[\x04\x05]\x95|\x80[\x02\x03][c\]}(]", "a Python pickle", _FROM_PANDAS),
    (rb"\x89HDF", "an HDF5 file", _EXPORT),
    (rb"\x93NUMPY", "a NumPy array", _EXPORT),
    (rb"RD[XA][23]\n|X\n\x00\x00\x00[\x02\x03]", "an R data file", _EXPORT),
    (rb"MATLAB \d\.\d MAT-file", "a MATLAB file", _EXPORT),
    (rb"SQLite format 3", "an SQLite database", _EXPORT),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*", "a picture", SAVE),
    (rb"BZh\d1AY", "packed with bzip2", _UNPACK),
    (rb"\xfd7zXZ", "packed with xz", _UNPACK),
    (rb"\x28\xb5\x2f\xfd", "packed with Zstandard", _UNPACK),
    (rb"7z\xbc\xaf|Rar!\x1a|.{257}ustar[\x00 ]", "an archive of files", _UNPACK),
)
_TEXT = (
    (r"\s*\{\\rtf", "an RTF document, not a table of plain text", SAVE),
    (
        r"\s*(<\?xml[^>]*>\s*)?(<!--.*?-->\s*)?<sbml",
        "an SBML model",
        "Compute its deletions first.",
    ),
    (r"\s*(<[?!]|<html|<table)", "HTML or XML, not a table of plain text", SAVE),
    (r"LOCUS +\S+ +\d+ (bp|aa)", "a GenBank file", _LENGTHS),
    (r"ID   \S+;.*\d+ (BP|AA)\.", "an EMBL file", _LENGTHS),
    (r"@[^\n]*\n[ACGTN]+\r?\n\+", "a FASTQ file", _LENGTHS),
    (r"##fileformat=VCF", "a VCF file", _LENGTHS),
)
# A member that tells a kind of zip file.
_ZIPPED = (
    ("content.xml", "an OpenDocument file", SAVE),
    ("word/document.xml", "a Word document", SAVE),
    ("xl/workbook.bin", "an .xlsb workbook", SAVE),
    ("Index/Document.iwa", "an Apple Numbers file", SAVE),
)
_OPENING = 4000  # characters of a text file that say what it is; a choice


def _refusal(name: str, fix: str) -> ValueError:
    return ValueError(f"This is {name}, which qslib does not read. {fix}")


def refuse_other_bytes(data: bytes) -> None:
    for opening, name, fix in _BINARY:
        if re.match(opening, data, re.S):
            raise _refusal(name, fix)


def refuse_other_text(text: str) -> None:
    for opening, name, fix in _TEXT:
        if re.match(opening, text[:_OPENING], re.I | re.S):
            raise _refusal(name, fix)
    if "\0" in text:
        raise ValueError(f"This is not a table of plain text. {SAVE}")


def is_workbook(data: bytes) -> bool:
    """Whether this is an .xlsx file, even a damaged one. Other zip files are refused."""
    if not data.startswith(b"PK\x03\x04"):
        return False
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = archive.namelist()
    except zipfile.BadZipFile:
        return True
    for member, name, fix in _ZIPPED:
        if member in members:
            raise _refusal(name, fix)
    if "[Content_Types].xml" not in members:
        raise _refusal("a zip archive", _UNPACK)
    return True


def annotation_format(text: str) -> str | None:
    """ "GFF" for GFF and GTF, "FASTA", or None."""
    opening = text[: 100 * _OPENING]  # a GFF file may open with a line for each of many contigs
    feature = r"^[^#\t\n]+\t[^\t\n]*\t[^\t\n]+\t\d+\t\d+\t[^\t\n]+\t[-+.?]\t[012.]\t"
    if opening.startswith("##gff-version") or re.search(feature, opening, re.M):
        return "GFF"
    return "FASTA" if re.match(r"\s*>.*\n[A-Za-z*-]+[ \t]*(\n|$)", opening) else None
