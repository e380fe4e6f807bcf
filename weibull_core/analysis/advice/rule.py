"""The rule that picks a model. The Weibull stands unless the data clearly call for another."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from weibull_core.analysis.advice.unwatched import NOTICEABLE_SHARE, unwatched
from weibull_core.estimation.result import Fit
from weibull_core.models.distribution import Distribution
from weibull_core.models.model import Model
from weibull_core.notes import Note, codes

CLEAR_LEAD = 6.0
"""In AIC. A smaller lead is often luck, and bounds that follow a lucky pick are far too narrow."""
NOTABLE_LEAD = 2.0


@dataclass(frozen=True, eq=False)
class Standing:
    """What the rule needs of a fit, without its data. With an `objection` it is never advised."""

    distribution: Distribution
    aic: float
    parameters: int
    objection: Note | None

    @property
    def model(self) -> Model:
        return self.distribution.model

    @property
    def complexity(self) -> tuple[int, bool]:
        """Among models of its size the competing Weibull is simplest: its terms are causes."""
        return self.parameters, self.parameters > 3 and self.model.name != "competing_weibull"


def standings(fits: Iterable[Fit]) -> list[Standing]:
    """Of some fits to the same data."""
    fits = list(fits)
    weibull = next((fit for fit in fits if fit.model.name == "weibull"), None)
    return [Standing(f.distribution, f.aic, len(f.free), _objection(f, weibull)) for f in fits]


def _objection(fit: Fit, weibull: Fit | None) -> Note | None:
    if fit.model.pins or fit.fixed:
        return Note("fixed_shape", "Fixes a shape, so its bounds are too narrow")
    if not fit.is_sound:
        return Note(fit.status, "Has no true maximum")
    if "wall" in codes(fit.notes):
        return Note("wall", "Ends in a wall")
    if fit.population is not None:
        return Note("length_biased", "Is a claim about how units were sampled")
    # Where every model must bridge unwatched ages, only one that leans on them more is at fault.
    usual = 0.0 if weibull is None else unwatched(weibull.data, weibull.distribution).share
    if unwatched(fit.data, fit.distribution).share > max(NOTICEABLE_SHARE, 2 * usual):
        return Note("unwatched", "Rests on failures at ages when no unit was watched")
    return None


def advised(candidates: Iterable[Standing]) -> Standing | None:
    """The simplest model that no other clearly beats, starting from the Weibull."""
    allowed = [each for each in candidates if each.objection is None]
    if not allowed:
        return None
    first = min(allowed, key=lambda each: (each.model.name != "weibull", each.parameters, each.aic))
    rivals = [each for each in allowed if each.aic < first.aic - CLEAR_LEAD]
    if any(each.model.name == "competing_weibull" for each in rivals):
        # The modified Weibull is that model with one shape fixed at 1, which narrows the bounds.
        rivals = [each for each in rivals if each.model.name != "modified_weibull"]
    earned = [
        rival
        for rival in rivals
        if all(
            rival.aic < other.aic - CLEAR_LEAD
            for other in rivals
            if other.complexity < rival.complexity
        )
    ]
    return min(earned, key=lambda each: each.aic, default=first)
