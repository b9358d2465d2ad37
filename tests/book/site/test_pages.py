"""Read the built site in Chromium, from a sub-path on a local server and from disk."""

import json
import os
import re
from urllib.parse import unquote, urlsplit

import pytest
from built_site import NEEDS_SITE, SITE, redrawn, typeset
from playwright.sync_api import expect
from repository import ROOT

from seirs_lib.papers import all_keys

PAGES = [f"{name}.html" for name in re.findall(r"(?:root|file): (\S+)", (ROOT / "_toc.yml").read_text())]

pytestmark = NEEDS_SITE

PROSE = """() => {
  const copy = document.querySelector('article').cloneNode(true);
  copy.querySelectorAll('pre, code, script, style, mjx-container, .sig').forEach(node => node.remove());
  return copy.textContent;
}"""
CUT_FORMULAS = """() => [...document.querySelectorAll('article mjx-math')].filter(formula => {
  const box = formula.parentElement.closest('div, p, li, td').getBoundingClientRect();
  return formula.getBoundingClientRect().right > box.right + 1;
}).map(formula => formula.parentElement.textContent)"""
CUT_WITH_NO_CUE = """() =>
  [...document.querySelectorAll('article :is(div, p, li, td, pre, table, mjx-container)')]
  .filter(box => box.scrollWidth > box.clientWidth + 1 && getComputedStyle(box).overflowX !== 'visible')
  .filter(box => !box.matches('.more-right'))
  .map(box => box.cloneNode().outerHTML + box.textContent.slice(0, 60))"""


@pytest.mark.parametrize("name", PAGES)
def test_page(reader, name):
    page, base = reader
    page.goto(base + name)
    typeset(page)
    assert page.locator(".math:not(:has(mjx-container)), mjx-merror, mjx-mtext[style*='red']").count() == 0
    assert not re.findall(
        r".{0,30}(?:\$|\\[a-zA-Z(\[]|\*\*|:::|```|\|:?--|<!--|<span|\{\w+\}|\]\().{0,30}", page.evaluate(PROSE)
    )

    page.evaluate("document.querySelectorAll('article details').forEach(fold => fold.open = true)")
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), "the page scrolls sideways"
    redrawn(page)
    assert page.evaluate(CUT_FORMULAS) == [], "break these formulas into lines"
    assert page.evaluate(CUT_WITH_NO_CUE) == []
    images = page.evaluate("[...document.querySelectorAll('article img')].map(i => [i.alt, i.naturalWidth])")
    assert all(len(alt) > 20 and ".png" not in alt and width for alt, width in images)
    assert page.locator(".figure-caption, figcaption").count() == page.locator("article img:not(.part, .plain)").count()
    assert "Panel 1" not in page.evaluate(PROSE), "the summary of the plotted data is for nbval alone"
    shown, hidden = (".part", ".whole") if page.viewport_size["width"] < 600 else (".whole", ".part")
    assert page.locator(f"img{hidden}:visible").count() == page.locator(f"img{shown}:not(:visible)").count() == 0

    for link in set(page.evaluate("[...document.querySelectorAll('a[href]')].map(a => a.href)")):
        if urlsplit(link).hostname in (None, "127.0.0.1"):
            assert link.startswith(base), link
            target, anchor = SITE / unquote(urlsplit(link.removeprefix(base)).path), unquote(urlsplit(link).fragment)
            assert target.is_file(), link
            assert not anchor or f'id="{anchor}"' in target.read_text("utf-8"), link


def test_menu_and_search(reader):
    page, base = reader
    page.goto(base + "index.html")
    page.wait_for_url("**/book/index.html")
    if page.viewport_size["width"] < 600:
        page.locator("button.primary-toggle:visible").click()
    page.locator(".bd-sidenav a:visible", has_text="Errata").click()
    expect(page.locator("article h1")).to_contain_text("Errata")
    page.wait_for_load_state()
    page.keyboard.press("Control+k")
    page.locator("input[type=search]:visible").fill("hysteresis")
    page.keyboard.press("Enter")
    expect(page.locator("#search-results a[href*=eradication]").first).to_be_visible()


@pytest.mark.parametrize("key", all_keys())
def test_solution_fold(quick_reader, key):
    page, base = quick_reader
    page.goto(f"{base}book/exercises/{key}.html")
    fold = page.locator("details.solution").first
    expect(fold.get_by_text("Answer 1b")).to_be_hidden()
    fold.locator("summary").first.click()
    expect(fold.get_by_text("Answer 1b")).to_be_visible()


def test_a_verdicts_code_unfolds_under_it(quick_reader):
    page, base = quick_reader
    page.goto(f"{base}notebooks/gao2008.html")
    fold = page.locator("[id='check-theorem-3.1']").locator("xpath=following::details[@class='code'][1]")
    expect(fold.locator("pre")).to_be_hidden()
    fold.locator("summary").click()
    expect(fold.locator("pre")).to_be_visible()
    expect(fold.locator("pre")).to_contain_text("theorem_3_1.verdict(")


@pytest.mark.parametrize("name", [name for name in PAGES if name.startswith(("notebooks/", "book/beyond/"))])
def test_every_verdict_and_figure_has_its_script_under_it(name):
    html = (SITE / name).read_text("utf-8")
    parts = re.split(r'<details class="evidence">|<span class="figure-caption">', html)[1:]
    assert parts and all(re.search(r'<p class="take">.*?\.py">Script<', part) for part in parts)
    if list(SITE.glob("downloads/*.csv")):  # `make site` runs nothing, and so has neither
        assert html.count(">PDF<") == html.count(">Data (CSV)<") == html.count('class="figure-caption"')


@pytest.mark.parametrize(
    "old, new",
    [
        ("book/chance.html#three-thresholds", "book/beyond/chance.html#three-thresholds"),
        ("notebooks/gao2008.html#check-open-floor", "book/beyond/eradication.html#check-open-floor"),
    ],
)
def test_an_old_address_leads_on(quick_reader, old, new):
    page, base = quick_reader
    page.goto(base + old)
    if old.startswith("notebooks"):
        page.locator(":target a").click()
    page.wait_for_url(base + new)
    expect(page.locator(":target")).to_have_count(1)


@pytest.mark.parametrize("name", ["errata", "scoreboard"])
def test_findings_show_without_scrolling_sideways(reader, name):
    page, base = reader
    page.goto(f"{base}book/{name}.html")
    edges = page.locator(f"#{name} section td:nth-child(3)").evaluate_all(
        "cells => cells.map(cell => cell.getBoundingClientRect().right)"
    )
    assert max(edges) <= page.viewport_size["width"]


def test_without_scripts_the_still_picture_shows(browser, served):
    page = browser.new_page(java_script_enabled=False)
    page.goto(f"{served}notebooks/gao2008.html")
    expect(page.locator(".tag_still img")).to_be_visible()
    expect(page.locator("#explorer")).to_be_hidden()


def test_scoreboard_matches_claims_json_and_repository_links_need_an_address():
    claims, scoreboard = (
        json.loads((SITE / "claims.json").read_bytes()),
        (SITE / "book/scoreboard.html").read_text("utf-8"),
    )
    shown = re.findall(r'\.html#check-[^"]+"><code>([^<]+)<.*?verdict verdict-([\w-]+)', scoreboard, re.DOTALL)
    assert shown == [(claim["id"], claim["verdict"]) for claim in claims] and len(claims) >= 94
    assert len({(claim["paper"], claim["id"]) for claim in claims}) == len(claims)
    chapter = (SITE / "notebooks/gao2008.html").read_text("utf-8")
    assert (">Repository<" in chapter) == bool(os.environ.get("SEIRS_REPOSITORY"))


def test_the_site_is_ready_to_publish():
    assert (SITE / ".nojekyll").is_file()
    assert "Apache License" in (SITE / "_static/mathjax/LICENSE").read_text("utf-8")
