"""A notebook's cells as HTML in which nothing can run, or fetch anything.

No markup of a student's is passed on. HTML and links show as the text that they are, mathematics is rebuilt
from a list of harmless attributes, and a picture is shown only if the notebook itself holds its pixels.
"""

import html
import re
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element
from markdown_it import MarkdownIt
from mdit_py_plugins.amsmath import amsmath_plugin
from mdit_py_plugins.dollarmath import dollarmath_plugin

from seirs_tools.marking.cells import Cell

MAX_TEXT = 20_000  # characters of one cell or output

_PICTURE = re.compile(  # as ![words](data:...) or as <img src="data:...">
    r"(?:!\[[^\]]{0,999}\]\(|<img[^<>]{0,999}?)(data:image/(?:png|jpeg|gif|webp);base64,[\w+/=]+)[^)>\n]*[)>]?"
)
_ATTRIBUTES = re.compile("mathvariant|stretchy|fence|form|accent|displaystyle|linethickness|columnalign|notation|width")
_MACRO = re.compile(r"\\(def|(re)?new(command|environment)|DeclareMathOperator)")  # a few can expand without end
_ROWS = re.compile(r"\\(begin|end)\{(aligned|gathered|gather|eqnarray|multline)\*?\}")  # latex2mathml lacks these


def shown(cell: Cell) -> str:
    """A cell, with what it printed and drew."""
    if not cell.is_code:
        return _text(cell.source)
    code, printed = html.escape(_cut(cell.source)), html.escape(_cut(cell.printed))
    return f'<pre class="code">{code}</pre><pre>{printed}</pre>{_text(cell.displayed)}'


def _text(markdown: str) -> str:
    first, *rest = _PICTURE.split(markdown)
    parts = [_MARKDOWN.render(_cut(first))]
    for address, words in zip(rest[::2], rest[1::2], strict=True):
        parts += [f'<img alt="A picture" src="{address}">', _MARKDOWN.render(_cut(words))]
    return "".join(parts)


def _cut(words: str) -> str:
    return words if len(words) <= MAX_TEXT else f"{words[:MAX_TEXT]}\n\n(The rest is too long to show.)"


def _formula(tex: str, display: str) -> str:
    try:
        if _MACRO.search(tex):
            raise ValueError
        known = _ROWS.sub(r"\\\1{align*}", tex).replace("'", "′")  # or the prime would be raised twice
        formula = convert_to_element(known, display=display)
        return f'<math display="{display}">{"".join(map(_mathml, formula))}</math>'
    except Exception:  # each kind of bad TeX has a class of its own
        return f"<code>{html.escape(tex)}</code>"


def _mathml(element: Element) -> str:
    tag = element.tag if re.fullmatch("m[a-z]+", element.tag) else "mrow"
    kept = "".join(f' {name}="{html.escape(v)}"' for name, v in element.items() if _ATTRIBUTES.fullmatch(name))
    words = html.escape(html.unescape(element.text or ""))
    return f"<{tag}{kept}>{words}{''.join(map(_mathml, element))}</{tag}>"


_MARKDOWN = (
    MarkdownIt("js-default")  # with tables, and no HTML
    .disable(["link", "image", "autolink", "reference"])
    .use(amsmath_plugin, renderer=lambda tex: _formula(tex, "block"))
    .use(
        dollarmath_plugin,
        allow_labels=False,
        double_inline=True,
        renderer=lambda tex, mode: _formula(tex, "block" if mode["display_mode"] else "inline"),
    )
)
