"""Fits of many groups, such as a fleet's part numbers."""

from __future__ import annotations

from collections.abc import Mapping
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from inspect import signature
from typing import Any

import pandas as pd

from weibull_core.analysis.attempt import fit_or_reason, or_reason
from weibull_core.analysis.executors import run_jobs
from weibull_core.arrays import chunks
from weibull_core.data.life_data import LifeData, check_life_data
from weibull_core.display import Displayed, Table
from weibull_core.estimation.failure_modes import System, as_only_mode, fit_modes, is_separable
from weibull_core.estimation.fitting import fit
from weibull_core.estimation.result import Fit
from weibull_core.models.model import Model
from weibull_core.models.registry import get_model

_FEWEST_JOBS, _MOST_GROUPS_IN_A_JOB = 64, 200


@dataclass(frozen=True, eq=False, repr=False)
class GroupFits(Displayed):
    """Each of the `groups` is in `fits`, or in `errors` with the reason why it has no fit."""

    model: Model
    groups: Mapping[str, LifeData]
    fits: Mapping[str, Fit]
    errors: Mapping[str, str]

    @property
    def summary(self) -> pd.DataFrame:
        """One row for each group, with or without a fit."""
        rows = []
        for label, data in self.groups.items():
            row: dict[str, Any] = {"units": data.units, "failures": data.failures}
            if (found := self.fits.get(label)) is None:
                row |= {"status": "no_estimate", "notes": self.errors[label]}
            else:
                row |= {"status": found.status, "loglik": found.loglik, **found.params}
                row |= {f"{name}_se": error for name, error in found.standard_errors.items()}
                row["notes"] = " ".join(found.notes)
            rows.append(row)
        values = [column for name in self.model.names for column in (name, f"{name}_se")]
        return pd.DataFrame(
            rows,
            index=pd.Index(list(self.groups), name="group"),
            columns=["units", "failures", "status", *values, "loglik", "notes"],
        )

    def _headline(self) -> str:
        return f"{len(self.fits):,} fitted, {len(self.errors):,} without an estimate"

    def _tables(self) -> list[Table]:
        return [self.summary]


def fit_groups(
    data: LifeData,
    model: str | Model = "weibull",
    fixed: Mapping[str, float] | None = None,
    *,
    executor: Executor | None = None,
    **options: Any,
) -> GroupFits:
    """`fit` each group of the data, with the same options. One that fails never stops the rest.

    Parameters
    ----------
    data
        Life data with groups. If those are its failure modes, each is fitted with all the units.
    model
        A name from `MODELS`, or a model.
    fixed
        Values at which to hold some parameters in every group, by name.
    executor
        A `concurrent.futures` executor to share out the work. The results do not depend on it.
    **options
        The other keywords of `fit`.

    Examples
    --------
    >>> import weibull_core as wc
    >>> wc.fit_groups(wc.example("glass_capacitors"))
    GroupFits(4 fitted, 0 without an estimate)
    """
    check_life_data(data, "read(..., group=COLUMN)")
    chosen, fixed = get_model(model), dict(fixed or {})
    # A slip in the arguments is the caller's, and would only be repeated for every group.
    chosen.to_coordinates(fixed)
    signature(fit).bind(data, chosen, fixed, **options)
    if data.groups_are_modes and options.get("method", "mle") == "mle":
        return fit_each_mode({"": data}, chosen, fixed, **options)
    groups = data.by_group()
    if data.groups_are_modes:
        groups = {mode: as_only_mode(data, mode) for mode in data.modes}
    members = list(groups.values())
    size = min(len(members) // _FEWEST_JOBS, _MOST_GROUPS_IN_A_JOB)
    jobs = [
        partial(_fit_each, members[some], chosen, fixed, options)
        for some in chunks(len(members), size)
    ]
    results = (result for part in run_jobs(jobs, executor) for result in part)
    return _sorted_out(chosen, groups, dict(zip(groups, results, strict=True)))


def fit_each_mode(
    groups: Mapping[str, LifeData], model: Model, fixed: Mapping[str, float], **options: Any
) -> GroupFits:
    """An entry for each failure mode of each group, in which the other modes' units ran on."""
    parts, found = {}, {}
    for label, data in groups.items():
        system = or_reason(partial(fit_modes, data, model, dict.fromkeys(data.modes, fixed)))
        if not data.modes:
            parts[label], found[label] = data, system
        for mode in data.modes:
            name = f"{label}: {mode}" if label else mode
            parts[name] = own = as_only_mode(data, mode)
            if isinstance(system, System):
                found[name] = system.modes[mode]
            else:
                # One mode without a fit need not stop the others, if each stands alone.
                alone = is_separable(data)
                found[name] = fit_or_reason(own, model, fixed, **options) if alone else system
    return _sorted_out(model, parts, found)


def _sorted_out(
    model: Model, groups: Mapping[str, LifeData], found: Mapping[str, Fit | str]
) -> GroupFits:
    fits = {label: result for label, result in found.items() if isinstance(result, Fit)}
    errors = {label: result for label, result in found.items() if isinstance(result, str)}
    return GroupFits(model, groups, fits, errors)


def _fit_each(
    groups: list[LifeData], model: Model, fixed: Mapping[str, float], options: Mapping[str, Any]
) -> list[Fit | str]:
    return [fit_or_reason(data, model, fixed, **options) for data in groups]
