"""A search lands on its place, and shows what is there."""

import re

import pytest
from built_site import NEEDS_SITE, SITE
from playwright.sync_api import expect

pytestmark = NEEDS_SITE


def search(reader, query):
    page, base = reader
    page.goto(f"{base}search.html?q={query}")
    expect(page.locator("#search-results h2")).to_have_text("Search Results")
    return page.locator("#search-results")


@pytest.mark.parametrize(
    "query, place",
    [
        ("Theorem 4.1 of the 2008 paper", "notebooks/gao2008.html#statement-theorem-4.1"),
        ("proof of lemma 5 from the 2014 article", "notebooks/bolarin2014.html#statement-lemma-5"),
        ("sl.critical", "book/library.html#seirs_lib.critical"),
        ("sl.PulsedSEIRS(", "book/library.html#seirs_lib.PulsedSEIRS"),
        ("model.r0()", "book/library.html#seirs_lib.Model.r0"),
    ],
)
def test_the_first_result_is_the_place(reader, query, place):
    assert search(reader, query).locator("li > a").first.get_attribute("href") == place


@pytest.mark.parametrize("query", ["theorem", "lemma", "open"])
def test_a_claims_mathematics_is_set(reader, query):
    claims = search(reader, query).locator(".claims")
    assert claims.locator("math").count() > 5
    claims.locator("math").evaluate_all("all => all.forEach(formula => formula.remove())")
    assert re.findall(r".*[$^_\\].*", claims.inner_text()) == []


@pytest.mark.parametrize("query, word", [("beta", "beta|β|𝛽"), ("latent periods", "latent|period")])
def test_a_page_comes_with_an_excerpt_and_leads_to_its_section(reader, query, word):
    items = search(reader, query).locator("ul.search > li:not(:has(> span))")  # the others are the library's names
    found = items.evaluate_all("all => all.map(li => [li.firstChild.getAttribute('href'), li.lastChild.textContent])")
    assert items.locator("p.context").count() == len(found) > 2
    with_word = [address for address, excerpt in found if re.search(word, excerpt, re.IGNORECASE)]
    assert len(with_word) > len(found) / 2  # the rest have it only in their code
    for address in with_word:
        file, anchor = address.split("#")
        assert f'id="{anchor}"' in (SITE / file).read_text("utf-8")
    assert [excerpt for _, excerpt in found if re.search(r"\\[a-z]|\0", excerpt)] == []
