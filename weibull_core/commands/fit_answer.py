"""What `fit` prints: the Fit page's answer, as text or as a JSON record."""

from dataclasses import asdict
from typing import Any

from weibull_core import formatting
from weibull_core.analysis.estimates import estimate
from weibull_core.analysis.stress.result import RegressionFit
from weibull_core.commands import printing
from weibull_core.estimation.fitting import METHODS
from weibull_core.features.fit import content_overview
from weibull_core.features.stress import content as stress_content
from weibull_core.models.term_names import written_terms
from weibull_core.workspace.current_fit import BoundSettings, current_fit
from weibull_core.workspace.stress import StressSettings
from weibull_core.workspace.workspace import Workspace


def text(workspace: Workspace) -> str:
    fit, origin = current_fit(workspace), workspace.origin
    conclusion = content_overview.conclusion(workspace)
    loglik, is_regression = formatting.fixed(fit.loglik, 4), isinstance(fit, RegressionFit)
    paragraphs = [
        printing.data_lines(fit, origin),
        [conclusion.lead.text, conclusion.reasons.text],
        [printing.plain_text(stress_content.beside_summary(workspace)).strip()]
        if is_regression
        else [],
        [f"Caution: {caution.text}" for caution in conclusion.cautions],
        [printing.plain_text(content_overview.estimates(workspace)).strip()],
        [printing.plain_text(stress_content.tests(workspace)).strip()] if is_regression else [],
        [
            *printing.model_lines(fit),
            f"{METHODS[fit.method]}: {fit.status}, with log-likelihood {loglik}.",
        ],
    ]
    return "\n\n".join("\n".join(lines) for lines in paragraphs if lines)


def record(workspace: Workspace) -> dict[str, Any]:
    fit, asked = current_fit(workspace), workspace.get(BoundSettings)
    conclusion = content_overview.conclusion(workspace)
    table = estimate(fit, None, asked.level, asked.method, side=asked.side, seed=asked.seed)
    stress = _stress_record(workspace, fit) if isinstance(fit, RegressionFit) else {}
    return (
        printing.fit_record(fit, workspace.origin)
        | stress
        | {
            "conclusion": f"{conclusion.lead.text} {conclusion.reasons.text}",
            "level": asked.level,
            "side": asked.side,
            "estimates": table.to_dict("index"),
            "cautions": [{"code": each.code, "text": each.text} for each in conclusion.cautions],
        }
    )


def _stress_record(workspace: Workspace, fit: RegressionFit) -> dict[str, Any]:
    terms, products = written_terms(fit.scaling.relationship)
    tests = {name: asdict(test) for name, test in fit.tests.items()}
    left_out = workspace.get(StressSettings).levels_left_out(workspace.data)
    return {
        "terms": terms,
        "products": products,
        "use": fit.use,
        "left_out": left_out,
        "tests": tests,
    }
