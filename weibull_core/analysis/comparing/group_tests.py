"""Likelihood-ratio tests of whether groups share a shape, a scale, or both.

Chi-square overstates the evidence from a group with few failures, and the excess adds up over
groups. So each statistic is divided by its mean under the hypothesis, per degree of freedom,
which is found by simulation (Bartlett's correction).
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import chdtrc

from weibull_core.analysis.comparing.group_batch import GroupBatch
from weibull_core.analysis.comparing.nested_tests import CHI_SQUARE, LikelihoodRatioTest
from weibull_core.analysis.progress import Progress
from weibull_core.arrays import Floats
from weibull_core.data.life_data import LifeData
from weibull_core.estimation.result import Fit
from weibull_core.inference.resampling import resample, sample_rows
from weibull_core.models.distribution import Distribution
from weibull_core.models.model import Model
from weibull_core.notes import Note

_SIMULATED_ROWS = 40_000
_FEWEST_REPLICATES, _MOST_REPLICATES = 12, 500
_ROWS_IN_A_STAND_IN = 30, 100
# A group with r failures adds up to about this over r to the statistic's mean.
_EXCESS = 4.0
_NEGLIGIBLE_SHIFT = 0.05

Statistic = Callable[[GroupBatch, Floats], tuple[Floats, Floats]]
"""From starts for each group, gives each replicate's statistic and its degrees of freedom."""


def _shape_statistic(batch: GroupBatch, starts: Floats) -> tuple[Floats, Floats]:
    own, usable = batch.separate(starts)
    shared, _ = batch.common_shape(starts, usable)
    return 2 * ((own * usable).sum(axis=0) - shared), usable.sum(axis=0) - 1.0


def _distribution_statistic(batch: GroupBatch, starts: Floats) -> tuple[Floats, Floats]:
    own, usable = batch.separate(starts)
    gain = (own * usable).sum(axis=0) - batch.pooled(starts, usable)
    return 2 * gain, (usable.sum(axis=0) - 1.0) * len(batch.model.names)


def _scale_statistic(batch: GroupBatch, starts: Floats) -> tuple[Floats, Floats]:
    everyone = np.ones((batch.groups, batch.replicates), bool)
    gain = batch.common_shape(starts, everyone)[0] - batch.pooled(starts, everyone)
    return 2 * gain, everyone.sum(axis=0) - 1.0


@dataclass(frozen=True, eq=False)
class _Hypothesis:
    statistic: Statistic
    groups: Sequence[LifeData]
    starts: Floats
    shared: Floats | None = None
    """The coordinates of every group, if the hypothesis is that they have the same."""


def _of_shapes(fits: Sequence[Fit]) -> _Hypothesis:
    own = np.array([fit.coordinates for fit in fits])
    return _Hypothesis(_shape_statistic, [fit.data for fit in fits], own)


@np.errstate(all="ignore")
def shape_test(fits: Sequence[Fit]) -> LikelihoodRatioTest:
    """The test of a common shape alone, from two or more groups' sound fits."""
    return _test(fits[0].model, _of_shapes(fits), np.random.default_rng(0))


@np.errstate(all="ignore")
def group_tests(
    pooled: Fit,
    groups: Sequence[LifeData],
    fits: Sequence[Fit],
    seed: int,
    progress: Progress | None,
) -> dict[str, LikelihoodRatioTest]:
    """The tests that the data allow. `fits` are those of the groups that have a sound one.

    Groups with no fit of their own still take part in the test of the scale.
    """
    hypotheses, has_shape = {}, len(pooled.model.names) > 1
    if len(fits) > 1 and has_shape:
        hypotheses["common_shape"] = shapes = _of_shapes(fits)
        hypotheses["common_distribution"] = replace(
            shapes, statistic=_distribution_statistic, shared=pooled.coordinates
        )
    name = "common_scale" if has_shape else "common_distribution"
    starts = np.tile(pooled.coordinates, (len(groups), 1))
    hypotheses[name] = _Hypothesis(_scale_statistic, groups, starts, pooled.coordinates)
    rng = np.random.default_rng(seed)
    tests: dict[str, LikelihoodRatioTest] = {}
    for name, hypothesis in hypotheses.items():
        if progress is not None:
            progress(len(tests) / len(hypotheses))
        tests[name] = _test(pooled.model, hypothesis, rng)
    return tests


def _test(model: Model, null: _Hypothesis, rng: np.random.Generator) -> LikelihoodRatioTest:
    groups = null.groups
    batch = GroupBatch(model, [group.tally for group in groups])
    (statistic,), (freedom,) = null.statistic(batch, null.starts)
    statistic, df = float(np.maximum(statistic, 0)), int(freedom)
    if not (np.isfinite(statistic) and df > 0):
        method = Note("too_few_failures", "No test: the groups have too few failures")
        return LikelihoodRatioTest(0.0, max(df, 0), None, method)
    plain = float(chdtrc(df, statistic))
    shift = sum(_EXCESS / max(group.failures, 1) for group in groups) / np.sqrt(2 * df)
    if shift < _NEGLIGIBLE_SHIFT:
        return LikelihoodRatioTest(statistic, df, plain, CHI_SQUARE)

    everyone = np.ones((len(groups), 1), bool)
    truths = (
        np.tile(null.shared, (len(groups), 1))
        if null.shared is not None
        else batch.common_shape(null.starts, everyone)[1][:, 0]
    )
    factor = _mean_per_df(model, null, truths, rng)
    if factor is not None:
        method = Note("bartlett", f"Chi-square, after dividing by {factor:.2f} for small groups")
        return LikelihoodRatioTest(statistic, df, float(chdtrc(df, statistic / factor)), method)
    if shift > 1:
        reason = "No test: the groups are too small for chi-square, and cannot be simulated"
        return LikelihoodRatioTest(statistic, df, None, Note("not_chi_square", reason))
    method = Note("uncorrected", "Chi-square, a little low for small groups")
    return LikelihoodRatioTest(statistic, df, plain, method)


def _rows(groups: Sequence[LifeData]) -> int:
    return sum(sample_rows(group) + (0 if group.has_intervals else 2) for group in groups)


def _thinned(group: LifeData, rows: float, rng: np.random.Generator) -> LifeData:
    """A random share of the units, which keeps about that many rows or failures."""
    share = rows / max(min(sample_rows(group), group.failures), 1)
    if share >= 1:
        return group
    return group.replace(count=rng.binomial(group.count, share), plan=None)


def _mean_per_df(
    model: Model, null: _Hypothesis, truths: Floats, rng: np.random.Generator
) -> float | None:
    groups = null.groups
    if _rows(groups) > 2 * _SIMULATED_ROWS:
        # Large groups add next to nothing to the excess, so a part of each stands in for it.
        most = np.clip(_SIMULATED_ROWS / len(groups), *_ROWS_IN_A_STAND_IN)
        groups = [_thinned(group, most, rng) for group in groups]
    rows = _rows(groups)
    replicates = int(np.clip(_SIMULATED_ROWS / rows, _FEWEST_REPLICATES, _MOST_REPLICATES))
    samples = [
        resample(group, Distribution(model, truth), replicates, rng)
        for group, truth in zip(groups, truths, strict=True)
    ]
    statistics, df = null.statistic(GroupBatch(model, samples), truths)
    usable = np.isfinite(statistics) & (df > 0)
    if usable.sum() < replicates / 4:
        return None
    # A mean below the nominal one comes with a lumpy distribution, which scaling does not mend.
    return max(float(statistics[usable].sum() / df[usable].sum()), 1.0)
