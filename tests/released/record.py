"""Makes the files in this folder. Run it only with release 0.1.0 as `weibull_core`:

PYTHONPATH=RELEASE python tests/released/record.py
"""

import contextlib
import json
import sys
import tempfile
from dataclasses import fields
from pathlib import Path

import weibull_core as wc
from weibull_core.analysis.chosen.studies import OwnStudy
from weibull_core.analysis.keeping import saved
from weibull_core.analysis.workspace import Origin, Workspace

HERE = Path(__file__).resolve().parent
INF = float("inf")
PRIORS = (("scale", "lognormal", (90.0, 0.8)), ("shape", "triangular", (0.5, 2.0, 6.0)))
TRUTH = (("scale", 100.0), ("shape", 2.0))
EVERY_SETTING = {
    "fit": {"model": "weibull", "method": "rry", "positions": "benard"},
    "bounds": {"level": 0.9, "method": "profile", "side": "lower", "seed": 7},
    "fit_view": {
        "paper": "lognormal",
        "opened": ("profile", "time_on_test", "known_shape"),
        "profiled": "scale",
        "known_shape": 2.0,
        "held_location": 5.0,
        "compared_positions": "benard",
        "compared_method": "rrx",
    },
    "regions": {"pair": ("shape", "scale"), "levels": (0.8, 0.9), "df": 1, "wald": True},
    "compare": {"models": ("weibull", "exponential"), "drawn": ("weibull",), "curve": "hazard"},
    "groups": {"drawn": ("старые", "new")},
    "life": {"percent": 5.0, "time": 40.0, "age": 20.0, "further": 10.0},
    "forecast": {"horizon": 30.0, "periods": 2, "other_fleet": True, "units": 40, "age": 10.0},
    "spares": {"service_level": 0.9},
    "bayes": {"priors": PRIORS, "level": 0.9, "quantity": "b_life", "times": "20, 50"},
    "explorer": {"values": "model=weibull&scale=80&shape=3", "log_time": True},
    "simulate": {"truth": TRUTH, "sizes": "10", "observed": "80", "replicates": 20},
    "studies": {
        "begun": ((OwnStudy("weibull", TRUTH, "type_ii", (10,), (0.8,), replicates=20), 20),)
    },
    "report": {"title": "Seals <2024>", "notes": "Two lots.", "left_out": ("regions",)},
}


def analyses(times):
    complete = wc.LifeData(times, unit="days")
    yield "every_setting", complete.replace(group=["старые", "new"] * 6), EVERY_SETTING
    mixed = wc.LifeData([5, 0, 8, 20, 14], [5, 7, 12, INF, 14], [1, 2, 3, 4, 1], [1, 0, 2, 0, 0])
    held = {"model": "weibull_3p", "fixed": (("location", 0.5),), "negative_location": True}
    yield "every_kind_of_row", mixed, {"fit": held, "bounds": {"method": "wald"}}
    plans = {
        "complete": wc.Complete(12),
        "type_i": wc.TypeI(12, 60),
        "renewal": wc.Renewal(3, 90),
        "type_ii": wc.TypeII(12, 5),
        "progressive": wc.ProgressiveTypeII(12, [3, 0, 0, 5]),
        "grouped": wc.Grouped(12, [30, 60, 90]),
    }
    for name, plan in plans.items():
        yield name, wc.impose(complete, plan), {"report": {"left_out": ("regions", "fit")}}


def save_analyses(times):
    """Gives the fit that each one holds."""
    kinds, fits = saved.settings_kinds(), {}
    assert set(EVERY_SETTING) == set(kinds)
    for name, data, settings in analyses(times):
        workspace = Workspace(data, Origin("seals.csv", "Made up.", notes=("Times are days.",)))
        for key, chosen in settings.items():
            assert set(chosen) <= {field.name for field in fields(kinds[key])}
            workspace = workspace.put(kinds[key](**chosen))
        path = HERE / "saved" / f"{name}.json"
        path.write_bytes(saved.save(workspace))
        wc.write_report(path, "report.json")
        fits[name] = json.loads(Path("report.json").read_bytes())["fit"]
    wc.write_report(HERE / "saved" / "type_ii.json", HERE / "report.json", title="Seals")
    return fits


def record():
    sys.path.insert(0, str(HERE.parents[1]))
    from tests.released import answers, program

    assert Path(wc.__file__).parents[1] != HERE.parents[1], "This is not the released package."
    calls = {name: getattr(wc, name) for name in wc.__all__ if callable(getattr(wc, name))}
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        parts = {
            "signatures": {
                name: answers.signature(call)
                for name, call in calls.items()
                if not name.endswith("Error")
            },
            "saved": answers.plain(save_analyses(program.TIMES)),
            **{
                step.__name__: {name: answers.plain(value) for name, value in step().items()}
                for step in program.STEPS
            },
        }
    # A line for each answer.
    blocks = (
        f'"{part}": {{\n'
        + ",\n".join(f"  {json.dumps(name)}: {json.dumps(item)}" for name, item in items.items())
        + "\n}"
        for part, items in parts.items()
    )
    (HERE / "answers.json").write_text("{\n" + ",\n".join(blocks) + "\n}\n", encoding="utf-8")


if __name__ == "__main__":
    record()
