"""Units with in-service dates, whose failures are reported only under warranty."""

import numpy as np

from weibull_core import formatting
from weibull_core.data.calendar import DAYS_IN, Period, days_in
from weibull_core.data.life_data import LifeData
from weibull_core.errors import DataError
from weibull_core.reading.job import Job


def within_warranty(job: Job, data: LifeData) -> LifeData:
    """A unit that outlived the warranty is known to have run only up to its end."""
    if not (months := job.options.warranty):
        return data
    is_dated = data.in_service is not None and Period.of(data.in_service[0]).step == "days"
    if not is_dated or (days := days_in(data.unit)) is None:
        raise DataError(
            "A warranty needs shipments and returns, or each unit's in-service date and its age "
            "in a unit of time. Drop the warranty, or give those."
        )
    end = months * DAYS_IN["months"] / days
    is_past = (data.lower > end) | ((data.lower == end) & data.is_interval)
    job.findings.assume(
        f"The warranty ends at {formatting.counted(months, 'month')} in service. Later failures "
        "are not reported, so older units count as running at that age."
    )
    if late := int(data.count[is_past & ~data.is_running].sum()):
        job.findings.assume(f"Returns after the warranty are left out: {late:,} of them.")
    return data.replace(
        lower=np.where(is_past, end, data.lower),
        upper=np.where(is_past, np.inf, data.upper),
        entry=np.minimum(data.entry, end),
        mode=None if data.mode is None else np.where(is_past, "", data.mode),
    )
