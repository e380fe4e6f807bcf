"""An axis writes its numbers as the tables do."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from weibull_core import formatting
from weibull_core.charts import style
from weibull_core.reports.blocks import Chart


def y_axis(heights, log=False):
    figure = style.new_figure("x", "y", log_y=log).add_scatter(x=[1, 2], y=heights)
    return Chart("", figure).figure.layout.yaxis


def test_neighbours_on_either_side_of_a_power_of_ten_agree():
    lower, higher = (y_axis([0, top]) for top in (9e-5, 1.05e-4))
    assert "8×10⁻⁵" in set(lower.ticktext) & set(higher.ticktext)


@given(st.floats(-12, 12), st.booleans())
def test_any_axis_is_spelled_unless_all_of_it_is_plain(power, log):
    top = 10**power
    axis = y_axis([top / 300, top], log)
    if axis.ticktext is None:
        assert not log and 0.01 < top < 1e7
        return
    values = np.array(axis.tickvals)
    assert 2 <= ((values >= 0) & (values <= top)).sum() <= 10
    texts = [formatting.number(value, 6) for value in values]
    assert [t.removeprefix("1×") for t in texts] == [t.removeprefix("1×") for t in axis.ticktext]


@pytest.mark.parametrize("heights", [["a", "b"], [None, None], [np.nan, np.inf], [], [3, 3]])
def test_an_axis_with_no_span_of_numbers_is_left_alone(heights):
    assert y_axis(heights).tickvals is None
