"""The Plan page's two questions."""

from functools import partial

import streamlit as st

from weibull_core.analysis.deciding.demonstration import MOST_FAILURES, MOST_UNITS
from weibull_core.features.plan import results
from weibull_core.features.plan.settings import DemonstrationSettings, PrecisionSettings
from weibull_core.features.report.controls_adding import add_to_report
from weibull_core.ui import choices, state
from weibull_core.ui.choices import with_time_unit
from weibull_core.workspace.workspace import Settings

_WIDTH = 190
_GIVEN = {"test_time": "The units", "units": "The test time"}
_SHAPE = "Above 1 for wear-out. Take it from earlier tests of the same way of failing."


def demonstration() -> None:
    kind, workspace = DemonstrationSettings, state.workspace()
    asked, values = workspace.get(kind), results.demonstration_values(workspace)
    bind = partial(state.bind, kind)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        choices.level_input("Reliability to show", kind, "reliability", 99.99999, _WIDTH)
        _number(with_time_unit("At an age of"), kind, "time", values.time)
        choices.level_input("Confidence", kind, width=_WIDTH)
        _number("Weibull shape", kind, "shape", values.shape, _SHAPE)
        add_to_report("demonstration")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.selectbox(
            "Find", list(_GIVEN), format_func=_GIVEN.__getitem__, width=_WIDTH, **bind("given")
        )
        if asked.given == "units":
            st.number_input("Units on test", 1, MOST_UNITS, width=_WIDTH, **bind("units"))
        else:
            _number(with_time_unit("Test time"), kind, "test_time", values.test_time)
        st.number_input("Failures allowed", 0, MOST_FAILURES, width=_WIDTH, **bind("failures"))
        hint = "The age at which your product's reliability really falls to the one to show."
        _number(with_time_unit("True life"), kind, "true_life", values.true_life, hint)
    _source(asked.shape is None, "The shape is")


def precision() -> None:
    kind, workspace = PrecisionSettings, state.workspace()
    asked, values = workspace.get(kind), results.precision_values(workspace)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        _number("B-life: failed (%)", kind, "percent", asked.percent)
        hint = "With 1.5, the estimate should lie between the truth ÷ 1.5 and the truth × 1.5."
        _number("Within a factor of", kind, "factor", asked.factor, hint)
        choices.level_input("Confidence", kind, width=_WIDTH)
        add_to_report("precision")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        _number(with_time_unit("Guess at that life"), kind, "life", values.life)
        _number("Guess at the shape", kind, "shape", values.shape, _SHAPE)
        _number(with_time_unit("Test time"), kind, "test_time", values.test_time)
    _source(asked.shape is None and asked.life is None, "The guesses are")


def _source(is_default: bool, what: str) -> None:
    if not is_default:
        return
    if results.fitted_weibull(state.workspace()) is None:
        st.caption(f"{what} only an example, since the current fit is no single Weibull.")
    else:
        st.caption(f"{what} from the current fit. For another product, type its own.")


def _number(
    label: str, kind: type[Settings], field: str, shown: float, hint: str | None = None
) -> None:
    power = int(f"{shown:e}".split("e")[1]) if 1e-300 < shown < 1e300 else 0
    st.number_input(
        label,
        step=10.0 ** (power - 1),
        format="%g",
        help=hint,
        width=_WIDTH,
        **state.bind(kind, field, float(shown)),
    )
