"""A function that is given plain times, in place of data or a fit, says what it needs."""

import inspect

import pytest

import weibull_core as wc

NEEDS_AN_OBJECT = ("data", "log", "fit", "simple", "distribution", "truth", "life")
OTHERS = {"plan": wc.Complete(3), "scheme": "complete", "target": "shape"}
FUNCTIONS = [
    function
    for name in wc.__all__
    if inspect.isfunction(function := getattr(wc, name))
    and next(iter(inspect.signature(function).parameters)) in NEEDS_AN_OBJECT
]


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda function: function.__name__)
def test_a_list_of_times_is_refused(function):
    _, *rest = inspect.signature(function).parameters.values()
    needed = [p for p in rest if p.default is p.empty and p.kind is p.POSITIONAL_OR_KEYWORD]
    with pytest.raises(wc.DataError, match=r"a list|\[10, 20, 30\]"):
        function([10, 20, 30], *(OTHERS.get(p.name, 2) for p in needed))
