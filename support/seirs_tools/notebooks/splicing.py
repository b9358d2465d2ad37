"""Edit Python source by the places of its nodes, which keeps its comments and its layout."""

import ast
from typing import Any


def nodes(text: str, kind: Any) -> list[Any]:
    """All those of one kind."""
    return [node for node in ast.walk(ast.parse(text)) if isinstance(node, kind)]


def start_of(node: Any) -> tuple[int, int]:
    """Its first line and column."""
    return node.lineno, node.col_offset


def end_of(node: Any) -> tuple[int, int]:
    """Its last line and column."""
    return node.end_lineno, node.end_col_offset


def spliced(text: str, start: tuple[int, int], end: tuple[int, int], new: str) -> str:
    """Replace the text between two places, each a line and a column. Python counts columns in bytes."""
    lines = text.encode().split(b"\n")
    before = b"\n".join([*lines[: start[0] - 1], lines[start[0] - 1][: start[1]]])
    after = b"\n".join([lines[end[0] - 1][end[1] :], *lines[end[0] :]])
    return before.decode() + new + after.decode()
