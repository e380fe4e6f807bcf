"""Censor complete data after the fact, to see what a shorter test would have shown."""

import math

import numpy as np

from weibull_core.arrays import Floats, Indices
from weibull_core.data.life_data import LifeData, check_life_data
from weibull_core.data.plans import Plan, Renewal, TypeI
from weibull_core.errors import DataError

_MOST_UNITS = 5_000_000


def impose(data: LifeData, plan: Plan, seed: int = 0) -> LifeData:
    """What a test plan would have seen of some lifetimes.

    Parameters
    ----------
    data
        Complete data, with an exact failure time for every unit.
    plan
        A test plan, such as `TypeII(n, r)`.
    seed
        Decides which units are withdrawn, or in which order they replace each other.

    Examples
    --------
    >>> import weibull_core as wc
    >>> bearings = wc.example("ball_bearings")
    >>> wc.impose(bearings, wc.TypeI(23, end=50))
    LifeData(23 units: 7 failed, 16 running)
    """
    check_life_data(data)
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

    lower, upper, count = plan.run(draw, 1, rng).to_rows()
    if not data.extra_columns:
        return LifeData(lower, upper, count, unit=data.unit, plan=plan)

    # Units that end alike may differ in their other columns, so each gets a row.
    origin = np.repeat(np.arange(len(data)), data.count)
    lives = data.lower[origin]
    if isinstance(plan, TypeI):
        ends = np.asarray(plan.end)
        lower, upper = np.minimum(lives, ends), np.where(lives <= ends, lives, np.inf)
    else:
        lower, upper = (np.repeat(column, count.astype(int)) for column in (lower, upper))
        origin = origin[_units_behind(lower, upper, lives, rng)]
    return LifeData(lower, upper, **data.extra_columns_at(origin), unit=data.unit, plan=plan)


def _units_behind(lower: Floats, upper: Floats, lives: Floats, rng: np.random.Generator) -> Indices:
    """Which of the `lives` each observation was of.

    A plan that withdraws or replaces at random makes every consistent answer equally likely.
    """
    by_life = np.lexsort((rng.random(len(lives)), lives))
    lives, place = lives[by_life], np.empty(len(lower), np.intp)
    failed = np.flatnonzero(upper < np.inf)
    failed = failed[np.argsort(upper[failed], kind="stable")]
    after, by = lower[failed], upper[failed]
    first = np.where(after == by, lives.searchsorted(by), lives.searchsorted(after, "right"))
    place[failed] = first + np.arange(len(failed)) - by.searchsorted(by)
    left = np.delete(np.arange(len(lives)), place[failed])
    # The latest running units first, since the fewest lives can have been theirs.
    for age in np.unique(lower[upper == np.inf])[::-1]:
        running = np.flatnonzero((upper == np.inf) & (lower == age))
        picks = rng.choice(np.flatnonzero(lives[left] >= age), len(running), replace=False)
        place[running], left = left[picks], np.delete(left, picks)
    return by_life[place]
