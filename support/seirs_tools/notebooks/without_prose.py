"""Take out of a notebook's code what serves only its text: guards, captions, presets, and what only those need."""

import ast
from collections.abc import Iterator

from seirs_tools.notebooks.slicing import GENERATORS
from seirs_tools.notebooks.splicing import end_of, nodes, spliced


def without_prose(text: str) -> str:
    """A statement without its guards, presets and captions, and without the lines that only they needed."""
    for call in sorted(nodes(text, ast.Call), key=lambda call: -call.lineno):
        if ast.unparse(call.func) == "plots.show" and len(call.args) > 1:
            text = spliced(text, end_of(call.args[0]), end_of(call.args[1]), "")
    while idle := next(_idle(ast.parse(text)), None):
        lines = text.split("\n")
        first = idle.lineno - 1
        while first and lines[first - 1].lstrip().startswith("#"):
            first -= 1
        text = "\n".join(lines[:first] + lines[idle.end_lineno :])
    return text


def _idle(module: ast.Module) -> Iterator[ast.stmt]:
    """The statements that can go, if that leaves no block empty."""
    read = {node.id for node in ast.walk(module) if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Load)}

    changing = _changing(module)

    def is_idle(node: ast.stmt, is_local: bool) -> bool:
        match node:
            case ast.Expr(value=ast.Call(func=ast.Name(id="says" | "preset"))):
                return True
            case ast.Assign(targets=targets) if is_local:
                parts = [part for target in targets for part in ast.walk(target)]
                changes = any(isinstance(part, ast.Attribute | ast.Subscript) for part in parts)
                return not (changes or read & _names_in(*targets) or changing & _names_in(node))
            case ast.For(body=body, orelse=[]) | ast.If(body=body, orelse=[]):
                return all(is_idle(inner, is_local) for inner in body)
        return False

    def within(parent: ast.AST, is_local: bool) -> Iterator[ast.stmt]:
        body = getattr(parent, "body", [])
        for node in body if isinstance(body, list) else []:
            if is_idle(node, is_local) and (len(body) > 1 or parent is module):
                yield node
            if not isinstance(node, ast.ClassDef):
                yield from within(node, is_local or isinstance(node, ast.FunctionDef))

    is_simple = not any(isinstance(node, ast.Global) for node in ast.walk(module))
    return within(module, False) if is_simple else iter(())


def _changing(module: ast.Module) -> set[str]:
    """The names of panels and of random generators. A line that uses one may change it, whatever else it gives."""
    found: set[str] = set()
    for node in ast.walk(module):
        match node:
            case ast.Assign(targets=targets, value=value) if _names_in(value) & {"plots", "plt"} or _is_random(value):
                found |= _names_in(*targets)
            case ast.Call(func=ast.Attribute(value=ast.Name(id="plots")), args=[panel, *_]):
                found |= _names_in(panel)
            case ast.Expr(value=ast.Call(func=ast.Attribute(value=receiver))):
                found |= _names_in(receiver)
    for loop in ast.walk(module):
        if isinstance(loop, ast.For) and _names_in(loop.iter) & found:
            found |= _names_in(loop.target)
    return found


def _is_random(value: ast.expr) -> bool:
    return isinstance(value, ast.Call) and ast.unparse(value.func).endswith(GENERATORS)


def _names_in(*trees: ast.AST) -> set[str]:
    return {node.id for tree in trees for node in ast.walk(tree) if isinstance(node, ast.Name)}
