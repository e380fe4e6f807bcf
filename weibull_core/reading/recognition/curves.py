"""The signs of one series against time: a survival curve, or readings taken on a schedule."""

import numpy as np

from weibull_core.arrays import Floats
from weibull_core.reading import relations
from weibull_core.reading import vocabulary as known
from weibull_core.reading.findings import quoted
from weibull_core.reading.pool import RANKS, Pool
from weibull_core.reading.profiles import Profile
from weibull_core.reading.recognition.kinds import Resemblance, TableKind

_SHARES = known.word_set(
    "reliability unreliability survival surv surviving probability prob cdf sf fraction "
    "proportion share percent percentage pct % km kaplan zuverlassigkeit fiabilite"
)
_SYMBOLS = ({"r", "t"}, {"s", "t"}, {"f", "t"})
_REMAINING = known.word_set("surviving survivors remaining alive working risk left")
_RATES = frozenset(("hazard", "density", "pdf"))
_SHORTEST = 3


def recognise(pool: Pool) -> Resemblance | None:
    columns = [each for each in pool.profiles.values() if each.filled and not each.is_date]
    if len(columns) < 2 or len(pool.job.table) < _SHORTEST or says_who_failed(pool):
        return None
    columns = [each for each in columns if np.isfinite(each.numbers).mean() > 0.6]
    time = max(columns, key=_as_time, default=None)
    if time is None or not np.isfinite(time.numbers).all() or relations.trend(time.numbers) < 1:
        return None
    others = [each for each in columns if each is not time and is_reading(each)]
    if any(_are_plotting_positions(each, time) for each in others):
        return None
    for column in others:
        named = {"time": time.name, "value": column.name}
        pair = f"{quoted(column.name)} changes with {quoted(time.name)}"
        if _is_curve(column, time):
            return Resemblance(TableKind.SURVIVAL_CURVE, f"{pair}, as such a curve does.", named)
        if _is_schedule(time.numbers) and relations.trend(column.numbers) >= 0.8:
            return Resemblance(TableKind.MEASUREMENTS, f"{pair}, which follows a schedule.", named)
    return None


def says_who_failed(pool: Pool) -> bool:
    """Whether the table has a status, a count, bounds or a number of failures."""
    if any(pool.told.get(role) for role in ("status", "count", "failures", "lower", "upper")):
        return True

    def best(role: str, least: int = 1) -> list[Profile]:
        return [each for each in pool.best(role, least) if not _is_share(each)]

    if best("status", 2) or best("count", 2) or (best("lower") and best("upper")):
        return True
    if best("suspensions"):
        return bool(best("failures"))
    # A Kaplan-Meier table lists the failures and the numbers at risk, but not the withdrawals.
    at_risk = any("risk" in each.words for each in pool.free)
    tallies = (each for each in best("failures") if each.is_whole and not each.is_sequence)
    has_curve = at_risk and any(map(_is_share, pool.free))
    return not has_curve and any(each.time_rank < 2 for each in tallies)


def is_reading(column: Profile) -> bool:
    """Whether a column could hold what was measured, and not a setting, a name or another age."""
    if _is_share(column) or column.words & _RATES:
        return True
    setting = column.words & (known.GROUPS | known.ENTRY | known.OTHER_TIMES | known.WITHDRAWN)
    set_by_hand = column.words & known.CONDITIONS and relations.is_even(column.numbers)
    names = column.is_whole and (column.is_id or column.is_calendar)
    return not (setting or set_by_hand or names or column.time_rank > 1 or column.is_coded)


def _as_time(column: Profile) -> float:
    if _is_share(column):
        return 0
    return RANKS["time"](column) + (relations.trend(column.numbers) == 1) / 2


def _is_share(column: Profile) -> bool:
    named = column.words & _SHARES or column.words in _SYMBOLS
    if not named and not any(cell.endswith("%") for cell in column.filled[:3]):
        return False
    return bool(np.nanmax(column.numbers, initial=0) <= (1 if column.time_rank == 3 else 100))


def _is_curve(column: Profile, time: Profile) -> bool:
    values = column.numbers[np.isfinite(column.numbers)]
    if column.words & _RATES and _is_schedule(time.numbers):
        return True
    if relations.trend(values) < 1 or values.min() < 0 or column.words & known.CONDITIONS:
        return False
    if column.is_whole and column.words & _REMAINING:
        return bool((np.abs(np.diff(values)) != 1).any())
    falls = (values[-1] - values[0]) * (time.numbers[-1] - time.numbers[0]) < 0
    return _is_share(column) or bool(falls and len(values) > _SHORTEST and 0.8 <= values.max() <= 1)


def _are_plotting_positions(column: Profile, time: Profile) -> bool:
    """Whether each row adds one unit's share, as median ranks beside failure times do."""
    values = column.numbers
    whole = 1 if np.nanmax(values) <= 1 else 100
    spans_all = 0.7 < abs(values[-1] - values[0]) / whole * len(values) / (len(values) - 1) < 1.1
    return spans_all and relations.is_even(values, 0.25) and not relations.is_even(time.numbers)


def _is_schedule(times: Floats) -> bool:
    """Whether the times were chosen: evenly spaced, or all as round as 0, 250, 500 and 1,000."""
    if len(times) <= _SHORTEST or not np.diff(times).all():
        return False
    round_ = (relations.digits(times) <= 1) | (times % 250 == 0) | (times % 24 == 0)
    return relations.is_even(times) or times.min() == 0 or bool(round_.all() and times.max() > 10)
