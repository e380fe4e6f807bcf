"""The units of a forecast that has a warranty or planned shipments, but needs no calendar."""

import numpy as np
from numpy.typing import ArrayLike

from weibull_core.analysis.predicting.at_risk import AtRisk
from weibull_core.analysis.warranty.cohorts import Cohorts, checked_warranty, planned
from weibull_core.analysis.warranty.history import History, is_table, warranty_of
from weibull_core.data.life_data import LifeData


def fleet_of(
    data: LifeData,
    ages: ArrayLike | None,
    counts: ArrayLike | None,
    warranty: float | None,
    shipments: ArrayLike | None,
    horizon: float,
    periods: int,
) -> Cohorts:
    until, is_own = checked_warranty(warranty), ages is None and counts is None
    if is_own and (is_table(data) or warranty_of(data) < np.inf):
        # The oldest units can be older than the age to which they were watched.
        cohorts = History.of(data).in_service(until)
    elif is_own and not data.running and shipments is not None:
        cohorts = Cohorts(*np.zeros((4, 0)))
    else:
        at_risk = AtRisk.of(data, ages, counts)
        cohorts = Cohorts.of(at_risk.ages, at_risk.ages, until, at_risk.counts)
    starts = horizon * np.arange(periods) / periods
    return cohorts.with_new(planned(shipments, periods), starts, until)
