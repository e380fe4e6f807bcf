"""A program written against release 0.1.0. It must keep working as it stands, so do not edit it.

Each step returns what it was told. Of a result, that is every attribute that it had in 0.1.0.
"""

import contextlib
import csv
import io
import json
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

import weibull_core as wc
from weibull_core.cli import main

INF = float("inf")
AGES = [20.0, 60.0]
TIMES = [17.0, 29, 33, 42, 46, 52, 55, 68, 69, 84, 99, 128]
LOTS = wc.LifeData([*TIMES, *(2.5 * t for t in TIMES)], group=["old"] * 12 + ["new"] * 12)
STOPPED = wc.LifeData.type_i(failures=TIMES[:8], n=20, end=70, unit="days")
TABLES = {
    "units.csv": "hours,state,n,since,lot\n5,x,1,0,a\n9,x,2,1,a\n14,o,3,2,a\n"
    "6,b,1,0,b\n11,x,1,0,b\n12,x,1,3,b\n20,o,2,0,b\n",
    "plain.csv": "time\n0\n4\n9\nbroken\n15\n-2\n22\n",
    "times.csv": "time\n4\n9\n15\n22\n",
    "bounds.csv": "a,b\n0,5\n5,10\n8,8\n10,20\n20,\n",
    "visits.csv": "age,seen,found\n10,20,1\n20,20,5\n30,20,9\n",
    "counts.csv": "age,found,gone\n10,2,1\n20,5,0\n30,4,6\n",
    "samples.csv": "a,b\n3,11\n5,14\n9,22\n",
    "slots.csv": "slot,gap\n1,4\n1,7\n2,9\n2,3\n3,12\n",
    "dates.csv": "in,out\n01/02/2020,05/06/2021\n03/04/2020,01/01/2021\n02/03/2020,\n",
    "russian.csv": "Журнал\nчасы;n\n1,5;1\n2,5;2\n4,25;1\nитого;4\n",
}


class Present:
    """An answer that must still be given, but whose value may improve."""

    def __init__(self, value):
        self.value = value


def life_data():
    data = wc.LifeData(
        lower=[5, 0, 8, 20],
        upper=[5, 7, 12, INF],
        count=[1, 2, 3, 4],
        entry=[1, 0, 2, 0],
        group=["a", "a", "b", "b"],
        unit="days",
        plan=None,
    )
    plans = [
        wc.Complete(n=12),
        wc.TypeI(n=12, end=60),
        wc.Renewal(n=3, end=90),
        wc.TypeII(n=12, r=5),
        wc.ProgressiveTypeII(n=12, removals=[3, 0, 6]),
        wc.Grouped(n=12, inspections=[30, 60, 90]),
    ]
    made = [
        STOPPED,
        wc.LifeData.type_ii(failures=TIMES[:5], n=9, unit="days"),
        wc.LifeData.progressive(failures=TIMES[:3], removals=[2, 0, 4], unit="days"),
        wc.LifeData.renewal(gaps=[[10, 20], [45]], end=50, unit="days"),
        wc.LifeData.grouped(inspections=[10, 20], failures=[3, 4], survivors=5, unit="days"),
        data.select(rows=[0, 3]),
        data.replace(unit="hours"),
        *data.by_group().values(),
        *(wc.impose(data=wc.LifeData(TIMES), plan=plan, seed=3) for plan in plans),
        wc.example(name="generator_fans"),
    ]
    return {
        "data": data,
        "frame": data.to_frame(),
        "words": [data.describe(), *(plan.describe() for plan in plans)],
        "digests": [each.digest for each in made],
        **{type(plan).__name__: plan for plan in plans},
    }


def distributions():
    life = wc.distribution("modified_weibull", alpha=0.002, beta=1e-4, gamma=2)
    curves = [
        "pdf",
        "logpdf",
        "cdf",
        "sf",
        "logsf",
        "hazard",
        "cumulative_hazard",
        "mean_residual_life",
    ]
    targets = [
        wc.BLife(percent=10),
        wc.MeanLife(),
        wc.MeanResidualLife(age=30),
        wc.ConditionalReliability(time=10, age=30),
        wc.Reliability(time=30),
        wc.Unreliability(time=30),
        wc.Hazard(time=30),
        wc.CumulativeHazard(time=30),
        wc.Density(time=30),
    ]
    shape = wc.hazard_shape(distribution=life, ages=(1, 200))
    return {
        "life": life,
        "copy": wc.Distribution(model=life.model, coordinates=life.coordinates, given={}).params,
        "curves": {name: getattr(life, name)(t=AGES) for name in curves},
        "lives": [life.ppf(q=0.1), life.isf(q=0.1), life.age_at(cumulative_hazard=1)],
        "middle": [life.mean(), life.median()],
        "draws": life.rvs(size=3, random_state=1),
        "targets": [target.value(life) for target in targets],
        "shape": shape,
        "sentence": shape.sentence(unit="days"),
        "parameters": {name: model.names for name, model in wc.MODELS.items()},
        "version": Present(wc.__version__),
    }


def fits():
    fit, data = wc.fit(STOPPED), wc.LifeData(TIMES)
    copy = wc.Fit(
        data=fit.data,
        distribution=fit.distribution,
        loglik=fit.loglik,
        status=fit.status,
        free=fit.free,
        varied=fit.varied,
        coordinate_covariance=fit.coordinate_covariance,
        notes=("Our own note.",),
        other_maxima=(),
        pinned=(),
        method="mle",
        negative_location=False,
        prefers_negative_location=False,
    )
    three = wc.compare_three_parameter(
        data=wc.example("three_parameter_sample"),
        location=None,
        positions="mean",
        negative_location=False,
    )
    curve = wc.nonparametric(data=STOPPED)
    refused = []
    for error, call in (
        (wc.DataError, lambda: wc.LifeData([-1])),
        (wc.FitError, lambda: wc.fit(wc.LifeData([5], [INF]))),
    ):
        try:
            call()
        except error as refusal:
            refused.append(isinstance(refusal, ValueError))
    return {
        "fit": fit,
        "copy": [copy.standard_errors, wc.interval(copy, "shape")],
        "held": wc.fit(data=data, model="weibull_3p", fixed={"location": 5}).params,
        "methods": [
            wc.fit(data, method=method, positions="benard", negative_location=False).params
            for method in ("bias_corrected", "rrx", "rry", "mps")
        ],
        "population": wc.fit(data, "length_biased_weibull").population.params,
        "three": three,
        "three curves": three.reliability(times=[1500], method="rry"),
        "curve": curve,
        "steps": [curve.sf(t=AGES), curve.cdf(t=AGES), curve.cumulative_hazard(t=AGES)],
        "from new": curve.from_new(hazard_before=0.1).survival,
        "positions": wc.plotting_positions(data=STOPPED, positions="mean"),
        "time on test": wc.total_time_on_test(data=data),
        "weibayes": wc.weibayes(data=STOPPED, shape=2, level=0.9),
        "refused": refused,
    }


def bounds():
    fit = wc.fit(STOPPED)
    wider = wc.fit(wc.LifeData(TIMES), "exponentiated_weibull")
    region = wc.region(fit=wider, pair=("scale", "shape"), level=0.9, df=1, held={"power": 1})
    profile = wc.profile_curve(fit=fit, name="shape")
    points = np.vstack(region.curves)
    return {
        "default": wc.interval(fit, "scale"),
        "methods": [
            wc.interval(fit=fit, target=wc.BLife(10), level=0.9, method=m, side="lower", seed=2)
            for m in ("profile", "calibrated", "wald", "symmetric", "auto")
        ],
        "region": Present(region),
        "about the region": [region.closed, region.threshold, region.pair, region.level, region.df],
        "extent": [points.min(axis=0), points.max(axis=0)],
        "profile": Present(profile),
        "peak": [profile.loglik.max(), profile.values[profile.loglik.argmax()]],
    }


def bayes():
    priors = {"scale": stats.lognorm(0.5, scale=80)}
    post = wc.posterior(data=STOPPED, model="weibull", priors=priors, fixed={"shape": 2})
    return {
        "posterior": Present(post),
        "kind": [isinstance(post, wc.Posterior), post.free, post.fixed],
        "moments": [post.mean(target="scale"), post.variance(target="scale")],
        "interval": post.interval(target=wc.Reliability(30), level=0.9),
        "summary": Present(post.summary(target="scale", level=0.9)),
        "lindley": wc.lindley(fit=wc.fit(STOPPED), target="shape", priors=priors),
    }


def comparisons():
    done = []
    simple, full = wc.fit(STOPPED, "exponential"), wc.fit(STOPPED)
    models = wc.compare_models(
        data=STOPPED, models=["exponential", "weibull", "lognormal"], progress=done.append
    )
    groups = wc.compare_groups(data=LOTS, model="weibull", seed=1, progress=done.append)
    with ThreadPoolExecutor(1) as executor:
        each = wc.fit_groups(
            data=LOTS, model="weibull", fixed={"shape": 2}, executor=executor, method="mle"
        )
    return {
        "models": Present(models),
        "ranking": models.summary,
        "nested": models.tests["exponential", "weibull"],
        "groups": Present(groups),
        "differ": groups.p_value < 0.01,
        "statistics": {name: [test.statistic, test.df] for name, test in groups.tests.items()},
        "outlasts": groups.outlasts(first="new", second="old", level=0.9),
        "each": each,
        "goodness": wc.goodness_of_fit(fit=full, replicates=39, seed=1, progress=done.append),
        "simulated": wc.likelihood_ratio_test(
            simple=simple, full=full, replicates=39, seed=1, progress=done.append
        ),
        "progress": bool(done) and all(0 <= share <= 1 for share in done),
    }


def predictions():
    fit, fleet = wc.fit(STOPPED), {"ages": [0, 30], "counts": [10, 20], "seed": 1}
    stock = wc.spares(fit=fit, horizon=20, service_level=0.9, **fleet)
    return {
        "forecast": wc.forecast(fit=fit, horizon=20, periods=2, level=0.9, progress=None, **fleet),
        "spares": stock,
        "other stocks": [stock.chance(stock=8), stock.stock(service_level=0.5)],
    }


def studies():
    truth = wc.distribution("weibull", scale=100, shape=2)
    shared = {"replicates": 30, "seed": 1, "level": 0.9, "executor": None}
    study = wc.study(truth=truth, plan=wc.TypeII(12, 8), known=(), **shared)
    by_share = wc.study_grid(truth, "grouped", [20], observed=[0.8], inspections=3, **shared)
    by_end = wc.study_grid(
        truth=truth, scheme="type_i", sizes=[15], ends=[90], known="shape", **shared
    )
    return {
        "study": study,
        "hazard": study.hazard(times=AGES),
        "grid": by_end,
        "grid tables": [by_share.to_frame()["mean"], by_end.hazard(times=AGES)],
    }


def _write_tables():
    for name, text in TABLES.items():
        Path(name).write_text(text, encoding="cp1251")
    with pd.ExcelWriter("book.xlsx", engine="xlsxwriter") as book:
        pd.DataFrame({"time": [1, 2]}).to_excel(book, sheet_name="Trial", index=False)
        pd.DataFrame({"time": TIMES}).to_excel(book, sheet_name="Test", index=False)


def reading():
    _write_tables()
    status = {"status": "state", "failed": "x", "running": "o", "left": "b"}
    found = wc.examine(source="units.csv", count="n", entry="since", group="lot", **status)
    return {
        "reading": Present(found),
        "found": [found.layout, found.roles, found.require().digest],
        "asks": [bool(wc.examine("units.csv").questions), len(wc.examine("plain.csv").problems)],
        "frame": wc.read(source=pd.DataFrame({"time": TIMES}), unit="days").digest,
        "bytes": wc.read(TABLES["times.csv"].encode(), scheme="type_ii", n=9).digest,
    }


def _run(line):
    printed = io.StringIO()
    with contextlib.redirect_stdout(printed):
        status = main(line.split())
    assert status == 0, line
    return printed.getvalue()


def command():
    _write_tables()
    units = "units.csv --time hours --status state --count n --entry since"
    units += " --failed x --running o --left b"
    files = [
        f"{units} --group lot --unit hours --layout times",
        "plain.csv --zero-before 1 --skip-rows 5 --skip-bad-rows",
        "times.csv --model weibull_3p --fix location=-1 --negative-location",
        "times.csv --method rry --positions benard",
        "times.csv --scheme type_i --n 9 --end 30",
        "times.csv --scheme progressive --removals 1 --removals 0 --removals 0 --removals 2",
        "bounds.csv --lower a --upper b",
        "visits.csv --layout current_status --time age --inspected seen --failures found",
        "visits.csv --layout inspections --time age --failures found --survivors 7",
        "counts.csv --layout counts --time age --failures found --suspensions gone",
        "samples.csv --layout samples --samples a --samples b",
        "slots.csv --layout renewal --position slot --time gap --n 3 --end 15",
        "dates.csv --start-date in --end-date out --date-order dmy --cutoff 2022-01-01",
        "russian.csv --encoding cp1251 --separator semicolon --decimal comma --header-row 2"
        " --last-row 5 --time 1 --count 2",
        "book.xlsx --sheet Test",
    ]
    study = "study --model weibull --true scale=100 shape=2 --n 15 --replicates 20 --seed 1"
    rows = _run(f"{study} --known shape --scheme type_i --end 90 --level 0.9 --csv").splitlines()
    return {
        **{flags: json.loads(_run(f"fit {flags} --json")) for flags in files},
        "by": json.loads(_run(f"fit {units} --by lot --fix shape=2 --json")),
        "study": json.loads(
            _run(f"{study} --scheme grouped --observed 0.8 --inspections 3 --json")
        ),
        "csv": dict.fromkeys(next(csv.reader(rows)), len(rows)),
        "text": [bool(_run(line)) for line in ("fit times.csv", study)],
        "preset": bool(_run("study --preset beta_weibull --replicates 2")),
        # A refusal of the address shows that the flag is known, and connects to nothing.
        "scheduler": [
            main([*line.split(), "--scheduler", ""]) for line in (study, f"fit {units} --by lot")
        ],
    }


def reports():
    _write_tables()
    wc.write_report(source=wc.fit(STOPPED), path="a.json", title="Pumps", notes="Ours", level=0.9)
    _run("fit times.csv --report b.json --title Seals --notes Theirs --level 0.8")
    written = [json.loads(Path(name).read_text(encoding="utf-8")) for name in ("a.json", "b.json")]
    return {
        report["title"]: [report["notes"], report["settings"]["bounds"]["level"], report["fit"]]
        for report in written
    }


STEPS = [
    life_data,
    distributions,
    fits,
    bounds,
    bayes,
    comparisons,
    predictions,
    studies,
    reading,
    command,
    reports,
]
ROUTES = ["data", "fit", "regions", "compare", "predict", "bayes", "explorer", "simulate", "report"]
