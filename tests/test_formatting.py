import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from weibull_core import formatting

PLAIN = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹−", "-0123456789-", ",")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (formatting.number(26296.8), "26,300"),
        (formatting.number(-1.05845), "−1.058"),
        (formatting.number(2.0978e-5), "2.098×10⁻⁵"),
        (formatting.number(9.99996), "10"),
        (formatting.number(math.nan), "–"),
        (formatting.from_log(-1000 * math.log(10) + math.log(2.5)), "2.5×10⁻¹⁰⁰⁰"),
        (formatting.from_log(-math.inf), "0"),
        (formatting.fixed(-0.001), "0.00"),
        (formatting.percent(0.95), "95%"),
        (formatting.percent(0.999993), "99.9993%"),
        (formatting.listed(["a", "b", "c"]), "a, b and c"),
    ],
)
def test_examples(text, expected):
    assert text == expected


@given(st.floats(-1e300, 1e300, allow_subnormal=False))
def test_a_number_reads_back_to_four_digits(value):
    text = formatting.number(value).replace("×10", "e").translate(PLAIN)
    assert float(text) == pytest.approx(value, rel=5.001e-4, abs=0)


def test_a_unit_agrees_with_its_number():
    cases = [(1, "days"), (2, "days"), (1, "ms"), (15.71, "thousands of cycles"), (1, "")]
    said = [formatting.with_unit(value, unit) for value, unit in cases]
    assert said == ["1 day", "2 days", "1 ms", "15.71 thousand cycles", "1"]
