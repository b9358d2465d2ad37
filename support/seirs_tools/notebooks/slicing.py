"""Cut a notebook down to the statements that some of its results need.

A statement is left out only if it just shows something, or just sets names that no kept statement reads.
"""

import ast
import re
import symtable
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import Any

from nbformat.v4 import new_code_cell, new_notebook

from seirs_tools.errors import Refusal
from seirs_tools.notebooks.execute import tags

_DRAWS = re.compile(r"plots\.(show|flow)|explore|.*\.(plot_sweep|your_run)")
_SHOWS = re.compile(rf"{_DRAWS.pattern}|says|table|slackness|preset|print|display|.*\.(verdict|claim)")
GENERATORS = "default_rng", "Random", "RandomState"
_TAKING = "pop", "popitem", "popleft", "setdefault"  # these change an object, and also give a value
_DEFINITIONS = ast.Import | ast.ImportFrom | ast.FunctionDef | ast.ClassDef


@dataclass(frozen=True, eq=False)
class Statement:
    """One top-level statement. Its `text` starts with the comments above it."""

    node: ast.stmt
    text: str
    cell: int
    tags: Sequence[str]

    @cached_property
    def _table(self) -> symtable.SymbolTable:
        return symtable.symtable(ast.unparse(self.node), "notebook", "exec")

    @cached_property
    def sets(self) -> set[str]:
        """The global names that it binds."""
        bound = {each.get_name() for each in self._table.get_symbols() if each.is_assigned() or each.is_imported()}
        return bound - self._counters

    @cached_property
    def reads(self) -> set[str]:
        """The global names that it reads at once."""
        return {symbol.get_name() for symbol in self._table.get_symbols() if symbol.is_referenced()}

    @cached_property
    def reads_later(self) -> set[str]:
        """Those that its functions read, when they are called."""
        return set().union(*map(_globals_read, self._table.get_children()))

    @cached_property
    def _counters(self) -> set[str]:
        """The variables of its comprehensions, which Python from 3.12 lists among the globals."""
        if isinstance(self.node, _DEFINITIONS):
            return set()
        loops = [node.target for node in ast.walk(self.node) if isinstance(node, ast.comprehension)]
        return {node.id for loop in loops for node in ast.walk(loop) if isinstance(node, ast.Name)}

    @cached_property
    def calls(self) -> list[tuple[str, ast.Call]]:
        """Every call in it, those in its functions too, each after the name of what it calls."""
        return [(ast.unparse(node.func), node) for node in ast.walk(self.node) if isinstance(node, ast.Call)]

    @cached_property
    def called(self) -> set[str]:
        """Those names alone."""
        return {name for name, _ in self.calls}

    @property
    def function(self) -> str:
        """The name of the function that it defines, if any."""
        return self.node.name if isinstance(self.node, ast.FunctionDef) else ""

    @property
    def is_exhibit(self) -> bool:
        """Whether it is a function that runs as soon as it is defined."""
        return any(ast.unparse(each).endswith(".exhibit") for each in getattr(self.node, "decorator_list", []))

    @property
    def theorem(self) -> str:
        """The id of the theorem that it states, if any."""
        stating = [call for name, call in self.calls if name.endswith(".theorem") or name == "Theorem"]
        return _literal_id(stating[0]) if stating and self.sets and not self.is_exhibit else ""


class Code:
    """The statements of a notebook, without its coursework."""

    def __init__(self, notebook: Any) -> None:
        self.statements = [
            statement
            for number, cell in enumerate(notebook.cells)
            if cell.cell_type == "code" and not {"exercise", "solution"} & set(tags(cell))
            for statement in _statements(cell.source, number, tags(cell))
        ]

    def rewritten(self, texts: Mapping[Statement, str]) -> "Code":
        """A copy in which some statements have another text, which may hold several statements or none."""
        copy = Code(new_notebook())
        for old in self.statements:
            text = texts.get(old, old.text)
            copy.statements += [old] if text == old.text else _statements(text, old.cell, old.tags)
        return copy

    @cached_property
    def parameters(self) -> list[Statement]:
        """The lines of the `parameters` cell."""
        return [statement for statement in self.statements if "parameters" in statement.tags]

    @cached_property
    def claims(self) -> dict[str, list[Statement]]:
        """By id, the statements that give a verdict. In an essay, claims of two papers may share an id."""
        theorems = {f"{name}.verdict": each.theorem for each in self.statements if each.theorem for name in each.sets}
        found: dict[str, list[Statement]] = {}
        for statement in self.statements:
            for name, call in statement.calls:
                if id := _literal_id(call) if name.endswith(".claim") else theorems.get(name):
                    found.setdefault(id, []).extend(self.running(statement))
        return found

    @cached_property
    def figures(self) -> dict[str, Statement]:
        """By id, the statement that draws each figure.

        The id is that of the claim which its function gives or is named after, and otherwise the function's name.
        """
        found: dict[str, Statement] = {}
        for statement in self._calling(_DRAWS):
            if statement.function and not self._is_shown(statement):
                continue
            name = statement.function or _shape(statement)
            own = [id for id, each in self.claims.items() if statement in each or re.sub("[.-]", "_", id) == name]
            if id := own[0] if len(own) == 1 and own[0] not in found else name:
                found.setdefault(id, statement)
        return found

    def making(self, id: str) -> list[Statement]:
        """The statements that give the verdict, and that draw the figure, with this id."""
        drawing = self.running(self.figures[id]) if id in self.figures else []
        return [*self.claims.get(id, []), *drawing]

    def running(self, statement: Statement) -> list[Statement]:
        """A statement, and if it is a plain function, the statements that run it."""
        if statement.is_exhibit or not statement.function:
            return [statement]
        callers = [other for other in self.statements if statement.function in other.called]
        return [statement, *(other for other in callers if other.is_exhibit or not other.function)]

    def needed(self, wanted: Iterable[Statement]) -> list[Statement]:
        """The `wanted` statements and all that they depend on, in their order."""
        kept = set(wanted)
        earlier = self.statements[: max(map(self.statements.index, kept)) + 1]
        kept |= self._with_effects.intersection(earlier)
        waiting = list(kept)
        while waiting:
            more = _setters(earlier, waiting.pop()) - kept
            kept |= more
            waiting += more
        return [statement for statement in earlier if statement in kept]

    def cut(self, wanted: Iterable[Statement]) -> Any:
        """A notebook of the statements that are needed, in their own cells, and of the whole `parameters` cell."""
        cells = []
        for _, group in groupby(self.needed([*wanted, *self.parameters]), lambda statement: statement.cell):
            own = list(group)
            source = "\n".join(statement.text for statement in own).strip("\n")
            cells.append(new_code_cell(source, metadata={"tags": list(own[0].tags)}))
        return new_notebook(cells=cells)

    @cached_property
    def _with_effects(self) -> set[Statement]:
        """Those that may change more than the names that they set, as `rows.append(…)` and `row[0] = 1` do."""
        showing = {statement.function for statement in self._calling(_SHOWS)}

        def changes(node: ast.AST) -> bool:
            if isinstance(node, ast.Expr) and isinstance(node.value, ast.Call):
                name = ast.unparse(node.value.func)
                return not (_SHOWS.fullmatch(name) or name in showing)
            if isinstance(node, ast.Call):
                return ast.unparse(node.func).rpartition(".")[2] in _TAKING
            return isinstance(node, ast.Attribute | ast.Subscript) and not isinstance(node.ctx, ast.Load)

        running = [statement for statement in self.statements if not isinstance(statement.node, _DEFINITIONS)]
        starred = {each for each in self.statements if isinstance(each.node, ast.ImportFrom) and not each.sets}
        return starred | {statement for statement in running if any(map(changes, ast.walk(statement.node)))}

    def _calling(self, names: re.Pattern[str]) -> list[Statement]:
        """The statements that make such a call, by themselves or through an earlier function."""
        found: list[Statement] = []
        for statement in self.statements:
            if any(map(names.fullmatch, statement.called)) or any(each.function in statement.called for each in found):
                found.append(statement)
        return found

    def _is_shown(self, function: Statement) -> bool:
        """Whether a function is an exhibit, or is called by a line of its own. Any other is a helper."""
        return function.is_exhibit or any(not each.function and not each.sets for each in self.running(function))


def _statements(source: str, number: int, its_tags: Sequence[str]) -> Iterator[Statement]:
    if re.search(r"(?m)^\s*[%!]", source):  # a line such as `%time f()` becomes Python
        from IPython.core.inputtransformer2 import TransformerManager  # it is slow to load

        source = TransformerManager().transform_cell(source)
    try:
        nodes = ast.parse(source).body
    except SyntaxError as error:
        raise Refusal(f"cell {number + 1}, line {error.lineno}: {error.msg}.") from None
    lines = source.split("\n")
    first = 0
    for node in nodes:
        shares_a_line = node.col_offset > 0 or any(other.lineno == node.end_lineno for other in nodes if other != node)
        text = ast.unparse(node) if shares_a_line else "\n".join(lines[first : node.end_lineno])
        yield Statement(node, text, number, its_tags)
        first = node.end_lineno or first


def _setters(code: Sequence[Statement], reader: Statement) -> set[Statement]:
    """The statements that one depends on. A function reads its globals later, so any setter of those may matter."""
    found = {other for other in code if other.sets & reader.reads_later}
    earlier = code[: code.index(reader)]
    for name in reader.reads | _updated(reader):
        found.update([other for other in earlier if name in other.sets][-1:])
    verdicts = {name.replace(".plot_sweep", ".verdict") for name in reader.called if name.endswith(".plot_sweep")}
    found |= {other for other in earlier if other.called & verdicts}  # it draws the evidence of that verdict
    if not reader.function and any(name.endswith(GENERATORS) for name in reader.called):
        found |= {other for other in code if reader.sets & (other.reads | other.reads_later)}  # each draw moves it on
    return found


def _updated(statement: Statement) -> set[str]:
    """The names whose earlier value may outlast it, as with `x += 1`, or with `x = 1` under an `if`."""
    return set() if isinstance(statement.node, _DEFINITIONS | ast.Assign | ast.AnnAssign) else statement.sets


def _shape(statement: Statement) -> str:
    """The id of a figure that one call of the library draws. Any other figure outside a function has none."""
    called = {name.rpartition(".")[2] for name in statement.called}
    return next((name for name in ("flow", "explore", "your_run") if name in called), "")


def _literal_id(call: ast.Call) -> str:
    """The first argument, or for `Theorem(chapter, …)` the second, if it is written out as text."""
    place = 1 if ast.unparse(call.func) == "Theorem" else 0
    return next((str(each.value) for each in call.args[place : place + 1] if isinstance(each, ast.Constant)), "")


def _globals_read(table: symtable.SymbolTable) -> set[str]:
    read = {symbol.get_name() for symbol in table.get_symbols() if symbol.is_referenced() and symbol.is_global()}
    return read.union(*map(_globals_read, table.get_children()))
