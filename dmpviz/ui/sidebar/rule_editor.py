"""The dialog in which a model is typed, and that model's place in the sidebar."""

from dataclasses import replace

import streamlit as st

from dmpviz.base.errors import InputError, LimitError
from dmpviz.models.catalogue import ModelEntry
from dmpviz.models.custom import (
    CUSTOM,
    EXAMPLES,
    MAX_CHARACTERS,
    advice_on_ties,
    custom_entry,
    with_symbols,
)
from dmpviz.models.rules import leads_back
from dmpviz.scenario.value import Scenario
from dmpviz.studies.accuracy.verdict import WHY_NO_DMP
from dmpviz.studies.cost_growth import growth
from dmpviz.ui.server.limits import MAX_STEPS, budget_for
from dmpviz.ui.session import dialogs
from dmpviz.ui.session.messages import plain, show_error
from dmpviz.ui.session.shared_scenario import SCENARIO
from dmpviz.views.diagram import diagram_of

_TEXT, _EXAMPLE, _BEFORE = "typed rules", "example rules", "rules before the example"
_GUIDE = """
`S + I -> E : lam = 0.3` Each neighbour in I gives an S that chance a step.

`I -> R : mu = 0.2` A node moves by itself. `I -> R : ill = after 5` does so after 5 steps.

A named rate gets a slider. Of rules that compete the first wins, or any with `ties: random`.
"""


def show_diagram(entry: ModelEntry) -> None:
    st.image(diagram_of(entry))


def summary(scenario: Scenario) -> None:
    with st.container(key="small-diagram"):
        show_diagram(scenario.entry)
    st.button(
        "Edit the rules",
        icon=":material/edit:",
        width="stretch",
        key="edit rules",
        on_click=dialogs.show,
        args=(CUSTOM,),
    )


def _take_example() -> None:
    if name := st.session_state[_EXAMPLE]:
        if st.session_state[_TEXT] not in EXAMPLES.values():
            st.session_state[_BEFORE] = st.session_state[_TEXT]
        st.session_state[_TEXT], st.session_state[_EXAMPLE] = EXAMPLES[name], None


def _take_back() -> None:
    st.session_state[_TEXT] = st.session_state.pop(_BEFORE)


@st.dialog("Your own rules", width="large", on_dismiss=dialogs.close)
def dialog() -> None:
    now = SCENARIO.value
    # A draft is kept when the dialog is closed, until other rules come in by a link or a file.
    if _TEXT not in st.session_state or now.rules not in ("", st.session_state.get("rules edited")):
        st.session_state[_TEXT] = now.rules or EXAMPLES["Vaccination"]
        st.session_state["rules edited"] = now.rules
    typing, understood = st.columns(2, gap="medium")
    with typing, st.container(gap="xsmall"):
        st.pills("Start from an example", EXAMPLES, key=_EXAMPLE, on_change=_take_example)
        text = st.text_area(
            "Rules", height=190, max_chars=MAX_CHARACTERS, key=_TEXT, persist_state="session"
        )
        with st.container(horizontal=True):
            st.button("Check")  # leaving the text is what sends it
            use = st.button("Use these rules", type="primary")
            if _BEFORE in st.session_state:
                st.button("Bring back my text", type="tertiary", on_click=_take_back)
        st.markdown(_GUIDE)
    with understood:
        try:
            proposal = _with_rules(now, text)
            show_diagram(proposal.entry)
            _explain(proposal)
        except (InputError, LimitError) as error:
            show_error(error)
            return
    if use:
        SCENARIO.update(lambda _: proposal)
        dialogs.close()
        st.rerun()


def _with_rules(scenario: Scenario, text: str) -> Scenario:
    """Sliders stay as they were, unless the text gives their rates new values."""
    typed = {p.name: p.default for p in custom_entry(text).parameters}
    fresh = Scenario(model=CUSTOM, rules=text)
    if scenario.model == CUSTOM:
        same = [p.name for p in scenario.entry.parameters if typed.get(p.name) == p.default]
        fresh = fresh.with_rates({n: scenario.rates[n] for n in same})
    return scenario.with_model_of(fresh)


def _explain(scenario: Scenario) -> None:
    problem = replace(scenario.plain(), pick="hubs", count=1, start="", steps=MAX_STEPS).problem()
    model, found = problem.model, growth(problem, budget_for(problem.network))
    st.caption(
        "On a solid arrow, λ · I is a chance λ for each neighbour in I. A dashed one needs none."
    )
    st.markdown(
        plain(f"Sources start in {model.spreading_state}, and all others in {model.states[0]}.")
    )
    if leads_back(model):
        st.markdown(f"A rule leads back, so the pair approximation solves this. {WHY_NO_DMP}")
    entered = {rule.target for rule, _ in with_symbols(scenario.entry)} | {
        model.states[0],
        model.spreading_state,
    }
    if idle := [state for state in model.states if state not in entered]:
        st.warning(plain(f"No rule leads to {', '.join(idle)}. Is that a typing mistake?"))
    if advice := advice_on_ties(scenario.rules):
        st.warning(plain(advice))
    fits = (
        f"all {MAX_STEPS} steps fit"
        if found.fitting_steps == MAX_STEPS
        else f"{found.fitting_steps} steps fit"
    )
    show = st.info if found.fitting_steps >= scenario.steps else st.warning
    show(
        f"The cost grows as **{found.law}** with the number of steps T. On this network "
        f"({plain(scenario.title)}), **{fits}** the app's limits."
        + " Each contact move in a row raises the power by one."
        * (found.exponent > 1),
        icon=":material/timer:",
    )
