"""The lines of Python that give a regression again. A column or a level goes by its place."""

from __future__ import annotations

from weibull_core.analysis.stress.result import RegressionFit
from weibull_core.models.term_names import written_terms
from weibull_core.models.terms import PRODUCT, Value
from weibull_core.workspace.current_fit import FitSettings
from weibull_core.workspace.stress import StressSettings
from weibull_core.workspace.workspace import Workspace


def regression_lines(workspace: Workspace, fit: RegressionFit) -> list[str]:
    table, chosen = workspace.data.covariates, workspace.get(FitSettings)
    assert table is not None
    names = list(table.columns)
    column = {name: f"names[{place}]" for place, name in enumerate(names)}

    def value(name: str, given: Value) -> str:
        if not isinstance(given, str):
            return repr(float(given))
        return f"table.iat[{(table[name] == given).argmax()}, {names.index(name)}]"

    lines = ["table, names, used = data.covariates, list(data.covariates), data.count >= 0"]
    for level in workspace.get(StressSettings).levels_left_out(workspace.data):
        others = (
            f"(table[{column[name]}] != {value(name, given)}).to_numpy()"
            for name, given in level.items()
            if (table[name] == given).any()
        )
        if len(differing := list(others)) == len(level):
            lines.append(f"used &= {' | '.join(differing)}")
    rows = "data.select(used)" if len(lines) > 1 else "data"
    if len(lines) == 1:
        lines = ["table, names = data.covariates, list(data.covariates)"]

    own, products = written_terms(fit.scaling.relationship)
    terms = [f'{column[name]}: "{kind}"' for name, kind in own.items()]
    terms += [f'({", ".join(map(column.__getitem__, each))}): "{PRODUCT}"' for each in products]
    lines += _mapping("terms", terms)
    lines += _mapping("use", [f"{column[n]}: {value(n, given)}" for n, given in fit.use.items()])
    arguments = f'{rows}, terms, use, "{chosen.model}"'
    if chosen.fixed:
        # A coefficient of a level or a product has no name but its own, which is quoted safely.
        held = [f'{column.get(n) or ascii(n)}: float("{given!r}")' for n, given in chosen.fixed]
        lines += _mapping("fixed", held)
        arguments += ", fixed=fixed"
    return [*lines, f"fit = wc.regress({arguments})"]


def _mapping(name: str, items: list[str]) -> list[str]:
    if len(items) <= 2:
        return [f"{name} = {{{', '.join(items)}}}"]
    return [f"{name} = {{", *(f"    {item}," for item in items), "}"]
