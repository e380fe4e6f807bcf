"""The papers' examples, with the figures that docs/papers.md takes as right."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import weibull_core as wc

AARSET = wc.example("aarset_devices")
CENSORED = wc.impose(AARSET, wc.TypeI(50, 26.4))
BEARINGS, CRACKS = wc.example("ball_bearings"), wc.example("cracked_parts")
SAMPLE = wc.example("three_parameter_sample")


@pytest.mark.parametrize(
    ("data", "model", "values", "loglik", "status"),
    [
        (CENSORED, "exponential", [0.0194732], -93.8356, "converged"),
        (CENSORED, "rayleigh", [7.9052e-4], -117.5472, "converged"),
        (CENSORED, "linear_failure_rate", [0.0194732, 0], -93.8356, "boundary"),
        (CENSORED, "modified_weibull", [0, 0.0775102, 0.557333], -89.3193, "boundary"),
        (BEARINGS, "length_biased_weibull", [1.562329e-3, 1.597147], -113.3274, "converged"),
        (SAMPLE, "weibull_3p", [25.0878, 2.16963, 19.2837], -75.3446, "converged"),
        (CRACKS, "modified_weibull", [1.2929e-3, 1.1286e-3, 1.5672], -309.6512, "converged"),
    ],
)
def test_estimates(data, model, values, loglik, status):
    fit = wc.fit(data, model)
    assert_allclose(list(fit.params.values()), values, rtol=1e-4)
    assert (fit.loglik, fit.status) == (pytest.approx(loglik, abs=1e-4), status)


def test_a_boundary_names_its_sub_model_and_covers_the_rest():
    fit = wc.fit(CENSORED, "modified_weibull")
    assert "the Weibull model" in fit.notes[0]
    assert list(fit.covariance) == ["beta", "gamma"]
    assert fit.standard_errors["gamma"] == pytest.approx(
        wc.fit(CENSORED).standard_errors["shape"], rel=1e-5
    )


def test_aarsets_complete_data_have_two_maxima():
    fit = wc.fit(AARSET, "modified_weibull")
    found = [(each.params["gamma"], each.loglik) for each in (fit, fit.other_maxima[0])]
    assert (round(found[0][0], 2), round(found[1][0], 4)) == (87.03, 0.3735)
    assert (round(found[0][1], 4), round(found[1][1], 4)) == (-209.2756, -239.4842)


def test_the_length_biased_covariance_and_population():
    fit = wc.fit(BEARINGS, "length_biased_weibull")
    assert_allclose(fit.covariance, [[5.4798e-6, -7.2626e-4], [-7.2626e-4, 0.097414]], rtol=2e-4)
    assert fit.population.sf(60) == pytest.approx(np.exp(-1.562329e-3 * 60**1.597147), rel=1e-4)
    assert wc.fit(BEARINGS).population is None


def test_the_new_generalized_fit_of_the_cracks_is_a_limit():
    fit = wc.fit(CRACKS, "new_generalized_weibull")
    assert (fit.status, fit.covariance) == ("limit", None)
    assert fit.loglik == pytest.approx(-309.223, abs=1e-3)
    assert_allclose(
        [fit.params[n] for n in ("alpha", "beta", "lam")], [0.023574, 0.16536, 2.6835], rtol=1e-3
    )
    assert "gamma falls toward 0" in fit.notes[0]
    assert [other.loglik for other in fit.other_maxima if other.status == "converged"] == [
        pytest.approx(-309.605, abs=1e-3)
    ]


def test_the_modified_weibull_with_gamma_fixed():
    data = wc.LifeData.type_i([0.001, 0.773, 0.668, 0.612, 0.330], n=10, end=0.8)
    fit = wc.fit(data, "modified_weibull", fixed={"gamma": 2})
    assert fit.params == pytest.approx({"alpha": 0.448569, "beta": 0.451924, "gamma": 2}, rel=1e-5)
    assert fit.fixed == {"gamma": 2}
