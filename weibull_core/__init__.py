"""Life-data analysis with the Weibull distribution and its extensions."""

from weibull_core.analysis.advice.cautions import cautions
from weibull_core.analysis.advice.one_sample import posterior, weibayes
from weibull_core.analysis.comparing.bootstrap_tests import goodness_of_fit
from weibull_core.analysis.comparing.groups import compare_groups
from weibull_core.analysis.comparing.nested_tests import likelihood_ratio_test
from weibull_core.analysis.comparing.ranking import compare_models
from weibull_core.analysis.deciding.demonstration import demonstration
from weibull_core.analysis.deciding.replacement import replacement
from weibull_core.analysis.deciding.sample_size import sample_size
from weibull_core.analysis.estimates import estimate
from weibull_core.analysis.fleet import fit_groups
from weibull_core.analysis.hazard_shape import hazard_shape
from weibull_core.analysis.predicting.forecast import forecast
from weibull_core.analysis.predicting.spares import spares
from weibull_core.analysis.repairs.groups import compare_repairs
from weibull_core.analysis.repairs.lifetimes import repair_lifetimes
from weibull_core.analysis.repairs.mean_cumulative import mean_cumulative
from weibull_core.analysis.repairs.power_law import fit_repairs
from weibull_core.analysis.repairs.trend import repair_trend
from weibull_core.analysis.simulating.study import study
from weibull_core.analysis.simulating.study_grid import study_grid
from weibull_core.analysis.stress.result import regress
from weibull_core.analysis.three_parameter import compare_three_parameter
from weibull_core.analysis.warranty.back_test import back_test
from weibull_core.analysis.warranty.batches import check_batches
from weibull_core.analysis.warranty.returns import forecast_returns
from weibull_core.data.impose import impose
from weibull_core.data.life_data import LifeData
from weibull_core.data.plans import Complete, Grouped, ProgressiveTypeII, Renewal, TypeI, TypeII
from weibull_core.errors import DataError, FitError
from weibull_core.estimation.failure_modes import fit_modes
from weibull_core.estimation.fitting import fit
from weibull_core.estimation.nonparametric import nonparametric
from weibull_core.estimation.ranks import plotting_positions
from weibull_core.estimation.result import Fit
from weibull_core.estimation.time_on_test import total_time_on_test
from weibull_core.features.plotting import plot
from weibull_core.features.report.writing import write_report
from weibull_core.inference.bayes.between import Between
from weibull_core.inference.bayes.lindley import lindley
from weibull_core.inference.bayes.posterior import Posterior
from weibull_core.inference.intervals import interval
from weibull_core.inference.profile_curve import profile_curve
from weibull_core.inference.regions import region
from weibull_core.inference.stress_targets import AccelerationFactor
from weibull_core.inference.targets import (
    BLife,
    ConditionalReliability,
    CumulativeHazard,
    Density,
    Hazard,
    MeanLife,
    MeanResidualLife,
    Reliability,
    Unreliability,
)
from weibull_core.models.distribution import Distribution, distribution
from weibull_core.models.registry import MODELS
from weibull_core.reading.examples import example
from weibull_core.reading.reader import examine, read
from weibull_core.reading.repair_log.reader import read_repairs
from weibull_core.version import __version__

__all__ = [
    "MODELS",
    "AccelerationFactor",
    "BLife",
    "Between",
    "Complete",
    "ConditionalReliability",
    "CumulativeHazard",
    "DataError",
    "Density",
    "Distribution",
    "Fit",
    "FitError",
    "Grouped",
    "Hazard",
    "LifeData",
    "MeanLife",
    "MeanResidualLife",
    "Posterior",
    "ProgressiveTypeII",
    "Reliability",
    "Renewal",
    "TypeI",
    "TypeII",
    "Unreliability",
    "__version__",
    "back_test",
    "cautions",
    "check_batches",
    "compare_groups",
    "compare_models",
    "compare_repairs",
    "compare_three_parameter",
    "demonstration",
    "distribution",
    "estimate",
    "examine",
    "example",
    "fit",
    "fit_groups",
    "fit_modes",
    "fit_repairs",
    "forecast",
    "forecast_returns",
    "goodness_of_fit",
    "hazard_shape",
    "impose",
    "interval",
    "likelihood_ratio_test",
    "lindley",
    "mean_cumulative",
    "nonparametric",
    "plot",
    "plotting_positions",
    "posterior",
    "profile_curve",
    "read",
    "read_repairs",
    "region",
    "regress",
    "repair_lifetimes",
    "repair_trend",
    "replacement",
    "sample_size",
    "spares",
    "study",
    "study_grid",
    "total_time_on_test",
    "weibayes",
    "write_report",
]
