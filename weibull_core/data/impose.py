"""Censor complete data after the fact, to see what a shorter test would have shown."""

import math

import numpy as np

from weibull_core.arrays import Floats
from weibull_core.data.life_data import LifeData
from weibull_core.data.plans import Plan, Renewal
from weibull_core.errors import DataError

_MOST_UNITS = 5_000_000


def impose(data: LifeData, plan: Plan, seed: int = 0) -> LifeData:
    """What `plan` would have seen of these lifetimes.

    The seed decides which units are withdrawn, or in which order they replace each other.
    """
    if data.running or data.has_intervals or data.is_truncated:
        raise DataError(
            "A scheme can be imposed only on complete data, with an exact failure time for "
            "every unit. These data are censored already: use them as they are."
        )
    if data.units > _MOST_UNITS:
        raise DataError(
            f"A scheme can be imposed on at most {_MOST_UNITS:,} units. Use a part of the data."
        )
    rng = np.random.default_rng(seed)
    lives = np.repeat(data.lower, data.count)
    if isinstance(plan, Renewal):
        rng.shuffle(lives)
    elif plan.n != data.units:
        raise DataError(
            f"The plan has {plan.n:,} units and the data have {data.units:,}. Make them equal."
        )

    def draw(shape: tuple[int, ...]) -> Floats:
        nonlocal lives
        wanted = math.prod(shape)
        if wanted > len(lives):
            raise DataError(
                f"The {data.units:,} lifetimes run out before every position reaches the end. "
                "Choose fewer positions or an earlier end."
            )
        drawn, lives = lives[:wanted], lives[wanted:]
        return drawn.reshape(shape)

    return LifeData(*plan.run(draw, 1, rng).to_rows(), unit=data.unit, plan=plan)
