"""What results from a repair log say about how far they can be trusted."""

from collections.abc import Iterator

import numpy as np

from weibull_core import formatting
from weibull_core.data.repair_log import RepairLog
from weibull_core.notes import Note

_COARSE = 1 / 30
_FEW_REPAIRS = 10


def about_ending(log: RepairLog) -> Iterator[Note]:
    if log.ends_at_repairs and log.systems > 1:
        yield Note(
            "ends_at_repairs",
            "Watching ends at each system's last repair. If the systems ran on without trouble, "
            "or others were never repaired, the rate of repairs and its rise are overstated. "
            "Give the age that each system has reached.",
        )


def about_watching(log: RepairLog) -> Iterator[Note]:
    yield from about_ending(log)
    order = np.argsort(log.entry)
    reached = np.append(0.0, np.maximum.accumulate(log.end[order])[:-1])
    if (gaps := np.flatnonzero(log.entry[order] > reached)).size:
        start, stop = reached[gaps[0]], log.entry[order][gaps[0]]
        yield Note(
            "unwatched",
            f"No system was watched from {formatting.number(start)} to "
            f"{formatting.with_unit(stop, log.unit)}, so the mean cumulative function leaves "
            "out the repairs at those ages.",
        )


def about_ages(log: RepairLog) -> Iterator[Note]:
    at_zero = int(log.count[log.age == 0].sum())
    if at_zero:
        yield Note(
            "repairs_at_zero",
            f"The power law leaves out {formatting.counted(at_zero, 'repair')} at age 0, to which "
            "it can give no rate. The mean cumulative function counts every repair.",
        )
    if log.age_step > _COARSE * np.median(log.end):
        yield Note(
            "coarse_ages",
            f"Ages come in steps of {formatting.with_unit(log.age_step, log.unit)}, which is "
            "coarse for the time watched. The power law takes them as exact, so its shape may be "
            "too high. The trend test allows for the steps.",
        )
    if log.events - at_zero < _FEW_REPAIRS:
        yield Note(
            "few_repairs",
            f"The fit rests on {formatting.counted(log.events - at_zero, 'repair')}. With so few, "
            "the shape tends to be too high and the bounds are rough.",
        )


def few_systems(log: RepairLog) -> Note:
    return Note(
        "few_systems",
        f"{formatting.counted(log.systems, 'system')} cannot show how much systems differ, so the "
        "bounds assume a Poisson process. They may be too narrow for other systems.",
    )


def unlike_systems(ratio: float) -> Note:
    return Note(
        "unlike_systems",
        "Repairs gather on some systems more than chance would have it, so this is not one Poisson "
        f"process. Robust errors are up to {formatting.number(ratio, 2)} times the Poisson ones, "
        "and the bounds allow for that. The curve is the average system's.",
    )


def misfit(p_value: float) -> Note:
    return Note(
        "misfit",
        f"The power law does not follow these repairs ({formatting.p_value(p_value)}). Trust the "
        "mean cumulative function, and not the shape or the forecast.",
    )


def pooled(p_value: float) -> Note:
    return Note(
        "pooled",
        f"The groups differ in their repairs ({formatting.p_value(p_value)}), and this one curve "
        "pools them. Analyse each group on its own.",
    )
