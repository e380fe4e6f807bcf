"""Probability papers: the scales on which one family's distributions are straight lines."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri_exp

from weibull_core.arrays import Floats


@dataclass(frozen=True)
class Paper:
    """`of_hazard` gives the height on the paper from the cumulative hazard, which loses no tail."""

    title: str
    of_hazard: Callable[[Floats], Floats]
    log_time: bool = True

    @np.errstate(all="ignore")
    def height(self, probability: Floats) -> Floats:
        return self.of_hazard(-np.log1p(-probability))


PAPERS = {
    "weibull": Paper("Weibull", np.log),
    "lognormal": Paper("Lognormal", lambda hazard: -ndtri_exp(-hazard)),
    "loglogistic": Paper("Loglogistic", lambda hazard: hazard + np.log(-np.expm1(-hazard))),
    "exponential": Paper("Exponential", lambda hazard: hazard, log_time=False),
}


def paper_for(model: str) -> str:
    """The model's own paper if it has one, and Weibull paper otherwise."""
    return model if model in PAPERS else "weibull"
