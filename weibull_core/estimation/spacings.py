"""Maximum product of spacings: the curve that shares probability most evenly between failures.

A spacing F(tᵢ) − F(tᵢ₋₁) is the likelihood of one unit that failed in that interval. So the data
are rewritten as such rows, and the same search and Newton climber find the maximum.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from weibull_core.data.life_data import LifeData
from weibull_core.errors import FitError
from weibull_core.estimation import notes
from weibull_core.estimation.estimable import check_estimable
from weibull_core.estimation.maximum_likelihood import maximum_likelihood
from weibull_core.estimation.other_methods import estimated
from weibull_core.estimation.result import Fit
from weibull_core.models.model import Model

# A gap this small a share of the time since the first failure is its density times its width, to
# eight digits, whereas the difference of two probabilities would have lost that many.
_NARROW = 1e-4
_REMARKS = {
    "boundary": "The best spacings have a parameter at the end of its range. The data give "
    "no reason for the extra term.",
    "limit": "The product of spacings has no peak: it keeps rising along a ridge. The curve "
    "describes the data, but do not quote the parameters. A simpler model is usually as good.",
    "unbounded": "Tied or close failures make the product of spacings rise without end. Shown "
    "instead is the best simpler model. Use that model, or fix a parameter.",
}


def maximum_spacings(
    data: LifeData, model: Model, fixed: Mapping[str, float], negative_location: bool = False
) -> Fit:
    if data.has_intervals or data.is_truncated:
        cause = "failures within intervals" if data.has_intervals else "units that entered late"
        raise FitError(
            "Spacings are the gaps between exact failure times of units watched from new, and "
            f"these data have {cause}. Use maximum likelihood, which allows for that."
        )
    model.to_coordinates(fixed)
    check_estimable(data, model, fixed)
    found = maximum_likelihood(_as_spacings(data), model, fixed, negative_location)
    remark = _REMARKS.get(found.status)
    result = estimated(
        data, found.distribution, found.free, "mps", negative_location, found.status, remark
    )
    return replace(result, pinned=found.pinned)


def with_spacings_offered(fit: Fit) -> Fit:
    """A location that only a spike would move is estimated soundly by spacings: say so."""
    if fit.status != "unbounded" or "location" not in fit.pinned or fit.model.family.row_curves:
        return fit
    try:
        spaced = maximum_spacings(fit.data, fit.model, fit.fixed, fit.negative_location)
    except FitError:
        return fit
    if not spaced.is_sound:
        return fit
    said = list(fit.notes)
    said.insert(
        [note.code for note in said].index("unbounded") + 1, notes.spacings_estimate(spaced)
    )
    return replace(fit, notes=tuple(said))


def _as_spacings(data: LifeData) -> LifeData:
    """A tie's zero spacings become densities (Cheng and Amin). Running units stay as they are."""
    exact, running = data.tally.exact, data.tally.running
    time, ones = exact.time[0], np.ones(exact.rows)
    before = np.append(0, time[:-1])
    middle = (before + time) / 2
    is_narrow = time - before < _NARROW * (time - time[0])
    survivors = np.append(running.time[0], time[-1])
    return LifeData(
        np.concatenate([np.where(is_narrow, middle, before), time, survivors]),
        np.concatenate([np.where(is_narrow, middle, time), time, survivors + np.inf]),
        np.concatenate([ones, exact.count[0] - 1, running.count[0], [1]]),
    )
