"""Where the book's files are: inside the package in a wheel, beside it in a checkout."""

import re
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]
IN_WHEEL = (PACKAGE / "_book").is_dir()

BOOK = PACKAGE / "_book" if IN_WHEEL else PACKAGE.parent / "book"
PROJECT = PACKAGE / "_project" if IN_WHEEL else PACKAGE.parent  # holds pyproject.toml
TABLE_OF_CONTENTS = PROJECT / "_toc.yml"


def chapter_names() -> list[str]:
    """In the book's order."""
    return re.findall(r"file: book/chapters/(\S+)", TABLE_OF_CONTENTS.read_text(encoding="utf-8"))
