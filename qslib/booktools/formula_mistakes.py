"""The small mistakes that a person makes in copying a formula, planted in a function's code."""

import ast
import inspect
from collections.abc import Iterator
from contextlib import contextmanager
from copy import copy
from dataclasses import dataclass
from itertools import pairwise
from types import CodeType, FunctionType
from typing import Any

_WRONG_OPERATOR: dict[type, type] = {
    ast.Add: ast.Sub,
    ast.Sub: ast.Add,
    ast.Mult: ast.Div,
    ast.Div: ast.Mult,
    ast.Pow: ast.Mult,
    ast.MatMult: ast.Mult,
    ast.BitOr: ast.BitAnd,
    ast.BitAnd: ast.BitOr,
}
_WRONG_COMPARISONS: dict[type, tuple[type, ...]] = {
    ast.Lt: (ast.LtE, ast.Gt),
    ast.LtE: (ast.Lt, ast.GtE, ast.Eq),
    ast.Gt: (ast.GtE, ast.Lt),
    ast.GtE: (ast.Gt, ast.LtE, ast.Eq),
    ast.Eq: (ast.NotEq, ast.LtE, ast.GtE),
    ast.NotEq: (ast.Eq,),
    ast.In: (ast.NotIn,),
    ast.NotIn: (ast.In,),
}
_WRONG_FUNCTION = {"sum": "max", "prod": "sum", "max": "min", "all": "any", "any": "all"}
_GENE_LETTERS = ("i", "j")
_ORDER_MATTERS = (ast.Sub, ast.Div, ast.Pow, ast.MatMult)

# The kind of mistake, and the code that takes the place of the right code.
Change = tuple[str, Any]


@dataclass(frozen=True)
class Slip:
    """A copy of a function with one mistake in it."""

    function: FunctionType
    kind: str
    line: int
    right: str
    wrong: str
    code: CodeType

    def __str__(self) -> str:
        return f"{self.function.__name__}: {self.right} → {self.wrong}"

    @contextmanager
    def planted(self) -> Iterator[None]:
        """For a while, every caller of the function gets the mistake."""
        right_code = self.function.__code__
        self.function.__code__ = self.code
        try:
            yield
        finally:
            self.function.__code__ = right_code


def slips_in(function: FunctionType) -> list[Slip]:
    """Every mistake that can be made in the function's body, one at a time."""
    lines, first_line = inspect.getsourcelines(function)
    module = ast.increment_lineno(ast.parse("".join(lines)), first_line - 1)
    definition: Any = module.body[0]
    subjects = _arguments_used_as_subscripts(definition)
    parents = {child: node for node in ast.walk(module) for child in ast.iter_child_nodes(node)}
    found = []
    for node in [inner for statement in definition.body for inner in ast.walk(statement)]:
        # "1 → 2" would not say which 1 is meant, so a lone number or name is shown in its place.
        shown = parents[node] if isinstance(node, ast.Constant | ast.Name) else node
        changes = [*_changes(node), *_wrong_subscripts(node, subjects)]
        changes += _wrong_symbols(node, definition)
        if isinstance(node, ast.Return) and function.__annotations__.get("return") is float:
            changes.append(("a stray factor", _doubled(node)))
        for kind, wrong in changes:
            right_text, wrong_text = _text(shown), _text(_replaced(shown, node, wrong))
            if wrong_text != right_text:
                code = _compiled(_replaced(module, node, wrong), function)
                line = min(inner.lineno for inner in ast.walk(node) if hasattr(inner, "lineno"))
                found.append(Slip(function, kind, line, right_text, wrong_text, code))
    return found


def _changes(node: ast.AST) -> Iterator[Change]:
    match node:
        case ast.BinOp(left, operator, right):
            yield _wrong_operator(node)
            yield "a dropped factor or term", left
            yield "a dropped factor or term", right
            if isinstance(operator, _ORDER_MATTERS):
                yield "swapped arguments", _edited(node, left=right, right=left)
        case ast.AugAssign(target, _, value):
            yield _wrong_operator(node)
            yield "a dropped factor or term", ast.Assign([target], value, lineno=node.lineno)
        case ast.UnaryOp(_, operand):
            yield "a flipped sign", operand
        case ast.Constant(int() | float() as value):
            # A small threshold is mistaken by its exponent, and anything else by one.
            others = (value * 10, value / 10) if 0 < value < 1 else (value + 1, value - 1)
            yield from (("a changed constant", ast.Constant(other)) for other in others)
        case ast.Compare(_, signs):
            for n, sign in enumerate(signs):
                for wrong in _WRONG_COMPARISONS[type(sign)]:
                    changed = [*signs[:n], wrong(), *signs[n + 1 :]]
                    yield "a wrong comparison", _edited(node, ops=changed)
        case ast.If():
            yield "a dropped condition", _edited(node, test=ast.Constant(True))
        case ast.comprehension(ifs=[_, *_]):
            yield "a dropped condition", _edited(node, ifs=[])
        case ast.Call(called, arguments):
            for n, (first, second) in enumerate(pairwise(arguments)):
                swapped = [*arguments[:n], second, first, *arguments[n + 2 :]]
                yield "swapped arguments", _edited(node, args=swapped)
            if name := _WRONG_FUNCTION.get(ast.unparse(called)):
                yield "a wrong function", _edited(node, func=ast.Name(name, ast.Load()))
            if ast.unparse(called) in ("abs", "exp", "factorial"):
                yield "a wrong function", arguments[0]
        case ast.Tuple([first, second], ast.Load()):
            yield "swapped arguments", _edited(node, elts=[second, first])


def _wrong_operator(node: ast.BinOp | ast.AugAssign) -> Change:
    kind = "a flipped sign" if isinstance(node.op, ast.Add | ast.Sub) else "a wrong operator"
    return kind, _edited(node, op=_WRONG_OPERATOR[type(node.op)]())


def _arguments_used_as_subscripts(definition: ast.FunctionDef) -> set[str]:
    """What the function is about, such as `nu`: the likeliest thing to write for `parent`."""
    subscripts = [node.slice for node in ast.walk(definition) if isinstance(node, ast.Subscript)]
    used = {node.id for node in subscripts if isinstance(node, ast.Name)}
    return used & {argument.arg for argument in definition.args.args}


def _wrong_subscripts(node: ast.AST, subjects: set[str]) -> Iterator[Change]:
    if isinstance(node, ast.Subscript) and isinstance(node.slice, ast.Name):
        for name in sorted(subjects):
            yield "a wrong subscript", _edited(node, slice=ast.Name(name, ast.Load()))
        if node.slice.id in _GENE_LETTERS:  # an example that tries a single gene would miss this
            for gene in 0, 1:
                yield "a wrong subscript", _edited(node, slice=ast.Constant(gene))


def _wrong_symbols(node: ast.AST, definition: ast.FunctionDef) -> Iterator[Change]:
    """One argument for another of its type, such as `z` for `z_tilde`, or the size of a set."""
    types = {each.arg: ast.dump(each.annotation or each) for each in definition.args.args}
    if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Load) and node.id in types:
        for name in types:
            if types[name] == types[node.id]:
                yield "a wrong symbol", ast.Name(name, ast.Load())
    if isinstance(node, ast.Call) and ast.unparse(node.func) == "len" and "nu" in types:
        yield "a wrong symbol", _edited(node, args=[ast.Name("nu", ast.Load())])


def _doubled(statement: Any) -> ast.Return:
    return ast.Return(ast.BinOp(ast.Constant(2), ast.Mult(), statement.value))


def _text(node: ast.AST) -> str:
    """The code, or its first line."""
    return ast.unparse(node).strip().splitlines()[0]


def _edited(node: Any, **fields: Any) -> Any:
    edited = copy(node)
    vars(edited).update(fields)
    return edited


def _replaced(tree: Any, right: ast.AST, wrong: ast.AST) -> Any:
    """A copy of the tree with one node replaced. The tree itself stays as it is."""
    if tree is right:
        return wrong
    if isinstance(tree, list):
        return [_replaced(item, right, wrong) for item in tree]
    if isinstance(tree, ast.AST):
        parts = {name: _replaced(part, right, wrong) for name, part in ast.iter_fields(tree)}
        return _edited(tree, **parts)
    return tree


def _compiled(module: ast.Module, function: FunctionType) -> CodeType:
    code = compile(ast.fix_missing_locations(module), function.__code__.co_filename, "exec")
    return next(
        inner
        for inner in code.co_consts
        if isinstance(inner, CodeType) and inner.co_name == function.__name__
    )
