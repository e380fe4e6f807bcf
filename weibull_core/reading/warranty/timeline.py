"""When each shipment went into service, and for how long its returns have been counted."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from weibull_core.arrays import Floats, Indices, Mask
from weibull_core.data.calendar import IN_A_YEAR, NUMBERED, Period
from weibull_core.errors import DataError
from weibull_core.reading import vocabulary
from weibull_core.reading.findings import Choice, quoted
from weibull_core.reading.job import Job
from weibull_core.reading.warranty import labels
from weibull_core.reading.warranty.grid import Grid

_AGES = vocabulary.word_set("service mis mos age since after")
# After a period with this many returns, periods with none at all have not come yet.
_MANY_RETURNS = 10
_LONGEST = 5000


@dataclass(frozen=True, eq=False)
class Timeline:
    """`returns[shipment, k]` are those of its period k + 1 in service, and NaN for a blank.

    That first period has the number `start`. Returns were counted from the age `entry`, and up to
    the end of the period `last`.
    """

    names: list[str]
    start: Indices
    entry: Indices
    returns: Floats
    last: Period
    unit: str


def timeline_of(job: Job, grid: Grid) -> Timeline | None:
    shipments, periods = labels.margins(job, grid.shipments, grid.periods, grid.titles)
    _check_labels(job, grid, shipments, periods)
    returns = grid.returns
    if periods:
        periods, returns = _in_order(grid, periods)
    is_dated = bool(periods) and periods[0].step != NUMBERED
    step = periods[0].step if is_dated else labels.step_named(grid.periods[0]) if periods else ""
    if not shipments or shipments[0].step == NUMBERED:
        shipments = []
    if not step and (set(vocabulary.words(grid.titles)) & _AGES or not shipments):
        step = labels.step_named(grid.titles)
    if shipments and step not in ("", shipments[0].step):
        if is_dated:
            raise DataError(
                f"The shipments are by {shipments[0].step[:-1]}, and the returns by {step[:-1]}. "
                "Give both for periods of the same length."
            )
        if not _has_blank_future(returns):
            raise DataError(
                f"The shipments are by {shipments[0].step[:-1]}, and the returns by {step[:-1]}, "
                "so only the cells can show how long each has been in service. Leave blank the "
                f"{step} that a shipment has not had, and give 0 where nothing came back."
            )
        shipments = []
    unit = step or (shipments[0].step if shipments else NUMBERED)
    if not (is_dated or shipments) and job.options.unit in IN_A_YEAR:
        unit = job.options.unit
    names = [each.name() for each in shipments] or [
        label or f"Shipment {number}" for number, label in enumerate(grid.shipments, 1)
    ]
    shipped_in = np.array([each.number for each in shipments]) if shipments else None
    by = job.options.returns_by or ("calendar" if is_dated else _guess(job, grid, returns, unit))
    if by is None:
        return None
    if by == "calendar":
        job.findings.assume(f"The returns are by calendar {unit[:-1]}.")
        if shipments and not is_dated:
            periods = [min(shipments).after(1)]
        first = periods[0] if is_dated or shipments else Period(NUMBERED, 1)
        return _by_calendar(job, grid, returns, first, shipped_in, names, unit)
    job.findings.assume(f"The returns are by {unit} in service.")
    lag = 0 if periods and periods[0].number == 0 else 1
    if periods and not is_dated and periods[0].number > 1:
        raise DataError(
            f"The returns begin at {periods[0].number} {unit} in service. Add the earlier "
            f"{unit}, with 0 where nothing came back."
        )
    start, last = _by_age(returns, None if shipped_in is None else shipped_in + lag)
    ends = Period(shipments[0].step if shipments else NUMBERED, last)
    return Timeline(names, start, np.zeros_like(start), returns, ends, unit)


def _check_labels(job: Job, grid: Grid, shipments: list[Period], periods: list[Period]) -> None:
    """A few labels that name no period, among many that do, are mistakes."""
    for names, found in ((grid.shipments, shipments), (grid.periods, periods)):
        if found:
            continue
        steps = [period.step if period else "" for period in map(labels.period_of, names)]
        usual = max(set(steps), key=steps.count)
        is_lots = usual == NUMBERED and names is grid.shipments
        if usual and not is_lots:
            odd = np.array(steps) != usual
            like = f"Write it like {quoted(names[steps.index(usual)])}."
            if names is grid.shipments and odd.any():
                grid.refuse(job, odd, f"the shipment's period is missing or unclear. {like}")
            else:
                raise DataError(f"The period {quoted(names[int(odd.argmax())])} is unclear. {like}")


def _in_order(grid: Grid, periods: list[Period]) -> tuple[list[Period], Floats]:
    """A list may skip a period without returns, or give days. A table's columns may not."""
    numbers = np.array([period.number for period in periods])
    order = np.argsort(numbers, kind="stable")
    gaps = np.diff(numbers[order])
    if (gaps != 1).any() and (not grid.is_list or np.ptp(numbers) > _LONGEST):
        at = int((gaps != 1).argmax())
        one, other = (quoted(grid.periods[place]) for place in order[at : at + 2])
        raise DataError(
            f"{other} is not the period after {one}. Give the returns of every period once, with "
            "0 where nothing came back. The periods may be weeks, months, quarters or years."
        )
    returns = np.full((len(grid.returns), np.ptp(numbers) + 1), np.nan)
    for place, counts in zip(numbers - numbers.min(), grid.returns.T, strict=True):
        returns[:, place] = np.where(
            np.isnan(returns[:, place]), counts, returns[:, place] + np.nan_to_num(counts)
        )
    return [min(periods)], returns


def _first(seen: Mask) -> Indices:
    """The first place in each row, or the width if there is none."""
    return np.where(seen.any(axis=1), seen.argmax(axis=1), seen.shape[1])


def _reach(seen: Mask) -> Indices:
    """One past the last place in each row."""
    return seen.shape[1] - _first(seen[:, ::-1])


def _has_blank_future(returns: Floats) -> bool:
    """Whether blanks, and not zeros, stand for the periods that a shipment has not had."""
    filled = np.isfinite(returns)
    if filled.all():
        return bool((returns[[0, -1], -1] > 0).all() and (returns[[0, -1], 0] > 0).all())
    return bool((filled.sum(axis=1) == (_reach(filled) - _first(filled)).clip(0)).all())


def _guess(job: Job, grid: Grid, returns: Floats, unit: str) -> str | None:
    """By calendar, later shipments begin later. By age, they end earlier."""
    if len(returns) == 1 or _AGES & set(vocabulary.words(f"{grid.titles} {grid.periods[0]}")):
        return "service"
    width = returns.shape[1]
    for seen in (np.isfinite(returns), returns > 0):
        some = seen.any(axis=1)
        late, early = _first(seen)[some].sum(), (width - _reach(seen))[some].sum()
        if late > 3 * early:
            return "calendar"
        if early > 3 * late or seen.all():
            return "service"
    job.findings.ask(
        f"Are the returns by calendar {unit[:-1]}, or by {unit} in service?",
        "returns_by",
        Choice(f"by calendar {unit[:-1]}", {"returns_by": "calendar"}),
        Choice(f"by {unit} in service", {"returns_by": "service"}),
    )
    return None


def _by_calendar(
    job: Job,
    grid: Grid,
    returns: Floats,
    first: Period,
    shipped_in: Indices | None,
    names: list[str],
    unit: str,
) -> Timeline:
    width = int(_reach(np.isfinite(returns)).max())
    busy = int(_reach(returns > 0).max())
    if 0 < busy < width and np.nansum(returns[:, busy - 1]) >= _MANY_RETURNS:
        after = first.after(busy - 1).name(unit)
        job.findings.assume(f"The zeros after {after} stand for {unit} that have not come yet.")
        width = busy
    returns = returns[:, :width]
    if shipped_in is None:
        start = _undated_starts(returns)
    else:
        start, earliest = shipped_in - first.number, _first(returns > 0)
        cause = "some returns come before the shipment. Correct its date, or move the returns."
        grid.refuse(job, (earliest < start) & (earliest < width), cause)
        start = start + int(not ((earliest == start) & (earliest < width)).any())
    if width - start.min() > _LONGEST:
        raise DataError("The shipments are long before the returns. Check the years of both.")
    places = start[:, None] + np.arange(max(width - start.min(), 1))
    padded = np.column_stack([returns, np.full(len(returns), np.nan)])
    by_age = np.take_along_axis(padded, places.clip(-1, width), axis=1)
    entry = np.maximum(-start, 0)
    return Timeline(names, start + first.number, entry, by_age, first.after(width - 1), unit)


def _undated_starts(returns: Floats) -> Indices:
    """Where each row's cells begin, if blanks show that. Otherwise a period after its neighbour."""
    filled, rows = np.isfinite(returns), np.arange(len(returns))
    begins = _first(filled)
    if begins.any() and (filled.sum(axis=1) == returns.shape[1] - begins).all():
        return begins
    for start in (rows, rows[::-1]):
        if (np.minimum(start, returns.shape[1]) <= _first(returns > 0)).all():
            return start
    raise DataError(
        "The table does not show when each shipment went into service. "
        "Add a column with the month of each, such as 2024-03."
    )


def _by_age(returns: Floats, start: Indices | None) -> tuple[Indices, int]:
    """The first period of each shipment, and the last of the table."""
    filled, rows, width = np.isfinite(returns), np.arange(len(returns)), returns.shape[1]
    reach = _reach(returns > 0) if filled.all() else _reach(filled)
    if start is not None:
        last = int((start + reach - 1)[reach > 0].max(initial=start.min()))
        if filled.all():
            last = max(last, min(start.max(), start.min() + width - 1))
        return start, last
    is_solid = not filled.all() and (filled.sum(axis=1) == reach).all()
    for start in (rows + 1, rows[::-1] + 1):
        last = max(len(rows) - int(is_solid and reach[start.argmax()] == 0), int(reach.max()))
        ages = np.minimum(last - start + 1, width)
        if (reach == ages).all() if is_solid else (reach <= ages).all():
            return start, last
    reach = _reach(filled)
    return reach.max() - reach + 1, int(reach.max())
