"""A regression as users meet it: a fit in use, with its coefficients, tests and residuals."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import fields
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.special import ndtri

from weibull_core.analysis.attempt import or_reason
from weibull_core.analysis.comparing.nested_tests import LikelihoodRatioTest, table_of_tests
from weibull_core.analysis.stress.checks import Checks
from weibull_core.analysis.stress.doubts import doubts_about, no_life_in_use, one_sided_bound
from weibull_core.analysis.stress.reach import Reach, reach_of
from weibull_core.analysis.stress.residuals import residuals_of
from weibull_core.data.checks import check_level
from weibull_core.data.levels import without_levels
from weibull_core.data.life_data import LifeData, check_life_data
from weibull_core.display import Table
from weibull_core.errors import DataError, FitError
from weibull_core.estimation.regression import (
    NoLifeInUse,
    fit_regression,
    parts_of,
)
from weibull_core.estimation.result import Fit
from weibull_core.inference.intervals import interval
from weibull_core.models.model import Model
from weibull_core.models.registry import get_model
from weibull_core.models.regression import Scaling
from weibull_core.models.term_names import Terms, relationship_of, written_terms
from weibull_core.models.terms import PRODUCT, Condition, Relationship, Value, condition_text
from weibull_core.models.usual_terms import usual_terms
from weibull_core.notes import Note

# With this many failures for each parameter, Wald bounds on a coefficient cover as they should.
_PLENTY = 20
_COLUMNS = pd.Index(["estimate", "standard_error", "lower", "upper"])


class RegressionFit(Fit):
    """A `Fit` whose distribution is that at the use condition. Get one from `regress`.

    The tests, and the notes that rest on them, are worked out when they are first asked for.
    """

    @cached_property
    def scaling(self) -> Scaling:
        return parts_of(self)

    @property
    def use(self) -> dict[str, Value]:
        return dict(self.scaling.use)

    @cached_property
    def checks(self) -> Checks:
        return Checks(self)

    @cached_property
    def reach(self) -> Reach:
        """How far the use condition lies outside the test."""
        return reach_of(self)

    @cached_property
    def doubts(self) -> tuple[Note, ...]:
        """Those of the notes that are about the terms and the extrapolation."""
        return tuple(doubts_about(self, self.checks, self.reach))

    @property
    def notes(self) -> tuple[Note, ...]:
        return tuple(dict.fromkeys((*self.__dict__["_given_notes"], *self.doubts)))

    @notes.setter
    def notes(self, given: tuple[Note, ...]) -> None:
        self.__dict__["_given_notes"] = given

    @property
    def tests(self) -> dict[str, LikelihoodRatioTest]:
        """The tests "common_shape" and "relationship", and one for each term under its name."""
        checks = self.checks
        overall = {"common_shape": checks.common_shape, "relationship": checks.relationship}
        return overall | {name: test for name, test in checks.terms.items() if name not in overall}

    @property
    def coefficients(self) -> pd.DataFrame:
        """By term, with 95% bounds: Wald's if failures are plenty, or else the default ones."""
        return self._coefficients.copy()

    @cached_property
    def _coefficients(self) -> pd.DataFrame:
        is_plain = self.status == "converged" and self.data.failures >= _PLENTY * len(self.free)
        return self.coefficient_table(method="wald" if is_plain else "auto")

    def coefficient_table(self, level: float = 0.95, method: str = "auto") -> pd.DataFrame:
        """As `coefficients`, with bounds as in `interval`.

        A coefficient with no estimate is infinite and has a one-sided bound. A fixed one has none.
        """
        check_level(level)
        names, params, errors = self.scaling.names, self.params, self.standard_errors
        rows = []
        for name in names:
            estimate, error = params[name], errors.get(name, np.nan)
            if name not in self.free:
                ends = [np.nan, np.nan]
            elif np.isinf(estimate):
                ends = sorted([one_sided_bound(self, name, level), estimate])
            elif method == "wald" and name in errors:
                ends = list(estimate + error * ndtri([(1 - level) / 2, (1 + level) / 2]))
            else:
                ends = list(interval(self, name, level, method))
            rows.append([estimate, error, *ends])
        index = pd.Index(self.scaling.relationship.labels, name="term")
        return pd.DataFrame(np.array(rows), index, _COLUMNS)

    @property
    def residuals(self) -> pd.DataFrame:
        """For each row: the fitted `median` life, and Cox-Snell and `martingale` residuals.

        The first are the cumulative hazards at the row's `lower` and `upper` ages. If the model is
        right they are a censored sample of the unit exponential, and the second have a mean of 0.
        """
        return residuals_of(self)

    def at(self, condition: Condition) -> RegressionFit:
        """The fit with another use condition. A column that is not named keeps its value."""
        scaling = self.scaling
        use = {**scaling.use, **scaling.relationship.condition(condition)}
        return regression(self.data, scaling.base, scaling.relationship, use, self.fixed)

    def without(self, *levels: Condition) -> RegressionFit:
        """The fit to the rows that are at none of these conditions."""
        scaling = self.scaling
        rest = without_levels(self.data, map(scaling.relationship.condition, levels))
        if rest is self.data:
            raise DataError("No row is at that condition. Give the values of a level tested.")
        terms, products = written_terms(scaling.relationship)
        written: Terms = dict([*terms.items(), *((names, PRODUCT) for names in products)])
        return regress(rest, written, scaling.use, scaling.base, fixed=self.fixed)

    def has_estimate_at(self, condition: Condition) -> bool:
        """Whether life there is untouched by the coefficients that have none."""
        if np.isfinite([self.params[name] for name in self.scaling.names]).all():
            return True
        return isinstance(or_reason(lambda: self.at(condition)), Fit)

    def _headline(self) -> str:
        return f"{super()._headline()}; in use at {condition_text(self.use)}"

    def _tables(self) -> list[Table]:
        return [*super()._tables(), self.coefficients, table_of_tests(self.tests)]


def regression(
    data: LifeData,
    base: Model,
    relationship: Relationship,
    use: Condition,
    fixed: Mapping[str, float],
) -> RegressionFit:
    try:
        fit = fit_regression(data, base, relationship, use, fixed)
    except NoLifeInUse as error:
        raise FitError(no_life_in_use(error.fit, error.use)) from None
    return RegressionFit(**{field.name: getattr(fit, field.name) for field in fields(Fit)})


def regress(
    data: LifeData,
    terms: Terms | None = None,
    use: Condition | None = None,
    model: str | Model = "weibull",
    *,
    fixed: Mapping[str, float] | None = None,
) -> RegressionFit:
    """Fit life against stress: ln(life) = b₀ + Σ b·x, with one shape for all rows.

    The result is a `Fit` at the use condition, with `coefficients`, `tests`, `residuals`,
    `at(condition)` and `without(level)`. Raises `FitError` if life there has no estimate.

    Parameters
    ----------
    data
        Life data with covariates.
    terms
        For each column, "arrhenius", "eyring", "power", "linear" or "factor". Add a temperature's
        unit if its name lacks it, as in "arrhenius:K". "power+squared" adds the square of x, and
        `{"celsius*volts": "product"}` multiplies two. By default, what the names suggest.
    use
        The value of each column in use. By default, the mildest condition tested.
    model
        A name from `MODELS`, or a model.
    fixed
        Values at which to hold a shape or some coefficients.

    Examples
    --------
    >>> import weibull_core as wc
    >>> terms = {"celsius": "arrhenius", "volts": "power"}
    >>> fit = wc.regress(wc.example("capacitor_test"), terms, use={"celsius": 150, "volts": 150})
    >>> round(fit.params["celsius"], 2), round(float(fit.distribution.ppf(0.1)), -1)
    (0.54, 2160.0)
    """
    check_life_data(data)
    if terms is None:
        terms = usual_terms(data.covariates)
    relationship = relationship_of(terms, data.covariates)
    return regression(data, get_model(model), relationship, {} if use is None else use, fixed or {})
