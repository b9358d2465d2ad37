"""Read the built site in Chromium, from a sub-path on a local server and from disk."""

import json
import os
import re
import shutil
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from threading import Thread
from urllib.parse import unquote, urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright
from repository import ROOT

from seirs_lib.papers import all_keys

SITE = Path(os.environ.get("SEIRS_SITE", "")).resolve()
BROWSER = next(filter(None, map(shutil.which, ["chromium", "google-chrome", "chromium-browser"])), None)
PAGES = [f"{name}.html" for name in re.findall(r"(?:root|file): (\S+)", (ROOT / "_toc.yml").read_text())]

pytestmark = pytest.mark.skipif(
    not os.environ.get("SEIRS_SITE"), reason="needs Chromium: `make book test-site` runs it"
)

PROSE = """() => {
  const copy = document.querySelector('article').cloneNode(true);
  copy.querySelectorAll('pre, code, script, style, mjx-container, .sig').forEach(node => node.remove());
  return copy.textContent;
}"""


@pytest.fixture(scope="module")
def browser():
    assert BROWSER, "install Chromium, and put it on PATH"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=BROWSER, args=["--disable-background-networking"])


@pytest.fixture(scope="module")
def served():
    server = ThreadingHTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=SITE.parent))
    Thread(target=server.serve_forever, daemon=True).start()
    yield f"http://127.0.0.1:{server.server_port}/{SITE.name}/"
    server.shutdown()


@pytest.fixture(params=["wide, light, served", "phone, dark, from disk"])
def reader(request, browser, served):
    """A page and the site's address. The test fails on any console error or outside request."""
    wide = request.param.startswith("wide")
    base, problems = served if wide else f"{SITE.as_uri()}/", []
    page = browser.new_page(
        viewport={"width": 1400 if wide else 390, "height": 900}, color_scheme="light" if wide else "dark"
    )
    page.set_default_timeout(120_000)  # a chapter's mathematics takes long to set on a busy machine
    page.route(lambda url: not url.startswith(base), lambda route: (problems.append(route.request.url), route.abort()))
    page.on("console", lambda message: message.type == "error" and problems.append(message.text))
    page.on("pageerror", lambda error: problems.append(str(error)))
    yield page, base
    page.close()
    assert not problems


@pytest.mark.parametrize("name", PAGES)
def test_page(reader, name):
    page, base = reader
    page.goto(base + name)
    if page.locator(".math").count():
        page.wait_for_function("window.MathJax?.startup?.promise")
        page.evaluate("MathJax.startup.promise.then(() => true)")
    assert page.locator(".math:not(:has(mjx-container)), mjx-merror, mjx-mtext[style*='red']").count() == 0
    assert not re.findall(
        r".{0,30}(?:\$|\\[a-zA-Z(\[]|\*\*|:::|```|\|:?--|<!--|<span|\{\w+\}|\]\().{0,30}", page.evaluate(PROSE)
    )

    page.evaluate("document.querySelectorAll('article details').forEach(fold => fold.open = true)")
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), "the page scrolls sideways"
    images = page.evaluate("[...document.querySelectorAll('article img')].map(i => [i.alt, i.naturalWidth])")
    assert all(len(alt) > 20 and ".png" not in alt and width for alt, width in images)
    assert page.locator(".figure-caption, figcaption").count() == page.locator("article img:not(.part, .plain)").count()
    assert "Panel 1" not in page.evaluate(PROSE), "the summary of the plotted data is for nbval alone"
    shown, hidden = (".part", ".whole") if page.viewport_size["width"] < 600 else (".whole", ".part")
    assert page.locator(f"img{hidden}:visible").count() == page.locator(f"img{shown}:not(:visible)").count() == 0

    for link in set(page.evaluate("[...document.querySelectorAll('a[href]')].map(a => a.href)")):
        if not link.startswith("https://"):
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
    expect(page.locator("#search-results a[href*=gao2008]").first).to_be_visible()


@pytest.mark.parametrize("key", all_keys())
def test_solution_fold_and_slider(reader, key):
    page, base = reader
    page.goto(f"{base}notebooks/{key}.html")
    fold = page.locator("details.solution").first
    expect(fold.get_by_text("Answer 1b")).to_be_hidden()
    fold.locator("summary").first.click()
    expect(fold.get_by_text("Answer 1b")).to_be_visible()

    seen = []
    for end in "Home", "End":
        page.locator(".explorer input").press(end)
        seen.append((page.inner_text(".explorer .meaning"), page.get_attribute(".explorer .course", "d")))
    assert sorted("cannot invade" in meaning for meaning, _ in seen) == [False, True] and seen[0][1] != seen[1][1]
    expect(page.locator(".output:has(.explorer) + *")).to_be_hidden()


def test_the_set_up_code_shows_only_when_asked_for(reader):
    page, base = reader
    page.goto(f"{base}notebooks/gao2008.html")
    code = page.locator(".tag_set-up .cell_input").first
    expect(code).to_be_hidden()
    page.check("#all-code")
    expect(code).to_be_visible()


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
    expect(page.locator(".output:has(.explorer) + * img")).to_be_visible()


def test_scoreboard_matches_claims_json_and_repository_links_need_an_address():
    claims, scoreboard = (
        json.loads((SITE / "claims.json").read_bytes()),
        (SITE / "book/scoreboard.html").read_text("utf-8"),
    )
    shown = re.findall(r'notebooks/(\w+)\.html#check-([^"]+)".*?verdict verdict-([\w-]+)', scoreboard, re.DOTALL)
    assert shown == [(claim["paper"], claim["id"], claim["verdict"]) for claim in claims] and len(claims) >= 94
    chapter = (SITE / "notebooks/gao2008.html").read_text("utf-8")
    assert (">Repository<" in chapter) == bool(os.environ.get("SEIRS_REPOSITORY"))


def test_the_site_is_ready_to_publish():
    assert (SITE / ".nojekyll").is_file()
    assert "Apache License" in (SITE / "_static/mathjax/LICENSE").read_text("utf-8")
