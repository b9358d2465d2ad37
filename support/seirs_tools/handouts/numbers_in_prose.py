"""A student's numbers in words: in place of each {{ name }} in the text, and in place of the cell that sets `given`."""

import ast
import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from seirs_lib.chapter.markup import escaped
from seirs_tools.errors import Refusal
from seirs_tools.handouts.exercises import role
from seirs_tools.handouts.student_numbers import Given, parsed, typed_in

_NAME = re.compile(r"\{\{( *)([^\W\d]\w*) *\}\}")
_PIECE = re.compile(
    r"(?P<code>```.*?```|`[^`\n]+`)|(?P<formula>\$\$.*?\$\$|(?<!\\)\$[^$]+\$)|\{\{[ \w]*\}\}", re.DOTALL
)
_CHANGES_GIVEN = re.compile(r"\bgiven(\[[^\]]*\] *[-+*/]*=(?!=)|\.update\(| *\|=)")
_SYMBOL_ROW = re.compile(r"^\|((?: *\$[^$|]+\$,?)+) *\|((?: *`\w+`,?)+) *\|", re.MULTILINE)  # | $\nu$ | `mu` |
_GREEK = re.compile(
    "alpha|beta|gamma|delta|epsilon|zeta|eta|theta|kappa|lambda|mu|nu|xi|pi|rho|sigma|tau|phi|chi|psi|omega"
    "|Gamma|Delta|Theta|Lambda|Sigma|Phi|Psi|Omega"
)


def given_in(cells: Sequence[Any]) -> Given:
    """The plain values of `given` on this sheet. There are none if its code goes on to change them."""
    if any(_CHANGES_GIVEN.search(cell.source) for cell in cells if role(cell) in ("coursework", "handout")):
        return {}
    return {
        name: value for cell in cells if role(cell) == "coursework" for name, value in typed_in(cell.source).items()
    }


def filled(markdown: str, given: Given) -> str:
    """The text, with its value in place of each {{ name }}."""

    def in_piece(piece: re.Match[str]) -> str:
        def value(found: re.Match[str]) -> str:
            name = found[2]
            may_be_tex = piece["formula"] and not found[1]  # as in \frac{{dS}}{{dt}}, or x^{{n}}
            is_an_argument = re.search(r"[\w{}^]\Z", piece[0][: found.start()])
            if name not in given and (piece["code"] or may_be_tex):
                return found[0]
            if may_be_tex and is_an_argument and len(name) == 1:
                return found[0]
            if name not in given:
                raise Refusal(f"the text has {found[0]}, but `given` has no plain value named {name!r}.")
            if piece["code"]:
                return repr(given[name])
            return f"{{{_tex(given[name])}}}" if piece["formula"] else _words(given[name])

        return _NAME.sub(value, piece[0])

    return _PIECE.sub(in_piece, markdown)


def is_only_numbers(source: str) -> bool:
    """Whether a cell does nothing but give plain values to `given`, so that a sentence can stand for it."""
    body = parsed(source).body
    value = getattr(body[0], "value", None) if len(body) == 1 else None
    entries = value.keys if isinstance(value, ast.Dict) else getattr(value, "keywords", [])
    return 0 < len(entries) == len(typed_in(source))


def sentence(source: str, prose: str) -> str:
    """What stands for such a cell. It is empty if the `prose` names every one of its numbers."""
    given = typed_in(source)
    if set(given) <= {found[2] for found in _NAME.finditer(prose) if found[1]}:
        return ""
    stated = []
    for name, value in given.items():
        comment = re.search(rf"""(?m)^\s*["']?{re.escape(name)}["']?\s*[:=][^#:=\n]*#\s*(.+)""", source)
        stated.append(
            f"${_symbol(name, prose)} = {_tex(value)}$" + (f" ({escaped(comment[1].strip())})" if comment else "")
        )
    return f"**Your numbers:** {', '.join(stated)}."


def _symbol(name: str, prose: str) -> str:
    """The one that a table in the prose puts before this name. Otherwise beta0 is β₀, and lam is λ."""
    for symbols, names in _SYMBOL_ROW.findall(prose):
        listed = dict(zip(re.findall(r"\w+", names), re.findall(r"\$([^$]+)\$", symbols), strict=False))
        if name in listed:
            return str(listed[name])
    found = re.fullmatch(r"([A-Za-z]+)_?([A-Za-z0-9]*)", name)
    stem = re.sub("^lam$", "lambda", found[1]) if found else ""
    if not found or not (len(stem) == 1 or _GREEK.fullmatch(stem)):
        return _tex(name.replace("_", " "))
    if len(stem) > 1:
        stem = f"\\var{stem}" if f"\\var{stem}" in prose else f"\\{stem}"
    return stem + (f"_{{\\mathrm{{{found[2]}}}}}" if found[2] else "")


def _tex(value: Any) -> str:
    if isinstance(value, list | tuple):
        return "(" + ", ".join(map(_tex, value)) + ")"
    if isinstance(value, int | float) and not isinstance(value, bool):
        return _number(value)
    return "\\text{" + re.sub(r"[\\{}$%#&_^~]", " ", str(value)) + "}"


def _words(value: Any) -> str:
    if isinstance(value, list | tuple):
        return ", ".join(f"({_words(each)})" if isinstance(each, list | tuple) else _words(each) for each in value)
    if isinstance(value, int | float) and not isinstance(value, bool):
        return _number(value).replace("-", "−")
    return escaped(str(value))


def _number(value: float) -> str:
    """Every digit of it, and no exponent."""
    return str(value) if isinstance(value, int) else np.format_float_positional(value, trim="-")
