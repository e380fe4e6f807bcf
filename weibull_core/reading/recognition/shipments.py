"""The signs of a warranty table: numbers shipped, and far smaller numbers returned by period."""

import re

import numpy as np

from weibull_core.arrays import Floats
from weibull_core.reading import cells, relations
from weibull_core.reading import vocabulary as known
from weibull_core.reading.findings import quoted
from weibull_core.reading.pool import Pool
from weibull_core.reading.profiles import Profile
from weibull_core.reading.recognition.kinds import Resemblance, TableKind

SHIPPED = known.word_set(
    "ship shipped shipment shipments sold sales delivered deliveries produced production built "
    "installed volume geliefert verkauft vendus vendidos"
)
RETURNED = known.word_set("return returns returned claim claims rma retouren retours")
_PERIODS = known.CALENDAR | {"months", "years", "quarter", "q", "m", "mis", "period", "monat"}
_MONTH = r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_DATED = re.compile(rf"(.*\W)?((19|20)\d\d(\d\d)?(\W.*)?|{_MONTH}\W*\d*)|\d+([-/.]\d+)*", re.I)
TOTALS = frozenset(("total", "totals", "sum", "cumulative"))
_MOST_ROWS = 2000


def recognise(pool: Pool) -> Resemblance | None:
    every = list(pool.profiles.values())
    if any(each.status_rank == 4 for each in every):
        return None
    columns = [each for each in every if each.has_no_fractions and not _is_margin(each)]
    if len(columns) < 2:
        return None
    found = _by_names(columns)
    if found or len(pool.job.table) > _MOST_ROWS:
        return found
    labels = {word for each in every for cell in each.filled[:2] for word in known.words(cell)}
    return _in_rows(columns) or _in_columns(columns, bool(labels & SHIPPED))


def _is_margin(column: Profile) -> bool:
    """Whether a column names the periods, or holds totals of the returns."""
    values = column.numbers[np.isfinite(column.numbers)]
    if column.words & TOTALS and not column.words & SHIPPED:
        return True
    years = relations.is_even(values) and abs(values[1] - values[0]) == 1 and values[0] > 1900
    counts_on = column.is_sequence and not (_is_period(column) and len(column.words) > 1)
    return column.is_calendar or years or (counts_on and not column.column.heading.isdigit())


def _is_period(column: Profile) -> bool:
    """Whether the name is one period, as "2021-03", "Mar 21" and "Month 2" are."""
    heading = column.column.heading
    numbered = any(map(str.isdigit, column.words)) and column.words & _PERIODS
    return bool(numbered or cells.is_date(heading) or _DATED.fullmatch(heading[:60]))


def _by_names(columns: list[Profile]) -> Resemblance | None:
    """One column of shipments and one of returns, as in a table with a row for each month."""
    tallies = [each for each in columns if each.time_rank < 2 and not (each.says and each.is_flag)]
    for shipped in tallies:
        for returned in tallies:
            if returned.words & RETURNED:
                named = bool(
                    shipped.words & SHIPPED or (shipped.is_named_count and not returned.is_flag)
                )
            else:
                named = bool(shipped.words & SHIPPED and returned.says and returned.is_tally)
            if named and np.nansum(returned.numbers) < np.nansum(shipped.numbers) / 2:
                return _with_column(shipped)
    return None


def _in_rows(columns: list[Profile]) -> Resemblance | None:
    """A row for each shipment, and a column for each period."""
    shipped = max(columns, key=lambda each: float(np.nansum(each.numbers)))
    others = [each for each in columns if each is not shipped]
    named = bool(shipped.words & SHIPPED)
    if shipped.time_rank > 1 and not named:
        return None
    periods = [each for each in others if _is_period(each) or each.words & RETURNED]
    returns = np.column_stack([each.numbers for each in (periods if len(periods) > 1 else others)])
    signs = (len(periods) > 1 and not _is_period(shipped)) or _is_staircase(returns, named)
    return _with_column(shipped) if signs and _are_few(returns, shipped.numbers) else None


def _in_columns(columns: list[Profile], labelled: bool) -> Resemblance | None:
    """A column for each shipment, with its size in the first row or the last."""
    block = np.column_stack([each.numbers for each in columns]).T
    named = labelled or all(each.words & SHIPPED or _is_period(each) for each in columns)
    for shipped, returns in ((block[:, 0], block[:, 1:]), (block[:, -1], block[:, :-1])):
        if returns.size and _are_few(returns, shipped) and (named or _is_staircase(returns, named)):
            evidence = "Each column has one large number, and small ones for the periods after it."
            return Resemblance(TableKind.WARRANTY, evidence)
    return None


def _with_column(shipped: Profile) -> Resemblance:
    evidence = f"{quoted(shipped.name)} counts units, and the smaller numbers their returns."
    return Resemblance(TableKind.WARRANTY, evidence, {"shipped": shipped.name})


def _are_few(returns: Floats, shipped: Floats) -> bool:
    """One wrong row does not make it another kind of table."""
    totals = np.nansum(returns, axis=1)
    return bool((totals <= shipped).mean() > 0.6 and totals.sum() < np.nansum(shipped) / 2)


def _is_staircase(returns: Floats, named: bool) -> bool:
    """Whether each later shipment has had one period fewer, with blanks or zeros for the rest."""
    for seen in (np.isfinite(returns), returns > 0):
        ends = seen.any(axis=1) * (seen.shape[1] - seen[:, ::-1].argmax(axis=1))
        starts = seen.any(axis=1) * (seen.shape[1] - seen.argmax(axis=1))
        for lengths in (ends, starts):
            steps = np.diff(lengths)
            stairs = int(np.count_nonzero(steps))
            enough = stairs >= max(1 if named else 2, min(len(steps) / 2, 4))
            if enough and (set(steps) <= {0, -1} or set(steps) <= {0, 1}):
                return True
    return False
