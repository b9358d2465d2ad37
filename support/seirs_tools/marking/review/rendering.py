"""A notebook's cells as HTML in which nothing can run, or fetch anything.

No markup of a student's is passed on. HTML and links show as the text that they are, mathematics is rebuilt
from a list of harmless attributes, and a picture is shown only if the notebook itself holds its pixels.
"""

import html
import re
from collections.abc import Mapping, Sequence
from typing import Any
from urllib.parse import unquote
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element
from markdown_it import MarkdownIt
from markdown_it.token import Token
from mdit_py_plugins.amsmath import amsmath_plugin
from mdit_py_plugins.dollarmath import dollarmath_plugin

from seirs_tools.marking.pieces import joined

MAX_TEXT = 20_000  # characters of one cell or output
MAX_FORMULA = 2_000

_PIXELS = ("image/png", "image/jpeg", "image/gif", "image/webp")
_EMBEDDED = re.compile(r"data:(image/(?:png|jpeg|gif|webp));base64,([A-Za-z0-9+/=]+)")
_IMG = re.compile(r"""<img\b[^<>]*?\bsrc=["']?([^"'<>]+?)(?:["'][^<>]*|\s[^"'<>]*)?>""", re.IGNORECASE)
_ATTRIBUTES = re.compile("mathvariant|stretchy|fence|form|accent|displaystyle|linethickness|columnalign|notation|width")
_PRIMES = ("&#x02032;", "&#x02033;")
_MACRO = re.compile(r"\\(def|(re)?new(command|environment)|DeclareMathOperator)")  # a few can expand without end
_ROWS = re.compile(r"\\(begin|end)\{(aligned|gathered|gather|eqnarray|multline)\*?\}")  # latex2mathml lacks these


def text(markdown: str, attachments: Any = None) -> str:
    """A text cell."""
    pictures = dict(attachments) if isinstance(attachments, Mapping) else {}

    def attach(found: re.Match[str]) -> str:
        name = f"embedded-{len(pictures)}"
        pictures[name] = {found[1]: found[2]}
        return f"attachment:{name}"

    markdown = _IMG.sub(r"![](<\1>)", _cut(_EMBEDDED.sub(attach, markdown)))
    return str(_MARKDOWN.render(markdown, {"pictures": pictures}))


def code(source: str) -> str:
    """A code cell."""
    return f'<pre class="code">{html.escape(_cut(source))}</pre>' if source.strip() else ""


def outputs(cell: Mapping[str, Any]) -> str:
    """What a code cell printed and drew."""
    return "".join(map(_output, cell.get("outputs") or []))


def _output(output: Mapping[str, Any]) -> str:
    data = output.get("data")
    if not isinstance(data, Mapping):
        error = f"{output['ename']}: {output.get('evalue')}" if "ename" in output else ""
        data = {"text/plain": output.get("text", error)}
    if picture := _picture(data):
        return picture
    for kind in "text/markdown", "text/latex":
        if kind in data:
            return text(joined(data[kind]))
    words = re.sub(r"\x1b\[[0-9;]*m", "", joined(data.get("text/plain", "(an output that cannot be shown here)")))
    return f"<pre>{html.escape(_cut(words))}</pre>"


def _picture(data: Any) -> str:
    if not isinstance(data, Mapping):
        return ""
    for kind in _PIXELS:
        pixels = "".join(joined(data.get(kind, "")).split())
        if re.fullmatch(r"[A-Za-z0-9+/]+={0,2}", pixels):
            return f'<img alt="A picture" src="data:{kind};base64,{pixels}">'
    if "image/svg+xml" in data:
        return "<em>(An SVG picture, which could hold a script. Open the notebook to see it.)</em>"
    return ""


def _cut(words: str) -> str:
    return words if len(words) <= MAX_TEXT else f"{words[:MAX_TEXT]}\n\n(The rest is too long to show.)"


def _image(_: object, tokens: Sequence[Token], k: int, options: object, env: Mapping[str, Any]) -> str:
    address = unquote(str(tokens[k].attrs["src"]))
    picture = _picture(env["pictures"].get(address.removeprefix("attachment:")))
    return picture or f"<em>(A picture that is not in the notebook: {html.escape(address[:200])})</em>"


def _formula(_: object, tokens: Sequence[Token], k: int, *rest: object) -> str:
    tex = tokens[k].content
    display = "inline" if tokens[k].type == "math_inline" else "block"
    try:
        if len(tex) > MAX_FORMULA or _MACRO.search(tex):
            raise ValueError
        formula = convert_to_element(_ROWS.sub(r"\\\1{align*}", tex), display=display)
        return f'<math display="{display}">{"".join(map(_mathml, formula))}</math>'
    except Exception:  # each kind of bad TeX has a class of its own
        return f"<code>{html.escape(tex)}</code>"


def _mathml(element: Element) -> str:
    tag = element.tag if re.fullmatch("m[a-z]+", element.tag) else "mrow"
    if tag == "msup" and element[-1].text in _PRIMES:
        tag = "mrow"  # a prime is raised already
    kept = "".join(f' {name}="{html.escape(v)}"' for name, v in element.items() if _ATTRIBUTES.fullmatch(name))
    words = html.escape(html.unescape(element.text or ""))
    return f"<{tag}{kept}>{words}{''.join(map(_mathml, element))}</{tag}>"


def _parser() -> MarkdownIt:
    parser = MarkdownIt("commonmark", {"html": False}).enable("table").disable(["link", "autolink", "reference"])
    parser.use(dollarmath_plugin, allow_labels=False, double_inline=True).use(amsmath_plugin)
    parser.add_render_rule("image", _image)
    for kind in "math_inline", "math_inline_double", "math_block", "amsmath":
        parser.add_render_rule(kind, _formula)
    return parser


_MARKDOWN = _parser()
