"""A few lines of Python that give the report's fit again. They hold no text of the user's."""

import math
import textwrap
from dataclasses import fields, replace

from weibull_core.analysis.stress.result import RegressionFit
from weibull_core.data.life_data import LifeData
from weibull_core.estimation.failure_modes import System, held_by_mode
from weibull_core.features.stress.script import regression_lines
from weibull_core.reading.examples import EXAMPLES, example
from weibull_core.workspace.current_fit import (
    BoundSettings,
    FitSettings,
    current_structure,
    fit_with,
)
from weibull_core.workspace.workspace import Workspace

_MOST_LISTED_LINES = 24
_WIDTH = 96


def script(workspace: Workspace, bounded: list[str], method: str) -> str:
    """`bounded` names the parameters that have bounds, which `method` gave."""
    data, settings = workspace.data, workspace.get(FitSettings)
    lines = [
        *_data_lines(workspace),
        f'assert data.digest.startswith("{data.digest[:16]}")',
        "",
        *_fit_lines(workspace, settings),
        "print(fit.params, fit.loglik, fit.status)",
    ]
    if bounded:
        chosen = workspace.get(BoundSettings)
        side = "" if chosen.side == "both" else f', side="{chosen.side}"'
        seed = f", seed={chosen.seed}" if method == "calibrated" else ""
        names = ", ".join(f'"{name}"' for name in bounded)
        if current_structure(workspace) != "single":
            names = "*fit.varied"
        owner = "fit" if settings.method == "mle" else "mle"
        if owner == "mle":
            lines += _wrapped(f"mle = {_fit_call(workspace, replace(settings, method='mle'))}")
        lines += [
            f"for name in [{names}]:",
            f'    print(name, wc.interval({owner}, name, {chosen.level}, "{method}"{side}{seed}))',
        ]
    return "\n".join(lines)


def _fit_lines(workspace: Workspace, chosen: FitSettings) -> list[str]:
    best = fit_with(workspace, chosen.at_best_maximum())
    if not isinstance(best, RegressionFit):
        return _wrapped(f"fit = {_fit_call(workspace, chosen)}")
    lines = regression_lines(workspace, best)
    if fit_with(workspace, chosen) is not best:
        lines[-1] += f".other_maxima[{chosen.maximum - 1}]"
    return lines


def _fit_call(workspace: Workspace, chosen: FitSettings) -> str:
    is_best = fit_with(workspace, chosen) is fit_with(workspace, replace(chosen, maximum=0))
    other = "" if is_best else f".other_maxima[{chosen.maximum - 1}]"
    if isinstance(system := fit_with(workspace, chosen), System):
        # Each mode by its place, so that its name, which is the user's text, stays out.
        place = {mode: f"data.modes[{number}]" for number, mode in enumerate(system.acting)}
        models = (f'{place[mode.label]}: "{mode.model.name}"' for mode in system.family.modes)
        held = held_by_mode(workspace.data, system.fixed)
        fixed = ", ".join(f"{place[mode]}: {values}" for mode, values in held.items())
        return f"wc.fit_modes(data, {{{', '.join(models)}}}, {{{fixed}}}){other}"
    arguments = ["data", f'"{chosen.model}"']
    if chosen.fixed:
        texts = {name: 'float("inf")' if v == math.inf else _number(v) for name, v in chosen.fixed}
        fixed = ", ".join(f'"{name}": {text}' for name, text in texts.items())
        arguments.append(f"fixed={{{fixed}}}")
    for name in ("method", "positions", "negative_location"):
        if (value := getattr(chosen, name)) != getattr(FitSettings, name):
            arguments.append(f"{name}={value!r}".replace("'", '"'))
    return f"wc.fit({', '.join(arguments)}){other}"


def _data_lines(workspace: Workspace) -> list[str]:
    data = workspace.data
    for name, shipped in EXAMPLES.items():
        if shipped.title == workspace.origin.name:
            original = example(name)
            if original.plan == data.plan and original.to_frame().equals(data.to_frame()):
                return ["import weibull_core as wc", "", f'data = wc.example("{name}")']
    if not data.extra_columns and len(data) <= _MOST_LISTED_LINES * _WIDTH // 3:
        listed = _listed(data)
        if len(listed) <= _MOST_LISTED_LINES:
            imports = ["from math import inf"] if data.is_running.any() else []
            return [*imports, "import weibull_core as wc", "", *listed]
    return _from_file(data)


def _listed(data: LifeData) -> list[str]:
    needed = {
        "lower": True,
        "upper": not data.is_exact.all(),
        "count": (data.count != 1).any(),
        "entry": data.is_truncated,
    }
    arguments = [
        f"{name}={_number(getattr(data, name).tolist())}" for name in needed if needed[name]
    ]
    if (plan := data.plan) is not None:
        details = (f"{field.name}={_number(getattr(plan, field.name))}" for field in fields(plan))
        arguments.append(f"plan=wc.{type(plan).__name__}({', '.join(details)})")
    inside = [line for argument in arguments for line in _wrapped(f"    {argument},")]
    return ["data = wc.LifeData(", *inside, ")"]


def _from_file(data: LifeData) -> list[str]:
    call = 'data = wc.LifeData(rows["lower"], upper, rows["count"], rows["entry"]'
    call += "".join(f', {name}=rows["{name}"]' for name in data.extra_columns)
    lines = [
        "import json, math, pathlib",
        "import weibull_core as wc",
        "",
        "# The saved analysis, or this report as JSON: both hold the rows.",
        'rows = json.loads(pathlib.Path("analysis.json").read_bytes())["data"]',
        'upper = [math.inf if time is None else time for time in rows["upper"]]',
    ]
    if data.plan is None:
        return [*lines, *_wrapped(f"{call})")]
    details = ", ".join(f'rows["plan"]["{field.name}"]' for field in fields(data.plan))
    return [
        *lines,
        f"plan = wc.{type(data.plan).__name__}({details})",
        *_wrapped(f"{call}, plan=plan)"),
    ]


def _number(value: float | list[float] | tuple[float, ...]) -> str:
    """Exact, and as short as can be."""
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_number, value))}]"
    is_minus_zero = value == 0 and math.copysign(1, value) < 0
    return str(value) if is_minus_zero else str(value).removesuffix(".0")


def _wrapped(line: str) -> list[str]:
    indent = " " * (len(line) - len(line.lstrip()) + 4)
    return textwrap.wrap(
        line, _WIDTH, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
    )
