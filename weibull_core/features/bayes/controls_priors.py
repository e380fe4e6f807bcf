"""The Bayes page's controls for the priors, each over its plot."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

import streamlit as st

from weibull_core.errors import DataError, FitError
from weibull_core.features.bayes import content as sections
from weibull_core.features.bayes.results import (
    default_prior,
    free_parameters,
    made_proper,
    prior_in_use,
    ranges,
    with_proposals,
)
from weibull_core.features.bayes.settings import BayesSettings
from weibull_core.inference.bayes.prior_kinds import KINDS, PriorChoice, vague_density
from weibull_core.models.parameter import Parameter
from weibull_core.ui import state
from weibull_core.ui.display import show

_PROPOSALS = {"": "The kind that suits each"} | {
    kind: f"All {kind}" for kind in KINDS if kind not in ("vague", "between")
}
# A mixture's formula is wider than this column.
_WRAPPED_FORMULA = "<style>.katex-display > .katex { white-space: normal !important; }</style>"
_HELP = {"sigma": "The standard deviation of the parameter's logarithm."}
_ABOUT = (
    "A prior is what you knew before these data, such as “the shape is between 1.5 and 3”. "
    "A vague one leaves it to the data."
)


def controls() -> None:
    workspace = state.workspace()
    st.html(_WRAPPED_FORMULA)
    show(sections.formula(workspace))
    st.caption(_ABOUT)
    with st.container(horizontal=True):
        with st.popover("Propose priors", key="bayes.propose", on_change="rerun"):
            st.caption(
                "Wide priors around the maximum likelihood estimate. They use the data twice, so "
                "the intervals come out too narrow."
            )
            for kind, label in _PROPOSALS.items():
                st.button(label, on_click=_propose, args=(kind,), width="stretch")
        is_vague = not workspace.get(BayesSettings).priors
        has_defaults = any(default_prior(workspace, p.name) for p in free_parameters(workspace))
        st.button(
            "All defaults" if has_defaults else "All vague", on_click=_all_vague, disabled=is_vague
        )
    with st.spinner("Fitting", show_time=True):
        for parameter in free_parameters(workspace):
            with st.container(border=True, gap="xsmall"):
                _one_prior(parameter)


def way_out() -> None:
    """Offered when the posterior is improper."""
    st.button("Use proposed priors", type="primary", on_click=_make_proper)
    st.caption(
        "This puts wide priors around the estimate, which you can then edit. They use the data "
        "twice, so the intervals come out too narrow."
    )


def _one_prior(parameter: Parameter) -> None:
    name, workspace = parameter.name, state.workspace()
    chosen, has_default = prior_in_use(workspace, name), bool(default_prior(workspace, name))
    titles = {"vague": f"Vague ({vague_density(parameter)})", "between": "Between two values"}
    st.selectbox(
        f"Prior of {parameter.label}",
        [kind for kind in KINDS if kind != "vague" or not has_default],
        format_func=lambda kind: titles.get(kind, kind.capitalize()),
        help=f"The {parameter.meaning}.",
        **state.view(
            f"bayes.kind.{name}",
            chosen.kind,
            partial(_change_kind, name),
        ),
    )
    if fields := list(_values(chosen).items()):
        for index, column in enumerate(st.columns(len(fields), gap="xsmall")):
            field, number = fields[index]
            column.number_input(
                field.capitalize(),
                format="%g",
                help=_HELP.get(field),
                **state.view(f"bayes.{name}.{field}", number, partial(_change_number, name, index)),
            )
    if chosen.kind == "between":
        st.number_input(
            "With probability (%)",
            format="%g",
            step=1.0,
            help="How sure you are of that range. Below 100, the data can overrule it.",
            **state.view(
                f"bayes.{name}.probability",
                round(100 * chosen.numbers[-1], 10),
                lambda percent: _change_number(name, 2, round(percent / 100, 12)),
            ),
        )
    try:
        show(replace(sections.prior_plot(workspace, parameter), title=""))
    except (DataError, FitError):
        st.caption("No plot: see the message beside the priors.")


def _values(choice: PriorChoice) -> dict[str, float]:
    """Its numbers by name, but for a probability, which never comes from the data."""
    named = zip(KINDS[choice.kind], choice.numbers, strict=True)
    return {field: number for field, number in named if field != "probability"}


def _store(settings: BayesSettings) -> None:
    state.store(state.workspace().put(settings))


def _propose(kind: str) -> None:
    st.session_state["bayes.propose"] = False
    # The page itself shows why the fixed values allow no proposal.
    with suppress(DataError, FitError):
        _store(with_proposals(state.workspace(), kind))


def _make_proper() -> None:
    _store(made_proper(state.workspace()))


def _all_vague() -> None:
    state.update(BayesSettings, priors=(), proposed=())


def _change_kind(name: str, kind: str) -> None:
    workspace = state.workspace()
    with suppress(DataError, FitError):
        choice = ranges(workspace)[name].as_prior(kind)
        _store(workspace.get(BayesSettings).with_priors({name: choice}, proposed=True))


def _change_number(name: str, index: int, number: float) -> None:
    settings = state.workspace().get(BayesSettings)
    kind, numbers = prior_in_use(state.workspace(), name)
    changed = PriorChoice(kind, (*numbers[:index], number, *numbers[index + 1 :]))
    # A prior still leans on the data while any of its numbers is the proposed one.
    offered = _values(ranges(state.workspace())[name].as_prior(kind))
    leans = any(new == offered[field] != 0 for field, new in _values(changed).items())
    _store(settings.with_priors({name: changed}, proposed=leans and name in settings.proposed))
