"""Matplotlib's picture shows what the Plotly figure does."""

import re
from xml.etree import ElementTree

import numpy as np
import plotly.graph_objects as go
import pytest
from plotly.subplots import make_subplots

import weibull_core as wc
from weibull_core.charts import style
from weibull_core.reports.drawing.canvas import drawing
from weibull_core.reports.drawing.chart import chart_picture, redraw
from weibull_core.reports.drawing.formula import formula_svg
from weibull_core.reports.drawing.spelling import Undrawable


def panels(figure):
    with drawing():
        return redraw(figure).axes


def words(figure):
    root = ElementTree.fromstring(chart_picture(figure, "svg"))
    return [node.text for node in root.iter("{http://www.w3.org/2000/svg}text")]


def labels(axis):
    return dict(
        zip(axis.get_ticklocs(), (t.get_text() for t in axis.get_ticklabels()), strict=True)
    )


def test_a_logarithmic_range_and_note_are_in_powers_of_ten_and_a_shape_is_not():
    figure = style.new_figure("t", "y", log_x=True).add_scatter(x=[20, 900], y=[1, 2])
    figure.update_xaxes(range=[1, 3]).add_annotation(x=2, y=1.5, text="here", showarrow=False)
    figure.add_shape(type="line", x0=100, x1=100, y0=0, y1=1, yref="paper")
    (axes,) = panels(figure)
    assert (axes.get_xscale(), axes.get_xlim()) == ("log", (10, 1000))
    assert axes.texts[0].xy == (100, 1.5)
    rule = axes.lines[-1]
    ends = axes.transAxes.inverted().transform(rule.get_transform().transform(rule.get_xydata()))
    np.testing.assert_allclose(ends, [[0.5, 0], [0.5, 1]], atol=1e-12)


def test_ticks_keep_their_places_and_names():
    figure = style.new_figure("t", "y").add_scatter(x=[0, 0.5], y=[-2, 0])
    figure.update_yaxes(tickvals=[-9, -2.25, -0.37], ticktext=["off", "10", "50"], range=[-3, 0])
    (axes,) = panels(figure.update_xaxes(tickformat=".0%"))
    assert labels(axes.yaxis) == {-2.25: "10", -0.37: "50"}
    assert {text: at for at, text in labels(axes.xaxis).items()}["20%"] == pytest.approx(0.2)


@pytest.mark.parametrize("log", [False, True])
@pytest.mark.parametrize("ends", [(1e-200, 1e-3), (0.9999991, 0.9999999), (2, 9), (3e4, 8e11)])
def test_automatic_ticks_read_as_their_values(ends, log):
    (axes,) = panels(style.new_figure("t", "y", log_x=log).add_scatter(x=ends, y=[1, 2]))
    assert len(labels(axes.xaxis)) >= 3
    for value, text in labels(axes.xaxis).items():
        typed = text.translate(str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹−", "-0123456789-", ","))
        assert float(typed.replace("×10", "e")) == pytest.approx(value, rel=1e-12, abs=0)


@pytest.mark.parametrize("low", [-0.3, -0.7, -0.012])
def test_the_tick_at_zero_shows_no_rounding_error(low):
    (axes,) = panels(style.new_figure("t", "y").add_scatter(x=[low, -low], y=[1, 2], mode="lines"))
    assert "0" in labels(axes.xaxis).values()


def test_gaps_and_fills_follow_the_trace():
    figure = style.new_figure("t", "y")
    x, y = [0, 1, 1, None, 2, 3, 3], [0, 0, 1, None, 0, 0, 1]
    figure.add_scatter(x=x, y=y, fill="toself", fillcolor="rgba(255,0,0,.5)")
    (axes,) = panels(figure)
    assert np.isnan(axes.lines[0].get_xydata()[3]).all()
    assert [piece.get_xy()[0].tolist() for piece in axes.patches] == [[0, 0], [2, 0]]
    assert axes.patches[0].get_facecolor() == (1, 0, 0, 0.5)


def test_bars_and_error_bars_stand_at_their_places():
    errors = {"array": [1, 2], "arrayminus": [0.5, 1]}
    (axes,) = panels(style.new_figure("", "").add_bar(x=[0, 1], y=[3, 4], error_y=errors))
    assert [(bar.get_center()[0], bar.get_height()) for bar in axes.patches] == [(0, 3), (1, 4)]
    segments = [segment.tolist() for segment in axes.collections[0].get_segments()]
    assert segments == [[[0, 2.5], [0, 4]], [[1, 3], [1, 6]]]


@pytest.mark.parametrize("text", ["<b>x</b>", "$5 or $6^2", "_a & %{y}", r"\frac{", "寿命 я"])
def test_users_text_stays_text(text):
    figure = style.new_figure(style.time_title(text), "10<sup>−3</sup>")
    figure.add_scatter(x=[1], y=[1], name=style.literal(text), showlegend=True)
    assert {text, f"Time ({text})", "10⁻³"} <= set(words(figure))


@pytest.mark.parametrize(
    "figure",
    [
        go.Figure(go.Pie(values=[1])),
        go.Figure(go.Scatter(y=[1], stackgroup="a")),
        go.Figure(go.Scatter(y=[1], marker_symbol="bowtie")),
        go.Figure(go.Scatter(y=[1], line_shape="hv")),
        go.Figure(go.Scatter(y=[1], fill="tonexty")),
        go.Figure(go.Scatter(y=[1], error_x={"array": [1]})),
        go.Figure(go.Scatter(y=[1])).add_annotation(x=0, y=1, text="with an arrow"),
        make_subplots(1, 2).add_scatter(y=[1], row=1, col=2),
        go.Figure(go.Bar(x=["a"], y=[1])),
        go.Figure(go.Bar(x=[1], orientation="h")),
        go.Figure([go.Bar(y=[1]), go.Bar(y=[2])]),
        go.Figure(go.Scatter(y=[1])).add_shape(type="circle", x0=0, x1=1, y0=0, y1=1),
    ],
)
def test_what_cannot_be_drawn_is_refused_and_not_left_out(figure):
    with pytest.raises(Undrawable):
        chart_picture(figure, "svg")


def test_a_slider_becomes_a_line_that_says_where_it_stood():
    steps = [{"label": "1"}, {"label": "13.45"}]
    slider = {"active": 1, "steps": steps, "currentvalue": {"prefix": "Location: "}}
    assert "Location: 13.45" in words(go.Figure(go.Scatter(y=[1]), {"sliders": [slider]}))


def test_a_count_axis_keeps_to_its_step():
    figure = style.new_figure("t", "y").add_scatter(x=[0, 1], y=[0, 2])
    (axes,) = panels(figure.update_yaxes(dtick=1, range=[0, 2.1]))
    assert labels(axes.yaxis) == {0: "0", 1: "1", 2: "2"}


@pytest.mark.slow
def test_every_formula_can_be_set_and_needs_no_font():
    for model in wc.MODELS.values():
        assert not re.search("<text|font-", formula_svg(model.latex)), model.name
    assert formula_svg(r"\nonsense{") is None


@pytest.mark.parametrize("name", ["_spare", "_nolegend_", "_", "_child0"])
def test_a_name_that_begins_with_an_underscore_is_in_the_legend(name):
    figure = style.new_figure("t", "y")
    for each in (name, "main"):
        figure.add_scatter(x=[1, 2], y=[1, 2], name=each)
    assert {name, "main"} <= set(words(figure))
