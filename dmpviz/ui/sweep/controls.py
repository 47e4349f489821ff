"""The row of controls above a sweep."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st

from dmpviz.base.checks import capitalised
from dmpviz.base.errors import InputError
from dmpviz.base.parameters import Parameter
from dmpviz.studies.sweep.axis import AnyAxis, Axis, Listed, every, parse_axis
from dmpviz.studies.sweep.variables import Choices
from dmpviz.studies.sweep.view import STYLES, SweepView
from dmpviz.ui.server.limits import MAX_SWEEP_POINTS
from dmpviz.ui.session.messages import plain
from dmpviz.ui.sweep.settings import view_setting

_NOTHING = "-"  # no rate can have this name
_LISTED_OPTIONS = 5000  # with more, a label is typed
_FIRST_OF_LOG = 1e-3  # of the highest value, where the range began at 0


def sweep_controls(view: SweepView) -> None:
    for place in (0, 1):
        _variable_choice(view, place)
        if place < len(view.axes):
            axis = view.axes[place]
            with st.popover(_in_short(axis), key=f"sweep-values-{place}"), st.container(width=320):
                (_range_controls if isinstance(axis, Axis) else _list_controls)(view, axis)
    measures = view.space.measures
    st.selectbox(
        "Show",
        measures,
        format_func=lambda key: measures[key].title + " (MC)" * measures[key].is_of_runs_alone,
        help="The outbreak is the share of nodes that the spread has reached. Measures marked MC "
        "come from Monte Carlo's single runs.",
        **_field(view, "measure"),
    )
    with st.popover("Options", key="sweep-options"), st.container(width=280):
        _options(view)


def _field(view: SweepView, name: str) -> dict[str, Any]:
    return _control(view, name, getattr(view, name), lambda old, new: replace(old, **{name: new}))


def _control(
    view: SweepView, key: str, shown: object, change: Callable[[SweepView, Any], SweepView]
) -> dict[str, Any]:
    return view_setting(view.space).control(f"sweep.{view.space.model}.{key}", shown, change)


def _options(view: SweepView) -> None:
    choice: dict[str, Any] = {"required": True, "width": "stretch"}
    measure = view.gauge.measure
    if measure.needs_state:
        states = view.space.states
        st.segmented_control("State", states, format_func=plain, **choice, **_field(view, "state"))
    if measure.is_of_runs_alone:
        label = "An outbreak is large from this share"
        st.number_input(label, 0.0, 1.0, step=0.05, format="%g", **_field(view, "large"))
    st.number_input(
        "Mark a level",
        value=None,
        step=0.05 if measure.limits else 1.0,
        format="%g",
        placeholder="such as 0.1 for 10%" if measure.limits else "none",
        help="A map shows its contour, and curves show where they pass it.",
        **_field(view, "level"),
    )
    if len(view.axes) == 2 and isinstance(view.axes[1], Axis):
        st.segmented_control(
            "Draw as", STYLES, format_func=STYLES.__getitem__, **choice, **_field(view, "style")
        )
    if not measure.needs_runs:
        st.toggle(
            "Always Monte Carlo in every cell",
            help="Otherwise it follows by itself where the check fails and it is quick.",
            **_field(view, "check"),
        )


def _variable_choice(view: SweepView, place: int) -> None:
    variables, names = view.space.variables, [*view.grid, _NOTHING]
    offered = sorted(variables, key=lambda name: getattr(variables[name], "rarely_used", False))

    def chosen(old: SweepView, name: str) -> SweepView:
        if name == _NOTHING:
            return replace(old, axes=old.axes[:1])
        if name in old.grid:  # choosing the other axis swaps the two
            return replace(old, axes=old.axes[::-1])
        axes = *old.axes[:place], old.space.whole_axis(name), *old.axes[place + 1 :]
        return replace(old, axes=axes, unset=old.unset | {name}, fitted_on="")

    st.selectbox(
        ("Sweep", "Against")[place],
        [*[_NOTHING] * place, *(name for name in offered if not place or name != names[0])],
        format_func=lambda name: _title(variables[name]) if name in variables else "Nothing else",
        help=None if place else "Any number or choice. A lockdown in the sidebar adds its own.",
        **_control(view, str(place), names[place], chosen),
    )


def _title(variable: Parameter | Choices) -> str:
    return variable.label if getattr(variable, "symbol", "") else capitalised(variable.label)


def _in_short(axis: AnyAxis) -> str:
    if isinstance(axis, Axis):
        return f"{axis.low:.4g} to {axis.high:.4g}" + ", log" * axis.is_log
    return f"all {len(axis.items):,}" if axis.is_all else f"{len(axis.items):,} chosen"


def _range_controls(view: SweepView, axis: Any) -> None:
    parameter: Any = view.space.variables[axis.name]
    kind: Any = int if axis.is_whole else float

    def binding(name: str, shown: object) -> dict[str, Any]:
        def change(old: SweepView, value: Any) -> SweepView:
            now = next((each for each in old.axes if each.name == axis.name), axis)
            return old.with_axis(_changed(now, parameter, name, value))

        return _control(view, f"{axis.name}.{name}", shown, change)

    with st.container(horizontal=True):
        for end, label in (("low", "From"), ("high", "To")):
            st.number_input(
                label,
                kind(parameter.low),
                kind(parameter.high),
                step=parameter.step,
                format="%d" if axis.is_whole else "%g",
                width=104,
                **binding(end, kind(getattr(axis, end))),
            )
        st.number_input("Points", 2, MAX_SWEEP_POINTS, width=70, **binding("count", axis.count))
    st.toggle("Logarithmic", disabled=axis.high <= 0, **binding("is_log", axis.is_log))


def _changed(axis: Any, parameter: Parameter, name: str, value: Any) -> Axis:
    """The other settings give way to the one that is changed."""
    new = {"low": axis.low, "high": axis.high, "count": axis.count, "is_log": axis.is_log}
    new[name] = float(f"{value:.12g}") if isinstance(value, float) else value
    if new["low"] >= new["high"]:
        new |= {"high": parameter.high} if name == "low" else {"low": parameter.low}
    if new["is_log"] and new["low"] <= 0:
        first = 1 if axis.is_whole else _FIRST_OF_LOG * new["high"]
        new |= {"is_log": False} if name == "low" else {"low": first}
    return Axis(axis.name, is_whole=axis.is_whole, **new)


def _list_controls(view: SweepView, axis: Any) -> None:
    variable = view.space.variables[axis.name]
    if not isinstance(variable, Choices):
        st.text_input(
            "Values",
            help="A list such as 0.1,0.5, or a range such as 0:1:21.",
            **_control(
                view,
                f"{axis.name}.list",
                str(axis).partition("=")[2],
                lambda old, text: old.with_axis(parse_axis(f"{axis.name}={text}", variable)),
            ),
        )
        return

    def change(old: SweepView, items: list[str]) -> SweepView:
        for item in [item for item in items if item not in variable.options]:
            raise InputError(f"There is no {variable.label.lower()} {item}.")
        return old.with_axis(Listed(axis.name, tuple(items)) if items else every(variable))

    chosen, is_typed = [] if axis.is_all else axis.values, len(variable.options) > _LISTED_OPTIONS
    st.multiselect(
        "Only these",
        chosen if is_typed else list(variable.options),
        format_func=variable.title_of,
        placeholder="All of them",
        accept_new_options=is_typed,
        select_all=False,
        **_control(view, f"{axis.name}.items", chosen, change),
    )
