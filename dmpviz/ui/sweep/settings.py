"""The Sweep page's settings and their controls."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st

from dmpviz.base.checks import whole_number
from dmpviz.scenario.link import Fields, Query
from dmpviz.scenario.value import Scenario
from dmpviz.studies.sweep.view import MEASURES, STYLES, Axis, SweepSpace, SweepView
from dmpviz.ui.server.limits import MAX_SWEEP_POINTS
from dmpviz.ui.session.address import Setting, sync_address
from dmpviz.ui.session.messages import plain
from dmpviz.ui.session.shared_scenario import SCENARIO, scenario_in

_NOTHING = "-"  # no rate can have this name


def _within_limits(view: SweepView) -> SweepView:
    for axis in view.axes:
        whole_number(f"The number of points in vary {axis.name}", axis.count, 2, MAX_SWEEP_POINTS)
    return view


def view_setting(space: SweepSpace) -> Setting[SweepView]:
    return Setting(f"sweep of {space.key}", SweepView.default(space), _within_limits)


def linked_scenario() -> Scenario:
    """The one that Explore shows. Each model keeps a sweep of its own."""

    def read(fields: Fields) -> list[tuple[Setting[Any], Any]]:
        scenario = scenario_in(fields)
        if not (space := SweepSpace.of(scenario)).offered:
            return [(SCENARIO, scenario)]
        setting = view_setting(space)
        return [(SCENARIO, scenario), (setting, setting.default.updated(fields))]

    def write() -> Query:
        scenario = SCENARIO.value
        sweep = view_of(scenario).to_query() if SweepSpace.of(scenario).offered else {}
        return scenario.to_query() | sweep

    sync_address(read, write)
    return SCENARIO.value


def view_of(scenario: Scenario) -> SweepView:
    space = SweepSpace.of(scenario)
    setting = view_setting(space)
    setting.set(setting.value.within(space))
    return setting.value


def sweep_controls(view: SweepView) -> None:
    def field(name: str) -> dict[str, Any]:
        return view_setting(view.space).control(
            f"sweep.{view.space.model}.{name}",
            getattr(view, name),
            lambda old, value: replace(old, **{name: value}),
        )

    for position in (0, 1)[: len(view.space.parameters)]:
        _axis_controls(view, position)
    measures = view.space.measures
    st.selectbox(
        "Show",
        measures,
        format_func=lambda key: measures[key].title,
        help="The outbreak is the share of nodes that the spread has reached.",
        width=170,
        **field("measure"),
    )
    with st.popover("Options"), st.container(width=260):
        _options(view, field)


def _options(view: SweepView, field: Callable[[str], dict[str, Any]]) -> None:
    choice: dict[str, Any] = {"required": True, "width": "stretch", "label_visibility": "collapsed"}
    if MEASURES[view.measure].needs_state:
        st.segmented_control(
            "State", view.space.states, format_func=plain, **choice, **field("state")
        )
    if len(view.axes) == 2:
        st.segmented_control(
            "Draw as", STYLES, format_func=STYLES.__getitem__, **choice, **field("style")
        )
    if view.measure != "error":
        st.toggle(
            "Monte Carlo in every cell",
            help="It follows once the grid is full, with the sidebar's number of runs.",
            **field("check"),
        )


def _axis_controls(view: SweepView, position: int) -> None:
    setting, parameters = view_setting(view.space), view.space.parameters
    axis = view.axes[position] if position < len(view.axes) else None
    key = f"sweep.{view.space.model}.{position}"

    def with_axis(old: SweepView, **changes: Any) -> SweepView:
        axes = list(old.axes)
        axes[position] = replace(axes[position], **changes)
        return replace(old, axes=tuple(axes))

    st.selectbox(
        ("Sweep", "Against")[position],
        [
            *[_NOTHING] * position,
            *(n for n in parameters if not position or n != view.axes[0].name),
        ],
        format_func=lambda name: parameters[name].label if name in parameters else "Nothing else",
        width=158,
        **setting.control(
            key, axis.name if axis else _NOTHING, lambda old, name: _chosen(old, position, name)
        ),
    )
    if axis is None:
        return
    parameter = parameters[axis.name]
    kind: Any = int if axis.is_whole else float
    for end, label in (("low", "From"), ("high", "To")):

        def change(old: SweepView, value: float, end: str = end) -> SweepView:
            ends = {"low": old.axes[position].low, "high": old.axes[position].high}
            ends[end] = round(value, 12)
            if ends["low"] >= ends["high"]:  # the other end gives way
                ends |= {"high": parameter.high} if end == "low" else {"low": parameter.low}
            return with_axis(old, **ends)

        st.number_input(
            label,
            kind(parameter.low),
            kind(parameter.high),
            step=parameter.step,
            format="%d" if axis.is_whole else "%g",
            width=66,
            **setting.control(f"{key}.{axis.name}.{end}", kind(getattr(axis, end)), change),
        )
    st.number_input(
        "Points",
        2,
        MAX_SWEEP_POINTS,
        width=56,
        **setting.control(f"{key}.count", axis.count, lambda old, n: with_axis(old, count=n)),
    )


def _chosen(view: SweepView, position: int, name: str) -> SweepView:
    if name == _NOTHING:
        return replace(view, axes=view.axes[:1])
    if name in view.grid:  # choosing the other axis swaps the two
        return replace(view, axes=view.axes[::-1])
    parameter = view.space.parameters[name]
    axis = Axis(name, parameter.low, parameter.high, 21)
    return replace(view, axes=(*view.axes[:position], axis, *view.axes[position + 1 :]))
