"""Whether a column counts the units in each row, by its name, its values and the other columns."""

from collections.abc import Mapping, Sequence

import numpy as np

from weibull_core.arrays import Floats
from weibull_core.reading import vocabulary as known
from weibull_core.reading.profiles import Profile

Roles = Mapping[str, Profile]
_OF_UNITS = (
    (known.COUNTS | known.MAYBE_COUNTS | known.HOW_MANY | known.COUNTED | known.ITEMS)
    | (known.FAILURE | known.SUSPENSION | known.STATUS | known.INSPECTED)
    | {"or", "and", "at", "this", "per", "row", "each", "service", "pcs", "obs", "observed"}
)
_PLURALS = frozenset(word for word in known.COUNTED if word.endswith("s"))
_SIZES = frozenset(("group", "sample", "batch", "lot", "cohort"))
_FREQUENCIES = frozenset(("freq", "frequency"))
_WEIGHTS = frozenset(("weight", "wt"))


def rank(column: Profile, roles: Roles, spare: Sequence[Profile]) -> int:
    """2 if it is the count, 1 if it may be, and 0 if it is not."""
    if not column.is_numeric or column.time_rank > 1 or column.is_calendar:
        return 0
    values = column.numbers[np.isfinite(column.numbers)]
    named = column.count_rank if column.is_named_count else 0
    if not column.is_whole or not len(values) or values.max() <= 1:
        return named
    others = [each for each in spare if each is not column]
    if named:
        return min(named, _doubted(column, values, roles, others))
    if column.is_sequence or values.min() < 0:
        return 0
    if _asks_how_many(column):
        return int(column.words <= _OF_UNITS or not _one_by_one(others))
    if column.is_trait or column.is_id or column.words & (known.ENTRY | known.OTHER_TIMES):
        return 0
    if _piles_up(column, roles):
        return 1
    if _are_bins(roles) and not (_one_by_one(others) or _are_levels(values)):
        return 1
    if not (column.count_rank or (column.says and values.min() <= 1)):
        return 0
    gappy = len(values) < len(column.numbers) or (values == 0).mean() > 1 / 3
    return int(not (gappy or _are_levels(values) or _one_by_one(others) or _tied(roles, others)))


def _doubted(column: Profile, values: Floats, roles: Roles, others: Sequence[Profile]) -> int:
    """The most that the values allow a column that is named like a count."""
    words = column.words
    if not words & known.COUNTS and numbers_units(column, others):
        return 0
    steps = np.diff(values)
    if len(steps) > 2 and (steps == 1).mean() >= 0.6 and (len(steps) > 3 or steps.min() < 0):
        return 1
    if _piles_up(column, roles):
        return 2
    if words <= _WEIGHTS and values.min() > 1 and _one_by_one(others):
        return 0
    if words <= _WEIGHTS | known.IDS and len(_described(others)) > 3:
        return 1
    set_levels = values.min() >= 5 and 1 < len(set(values)) <= len(values) / 3
    if words & _FREQUENCIES and set_levels and "time" in roles:
        return 1  # It may be the frequency of a load.
    # "Repair count" may count something other than units.
    return 2 if words <= _OF_UNITS or (values.min() == 1 == np.median(values)) else 1


def numbers_units(column: Profile, others: Sequence[Profile]) -> bool:
    """Whether the cells are 1, 2, 3 and so on within each group of another column."""
    values = column.numbers
    if not column.is_whole or not values.max() > 1:
        return False
    for labels in others:
        tells_events = labels.is_named_status or labels.status_rank > 1 or labels.column.empty.any()
        if tells_events or labels.codes.max() >= len(values) / 2:
            continue
        order = np.lexsort((values, labels.codes))
        groups = labels.codes[order]
        if (values[order] == np.arange(len(groups)) - np.searchsorted(groups, groups) + 1).all():
            return True
    return False


def _asks_how_many(column: Profile) -> bool:
    """As "n_events", "Failures" and "Group size" do, but not "Vendor number"."""
    order = known.name_words(column.column.heading)
    if (column.says or column.words & _PLURALS) and column.words <= _OF_UNITS:
        return True
    if len(order) == 2 and order[0] in _SIZES and order[1] == "size":
        return not column.is_label or 1 in column.values or column.is_varied
    opens = len(order) > 1 and order[0] in known.HOW_MANY and not order[1].isdigit()
    return opens and not column.words & (known.TRAITS | known.CONDITIONS | known.OTHER_TIMES)


def _piles_up(column: Profile, roles: Roles) -> bool:
    """Whether large numbers stand on the rows of one status only, as survivors do."""
    if status := roles.get("status"):
        kinds = status.codes
    elif upper := roles.get("upper"):
        kinds = np.isfinite(upper.numbers).astype(int)
    else:
        return False
    values = np.nan_to_num(column.numbers)
    means = np.bincount(kinds, values) / np.bincount(kinds)
    least = values[kinds == np.argmin(np.nan_to_num(means, nan=np.inf))]
    mostly_filled = (values > 0).mean() > 2 / 3
    return bool(mostly_filled and np.median(least) <= 5 and np.nanmax(means) >= 2.5 * least.mean())


def _are_bins(roles: Roles) -> bool:
    """Whether the rows are those of a table of frequencies: adjoining, or on a regular grid."""
    lower, upper = roles.get("lower"), roles.get("upper")
    if (
        lower
        and upper
        and 5 * (lower.numbers[1:] == upper.numbers[:-1]).sum() > 3 * len(lower.codes)
    ):
        return True
    ends = [roles[role].numbers for role in ("time", "lower", "upper") if role in roles]
    times = np.unique(np.concatenate([[], *ends]))
    steps = np.diff(times[np.isfinite(times)])
    regular = len(steps) > 3 and np.isclose(steps, np.median(steps)).mean() > 0.7
    return bool(regular) and not _tied(roles, [])


def _are_levels(values: Floats) -> bool:
    """Whether the values are codes from a short list, of which 1 is just one."""
    levels, rows = np.unique(values, return_counts=True)
    listed = 2 * len(levels) <= len(values) and levels[-1] - levels[0] < len(levels) + 1
    in_blocks = np.count_nonzero(np.diff(values)) == len(levels) - 1 and rows.min() > 2
    evenly = (values == 1).mean() <= (0.6 if len(levels) == 2 else 1.5 / len(levels))
    return bool(listed and (in_blocks or (evenly and len(values) >= 8)))


def _described(others: Sequence[Profile]) -> list[Profile]:
    """The columns that say something of the units, unlike remarks and row numbers."""
    filled = (each for each in others if each.filled and not each.words & known.REMARKS)
    return [each for each in filled if not each.is_id or each.words & known.SYSTEMS]


def _one_by_one(others: Sequence[Profile]) -> bool:
    """Whether the other columns hold what several units would not share, or are many."""
    described = _described(others)
    own = (each for each in described if each.is_numeric or each.is_id)
    return len(described) > 2 or any(each.is_varied and len(each.filled) > 5 for each in own)


def _tied(roles: Roles, others: Sequence[Profile]) -> bool:
    """Whether many rows are alike, which a table with counts would have merged."""
    cells = np.column_stack([each.codes for each in (*roles.values(), *others)])
    return len(cells) - len(np.unique(cells, axis=0)) > max(1, len(cells) / 10)
