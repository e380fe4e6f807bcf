"""The term that a column's name and values suggest, and the unit of a temperature."""

from __future__ import annotations

import re
from functools import lru_cache

import numpy as np
import pandas as pd

MOST_LEVELS = 60
UNIT_NAMES = {"celsius": "C", "centigrade": "C", "kelvin": "K", "kelvins": "K", "fahrenheit": "F"}
_MOST_SETTINGS, _ROWS_PER_SETTING = 8, 6
_DEGREES = re.compile(r"\b(?:deg|degs|degree|degrees|temp|temperature|t) ?([ckf])\b")
_TEMPERATURE = re.compile(r"\b(?:temp|temperature|temperatur|degrees?|deg)\b")
# A swing of temperature is no absolute temperature, nor is a step in manufacture a stress.
_SWING = re.compile(r"\b(?:delta|δ|δt|dt|swing|range|rise|change|ramp|amplitude)\b")
_MANUFACTURE = re.compile(r"\b(?:process|processing|cure|curing|anneal|annealing)\b")
_POWER = re.compile(
    r"\b(?:volts?|voltage|k?v|vdc|vac|stress|strain|load|force|torque|pressure|current|amps?|ma"
    r"|[kmg]pa|[km]?psi|ksi|kn|stroke|speed|rpm|field|vibration|grms)\b"
)
_LABEL = re.compile(
    r"\b(?:lot|batch|spool|cavity|block|plant|site|vendor|supplier|operator|machine|shift|group"
    r"|design|type|method|material|model|treatment)(?: (?:no|nr|num|number|id|code))?$"
)


def _words(name: str) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)
    for sign, words in (("℃", " deg c "), ("℉", " deg f "), ("°", " deg "), ("º", " deg ")):
        spaced = spaced.replace(sign, words)
    return " ".join(re.findall(r"[^\W\d_]+", spaced.lower()))


@lru_cache(256)
def temperature_unit(name: str) -> str:
    """One of "C", "K" and "F", if the column's name states just that one. Otherwise empty."""
    words = _words(name)
    units = {UNIT_NAMES[word] for word in words.split() if word in UNIT_NAMES}
    units.update(letter.upper() for letter in _DEGREES.findall(words))
    if _TEMPERATURE.search(words):
        units.update(word.upper() for word in words.split()[-1:] if word in ("c", "k", "f"))
    return units.pop() if len(units) == 1 else ""


def usual_term(name: str, values: pd.Series) -> str | None:
    """The kind of term that is usual for such a column, if its name or its text says."""
    if values.dtype == object:
        return "factor" if values.nunique() <= MOST_LEVELS else None
    words = _words(name)
    if _LABEL.search(words) and values.nunique() <= MOST_LEVELS:
        return "factor"
    by_size = "power" if values.min() > 0 else "linear"
    if temperature_unit(name) or _TEMPERATURE.search(words):
        if _SWING.search(words):
            return by_size
        return "linear" if _MANUFACTURE.search(words) else "arrhenius"
    if re.search(r"\b(?:humidity|rh)\b", words):
        return "linear"
    return by_size if _POWER.search(words) else None


def usual_terms(covariates: pd.DataFrame | None) -> dict[str, str]:
    """A term for each column that varies and has a usual one.

    Beside a named stress, another numeric column is linear if it was set to a few values, as in a
    designed test. If no name suggests a stress, every numeric column is.
    """
    if covariates is None:
        return {}
    varied = {str(name): values for name, values in covariates.items() if values.nunique() > 1}
    usual = {name: usual_term(name, values) for name, values in varied.items()}
    stresses = [name for name, kind in usual.items() if kind not in ("factor", None)]
    is_named = bool(stresses)
    for name, values in varied.items():
        if usual[name] or values.dtype == object:
            continue
        if not is_named or (_was_set(values) and _adds_to(covariates, name, stresses)):
            usual[name] = "linear"
            stresses.append(name)
    return {
        name: kind
        for name, kind in usual.items()
        if kind and (name in stresses or not _names_levels(covariates, name, stresses))
    }


def _was_set(values: pd.Series) -> bool:
    """Counts such as 1, 2, 3 are more often ovens or replicates than amounts."""
    levels = np.unique(values)
    is_count = levels[0] in (0, 1) and (np.diff(levels) == 1).all()
    is_few = len(levels) <= min(_MOST_SETTINGS, len(values) / _ROWS_PER_SETTING)
    return bool(is_few and not is_count and values.notna().all())


def _adds_to(covariates: pd.DataFrame, name: str, stresses: list[str]) -> bool:
    """Not so a stress in another form, such as 1/T, nor a mere sum of others."""
    if any(_names_levels(covariates, name, [stress]) for stress in stresses):
        return False
    x = covariates[[*stresses, name]].dropna().drop_duplicates().to_numpy(float)
    if len(x) < x.shape[1] + 2 or not x.std(axis=0).all():
        return False
    return bool(np.linalg.matrix_rank((x - x.mean(axis=0)) / x.std(axis=0), 1e-6) == x.shape[1])


def _names_levels(covariates: pd.DataFrame, name: str, stresses: list[str]) -> bool:
    """Whether a column only labels the levels of the stresses, as "Oven A" may."""
    if not stresses:
        return False
    kinds = covariates.groupby(stresses)[name].nunique()
    return bool(len(kinds) <= len(covariates) / 2 and kinds.max() == 1)


def is_stress(name: object, values: pd.Series) -> bool:
    """Whether a column is named as a stress is, and so has a usual term other than a factor."""
    return usual_term(str(name), values) not in (None, "factor")
