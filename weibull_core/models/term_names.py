"""Terms as users write them, and the term that a column's name suggests."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import pandas as pd

from weibull_core.errors import DataError
from weibull_core.models.terms import (
    KINDS,
    PRODUCT,
    SQUARED,
    TEMPERATURE_UNITS,
    THERMAL,
    Product,
    Relationship,
    Term,
    column_of,
    value_text,
)

Terms = Mapping[Any, str | Sequence[str]]
"""Each column's kind of term, with "squared" if wanted; and "product" for a tuple of columns."""

MOST_LEVELS = 60
_UNIT_NAMES = {"celsius": "C", "centigrade": "C", "kelvin": "K", "kelvins": "K", "fahrenheit": "F"}
_DEGREES = re.compile(r"\b(?:deg|degs|degree|degrees|temp|temperature|t) ?([ckf])\b")
_TEMPERATURE = re.compile(r"\b(?:temp|temperature|temperatur|degrees?|deg)\b")
# A swing of temperature is no absolute temperature, nor is a step in manufacture a stress.
_SWING = re.compile(r"\b(?:delta|δ|δt|dt|swing|range|rise|change|ramp|amplitude)\b")
_MANUFACTURE = re.compile(r"\b(?:process|processing|cure|curing|anneal|annealing)\b")
_POWER = re.compile(
    r"\b(?:volts?|voltage|k?v|vdc|vac|stress|strain|load|force|torque|pressure|current|amps?|ma"
    r"|[kmg]pa|[km]?psi|ksi|kn|stroke|speed|rpm|field|vibration|grms)\b"
)


@dataclass(frozen=True)
class Written:
    """One column's term as text, such as "arrhenius:K+squared". It may yet be a wrong one."""

    kind: str
    unit: str = ""
    squared: bool = False

    @classmethod
    def of(cls, given: object) -> Written:
        parts = given if isinstance(given, list | tuple) else str(given).split("+")
        words = [str(part).strip().lower() for part in parts]
        kind, _, unit = ("+".join(w for w in words if w != SQUARED) or "linear").partition(":")
        return cls(kind, _UNIT_NAMES.get(unit, unit.lstrip("°").upper()), SQUARED in words)

    @property
    def text(self) -> str:
        plain = f"{self.kind}:{self.unit}" if self.unit else self.kind
        return f"{plain}+{SQUARED}" if self.squared else plain


def _words(name: str) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)
    for sign, words in (("℃", " deg c "), ("℉", " deg f "), ("°", " deg "), ("º", " deg ")):
        spaced = spaced.replace(sign, words)
    return " ".join(re.findall(r"[^\W\d_]+", spaced.lower()))


@lru_cache(256)
def temperature_unit(name: str) -> str:
    """ "C", "K" or "F" if the column's name states just one of them, and otherwise ""."""
    words = _words(name)
    units = {_UNIT_NAMES[word] for word in words.split() if word in _UNIT_NAMES}
    units.update(letter.upper() for letter in _DEGREES.findall(words))
    if _TEMPERATURE.search(words):
        units.update(word.upper() for word in words.split()[-1:] if word in ("c", "k", "f"))
    return units.pop() if len(units) == 1 else ""


def usual_term(name: str, values: pd.Series) -> str | None:
    """The kind of term that is usual for such a column, if its name or its text says."""
    if values.dtype == object:
        return "factor" if values.nunique() <= MOST_LEVELS else None
    words = _words(name)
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

    If no name suggests a stress, every numeric column that varies is taken as linear.
    """
    if covariates is None:
        return {}
    varied = {str(name): values for name, values in covariates.items() if values.nunique() > 1}
    usual = {name: usual_term(name, values) for name, values in varied.items()}
    if set(usual.values()) <= {"factor", None}:
        usual |= {name: "linear" for name, values in varied.items() if values.dtype != object}
    stresses = [name for name, kind in usual.items() if kind not in ("factor", None)]
    return {
        name: kind
        for name, kind in usual.items()
        if kind and (name in stresses or not _names_levels(covariates, name, stresses))
    }


def _names_levels(covariates: pd.DataFrame, name: str, stresses: list[str]) -> bool:
    """Whether a column only labels the levels of the stresses, as "Oven A" may."""
    if not stresses:
        return False
    kinds = covariates.groupby(stresses)[name].nunique()
    return bool(len(kinds) <= len(covariates) / 2 and kinds.max() == 1)


def relationship_of(terms: Terms, covariates: pd.DataFrame | None) -> Relationship:
    if not isinstance(terms, Mapping) or not terms:
        raise DataError(
            "No term is given. Name a covariate and its kind of term, such as "
            f"{{'celsius': 'arrhenius'}}. The kinds are: {', '.join(KINDS)}."
        )
    own: dict[str, Term] = {}
    multiplied: list[tuple[str, ...]] = []
    for key, given in terms.items():
        written = Written.of(given)
        if written.kind == PRODUCT or isinstance(key, tuple):
            multiplied.append(_factors_of_product(key, written))
            continue
        own[key] = _term(key, written, covariates)
        if written.squared:
            multiplied.append((key, key))
    return Relationship(tuple(own.values()), tuple(_product(names, own) for names in multiplied))


def written_terms(relationship: Relationship) -> tuple[dict[str, str], tuple[tuple[str, ...], ...]]:
    """Each column's term as `relationship_of` takes it, and the columns of each product."""
    products = relationship.products
    own = {
        term.column: Written(term.kind, term.unit, Product((term, term)) in products).text
        for term in relationship.terms
    }
    crossed = (each.parts for each in products if each.kind == PRODUCT)
    return own, tuple(tuple(part.column for part in parts) for parts in crossed)


def _factors_of_product(key: str | tuple[str, ...], written: Written) -> tuple[str, ...]:
    names = key if isinstance(key, tuple) else tuple(name.strip() for name in key.split("*"))
    if written != Written(PRODUCT) or len(set(names)) < max(len(names), 2):
        raise DataError(
            f"{key!r} is not a product term. Name two or more different columns, "
            "as in {'celsius*volts': 'product'}."
        )
    return names


def _product(names: tuple[str, ...], own: Mapping[str, Term]) -> Product:
    if missing := [name for name in names if name not in own]:
        raise DataError(
            f"A product multiplies its columns' own terms, and {missing[0]} has none. Give it one."
        )
    found = Product(tuple(own[name] for name in names))
    if found.kind == SQUARED and found.is_factor:
        raise DataError(f"{names[0]} is a factor, which has no square. Remove the squared term.")
    return found


def _term(column: str, written: Written, covariates: pd.DataFrame | None) -> Term:
    kind, unit = written.kind, written.unit
    if kind not in KINDS or (unit and kind not in THERMAL):
        known = ", ".join((*KINDS, SQUARED, PRODUCT))
        raise DataError(f"There is no term {written.text!r}. Choose from: {known}.")
    values = column_of(covariates, column)
    if (values == values[0]).all():
        raise DataError(
            f"{column} is {value_text(values[0])} in every row, so the data cannot show its "
            "effect. Leave it out of the model, or add units that were tested at another value."
        )
    if kind in THERMAL:
        return Term(column, kind, _unit(column, kind, unit))
    if kind != "factor":
        return Term(column, kind)
    levels = sorted(pd.unique(values).tolist())
    if len(levels) > MOST_LEVELS:
        raise DataError(
            f"{column} has {len(levels):,} levels, and a factor may have {MOST_LEVELS}. Merge some "
            "levels, give a number another kind of term, or compare the levels as groups."
        )
    return Term(column, kind, levels=tuple(levels))


def _unit(column: str, kind: str, written: str) -> str:
    unit = written or temperature_unit(column)
    if unit not in TEMPERATURE_UNITS:
        raise DataError(
            f"The unit of the temperature {column!r} is not known, and a wrong one changes the "
            f"life in use by orders of magnitude. Say which it is: {kind}:C, {kind}:K or {kind}:F."
        )
    return unit
