"""Widgets for the fields of a scenario, built from the catalogues' descriptions."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import streamlit as st

from dmpviz.base.checks import MAX_SEED
from dmpviz.base.parameters import Parameter
from dmpviz.networks.catalogue import NETWORKS
from dmpviz.scenario.value import NET, Scenario
from dmpviz.solvers.methods import METHODS, methods_for
from dmpviz.solvers.problem import BRANCHED
from dmpviz.ui.parts.sliders import slider as slider
from dmpviz.ui.parts.sliders import stop_slider
from dmpviz.ui.server.limits import MAX_BRANCHES
from dmpviz.ui.session.address import Binding
from dmpviz.ui.session.messages import plain

_LISTED_LABELS = 5000  # with more, a label is typed


@dataclass(frozen=True)
class ScenarioWidgets:
    """``bind`` is `Setting.control` for wherever the scenario is kept."""

    scenario: Scenario
    bind: Callable[[str, object, Callable[[Scenario, Any], Scenario]], Any]

    def field(self, name: str) -> Binding:
        shown = getattr(self.scenario, name)
        binding: Binding = self.bind(name, shown, lambda old, value: replace(old, **{name: value}))
        return binding

    def number(self, name: str, value: float) -> Binding:
        """For one of `Scenario.numbers`."""
        owner = self.scenario.network if name.startswith(NET) else self.scenario.model
        key = f"{owner}.{name.removeprefix(NET)}"
        binding: Binding = self.bind(key, value, partial(_with_number, name))
        return binding

    def directed(self) -> None:
        if self.scenario.upload or NETWORKS[self.scenario.network].has_directions:
            about = "An edge then acts only from its source on its target."
            st.toggle("Directed", help=about, **self.field("directed"))

    def network_settings(self, rarely_used: bool, hidden: Collection[str] = ()) -> None:
        for p in self.scenario.network_parameters:
            if p.rarely_used == rarely_used and NET + p.name not in hidden:
                value = self.scenario.network_settings[p.name]
                slider(p, value, self.number(NET + p.name, value))

    def rates(self, rarely_used: bool, hidden: Collection[str] = ()) -> None:
        numbers = self.scenario.numbers
        wanted = [p for p in self.scenario.rate_parameters if p.rarely_used == rarely_used]
        for parameter in [p for p in wanted if p.name not in hidden]:
            if column := self.scenario.columns.get(parameter.name):
                st.caption(plain(f"{parameter.label} comes from the column {column}."))
                continue
            if parameter.name in self.scenario.contacts:
                parameter = replace(parameter, meaning=f"{parameter.meaning}, each contact")
            value = numbers[parameter.name]
            slider(parameter, value, self.number(parameter.name, value))

    def steps(self, most: int) -> None:
        about = Parameter("steps", "T", "steps", "How many time steps to follow.", 10, 0, most, 1)
        slider(about, self.scenario.steps, self.field("steps"))

    def runs(self, most: int, optional: bool) -> None:
        stops = {10**power for power in range(2, len(str(most)))} | ({0} if optional else set())
        stop_slider(
            "Monte Carlo runs",
            {runs: f"{runs:,}" if runs else "off" for runs in sorted({*stops, self.scenario.runs})},
            self.scenario.runs,
            self.field("runs"),
            "Random runs to check DMP against. Four times as many halve the noise.",
        )

    def method(self) -> None:
        chosen, usual = self.scenario.solver[0], self.scenario.usual_method
        st.selectbox(
            "Method",
            list(dict.fromkeys([*methods_for(self.scenario.build_model()), chosen])),
            format_func=lambda name: METHODS[name].title,
            help=METHODS[chosen].summary,
            **self.bind(
                "method",
                chosen,
                lambda old, new: replace(old, method="dmp" if new == usual else new),
            ),
        )
        if chosen == BRANCHED:
            self.branches()

    def branches(self) -> None:
        stops = {2**power for power in range(MAX_BRANCHES.bit_length())}
        stop_slider(
            "Branches",
            {count: f"{count:,}" for count in sorted({*stops, self.scenario.branches})},
            self.scenario.branches,
            self.field("branches"),
            "How many early outcomes branched DMP keeps apart. Each costs one plain solve.",
        )

    def seed(self) -> None:
        about = "The same seed gives the same runs."
        st.number_input("Monte Carlo seed", 0, MAX_SEED, help=about, **self.field("seed"))


def _with_number(name: str, scenario: Scenario, value: float) -> Scenario:
    """A slider can still be moved while the page that has lost it is on its way."""
    return scenario.with_numbers({name: value}) if name in scenario.numbers else scenario


def _offer(labels: Sequence[str], chosen: Sequence[str]) -> dict[str, Any]:
    # A label that the network has lost stays on show until the user removes it.
    is_listed = len(labels) <= _LISTED_LABELS
    options = list(dict.fromkeys([*(labels if is_listed else labels[:20]), *chosen]))
    return {"options": options, "accept_new_options": not is_listed}


def node_picker(label: str, labels: Sequence[str], chosen: Sequence[str], **more: Any) -> None:
    st.multiselect(label, select_all=False, **_offer(labels, chosen), **more)


def one_node_picker(label: str, labels: Sequence[str], chosen: str | None, **more: Any) -> None:
    st.selectbox(label, **_offer(labels, [chosen] if chosen else []), **more)
