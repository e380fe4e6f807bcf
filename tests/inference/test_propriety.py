"""Which posteriors are refused, and that the proposed priors never are."""

import numpy as np
import pytest
from scipy import stats

import weibull_core as wc
from weibull_core.inference.bayes.posterior import checked_priors
from weibull_core.inference.bayes.prior_kinds import KINDS, PriorChoice
from weibull_core.inference.bayes.prior_proposals import proposed_ranges
from weibull_core.inference.bayes.priors import resolve
from weibull_core.inference.bayes.propriety import ImproperPosterior

MANY = wc.example("ball_bearings")
ONE = wc.LifeData.type_i([4.0], 10, 9.0)
TWO = wc.LifeData.type_i([4.0, 6.0], 10, 9.0)
NONE = wc.LifeData([9.0], [np.inf], [10])
LAST = wc.LifeData.type_ii([4.0], 10)
TIED = wc.LifeData([4.0, 6, 9, 14], [4.0, 6, 9, 14], [2, 1, 1, 1])
SAME = wc.LifeData([4.0], [4.0], [5])
LATE = wc.LifeData([4.0, 6, 9, 14], [4.0, 6, 9, 14], entry=[1, 2, 3, 3])
FOUND_FAILED = wc.LifeData([0, 0, 3, 7], [3, 7, np.inf, np.inf], [2, 5, 8, 4])
ALL_FOUND_FAILED = wc.LifeData([0], [3], [5])
CLEAR, FROM_ZERO, FADING = stats.uniform(0.7, 3), stats.uniform(0, 5), stats.gamma(2)
TERMS = {"alpha": FROM_ZERO, "beta": FROM_ZERO, "gamma": FROM_ZERO}

# Data, model, priors that give no finite total, and changes that mend them. A number is fixed.
CASES = [
    (MANY, "modified_weibull", TERMS | {"alpha": None}, {"alpha": FADING}),
    (MANY, "modified_weibull", TERMS | {"beta": None}, {"alpha": 0}),
    (MANY, "modified_weibull", TERMS | {"gamma": None}, {"gamma": 2}),
    (MANY, "modified_weibull", {"beta": 0}, {"gamma": 1}),
    (MANY, "linear_failure_rate", {"alpha": FADING}, {"beta": FADING}),
    (MANY, "new_generalized_weibull", {}, TERMS),
    (MANY, "new_generalized_weibull", {"alpha": 0, "lam": FROM_ZERO}, {"lam": CLEAR}),
    (MANY, "generalized_linear_failure_rate", {}, {"alpha": 0}),
    (MANY, "exponentiated_weibull", {"scale": FADING}, {"power": CLEAR}),
    (MANY, "exponentiated_weibull", {"shape": FROM_ZERO}, {"shape": FADING}),
    (MANY, "beta_weibull", {"a": CLEAR, "c": CLEAR}, {"b": CLEAR}),
    (MANY, "beta_weibull", {"b": CLEAR, "lam": FROM_ZERO}, {"a": CLEAR}),
    (MANY, "beta_exponential", {}, {"lam": FADING}),
    (MANY, "weibull_3p", {}, {"location": FROM_ZERO}),
    (ONE, "weibull", {}, {"shape": FROM_ZERO}),
    (ONE, "lognormal", {}, {"mu": stats.norm()}),
    (ONE, "loglogistic", {}, {"shape": 2}),
    (ONE, "generalized_exponential", {}, {"power": FADING}),
    (TWO, "weibull_3p", {"location": FROM_ZERO}, {"location": stats.uniform(0, 3)}),
    (NONE, "exponential", {}, {"rate": FADING}),
    (NONE, "weibull", {"scale": FADING}, {"shape": FADING}),
    (LAST, "modified_weibull", {"alpha": 0}, {"gamma": FADING}),
    (LAST, "length_biased_weibull", {}, {"beta": CLEAR}),
    (LAST, "weibull", {"scale": FROM_ZERO}, {"scale": stats.uniform(5, 5)}),
    (TIED, "weibull_3p", {"location": FROM_ZERO}, {"shape": CLEAR}),
    (LATE, "weibull", {"shape": FROM_ZERO}, {"shape": FADING}),
    (LATE, "loglogistic", {"shape": CLEAR}, {"scale": FADING}),
    (LATE, "length_biased_weibull", {}, {"theta": FADING}),
    (LATE, "generalized_exponential", {}, {"power": FADING}),
    (FOUND_FAILED, "weibull", {"shape": FROM_ZERO}, {"shape": FADING}),
    (ALL_FOUND_FAILED, "exponential", {}, {"rate": FADING}),
    (ONE, "gamma", {}, {"shape": FADING}),
    (NONE, "gamma", {"scale": FADING}, {"shape": FADING}),
    (LATE, "gamma", {}, {"shape": FADING}),
    # Five tied failures give the ridge shape^2, which a prior must fall faster than.
    (SAME, "gamma", {"shape": stats.invgamma(1.5)}, {"shape": stats.invgamma(2.5)}),
    (ONE, "frechet", {}, {"shape": FADING}),
    (LATE, "frechet", {"shape": CLEAR}, {"scale": FADING}),
    (MANY, "beta_frechet", {"b": CLEAR, "shape": CLEAR}, {"a": CLEAR}),
    (MANY, "beta_frechet", {"b": CLEAR, "shape": CLEAR}, {"scale": FADING}),
    (MANY, "beta_frechet", {"a": CLEAR, "shape": FROM_ZERO}, {"b": CLEAR}),
    # The Pareto limit needs a scale below the first failure, at 17.88.
    (MANY, "beta_frechet", {"a": 1, "scale": CLEAR}, {"scale": stats.uniform(20, 50)}),
]


def check(data, model, given):
    fixed = {name: value for name, value in given.items() if isinstance(value, int)}
    priors = {name: value for name, value in given.items() if name not in fixed}
    return checked_priors(data, wc.MODELS[model], priors, fixed)


@pytest.mark.parametrize(("data", "model", "given", "mend"), CASES)
def test_an_improper_posterior_is_refused_and_its_neighbour_is_not(data, model, given, mend):
    with pytest.raises(ImproperPosterior, match=r"improper.*because"):
        check(data, model, given)
    assert check(data, model, given | mend)


def test_one_failure_is_enough_for_the_prior_on_the_coefficient():
    # 1/(θβ) differs from 1/(scale·shape) by a factor of the shape.
    assert check(ONE, "modified_weibull", {"alpha": 0})
    assert check(TWO, "weibull", {})


@pytest.mark.parametrize("model", wc.MODELS.values(), ids=wc.MODELS)
@pytest.mark.parametrize("data", [TIED, NONE], ids=["tied", "no failure"])
def test_proposals_of_every_kind_are_valid_and_the_usual_ones_proper(data, model):
    try:
        fitted = wc.fit(data, model)
    except wc.FitError:
        fitted = None
    ranges = proposed_ranges(data, model, {}, fitted)
    for kind in (*KINDS, ""):
        priors = {n: found.as_prior(kind).frozen(model.parameter(n)) for n, found in ranges.items()}
        assert all((prior is None) == (kind == "vague") for prior in priors.values())
    assert checked_priors(data, model, priors, {})


@pytest.mark.parametrize(
    ("frozen", "exact"),
    [
        (stats.gamma(0.001, scale=1000), lambda c: 0.001 * c),
        (stats.lognorm(200, scale=1e-150), lambda c: -(((c - np.log(1e-150)) / 200) ** 2) / 2),
        (stats.triang(0.5, 0, 1), lambda c: 2 * c),
    ],
)
def test_a_prior_holds_below_the_smallest_double(frozen, exact):
    prior = resolve(wc.MODELS["rayleigh"], ("beta",), {"beta": frozen}, MANY.tally)["beta"]
    coordinates = np.array([-50.0, -900, -3000])
    with np.errstate(all="ignore"):
        found = prior.log_density(coordinates)
    assert np.diff(found) == pytest.approx(np.diff(exact(coordinates)), rel=1e-6)


@pytest.mark.parametrize(
    ("kind", "numbers", "words"),
    [
        ("uniform", (2, 2), "no width"),
        ("uniform", (-1, 2), "below zero"),
        ("triangular", (1, 5, 2), "peak outside"),
        ("gamma", (0, 1), "above zero"),
        ("lognormal", (1,), "finite number for each"),
        ("normal", (1, 1), "no known kind"),
    ],
)
def test_bad_numbers_for_a_prior_name_the_cause(kind, numbers, words):
    with pytest.raises(wc.DataError, match=words):
        PriorChoice(kind, numbers).frozen(wc.MODELS["weibull"].parameter("shape"))
