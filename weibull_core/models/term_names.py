"""Terms as users write them, to and from a relationship."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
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
from weibull_core.models.usual_terms import MOST_LEVELS, UNIT_NAMES, temperature_unit

Terms = Mapping[Any, str | Sequence[str]]
"""Each column's kind of term, with "squared" if wanted; and "product" for a tuple of columns."""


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
        return cls(kind, UNIT_NAMES.get(unit, unit.lstrip("°").upper()), SQUARED in words)

    @property
    def text(self) -> str:
        plain = f"{self.kind}:{self.unit}" if self.unit else self.kind
        return f"{plain}+{SQUARED}" if self.squared else plain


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
            f"life in use by orders of magnitude. Say which it is on the Stress page, or write "
            f"{kind}:C, {kind}:K or {kind}:F."
        )
    return unit
