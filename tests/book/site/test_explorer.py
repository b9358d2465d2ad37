"""Use the explorer as a reader does. test_explorer_accuracy.py holds its numerics to the library."""

import csv
import json
import re
import shlex
from dataclasses import asdict
from importlib import import_module
from urllib.parse import parse_qsl, quote, urlencode, urlsplit
from xml.etree import ElementTree

import explorers
import numpy as np
import pytest
from built_site import NEEDS_SITE, SITE, typeset
from playwright.sync_api import expect
from repository import ROOT

import seirs_lib as sl
from seirs_lib.chapter.notebook_output import CLAIM, THRESHOLDS, YOURS, records
from seirs_lib.papers import all_keys, bolarin2014, gao2008
from seirs_tools.notebooks import parameters
from seirs_tools.notebooks.execute import read

pytestmark = NEEDS_SITE


class Explorer:
    """The explorer on a page."""

    def __init__(self, page, base):
        self.page, self.base = page, base

    def open(self, key, query=""):
        self.page.goto(f"{self.base}{'book' if key == 'primer' else 'notebooks'}/{key}.html?{query}")
        return self.settled()

    def settled(self):
        self.page.wait_for_selector("#explorer[aria-busy=false]:not(:has([aria-busy=true]))")
        return self

    def part(self, name):
        return self.page.locator(f"#explorer [data-part={name}]")

    def box(self, name):
        return self.page.locator(f"#box-{name}")

    def slider(self, name):
        return self.page.locator(f"[data-slider={name}]")

    def type(self, name, text):
        self.page.evaluate("document.querySelectorAll('#explorer details').forEach(fold => fold.open = true)")
        self.box(name).fill(text)
        self.box(name).press("Enter")
        return self.settled()

    def copied(self, button):
        self.part(button).click()
        return self.part("text").text_content()

    def download(self, button):
        with self.page.expect_download() as saving:
            self.part(button).click()
        return saving.value

    def saved(self):
        rows = list(csv.DictReader(self.download("csv").path().read_text().splitlines()))
        return {name: np.array([float(row[name] or "nan") for row in rows]) for name in rows[0]}

    @property
    def r0(self):
        return float(self.page.get_attribute("[data-reading=r0]", "data-value"))

    @property
    def story(self):
        return self.part("story").inner_text()

    @property
    def curve(self):
        return self.part("infectious").locator(".course").get_attribute("d")


@pytest.fixture
def anywhere(quick_reader):
    return Explorer(*quick_reader)


@pytest.fixture
def explorer(browser):
    """On a wide page, opened from disk."""
    page = browser.new_page(viewport={"width": 1400, "height": 900})
    page.set_default_timeout(120_000)
    page.route("**/tex-chtml.js", lambda route: route.fulfill(body=""))
    errors = []
    page.on("pageerror", lambda error: errors.append(error))
    yield Explorer(page, f"{SITE.as_uri()}/")
    page.close()
    assert not errors


def notebook(key):
    return read(ROOT / "notebooks" / f"{key}.ipynb")


def own_history():
    """The id of a preset of 2014 whose start the sliders cannot describe."""
    return next(iter(explorers.chapter(ROOT / "notebooks" / "bolarin2014.ipynb")["histories"]))


def gao_r0(**changes):
    return gao2008.FIGURE_1A.but(**changes).model.r0()


@pytest.mark.parametrize("key", all_keys())
def test_it_opens_on_the_parameters_cell_and_says_what_the_notebook_says(anywhere, key):
    page = anywhere.open(key).page
    defaults = parameters.defaults(notebook(key))
    assert page.locator("[data-slider]").count() == len(defaults) + 1
    assert {name: float(anywhere.box(name).input_value()) for name in defaults} == defaults
    assert 3 <= page.locator("[data-slider]:visible").count() <= 4
    expect(page.locator(".tag_still img")).to_be_hidden()
    expect(page.locator(".tag_parameters")).to_be_hidden()

    shown = page.locator("[data-reading]").evaluate_all("all => all.map(each => Number(each.dataset.value))")
    in_notebook = map(float, next(records(notebook(key), THRESHOLDS)).values())
    assert sorted(shown) == pytest.approx(sorted(in_notebook), rel=1e-3)
    story = "\n".join(next(records(notebook(key), YOURS))["story"])
    assert re.findall(r"(?m)^(.*) applies, since", anywhere.story) == re.findall(r"(?m)^(.*) applies, since", story)
    script = (SITE / f"_static/explorer/papers/{key}.js").read_text("utf-8")
    assert re.findall(r'name: "(.*?)"', script) == re.findall(r"(?m)^(.*) (?:applies, since|does not apply)", story)


@pytest.mark.parametrize("key", all_keys())
def test_each_preset_is_the_notebooks_own_case_and_copies_as_python_that_gives_its_run(explorer, key, monkeypatch):
    monkeypatch.setattr(sl.Run, "plot", lambda *_, **__: None)
    outputs = [output for cell in notebook(key).cells for output in cell.get("outputs", [])]
    offered = [json.loads(each.metadata["preset"]) for each in outputs if "preset" in each.get("metadata", {})]
    figures = [claim for claim in records(notebook(key), CLAIM) if claim["id"].startswith("figure-")]
    assert len(offered) >= 4 and (not figures or any(re.match("figure|example", each["id"]) for each in offered))
    explorer.open(key)
    for preset in offered:
        explorer.part("presets").select_option(preset["id"])
        assert "cannot find" not in explorer.settled().story and "gave up" not in explorer.story, preset["id"]
        expect(explorer.part("presets")).to_have_value(preset["id"])
        run = explorer.saved()
        blows_up = "blows up" in explorer.story
        names = {}
        exec(re.sub(r"until=[\d.]+", f"until={run['t'][-1] / (1 + blows_up)}", explorer.copied("python")), names)
        model, start = names["case"].model, preset["history"][-1][1]
        for name, value in asdict(model).items():
            if isinstance(value, float) and isinstance(preset["model"][name], float | int):
                assert value == pytest.approx(preset["model"][name]), name
        assert [run["S"][0], run["I"][0]] == pytest.approx([start["S"], start.get("I", 0)], rel=1e-9)
        if getattr(model, "as_printed", False):
            t = run["t"][run["t"] <= names["run"].t[-1]]
            gap = np.abs(names["run"].value("I", t) - run["I"][: len(t)]).max() / np.abs(run["I"]).max()
        else:
            assert explorer.r0 == pytest.approx(model.r0(), rel=1e-4)
            t = run["t"][run["t"] <= (20 if "chao" in preset["label"].lower() else 1e9) * model.period]
            exact = names["run"].log("I", np.minimum(t, names["run"].t[-1])) / np.log(10)
            gap = np.nanmax(np.abs(exact - run["log10_I"][: len(t)])) / max(np.ptp(exact[np.isfinite(exact)]), 1)
        assert gap < 0.003, preset["id"]


def test_the_address_holds_the_state_and_back_restores_it(anywhere):
    page = anywhere.open("gao2008", "theta=0.3&T=2").page
    assert anywhere.r0 == pytest.approx(gao_r0(theta=0.3, T=2), rel=1e-5)
    before = anywhere.curve
    anywhere.slider("theta").press("ArrowRight")
    anywhere.part("against").select_option("lam")
    page.get_by_label("Logarithmic scale").uncheck()
    page.wait_for_url(re.compile(r"theta=0\.305.*scale=linear&against=lam"))
    assert anywhere.settled().curve != before
    page.goto(f"{anywhere.base}book/about.html")
    page.go_back()
    assert anywhere.settled().r0 == pytest.approx(gao_r0(theta=0.305, T=2), rel=1e-5)
    assert anywhere.slider("theta").input_value() == anywhere.box("theta").input_value() == "0.305"
    expect(page.get_by_label("Logarithmic scale")).not_to_be_checked()
    expect(anywhere.part("thresholds")).to_contain_text("contact rate")


def test_a_link_in_the_text_loads_its_preset_and_back_undoes_that(anywhere):
    page = anywhere.open("gao2008", "theta=0.3").page
    link = page.locator("a[data-preset=large-outbreak]").first
    wanted = {name: float(value) for name, value in parse_qsl(urlsplit(link.get_attribute("href")).query)}
    link.click()
    expect(anywhere.box("lam")).to_have_value(f"{wanted['lam']:g}")
    expect(anywhere.part("infectious")).to_be_in_viewport()
    assert anywhere.settled().r0 < 1 and "No theorem applies" in anywhere.story and "dies out" not in anywhere.story
    assert "In the last quarter" in anywhere.story
    assert "is down to" in anywhere.type("i0", "1e-6").type("s0", "0.05").story
    page.go_back()
    expect(anywhere.box("theta")).to_have_value("0.3")
    expect(link).to_be_in_viewport()
    expect(link).to_be_focused()


def test_a_slider_follows_a_finger(browser):
    page = browser.new_page(viewport={"width": 390, "height": 800}, has_touch=True, is_mobile=True)
    explorer = Explorer(page, f"{SITE.as_uri()}/").open("primer")
    assert page.locator("[data-slider]:visible").count() == 3 and "spreads" in explorer.story
    explorer.slider("p").tap(position={"x": explorer.slider("p").bounding_box()["width"] - 2, "y": 15})
    assert "dwindle" in explorer.settled().story
    expect(explorer.part("infectious")).to_be_in_viewport(ratio=0.9)


def test_the_primers_town_is_the_librarys(explorer):
    source = next(cell.source for cell in read(ROOT / "book/primer.ipynb").cells if "def town" in cell.source)
    names = {}
    exec(source.partition("\nsays(")[0], names)
    for p, r, infects in (0.9, 0, 18), (0, 0, 20), (0.5, 0.1, 12.5):
        case = names["town"](p, r, infects)
        explorer.open("primer", f"p={p}&r={r}&infects={infects}")
        assert explorer.r0 == pytest.approx(case.model.r0())
        x, y = np.array(re.findall(r"([\d.]+),([\d.]+)", explorer.curve), float).T
        exact = case.run(3).value("I", np.linspace(0, 3, 30001))
        at_drawn_peak = np.interp((x[y.argmin()] - x[0]) / np.ptp(x), np.linspace(0, 1, len(exact)), exact)
        assert at_drawn_peak == pytest.approx(exact.max(), rel=0.02)
        assert f"{float(f'{exact.max():.2g}'):,.0f}" in explorer.story


def test_the_primer_does_not_call_a_falling_curve_a_spread(explorer):
    explorer.open("primer", "p=0.937&infects=16")
    assert explorer.r0 > 1 and "only just" in explorer.story


def test_a_bad_value_in_a_box_is_named_and_changes_nothing(explorer):
    page = explorer.open("gao2008", "theta=0.3").page
    before = explorer.curve, explorer.r0, page.url
    for name, text, words in [
        ("theta", "1", "theta must lie in [0, 1)"),
        ("theta", "0,5", "theta must be a number"),
        ("theta", "", "theta must be a number"),
        ("lam", "1e999", "lam must lie in"),
        ("T", "0x10", "T must be a number"),
        ("i0", "0.5", "s0 + i0 must be at most 1"),
    ]:
        explorer.type(name, text)
        expect(page.locator(f"#fault-{name}")).to_contain_text(words)
        assert (explorer.curve, explorer.r0, page.url) == before


def test_a_bad_address_is_named_and_its_text_stays_text(explorer):
    markup = "<b id=bold>"
    bad = f"theta={quote(markup)}&{quote(markup)}=1&s0=0.95&scale=cubic&history=constructor&b=1&b=2&__proto__=1"
    explorer.open("gao2008", f"T=2&{bad}")
    for words in f"theta must be a number, such as 0.8 or 5e-3, got “{markup}”", "s0 + i0", "cubic", "twice", "history":
        expect(explorer.part("address")).to_contain_text(words)
    assert explorer.page.locator("#bold").count() == 0
    assert explorer.r0 == pytest.approx(gao_r0(T=2), rel=1e-5) and explorer.box("s0").input_value() == "0.6"


def test_the_digits_agree_with_the_sentence_near_the_threshold(explorer):
    edge = sl.critical(gao2008.FIGURE_1A.model, "theta", (0, 0.9))
    explorer.open("gao2008")
    for shift, words in (-2e-4, "few cases can invade"), (2e-4, "few cases cannot invade"), (0, "too near 1"):
        assert words in explorer.type("theta", f"{edge + shift:.9f}").story
        assert np.sign(float(explorer.page.inner_text("[data-reading=r0]")) - 1) == -np.sign(shift)


def test_an_old_answer_is_never_shown_as_a_new_one(explorer):
    explorer.open("gao2008")
    seen = explorer.page.evaluate("""async () => {
      const root = document.getElementById("explorer"), reading = root.querySelector("[data-reading=r0]"), seen = [];
      const note = () => root.ariaBusy === "false" || reading.dataset.value ? seen.push(reading.dataset.value) : 0;
      new MutationObserver(note).observe(root, { subtree: true, attributes: true, childList: true });
      for (const [name, value] of [["omega", "1e-5"], ["theta", "0.2"], ["omega", "2"]]) {
        const box = document.getElementById(`box-${name}`);
        box.value = value;
        box.dispatchEvent(new Event("change"));
        note();
      }
      while (root.ariaBusy === "true") await new Promise(requestAnimationFrame);
      return seen;
    }""")
    assert seen and list(map(float, seen)) == pytest.approx([gao_r0(theta=0.2, omega=2)] * len(seen), rel=1e-5)


def test_where_the_browser_gives_up_it_says_so_and_offers_the_command(explorer):
    assert "gave up" in explorer.open("gao2008", "omega=1e-6").story
    expect(explorer.part("fallback")).to_be_visible()
    expect(explorer.part("fallback")).to_contain_text("-p omega 0.000001")
    explorer.type("omega", "1")
    expect(explorer.part("fallback")).to_be_hidden()


def test_the_2014_model_has_two_forms(explorer):
    explorer.open("bolarin2014", "beta=0.6&until=12")
    assert explorer.saved()["I"].min() > 0
    explorer.page.get_by_role("checkbox", name="as printed").check()
    assert "goes below zero" in explorer.settled().story and "Our repair" not in explorer.story
    exact = bolarin2014.as_printed(bolarin2014.CASE_A.but(beta=0.6))
    with pytest.warns(RuntimeWarning, match="negative"):
        assert explorer.saved()["I"][-1] == pytest.approx(exact.run(12).at(12)["I"], rel=1e-4)
    explorer.page.wait_for_url(re.compile("as_printed=1"))


def test_a_pinned_curve_stays(explorer):
    first = explorer.open("gao2008", "scale=linear").curve
    explorer.part("pin").click()
    assert explorer.type("theta", "0.7").curve != first
    expect(explorer.part("infectious").locator(".pinned")).to_have_attribute("d", first)
    expect(explorer.part("pinned")).to_contain_text("theta = 0.8")
    explorer.part("unpin").click()
    expect(explorer.page.locator("path.pinned")).to_have_count(0)


@pytest.mark.parametrize("key, query", [("moneim2005", "r_peak=-1e-7&L=3"), ("bolarin2014", "theta=0.625")])
def test_the_command_sets_the_same_case(explorer, key, query):
    words = shlex.split(explorer.open(key, query).copied("command"))
    assert words[:3] == ["seirs", "run", key] and set(words[3::3]) == {"-p"}
    defaults = parameters.defaults(notebook(key))
    values = parameters.gather(key, defaults, None, list(zip(words[4::3], words[5::3], strict=True)))
    assert values == defaults | {name: float(value) for name, value in parse_qsl(query)}
    model = import_module(f"seirs_lib.papers.{key}").case(**values).model
    assert explorer.r0 == pytest.approx(model.r0(), rel=1e-4)


def test_no_command_is_offered_for_a_case_that_it_cannot_ask_for(explorer):
    explorer.open("bolarin2014")
    expect(explorer.part("command")).to_be_visible()
    for query in "as_printed=1", f"history={own_history()}":
        explorer.open("bolarin2014", f"{query}&omega=1e-6")
        expect(explorer.part("command")).to_be_hidden()
        expect(explorer.part("fallback")).to_contain_text("bolarin2014.case(")


@pytest.mark.parametrize("i0, are_arriving", [(0.01, True), (1e-5, False)])
def test_a_start_makes_no_more_people_than_there_are(explorer, i0, are_arriving):
    """Influenza. A constant history of 1% infectious would leave 92% more who are exposed or recovered."""
    values = {"b": 0.02, "lam": 150, "gamma": 90, "omega": 0.005, "tau": 1, "T": 1, "theta": 0.1, "s0": 0.99, "i0": i0}
    run = explorer.open("gao2008", urlencode(values | {"until": 2})).saved()
    expect(explorer.part("arriving")).to_be_visible(visible=are_arriving)
    case = gao2008.case(**values)
    assert isinstance(case.start, sl.Arriving) == are_arriving
    assert run["I"] == pytest.approx(case.run(2).value("I", np.minimum(run["t"], 2)), rel=1e-3)


def test_a_copied_address_gives_the_same_picture_with_its_pin(explorer):
    page = explorer.open("bolarin2014", f"history={own_history()}").page
    explorer.part("pin").click()
    explorer.part("release").click()
    explorer.type("theta", "0.55")
    expect(explorer.part("pinned")).to_contain_text(f"the start of the preset {own_history()}")
    page.wait_for_url(re.compile(r"theta=0\.55"))
    picture, address = explorer.part("infectious").inner_html(), page.url
    page.goto("about:blank")
    page.goto(address)
    expect(explorer.settled().part("infectious").locator(".pinned")).to_be_attached()
    assert explorer.part("infectious").inner_html() == picture


@pytest.mark.parametrize("query, is_shown", [("theta=0.3", True), ("utm_source=x", False), ("T=2#the-model", False)])
def test_an_address_that_sets_a_case_opens_at_the_explorer(reader, query, is_shown):
    explorer = Explorer(*reader).open("gao2008", query)
    typeset(explorer.page)
    chart = expect(explorer.part("presets"))
    chart.to_be_in_viewport() if is_shown else chart.not_to_be_in_viewport()


def test_an_address_may_hold_a_plus_and_what_other_sites_add(explorer):
    explorer.open("gao2008", "lam=1e+2&utm_source=x&utm_id=7&fbclid=IwAR0")
    assert explorer.box("lam").input_value() == "100" and explorer.part("address").inner_text() == ""
    assert "no parameter “lamda”" in explorer.open("gao2008", "lamda=3").part("address").inner_text()


@pytest.mark.parametrize("button", ["pin", "csv", "svg", "python"])
def test_a_click_straight_after_typing_counts(anywhere, button):
    """The press commits the value. Before the release, the answer comes and the page shifts."""
    page = anywhere.open("gao2008").page
    files = []
    page.on("download", lambda file: files.append(file.suggested_filename))
    anywhere.box("theta").fill("0.123")
    anywhere.part(button).hover()
    page.mouse.down()
    anywhere.part(button).evaluate("button => button.style.translate = '0 80px'")
    page.mouse.up()
    if button == "pin":
        page.wait_for_url(re.compile("pin=theta%3D0.123"))
    elif button == "python":
        expect(anywhere.part("text")).to_contain_text("theta=0.123")
    else:
        files = files or [page.wait_for_event("download").suggested_filename]
        assert files[0] == f"gao2008_theta=0.123.{button}"


def test_a_run_that_is_not_ready_is_saved_when_it_is_with_its_parameters(explorer):
    page = explorer.open("gao2008").page
    with page.expect_download() as saving:
        page.evaluate("""() => {
          Object.assign(document.getElementById("box-lam"), { value: "2" }).dispatchEvent(new Event("change"));
          document.querySelector("[data-part=csv]").click();
        }""")
    last = list(csv.DictReader(saving.value.path().read_text().splitlines()))[-1]
    case = gao2008.case(**{name: float(last[name]) for name in parameters.defaults(notebook("gao2008"))})
    assert (saving.value.suggested_filename, case.model.lam) == ("gao2008_lam=2.csv", 2)
    assert float(last["I"]) == pytest.approx(case.run(float(last["until"])).at(float(last["until"]))["I"], rel=1e-4)


def test_a_presets_own_start_is_named_beside_the_chart_while_it_lasts(explorer):
    explorer.open("bolarin2014", f"history={own_history()}").slider("theta").press("ArrowRight")
    expect(explorer.part("own-start")).to_be_in_viewport()
    explorer.part("release").click()
    expect(explorer.part("own-start")).to_be_hidden()


def test_the_primer_calls_a_box_as_its_label_does(explorer):
    explorer.open("primer").type("infects", "25")
    expect(explorer.page.locator("#fault-infects")).to_contain_text(re.compile(r"^n must lie in \[1, 20\]"))


@pytest.mark.parametrize(
    "key, query", [("gao2008", "lam=1e9"), ("gao2008", "lam=1e14"), ("bolarin2014", "beta=1e12&alpha=0")]
)
def test_a_run_that_is_too_hard_is_not_blamed_on_the_model(explorer, key, query):
    story = explorer.open(key, query).story
    assert "solver gave up" in story and "blows up" not in story and "below zero" not in story


@pytest.mark.parametrize("key", all_keys())
def test_no_title_of_an_axis_is_cut_on_a_phone(explorer, key):
    explorer.page.set_viewport_size({"width": 390, "height": 800})
    options = explorer.open(key).part("against").locator("option").all()
    explorer.part("against").select_option(max(options, key=lambda each: len(each.inner_text())).get_attribute("value"))
    cut = (
        explorer.settled()
        .page.locator("#explorer .chart text")
        .evaluate_all("""all => all.filter(text => {
      const own = text.getBoundingClientRect(), room = text.closest(".chart").getBoundingClientRect();
      return own.left < room.left - 1 || own.right > room.right + 1 || own.bottom > room.bottom + 1;
    }).map(text => text.textContent)""")
    )
    assert cut == []


def test_the_chart_is_saved_as_a_drawing_that_stands_alone(anywhere):
    """The same file from a dark phone as from a wide light page: ink for paper, with the pin and the parameters."""
    drawing = ElementTree.parse(anywhere.open("gao2008", "theta=0.3&pin=").download("svg").path()).getroot()
    assert (drawing.tag, drawing.get("viewBox")) == ("{http://www.w3.org/2000/svg}svg", "0 0 640 360")
    texts = {text.text: text.get("fill") for text in drawing.findall(".//{*}text")}
    assert {"time (years)", "infectious fraction"} <= set(texts) and set(texts.values()) == {"rgb(0, 0, 0)"}
    paths = {path.get("class"): path for path in drawing.findall(".//{*}path")}
    assert (paths["course"].get("stroke"), paths["course"].get("fill")) == ("rgb(0, 114, 178)", "none")
    assert paths["pinned"].get("stroke-dasharray") != "none" and paths["pinned"].get("d") != paths["course"].get("d")
    assert re.search("theta = 0.3.*pinned.*theta = 0.8", drawing.find("{*}desc").text)


def test_the_2008_chapters_few_cases_stop_growing_as_its_text_says(explorer):
    explorer.open("gao2008").part("presets").select_option("a-few-cases")
    edge = sl.critical(gao2008.FIGURE_1A.model, "theta", (0, 0.9))
    for theta, direction in (edge - 0.03, 1), (edge + 0.03, -1):
        run = explorer.type("theta", f"{theta:.3f}").saved()
        assert np.sign(run["log10_I"][-1] - run["log10_I"][0]) == np.sign(explorer.r0 - 1) == direction


def test_the_2017_chapters_opening_case_crosses_the_threshold_as_its_text_says(explorer):
    assert explorer.open("avila2017").r0 == pytest.approx(0.988, abs=5e-4)
    expect(explorer.part("presets")).not_to_have_value("")
    assert explorer.type("r_mean", "0.09").r0 == pytest.approx(1.08, abs=5e-3)
