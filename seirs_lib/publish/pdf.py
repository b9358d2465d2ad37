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
        solved = any("solution" in tags(cell) for cell in notebook.cells)
        blocks = []
        for k, cell in enumerate(notebook.cells):
            blocks += _source(cell, solved)
            for j, shown in enumerate(cell.get("outputs", [])):
                blocks += _output(shown.get("data", {}), Path(folder, f"{k}-{j}.png"))
        try:
            reader = "commonmark+pipe_tables+tex_math_dollars+raw_attribute+smart"
            body = pypandoc.convert_text(
                "\n\n".join(blocks), "typst", reader, extra_args=["--fail-if-warnings"], verify_format=False
            )
            Path(folder, "sheet.typ").write_text(STYLE + body, encoding="utf-8")
            return bytes(typst.compile(str(Path(folder, "sheet.typ")), ignore_system_fonts=True))
        except (RuntimeError, typst.TypstError) as error:
            raise Refusal(f"the handout could not be typeset: {error}") from None


def _source(cell: Any, solved: bool) -> list[str]:
    """A cell's own text. A sticky block stays on the same page as what follows it."""
    if cell.cell_type != "markdown":
        long = str(cell.source.count("\n") > 30).lower()
        code = _block(f"sticky: true, breakable: {long}", f"```python\n{cell.source}\n```")
        return code if "solution" in tags(cell) else []
    if "exercise" in tags(cell):
        return _block(f"breakable: false, above: 1.6em, sticky: {str(solved).lower()}", cell.source)
    if "solution" in tags(cell):
        return _block("sticky: true", cell.source)
    if cell.source.startswith("## Exercises") and not solved:
        return [_raw("#pagebreak(weak: true)"), cell.source]
    return [cell.source]


def _output(data: Any, picture: Path) -> list[str]:
    """A figure, which is saved as `picture`; a caption; or other Markdown."""
    if "image/png" in data:
        picture.write_bytes(b64decode(data["image/png"]))
        return _block("sticky: true, width: 100%", _raw(f'#align(center, image("{picture.name}", width: 82%))'))
    markdown = data.get("text/markdown", "")
    if caption := re.fullmatch(r'<span class="figure-caption"></span>(.*)', markdown, re.DOTALL):
        return _block("breakable: false, inset: (x: 1cm)", _raw("#set text(size: 9pt)"), caption[1])
    return [markdown]


def _block(options: str, *content: str) -> list[str]:
    return [_raw(f"#block({options})["), *content, _raw("]")]


def _raw(typst_code: str) -> str:
    return f"```{{=typst}}\n{typst_code}\n```"
