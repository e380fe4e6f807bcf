"""Gasmi and Berzig: regions of the modified Weibull under Type I censoring."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import pandas as pd

from weibull_core.analysis.simulating.sampling import SCHEMES, plan_for, sample
from weibull_core.data.checks import whole_number
from weibull_core.data.life_data import LifeData
from weibull_core.errors import DataError, FitError
from weibull_core.estimation.fitting import fit
from weibull_core.inference.regions import Region, region
from weibull_core.models.distribution import Distribution, distribution

# The paper's six examples: the scheme, the fixed parameter, the end, and α, β and γ.
_EXAMPLES = (
    ("type_i", "gamma", 0.8, (0.5, 1.1, 2.0)),
    ("type_i", "beta", 0.8, (0.6, 0.8, 3.0)),
    ("type_i", "alpha", 1.0, (0.1, 2.2, 1.0)),
    ("renewal", "gamma", 0.9, (0.4, 0.8, 1.6)),
    ("renewal", "beta", 1.5, (2.1, 1.0, 0.9)),
    ("renewal", "alpha", 1.2, (0.5, 1.1, 1.0)),
)


@dataclass(frozen=True, eq=False)
class Example:
    """A job that draws one sample and finds its 95% region."""

    truth: Distribution
    scheme: str
    fixed: str
    end: float
    n: int
    seed: int
    size: ClassVar[int] = 1

    def __call__(self, pulse: Callable[[], None] = lambda: None) -> Drawn:
        truth = self.truth
        data = sample(truth, plan_for(truth, self.scheme, self.n, end=self.end), self.seed)
        first, second = (name for name in truth.model.names if name != self.fixed)
        try:
            fitted = fit(data, truth.model, {self.fixed: truth.params[self.fixed]})
            found = region(fitted, (first, second))
        except FitError as error:
            return Drawn(self, data, None, problem=str(error))
        deviance = 2 * (fitted.loglik - float(fitted.likelihood(truth.coordinates)))
        return Drawn(self, data, found, holds_truth=deviance <= found.threshold)


@dataclass(frozen=True, eq=False)
class Drawn:
    """A sample's region, or the `problem` that leaves it without one."""

    example: Example
    data: LifeData
    region: Region | None
    holds_truth: bool = False
    problem: str = ""

    def record(self) -> dict[str, Any]:
        example = self.example
        row = {"scheme": SCHEMES[example.scheme], "fixed": example.fixed, "end": example.end}
        row |= {f"true_{name}": value for name, value in example.truth.params.items()}
        row |= {"n": example.n, "failures": self.data.failures, "status": "no_estimate"}
        if self.region is None:
            return row
        row |= {"status": self.region.fit.status, **self.region.fit.params}
        return row | {"closed": self.region.closed, "holds_truth": self.holds_truth}


@dataclass(frozen=True, eq=False)
class ModifiedWeibullResults:
    drawn: tuple[Drawn, ...]

    def to_frame(self) -> pd.DataFrame:
        """One row for each point of each region's outline, with its sample's estimates."""
        rows: list[dict[str, Any]] = []
        for drawn in self.drawn:
            record, found = drawn.record(), drawn.region
            outline = (
                [
                    record
                    | {"curve": number, "x_name": found.pair[0], "y_name": found.pair[1]}
                    | {"x": x, "y": y}
                    for number, curve in enumerate(found.curves, 1)
                    for x, y in curve.tolist()
                ]
                if found
                else []
            )
            rows += outline or [record]
        return pd.DataFrame(rows)


class ModifiedWeibullPaper:
    title = "Modified Weibull: regions under Type I censoring"
    about = (
        "Gasmi and Berzig overlay the 95% likelihood-ratio regions of one sample each of 10, 50 "
        "and 100 units, without and with replacement, and with each parameter fixed in turn."
    )
    effort = "18 regions: some seconds."

    def __init__(self, seed: int = 0, replicates: int | None = None) -> None:
        if replicates not in (None, 1):
            raise DataError(
                "This study draws one sample of each size. Leave out the replicates, "
                "and change the seed for other samples."
            )
        self.seed = whole_number(seed, "seed", least=0)

    def jobs(self) -> list[Example]:
        return [
            Example(
                distribution("modified_weibull", alpha=alpha, beta=beta, gamma=gamma),
                scheme,
                fixed,
                end,
                n,
                self.seed + number,
            )
            for number, (scheme, fixed, end, (alpha, beta, gamma)) in enumerate(_EXAMPLES)
            for n in (10, 50, 100)
        ]

    def collect(self, jobs: Sequence[Example], results: Sequence[Drawn]) -> ModifiedWeibullResults:
        return ModifiedWeibullResults(tuple(results))
