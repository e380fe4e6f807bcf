"""What the methods other than maximum likelihood share."""

from dataclasses import replace

from weibull_core.data.life_data import LifeData
from weibull_core.estimation import notes
from weibull_core.estimation.likelihood import likelihood_of
from weibull_core.estimation.result import Fit, Status
from weibull_core.models.distribution import Distribution
from weibull_core.notes import Note


def estimated(
    data: LifeData,
    estimate: Distribution,
    free: tuple[str, ...],
    method: str,
    negative_location: bool = False,
    status: Status = "converged",
    remark: str | None = None,
) -> Fit:
    """A fit with the log-likelihood at an estimate that need not be its peak, and no covariance."""
    loglik = float(likelihood_of(estimate.model, data)(estimate.coordinates))
    bare = Fit(data, estimate, loglik, status, free)
    said = [Note(status, remark)] if remark else []
    if bare.params.get("location", 0) < 0:
        said.append(notes.below_zero(bare))
    said += notes.cautions(bare)
    return replace(bare, notes=tuple(said), method=method, negative_location=negative_location)
