"""How often the Explorer redraws in a drag, in Chromium: python -m tests.benchmarks.drag

The browser's own frame rate in the same run is the most that any page could reach.
"""

import itertools
import sys
import time

from tests.benchmarks.timing import milliseconds, print_table
from tests.support import browser, explorer

SECONDS, TARGET = 3.0, 25
# There and back, so that the thumb meets a new stop in every frame.
PATH = [1 - abs(1 - step / 128) for step in range(257)]
CASES = (
    ("Weibull", "weibull", "shape", False),
    ("New generalized Weibull", "new_generalized_weibull", "gamma", False),
    ("Beta-Weibull", "beta_weibull", "b", False),
    ("Modified Weibull, with data and five pins", "modified_weibull", "gamma", True),
)
FRAME_RATE = """() => new Promise((done) => {
    const times = [];
    const frame = (now) => times.push(now) > 60
        ? done(60000 / (now - times[0])) : requestAnimationFrame(frame);
    requestAnimationFrame(frame);
})"""


def crowd(page, thumb):
    page.get_by_role("button", name="Start from the fit").click()
    explorer.at_rest(page)
    for _ in range(5):
        thumb.press("PageUp")
        page.get_by_role("button", name="Pin curve").click()
        explorer.at_rest(page)


def measure(page, address, model, parameter, crowded):
    page.goto(f"{address}/explorer?model={model}")
    explorer.at_rest(page)
    thumb = page.get_by_role("slider", name=parameter).last
    if crowded:
        crowd(page, thumb)
    page.wait_for_timeout(1000)
    frame_rate = page.evaluate(FRAME_RATE)
    explorer.watch(page)
    explorer.drag(page, thumb, PATH[:-30], SECONDS)
    released = time.perf_counter()
    page.mouse.up()
    explorer.at_rest(page)
    wait = time.perf_counter() - released
    seen = explorer.watched(page)
    times = [at for at in seen["times"] if at - seen["times"][0] <= 1000 * SECONDS]
    longest = max(after - before for before, after in itertools.pairwise(times)) / 1000
    return len(times) / SECONDS, frame_rate, longest, seen["faint"], seen["axes"] - 1, wait


def main():
    rows, is_met = [], True
    with browser.serve() as address, browser.chromium() as chromium:
        for title, *case in CASES:
            with chromium.new_context(viewport={"width": 1366, "height": 900}) as context:
                context.set_default_timeout(120_000)
                rate, most, longest, faint, moved, wait = measure(
                    context.new_page(), address, *case
                )
            is_met &= rate >= TARGET and not faint and not moved
            share, gap = f"{rate / most:.0%}", milliseconds(longest)
            rows.append((title, f"{rate:.0f}", share, gap, faint, moved, f"{wait:.1f} s"))
    columns = (
        *("Model", "Redraws a second", "Share of the browser's frames", "Longest gap"),
        *("Blank or faded frames", "Changes of axes", "From release to the next scene"),
    )
    print_table(columns, rows)
    return 0 if is_met else 1


if __name__ == "__main__":
    sys.exit(main())
