"""The user's priors, and the posterior that follows from them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import chain
from typing import Annotated, Literal

from weibull_core.errors import DataError
from weibull_core.inference.bayes.prior_kinds import KINDS, PriorChoice
from weibull_core.workspace.allowed import Level, ModelName, one_of
from weibull_core.workspace.workspace import Settings

Quantity = Literal[
    "reliability", "unreliability", "b_life", "hazard", "residual_life", "conditional"
]
Priors = tuple[tuple[str, Annotated[str, one_of(KINDS)], tuple[float, ...]], ...]


@dataclass(frozen=True)
class BayesSettings(Settings):
    """`priors` holds (parameter, kind, numbers); a parameter that is not there has the vague one.

    `proposed` names those whose numbers came from the data. `quantity` is the extra row of the
    estimates, which reads `time`, `age` and `percent` as it needs them. `times` is the typed list
    for the table of R(t). Blank times follow the data. `set_aside` keeps `priors` and `proposed`
    for each model that was left, until it is chosen again.
    """

    key = "bayes"
    priors: Priors = ()
    proposed: tuple[str, ...] = ()
    level: Level = 0.95
    quantity: Quantity = "reliability"
    time: float | None = None
    age: float | None = None
    percent: float = 1.0
    times: str = ""
    compare_length_bias: bool = False
    set_aside: tuple[tuple[ModelName, Priors, tuple[str, ...]], ...] = ()

    def check(self) -> None:
        for name, kind, numbers in chain(self.priors, *(held[1] for held in self.set_aside)):
            if len(numbers) != len(KINDS[kind]):
                raise DataError(f"the {kind} prior of {name} has {len(numbers)} numbers")

    def after_new_model(self, old: str, new: str) -> BayesSettings:
        held = {model: (priors, proposed) for model, priors, proposed in self.set_aside}
        held[old] = self.priors, self.proposed
        priors, proposed = held.pop(new, ((), ()))
        rest = tuple((model, *its) for model, its in held.items() if its[0])
        return replace(self, priors=priors, proposed=proposed, set_aside=rest)

    def prior(self, name: str) -> PriorChoice:
        given = (PriorChoice(kind, numbers) for n, kind, numbers in self.priors if n == name)
        return next(given, PriorChoice())

    def with_priors(self, changes: Mapping[str, PriorChoice], proposed: bool) -> BayesSettings:
        kept = [row for row in self.priors if row[0] not in changes]
        added = [(name, *choice) for name, choice in changes.items() if choice.kind != "vague"]
        marked = {name for name in self.proposed if name not in changes}
        marked |= {row[0] for row in added if proposed}
        return replace(self, priors=tuple(sorted(kept + added)), proposed=tuple(sorted(marked)))
