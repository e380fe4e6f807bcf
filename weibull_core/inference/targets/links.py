"""The unbounded scales on which targets are computed."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from weibull_core.arrays import Floats


class Link(NamedTuple):
    """Turns an unbounded scale back into the quantity. It always rises."""

    to_value: Callable[[Floats], Floats]


IDENTITY = Link(lambda linked: linked)
LOG = Link(np.exp)
LOGIT = Link(expit)
# -ln(-ln R): a straight line on Weibull paper, and inside (0, 1) at any height.
SURVIVAL = Link(lambda linked: np.exp(-np.exp(-linked)))
FAILURE = Link(lambda linked: -np.expm1(-np.exp(linked)))
