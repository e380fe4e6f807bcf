"""The scaled total-time-on-test plot."""

import plotly.graph_objects as go

from weibull_core.charts import style
from weibull_core.estimation.time_on_test import TimeOnTest


def time_on_test_chart(curve: TimeOnTest) -> go.Figure:
    figure = style.new_figure("Share of the failures", "Share of the time on test")
    shown = style.thinned(len(curve.failed), 1000)
    figure.add_scatter(
        x=[0, 1],
        y=[0, 1],
        mode="lines",
        name="Constant hazard",
        line={"color": style.GREY, "dash": "dash", "width": 1.5},
        hoverinfo="skip",
    )
    return figure.add_scatter(
        x=curve.failed[shown],
        y=curve.time_on_test[shown],
        mode="lines+markers" if len(shown) < 100 else "lines",
        name="Data",
        line={"color": style.DATA_COLOUR},
        hovertemplate="%{x:.3f}: %{y:.3f}",
    )
