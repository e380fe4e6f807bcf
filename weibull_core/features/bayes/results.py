"""The posterior that follows from the user's priors, and what is asked of it."""

from __future__ import annotations

from weibull_core.data.life_data import LifeData
from weibull_core.errors import DataError
from weibull_core.estimation.result import Fit
from weibull_core.features.bayes.settings import BayesSettings, Quantity
from weibull_core.inference import targets
from weibull_core.inference.bayes.between import Between
from weibull_core.inference.bayes.posterior import Posterior, checked_priors, posterior
from weibull_core.inference.bayes.prior_kinds import Frozen, PriorChoice, wide_default
from weibull_core.inference.bayes.prior_proposals import Range, proposed_ranges
from weibull_core.inference.bayes.propriety import ImproperPosterior
from weibull_core.models.parameter import Parameter
from weibull_core.models.registry import get_model
from weibull_core.reading.typed import number_list
from weibull_core.workspace.current_fit import FitSettings, current_model, mle_or_none
from weibull_core.workspace.workspace import Workspace

QUANTITIES: dict[Quantity, str] = {
    "reliability": "Reliability",
    "unreliability": "Probability of failure",
    "b_life": "B-life",
    "hazard": "Hazard",
    "residual_life": "Mean residual life",
    "conditional": "Conditional reliability",
}
_FRACTIONS_OF_LAST_TIME = (0.05, 0.1, 0.2, 0.3, 0.5, 0.75, 1)
_MOST_TIMES = 20


def free_parameters(workspace: Workspace) -> list[Parameter]:
    fixed = dict(workspace.get(FitSettings).fixed)
    return [p for p in current_model(workspace).parameters if p.name not in fixed]


def default_prior(workspace: Workspace, name: str) -> PriorChoice | None:
    return wide_default(current_model(workspace), name, workspace.data.tally)


def prior_in_use(workspace: Workspace, name: str) -> PriorChoice:
    """The user's own, or else the default where the vague prior will not do."""
    own = workspace.get(BayesSettings).prior(name)
    return own if own.numbers else default_prior(workspace, name) or own


def frozen_priors(workspace: Workspace) -> dict[str, Frozen]:
    chosen = workspace.get(BayesSettings)
    return {p.name: chosen.prior(p.name).frozen(p) for p in free_parameters(workspace)}


def best_fit(workspace: Workspace) -> Fit | None:
    """The highest maximum of the likelihood, if there is one. A posterior does not need it."""
    return mle_or_none(workspace.put(workspace.get(FitSettings).at_best_maximum()))


def current_posterior(workspace: Workspace) -> Posterior:
    chosen, fit = workspace.get(BayesSettings), workspace.get(FitSettings)
    priors = tuple((p, chosen.prior(p.name)) for p in free_parameters(workspace))
    return workspace.cached(posterior_with, workspace.data, fit.model, fit.fixed, priors)


def posterior_with(
    data: LifeData,
    model: str,
    fixed: tuple[tuple[str, float], ...],
    priors: tuple[tuple[Parameter, PriorChoice], ...],
) -> Posterior:
    given = {
        p.name: Between(*choice.numbers) if choice.kind == "between" else choice.frozen(p)
        for p, choice in priors
    }
    return posterior(data, model, given, dict(fixed))


def ranges(workspace: Workspace) -> dict[str, Range]:
    """Where the data put each free parameter."""
    fit = workspace.get(FitSettings)
    return workspace.cached(_ranges, workspace.data, fit.model, fit.fixed, best_fit(workspace))


def _ranges(
    data: LifeData, model: str, fixed: tuple[tuple[str, float], ...], fitted: Fit | None
) -> dict[str, Range]:
    return proposed_ranges(data, get_model(model), dict(fixed), fitted)


def with_proposals(workspace: Workspace, kind: str = "") -> BayesSettings:
    """Every prior proposed afresh: of one kind, or each of the kind that suits it."""
    changes = {name: found.as_prior(kind) for name, found in ranges(workspace).items()}
    return workspace.get(BayesSettings).with_priors(changes, proposed=True)


def made_proper(workspace: Workspace) -> BayesSettings:
    """Proposals in place of the vague priors, and of the user's own only if that is not enough."""
    chosen = workspace.get(BayesSettings)
    vague = {n: r.as_prior() for n, r in ranges(workspace).items() if not chosen.prior(n).numbers}
    mended = workspace.put(chosen.with_priors(vague, proposed=True))
    fixed = dict(workspace.get(FitSettings).fixed)
    try:
        checked_priors(workspace.data, current_model(workspace), frozen_priors(mended), fixed)
    except (ImproperPosterior, DataError):
        return with_proposals(workspace)
    return mended.get(BayesSettings)


def usual_time(data: LifeData, fraction: float = 0.5) -> float:
    return float(f"{fraction * data.last_time:.{1 if fraction <= 0.5 else 2}g}")


def asked_target(workspace: Workspace) -> targets.Target:
    chosen = workspace.get(BayesSettings)
    time = usual_time(workspace.data) if chosen.time is None else chosen.time
    age = usual_time(workspace.data) if chosen.age is None else chosen.age
    match chosen.quantity:
        case "b_life":
            return targets.BLife(chosen.percent)
        case "residual_life":
            return targets.MeanResidualLife(age)
        case "conditional":
            return targets.ConditionalReliability(time, age)
        case "hazard":
            return targets.Hazard(time)
        case "unreliability":
            return targets.Unreliability(time)
    return targets.Reliability(time)


def table_times(workspace: Workspace) -> tuple[float, ...]:
    text = workspace.get(BayesSettings).times
    if not text.strip():
        usual = {usual_time(workspace.data, fraction) for fraction in _FRACTIONS_OF_LAST_TIME}
        return tuple(sorted(usual))
    times = sorted(set(number_list(text, "times")))
    if len(times) > _MOST_TIMES:
        raise DataError(f"There are {len(times)} times. List at most {_MOST_TIMES}.")
    if times[0] <= 0:
        raise DataError(f"{times[0]:g} is not a time. List numbers above zero, such as: 10 50 100.")
    return tuple(times)
