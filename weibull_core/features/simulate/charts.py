"""The results of simulation studies."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from weibull_core.arrays import Floats
from weibull_core.charts import style


def by_size(
    lines: Mapping[str, pd.DataFrame],
    statistic: str,
    title: str,
    *,
    as_percent: bool = False,
    aim: float | None = None,
) -> go.Figure:
    """A statistic against the sample size `n`, with bars of two simulation errors."""
    values = np.concatenate([table[statistic].to_numpy(float) for table in lines.values()])
    values = values[np.isfinite(values)]
    log_y = aim is None and len(values) > 0 and 0 < 30 * values.min() < values.max()
    figure = style.new_figure("Units on test", title, log_x=True, log_y=log_y, height=360)
    for number, (label, table) in enumerate(lines.items()):
        _add_line(figure, number, label, table["n"], table[statistic], table[f"{statistic}_se"])
    sizes = sorted({int(n) for table in lines.values() for n in table["n"]})
    figure.update_xaxes(tickvals=sizes, ticktext=[f"{n:,}" for n in sizes])
    if as_percent:
        figure.update_yaxes(tickformat=".3~%", hoverformat=".2%")
    if log_y:
        figure.update_yaxes(dtick="D2" if values.max() < 1e4 * values.min() else None)
    if aim is not None:
        figure.add_hline(aim, line={"color": style.GREY, "dash": "dot", "width": 1.5})
    return figure.update_layout(showlegend=len(lines) > 1)


def by_reliability(lines: Mapping[str, pd.DataFrame], statistic: str, title: str) -> go.Figure:
    figure = style.new_figure("True reliability R(t)", title, height=360)
    for number, (label, table) in enumerate(lines.items()):
        errors = table[f"{statistic}_se"]
        _add_line(figure, number, label, table["reliability"], table[statistic], errors)
    return figure.update_xaxes(autorange="reversed")


def _add_line(
    figure: go.Figure, number: int, label: str, x: pd.Series, y: pd.Series, errors: pd.Series
) -> None:
    look = style.numbered(number)
    figure.add_scatter(
        x=x.to_numpy(),
        y=y.to_numpy(),
        name=style.literal(label),
        mode="lines+markers",
        line={"color": look["colour"], "dash": look["dash"]},
        marker={"symbol": style.symbol(number), "size": 7},
        legendgroup=str(number),
    )
    # Plain lines, which every format of report can draw.
    low, high = y - 2 * errors, y + 2 * errors
    if figure.layout.yaxis.type == "log":
        low = low.clip(lower=y / 10)
    figure.add_scatter(
        x=np.repeat(x.to_numpy(float), 3),
        y=np.column_stack([low, high, np.full(len(y), np.nan)]).ravel(),
        mode="lines",
        line={"color": look["colour"], "width": 1.2},
        legendgroup=str(number),
        showlegend=False,
        hoverinfo="skip",
    )


def hazard_at_mean(table: pd.DataFrame, unit: str = "") -> go.Figure:
    """Takes the result of `Study.hazard`."""
    figure = style.new_figure(style.time_title(unit), style.rate_title("Hazard", unit), height=360)
    for column, name, line in (
        ("truth", "True hazard", {"color": style.GREY, "dash": "dash"}),
        ("at_mean", "At the mean estimate", {"color": style.FIT_COLOUR}),
    ):
        figure.add_scatter(
            x=table.index.to_numpy(), y=table[column].to_numpy(), name=name, mode="lines", line=line
        )
    return figure.update_yaxes(rangemode="tozero").update_xaxes(rangemode="tozero")


def estimates_histogram(estimates: Floats, truth: float, title: str) -> go.Figure:
    """One parameter's estimates. The end bars also hold the wildest half percent on each side."""
    counts, edges = np.histogram(estimates.clip(*np.quantile(estimates, [0.005, 0.995])), 30)
    figure = style.new_figure(title, "Replicates", height=360)
    figure.add_bar(
        x=(edges[1:] + edges[:-1]) / 2,
        y=counts,
        width=0.95 * float(edges[1] - edges[0]),
        name="Estimates",
        marker={"color": style.translucent(style.BLUE, 0.6)},
    )
    dashed = {"color": style.ORANGE, "dash": "dash"}
    top = 1.05 * counts.max()
    return figure.add_scatter(x=[truth, truth], y=[0, top], mode="lines", name="Truth", line=dashed)
