"""Long names neither crush a drawn chart nor run off it."""

import pytest

from weibull_core.charts import style
from weibull_core.reports.drawing.canvas import drawing
from weibull_core.reports.drawing.chart import redraw

NAMES = [f"Supplier of the second production line in the north-west, lot {n}" for n in range(8)]


def laid_out(source):
    with drawing():
        figure = redraw(source, height=280)
        figure.draw_without_rendering()
    return figure


@pytest.mark.parametrize("where", ["titles", "ticks", "legend"])
def test_long_names_leave_the_plot_its_room(where):
    source = style.new_figure(*(NAMES[:2] if where == "titles" else "xy"))
    for at, name in enumerate(NAMES):
        source.add_scatter(x=[at], y=[at], name=name, showlegend=where == "legend")
    if where == "ticks":
        source.update_yaxes(tickvals=list(range(len(NAMES))), ticktext=NAMES)
    figure = laid_out(source)
    (axes,) = figure.axes
    assert axes.bbox.width > 420 and axes.bbox.height > 180
    for title in (axes.xaxis.label, axes.yaxis.label):
        assert all(figure.bbox.contains(*at) for at in title.get_window_extent().corners())
    ticks = [tick.get_text() for tick in axes.get_yticklabels()]
    assert len(set(ticks)) == len(ticks)


def test_a_legend_of_several_rows_reads_along_them():
    source, names = style.new_figure("x", "y"), [f"Rank regression number {n}" for n in range(7)]
    for name in names:
        source.add_scatter(x=[0], y=[0], name=name)
    places = {t.get_text(): t.get_window_extent() for t in laid_out(source).legends[0].texts}
    assert len({round(box.y0) for box in places.values()}) > 1
    assert sorted(names, key=lambda name: (-round(places[name].y0), places[name].x0)) == names


@pytest.mark.parametrize("size", [6, 16])
def test_a_points_label_stands_clear_of_its_marker(size):
    look = {"mode": "markers+text", "textposition": "middle right", "marker_size": size}
    source = style.new_figure("x", "y").add_scatter(x=[0, 1], y=[0, 1], text=["×5", ""], **look)
    (axes,) = laid_out(source).axes
    assert axes.texts[0].get_window_extent().x0 > axes.transData.transform((0, 0))[0] + size / 2
