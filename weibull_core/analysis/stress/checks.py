"""Likelihood-ratio tests of a regression: its common shape, its relationship and each term.

Each compares the fit with another regression. Where the rows have no replicated levels, bands of
like stress stand in for them in the first test, and squared terms in the second.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.special import chdtrc, fdtrc

from weibull_core.analysis.attempt import fit_or_reason
from weibull_core.analysis.comparing.group_batch import can_compare_groups
from weibull_core.analysis.comparing.group_tests import shape_test
from weibull_core.analysis.comparing.nested_tests import CHI_SQUARE, LikelihoodRatioTest
from weibull_core.analysis.significance import SIGNIFICANT
from weibull_core.arrays import Indices
from weibull_core.data.levels import Levels
from weibull_core.data.life_data import LifeData
from weibull_core.errors import DataError, FitError
from weibull_core.estimation.regression import (
    NoLifeInUse,
    fit_regression,
    log_factors,
    parts_of,
)
from weibull_core.estimation.result import Fit
from weibull_core.models.term_names import relationship_of
from weibull_core.models.terms import Condition, Product, Relationship, Term
from weibull_core.models.usual_terms import MOST_LEVELS, usual_term
from weibull_core.notes import Note

_BANDS = 4
_MOST_UNUSED, _FEW_VALUES = 12, 10
_CORRECTED = Note("corrected", "Chi-square, corrected for the number of failures")
_NO_FIT = Note("no_fit", "No test: the model that it compares with has no maximum")


@dataclass(frozen=True)
class Departure:
    """A level whose life is `ratio` times what the other levels predict.

    `p_value` allows for its being picked from all. Without `is_singled_out` the levels are so few
    that any one of them could be to blame, and this is the harshest.
    """

    condition: Condition
    ratio: float
    p_value: float
    is_singled_out: bool


def bands_of(fit: Fit) -> Indices:
    """Numbers the rows by bands of fitted life, shortest first, with like numbers of failures."""
    lives, failed = log_factors(fit), fit.data.has_failed
    shares = np.arange(1, int(np.clip(fit.data.failures // 8, 2, _BANDS)) + 1)
    edges = np.quantile(
        lives[failed],
        shares[:-1] / len(shares),
        weights=fit.data.count[failed],
        method="inverted_cdf",
    )
    return np.unique(np.searchsorted(edges, lives), return_inverse=True)[1]


class Checks:
    def __init__(self, fit: Fit) -> None:
        self._fit, self._scaling = fit, parts_of(fit)
        self._relationship = self._scaling.relationship
        self.levels = Levels(fit.data, self._relationship.columns)
        failing = np.count_nonzero(self.levels.failures)
        self.is_replicated = bool(
            len(self.levels) <= MOST_LEVELS and fit.data.failures - failing >= max(failing / 2, 2)
        )
        self._shapes = [p.name for p in self._scaling.own.parameters if p.name in fit.fixed]
        self._free_coefficients = sum(name in fit.free for name in self._scaling.names)

    def _other(
        self, data: LifeData, relationship: Relationship, fixed: Mapping[str, float]
    ) -> Fit | None:
        try:
            fit = fit_regression(data, self._scaling.base, relationship, {}, fixed)
        except NoLifeInUse as error:
            fit = error.fit
        except (DataError, FitError):
            return None
        return None if fit.status == "unbounded" else fit

    def _test(self, simple: Fit | None, full: Fit | None, df: int) -> LikelihoodRatioTest:
        if simple is None or full is None or self._fit.status == "unbounded":
            return LikelihoodRatioTest(0.0, df, None, _NO_FIT)
        statistic, failures = max(2 * (full.loglik - simple.loglik), 0.0), full.data.failures
        if len(self._scaling.own.names) - len(self._shapes) < 2:
            return LikelihoodRatioTest(statistic, df, float(chdtrc(df, statistic)), CHI_SQUARE)
        # This is exact for complete lognormal data, where the statistic is a function of F.
        spare = max(failures - len(full.free) + 1, 1)
        ratio = np.expm1(min(statistic / failures, 600)) * spare / df
        return LikelihoodRatioTest(statistic, df, float(fdtrc(df, spare, ratio)), _CORRECTED)

    @cached_property
    def terms(self) -> dict[str, LikelihoodRatioTest]:
        """Each term against none, with the others kept."""
        fit, tests = self._fit, {}
        name_of = dict(zip(self._relationship.labels, self._scaling.names, strict=True))
        for term in self._relationship.all_terms:
            if names := [name_of[label] for label in term.labels if name_of[label] in fit.free]:
                without = fit.fixed | dict.fromkeys(names, 0.0)
                simple = self._other(fit.data, self._relationship, without)
                tests[term.name] = self._test(simple, fit, len(names))
        return tests

    @cached_property
    def relationship(self) -> LikelihoodRatioTest:
        """A scale for each level, against the terms."""
        fit, levels = self._fit, self.levels
        df = int(np.count_nonzero(levels.units)) - 1 - self._free_coefficients
        if df < 1:
            reason = "No test: with so few levels, any relationship fits"
            return LikelihoodRatioTest(0.0, 0, None, Note("too_few_levels", reason))
        if not self.is_replicated:
            return self._curvature()
        # A level with no failure is given an endless life, and so a log-likelihood of 0.
        rows = fit.data.replace(covariates={"level": levels.of_row}).select(
            levels.failures[levels.of_row] > 0
        )
        failing = tuple(np.flatnonzero(levels.failures).astype(float).tolist())
        shapes = {name: fit.fixed[name] for name in self._shapes}
        if len(failing) == 1:
            alone = fit_or_reason(rows, self._scaling.base, shapes)
            return self._test(fit, alone if isinstance(alone, Fit) else None, df)
        each = Relationship((Term("level", "factor", levels=failing),))
        return self._test(fit, self._other(rows, each, shapes), df)

    def _curvature(self) -> LikelihoodRatioTest:
        fit, products = self._fit, self._relationship.products
        squares = [
            Product((term, term))
            for term in self._relationship.terms
            if not term.is_factor and self.levels.table[term.column].nunique() > 2
        ]
        if not (added := [square for square in squares if square not in products]):
            reason = "No test: too few units share a level"
            return LikelihoodRatioTest(0.0, 0, None, Note("not_replicated", reason))
        curved = replace(self._relationship, products=(*products, *added))
        test = self._test(fit, self._other(fit.data, curved, fit.fixed), len(added))
        if test.p_value is None:
            return test
        return replace(test, method=Note("curvature", "Against squared terms, for want of levels"))

    @cached_property
    def common_shape(self) -> LikelihoodRatioTest:
        """A shape for each level against one, with a scale for each level either way."""
        fit, base = self._fit, self._scaling.base
        if self._shapes or len(base.names) == 1:
            return LikelihoodRatioTest(
                0.0, 0, None, Note("fixed_shape", "No test: the shape is set")
            )
        if self.is_replicated:
            grouped = fit.data.replace(group=self.levels.of_row, plan=None)
        else:
            grouped = fit.sample.replace(group=bands_of(fit))
        fits = {label: fit_or_reason(rows, base) for label, rows in grouped.by_group().items()}
        sound = {k: f for k, f in fits.items() if isinstance(f, Fit) and f.status == "converged"}
        if len(sound) < 2:
            reason = "No test: too few levels have failures enough for a shape"
            return LikelihoodRatioTest(0.0, 0, None, Note("too_few_failures", reason))
        if can_compare_groups(base):
            return shape_test(list(sound.values()))
        return self._several_shapes(grouped, sound)

    def _several_shapes(self, grouped: LifeData, sound: Mapping[str, Fit]) -> LikelihoodRatioTest:
        base, group = self._scaling.base, np.asarray(grouped.group)
        rows = grouped.replace(covariates={"level": group}).select(np.isin(group, list(sound)))
        shared = self._other(
            rows, Relationship((Term("level", "factor", levels=tuple(sound)),)), {}
        )
        df = (len(sound) - 1) * (len(base.names) - 1)
        if shared is None:
            return LikelihoodRatioTest(0.0, df, None, _NO_FIT)
        statistic = max(2 * (sum(fit.loglik for fit in sound.values()) - shared.loglik), 0.0)
        method = Note("uncorrected", "Chi-square, a little low for small levels")
        return LikelihoodRatioTest(statistic, df, float(chdtrc(df, statistic)), method)

    @cached_property
    def departure(self) -> Departure | None:
        """The level that most breaks the relationship, if the test of that fails and one does."""
        fit, levels, test = self._fit, self.levels, self.relationship
        if not self.is_replicated or test.p_value is None or test.p_value >= SIGNIFICANT:
            return None
        candidates = np.flatnonzero(levels.units)
        if test.df == 1:
            candidates = candidates[np.argsort(log_factors(fit)[levels.first_row[candidates]])]
        # No covariate can have a name that is longer than all of theirs.
        name = "level " + max(self._relationship.columns, key=len)
        apart = replace(self._relationship, terms=(*self._relationship.terms, Term(name, "linear")))
        found = []
        for level in candidates.tolist():
            marked = levels.table.take(levels.of_row).assign(
                **{name: 1.0 * (levels.of_row == level)}
            )
            other = self._other(fit.data.replace(covariates=marked), apart, fit.fixed)
            if other is not None and (p_value := self._test(fit, other, 1).p_value) is not None:
                p_value *= len(candidates) if test.df > 1 else 1
                ratio = float(np.exp(other.params[name]))
                found.append(Departure(levels.condition(level), ratio, p_value, test.df > 1))
                if test.df == 1:
                    break
        worst = min(found, key=lambda each: each.p_value, default=None)
        return worst if worst and worst.p_value < SIGNIFICANT else None

    @cached_property
    def overlooked(self) -> dict[str, str]:
        """The covariates that have no term and would earn one, each with its kind."""
        fit, relationship = self._fit, self._relationship
        assert fit.data.covariates is not None
        unused = fit.data.covariates.drop(columns=list(relationship.columns)).dropna(axis=1)
        found = {}
        for name in unused.columns[:_MOST_UNUSED]:
            values = unused[name]
            is_factor = values.dtype == object or values.nunique() <= _FEW_VALUES
            if not 1 < values.nunique() <= (MOST_LEVELS if is_factor else np.inf):
                continue
            kind = "factor" if is_factor else "linear"
            (term,) = relationship_of({name: kind}, unused).terms
            fuller = replace(relationship, terms=(*relationship.terms, term))
            test = self._test(fit, self._other(fit.data, fuller, fit.fixed), len(term.labels))
            if test.p_value is not None and test.p_value < SIGNIFICANT / unused.shape[1]:
                found[name] = usual_term(name, values) or kind
        return found

    @cached_property
    def tells_groups_apart(self) -> bool:
        """Whether the data's group is one of their covariates under another name."""
        data = self._fit.data
        assert data.covariates is not None
        groups = pd.factorize(np.asarray(data.group))[0]
        columns = (pd.factorize(values)[0] for _, values in data.covariates.items())
        return any((column == groups).all() for column in columns)
