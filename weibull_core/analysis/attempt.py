"""One fit among many, where a failure must not stop the others."""

from collections.abc import Callable, Mapping
from typing import Any

from weibull_core.data.life_data import LifeData
from weibull_core.errors import DataError, FitError
from weibull_core.estimation.fitting import fit
from weibull_core.estimation.result import Fit
from weibull_core.models.model import Model


def or_reason(fitting: Callable[[], Fit]) -> Fit | str:
    try:
        return fitting()
    except (DataError, FitError) as error:
        return str(error)
    except Exception as error:
        return f"The fit broke down ({type(error).__name__}: {error}). Report this as a fault."


def fit_or_reason(
    data: LifeData, model: Model, fixed: Mapping[str, float] | None = None, **options: Any
) -> Fit | str:
    return or_reason(lambda: fit(data, model, fixed, **options))
