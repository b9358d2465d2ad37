"""`make bench-explorer`: the time from a move of a slider to the new curve, in Chromium, on the built site."""

import random
import shutil
from pathlib import Path

import numpy as np
from playwright.sync_api import Page, sync_playwright

from seirs_lib.papers import all_keys

SITE = Path("_build/html").resolve()
AT_EACH_PRESET = 6
ANYWHERE = 100

# Sets sliders to shares of their ranges, or nudges the first. It ends when the new curve is in the page and laid out.
MOVE = """async shares => {
  const root = document.getElementById("explorer"), sliders = [...root.querySelectorAll("[data-slider]:enabled")];
  const move = (slider, value) => { slider.value = value; slider.dispatchEvent(new Event("input")); };
  const until = test => new Promise(resolve => {
    const observer = new MutationObserver(() => test() && (observer.disconnect(), resolve()));
    test() ? resolve() : observer.observe(root, { attributes: true, subtree: true });
  });
  const idle = () => until(() => !document.querySelector("[aria-busy=true]"));
  shares.forEach((share, k) => move(sliders[k], +sliders[k].min + share * (sliders[k].max - sliders[k].min)));
  await idle();
  await new Promise(requestAnimationFrame);
  const [first] = sliders, step = (first.max - first.min) / 100, began = performance.now();
  for (const change of [step, -2 * step]) if (root.ariaBusy === "false") move(first, +first.value + change);
  const hasMoved = root.ariaBusy === "true";
  await until(() => root.ariaBusy === "false");
  root.getBoundingClientRect();
  return hasMoved ? performance.now() - began : null;
}"""


def at_presets(page: Page) -> list[float]:
    """The median time at each preset."""
    medians = []
    for option in page.locator("[data-part=presets] option:enabled").all():
        times = []
        for _ in range(AT_EACH_PRESET):
            page.select_option("[data-part=presets]", option.get_attribute("value"))
            times.append(page.evaluate(MOVE, []))
        medians.append(float(np.median([time for time in times if time])))
    return medians


def anywhere(page: Page) -> list[float]:
    """The time at seeded positions of all the sliders, the length of the run among them."""
    rng = random.Random(0)
    count = page.locator("[data-slider]").count()
    times = [page.evaluate(MOVE, [rng.random() for _ in range(count)]) for _ in range(ANYWHERE)]
    return [time for time in times if time]


def main() -> None:
    print("| Chapter | Presets: median | Slowest | Anywhere: median | 95th percentile | Slowest |")
    print("|:--|--:|--:|--:|--:|--:|")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium") or shutil.which("google-chrome"))
        for key in all_keys():
            page = browser.new_page(viewport={"width": 1400, "height": 900})
            page.goto((SITE / f"notebooks/{key}.html").as_uri(), timeout=0)
            page.evaluate("MathJax.startup.promise.then(() => document.getElementById('explorer').scrollIntoView())")
            presets = at_presets(page)
            page.select_option("[data-part=presets]", "opening")
            times = [*np.percentile(presets, [50, 100]), *np.percentile(anywhere(page), [50, 95, 100])]
            print(f"| {key} | {' | '.join(f'{time:.0f}' for time in times)} |", flush=True)
            page.close()


if __name__ == "__main__":
    main()
