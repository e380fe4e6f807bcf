"""The terms of a life-stress relationship: how a column becomes x in ln(life) = b₀ + Σ b·x."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from weibull_core.arrays import Floats, Mask
from weibull_core.errors import DataError
from weibull_core.formatting import counted, listed, number

KELVIN_PER_EV = 11604.518
THERMAL = ("arrhenius", "eyring")
KIND_TITLES = {
    "arrhenius": "Arrhenius",
    "eyring": "Eyring",
    "power": "Inverse power",
    "linear": "Linear",
    "factor": "Factor",
}
KINDS = tuple(KIND_TITLES)
SQUARED, PRODUCT = "squared", "product"
TEMPERATURE_UNITS = {"C": "°C", "K": "K", "F": "°F"}
_TO_KELVIN = {"C": (273.15, 1.0), "K": (0.0, 1.0), "F": (459.67, 5 / 9)}

Value = float | str
Condition = Mapping[str, Value]
"""A value for each column."""
Columns = Mapping[str, NDArray[Any]]


def value_text(value: Value) -> str:
    """A level as it is labelled: 2 and not 2.0, with every digit that tells it from another."""
    return value if isinstance(value, str) else f"{value:.12g}"


@dataclass(frozen=True)
class Term:
    """One column's own term. A temperature has a `unit`, and a factor has `levels`."""

    column: str
    kind: str
    unit: str = ""
    levels: tuple[Value, ...] = ()

    @property
    def name(self) -> str:
        return self.column

    @property
    def is_factor(self) -> bool:
        return self.kind == "factor"

    @property
    def labels(self) -> list[str]:
        """One for each coefficient."""
        if self.is_factor:
            return [f"{self.column}={value_text(level)}" for level in self.levels[1:]]
        return [self.column]

    @property
    def meaning(self) -> str:
        if self.kind in THERMAL:
            return "activation energy, eV"
        if self.is_factor:
            return f"ln of life over that at {value_text(self.levels[0])}"
        return "exponent" if self.kind == "power" else "change in ln life for each unit"

    def kelvin(self, values: Floats) -> Floats:
        zero, degree = _TO_KELVIN[self.unit]
        return (values + zero) * degree

    def x(self, columns: Columns) -> list[Floats]:
        values = columns[self.column]
        if self.is_factor:
            return [(values == level).astype(float) for level in self.levels[1:]]
        if self.kind in THERMAL:
            return [KELVIN_PER_EV / self.kelvin(values)]
        return [np.log(values) if self.kind == "power" else values]

    def check(self, values: NDArray[Any]) -> None:
        """Refuse values that have no x."""
        if self.is_factor:
            if unknown := [value for value in pd.unique(values) if value not in self.levels]:
                raise DataError(
                    f"{self.column} has no level {value_text(unknown[0])!r} in the test. "
                    f"Choose from: {', '.join(map(value_text, self.levels))}."
                )
        elif values.dtype == object:
            raise DataError(
                f"{self.column} holds text, such as {_first_word(values)!r}, and the {self.kind} "
                "term needs numbers. Correct the text, or make the column a factor."
            )
        elif self.kind in THERMAL and self.kelvin(values.min()) <= 0:
            raise DataError(
                f"{self.column} has the value {number(values.min())} "
                f"{TEMPERATURE_UNITS[self.unit]}, which is not above absolute zero. "
                "Correct the value, or the temperature's unit."
            )
        elif self.kind == "power" and values.min() <= 0:
            raise DataError(
                f"{self.column} has the value {number(values.min())}, and a power term needs a "
                "stress above zero. Correct the value, or use a linear term."
            )

    def value(self, given: Any) -> Value:
        """A value that a user gave for this column, checked."""
        if self.is_factor and isinstance(self.levels[0], str):
            self.check(np.array([str(given)], object))
            return str(given)
        try:
            value = float(given)
        except (TypeError, ValueError):
            value = math.nan
        if not math.isfinite(value):
            raise DataError(f"The condition has {self.column} = {given!r}. Give a finite number.")
        self.check(np.array([value]))
        return value


def _first_word(values: NDArray[Any]) -> str:
    is_word = pd.isna(pd.to_numeric(values, errors="coerce"))
    return str(values[is_word.argmax()])


@dataclass(frozen=True)
class Product:
    """The product of some terms' x: an interaction or, of a term with itself, a square."""

    parts: tuple[Term, ...]

    @property
    def kind(self) -> str:
        return SQUARED if len(set(self.parts)) == 1 else PRODUCT

    @property
    def name(self) -> str:
        return self._joined([part.column for part in self.parts])

    @property
    def is_factor(self) -> bool:
        return all(part.is_factor for part in self.parts)

    @property
    def labels(self) -> list[str]:
        return [self._joined(each) for each in product(*(part.labels for part in self.parts))]

    @property
    def meaning(self) -> str:
        return "curvature" if self.kind == SQUARED else "interaction"

    def _joined(self, names: Sequence[str]) -> str:
        return f"{names[0]}²" if self.kind == SQUARED else " × ".join(names)

    def x(self, columns: Columns) -> list[Floats]:
        return [np.prod(each, axis=0) for each in product(*(p.x(columns) for p in self.parts))]


@dataclass(frozen=True)
class Relationship:
    """All the terms. Its matrix has a row for each coefficient, and a column for each condition."""

    terms: tuple[Term, ...]
    products: tuple[Product, ...] = ()

    @property
    def all_terms(self) -> tuple[Term | Product, ...]:
        return (*self.terms, *self.products)

    @cached_property
    def columns(self) -> tuple[str, ...]:
        return tuple(term.column for term in self.terms)

    @cached_property
    def term_of(self) -> dict[str, Term | Product]:
        """By each coefficient's label, in order."""
        return {label: term for term in self.all_terms for label in term.labels}

    @cached_property
    def labels(self) -> tuple[str, ...]:
        return tuple(self.term_of)

    def matrix(self, columns: Columns) -> Floats:
        return np.array([x for term in self.all_terms for x in term.x(columns)])

    def offset(self, columns: Columns) -> Floats | float:
        """The part of ln life that has no coefficient: Eyring's −ln T."""
        eyring = (term for term in self.terms if term.kind == "eyring")
        return sum((-np.log(term.kelvin(columns[term.column])) for term in eyring), 0.0)

    def log_life(self, columns: Columns, coefficients: Floats) -> Floats:
        """Up to a constant."""
        return coefficients @ self.matrix(columns) + self.offset(columns)

    def read(self, covariates: pd.DataFrame | None) -> Columns:
        """The columns that the terms use, checked."""
        columns = {name: column_of(covariates, name) for name in self.columns}
        for term in self.terms:
            term.check(columns[term.column])
        return columns

    def condition(self, given: Condition) -> dict[str, Value]:
        """Values that a user gave for some of the columns, checked."""
        if not isinstance(given, Mapping):
            raise DataError(
                f"The condition is a {type(given).__name__}. Give a dict with a value for "
                f"{listed(self.columns)}."
            )
        if unknown := [name for name in given if name not in self.columns]:
            raise DataError(
                f"The condition names {unknown[0]!r}, which has no term. "
                f"Choose from: {', '.join(self.columns)}."
            )
        return {t.column: t.value(given[t.column]) for t in self.terms if t.column in given}


def as_columns(condition: Condition) -> Columns:
    """One condition, as columns of one row."""
    return {
        name: np.array([value], object if isinstance(value, str) else float)
        for name, value in condition.items()
    }


def condition_text(condition: Condition) -> str:
    """For example: celsius = 45, volts = 35."""
    return ", ".join(f"{name} = {value_text(value)}" for name, value in condition.items())


def column_of(covariates: pd.DataFrame | None, name: str) -> NDArray[Any]:
    """A covariate's values, none of which may be missing."""
    if covariates is None:
        raise DataError(
            "The data have no covariates, such as a temperature or a voltage. Name their columns "
            "when the file is read, or give them to LifeData as covariates."
        )
    if name not in covariates:
        raise DataError(
            f"The data have no covariate {name!r}. Choose from: {', '.join(covariates.columns)}."
        )
    values = covariates[name].to_numpy()
    missing: Mask = pd.isna(values)
    if missing.any():
        raise DataError(
            f"{name} is missing in {counted(int(missing.sum()), 'row')}, first in row "
            f"{missing.argmax() + 1:,} of the data. Fill in the values, remove those rows, "
            "or leave the column out of the model."
        )
    return values
