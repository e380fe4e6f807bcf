import weibull_core as wc
from weibull_core.features.simulate.studies import PaperStudy, runs, with_study
from weibull_core.workspace.current_fit import BoundSettings, FitSettings, current_fit, with_model
from weibull_core.workspace.workspace import Origin, Workspace


def test_results_are_remembered_within_a_bound_that_spares_a_study():
    workspace = Workspace.of_example("generator_fans")
    first = current_fit(workspace)
    workspace = with_study(workspace, PaperStudy("length_biased"))
    run = runs(workspace)["length_biased"]
    assert current_fit(workspace.put(BoundSettings(level=0.9))) is first
    for number in range(1000):
        workspace.cached(abs, number)
    assert current_fit(workspace) is not first
    assert runs(workspace) == {"length_biased": run}


def test_fixed_values_follow_a_revision_but_not_other_data_or_another_model():
    chosen = FitSettings("weibull", (("shape", 2.0),))
    workspace = Workspace(wc.LifeData([1, 2]), Origin("a.csv")).put(chosen)
    other = wc.LifeData([1, 2, 3])
    assert workspace.corrected(other, Origin("b.csv")).get(FitSettings) == chosen
    assert workspace.with_data(other, Origin("a.csv")).get(FitSettings).fixed == ()
    assert with_model(workspace, "lognormal").get(FitSettings) == FitSettings("lognormal")
