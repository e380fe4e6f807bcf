"""The papers' studies, and runs that are stopped."""

import numpy as np
import pandas as pd
import pytest

import weibull_core as wc
from weibull_core.analysis.simulating.presets import PRESETS
from weibull_core.analysis.simulating.presets.length_biased import RELIABILITIES
from weibull_core.analysis.simulating.study_grid import GridDesign
from weibull_core.features.simulate import content_papers
from weibull_core.features.simulate.content_tables import with_error
from weibull_core.features.simulate.run import Run
from weibull_core.reports.blocks import Chart, Table, cell_text


def run_jobs(run, count):
    for _ in range(count):
        run.advance()
    return run.results()


def test_a_stopped_run_keeps_every_cell_and_continues_to_the_same_end():
    truth = wc.distribution("weibull", scale=1, shape=2)
    design = GridDesign.checked(truth, "complete", [5, 8], known="shape", replicates=1200)
    run = Run(design)
    assert run.results() is None
    assert [study.replicates for study in run_jobs(run, 2).studies.values()] == [1000, 1000]
    assert (run.done, run.total, run.is_finished) == (2000, 2400, False)
    pd.testing.assert_frame_equal(run_jobs(run, 2).to_frame(), design.run().to_frame())
    assert run.is_finished


def test_the_beta_weibull_preset_has_the_papers_design():
    preset = PRESETS["beta_weibull"]()
    assert Run(preset).total == 600_000
    designs = [d for grid in preset.grids.values() for d in grid.designs.values()]
    assert {(d.truth.params["c"], d.truth.params["a"]) for d in designs} == {
        (1.5, 0.5),
        (1.5, 1.5),
        (0.5, 1.5),
    }
    assert {d.plan.r for d in designs if d.plan.n == 150} == {105, 120, 135, 150}


def test_the_three_reliability_estimates_are_those_of_the_public_functions():
    job = PRESETS["length_biased"](replicates=2).jobs()[0]
    values, truth = job(), job.chunk.design.truth
    data = wc.LifeData(*job.chunk.samples().to_rows(1))
    fit, posterior = wc.fit(data, truth.model), wc.posterior(data, truth.model)
    for place in (0, 4, 6):
        target = wc.Reliability(float(truth.isf(RELIABILITIES[place])))
        expected = (
            target.value(fit.distribution),
            posterior.mean(target),
            wc.lindley(fit, target)[0],
        )
        np.testing.assert_allclose(values[1, :, place], expected, atol=1e-3)


def test_the_regions_preset_fixes_each_parameter_under_both_schemes():
    jobs = PRESETS["modified_weibull"]().jobs()
    assert len({(job.scheme, job.fixed, job.n) for job in jobs}) == 2 * 3 * 3
    drawn = jobs[-1]()
    assert isinstance(drawn.data.plan, wc.Renewal)
    beta, gamma = drawn.region.curves[0][0]
    edge = wc.fit(drawn.data, "modified_weibull", {"alpha": 0.5, "beta": beta, "gamma": gamma})
    assert 2 * (drawn.region.fit.loglik - edge.loglik) == pytest.approx(5.991, abs=0.03)


@pytest.mark.parametrize(
    ("name", "replicates"), [("beta_weibull", 10), ("length_biased", 10), ("modified_weibull", 1)]
)
def test_a_part_of_any_preset_has_tables_plots_and_a_csv(name, replicates):
    results = run_jobs(Run(PRESETS[name](replicates=replicates)), 2)
    blocks = content_papers.view(results, 0).blocks
    assert any(isinstance(block, Chart) for block in blocks)
    cells = [cell_text(c) for b in blocks if isinstance(b, Table) for row in b.rows for c in row]
    assert cells and not any("nan" in cell for cell in cells)
    assert results.to_frame()["n"].nunique() >= 1
    assert len(results.to_frame()) >= 4


@pytest.mark.parametrize(
    ("value", "error", "text"),
    [
        (0.029412, 0.000512, "0.02941 ± 0.00051"),
        (-713.2, 258, "−710 ± 260"),
        (7.021e7, 3.9e6, "(7.02 ± 0.39)×10⁷"),
        (2.81e-5, 4.3e-6, "(2.81 ± 0.43)×10⁻⁵"),
        (1.0, 0.0, "1"),
        (np.nan, np.nan, "–"),
    ],
)
def test_figures_show_the_digits_that_their_error_allows(value, error, text):
    assert cell_text(with_error(value, error)) == text
