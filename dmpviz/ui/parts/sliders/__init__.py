"""The app's one slider. It changes its setting when it is let go, and a page that calls
`following.follow` also keeps up while it is dragged. drag.js has the browser's half."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import streamlit as st

from dmpviz.base.checks import is_number, shown
from dmpviz.base.errors import InputError
from dmpviz.base.parameters import Parameter
from dmpviz.ui.session.address import Binding
from dmpviz.ui.session.moves import Change, moves

_WIDEST = 10_000  # a parameter with more stops than this is typed


def script(*names: str) -> str:
    return "\n".join(Path(__file__).with_name(name).read_text(encoding="utf-8") for name in names)


DRAG_SCRIPT = script("frames.js", "drag.js")
_SCRIPT, _STYLE = DRAG_SCRIPT + script("sliders.js"), script("sliders.css")


@dataclass(frozen=True)
class Slider:
    """``binding`` is from `Setting.control`. With ``stops``, it takes only these values, evenly
    spaced and each with its title."""

    parameter: Parameter
    value: float
    binding: Binding
    stops: Mapping[Any, str] = field(default_factory=dict)

    @classmethod
    def over(
        cls, label: str, stops: Mapping[Any, str], value: float, binding: Binding, about: str = ""
    ) -> "Slider":
        return cls(Parameter("", "", label, about, value), value, binding, stops)

    def to_json(self) -> dict[str, Any]:
        p = self.parameter
        return (
            {"name": self.binding["key"], "value": self.value, "stops": [*self.stops.items()]}
            | {"label": p.label, "symbol": p.symbol or p.meaning, "help": p.help}
            | {"low": p.low, "high": p.high, "step": p.step, "whole": isinstance(p.step, int)}
            | {"zooms": p.is_chance, "rare": p.rarely_used}
        )


def _checking(slider: Slider) -> Change:
    """The browser's value is not trusted. This outlives the page, so it keeps little."""
    parameter, stops, change = slider.parameter, list(slider.stops), slider.binding.change

    def checked(old: Any, value: Any) -> Any:
        if not stops:
            return change(old, parameter.check(value))
        if not (is_number(value) and value in stops):
            raise InputError(f"{parameter.label} has no stop at {shown(value)}.")
        return change(old, stops[stops.index(value)])  # JSON does not tell 1 from 1.0

    return checked


def sliders(
    key: str,
    group: Sequence[Slider],
    note: str = "",
    folds: bool = False,
    about_note: str = "",
) -> None:
    """Side by side, where there is room. A `Frame` can replace the ``note`` beside them, by this
    key. With ``folds``, a rarely used slider stays hidden while it is at 0."""
    known, name = moves(), f"sliders {key}".replace("_", "-")  # Streamlit refuses "__"
    known.reporters.add(name)
    for each in group:
        known.sliders[each.binding["key"]] = each.binding.setting, _checking(each)
    component = st.components.v2.component(
        "dmpviz_sliders", html='<div class="sliders"></div>', css=_STYLE, js=_SCRIPT
    )
    data = {"key": key, "note": note, "folds": folds, "move": known.last, "ticket": known.ticket}
    data |= {"sliders": [each.to_json() for each in group], "aboutNote": about_note}
    component(key=name, data=data, on_change_change=known.take)


def slider(parameter: Parameter, value: float, binding: Binding) -> None:
    if (parameter.high - parameter.low) / parameter.step <= _WIDEST:
        sliders(binding["key"], [Slider(parameter, value, binding)])
        return
    kind = type(parameter.step)
    st.number_input(
        parameter.label.replace("_", r"\_"),  # the only Markdown that a typed name can hold
        kind(parameter.low),
        kind(parameter.high),
        step=parameter.step,
        format="%d" if kind is int else "%g",
        help=parameter.help,
        **binding,
    )


def stop_slider(
    label: str, stops: Mapping[Any, str], value: float, binding: Binding, about: str = ""
) -> None:
    sliders(binding["key"], [Slider.over(label, stops, value, binding, about)])
