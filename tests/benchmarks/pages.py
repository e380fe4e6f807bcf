"""The dashboard as a visitor feels it, in Chromium. `python -m tests.benchmarks.pages`"""

import sys
import tempfile
import time
from itertools import chain
from pathlib import Path

import numpy as np
from scipy import stats

import weibull_core as wc
from tests.benchmarks.timing import milliseconds, print_table
from tests.benchmarks.waiting import EXAMPLES as NAMES
from tests.support import browser
from weibull_core import formatting
from weibull_core.analysis.attempt import fit_or_reason
from weibull_core.features.registry import FEATURES
from weibull_core.reading.examples import EXAMPLES
from weibull_core.workspace.workspace import Workspace

EMPTY_APP = """
import streamlit as st
chosen = st.selectbox("Model", ["One", "Two"])
st.container(key="wb-summary").html(f'<b class="legendtext">{chosen}</b>')
"""
# From the click on an option until a legend that names it has been painted, and until the script
# has ended with nothing left to draw.
STOPWATCH = """title => {
    window.elapsed = null;
    const shown = () => [...document.querySelectorAll('.legendtext')]
        .some(label => label.textContent === title);
    const done = () => document.querySelector('[data-test-script-state="notRunning"]')
        && !document.querySelector('[data-testid="stSpinner"], [data-stale="true"]')
        && [...document.querySelectorAll('[data-testid="stPlotlyChart"]')]
            .every(chart => chart.querySelector('.scatterlayer .trace'));
    document.addEventListener('pointerup', () => {
        const start = performance.now();
        let first = null;
        const look = () => {
            if (first === null && shown()) first = performance.now() - start;
            if (first !== null && done()) window.elapsed = [first, performance.now() - start];
            else requestAnimationFrame(look);
        };
        requestAnimationFrame(look);
    }, {once: true, capture: true});
}"""
MODELS = (
    "lognormal",
    "length_biased_weibull",
    "weibull_3p",
    "modified_weibull",
    "new_generalized_weibull",
    "beta_weibull",
    "limited_weibull",
    "weibull_mixture",
    "competing_weibull",
)


def visit(chromium, address):
    page = chromium.new_context(viewport={"width": 1366, "height": 900}).new_page()
    page.set_default_timeout(180_000)
    page.goto(address)
    browser.settle(page)
    return page


def seconds_to_show(page, option, legend):
    box = page.get_by_role("combobox", name="Model")
    box.click()
    box.fill(option)
    page.evaluate(STOPWATCH, legend)
    browser.option(page, option).click()
    page.wait_for_function("window.elapsed", polling=100)
    browser.settle(page)
    return np.array(page.evaluate("window.elapsed")) / 1000


def empty_rerun(chromium):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "empty.py").write_text(EMPTY_APP)
        command = [sys.executable, "-m", "streamlit", "run", str(Path(folder, "empty.py"))]
        # Started in the checkout, so that it has the same settings.
        with browser.serve(command) as address:
            page = visit(chromium, address)
            times = [seconds_to_show(page, name, name) for name in ["Two", "One"] * 5]
            page.context.close()
    return float(np.median(times, axis=0)[1])


def change_of_model(chromium, address):
    empty, page = empty_rerun(chromium), visit(chromium, address)
    times = {model: [] for model in MODELS}
    for example in NAMES:
        browser.choose(page, "Or choose an example", EXAMPLES[example].title)
        browser.go_to(page, "Fit")
        for name in (name for name in MODELS if can_fit(example, name)):
            model = wc.MODELS[name]
            times[name].append(seconds_to_show(page, model.full_title, model.title))
        browser.choose(page, "Model", "Weibull")
        browser.go_to(page, "Data")
    page.context.close()
    rows = []
    for name, each in (times | {"All": [*chain(*times.values())]}).items():
        ratios = np.array(each) / empty
        figures = *np.median(ratios, axis=0), ratios[:, 1].max()
        rows.append([wc.MODELS[name].title if name in times else name, *np.round(figures, 1)])
    print_table(["Change of model", "First plot", "Complete", "Complete, worst"], rows)
    print("An empty rerun:", milliseconds(empty))


def can_fit(example, model):
    return not isinstance(fit_or_reason(wc.example(example), wc.MODELS[model]), str)


def upload(page, name, lives, ends):
    rows = (
        f"{min(a, b):.8g},{'Failed' if a <= b else 'Running'}"
        for a, b in zip(lives, ends, strict=True)
    )
    content = "\n".join(["hours,state", *rows]).encode()
    file = {"name": name, "mimeType": "text/csv", "buffer": content}
    page.get_by_test_id("stMain").locator("input[type=file]").first.set_input_files(file)


def large_data(chromium, address):
    rng, page = np.random.default_rng(0), visit(chromium, address)
    start = time.perf_counter()
    upload(page, "large.csv", 100 * rng.weibull(1.5, 100_000), rng.uniform(0, 300, 100_000))
    page.get_by_text("100,000 units").first.wait_for()
    seconds, plain = [], Workspace.of_example("generator_fans")
    titles = [feature.title for feature in FEATURES if feature.is_listed(plain)]
    for title in titles:
        browser.go_to(page, title)
        assert not page.get_by_test_id("stException").count()
        seconds.append(f"{time.perf_counter() - start:.1f} s")
        start = time.perf_counter()
    page.context.close()
    print_table(
        ["100,000 rows", *titles],
        [["Until all is drawn", *seconds]],
    )


def ten_visitors(chromium, address):
    pages = [visit(chromium, address) for _ in range(10)]
    samples = [100 * np.random.default_rng(i).weibull(1 + i / 3, 40) for i in range(10)]
    start = time.perf_counter()
    for number, (page, lives) in enumerate(zip(pages, samples, strict=True)):
        upload(page, f"visitor-{number}.csv", lives, np.full(40, np.inf))
    for number, page in enumerate(pages):
        page.get_by_text(f"visitor-{number}.csv").first.wait_for()
        page.get_by_test_id("stTopNavLink").filter(has_text="Fit", visible=True).last.click()
    right = 0
    for page, lives in zip(pages, samples, strict=True):
        table = page.locator(".wb-table").filter(has_text="B10").first.inner_text()
        shape, _, scale = stats.weibull_min.fit(lives, floc=0)
        right += all(formatting.number(value) in table for value in (shape, scale))
    seconds = f"{time.perf_counter() - start:.0f} s"
    print_table(
        ["Visitors at once", "With SciPy's answer for their own file", "In all"],
        [[10, right, seconds]],
    )
    assert right == 10


if __name__ == "__main__":
    parts = {part.__name__: part for part in (change_of_model, large_data, ten_visitors)}
    with browser.serve() as served, browser.chromium() as running:
        for chosen in sys.argv[1:] or parts:
            parts[chosen](running, served)
