"""The program's answers as plain data, and how today's may differ from those of 0.1.0."""

import inspect
import math
from collections.abc import Mapping

import numpy as np
import pandas as pd
import pytest

import weibull_core as wc
from tests.released.program import Present

ANY, TEXT = "<any>", "<text>"
# Sentences may be reworded, and more of them may be added.
_SENTENCES = {"notes", "assumptions"}


def plain(value, then=None, inner=False):
    """With `then`, only the attributes that it names are read. Results within one are abridged."""
    if isinstance(value, Present):
        is_result = not isinstance(value.value, str)
        return dict.fromkeys(_attributes(value.value, then), ANY) if is_result else ANY
    if isinstance(value, pd.DataFrame | pd.Series):
        value = value.to_dict()
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, str):
        return TEXT if " " in value else value
    if isinstance(value, float):
        return float(f"{value:.7g}") if math.isfinite(value) else str(value)
    if value is None or isinstance(value, int):
        return value
    if isinstance(value, Mapping):
        return {
            str(key): _of_sentences(item) if key in _SENTENCES else plain(item, inner=True)
            for key, item in value.items()
        }
    if isinstance(value, list | tuple):
        return [plain(item, inner=True) for item in value]
    if not inner:
        return plain(_attributes(value, then))
    return plain(value.params) if isinstance(value, wc.Fit | wc.Distribution) else ANY


def _of_sentences(value):
    assert all(isinstance(sentence, str) for sentence in value or ())
    return TEXT


def _attributes(result, then):
    names = then or [name for name in dir(result) if not name.startswith("_")]
    return {name: getattr(result, name) for name in names}


def differences(now, then, where=""):
    """What is gone or has changed. A mapping may have gained keys."""
    if isinstance(then, dict) and isinstance(now, dict):
        for key in then:
            if key in now:
                yield from differences(now[key], then[key], f"{where}/{key}")
            else:
                yield f"{where}/{key} is gone"
    elif isinstance(then, list) and isinstance(now, list) and len(now) == len(then):
        for place, pair in enumerate(zip(now, then, strict=True)):
            yield from differences(*pair, f"{where}/{place}")
    elif then != ANY and now != (pytest.approx(then, 1e-3) if isinstance(then, float) else then):
        yield f"{where} was {then!r}, and is {now!r}"


def signature(function):
    """Each public parameter's name, whether it may be given by position, and its default."""
    return [
        [p.name, p.kind.name, "required" if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(function).parameters.values()
        if not p.name.startswith("_")
    ]
