"""The Bayes feature, as the registry lists it."""

from weibull_core.features.bayes import content, figures
from weibull_core.features.bayes.settings import BayesSettings
from weibull_core.features.feature import Feature, Part, on_request
from weibull_core.inference.bayes.posterior import Posterior

FEATURE = Feature(
    "bayes",
    "Bayes",
    settings=(BayesSettings,),
    parts=(Part("bayes", content.TITLE, content.section, on_request, record=content.record),),
    figures={Posterior: figures.of_posterior},
    structures=("single",),
)
