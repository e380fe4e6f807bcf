import numpy as np

import weibull_core as wc
from tests.support.tables import INF, rows, text
from weibull_core.features.data.charts import MOST_LINES, event_caption, event_plot
from weibull_core.reading.editing import edited
from weibull_core.reading.findings import Findings
from weibull_core.reading.options import ReadOptions
from weibull_core.reading.reader import interpret
from weibull_core.reading.sources import load


def test_edits_keep_the_row_numbers_of_the_file():
    table = load(text("hours,state|5,F||-3,F|6,S|7,S"), ReadOptions(), Findings())
    table = edited(table, {1: {0: " 3 "}}, [2], [{0: "9", 1: "F"}, {}])
    assert table.rows.tolist() == [2, 4, 6, 7]
    data = interpret(table, ReadOptions(), Findings()).data
    assert rows(data) == [(3, 3, 1), (5, 5, 1), (7, INF, 1), (9, 9, 1)]


def marks(data):
    return {trace.name: list(trace.x) for trace in event_plot(data).data if trace.name}


def test_each_kind_of_row_is_marked_at_its_time():
    data = wc.LifeData([4, 1, 2, 9, 5], [4, 3, INF, INF, 5], [1, 2, 1, 1, 0])
    assert marks(data) == {"Failed": [4], "Failed within the band": [3], "Still running": [2, 9]}


def test_a_large_fleet_is_thinned_but_keeps_its_few_failures():
    ages = np.arange(1.0, 100_001)
    data = wc.LifeData(ages, np.where(ages % 20_000 == 7, ages, INF))
    drawn = marks(data)
    assert drawn["Failed"] == [7, 20_007, 40_007, 60_007, 80_007]
    assert sum(map(len, drawn.values())) <= MOST_LINES
    assert "100,000 rows" in event_caption(data)


def test_labels_stay_text():
    figure = event_plot(wc.LifeData([1, 2], group=["<b>x</b>", "%{y}"], unit="<i>h</i>"))
    shown = [
        *figure.layout.yaxis.ticktext,
        figure.layout.xaxis.title.text,
        *figure.data[1].hovertext,
    ]
    assert not any("<" in each or "%{" in each for each in shown)
