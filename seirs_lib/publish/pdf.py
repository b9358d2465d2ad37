"""Typeset an executed notebook as a PDF: pandoc turns its Markdown into Typst, which needs no TeX."""

import re
from base64 import b64decode
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from .errors import Refusal
from .execute import tags

STYLE = """
#set document(date: none)
#set page(paper: "a4", margin: (x: 2.1cm, y: 2cm), numbering: "1 / 1")
#set text(size: 10.5pt, font: ("Libertinus Serif", "New Computer Modern Math", "DejaVu Sans Mono"))
#set par(justify: true)
#set table(stroke: (x, y) => (bottom: if y == 0 { 0.7pt } else { 0.3pt + luma(200) }), inset: (x: 6pt, y: 4pt))
#show table: set par(justify: false)
#show table: set text(size: 9.5pt)
#show heading: set block(above: 1.3em, below: 0.8em, sticky: true)
#show heading: set par(justify: false)
#show raw.where(block: true): it => block(fill: luma(246), inset: 6pt, width: 100%, text(size: 7.2pt, it))
#show quote: it => block(
  stroke: (left: 2pt + rgb("0072B2")), inset: (left: 9pt, y: 4pt), width: 100%, breakable: false, it.body,
)
#let horizontalrule = line(length: 100%)
"""


def typeset(notebook: Any) -> bytes:
    """The PDF. It shows the code of solutions only; other cells show just their output."""
    import pypandoc
    import typst

    with TemporaryDirectory() as folder:
        blocks = []
        for k, cell in enumerate(notebook.cells):
            if cell.cell_type == "markdown":
                if cell.source.startswith("## Exercises"):
                    blocks.append(_raw("#pagebreak(weak: true)"))
                # A question stays in one piece, and a bare label stays with what follows it.
                wrapper = "#block(sticky: true)[" if cell.source == "*Solution.*" else ""
                wrapper = "#block(breakable: false, above: 1.6em)[" if "exercise" in tags(cell) else wrapper
                blocks += [_raw(wrapper), cell.source, _raw("]")] if wrapper else [cell.source]
            elif "solution" in tags(cell):
                blocks.append(f"```python\n{cell.source}\n```")
            for j, shown in enumerate(cell.get("outputs", [])):
                data = shown.get("data", {})
                if "image/png" in data:
                    Path(folder, f"{k}-{j}.png").write_bytes(b64decode(data["image/png"]))
                    blocks.append(
                        _raw(f'#block(sticky: true, width: 100%, align(center, image("{k}-{j}.png", width: 82%)))')
                    )
                elif "text/markdown" in data:
                    caption = re.fullmatch(
                        r'<span class="figure-caption"></span>(.*)', data["text/markdown"], re.DOTALL
                    )
                    small = _raw("#block(breakable: false, inset: (x: 1cm))[#set text(size: 9pt)")
                    blocks += [small, caption[1], _raw("]")] if caption else [data["text/markdown"]]
        try:
            reader = "commonmark+pipe_tables+tex_math_dollars+raw_attribute+smart"
            body = pypandoc.convert_text(
                "\n\n".join(blocks), "typst", reader, extra_args=["--fail-if-warnings"], verify_format=False
            )
            Path(folder, "sheet.typ").write_text(STYLE + body, encoding="utf-8")
            return bytes(typst.compile(str(Path(folder, "sheet.typ")), ignore_system_fonts=True))
        except (RuntimeError, typst.TypstError) as error:
            raise Refusal(f"the handout could not be typeset: {error}") from None


def _raw(typst_code: str) -> str:
    return f"```{{=typst}}\n{typst_code}\n```"
