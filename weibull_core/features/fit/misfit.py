"""Signs that the chosen model cannot follow the data."""

from contextlib import suppress

from weibull_core import formatting
from weibull_core.errors import FitError
from weibull_core.estimation.result import Fit
from weibull_core.estimation.time_on_test import total_time_on_test
from weibull_core.features.fit.verdict import FAR_WORSE, fitted_shape
from weibull_core.models.registry import MODELS
from weibull_core.workspace.current_fit import FitSettings, current_fit, fit_with
from weibull_core.workspace.workspace import Workspace

# Between them they bend either way on Weibull paper, at either end.
_RIVALS = ("lognormal", "modified_weibull", "exponentiated_weibull")
# The best of several rivals must lead by more than a single one, to be no accident.
_FAR_BEHIND_RIVALS = 10.0
_CAN_TURN = {
    "bathtub": ("exponentiated_weibull", "new_generalized_weibull", "beta_weibull"),
    "upside-down bathtub": ("lognormal", "loglogistic", "exponentiated_weibull"),
}


def misfit_warnings(workspace: Workspace, fitted: Fit, with_rivals: bool = True) -> list[str]:
    """Without the rivals, which have to be fitted, this costs next to nothing."""
    said = []
    with suppress(FitError):
        said += _better_model(workspace, with_rivals)
    with suppress(FitError):
        said += _missed_turn(workspace, fitted)
    return said


def _better_model(workspace: Workspace, with_rivals: bool) -> list[str]:
    ours = current_fit(workspace, "mle").aic
    if (behind := ours - fit_with(workspace, FitSettings()).aic) > FAR_WORSE:
        return [
            f"A plain Weibull with nothing fixed fits far better than this, by "
            f"{formatting.number(behind, 3)} in AIC. Prefer it, unless you know this model to "
            "be right."
        ]
    rivals = []
    for name in _RIVALS if with_rivals else ():
        with suppress(FitError):
            rivals.append(fit_with(workspace, FitSettings(name)))
    best = min(rivals, key=lambda rival: rival.aic, default=None)
    if best is None or ours - best.aic <= _FAR_BEHIND_RIVALS:
        return []
    return [
        f"This model misses something in the data: the {best.model.title} fits far better, by "
        f"{formatting.number(ours - best.aic, 3)} in AIC. The bounds do not allow for a wrong "
        "model. Look at the probability plot, and compare the models."
    ]


def _missed_turn(workspace: Workspace, fitted: Fit) -> list[str]:
    suggested = workspace.cached(total_time_on_test, workspace.data).shape
    if suggested not in _CAN_TURN or fitted_shape(fitted).kind in (suggested, "more turns"):
        return []
    others = [MODELS[name].title for name in _CAN_TURN[suggested] if name != fitted.model.name]
    return [
        f"The total time on test suggests {'a' if suggested == 'bathtub' else 'an'} "
        f"{suggested} hazard, which this fit does not follow. "
        f"Models that can: {formatting.listed(others)}."
    ]
