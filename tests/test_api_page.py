"""The library page lists what the book uses, and describes each entry."""

import ast
import inspect
import pkgutil
import re
import textwrap
from collections import namedtuple
from dataclasses import make_dataclass
from functools import cached_property
from pathlib import Path

import pytest

import qslib
from qslib import course, paper, plots

BOOK = Path(__file__).parents[1] / "book"
PAGE = (BOOK / "reference" / "api.md").read_text(encoding="utf-8")
LISTED = set(re.findall(r"^\.\. \w+:: (qslib[\w.]+)", PAGE, re.M))
CONSTANTS = dict(re.findall(r"^\.\. data:: (\S+)\n((?:\n|   .*\n)*)", PAGE, re.M))
MEMBERS = {
    f"{owner}.{member}"
    for owner, members in re.findall(r"autoclass:: ([\w.]+).*\n +:members: (.*)", PAGE)
    for member in members.split(", ")
}
CELL = re.compile(r"^ *(`{3,})(?:\{code-cell\}[^\n]*|python)\n(.*?)^ *\1$", re.M | re.S)
CELL_OPTIONS = re.compile(r"\A(?:---\n.*?^---\n|(?::[^\n]*\n)+)", re.M | re.S)


def syntax(markdown):
    """Every node of the syntax trees of a page's code cells."""
    for _, cell in CELL.findall(markdown):
        code = CELL_OPTIONS.sub("", textwrap.dedent(cell))
        yield from ast.walk(ast.parse(re.sub(r"^[%!].*", "", code, flags=re.M)))


def is_module(path):
    try:
        return inspect.ismodule(pkgutil.resolve_name(path))
    except AttributeError:
        return False


def names_used(markdown):
    """The full paths of the functions, classes and constants of qslib that a page uses."""
    nodes, imported = list(syntax(markdown)), {"qslib": "qslib"}
    for node in nodes:
        if isinstance(node, ast.ImportFrom):
            imported |= {a.asname or a.name: f"{node.module}.{a.name}" for a in node.names}
        elif isinstance(node, ast.Import):
            imported |= {a.asname: a.name for a in node.names if a.asname}
    dotted = [ast.unparse(node) for node in nodes if isinstance(node, ast.Attribute)]
    chains = [text.split(".") for text in dotted if re.fullmatch(r"[\w.]+", text)]
    found = set()
    for first, *rest in [*chains, *([name] for name in imported)]:
        path = imported.get(first, "")
        if path.split(".")[0] == "qslib":
            while rest and is_module(path):
                path += "." + rest.pop(0)
            found.add(path)
    return {path for path in found if not is_module(path)}


def test_the_search_follows_imports_and_skips_prose():
    page = """
qslib.in_prose
```{code-cell} ipython3
:tags: [hide-input]
import qslib.course as kit
from qslib import plots
from qslib.booktools.shipped import BOOK
plots.COLOURS.index(qslib.cascade(two).phases, kit.same, qslib.unlisted, course.states)
```
"""
    used = "plots.COLOURS booktools.shipped.BOOK cascade course.same unlisted"
    assert names_used(page) == {f"qslib.{name}" for name in used.split()}


def test_every_name_that_the_book_uses_is_listed():
    used = {
        name: page.name
        for page in BOOK.rglob("*.md")
        for name in names_used(page.read_text(encoding="utf-8"))
    }
    assert {"qslib.equilibrium", "qslib.course.expect", "qslib.read_landscape"} <= used.keys()
    described = LISTED | {f"qslib.paper.{name}" for name in paper.__all__}  # on their own page
    assert {name: page for name, page in used.items() if name not in described} == {}


@pytest.mark.parametrize("module", [plots, course])
def test_every_export_is_listed(module):
    assert {f"{module.__name__}.{name}" for name in module.__all__} <= LISTED


def test_everything_listed_exists():
    assert all(pkgutil.resolve_name(name) is not None for name in LISTED)


def test_every_attribute_of_a_landscape_is_described(two):
    members = re.search(r"qslib\.Landscape\n +:members: (.*)", PAGE)[1].split(", ")
    attributes = inspect.getdoc(two).split("Attributes:\n")[1].split("\n\n")[0]
    described = {*members, *re.findall(r"^    (\w+)", attributes, re.M)}
    assert {name for name in dir(two) if not name.startswith("_")} == described


def own_docstring(entry):
    """Not one that is inherited, nor the signature that a dataclass or named tuple is given."""
    if isinstance(entry, property | cached_property):
        return entry.__doc__
    if not (inspect.isfunction(entry) or inspect.isclass(entry) or inspect.ismodule(entry)):
        return None  # a constant has only the docstring of its type
    text = inspect.cleandoc(entry.__doc__ or "")
    return None if text.startswith(f"{entry.__name__}(") else text


def test_a_docstring_counts_only_if_it_was_written_for_the_entry():
    class Heir(qslib.Landscape):
        pass

    undescribed = [Heir, make_dataclass("Bare", ["x"]), namedtuple("Pair", "x y"), plots.COLOURS]
    assert all(map(inspect.getdoc, undescribed))
    assert not any(map(own_docstring, undescribed))


@pytest.mark.parametrize("name", sorted(LISTED - CONSTANTS.keys() | MEMBERS))
def test_an_entry_is_described_with_each_of_its_arguments(name):
    entry = pkgutil.resolve_name(name)
    assert own_docstring(entry)
    if inspect.isfunction(entry):
        arguments = own_docstring(entry).partition("Args:\n")[2].split("\n\n")[0]
        described = re.findall(r"^    \**(\w+):", arguments, re.M)
        assert described == [each for each in inspect.signature(entry).parameters if each != "self"]


@pytest.mark.parametrize("name", CONSTANTS)
def test_the_page_describes_each_constant_and_quotes_only_what_it_holds(name):
    description = CONSTANTS[name]
    assert description.strip()
    for quoted in re.findall(r'"(.+?)"', description):
        assert repr(quoted) in repr(pkgutil.resolve_name(name))
