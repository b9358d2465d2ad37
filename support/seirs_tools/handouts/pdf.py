"""Typeset an executed notebook as a PDF: pandoc turns its Markdown into Typst, which needs no TeX."""

import json
import re
import shutil
from base64 import b64decode, b64encode
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from seirs_lib.chapter.markup import unmarked
from seirs_tools.errors import Refusal
from seirs_tools.handouts import figure_words
from seirs_tools.handouts.pandoc_markdown import for_pandoc, from_html, pandoc
from seirs_tools.notebooks.execute import tags

PAPERS = {"a4": "a4", "letter": "us-letter"}
PICTURES = {"image/png": "png", "image/jpeg": "jpg", "image/gif": "gif", "image/svg+xml": "svg"}

STYLE = """
#set document(date: none)
#set text(size: 10.5pt, font: ("Libertinus Serif", "New Computer Modern Math", "DejaVu Sans Mono"))
#set page(margin: (x: 2.1cm, top: 2.3cm, bottom: 2cm), numbering: "1 / 1")
#set par(justify: true)
#set table(stroke: (x, y) => (bottom: if y == 0 { 0.7pt } else { 0.3pt + luma(200) }), inset: (x: 6pt, y: 4pt))
#show table: set par(justify: false)
#show table: set text(size: 9.5pt)
#show figure: set block(breakable: true)
#show heading: set block(above: 1.3em, below: 0.8em, sticky: true)
#show heading: set par(justify: false)
#show raw.where(block: true): set par(justify: false)
#show raw.where(block: true): it => block(fill: luma(246), inset: 6pt, width: 100%, text(size: 8.6pt, it))
#show quote: it => block(
  stroke: (left: 2pt + rgb("0072B2")), inset: (left: 9pt, y: 4pt), width: 100%, breakable: false, it.body,
)
#let horizontalrule = line(length: 100%)
#let divider() = horizontalrule
#let fitted(file, alt) = layout(room => {
  let natural = measure(image(file))
  let width = calc.min(natural.width, 0.82 * room.width, 9cm * (natural.width / natural.height))
  align(center, image(file, width: width, alt: alt))
})
"""

# Pandoc's filter hands each formula to the function of spoken.typ that gives it a text alternative.
_SPEAKING = """
function Math(formula)
  return {pandoc.RawInline("typst", "#spoken("), formula, pandoc.RawInline("typst", ");")}
end
"""
_PICTURE = re.compile(r"!\[([^\]]*)\]\(data:([\w/+]+);base64,([^)\s]+)\)")
_CAPTION = '<span class="figure-caption"></span>'


def typeset(notebook: Any, header: str = "", paper: str = "a4", title: str = "Exercises") -> bytes:
    """The PDF, with `header` on every page. Of a cell with the tag hide-input, it shows only the output."""
    import typst

    blocks = []
    for cell in notebook.cells:
        blocks += _source(cell)
        for output in cell.get("outputs", []):
            blocks += _output(output)
    words = json.dumps(header, ensure_ascii=False)
    page = f'#set page(paper: "{PAPERS[paper]}", header: align(right, text(size: 9pt, {words})))\n'
    page += f"#set document(title: {json.dumps(title, ensure_ascii=False)})\n"
    page += '#import "spoken.typ": spoken\n'
    with TemporaryDirectory() as folder:
        markdown = _PICTURE.sub(lambda found: _saved(found, Path(folder)), for_pandoc("\n\n".join(blocks)))
        shutil.copyfile(Path(__file__).with_name("spoken.typ"), Path(folder, "spoken.typ"))
        Path(folder, "speaking.lua").write_text(_SPEAKING, encoding="utf-8")
        try:
            reader = "commonmark+pipe_tables+tex_math_dollars+raw_attribute+smart+strikeout"
            body = pandoc(markdown, reader, "typst", "--fail-if-warnings", f"--lua-filter={folder}/speaking.lua")
            Path(folder, "sheet.typ").write_text(STYLE + page + body, encoding="utf-8")
            other_scripts = needs_other_fonts(header + body)
            return bytes(typst.compile(str(Path(folder, "sheet.typ")), ignore_system_fonts=not other_scripts))
        except (RuntimeError, typst.TypstError) as error:
            cause = re.sub(r"^Pandoc died.*?conversion: (\[WARNING\] )?", "", " ".join(str(error).split()))
            raise Refusal(f"the handout could not be typeset: {cause[:300]}") from None


def needs_other_fonts(text: str) -> bool:
    """Whether a text has a script that Typst's own fonts lack, such as Chinese or Arabic."""
    return bool(re.search("[\u0530-\u1cff\u2e80-\U0001ffff]", text))


def as_markdown(output: Any) -> str:
    """The best form of a cell's output that paper can show."""
    data = output.get("data", {"text/plain": output.get("text", "")})
    for kind in PICTURES:
        if kind in data:
            content = b64encode(data[kind].encode()).decode() if kind == "image/svg+xml" else data[kind]
            alt = " ".join(re.sub(r"[\[\]`]", "", _described(output)).split())
            return f"![{alt}](data:{kind};base64,{''.join(content.split())})"
    for kind in "text/markdown", "text/latex":
        if kind in data:
            return str(data[kind])
    if "text/html" in data and data.get("text/plain", "<").startswith("<"):
        return from_html(data["text/html"])
    words = re.sub(r"\x1b\[[0-9;]*m", "", data.get("text/plain", "")).rstrip()
    is_an_address = re.fullmatch(r"\[?<.* at 0x\w+>\]?|Text\(.*\)", words, re.DOTALL)  # what a plotting call returns
    return _fenced(words) if words and not is_an_address else ""


def _own_alt(output: Any) -> str:
    """The text alternative that a picture was shown with, as the book's figures are."""
    return next((notes["alt"] for kind in PICTURES if "alt" in (notes := output.get("metadata", {}).get(kind, {}))), "")


def _described(output: Any) -> str:
    words = str(output["data"].get("text/plain", ""))
    return _own_alt(output) or (words if words.startswith(figure_words.OPENING) else "The figure that this code draws")


def _source(cell: Any) -> list[str]:
    """A cell's own text. A sticky block stays on the same page as what follows it."""
    if cell.cell_type != "markdown":
        if {"hide-input", "remove-input", "illustration"} & set(tags(cell)) or not cell.source.strip():
            return []
        long = str(cell.source.count("\n") > 20).lower()
        return _block(f"breakable: {long}", _fenced(cell.source, "python" if cell.cell_type == "code" else ""))
    words = re.sub(r"(\[[0-9.]+) (marks?\])", "\\1\xa0\\2", cell.source)
    if "solution" in tags(cell):
        return _block("sticky: true", words) if len(words) < 40 else [words]
    if "exercise" in tags(cell):
        long = str(len(words) > 1500 or words.count("\n") > 30).lower()
        return _block(f"breakable: {long}, above: 2em, width: 100%", words)
    return [words]


def _output(output: Any) -> list[str]:
    markdown = as_markdown(output)
    if markdown.startswith(_CAPTION):
        caption = markdown.removeprefix(_CAPTION)
        return _block("breakable: false, inset: (x: 1cm)", _raw("#set text(size: 9pt)"), caption)
    if _own_alt(output):  # a caption follows
        return _block("sticky: true, width: 100%", markdown)
    return [markdown]


def _saved(picture: re.Match[str], folder: Path) -> str:
    """Save a picture that is written into the text, and return the Typst that shows it."""
    name = f"{picture.start()}.{PICTURES.get(picture[2], 'png')}"
    (folder / name).write_bytes(b64decode(picture[3]))
    (folder / f"{name}.txt").write_text(unmarked(picture[1]).strip() or "A figure", encoding="utf-8")
    return f'`#fitted("{name}", read("{name}.txt"));`{{=typst}}'


def _fenced(code: str, language: str = "") -> str:
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", code))])
    return f"{fence}{language}\n{code}\n{fence}"


def _block(options: str, *content: str) -> list[str]:
    return [_raw(f"#block({options})["), *content, _raw("]")]


def _raw(typst_code: str) -> str:
    return f"```{{=typst}}\n{typst_code}\n```"
