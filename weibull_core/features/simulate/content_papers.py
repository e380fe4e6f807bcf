"""The results of the papers' studies as blocks."""

from __future__ import annotations

from dataclasses import replace
from itertools import groupby

import pandas as pd

from weibull_core import formatting
from weibull_core.analysis.simulating.presets import beta_weibull
from weibull_core.analysis.simulating.presets.beta_weibull import BetaWeibullResults
from weibull_core.analysis.simulating.presets.length_biased import ESTIMATORS, LengthBiasedResults
from weibull_core.analysis.simulating.presets.modified_weibull import Drawn, ModifiedWeibullResults
from weibull_core.analysis.simulating.sampling import SCHEMES
from weibull_core.features.regions import charts as regions
from weibull_core.features.simulate import charts, content_study
from weibull_core.features.simulate.content_study import BARS, View, truth_text
from weibull_core.features.simulate.content_tables import ERRORS, with_error
from weibull_core.models.registry import MODELS
from weibull_core.reports.blocks import Block, Cell, Chart, Formula, Lead, Notice, Table, Text

_SAME_FOR_ANY_C = (
    "The increasing and decreasing cases differ only in c. With λ known, relative errors do not "
    "depend on c, so those two cases share them."
)
Results = BetaWeibullResults | LengthBiasedResults | ModifiedWeibullResults


def cases(results: Results) -> list[str]:
    """The parts of a paper's study, which a page shows one at a time."""
    if isinstance(results, BetaWeibullResults):
        return [f"{shape} hazard" for shape in results.grids]
    if isinstance(results, LengthBiasedResults):
        return list(dict.fromkeys(case for case, _ in results.values))
    return list(dict.fromkeys(SCHEMES[drawn.example.scheme] for drawn in results.drawn))


def view(results: Results, case: int, statistic: str = "relative_rmse") -> View:
    name = cases(results)[case]
    if isinstance(results, BetaWeibullResults):
        grid, model = list(results.grids.values())[case], MODELS["beta_weibull"]
        found = content_study.view(
            grid, statistic, beta_weibull.HAZARD_CELL, times=beta_weibull.HAZARD_TIMES
        )
        found = replace(found, remarks=(*found.remarks, Text(_SAME_FOR_ANY_C, small=True)))
    elif isinstance(results, LengthBiasedResults):
        found, model = _reliability(results, name), MODELS["length_biased_weibull"]
    else:
        drawn = [each for each in results.drawn if SCHEMES[each.example.scheme] == name]
        found, model = _regions(drawn), MODELS["modified_weibull"]
    return replace(found, remarks=(Formula.of(model), *found.remarks))


def _reliability(results: LengthBiasedResults, case: str) -> View:
    table = results.to_frame()
    table = table[table["case"] == case]
    smallest = table[table["n"] == table["n"].min()]
    n = int(smallest["n"].iloc[0])
    best = smallest.loc[smallest.dropna(subset="mse").groupby("reliability")["mse"].idxmin()]
    wins = [
        f"{estimator} at {formatting.counted(count, 'age')}"
        for estimator, count in best["estimator"].value_counts().items()
    ]
    lead = Lead(f"With {n} units, the best estimate of R(t) by MSE is {formatting.listed(wins)}.")
    remarks: list[Block] = [
        Text(
            f"{truth_text(results.truths[case])}. The paper prints neither its parameter values "
            "nor its tables, so these values are ours. Bayes is the exact posterior mean.",
            small=True,
        ),
    ]
    for estimator, rows in table.groupby("estimator", sort=False):
        total = int(rows["replicates"].sum())
        for column, what in (
            ("no_estimate", "could not be computed, and are not in the statistics"),
            ("outside_0_1", "lie outside 0 to 1, and are in the statistics as they are"),
        ):
            if count := int(rows[column].sum()):
                remarks.append(Notice(f"{count:,} of {total:,} {estimator} estimates {what}."))

    def lines(rows: pd.DataFrame) -> dict[str, pd.DataFrame]:
        return {name: rows[rows["estimator"] == name] for name in ESTIMATORS}

    at_half = lines(table[table["reliability"] == 0.5])
    drawn = (
        Chart(f"MSE with {n} units", charts.by_reliability(lines(smallest), "mse", "MSE"), BARS),
        Chart(f"Bias with {n} units", charts.by_reliability(lines(smallest), "bias", "Bias"), BARS),
        Chart("MSE where the true R(t) is 0.5", charts.by_size(at_half, "mse", "MSE"), BARS),
    )
    titles = {"mse": "MSE", "bias": "Bias", "variance": "Variance"}
    details: dict[str, tuple[Block, ...]] = {
        title: (_side_by_side(table, key, title),) for key, title in titles.items()
    }
    return View(lead, tuple(remarks), drawn, details)


def _side_by_side(table: pd.DataFrame, statistic: str, title: str) -> Table:
    rows = []
    for (n, reliability, time), found in groupby(
        table.to_dict("records"), lambda row: (row["n"], row["reliability"], row["time"])
    ):
        cells = (with_error(row[statistic], row[f"{statistic}_se"]) for row in found)
        rows.append((n, reliability, time, *cells))
    columns = ("Units", "True R(t)", "t", *ESTIMATORS)
    return Table(f"{title} of three estimates of R(t)", columns, tuple(rows), ERRORS)


def _regions(drawn: list[Drawn]) -> View:
    found = [each for each in drawn if each.region is not None]
    holding = sum(each.holds_truth for each in found)
    unclosed = sum(not each.region.closed for each in found if each.region)
    lead = f"{holding} of the {formatting.counted(len(found), 'region')} hold the true values"
    if unclosed:
        lead += f", and {unclosed} {'is' if unclosed == 1 else 'are'} open"
    remarks: tuple[Block, ...] = (
        Text(
            "Each 95% region, with 2 degrees of freedom, comes from one new sample at the "
            "paper's true values and end time. Another seed gives other samples.",
            small=True,
        ),
        *(
            Notice(f"With {each.example.fixed} fixed and N = {each.example.n}: {each.problem}")
            for each in drawn
            if each.problem
        ),
    )
    charts = []
    for fixed, some in groupby(found, lambda each: each.example.fixed):
        examples = list(some)
        truth, end = examples[0].example.truth, examples[0].example.end
        labelled = {f"N = {each.example.n}": each.region for each in examples if each.region}
        symbol = truth.model.parameter(fixed).symbol
        title = f"{symbol} fixed at {truth.params[fixed]:g}, stopped at {end:g}"
        charts.append(Chart(title, regions.overlay(labelled, truth=truth.params)))
    columns = ("Fixed", "N", "Failures", "α", "β", "γ", "Status", "Region", "Holds the truth")
    table = Table("Estimates", columns, tuple(_region_row(each) for each in drawn))
    return View(Lead(f"{lead}."), remarks, tuple(charts), {"Estimates": (table,)})


def _region_row(drawn: Drawn) -> tuple[Cell, ...]:
    example, region = drawn.example, drawn.region
    start = (example.truth.model.parameter(example.fixed).symbol, example.n, drawn.data.failures)
    if region is None:
        return (*start, None, None, None, "no estimate", None, None)
    return (
        *start,
        *region.fit.params.values(),
        region.fit.status,
        "closed" if region.closed else "open",
        "yes" if drawn.holds_truth else "no",
    )
