"""Life-data analysis with the Weibull distribution and its extensions."""

from weibull_core.data.impose import impose
from weibull_core.data.life_data import LifeData
from weibull_core.data.plans import Complete, Grouped, ProgressiveTypeII, Renewal, TypeI, TypeII
from weibull_core.errors import DataError, FitError
from weibull_core.reading.examples import example
from weibull_core.reading.reader import read

__version__ = "0.1.0"

__all__ = [
    "Complete",
    "DataError",
    "FitError",
    "Grouped",
    "LifeData",
    "ProgressiveTypeII",
    "Renewal",
    "TypeI",
    "TypeII",
    "example",
    "impose",
    "read",
]
