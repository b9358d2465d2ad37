"""Jupyter shows more than pandoc's Markdown does: HTML, LaTeX environments and macros. Rewrite those."""

import re
from functools import partial

_CODE = re.compile(r"(^(`{3,})[^\n]*\n.*?^\2$|`[^`\n]+`)", re.DOTALL | re.MULTILINE)
_FORMULA = re.compile(
    r"""\$\$(?P<display>.*?)\$\$
    | (?P<environment>^\\begin\{(?P<name>(?:equation|align|gather|eqnarray)\*?)\}.*?\\end\{(?P=name)\})
    | (?<!\\)\$(?=\S)(?P<inline>[^$\n]+)(?<=[^\s\\])\$(?![0-9])""",
    re.DOTALL | re.MULTILINE | re.VERBOSE,
)
_BRACED = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}"
_MACRO = re.compile(rf"\\(?:(?:re)?newcommand|DeclareMathOperator)\{{?(\\[a-zA-Z]+)\}}?(?:\[[0-9]\])?{_BRACED}")
_BLOCK = re.compile(r"<(table|div|p|ul|ol|center|h[1-6])\b.*?</\1>", re.DOTALL | re.IGNORECASE)
_INLINE = {"sup": "super", "sub": "sub", "b": "strong", "strong": "strong", "i": "emph", "em": "emph", "u": "underline"}


def for_pandoc(markdown: str) -> str:
    """The same text, in forms that pandoc does not drop. Code is left alone."""
    pieces = _CODE.split(markdown)
    prose = pieces[::3]
    macros = {found[1]: found[0] for words in prose for found in _MACRO.finditer(words)}
    rewritten = [_html(_FORMULA.sub(partial(_formula, macros), _MACRO.sub("{}", words))) for words in prose]
    return "".join(words + code for words, code in zip(rewritten, [*pieces[1::3], ""], strict=True))


def from_html(html: str) -> str:
    """HTML as Markdown."""
    import pypandoc

    return str(pypandoc.convert_text(html, "commonmark+pipe_tables", "html", verify_format=False))


def _formula(macros: dict[str, str], found: re.Match[str]) -> str:
    """Pandoc knows a macro only inside the formula that defines it, and a bar would end a cell of a table."""
    tex = found["display"] or found["environment"] or found["inline"] or ""
    tex = re.sub(r"\\tag\{([^{}]*)\}", r"\\qquad\\text{(\1)}", tex)
    if any(name in tex for name in macros):
        tex = "".join(macros.values()) + tex
    if found["inline"]:
        return "$" + tex.replace(r"\|", r"\Vert ").replace("|", r"\vert ").rstrip() + "$"
    return f"$${tex}$$"


def _html(words: str) -> str:
    words = _BLOCK.sub(lambda found: f"\n\n{from_html(found[0])}\n\n".replace(r"\$", "$"), words)
    for tag, function in _INLINE.items():
        words = re.sub(rf"(?<!\\)<{tag}>([^\n]+?)</{tag}>", rf"`#{function}[`{{=typst}}\1`];`{{=typst}}", words)
    return re.sub(r"(?<!\\)<br\s*/?>", "`#linebreak();`{=typst}", words)
