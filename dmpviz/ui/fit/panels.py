"""The panels of the Fit page."""

from dataclasses import dataclass, replace
from typing import Any

import streamlit as st

from dmpviz.base.checks import counted
from dmpviz.scenario.value import Scenario
from dmpviz.ui.fit.results import UNSEEN, Case, Fitted, Trial, keys_of, trial_of
from dmpviz.ui.fit.settings import STUDY, Study, fittable, short_name
from dmpviz.ui.parts.chart import download_menu, show_plot
from dmpviz.ui.parts.player import admit_picture, positions_of, show_player
from dmpviz.ui.parts.sliders import Slider, sliders
from dmpviz.ui.parts.sliders.following import Frame, Moved
from dmpviz.ui.parts.widgets import ScenarioWidgets
from dmpviz.ui.server.drag_pacing import runs_in_a_frame
from dmpviz.ui.session.messages import banner, plain
from dmpviz.ui.session.navigation import EXPLORE
from dmpviz.ui.session.shared_scenario import SCENARIO
from dmpviz.views.charts.fit import band_chart, rate_chart
from dmpviz.views.palette import NEUTRAL, state_colours
from dmpviz.views.player import player_data, results_data
from dmpviz.views.plot import Plot

ASKED = "fit asked for"  # the outbreak's key
_PLAYER, _BAND, _SLIDERS, _CHOSEN = "observed", "band", "guesses", "rate on show"
_SIDE_BY_SIDE = 2  # rates; with more, one is chosen


@dataclass(frozen=True, eq=False)
class Board:
    """The page as it stands."""

    scenario: Scenario
    study: Study
    case: Case
    guess: Trial
    fitted: Fitted | None
    shown: tuple[str, ...] = ()  # the rates whose curves are drawn

    @property
    def estimates(self) -> dict[str, float]:
        return dict(self.fitted.fit.table.estimate.dropna()) if self.fitted else {}

    def truth(self, name: str) -> float | None:
        return self.case.practice.truth.numbers[name] if self.case.practice else None

    def plots(self) -> dict[str, Plot]:
        states, fitted = self.case.observed.problem.states, self.fitted
        if fitted is None:
            return {_BAND: band_chart(self.guess.check, states)}
        plots = {_BAND: band_chart(fitted.trial.check, states, self.guess.check)}
        for place, name in enumerate(self.shown):
            _, low, high = fitted.fit.table.loc[name]
            plots[f"rate-{place}"] = rate_chart(
                fittable(self.scenario)[name].label,
                fitted.curves[name],
                (low, high),
                fitted.fit.samples is not None,
                self.truth(name),
                self.scenario.numbers[name],
            )
        return plots

    @property
    def score(self) -> str:
        return "Yours cover {} of {}".format(*self.guess.check.covered)


def frame_of(board: Board, moved: Moved) -> Frame:
    scenario = moved[SCENARIO]
    is_same = keys_of(scenario, moved[STUDY])[1] == board.case.key
    if not (is_same and runs_in_a_frame(board.case.observed.problem, 1)):
        return Frame(stale=["stage"])
    guess = trial_of(board.case, scenario.build_model(), moved.progress)
    now = replace(board, scenario=scenario, guess=guess)
    players = {} if board.fitted else {_PLAYER: results_data(board.case.picture, guess.picture)}
    return Frame(players, now.plots(), {_SLIDERS: now.score})


def guess_sliders(scenario: Scenario, study: Study, board: Board | None) -> None:
    widgets, rates, numbers = (
        ScenarioWidgets(scenario, SCENARIO.control),
        fittable(scenario),
        scenario.numbers,
    )
    group = [
        Slider(rates[n], numbers[n], widgets.number(n, numbers[n])) for n in study.free_in(scenario)
    ]
    about = "How many observed points lie in the band of your sliders' rates."
    sliders(_SLIDERS, group, board.score if board else "", about_note=about)


def verdict(board: Board) -> None:
    case, fitted, own = board.case, board.fitted, board.study.own
    if fitted is None:
        lead = (
            f"Your data: {own.file.name}"
            if own
            else "This outbreak is simulated, with hidden rates."
        )
        task = "drag the sliders until the model's bands cover the observed dots. Then press Fit."
        banner("unknown", "Find the rates", task, lead)
        return
    fit, rates = fitted.fit, fittable(board.scenario)
    checked = fitted.trial.check.sentence("the fitted model")
    silent = [f"The data say nothing about {short_name(rates[name])}." for name in fit.uninformed]
    lead = fitted.effect or _against_the_truth(board, fitted)
    how = "Every move is known" if fit.samples is None else "Some moves are hidden"
    method = "this is the exact likelihood." if fit.samples is None else "outbreaks were sampled."
    words = " ".join([method, *silent, fit.doubt, checked, case.observed.note])
    is_good = fit.is_reliable and fitted.trial.check.suits
    banner("close" if is_good else "rough" if fit.is_reliable else "poor", how, words, lead)


def _against_the_truth(board: Board, fitted: Fitted) -> str:
    table = fitted.fit.table
    held = sum(bool(row.low <= board.truth(name) <= row.high) for name, row in table.iterrows())
    told = f"The simulation's true rate lies in {held} of {counted(len(table), 'interval')}."
    return told + " One in twenty misses by chance." * (held < len(table))


def picture(board: Board) -> None:
    case, named = board.case, board.scenario.load()
    if not admit_picture(named, case.picture.steps, len(case.picture.states)):
        return
    model = board.fitted.trial if board.fitted else board.guess
    results, places = (case.picture, model.picture), positions_of(named, st.container())
    problem, meanings = case.observed.problem, board.scenario.entry.meanings
    data: dict[str, Any] = player_data(problem.network, places, *results, case.sources, meanings)
    first = ", the first outbreak" * (len(case.observed.runs) > 1)
    data["names"] = [f"Observed{first}", "The fitted model" if board.fitted else "Your rates"]
    data |= {"show": "both", "colours": [*state_colours(problem.states), NEUTRAL]}
    data["unlisted"] = [] if case.picture[UNSEEN].any() else [UNSEEN]
    show_player(data, _PLAYER)


def charts(board: Board, is_busy: bool) -> Board:
    """Gives the board with the rates that it drew."""
    fitted, rates = board.fitted, fittable(board.scenario)
    st.markdown(f"**Observed, beside {'the fitted model' if fitted else 'your rates'}**")
    band, below = st.container(key="error-chart" if fitted else "lone-band"), st.container(gap=None)
    with below:
        if fitted is None:
            _invitation(board, is_busy)
        else:
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                shown = list(fitted.curves)
                if len(shown) > _SIDE_BY_SIDE:
                    titles = {name: _in_words(board, name) for name in shown}
                    menu: dict[str, Any] = {"key": _CHOSEN, "label_visibility": "collapsed"}
                    shown = [st.selectbox("Rate", titles, format_func=titles.__getitem__, **menu)]
                else:
                    for name in shown:
                        st.markdown(f"**{plain(_in_words(board, name))}**", width="stretch")
            board = replace(board, shown=tuple(name for name in shown if name in rates))
    plots = board.plots()
    with band:
        show_plot(plots.pop(_BAND), _BAND)
        if fitted:
            with st.container(key="corner-band", width="content"):
                download_menu(_BAND, "fit", fitted.fit.table.reset_index)
    with below, st.container(key="rate-charts", horizontal=True, wrap=False, gap="xsmall"):
        for key, plot in plots.items():
            with st.container():
                show_plot(plot, key)
    return board


def _in_words(board: Board, name: str) -> str:
    estimate, low, high = board.fitted.fit.table.loc[name] if board.fitted else (0, 0, 0)
    return (
        f"{short_name(fittable(board.scenario)[name])} = {estimate:.3g} ({low:.2g} to {high:.2g})"
    )


def _invitation(board: Board, is_busy: bool) -> None:
    st.space("small")
    st.markdown(
        "Your eye has only the curves. A fit also uses **who** fell ill beside whom, and gives "
        "each rate a 95% interval."
    )
    st.space("xsmall")
    asked = {ASKED: None if is_busy else board.case.outbreak_key}
    st.button(
        "Stop" if is_busy else "Fit",
        type="secondary" if is_busy else "primary",
        icon=None if is_busy else ":material/target:",
        width=160,
        on_click=st.session_state.update,
        args=(asked,),
    )


def explore_button(board: Board) -> None:
    if board.fitted and st.button("Open the fit in Explore", icon=":material/open_in_new:"):
        observed, labels = board.case.observed, board.scenario.load().labels
        scenario = board.scenario.with_numbers(
            {k: float(f"{v:.4g}") for k, v in board.estimates.items()}
        )
        if board.study.own:
            starters = tuple(labels[node] for node in board.case.sources)
            start: dict[str, Any] = {"pick": "labels", "sources": starters, "start": ""}
            scenario = replace(scenario, steps=observed.problem.steps, **start)
        SCENARIO.update(lambda _: scenario)
        st.switch_page(EXPLORE)
