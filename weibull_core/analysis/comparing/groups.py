"""Whether groups differ, and the chance that a unit of one outlasts a unit of another."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import expit, ndtri

from weibull_core import formatting
from weibull_core.analysis.attempt import fit_or_reason
from weibull_core.analysis.comparing.group_batch import can_compare_groups
from weibull_core.analysis.comparing.group_tests import group_tests
from weibull_core.analysis.comparing.nested_tests import LikelihoodRatioTest, table_of_tests
from weibull_core.analysis.fleet import GroupFits
from weibull_core.analysis.progress import Progress
from weibull_core.arrays import Floats
from weibull_core.data.checks import check_level
from weibull_core.data.life_data import LifeData, check_life_data
from weibull_core.display import Table
from weibull_core.errors import DataError, FitError
from weibull_core.estimation.failure_modes import as_only_mode, is_separable
from weibull_core.estimation.fitting import fit
from weibull_core.estimation.result import Fit
from weibull_core.inference.targets import LOGIT, Link, Target
from weibull_core.inference.wald import linked_errors
from weibull_core.models.batches import with_axes
from weibull_core.models.distribution import Distribution
from weibull_core.models.model import Model
from weibull_core.models.registry import MODELS, get_model
from weibull_core.models.usual_terms import is_stress
from weibull_core.notes import Note

GROUP_MODELS = tuple(name for name, model in MODELS.items() if can_compare_groups(model))
MOST_GROUPS = 2000
# The trapezoid rule over the log odds of a quantile, where the integrand is smooth and dies away.
_LOG_ODDS = np.linspace(-36, 36, 481)
_HAZARDS = np.logaddexp(0, _LOG_ODDS)
_WEIGHTS = expit(_LOG_ODDS) * expit(-_LOG_ODDS) * (_LOG_ODDS[1] - _LOG_ODDS[0])


@dataclass(frozen=True, eq=False, repr=False)
class GroupComparison(GroupFits):
    """Each group's fit, the `pooled` fit of them all, and likelihood-ratio `tests`.

    The tests are "common_shape" and "common_distribution", among the groups that have a fit, and
    "common_scale", which takes the shape as common and includes every group.
    """

    pooled: Fit
    tests: Mapping[str, LikelihoodRatioTest]

    @property
    def p_value(self) -> float | None:
        """Of the hypothesis that the groups do not differ at all.

        If a group has no fit, the test of the distributions cannot see it, and that of the scales
        cannot see the others' shapes. So both count: the smaller p-value, doubled (Bonferroni).
        """
        names = ("common_distribution", "common_scale") if self.errors else ("common_distribution",)
        tests = (self.tests[name] for name in names if name in self.tests)
        p_values = [test.p_value for test in tests if test.p_value is not None]
        return min(len(p_values) * min(p_values), 1.0) if p_values else None

    @property
    def notes(self) -> tuple[Note, ...]:
        """A caution if the units differ in a stress, other than one that names the groups."""
        data = self.pooled.data
        table = pd.DataFrame() if data.covariates is None else data.covariates
        # A group's name may be a value with its unit, as "200 V" is.
        codes, labels = pd.factorize(np.asarray(data.group))
        numbers = [label.split(" ")[0] for label in labels]
        levels = np.asarray(pd.to_numeric(numbers, errors="coerce"), float)[codes]
        stresses = [
            str(name)
            for name, values in table.items()
            if values.nunique() > 1
            and is_stress(name, values)
            and not np.array_equal(levels, values, equal_nan=True)
        ]
        if not stresses:
            return ()
        text = (
            f"The units also differ in {formatting.listed(stresses)}, which this comparison "
            "ignores. That can make groups seem to differ, or hide a difference. Fit life against "
            "stress, with a term for the groups too."
        )
        return (Note("pooled", text, offer="stress"),)

    @np.errstate(all="ignore")
    def outlasts(self, first: str, second: str, level: float = 0.95) -> tuple[float, float, float]:
        """The chance that a unit of `first` outlasts one of `second`, and its Wald bounds."""
        check_level(level)
        ours, theirs = self._fit_of(first), self._fit_of(second)
        if ours is theirs:
            return 0.5, 0.5, 0.5
        estimate = _Outlasts(theirs.distribution).linked(ours.distribution, 0.0)
        errors = [
            linked_errors(one, _Outlasts(other.distribution), np.zeros(1))[0]
            for one, other in ((ours, theirs), (theirs, ours))
        ]
        reach = ndtri((1 + level) / 2) * np.hypot(*errors)
        lower, upper = expit([estimate - reach, estimate + reach]) if reach < np.inf else (0, 1)
        return float(expit(estimate)), float(lower), float(upper)

    def _fit_of(self, label: str) -> Fit:
        label = str(label)
        if label in self.errors:
            raise FitError(f"The group {label!r} has no fit. {self.errors[label]}")
        if label not in self.fits:
            known = ", ".join(map(repr, list(self.groups)[:10]))
            raise DataError(f"There is no group {label!r}. Choose one such as: {known}.")
        return self.fits[label]

    def _headline(self) -> str:
        return f"{len(self.groups):,} groups, {formatting.p_value(self.p_value)} for no difference"

    def _tables(self) -> list[Table]:
        return [table_of_tests(self.tests), self.summary]


@dataclass(frozen=True, eq=False)
class _Outlasts(Target):
    rival: Distribution

    def label(self, unit: str = "") -> str:
        return "Chance of outlasting"

    def link(self, model: Model) -> Link:
        return LOGIT

    def linked(self, distribution: Distribution, argument: Floats | float) -> Floats:
        # Over the narrower distribution, the other's curve is smooth.
        ours = with_axes(distribution, 1)
        if _log_spread(self.rival) <= _log_spread(distribution):
            hazard = ours.cumulative_hazard(self.rival.age_at(_HAZARDS))
            return _log_odds_of_surviving(hazard)
        return -_log_odds_of_surviving(self.rival.cumulative_hazard(ours.age_at(_HAZARDS)))


def _log_spread(distribution: Distribution) -> float:
    return float(np.mean(np.log(distribution.ppf(0.75) / distribution.ppf(0.25))))


def _log_odds_of_surviving(hazard: Floats) -> Floats:
    return np.log(np.exp(-hazard) @ _WEIGHTS) - np.log(-np.expm1(-hazard) @ _WEIGHTS)


def compare_groups(
    data: LifeData,
    model: str | Model = "weibull",
    *,
    seed: int = 0,
    progress: Progress | None = None,
) -> GroupComparison:
    """Fit each group, and test what they share. One with no estimate never stops the rest.

    Parameters
    ----------
    data
        Life data with groups. If those are the failure modes, each takes the others' failures as
        units still running.
    model
        A model with one scale and at most one shape.
    seed
        Fixes the simulation that corrects the tests for small groups.
    progress
        Is called now and then with the share of the work that is done.

    Examples
    --------
    >>> import weibull_core as wc
    >>> times = [11, 14, 17, 19, 23, 41, 52, 60, 68, 85]
    >>> groups = wc.compare_groups(wc.LifeData(times, group=["old"] * 5 + ["new"] * 5))
    >>> groups.p_value < 0.01
    True
    """
    check_life_data(data, "read(..., group=COLUMN)")
    chosen = get_model(model)
    if chosen.name not in GROUP_MODELS:
        raise DataError(
            "Groups are compared with a model that has one scale and at most one shape. "
            f"Choose from: {', '.join(GROUP_MODELS)}."
        )
    data = _grouped_by_mode(data) if data.groups_are_modes else data
    groups = _groups(data)
    pooled, report = fit(data, chosen), progress or (lambda done: None)
    fits, errors = {}, {}
    for done, (label, group) in enumerate(groups.items()):
        if done % max(len(groups) // 20, 1) == 0:
            report(done / len(groups) / 2)
        found = fit_or_reason(group, chosen)
        if isinstance(found, Fit) and found.is_sound:
            fits[label] = found
        else:
            errors[label] = found if isinstance(found, str) else _why_unsound(found)
    watched = [group for group in groups.values() if group.tally.rows]
    tests = group_tests(pooled, watched, list(fits.values()), seed, lambda x: report((1 + x) / 2))
    return GroupComparison(chosen, groups, fits, errors, pooled, tests)


def _why_unsound(found: Fit) -> str:
    return " ".join(note for note in found.notes if note.code == found.status)


def _grouped_by_mode(data: LifeData) -> LifeData:
    """Every unit risked every mode, so each mode's group has all the units."""
    if not is_separable(data):
        raise DataError(
            "The groups are the failure modes, and with masked or inspected failures no mode can "
            "be fitted apart from the others. Fit by mode, or choose another group column."
        )
    each = [as_only_mode(data, mode) for mode in data.modes]
    columns = ((part.lower, part.upper, part.count, part.entry) for part in each)
    lower, upper, count, entry = map(np.concatenate, zip(*columns, strict=True))
    labels = np.repeat(data.modes, len(data))
    rows = np.tile(np.arange(len(data)), len(each))
    covariates = None if data.covariates is None else data.covariates.take(rows)
    return LifeData(lower, upper, count, entry, group=labels, covariates=covariates, unit=data.unit)


def _groups(data: LifeData) -> dict[str, LifeData]:
    if data.group is not None and (count := len(set(data.group))) > MOST_GROUPS:
        raise DataError(
            f"There are {count:,} groups, and at most {MOST_GROUPS:,} can be compared. "
            "Check that the group column is not a serial number, or merge some groups."
        )
    groups = data.by_group()
    if len(groups) < 2:
        raise DataError("Every unit is in the same group. Choose a column with two or more.")
    return groups
