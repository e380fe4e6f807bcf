"""Recognise data from which no estimate can come, and say what would work."""

from collections.abc import Mapping

import numpy as np

from weibull_core.data.life_data import LifeData
from weibull_core.data.tally import Tally
from weibull_core.errors import FitError
from weibull_core.estimation.likelihood import tally_for
from weibull_core.formatting import counted
from weibull_core.models.model import Model

_KNOWN_SHAPE = (
    "Fix the shape at a value known from similar units (a Weibull with a known shape), "
    "or choose the exponential model."
)


def check_has_failures(data: LifeData) -> None:
    if not data.failures:
        raise FitError(
            "No unit has failed, so no life can be estimated. Check "
            "which status value means failure. If it is right, a Weibull with a known shape "
            "(Weibayes) gives a lower bound on life."
        )


def check_estimable(data: LifeData, model: Model, fixed: Mapping[str, float]) -> None:
    """Raise a `FitError` if the likelihood has no maximum, whatever the search might do."""
    free = [parameter for parameter in model.parameters if parameter.name not in fixed]
    check_has_failures(data)
    tally = data.tally
    latest_alive, earliest_failed = tally.last_alive, tally.first_failure
    if model.family.is_shifted and fixed.get("location", -np.inf) >= earliest_failed:
        raise FitError(
            f"The location is fixed at {fixed['location']:g}, but a unit had failed by "
            f"{earliest_failed:g}. Fix it below that, or let it be estimated."
        )
    can_move = any(parameter.time_power for parameter in free)
    if can_move and _none_seen_working(tally):
        raise FitError(
            "Every unit had failed by its first inspection, so lives could be any amount shorter. "
            "The data need a unit that was seen working: inspect earlier, or add the survivors."
        )
    if can_move and len(free) > 1 and latest_alive <= earliest_failed:
        shape_is_free = any(not parameter.time_power for parameter in free)
        if shape_is_free or "location" in (parameter.name for parameter in free):
            raise FitError(f"{_one_time_fits_all(data, earliest_failed)} {_KNOWN_SHAPE}")
    if len(free) > (most := _most_parameters(tally_for(model, data))):
        raise FitError(
            f"These data can identify at most {counted(most, 'parameter')}, and "
            f"{len(free)} are to be estimated: there are too few distinct failure times. "
            "Choose a simpler model, or fix a parameter such as the shape."
        )


def inspection_times(tally: Tally) -> int | None:
    """For data with no exact failure, the number of ages at which the curve is seen at all."""
    if tally.exact.rows or tally.interval.upper is None:
        return None
    times = np.hstack([tally.interval.upper, *(block.time for block in tally.kinds)])
    return len(np.unique(times[times > 0]))


def _none_seen_working(tally: Tally) -> bool:
    if tally.exact.rows or tally.running.rows:
        return False
    interval, entered = tally.interval, tally.entered
    seen = interval.time > 0
    # Each interval then starts at age 0, or at its unit's entry.
    return bool(
        np.isclose((interval.count * seen).sum(), entered.count.sum(), rtol=1e-14, atol=0)
        and np.isclose(
            (interval.time * interval.count).sum(),
            (entered.time * entered.count).sum(),
            rtol=1e-14,
            atol=0,
        )
    )


def _most_parameters(tally: Tally) -> int:
    """One for each distinct failure time or interval, and one for the survivors."""
    cells = tally.exact.rows + tally.interval.rows + min(tally.running.rows, 1)
    if tally.exact.rows:
        return cells
    # Counts in cells have one degree of freedom fewer, since their total is given.
    return max(min(cells, tally.rows - 1), 1)


def _one_time_fits_all(data: LifeData, time: float) -> str:
    if data.has_intervals:
        return (
            f"The data would look just like this if every unit failed at about {time:g}, "
            "so they say nothing about the spread of lives."
        )
    which = "The only failure is" if data.failures == 1 else f"All {data.failures:,} failures are"
    return (
        f"{which} at {time:g}, and no unit was seen to run longer, "
        "so the data say nothing about the spread of lives."
    )
