"""Mark by hand on the page of `seirs review`, in Chromium."""

import io
import json
import re
import shutil
import subprocess
from base64 import b64encode
from http.client import HTTPConnection
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import urlsplit

import pytest
from coursework_class import feedback, hand_in, marks, right_1b, type_in
from PIL import Image
from playwright.sync_api import expect, sync_playwright
from released import SEIRS

from seirs_tools.cli import main

BROWSER = next(filter(None, map(shutil.which, ["chromium", "google-chrome", "chromium-browser"])), None)

# Whatever runs sets `ran`, and whatever is fetched is a file that does not exist.
MARKUP = [
    "<script>ran = 1</script>",
    "<img src=x.png onerror='ran = 1'>",
    "</textarea></pre></title><svg onload='ran = 1'>",
    "<iframe src=x.html></iframe><link rel=stylesheet href=x.css><style>@import 'x.css';</style>",
    "<meta http-equiv=refresh content='0;url=x.html'>",
    "![a](x.png) [b](javascript:ran=1) <javascript:ran=1>",
    r"$\href{javascript:ran=1}{x}$ $\style{background:url(x.png)}{x}$ $\text{</math><img src=x.png>}$",
    r"$$\def\a{\a\a}\a$$ $\frac{$ {{ 6 * 7 }}",
]


@pytest.fixture(scope="module")
def browser():
    if not BROWSER:
        pytest.skip("needs Chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=BROWSER, args=["--disable-background-networking"])


@pytest.fixture
def served(class_set):
    marks()
    with subprocess.Popen([SEIRS, "review", "set", "--no-browser"], stdout=subprocess.PIPE, text=True) as process:
        address = next(found[0] for line in process.stdout if (found := re.search(r"http://\S+", line)))
        yield SimpleNamespace(process=process, address=address)
        process.kill()


@pytest.fixture
def page(browser, served):
    """The test fails on any error in the console, such as a breach of the page's policy, or on any other request."""
    problems = []
    page = browser.new_page()
    page.set_default_timeout(120_000)
    expect.set_options(timeout=30_000)
    ours = re.compile(re.escape(served.address) + r"($|\?student=|work/)")
    page.on("request", lambda sent: ours.match(sent.url) or problems.append(sent.url))
    page.on("console", lambda message: message.type == "error" and problems.append(message.text))
    page.on("pageerror", lambda error: problems.append(str(error)))
    yield page
    page.close()
    assert problems == []


def plot():
    png = io.BytesIO()
    Image.new("RGB", (90, 40), "red").save(png, "png")
    return {"output_type": "display_data", "data": {"image/png": b64encode(png.getvalue()).decode()}}


def write_up(id, words, outputs, file="a.ipynb"):
    """Hand in text under 1a, and code with outputs for Exercise 2. The editor has lost the tags."""
    path = hand_in(id, file, {"1b": right_1b(id)})
    notebook = json.loads(path.read_bytes())
    for cell in notebook["cells"]:
        cell.update(source="".join(cell["source"]).replace("**1a.** ", f"**1a.** {words}"), metadata={})
    [cell for cell in notebook["cells"] if not cell["source"]][1].update(source=f"my_code {words}", outputs=outputs)
    path.write_text(json.dumps(notebook))


def box(page, column, id="007"):
    return page.locator(f'[data-id="{id}"][data-column="{column}"]')


def fill(page, column, value, says="Saved.", id="007"):
    box(page, column, id).fill(value)
    expect(box(page, column, id).locator("+ output")).to_contain_text(says)


def test_all_that_a_student_wrote_is_in_view_beside_their_own_solution(served, page):
    pixels = plot()["data"]["image/png"]
    words = (
        rf'$\boxed{{\frac{{\beta}}{{\gamma}}}} \quad \cancel{{x}}$ <img width=9 src="data:image/png;base64,{pixels}">'
    )
    write_up("007", words, [plot()], "007/a.ipynb")
    notebook = json.loads(Path("returned/007/a.ipynb").read_bytes())
    question = next(cell for cell in notebook["cells"] if cell["source"].startswith("**Exercise 1"))
    question["source"] += " In the question."
    notebook["cells"] += [{"cell_type": "markdown", "source": text} for text in ("A second cell.", "**1a:** Later.")]
    Path("returned/007/a.ipynb").write_text(json.dumps(notebook))
    Image.new("RGB", (70, 40)).save("returned/007/photo.jpg")
    marks()
    page.goto(served.address)
    first, second = (page.locator(f"#exercise-{number} article").first for number in (1, 2))
    for card, text in (first, "In the question."), (first, "Later."), (second, "A second cell."), (second, "my_code"):
        expect(card.locator(".theirs").get_by_text(text)).to_be_visible()
    expect(first.locator(".theirs menclose[notation=box] mfrac")).to_have_text("βγ")
    assert first.locator(".theirs :is(mspace[width], [notation$=strike])").count() == 2
    for picture, width in zip(first.locator(".theirs img").all(), (90, 70), strict=True):
        expect(picture).to_have_js_property("naturalWidth", width)
    expect(first.locator(".theirs")).not_to_contain_text("Show that a few cases")
    expect(first.locator(".ours")).to_contain_text(f"{right_1b('007'):.4f}")
    first.get_by_text("All their work").click()
    expect(page.locator("article h3")).to_have_text(["Student 007, Ann"] * 3)


def test_nothing_that_a_student_wrote_runs_or_fetches(served, page):
    words = "\n\n".join(MARKUP)
    kinds = "text/html", "text/markdown", "text/latex", "text/plain", "image/svg+xml", "application/javascript"
    outputs = [{"data": {kind: words}} for kind in kinds]
    outputs += [{"data": {"image/png": '" onerror="ran = 1'}}, {"text": words}, {"ename": words}]
    write_up("007", words, outputs, "007/<img src=x.png>.ipynb")
    Path("returned/007/scan.html").write_text(words)
    marks()
    type_in("007", {"1a": '"><img src=x.png>'})
    page.goto(served.address)
    page.evaluate("document.querySelectorAll('details').forEach(fold => fold.open = true)")
    expect(page.locator("#exercise-1 .theirs").first).to_contain_text(MARKUP[0])
    active = "main :is(script, iframe, svg, link, style, meta, [style], [onerror], :not(a)[href])"
    assert page.locator(active).count() == 0 and page.evaluate("typeof ran") == "undefined"


def test_the_pages_policy_would_stop_markup_that_slipped_through(served, browser):
    page = browser.new_page()
    page.goto(served.address)
    with page.expect_console_message(lambda message: "Content Security Policy" in message.text):
        page.evaluate("document.body.innerHTML = `<img src='data:,' onerror='ran = 1'>`")
    assert page.evaluate("typeof ran") == "undefined"
    page.close()


def test_only_the_token_and_our_own_host_are_answered_and_only_with_work(served):
    Path("returned/007.pdf").write_text("%PDF")
    marks()
    address = urlsplit(served.address)

    def get(path, **headers):
        connection = HTTPConnection(address.netloc)
        connection.request("GET", path, headers=headers)
        reply = connection.getresponse()
        connection.close()
        return reply

    scan = address.path + next(Path("out/work/007").iterdir()).relative_to("out").as_posix()
    assert address.hostname == "127.0.0.1" and get(scan).headers["Content-Disposition"] == "attachment"
    socket = {"Upgrade": "websocket", "Connection": "Upgrade"}
    socket |= {"Sec-WebSocket-Key": "A" * 22 + "==", "Sec-WebSocket-Version": "13"}
    assert get(f"{address.path}marks", **socket).status == 101
    refused = [get("/wrong/"), get("/wrong/marks", **socket), get(scan.replace(address.path, "/wrong/"))]
    refused += [get(scan, Host="other.invalid"), get(f"{address.path}marks", **socket, Origin="http://other.invalid")]
    assert [reply.status for reply in refused] == [404] * 4 + [403]
    assert {get(address.path + name).status for name in ("marks.csv", "work/../marks.csv")} <= {403, 404}


def test_a_mark_is_on_disk_when_its_box_says_so_and_the_page_knows_when_the_command_stops(served, page):
    write_up("007", "Proof.", [])
    marks()
    page.goto(served.address)
    fill(page, "2a", "20", "not a mark from 0 to 2")
    typed = {"1a": "1.5", "2a": "2", "2b": "1", "feedback on 1a": "- Très bien;\nbut say why.", "feedback": "Well done"}
    for column, value in typed.items():
        fill(page, column, value)
    fill(page, "overrule total", "0", id="c3")
    expect(page.locator("#progress")).to_have_text("Marks to give: 5. Final totals: 2 of 3.")
    box(page, "overrule total", "c3").press("Enter")
    expect(box(page, "1a", "b/2")).to_be_focused()
    served.process.kill()
    expect(page.locator("#alert")).to_contain_text("has stopped")
    expect(box(page, "1a")).not_to_be_editable()
    assert all(words in feedback("007") for words in ("  - Très bien;\n", "but say why.", "Well done"))
    assert "007;Ann;A;5,5" in Path("out/gradebook.csv").read_text("utf-8") and marks()["007"]["total"] == "5,5"


def test_an_older_tab_erases_no_correction_and_marks_no_work_that_it_has_not_shown(served, page, browser):
    write_up("007", "Proof.", [])
    marks()
    page.goto(served.address)
    newer = browser.new_page()
    newer.goto(served.address)
    fill(newer, "2a", "1")
    newer.close()
    for value in "2", "0":
        fill(page, "2a", value, "Not saved: it was changed elsewhere, to '1'")
    fill(page, "2b", "1")
    assert marks()["007"]["2a"] == "1"
    write_up("007", "Another proof.", [])
    marks()
    fill(page, "1a", "2", "Not saved: this student's work has changed")
    assert marks()["007"]["1a"] == ""


def test_a_mark_for_earlier_work_says_so_beside_its_box(served, page):
    write_up("007", "Proof.", [])
    marks()
    type_in("007", {"1a": "2"})
    marks()
    write_up("007", "Another proof.", [])
    marks()
    page.goto(served.address)
    expect(box(page, "1a").locator("+ output")).to_contain_text("1a was 2")
    fill(page, "1a", "1")
    expect(box(page, "1a")).to_have_attribute("aria-invalid", "false")


def test_marks_that_an_earlier_page_saved_are_taken_only_from_the_lecturer_and_for_this_work(class_set, capsys):
    token = json.loads(Path("set/staff/scheme.json").read_bytes())["entries"][0]["token"]
    edit = {"token": token, "column": "1a", "value": "2", "was": [""], "work": "other"}
    saved = json.dumps({"format": "seirs review 1", "edits": [edit]})
    Path("returned/review-marks.json").write_text(saved)
    assert marks()["007"]["status"] == "missing"
    for content, status, words in (
        (saved.replace(token, "other"), 0, "other coursework"),
        (saved[:-5], 2, "not a whole"),
    ):
        Path("saved.json").write_text(content)
        assert main(["mark", "set", "saved.json"]) == status and words in "".join(capsys.readouterr())
    assert "1a was 2" in marks("returned/review-marks.json")["007"]["status"]
