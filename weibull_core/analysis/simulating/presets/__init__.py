"""The simulation studies of three papers, ready to run."""

from weibull_core.analysis.simulating.presets.beta_weibull import BetaWeibullPaper
from weibull_core.analysis.simulating.presets.length_biased import LengthBiasedPaper
from weibull_core.analysis.simulating.presets.modified_weibull import ModifiedWeibullPaper

Preset = BetaWeibullPaper | LengthBiasedPaper | ModifiedWeibullPaper
PRESETS: dict[str, type[Preset]] = {
    "beta_weibull": BetaWeibullPaper,
    "length_biased": LengthBiasedPaper,
    "modified_weibull": ModifiedWeibullPaper,
}
