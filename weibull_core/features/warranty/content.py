"""The returns ahead and their cost, the shipments that stand out, and the back-test."""

from __future__ import annotations

import pandas as pd

from weibull_core import formatting
from weibull_core.analysis.progress import Progress
from weibull_core.analysis.warranty.batches import FALSE_ALARMS
from weibull_core.analysis.warranty.returns import ReturnsForecast
from weibull_core.features.predict.content_life import method_notice
from weibull_core.features.warranty import charts, results
from weibull_core.reading.warranty.reader import convention
from weibull_core.reports.blocks import Block, Cell, Chart, Lead, Notice, Number, Table, Text
from weibull_core.workspace.workspace import Workspace

_WITHIN = ["period_expected", "period_lower", "period_upper"]
_REMARKS = ("withdrawn_left_out", "none_covered")
_MOST_NAMED = 3


def returns_ahead(workspace: Workspace, progress: Progress | None = None) -> list[Block]:
    cost, found = results.current_cost(workspace), results.current_returns(workspace, progress)
    said: list[Block] = [
        Lead(
            f"Expect {_returns(found.expected)} {_when(list(found.summary.index))}: "
            f"{_span(found.lower, found.upper)}, with {formatting.percent(found.level)} confidence."
        )
    ]
    if extent := _cost_and_extent(found, cost):
        said.append(Text(extent))
    said.append(Text(_basis(workspace, found), small=True))
    return [
        *said,
        *(Notice(note, "info" if note.code in _REMARKS else "warning") for note in found.notes),
        *method_notice(workspace),
        Chart(f"Returns in each {found.period}", charts.by_period(found), _about_split(workspace)),
        _by_period(found, cost),
        *_by_mode(found),
    ]


def _returns(expected: float) -> str:
    if expected < 0.001:
        return "almost no returns" if expected else "no returns"
    text = formatting.number(expected, 2) if expected < 10 else f"{expected:,.0f}"
    return f"{text} {'return' if text == '1' else 'returns'}"


def _when(names: list[str]) -> str:
    first, last = (name.replace("Rest of", "the rest of") for name in (names[0], names[-1]))
    return f"in {first}" if len(names) == 1 else f"from {first} to {last}"


def _span(lower: int, upper: int) -> str:
    return f"{lower:,} to {upper:,}" if upper > lower else f"exactly {lower:,}"


def _money(amount: float) -> str:
    return f"{amount:,.0f}" if 100 <= amount < 1e15 else formatting.number(amount, 3)


def _cost_and_extent(found: ReturnsForecast, cost: float | None) -> str:
    def priced(expected: float, lower: int, upper: int, each: float) -> str:
        return f"{_money(each * expected)} ({_money(each * lower)} to {_money(each * upper)})"

    said = []
    if cost:
        whole = priced(found.expected, found.lower, found.upper, cost)
        said.append(f"At {formatting.number(cost, 7)} a claim, they cost {whole}.")
    if found.outstanding and found.units:
        expected, lower, upper = found.outstanding
        price = f", which cost {priced(*found.outstanding, cost)}" if cost else ""
        said.append(
            f"Until their warranties end, the units now in service should bring "
            f"{_returns(expected)} ({_span(lower, upper)}){price}."
        )
    if not found.summary["shipped"].any():
        said.append("Units yet to be shipped are not counted.")
    if found.warranty is None:
        said.append("Every failure counts here. Give the warranty's length to count only claims.")
    return " ".join(said)


def _basis(workspace: Workspace, found: ReturnsForecast) -> str:
    units, data = formatting.counted(found.units, "unit"), workspace.data
    cover = f"{units} in service"
    if found.warranty is not None:
        plural = "" if found.warranty == 1 else "s"
        length = formatting.with_unit(found.warranty, found.period + plural)
        cover = f"{units} still under a warranty of {length}"
    planned = int(found.summary["shipped"].sum())
    more = f", and {planned:,} planned" if planned else ""
    at_end = bool(data.is_exact.any())
    ages = "" if data.batch is None else f" {convention(f'{found.period}s', at_end)}"
    return (
        f"The forecast is for {cover}{more}. Replacements are not counted. The intervals "
        f"allow for chance and for the uncertainty of the parameters.{ages}"
    )


def _about_split(workspace: Workspace) -> str:
    history = results.current_history(workspace)
    if not history.is_mid_period:
        return ""
    return f"The data end in the course of {history.last.name()}, so it is shown in two parts."


def _counts(table: pd.DataFrame, name: str) -> list[Cell]:
    """Expected counts share their decimals, so that they line up."""
    if "expected" not in name:
        return table[name].tolist()
    most = table[name].max()
    decimals = 0 if most >= 1000 else 1 if most >= 10 else 2
    return [Number(each, formatting.fixed(each, decimals)) for each in table[name]]


def _by_period(found: ReturnsForecast, cost: float | None) -> Table:
    table = found.summary
    columns: dict[str, list[Cell]] = {found.period.capitalize(): list(table.index)}
    if table["shipped"].any():
        columns["New units"] = table["shipped"].tolist()
    titles = "Expected", "Lower", "Upper", "Expected by then", "Lower by then", "Upper by then"
    for title, name in zip(titles, [*_WITHIN, "expected", "lower", "upper"], strict=True):
        columns[title] = _counts(table, name)
    if cost:
        columns["Cost"] = [Number(each, _money(each)) for each in cost * table["period_expected"]]
    return Table(
        f"Returns by {found.period}",
        tuple(columns),
        tuple(zip(*columns.values(), strict=True)),
        f"Two-sided {formatting.percent(found.level)} prediction intervals.",
    )


def _by_mode(found: ReturnsForecast) -> list[Block]:
    rows = tuple(sorted(found.by_mode.items(), key=lambda item: -item[1]))
    return [Table("Returns by mode", ("Mode", "Expected"), rows)] if rows else []


def shipments(workspace: Workspace) -> list[Block]:
    found = results.current_batches(workspace)
    table = found.summary
    if len(table) < 2:
        return [Text("There is only one shipment, so there is none to compare it with.")]
    bad, lead = table[table["flagged"]], f"None of the {len(table):,} shipments stands out as bad."
    if len(bad):
        names = f"Shipment{'s' if len(bad) > 1 else ''} {formatting.listed(found.flagged)}"
        who = names if len(bad) <= _MOST_NAMED else f"{len(bad):,} of {len(table):,} shipments"
        lead = (
            f"{who} {'stands' if len(bad) == 1 else 'stand'} out: {bad['returned'].sum():,} "
            f"returned, against {formatting.number(bad['expected'].sum(), 3)} expected."
        )
    rows = zip(
        table.index,
        *(_counts(table, name) for name in ("units", "returned", "expected")),
        map(_ratio, table["returned"], table["expected"]),
        (Number(p, formatting.number(p, 2) if p >= 1e-4 else "< 0.0001") for p in table["p_value"]),
        ("Flagged" if is_flagged else "" for is_flagged in table["flagged"]),
        strict=True,
    )
    columns = "Shipment", "Units", "Returned", "Expected", "Ratio", "Adjusted p", "Flag"
    caption = (
        "Each shipment is held against the others at the same ages. If all are alike, the chance "
        f"that any is flagged is at most {formatting.percent(FALSE_ALARMS)}."
    )
    return [
        Lead(lead),
        Chart("Returns from each shipment", charts.by_shipment(found), caption),
        Table("Returns by shipment", columns, tuple(rows)),
    ]


def _ratio(returned: int, expected: float) -> Cell:
    return Number(returned / expected, formatting.fixed(returned / expected)) if expected else None


def back_test(workspace: Workspace, progress: Progress | None = None) -> list[Block]:
    found = results.current_back_test(workspace, progress)
    table = found.summary
    rows = zip(table.index, *(_counts(table, name) for name in ["returned", *_WITHIN]), strict=True)
    hidden = formatting.counted(len(found.summary), found.period)
    return [
        Lead(
            f"The back-test {'holds' if found.holds else 'misses'}: {found.returned:,} came back "
            f"in the last {hidden}, against a forecast of {_span(found.lower, found.upper)}."
        ),
        Text(
            f"The same model, fitted to the {found.fit.data.failures:,} earlier returns, expected "
            f"{_returns(found.expected)}. The shipments made since are taken as planned.",
            small=True,
        ),
        *map(Notice, found.notes),
        Chart(f"The last {hidden}, hidden and forecast", charts.by_period(found)),
        Table(
            "Back-test",
            (found.period.capitalize(), "Returned", "Expected", "Lower", "Upper"),
            tuple(rows),
            f"Two-sided {formatting.percent(found.level)} prediction intervals.",
        ),
    ]
