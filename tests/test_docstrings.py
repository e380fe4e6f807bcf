"""Every exported function and class says what it takes, and shows an example that runs."""

import doctest
import inspect
import re

import pytest

import weibull_core as wc

EXPORTS = [name for name in wc.__all__ if callable(getattr(wc, name))]


def parameters(export):
    if inspect.isclass(export) and issubclass(export, Exception):
        return []
    return [name for name in inspect.signature(export).parameters if not name.startswith("_")]


@pytest.mark.parametrize("name", EXPORTS)
def test_every_parameter_is_described(name):
    export = getattr(wc, name)
    prose = (export.__doc__ or "").partition(">>>")[0]
    described = set(re.findall(r"\w+", prose.partition("Parameters")[2]))
    assert prose.strip()
    assert [each for each in parameters(export) if each not in described] == []


@pytest.mark.slow
@pytest.mark.parametrize("name", EXPORTS)
def test_there_is_an_example_and_it_gives_what_it_shows(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    export = getattr(wc, name)
    examples = doctest.DocTestParser().get_examples(export.__doc__ or "")
    assert any(example.want for example in examples), f"{name} needs an example with its output"
    runner = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE | doctest.ELLIPSIS)
    for test in doctest.DocTestFinder().find(export, name, globs={}):
        assert not runner.run(test).failed
