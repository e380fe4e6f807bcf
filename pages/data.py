"""The estimates of the chosen model."""

from weibull_core.analysis.chosen_fit import chosen_fit
from weibull_core.reports.blocks import Table
from weibull_core.reports.sections.cells import parameter_cell
from weibull_core.ui import choices, shell, state
from weibull_core.ui.display import guarded, show

shell.enter()
choices.bound_choices()
with guarded("Fitting"):
    fitted = chosen_fit(state.workspace())
    rows = tuple((name, parameter_cell(fitted.distribution, name)) for name in fitted.params)
    show(Table("Estimates", ("Parameter", "Estimate"), rows))
