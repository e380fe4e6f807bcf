"""Examples and models through every page. By default each model meets one example in turn."""

from itertools import cycle, product

import weibull_core as wc
from tests.support.app import open_page, page_text, ran
from weibull_core.features.compare.settings import CompareSettings
from weibull_core.features.registry import FEATURES
from weibull_core.features.simulate.settings import SimulationSettings
from weibull_core.reading.examples import EXAMPLES
from weibull_core.workspace.current_fit import FitSettings


def pytest_generate_tests(metafunc):
    everything = metafunc.config.getoption("everything")
    pairs = product(EXAMPLES, wc.MODELS) if everything else zip(cycle(EXAMPLES), wc.MODELS)
    metafunc.parametrize(("example", "model"), list(pairs))


def test_every_page_answers_without_an_exception(example, model, pytestconfig):
    # Comparing all models is the same work for each, and a large study adds only time.
    brief = CompareSettings((model, "weibull")), SimulationSettings(sizes="20", replicates=2)
    brief = () if pytestconfig.getoption("everything") else brief
    app = open_page("data", example, FitSettings(model), *brief)
    for stem in (feature.route for feature in FEATURES):
        text = page_text(ran(app.switch_page(f"pages/{stem}.py")))
        assert EXAMPLES[example].title in text
        assert not {"nan", "None", "inf"} & set(text.replace(",", " ").split()), stem
        assert app.selectbox(key="model").value == model
