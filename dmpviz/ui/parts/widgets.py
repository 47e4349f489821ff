"""Widgets for the fields of a scenario, built from the catalogues' descriptions."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import streamlit as st

from dmpviz.base.checks import MAX_SEED
from dmpviz.base.parameters import Parameter
from dmpviz.networks.catalogue import NETWORKS
from dmpviz.scenario.value import NET, Scenario
from dmpviz.solvers.methods import METHODS, methods_for
from dmpviz.solvers.problem import BRANCHED
from dmpviz.ui.server.limits import MAX_BRANCHES
from dmpviz.ui.session.messages import plain

_WIDEST_SLIDER = 10_000  # a parameter with more stops than this is typed
_LISTED_LABELS = 5000  # with more, a label is typed


@dataclass(frozen=True)
class ScenarioWidgets:
    """``bind`` is `Setting.control` for wherever the scenario is kept."""

    scenario: Scenario
    bind: Callable[[str, object, Callable[[Scenario, Any], Scenario]], dict[str, Any]]

    def field(self, name: str) -> dict[str, Any]:
        shown = getattr(self.scenario, name)
        return self.bind(name, shown, lambda old, value: replace(old, **{name: value}))

    def directed(self) -> None:
        if self.scenario.upload or NETWORKS[self.scenario.network].has_directions:
            about = "An edge then acts only from its source on its target."
            st.toggle("Directed", help=about, **self.field("directed"))

    def network_settings(self, rarely_used: bool, hidden: Collection[str] = ()) -> None:
        name = self.scenario.network
        wanted = [p for p in self.scenario.network_parameters if p.rarely_used == rarely_used]
        self._sliders("network_settings", name, [p for p in wanted if NET + p.name not in hidden])

    def rates(self, rarely_used: bool, hidden: Collection[str] = ()) -> None:
        name = self.scenario.model
        wanted = [p for p in self.scenario.entry.parameters if p.rarely_used == rarely_used]
        for parameter in [p for p in wanted if p.name not in hidden]:
            if column := self.scenario.columns.get(parameter.name):
                st.caption(plain(f"{parameter.label} comes from the column {column}."))
                continue
            if parameter.name in self.scenario.contacts:
                parameter = replace(parameter, meaning=f"{parameter.meaning}, each contact")
            self._sliders("rates", name, [parameter])

    def steps(self, most: int) -> None:
        st.slider(
            "T · steps", 0, most, help="How many time steps to follow.", **self.field("steps")
        )

    def runs(self, most: int, optional: bool) -> None:
        stops = {10**power for power in range(2, len(str(most)))} | ({0} if optional else set())
        st.select_slider(
            "Monte Carlo runs",
            sorted({*stops, self.scenario.runs}),
            format_func=lambda runs: f"{runs:,}" if runs else "off",
            help="Random runs to check DMP against. Four times as many halve the noise.",
            **self.field("runs"),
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
        st.select_slider(
            "Branches",
            sorted({*stops, self.scenario.branches}),
            help="How many early outcomes branched DMP keeps apart. Each costs one plain solve.",
            **self.field("branches"),
        )

    def seed(self) -> None:
        about = "The same seed gives the same runs."
        st.number_input("Monte Carlo seed", 0, MAX_SEED, help=about, **self.field("seed"))

    def _sliders(self, group: str, owner: str, parameters: Sequence[Parameter]) -> None:
        values: Mapping[str, float] = getattr(self.scenario, group)
        for parameter in parameters:

            def change(old: Scenario, value: float, name: str = parameter.name) -> Scenario:
                changes: dict[str, Any] = {group: {**getattr(old, group), name: value}}
                return replace(old, **changes)

            value = values[parameter.name]
            slider(parameter, value, self.bind(f"{owner}.{parameter.name}", value, change))


def slider(parameter: Parameter, value: float, binding: Mapping[str, Any]) -> None:
    kind = type(parameter.step)
    low, high = kind(parameter.low), kind(parameter.high)
    widget: Callable[..., object] = st.slider
    if (high - low) / parameter.step > _WIDEST_SLIDER:
        widget = st.number_input
    widget(
        parameter.label.replace("_", r"\_"),  # the only Markdown that a typed name can hold
        low,
        high,
        step=parameter.step,
        # A link can hold a value between two stops, and the label must not round it away.
        format="%d" if kind is int else "%.2f" if round(value, 2) == value else "%g",
        help=parameter.help,
        **binding,
    )


def _offer(labels: Sequence[str], chosen: Sequence[str]) -> dict[str, Any]:
    # A label that the network has lost stays on show until the user removes it.
    is_listed = len(labels) <= _LISTED_LABELS
    options = list(dict.fromkeys([*(labels if is_listed else labels[:20]), *chosen]))
    return {"options": options, "accept_new_options": not is_listed}


def node_picker(label: str, labels: Sequence[str], chosen: Sequence[str], **more: Any) -> None:
    st.multiselect(label, select_all=False, **_offer(labels, chosen), **more)


def one_node_picker(label: str, labels: Sequence[str], chosen: str | None, **more: Any) -> None:
    st.selectbox(label, **_offer(labels, [chosen] if chosen else []), **more)
