"""The terms, use condition and levels of a regression, which any page may then work from."""

from __future__ import annotations

from dataclasses import dataclass

from weibull_core.analysis.stress.result import RegressionFit, regress
from weibull_core.data.levels import without_levels
from weibull_core.data.life_data import LifeData
from weibull_core.models.model import Model
from weibull_core.models.regression import Scaling, unfitted_regression
from weibull_core.models.term_names import Terms, relationship_of, written_terms
from weibull_core.models.terms import PRODUCT, Value, condition_text
from weibull_core.models.usual_terms import usual_terms
from weibull_core.workspace.workspace import Settings

Pairs = tuple[tuple[str, Value], ...]
"""A condition, as each column with its value."""


@dataclass(frozen=True)
class StressSettings(Settings):
    """`terms` are written as for `regress`, and None stands for those that the names suggest.

    A column that `use` lacks takes its value from the mildest condition tested.
    """

    key = "stress"
    terms: tuple[tuple[str, str], ...] | None = None
    products: tuple[tuple[str, ...], ...] = ()
    use: Pairs = ()
    left_out: tuple[Pairs, ...] = ()

    @classmethod
    def of(cls, scaling: Scaling) -> StressSettings:
        terms, products = written_terms(scaling.relationship)
        return cls(tuple(terms.items()), products, tuple(scaling.use.items()))

    def own_terms(self, data: LifeData) -> dict[str, str]:
        """Without those of any column that a correction of the data has taken away."""
        if self.terms is None or data.covariates is None:
            return usual_terms(data.covariates)
        return {column: kind for column, kind in self.terms if column in data.covariates}

    def all_terms(self, data: LifeData) -> Terms:
        own = self.own_terms(data)
        return {**own, **{names: PRODUCT for names in self.products if own.keys() >= set(names)}}

    def levels_left_out(self, data: LifeData) -> list[dict[str, Value]]:
        """Those whose columns still have terms. A further term does not bring one back."""
        columns = self.own_terms(data).keys()
        return [level for level in map(dict, self.left_out) if level and level.keys() <= columns]


def use_text(data: LifeData, settings: StressSettings) -> str:
    """The use condition in words, with no need of a fit."""
    terms = settings.own_terms(data)
    given = {column: value for column, value in settings.use if column in terms}
    if not given:
        return "the mildest condition tested"
    rest = "" if len(given) == len(terms) else ", and otherwise the mildest condition tested"
    return condition_text(given) + rest


def rows_used(data: LifeData, settings: StressSettings) -> LifeData:
    return without_levels(data, settings.levels_left_out(data))


def regression_of(
    data: LifeData, settings: StressSettings, model: str, fixed: tuple[tuple[str, float], ...] = ()
) -> RegressionFit:
    use = {column: value for column, value in settings.use if column in settings.own_terms(data)}
    return regress(
        rows_used(data, settings), settings.all_terms(data), use, model, fixed=dict(fixed)
    )


def regression_model(data: LifeData, settings: StressSettings, base: Model) -> Model:
    """Its parameters and formula, which are wanted even where there is no estimate."""
    covariates = rows_used(data, settings).covariates
    return unfitted_regression(base, relationship_of(settings.all_terms(data), covariates))
