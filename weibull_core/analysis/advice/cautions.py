"""Everything that should be said beside a fit, wherever it is shown."""

from __future__ import annotations

from contextlib import suppress

from weibull_core import formatting
from weibull_core.analysis.advice import pooling, rivals
from weibull_core.analysis.advice.unreported import about_unreported
from weibull_core.analysis.advice.unwatched import about_unwatched
from weibull_core.analysis.hazard_shape import fitted_shape
from weibull_core.analysis.stress.result import RegressionFit
from weibull_core.errors import FitError
from weibull_core.estimation.failure_modes import System, of_mode
from weibull_core.estimation.result import Fit, check_fit
from weibull_core.estimation.time_on_test import total_time_on_test
from weibull_core.inference.targets import FAILURE, SURVIVAL, BLife, ParameterValue, Target
from weibull_core.models.distribution import Distribution
from weibull_core.models.registry import MODELS
from weibull_core.notes import Note, codes

_CAN_TURN = {
    "bathtub": ("competing_weibull", "exponentiated_weibull", "new_generalized_weibull"),
    "upside-down bathtub": ("lognormal", "loglogistic", "exponentiated_weibull"),
}


def cautions(fit: Fit) -> tuple[Note, ...]:
    """What the dashboard would warn of. Each is a string with a `code`.

    They are the fit's own notes, and what holding it against the data shows: "misfit" if another
    model follows them far better, "other_answer" if one fits better and gives another B10 life,
    "pooled" if groups, modes or stresses were ignored, and "unwatched" if it rests on ages at
    which no unit was watched. A note's `offer` names the model or analysis to use instead.

    Parameters
    ----------
    fit
        Any fit.

    Examples
    --------
    >>> import weibull_core as wc
    >>> wc.cautions(wc.fit(wc.example("generator_fans")))
    ()
    >>> [(note.code, note.offer) for note in wc.cautions(wc.fit(wc.example("aarset_devices")))]
    [('misfit', 'weibull_mixture')]
    """
    check_fit(fit)
    said = list(about_model(fit))
    if "misfit" not in codes(said):
        said += [*_missed_turn(fit), *about_other_answer(fit, BLife(10))]
    return (*said, *fit.notes)


def about_model(fit: Fit) -> tuple[Note, ...]:
    """The doubts about the choice of model, which hold for everything worked out from it."""
    return (*about_unreported(fit.data), *_about_curve(fit))


def _about_curve(fit: Fit) -> tuple[Note, ...]:
    if isinstance(fit, System):
        # With masked or interval failures, no mode has a likelihood of its own to compare.
        modes = fit.modes if fit.separate_fits is not None else {}
        misfits = [
            of_mode(m, note) for m, own in modes.items() for note in rivals.about_misfit(own)
        ]
        pooled = pooling.about_pooling(fit.data, "modes")
        return (*pooled, *misfits, *about_unwatched(fit.data, fit.distribution))
    if isinstance(fit, RegressionFit):
        # Groups that a covariate marks out are the business of the regression's own tests.
        is_other = fit.data.group is not None and not fit.checks.tells_groups_apart
        rows = fit.sample if is_other else fit.sample.replace(group=None)
        return (*pooling.about_pooling(rows), *about_unwatched(fit.sample, fit.distribution))
    if not fit.describes_pooled_rows:
        return ()
    pooled = pooling.about_pooling(fit.data)
    return (*pooled, *rivals.about_misfit(fit), *about_unwatched(fit.data, fit.distribution))


def about_other_answer(fit: Fit, target: Target) -> list[Note]:
    """Both answers, where a model that fits better would give quite another."""
    if isinstance(target, ParameterValue):
        return []
    is_probability = target.link(fit.model) in (SURVIVAL, FAILURE)
    rival = rivals.other_answer(fit, lambda curve: float(target.value(curve)), is_probability)
    if rival is None:
        return []

    def text(curve: Distribution) -> str:
        value = float(target.value(curve))
        if target.is_life:
            return formatting.life(value, fit.data.unit)
        return formatting.percent(value) if is_probability else formatting.number(value)

    ours, theirs = text(fit.distribution), text(rival.distribution)
    label = target.label(fit.data.unit)
    what = label if isinstance(target, BLife) else formatting.uncapitalised(label)
    return [rivals.about_other_answer(rival, f"the {what}", ours, theirs)]


def _missed_turn(fit: Fit) -> list[Note]:
    suggested = None
    with suppress(FitError):
        suggested = total_time_on_test(fit.data).shape if fit.describes_pooled_rows else None
    if suggested not in _CAN_TURN or fitted_shape(fit).kind in (suggested, "more turns"):
        return []
    others = [MODELS[name].title for name in _CAN_TURN[suggested] if name != fit.model.name]
    text = (
        f"The total time on test suggests {'a' if suggested == 'bathtub' else 'an'} {suggested} "
        f"hazard, which this fit does not follow. Models that can: {formatting.listed(others)}."
    )
    return [Note("missed_turn", text)]
