"""Add the units that a table leaves out, and check the data against a declared scheme."""

import numpy as np
import pandas as pd

from weibull_core.arrays import Floats
from weibull_core.data import plans
from weibull_core.data.life_data import LifeData
from weibull_core.errors import DataError
from weibull_core.reading.findings import Choice
from weibull_core.reading.job import Job
from weibull_core.reading.options import SCHEMES


def declare(job: Job, data: LifeData) -> LifeData:
    options, scheme = job.options, job.options.scheme
    if job.layout == "renewal" or scheme == "renewal":
        return _renewal(job, data)
    if scheme == "progressive" or options.removals is not None:
        return _progressive(job, data)
    counted = job.layout == "inspections" or scheme == "grouped" or _counts_failures(job)
    if counted or options.survivors is not None:
        data = _with_survivors(job, data)
        plan = _grouped(data)
        if scheme == "grouped" and not plan:
            raise _misfit(job, "units were seen at different times, or some times are exact")
        return data.replace(plan=plan)
    if scheme or options.n is not None or options.end is not None:
        return _stopped(job, data)
    return data


def _misfit(job: Job, reason: str) -> DataError:
    name = SCHEMES[job.options.scheme or "progressive"].split(":")[0]
    return DataError(
        f"These data do not follow the scheme {name}: {reason}. "
        "Choose another scheme, or none: a fit does not need one."
    )


def _counts_failures(job: Job) -> bool:
    """Whether a table of intervals counts only failures, and may leave the survivors out."""
    return (
        job.layout == "intervals"
        and "count" in job.roles
        and "fail" in job.roles["count"].name.lower()
    )


def _with_running(
    data: LifeData, ages: Floats | list[float], counts: Floats | list[int]
) -> LifeData:
    some = np.asarray(counts) > 0
    if not some.any():
        return data
    if data.group is not None or data.is_truncated:
        raise DataError(
            "Units that are not in the table have no group or entry age. "
            "Add them to the table as rows, or read it without that column."
        )
    rows = len(data) + int(some.sum())
    return LifeData(
        np.append(data.lower, np.asarray(ages)[some]),
        np.append(data.upper, np.full(some.sum(), np.inf)),
        np.append(data.count, np.asarray(counts)[some]),
        unit=data.unit,
        mode=None if data.mode is None else np.append(data.mode, [""] * some.sum()),
        covariates=None if data.covariates is None else data.covariates.reindex(range(rows)),
    )


def _unlisted(data: LifeData, n: int) -> int:
    if n < data.units:
        raise DataError(
            f"The table has {data.units:,} units, but the number on test is {n:,}. "
            "Count the failed units too in the number on test."
        )
    return n - data.units


def _with_survivors(job: Job, data: LifeData) -> LifeData:
    options = job.options
    last = float(data.last_ages.max())
    survivors = options.survivors if options.n is None else _unlisted(data, options.n)
    if options.survivors not in (None, survivors):
        raise DataError("The survivors and the number on test disagree. Give only one of them.")
    if survivors is None and not data.running:
        job.findings.ask(
            f"How many units were still running at the last inspection, at {last:g}?", "survivors"
        )
    return _with_running(data, [last], [survivors or 0])


def _grouped(data: LifeData) -> plans.Grouped | None:
    if data.is_exact.any() or data.is_truncated or not data.is_interval.any():
        return None
    lower, upper = data.lower[data.is_interval], data.upper[data.is_interval]
    edges = np.unique(np.concatenate([[0.0], lower, upper, data.lower[data.is_running]]))
    adjacent = (np.searchsorted(edges, upper) - np.searchsorted(edges, lower) == 1).all()
    to_the_end = (data.lower[data.is_running & (data.count > 0)] == edges[-1]).all()
    return plans.Grouped(data.units, edges[1:].tolist()) if adjacent and to_the_end else None


def _stopped(job: Job, data: LifeData) -> LifeData:
    """Type I and Type II: the units that did not fail were all running when the test stopped."""
    options, scheme = job.options, job.options.scheme
    ages = np.unique(data.lower[data.is_running & (data.count > 0)])
    last = float(data.upper[data.has_failed].max(initial=0))
    if scheme and (data.has_intervals or data.is_truncated):
        raise _misfit(job, "some units have no exact failure time, or entered late")
    if options.n is None and not data.running:
        job.findings.ask("How many units were on test, the failed ones included?", "n")
    unlisted = _unlisted(data, data.units if options.n is None else options.n)
    end = last if scheme == "type_ii" else options.end or (ages[0] if len(ages) == 1 else None)
    if end is None and len(ages) > 1 and scheme:
        raise _misfit(job, "the units still running have different ages")
    if end is None:
        if scheme or unlisted:
            job.findings.ask("At what time did the test end?", "end", *_at_last_failure(job))
        return data
    if end < last:
        raise DataError(
            f"There is a failure at {last:g}, after the end of the test at {end:g}. "
            "Correct one of the two, or declare no scheme."
        )
    together = bool((ages == end).all())
    if scheme and not together:
        raise _misfit(job, f"not every unit still running has the age {end:g}")
    if unlisted:
        job.findings.assume(f"{unlisted:,} units not in the table were still running at {end:g}.")
    data = _with_running(data, [end], [unlisted])
    if scheme == "type_ii":
        return data.replace(plan=plans.TypeII(data.units, data.failures))
    follows = together and not (data.has_intervals or data.is_truncated)
    return data.replace(plan=plans.TypeI(data.units, float(end))) if follows else data


def _at_last_failure(job: Job) -> list[Choice]:
    if job.options.scheme:
        return []
    return [
        Choice("at a set time", {"scheme": "type_i", "end": None}),
        Choice("at the last failure", {"scheme": "type_ii"}),
    ]


def _progressive(job: Job, data: LifeData) -> LifeData:
    if data.has_intervals or data.is_truncated or not 0 < data.failures <= len(data) + 10**6:
        raise _misfit(job, "it needs the exact time of each failure")
    times = np.sort(np.repeat(data.lower[data.is_exact], data.count[data.is_exact]))
    if (removals := job.options.removals) is not None:
        if data.running or len(removals) != len(times):
            raise DataError(
                f"There are {len(removals):,} numbers withdrawn for {len(times):,} failures and "
                f"{data.running:,} running units. Give one for each failure, earliest first, "
                "and list only failures in the table."
            )
        data = _with_running(data, times, list(removals))
        return data.replace(plan=plans.ProgressiveTypeII(data.units, removals))
    if not data.running:
        job.findings.ask(
            f"How many units were withdrawn at each of the {len(times):,} failures?", "removals"
        )
    running = data.is_running & (data.count > 0)
    stage = np.searchsorted(times, data.lower[running], side="right") - 1
    if (times[stage] != data.lower[running]).any():
        raise _misfit(job, "some units were withdrawn at a time when none failed")
    withdrawn = np.bincount(stage, data.count[running], len(times))
    return data.replace(plan=plans.ProgressiveTypeII(data.units, withdrawn.tolist()))


def _renewal(job: Job, data: LifeData) -> LifeData:
    options = job.options
    if options.scheme not in (None, "renewal"):
        raise _misfit(job, "failed units were replaced")
    if job.layout == "renewal" and options.end:
        positions = options.n or len(pd.unique(job.roles["position"].encoded[0]))
        return data.replace(plan=plans.Renewal(positions, options.end))
    if options.end is None:
        job.findings.ask("At what time did the test end?", "end")
    elif options.n is None:
        job.findings.ask("How many positions were on test?", "n")
    else:
        total = float(data.lower @ data.count)
        if data.has_intervals or not np.isclose(total, options.n * options.end, rtol=1e-3):
            raise _misfit(
                job,
                f"the ages add up to {total:g}, not to the positions times the end. "
                "List the units in place at the end too, or add a position column",
            )
        return data.replace(plan=plans.Renewal(options.n, options.end))
    return data
