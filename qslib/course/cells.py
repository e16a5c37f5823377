"""What a cell is called, what it says, and what it defines, however an editor has saved it."""

import ast
import re
import symtable
import warnings

from IPython.core.inputtransformer2 import TransformerManager
from nbformat import NotebookNode

from .installs import without_installs

# Read from the text, since a cell with a magic or a syntax error has no syntax tree.
_DEFINITION = re.compile(
    r"^(?:def|class) +(\w+)"
    r"|^(\w+(?: *, *\w+)*) *(?::[^=\n]+)?=(?!=)"
    r"|^(?:from \S+ +)?import +(.+)",
    re.M,
)
_TIMER = re.compile(r"\A\s*%%(?:time|capture)\b.*")  # these run the rest of the cell as it is
_PYLAB = re.compile(r"^%pylab\b", re.M)  # it imports every name of numpy and matplotlib
_SCOPES = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)


def name_of(cell: NotebookNode) -> str:
    """nbgrader's name for the cell. The cell's id repeats it, for editors that drop metadata."""
    entry = cell.metadata.get("nbgrader")
    return str(isinstance(entry, dict) and entry.get("grade_id") or cell.get("id"))


def role_of(cell: NotebookNode) -> str:
    """One of "given", "answer", "test" and "written", or "" for a cell that nbgrader ignores."""
    entry = cell.metadata.get("nbgrader")
    if not entry:
        return ""
    if entry.get("solution"):
        return "written" if entry.get("grade") else "answer"
    return "test" if entry.get("grade") else "given"


def lines_of(cell: NotebookNode) -> tuple[str, ...]:
    """The lines that could be work: none that is blank or installs a package."""
    source = without_installs(cell.source) if cell.cell_type == "code" else cell.source
    return tuple(line.rstrip() for line in source.splitlines() if line.strip())


def defined_in(cell: NotebookNode) -> set[str]:
    """The names that the cell's unindented lines define, assign or import."""
    found = " ".join(" ".join(groups) for groups in _DEFINITION.findall(cell.source))
    return set(re.findall(r"\w+", found)) - {"as"}


def overwritten_in(cell: NotebookNode) -> set[str]:
    """The functions that the cell defines and also assigns to, as in `f = f(1)`."""
    found = _DEFINITION.findall(cell.source)
    assigned = re.findall(r"\w+", " ".join(names for _, names, _ in found))
    return {function for function, _, _ in found}.intersection(assigned)


def bound_in(cell: NotebookNode) -> dict[str, str]:
    """Each global name that the code can set or delete, with what it imports as that, if any."""
    tree = _parsed(cell)[0]
    declared = (node.names for node in ast.walk(tree) if isinstance(node, ast.Global))
    bound = {name: "" for names in declared for name in names}
    if _PYLAB.search(cell.source):
        bound["*"] = "pylab.*"
    nodes: list[ast.AST] = [tree]
    for node in nodes:
        if isinstance(node, ast.Name) and not isinstance(node.ctx, ast.Load):
            bound[node.id] = ""
        elif isinstance(node, ast.Import):
            for alias in node.names:
                package = alias.name.partition(".")[0]
                bound.setdefault(alias.asname or package, alias.name if alias.asname else package)
        elif isinstance(node, ast.ImportFrom):
            for alias in node.names:
                bound.setdefault(alias.asname or alias.name, f"{node.module}.{alias.name}")
        elif isinstance(node, _SCOPES):
            bound[node.name] = ""
        elif not isinstance(node, ast.comprehension):
            nodes += ast.iter_child_nodes(node)
    return bound


def used_in(cell: NotebookNode) -> set[str]:
    """The global names that the code reads, in its functions too."""
    scopes = [_parsed(cell)[1]]
    for scope in scopes:
        scopes += scope.get_children()
    symbols = (symbol for scope in scopes for symbol in scope.get_symbols())
    return {each.get_name() for each in symbols if each.is_global() and each.is_referenced()}


def _parsed(cell: NotebookNode) -> tuple[ast.AST, symtable.SymbolTable]:
    """Both are empty for a cell that cannot run."""
    source = _TIMER.sub("", cell.source) if cell.cell_type == "code" else ""
    try:
        with warnings.catch_warnings(action="ignore"):  # of the student's "\m" and the like
            python = TransformerManager().transform_cell(source)
            return ast.parse(python), symtable.symtable(python, "cell", "exec")
    except (SyntaxError, ValueError, RecursionError):
        return ast.parse(""), symtable.symtable("", "cell", "exec")


def describe(cell: NotebookNode) -> str:
    """Words by which a teacher can find the cell."""
    if role_of(cell):
        return f"cell '{name_of(cell)}'"
    return f"the cell that starts {' '.join(cell.source.split())[:40]!r}"
