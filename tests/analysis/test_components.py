"""Limited, mixed and competing lives in forecasts, samples, resampling and words."""

import math
import re

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, optimize, stats

import weibull_core as wc
from tests.support.mixed import LIMITED, MIXTURE, fitted
from weibull_core.analysis.components import components, in_words
from weibull_core.analysis.simulating.sampling import plan_for, sample
from weibull_core.features.explorer.results.facts import facts_of
from weibull_core.features.explorer.results.presets import usual_values
from weibull_core.features.explorer.results.sliders import SliderSet
from weibull_core.features.explorer.results.values import Values
from weibull_core.inference.resampling import resample
from weibull_core.models.failing import failing_ppf

WEAK = stats.weibull_min(LIMITED["shape"], scale=LIMITED["scale"])
TRUTH = wc.distribution("limited_weibull", **LIMITED)


def numbers(text):
    return [float(number.replace(",", "")) for number in re.findall(r"\d[\d,]*(?:\.\d+)?", text)]


def test_the_units_that_fail_follow_the_weak_component():
    shares = [1e-6, 0.5, 0.999]
    assert_allclose(failing_ppf(TRUTH, shares), WEAK.ppf(shares))


def test_the_circuits_in_words():
    assert numbers(in_words(fitted("circuits", "limited_weibull").distribution)) == [0.67, 95, 260]


def test_competing_causes_in_words():
    early, late = stats.weibull_min(0.7, scale=20000), stats.weibull_min(5, scale=1200)
    share = integrate.quad(lambda t: early.pdf(t) * late.sf(t), 0, 4000)[0]
    crossing = optimize.brentq(
        lambda t: early.pdf(t) / early.sf(t) - late.pdf(t) / late.sf(t), 1, 2000
    )
    life = wc.distribution("competing_weibull", scale1=20000, shape1=0.7, scale2=1200, shape2=5)
    assert numbers(in_words(life)) == [0.7, round(100 * share), 5, round(crossing, -1)]


@pytest.mark.parametrize(
    ("changes", "count"), [({}, 2), ({"scale2": math.inf}, 1), ({"fraction": 1}, 0)]
)
def test_only_components_that_matter_are_shown(changes, count):
    assert len(components(wc.distribution("weibull_mixture", **MIXTURE | changes))) == count


def test_the_peak_of_a_limited_hazard():
    def hazard(t):
        return LIMITED["fraction"] * WEAK.pdf(t) / (1 - LIMITED["fraction"] * WEAK.cdf(t))

    (turn,) = wc.hazard_shape(TRUTH).turns
    peak = optimize.minimize_scalar(lambda t: -hazard(t), bounds=(1, 900)).x
    assert turn.is_peak
    assert turn.age == pytest.approx(peak, rel=1e-4)


@pytest.mark.slow
def test_a_forecast_and_spares_count_only_the_weak_units():
    fit = fitted("levelled", "limited_weibull")
    scale, shape, fraction = fit.params.values()
    left = fraction * stats.weibull_min.sf(300, shape, scale=scale)
    found = wc.forecast(fit, 1e5, ages=[300], counts=[1000])
    assert found.expected == pytest.approx(1000 * left / (1 - fraction + left))
    assert found.lower < found.expected < found.upper < 2 * found.expected
    # Given time, each position takes units until it gets a strong one.
    stock = wc.spares(fit, 6000, counts=[100])
    assert stock.expected == pytest.approx(100 * fraction / (1 - fraction), rel=1e-3)
    assert 0 <= stock.needed - stats.nbinom.ppf(0.95, 100, 1 - fraction) < 10


@pytest.mark.parametrize(
    "plan", [wc.Complete(50), wc.TypeII(50, 40), wc.ProgressiveTypeII(50, [2] * 10 + [0] * 20)]
)
def test_a_test_that_would_never_end_is_refused(plan):
    with pytest.raises(wc.DataError, match="never end"):
        sample(TRUTH, plan)


@pytest.mark.parametrize("scheme", ["type_i", "renewal", "type_ii", "progressive", "grouped"])
def test_every_other_scheme_recovers_the_truth(scheme):
    with pytest.raises(wc.DataError, match="never end"):
        plan_for(TRUTH, scheme, 100, 0.5)
    observed = {"type_ii": 0.27, "progressive": 0.02}.get(scheme, 0.299)
    data = sample(TRUTH, plan_for(TRUTH, scheme, 4000, observed))
    known = {"scale": 300} if scheme == "progressive" else {}
    fit = wc.fit(data, "limited_weibull", known)
    for name, error in fit.standard_errors.items():
        assert abs(fit.params[name] - LIMITED[name]) < 3 * error


def test_a_study_of_a_fraction_has_the_binomial_variance():
    found = wc.study(TRUTH, wc.TypeI(100, 3000), ["scale", "shape"], 300)
    spread = found.covariances.loc["fraction", "fraction"]
    assert_allclose(spread[["asymptotic", "fisher"]], 0.3 * 0.7 / 100, rtol=0.03)
    assert found.summary.loc["fraction"].filter(regex="coverage$").between(0.91, 0.98).all()
    assert_allclose(found.hazard([200])["at_mean"], TRUTH.hazard(200), rtol=0.03)


def test_data_that_stopped_at_a_failure_are_resampled_with_finite_times():
    data = sample(TRUTH, wc.TypeII(100, 22))
    again = resample(data, TRUTH, 2000, np.random.default_rng(0))
    assert again.exact.time.max() <= data.last_time
    assert again.failures.mean() == pytest.approx(100 * TRUTH.cdf(data.last_time), rel=0.02)


def test_the_last_stops_of_the_sliders_are_never_and_one():
    values = usual_values(wc.MODELS["weibull_mixture"])
    never, whole = (SliderSet.around(values).sweep(values, index)[-1] for index in (2, 4))
    assert (never.fields["scale2"], whole.fields["fraction"]) == ("never", "1")
    assert Values.of_query(never.query) == never
    limited, single = facts_of([never, whole])
    assert (limited.amounts_to.name, limited.median) == ("limited_weibull", math.inf)
    assert single.amounts_to.name == "rayleigh"
