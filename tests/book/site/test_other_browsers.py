"""The explorer, search and a download in Firefox and in WebKit, Safari's engine, with the site opened from disk.

It needs Debian's firefox-esr, webkit2gtk-driver and xvfb. `make test-browsers` installs their two Python drivers.
"""

import os
import shutil
import time
from pathlib import Path

import pytest
from built_site import NEEDS_SITE, SITE

from seirs_lib.papers import gao2008

SLOW = pytest.mark.skipif(not os.environ.get("SEIRS_SLOW"), reason="needs them: `make test-browsers` runs it")
pytestmark = [NEEDS_SITE, SLOW]

# WebKit would ask where to save a file. So note what a page offers for saving, in place of saving it.
NOTE_DOWNLOADS = """
const blobs = new Map(), create = URL.createObjectURL;
URL.createObjectURL = (blob) => { const address = create(blob); blobs.set(address, blob); return address; };
HTMLAnchorElement.prototype.click = async function () {
  window.saved = [this.download, await blobs.get(this.href).text()];
};
"""


class Browser:
    """What the two drivers share."""

    def __init__(self, driver, go, **options):
        self.driver, self.go, self.options = driver, go, options

    def open(self, address):
        self.go(f"{SITE.as_uri()}/{address}")

    def run(self, script):
        return self.driver.execute_script(script, **self.options)

    def eventually(self, expression):
        deadline = time.monotonic() + 120
        while not (value := self.run(f"return {expression}")):
            assert time.monotonic() < deadline, expression
            time.sleep(0.2)
        return value

    def element(self, selector):
        self.eventually(f"!!document.querySelector({selector!r})")
        return self.driver.find_element("css selector", selector)

    def saved_by(self, selector):
        self.run(f"{NOTE_DOWNLOADS} window.saved = null;")
        self.run(f"document.querySelector({selector!r}).scrollIntoView({{block: 'center', behavior: 'instant'}})")
        self.element(selector).click()
        return self.eventually("window.saved")


@pytest.fixture(scope="module")
def firefox(tmp_path_factory):
    from marionette_driver.marionette import Marionette

    log = tmp_path_factory.mktemp("firefox") / "log"
    program = shutil.which("firefox-esr") or shutil.which("firefox")
    driver = Marionette(bin=program, headless=True, gecko_log=str(log))
    driver.start_session()
    yield Browser(driver, driver.navigate, sandbox=None)
    driver.quit()


@pytest.fixture(scope="module")
def webkit():
    from selenium import webdriver

    options = webdriver.WebKitGTKOptions()
    options.binary_location = str(next(Path("/usr/lib").glob("*/webkit2gtk-*/MiniBrowser")))
    options.add_argument("--automation")
    with webdriver.WebKitGTK(options, webdriver.WebKitGTKService(shutil.which("WebKitWebDriver"))) as driver:
        yield Browser(driver, driver.get)


@pytest.fixture(params=["firefox", "webkit"])
def other(request):
    return request.getfixturevalue(request.param)


def test_the_explorer_answers_and_saves_its_chart(other):
    r0 = "Number(document.querySelector('[data-reading=r0]').dataset.value)"
    other.open("notebooks/gao2008.html?theta=0.3")
    assert other.eventually(r0) == pytest.approx(gao2008.FIGURE_1A.but(theta=0.3).model.r0(), rel=1e-4)
    other.element("#box-theta").send_keys("5")
    name, drawing = other.saved_by("[data-part=svg]")
    assert other.eventually(r0) == pytest.approx(gao2008.FIGURE_1A.but(theta=0.35).model.r0(), rel=1e-4)
    assert name == "gao2008_theta=0.35.svg" and 'stroke="rgb(0, 114, 178)"' in drawing


def test_search_finds_a_claim_and_shows_excerpts(other):
    other.open("search.html?q=Theorem+4.1+of+the+2008+paper")
    assert other.element(".claims a").get_attribute("href").endswith("gao2008.html#statement-theorem-4.1")
    other.open("search.html?q=Floquet")
    assert "floquet" in other.element("ul.search .context b").text.lower()


def test_a_notebook_is_saved(other):
    other.open("book/primer.html")
    name, text = other.saved_by(".downloads a[download]")
    assert (name, text) == ("primer.ipynb", (SITE / "downloads" / "primer.ipynb").read_text("utf-8"))
