"""What the lessons have in common."""

import zlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dmpviz.base.checks import is_number, look_up, real_number
from dmpviz.scenario.link import Fields, parse_number
from dmpviz.scenario.value import Scenario
from dmpviz.ui.parts.chart import show_plot
from dmpviz.ui.parts.player import show_player
from dmpviz.ui.parts.sliders import stop_slider
from dmpviz.ui.parts.sliders.following import Drawing, Frame, Moved
from dmpviz.ui.session.address import Binding, Setting
from dmpviz.ui.session.navigation import EXPLORE
from dmpviz.views.plot import Plot
from dmpviz.views.plot.sketch import Sketch

T = TypeVar("T")


@dataclass(frozen=True)
class Dial(Generic[T]):
    """A control with a fixed set of values, each with its title."""

    name: str
    label: str
    titles: Mapping[T, str]
    default: T

    @classmethod
    def over(cls, name: str, label: str, values: Sequence[T], default: T) -> "Dial[T]":
        return cls(name, label, {value: f"{value:,}" for value in values}, default)

    @property
    def key(self) -> str:
        """Lessons may use the same name for different choices."""
        return f"learn {self.name} {zlib.crc32(repr(self.titles).encode())}"

    @property
    def setting(self) -> Setting[T]:
        return Setting(self.key, self.default)

    @property
    def value(self) -> T:
        return self.setting.value

    def at(self, moved: Moved) -> T:
        return moved[self.setting]

    def read(self, fields: Fields) -> T:
        """On a scale, a value between two stops is rounded to the nearer."""
        text, stops = fields.text(self.name, str(self.default)), list[Any](self.titles)
        if not (all(map(is_number, stops)) and stops == sorted(stops)):
            return look_up(self.name, text, {str(value): value for value in self.titles})
        wanted = real_number(self.name, parse_number(self.name, text), stops[0], stops[-1])
        nearest: T = min(stops, key=lambda stop: abs(stop - wanted))
        return nearest

    def _binding(self) -> Binding:
        return self.setting.control(self.key, self.value, lambda _, new: new)

    def _arguments(self) -> dict[str, Any]:
        offer = {"options": list(self.titles), "format_func": self.titles.__getitem__}
        return offer | self._binding()

    def slider(self) -> T:
        value: Any = self.value
        stop_slider(self.label, self.titles, value, self._binding())
        return self.value

    def buttons(self) -> T:
        st.segmented_control(self.label, required=True, **self._arguments())
        return self.value

    def menu(self) -> T:
        st.selectbox(self.label, **self._arguments())
        return self.value


@dataclass(frozen=True)
class Lesson:
    title: str
    dials: Sequence[Dial[Any]]
    show: Callable[[DeltaGenerator, DeltaGenerator], None]  # into the text's side and the picture's
    frame: Drawing | None = None  # its pictures at any values of its sliders


def controls() -> DeltaGenerator:
    return st.container(horizontal=True, vertical_alignment="center", gap="medium")


def picture(chart: Plot | Sketch, key: str, size: str = "tall") -> None:
    """The style sheet gives each size its height."""
    with st.container(key=f"{size}-{key}"):
        show_plot(chart, key)


def player_above_plot(frame: Frame) -> None:
    with st.container(key="short-player"):
        for key, data in frame.players.items():
            show_player(data, key)
    for key, chart in frame.charts.items():
        picture(chart, key, "flat")


def formula(*lines: str) -> None:
    st.latex(r"\begin{aligned}" + r"\\[5pt]".join(lines) + r"\end{aligned}")


def close(
    question: str,
    answer: str,
    scenario: Scenario,
    link: str = "Open this in Explore",
    **more: list[str],
) -> None:
    st.info(f"**Try it.** {question}", icon=":material/lightbulb:")
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.popover("Answer").container(width=360).markdown(answer)
        query = scenario.to_query() | more
        st.page_link(EXPLORE, label=link, icon=":material/open_in_new:", query_params=query)
