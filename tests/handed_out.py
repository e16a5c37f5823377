"""What a chapter's notebook must be, whether the site or `qslib reproduce` wrote it."""

import re
import sys
import tempfile
from pathlib import Path

import nbformat

from qslib.booktools.checks import recorded
from qslib.booktools.parts import Role, parts_of

LARGEST = 1_000_000  # bytes
SITE_WIDTH = 512  # pixels: the 32rem of book.css
LOCAL_FOLDERS = [f"{folder}/" for folder in (Path(__file__).parents[1], tempfile.gettempdir())]


def is_folded(cell):
    return cell.metadata.get("jupyter", {}).get("source_hidden", False)


def assert_fit_to_hand_out(path, chapter):
    text = path.read_text(encoding="utf-8")
    notebook = nbformat.reads(text, as_version=4)
    nbformat.validate(notebook)
    assert path.stat().st_size < LARGEST
    outside_pictures = re.sub(r"iVBOR[\w+/=]+", "", text)
    assert not [place for place in [*LOCAL_FOLDERS, sys.prefix] if place in outside_pictures]

    cells, parts = notebook.cells, list(parts_of(chapter))
    prose = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    assert re.match(r"# \d+\. .*\n\n<details>", cells[0].source)
    assert not re.findall(r":::|\{[\w:]+\}`", prose), "MyST that plain Jupyter would show raw"
    assert prose.count("**Picture ") == sum(bool(part.caption) for part in parts)

    _assert_the_code_is_a_students(cells, parts)
    _assert_the_outputs_are_in_place(cells, parts)
    _assert_the_solutions_are_folded(cells, parts)


def _assert_the_code_is_a_students(cells, parts):
    code = [cell for cell in cells if cell.cell_type == "code"]
    *lesson, checks = code
    assert checks is cells[-1] and is_folded(checks) and cells[-2].source.startswith("## ")
    assert list(recorded({"cells": [checks]})) and not list(recorded({"cells": lesson}))
    assert all("assume(" in cell.source for cell in lesson if is_folded(cell))
    drawings = [part.source for part in parts if part.role is Role.DRAWING]
    assert not [each for each in drawings for cell in code if each in cell.source]
    assert sum("attachments" in cell for cell in cells) == len(drawings)


def _assert_the_outputs_are_in_place(cells, parts):
    outputs = {cell.source: cell.outputs for cell in cells if cell.cell_type == "code"}
    for part in parts:
        if part.role is Role.LESSON and part.caption:
            (picture,) = [each for each in outputs[part.source] if "image/png" in each.data]
            assert picture.metadata["image/png"] == {"width": SITE_WIDTH}
        if part.role is Role.LESSON and re.search(r"\.(explore|playground)\(", part.source):
            assert {"text/html", "image/png"} <= outputs[part.source][-1].data.keys()
    assert not [each for some in outputs.values() for each in some if each.get("name") == "stderr"]


def _assert_the_solutions_are_folded(cells, parts):
    folds = [cell for cell in cells if cell.source.startswith("<details><summary>Solution<")]
    assert all(fold.source.endswith("</details>") for fold in folds)
    elsewhere = [cell.source for cell in cells if cell not in folds]
    for part in parts:
        if part.in_solution and part.role is not Role.PROSE:
            assert any(part.source in fold.source for fold in folds)
            assert not any(other.endswith(part.source) for other in elsewhere)
