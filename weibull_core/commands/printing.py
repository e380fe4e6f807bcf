"""A fit's own numbers, as text and as a JSON record."""

import math
from collections.abc import Mapping
from typing import Any

from weibull_core import formatting
from weibull_core.estimation.result import Fit
from weibull_core.models.failing import without_numbers
from weibull_core.workspace.workspace import Origin


def _finite(values: Mapping[Any, float]) -> dict[str, float | None]:
    return {name: value if math.isfinite(value) else None for name, value in values.items()}


def fit_record(fit: Fit, origin: Origin) -> dict[str, Any]:
    covariance = fit.covariance
    logs = zip(fit.model.parameters, fit.coordinates.tolist(), strict=True)
    return {
        "model": fit.model.name,
        "method": fit.method,
        "params": _finite(fit.params),
        "log_params": _finite({p.name: log for p, log in logs if p.is_logged}),
        "fixed": list(fit.fixed),
        **without_numbers(fit.distribution),
        "status": fit.status,
        "units": fit.data.units,
        "failures": fit.data.failures,
        **_finite({"loglik": fit.loglik, "aic": fit.aic, "aicc": fit.aicc, "bic": fit.bic}),
        "standard_errors": _finite(fit.standard_errors),
        "covariance": None
        if covariance is None
        else {name: _finite(covariance[name].to_dict()) for name in fit.varied},
        "notes": list(fit.notes),
        "assumptions": list(origin.notes),
    }


def parameter_lines(fit: Fit) -> list[str]:
    errors, lines = fit.standard_errors, []
    texts = fit.distribution.formatted_params()
    for parameter in fit.model.parameters:
        name, value = parameter.name, texts[parameter.name]
        remark = "fixed" if name in fit.fixed else ""
        if name in errors:
            remark = f"standard error {formatting.number(errors[name])}"
        lines.append(f"  {name:<9}{parameter.symbol} = {value:<14}{remark}".rstrip())
    return lines
