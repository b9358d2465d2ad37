"""Cut one result out of a notebook, as a script for a researcher to read and edit.

It keeps the notebook's own code and comments, and has the values of its parameters at the top.
"""

import ast
import json
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from textwrap import fill
from typing import Any

from seirs_tools.notebooks.slicing import Code, Statement
from seirs_tools.notebooks.splicing import end_of, nodes, spliced, start_of
from seirs_tools.notebooks.without_prose import without_prose

WIDTH = 88


class Scripts:
    """The scripts of one notebook, whose name is `key`. `values` replace those of its `parameters` cell."""

    def __init__(self, key: str, notebook: Any, values: Mapping[str, float] | None = None) -> None:
        self.key = key
        self.code = Code(notebook)
        self.code = self.code.rewritten({each: without_prose(each.text) for each in self.code.statements})
        changes = {each: _with_value(each, values or {}) for each in self.code.parameters}
        switches = {each: "\nsweeps = True" for each in self.code.statements if each.sets == {"sweeps"}}
        self.code = self.code.rewritten(changes | switches)  # a verdict needs its sweeps
        self.ids = sorted({*self.code.claims, *self.code.figures}, key=self._place)

    def takes_parameters(self, id: str) -> bool:
        """Whether a result depends on the `parameters` cell, as a theorem does through its worked case."""
        code = self.code
        code = code.rewritten({each: _called_plainly(each) for each in code.making(id) if each.is_exhibit})
        kept = code.needed(code.making(id))
        changed = _names(code.parameters)  # the names whose values follow from the cell
        chapters: set[str] = set()  # a chapter holds the worked case, but gives its samples and plain claims without it
        for each in kept:
            if _globals(each) & changed:
                (chapters if "Chapter" in each.called else changed).update(each.sets)
        using = rf"\b({'|'.join(chapters)})\.(worked|your_run|cases)\b"
        theorems = {f"{name}.verdict" for each in kept if each.theorem and each.reads & chapters for name in each.sets}
        works = any(each.called & theorems or (chapters and re.search(using, each.text)) for each in kept)
        return works or any(_globals(each) & changed for each in code.making(id))

    def script(self, id: str, folder: Path | None = None) -> str:
        """The text of KEY.ID.py. It saves a figure in `folder`, or else in the current one, and then says so."""
        code = self.code
        cell = {name: each for each in code.parameters for name in each.sets}
        figure = code.figures.get(id)
        own = _own_parameters(figure) if figure else {}
        is_worked = self.takes_parameters(id)
        if not is_worked:  # the chapter is built on the cell's values, but the result is not
            values = {name: ast.unparse(each.node).partition("=")[2].strip() for name, each in cell.items()}
            code = code.rewritten(
                {each: "" if each in code.parameters else _inlined(each, values) for each in code.statements}
            )
            figure = code.figures.get(id)
        taken = _names(code.needed([*code.making(id), *code.parameters]))
        own = {name: value for name, value in own.items() if name not in taken}
        if figure:
            code = code.rewritten({figure: _with_defaults(figure, own)})
        code = code.rewritten({each: _called_plainly(each) for each in code.making(id) if each.is_exhibit})

        body = [each for each in code.needed([*code.making(id), *code.parameters]) if each not in code.parameters]
        texts = {each: each.text.strip("\n") for each in body if not _is_import(each)}
        if figure:
            runs = code.running(code.figures[id])[-1]
            names = [f"{self.key}.{id}.{form}" for form in ("pdf", "csv")]
            files = [json.dumps(str(folder / name) if folder else name, ensure_ascii=False) for name in names]
            texts[runs] = f"plots.save_next({', '.join(files)})\n{texts[runs]}"
            texts[runs] += "" if folder else f'\nprint("Wrote {" and ".join(names)}")'
        if own and not (is_worked or folder) and set(code.claims.get(id, [])) - set(code.running(code.figures[id])):
            judges = code.claims[id][-1]
            texts[judges] = f'print("On the book\'s own values, whatever is set above:")\n{texts[judges]}'
        top = [f"{name} = {value}{_comment(cell.get(name))}" for name, value in own.items()]
        top += [each.text.strip("\n") for each in code.parameters]
        opening = _docstring(self.key, id, bool(figure), id in code.claims, is_worked, bool(own))
        parts = [opening, "\n".join(top), _imports(body, bool(figure)), _spaced(texts)]
        return "\n\n".join(filter(None, parts)) + "\n"

    def _place(self, id: str) -> int:
        return self.code.statements.index(self.code.making(id)[0])


def _docstring(key: str, id: str, draws: bool, judges: bool, is_worked: bool, has_own: bool) -> str:
    sentences = {
        f"It writes the figure to {key}.{id}.pdf in the current folder, and its data to {key}.{id}.csv.": draws,
        "It prints the verdict, with its evidence.": judges,
        "Edit the values below, and run it again.": has_own or is_worked,
        "They set the worked case. Sweeps, controls and counterexamples keep their own.": is_worked and judges,
        "They change the drawing. The verdict is always on the book's values.": has_own and judges and not is_worked,
    }
    words = " ".join(sentence for sentence, applies in sentences.items() if applies)
    title = f"{key}, {id}: cut from its notebook. It needs the package seirs-lib."
    return f'"""{title}\n\n{fill(words, WIDTH, break_on_hyphens=False)}\n"""'


def _own_parameters(figure: Statement) -> dict[str, str]:
    """The arguments of a figure's function that have plain values, and those as they are written."""
    return {
        name: ast.get_source_segment(figure.text, value) or ""
        for name, value in _defaults(figure.text).items()
        if not any(isinstance(node, ast.Name) for node in ast.walk(value))
    }


def _defaults(text: str) -> dict[str, ast.expr]:
    (node,) = ast.parse(text).body
    if not isinstance(node, ast.FunctionDef):
        return {}
    names = [argument.arg for argument in node.args.args][len(node.args.args) - len(node.args.defaults) :]
    return dict(zip(names, node.args.defaults, strict=True))


def _with_defaults(figure: Statement, own: Mapping[str, str]) -> str:
    """`def figure(lam=0.3)` becomes `def figure(lam=lam)`, which reads the value from the top of the script."""
    text = figure.text
    for name, value in reversed(_defaults(text).items()):
        text = spliced(text, start_of(value), end_of(value), name) if name in own else text
    return text


def _with_value(parameter: Statement, values: Mapping[str, float]) -> str:
    node = ast.parse(parameter.text).body[0]
    if isinstance(node, ast.Assign) and (name := ast.unparse(node.targets[0])) in values:
        return spliced(parameter.text, start_of(node.value), end_of(node.value), repr(values[name]))
    return parameter.text


def _inlined(statement: Statement, values: Mapping[str, str]) -> str:
    """A statement with the values of the `parameters` cell in place of their names."""
    text = statement.text
    if not statement.function:
        names = [node for node in nodes(text, ast.Name) if node.id in values.keys() & statement.reads]
        for node in sorted(names, key=start_of, reverse=True):
            value = values[node.id]
            text = spliced(text, start_of(node), end_of(node), f"({value})" if value.startswith("-") else value)
    return text


def _called_plainly(exhibit: Statement) -> str:
    return re.sub(r"(?m)^@\w+\.exhibit\n", "", exhibit.text) + f"\n\n\n{exhibit.function}()"


def _imports(body: Sequence[Statement], draws: bool) -> str:
    """Those of the notebook, less the names that the script does not use."""
    used = set().union(*map(_globals, body))
    modules: list[str] = []
    names: dict[str, list[str]] = {}  # by the module that they come from
    for statement in filter(_is_import, body):
        node: Any = statement.node
        for alias in node.names:
            if alias.name == "*" or (alias.asname or alias.name.partition(".")[0]) in used:
                listed = names.setdefault(str(node.module), []) if isinstance(node, ast.ImportFrom) else modules
                listed.append(ast.unparse(alias))
    if draws and "plots" not in used:
        names.setdefault("seirs_lib.chapter", []).append("plots")
    lines = [f"import {module}" for module in modules]
    for module, listed in names.items():
        line = f"from {module} import {', '.join(listed)}"
        wrapped = fill(", ".join(listed) + ",", WIDTH, initial_indent="    ", subsequent_indent="    ")
        lines.append(line if len(line) <= WIDTH else f"from {module} import (\n{wrapped}\n)")
    return "\n".join(lines)


def _spaced(texts: Mapping[Statement, str]) -> str:
    """Two empty lines around a definition, and one where the notebook has one or starts a cell."""
    parts: list[str] = []
    before = None
    for statement, text in texts.items():
        if any(each and isinstance(each.node, ast.FunctionDef | ast.ClassDef) for each in (before, statement)):
            parts.append("\n\n\n")
        else:
            parts.append("\n" if before and before.cell == statement.cell and statement.text[0] != "\n" else "\n\n")
        parts.append(text)
        before = statement
    return "".join(parts).removeprefix("\n\n")


def _comment(parameter: Statement | None) -> str:
    """What the `parameters` cell says of a name."""
    found = re.search(r"  # .*$", parameter.text) if parameter else None
    return found[0] if found else ""


def _is_import(statement: Statement) -> bool:
    return isinstance(statement.node, ast.Import | ast.ImportFrom)


def _names(statements: Sequence[Statement]) -> set[str]:
    return {name for statement in statements for name in statement.sets}


def _globals(statement: Statement) -> set[str]:
    return statement.reads | statement.reads_later
