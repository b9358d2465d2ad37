"""Finding a claim, reading on a phone or on paper, and taking code and notebooks away."""

import json
import re
import subprocess
import sys
from io import BytesIO
from zipfile import ZipFile

import nbformat
import pytest
from built_site import NEEDS_SITE, SITE, redrawn, typeset
from playwright.sync_api import expect
from pypdf import PdfReader
from repository import ROOT

pytestmark = NEEDS_SITE

NOTEBOOKS = [
    page for page in re.findall(r"file: (\S+)", (ROOT / "_toc.yml").read_text()) if (ROOT / f"{page}.ipynb").is_file()
]


@pytest.mark.parametrize(
    "query, pages",
    [
        ("Lemma 5.4", ["moneim2005.html#statement-lemma-5.4"]),
        ("lemma-5.4", ["moneim2005.html#statement-lemma-5.4"]),
        ("lemma 5", ["bolarin2014.html#statement-lemma-5", "avila2017.html#statement-lemma-5"]),
        ("Theorem 4.1 of Gao", ["gao2008.html#statement-theorem-4.1"]),
        ("Lemma 9.9", []),
    ],
)
def test_search_finds_a_claim_by_its_number(reader, query, pages):
    page, base = reader
    page.goto(f"{base}search.html?q={query}")
    found = page.locator("#search-results .claims > li")
    assert [link.get_attribute("href") for link in found.locator("> a").all()] == [f"notebooks/{p}" for p in pages]
    assert found.locator(".verdict").count() == len(pages)
    if "5.4" in query:
        expect(found).to_contain_text("corrected")
        assert page.locator("#search-results a").first.get_attribute("href").endswith(pages[0])


def test_an_address_with_an_anchor_opens_at_the_statement(reader):
    page, base = reader
    page.goto(f"{base}notebooks/gao2008.html#statement-lemma-2.2")
    typeset(page)
    expect(page.locator("blockquote strong", has_text="Lemma 2.2")).to_be_in_viewport()


@pytest.mark.parametrize("page", NOTEBOOKS)
def test_a_link_that_names_a_lemma_leads_to_it(page):
    html = (SITE / f"{page}.html").read_text("utf-8")
    links = re.findall(r'<a class="reference internal" href="([^"]*)">(?:<span[^>]*>)?(Lemma \d+(?:\.\d+)?)', html)
    assert links or page != "notebooks/bolarin2014"
    for address, name in links:
        assert address.endswith(f"#statement-{name.lower().replace(' ', '-')}")


@pytest.mark.parametrize("page", ["book/primer", "book/beyond/chance"])
def test_a_link_into_a_long_page_names_its_place(page):
    """But for the links that send a reader to a whole chapter, which name its authors."""
    article = (SITE / f"{page}.html").read_text("utf-8").partition("<article")[2].partition("</article")[0]
    whole = re.findall(r'href="[^"#]*(?:notebooks|beyond)/\w+\.html">(.*?)</a>', article, re.DOTALL)
    assert [words for words in whole if not re.search(r"20\d\d|chapter", words)] == []


@pytest.fixture
def phone(browser):
    page = browser.new_page(viewport={"width": 390, "height": 800}, has_touch=True)
    page.set_default_timeout(120_000)
    yield page
    page.close()


def test_the_drawer_of_contents_closes_on_a_choice(phone, served):
    phone.goto(f"{served}book/methods.html")
    phone.locator("button.secondary-toggle:visible").tap()
    phone.locator("dialog[open] a", has_text="How we integrate").tap()
    expect(phone.locator("dialog[open]")).to_have_count(0)
    expect(phone.locator("article h2", has_text="How we integrate")).to_be_in_viewport()


@pytest.mark.parametrize("name", ["book/primer", "notebooks/bolarin2014"])
def test_a_flow_diagram_keeps_its_size_on_a_phone(phone, served, name):
    phone.route("**/tex-chtml.js", lambda route: route.fulfill(body=""))
    phone.goto(f"{served}{name}.html")
    diagram = phone.locator("img[alt^='Flow diagram']:visible").first
    assert diagram.evaluate("image => image.clientWidth / (image.naturalWidth / 1.5)") > 0.9


def test_the_opening_table_hides_no_column_on_a_phone(phone, served):
    phone.goto(f"{served}book/index.html")
    edges = phone.locator("article .count").evaluate_all("all => all.map(each => each.getBoundingClientRect().right)")
    assert max(edges) <= 390


def test_print_has_whole_lines_in_dark_ink_and_the_still_picture(browser, served):
    page = browser.new_page(color_scheme="dark", viewport={"width": 700, "height": 900})
    page.goto(f"{served}book/primer.html")
    typeset(page)
    page.evaluate("document.querySelectorAll('article details').forEach(fold => fold.open = true)")
    page.evaluate("addEventListener('beforeprint', () => window.ink = getComputedStyle(document.body).color)")
    margins = dict.fromkeys(["left", "right", "top", "bottom"], "1cm")
    printed = "".join(each.extract_text() for each in PdfReader(BytesIO(page.pdf(format="A5", margin=margins))).pages)
    assert max(map(int, re.findall(r"\d+", page.evaluate("ink"))[:3])) < 90
    assert page.evaluate("document.documentElement.dataset.theme") == "dark"
    longest = max("\n".join(page.locator("div.cell_input pre").all_text_contents()).splitlines(), key=len)
    assert "".join(longest.split()) in "".join(printed.split())

    page.emulate_media(media="print")
    redrawn(page)
    assert page.locator("article pre").evaluate_all("all => all.every(pre => pre.scrollWidth <= pre.clientWidth + 1)")
    expect(page.locator(".tag_still img")).to_be_visible()
    expect(page.locator("#explorer")).to_be_hidden()


def test_each_example_of_the_reference_runs_as_pasted(browser, served):
    page = browser.new_page(permissions=["clipboard-read", "clipboard-write"])
    page.goto(f"{served}book/library.html")
    buttons = page.locator(".doctest .copybtn")
    expect(buttons).to_have_count(page.locator(".doctest").count())
    assert buttons.count() >= 13
    for button in buttons.all():
        button.dispatch_event("click")
        pasted = page.evaluate("navigator.clipboard.readText()")
        assert "import" in pasted.splitlines()[0]
        exec(compile(pasted, pasted, "exec"), {"__name__": "__main__"})


@pytest.mark.parametrize("name", ["book/primer", "book/together", "notebooks/gao2008"])
def test_a_notebook_is_saved_and_does_not_replace_the_page(quick_reader, name):
    page, base = quick_reader
    page.goto(f"{base}{name}.html")
    with page.expect_download() as saving:
        page.locator(".downloads").get_by_text("Notebook", exact=True).click()
    file = f"{name.split('/')[1]}.ipynb"
    assert saving.value.suggested_filename == file and page.url == f"{base}{name}.html"
    assert saving.value.path().read_bytes() == (SITE / "downloads" / file).read_bytes()


@pytest.mark.parametrize("page", NOTEBOOKS)
def test_every_notebook_is_offered_with_no_link_that_leads_nowhere(page):
    file = page.rpartition("/")[2] + ("-exercises.ipynb" if "/exercises/" in page else ".ipynb")
    assert f'../downloads/{file}"' in (SITE / f"{page}.html").read_text("utf-8")
    cells = nbformat.read(SITE / "downloads" / file, 4).cells
    text = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    assert re.findall(r"\]\((?:#|[\w./-]+\.(?:md|ipynb))[^)]*\)|data-preset", text) == []


def test_the_site_offers_a_wheel_that_installs(tmp_path):
    (name,) = re.findall(r'href="\.\./(downloads/[^"]+\.whl)"', (SITE / "book/rerun.html").read_text("utf-8"))
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--no-index", "--no-compile"]
    subprocess.run([*pip, "--target", tmp_path, SITE / name], check=True)
    assert (tmp_path / "bin" / "seirs").is_file()
    assert json.loads((tmp_path / "seirs_tools/_sources/notebooks/gao2008.ipynb").read_bytes())["cells"]
    sources = [file for folder in (ROOT, ROOT / "support") for file in folder.glob("seirs_*/**/*.py")]
    packed = ZipFile(SITE / name).namelist()
    assert sources and all(file.as_posix().endswith(tuple(packed)) for file in sources)
