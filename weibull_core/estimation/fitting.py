"""The public entry point for every method of estimation."""

from collections.abc import Mapping

from weibull_core.data.life_data import LifeData, check_life_data
from weibull_core.errors import DataError
from weibull_core.estimation.bias_correction import bias_corrected
from weibull_core.estimation.jiang_murthy import jiang_murthy
from weibull_core.estimation.maximum_likelihood import maximum_likelihood
from weibull_core.estimation.rank_regression import STRAIGHT_MODELS, rank_regression
from weibull_core.estimation.ranks import check_positions
from weibull_core.estimation.result import Fit
from weibull_core.estimation.spacings import maximum_spacings, with_spacings_offered
from weibull_core.models.model import Model
from weibull_core.models.registry import get_model

METHODS = {
    "mle": "Maximum likelihood",
    "bias_corrected": "Bias-corrected maximum likelihood",
    "rrx": "Rank regression on X",
    "rry": "Rank regression on Y",
    "mps": "Maximum product of spacings",
    "jiang_murthy": "Jiang-Murthy",
}
GRAPHICAL_METHODS = ("rrx", "rry", "jiang_murthy")
_ONLY_FOR = {
    "bias_corrected": ("weibull",),
    "rrx": STRAIGHT_MODELS,
    "rry": STRAIGHT_MODELS,
    "jiang_murthy": ("weibull_3p",),
}


def methods_for(model: str) -> list[str]:
    """The methods that can fit a model, given suitable data."""
    return [method for method in METHODS if model in _ONLY_FOR.get(method, (model,))]


def fit(
    data: LifeData,
    model: str | Model = "weibull",
    fixed: Mapping[str, float] | None = None,
    *,
    method: str = "mle",
    positions: str = "median",
    negative_location: bool = False,
) -> Fit:
    """Fit a model to life data. No starting value is needed.

    Raises `FitError` if the method gives no estimate from these data.

    Parameters
    ----------
    data
        The life data.
    model
        A name from `MODELS`, or a model.
    fixed
        Values at which to hold some parameters, by name.
    method
        "mle", "bias_corrected" (the Weibull shape), "rrx" or "rry" (rank regression), "mps"
        (maximum product of spacings) or "jiang_murthy".
    positions
        Where the graphical methods put their points: "median", "benard" or "mean" ranks.
    negative_location
        Allows a location below zero.

    Examples
    --------
    >>> import weibull_core as wc
    >>> fans = wc.example("generator_fans")
    >>> round(wc.fit(fans).params["shape"], 3)
    1.058
    >>> round(wc.fit(fans, fixed={"shape": 1}).params["scale"])
    28703
    """
    check_life_data(data)
    check_positions(positions)
    model, fixed = get_model(model), fixed or {}
    match method:
        case "mle":
            return with_spacings_offered(maximum_likelihood(data, model, fixed, negative_location))
        case "bias_corrected":
            return bias_corrected(data, model, fixed)
        case "rrx" | "rry":
            return rank_regression(data, model, fixed, method, positions, negative_location)
        case "mps":
            return maximum_spacings(data, model, fixed, negative_location)
        case "jiang_murthy":
            return jiang_murthy(data, model, fixed, positions, negative_location)
    raise DataError(f"There is no method {method!r}. Choose from: {', '.join(METHODS)}.")


def as_maximum_likelihood(fitted: Fit) -> Fit:
    """The same model of the same data by maximum likelihood, to which bounds and AIC belong."""
    if fitted.method == "mle":
        return fitted
    return maximum_likelihood(fitted.data, fitted.model, fitted.fixed, fitted.negative_location)
