"""The Sweep page's settings, and how its address carries them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import streamlit as st

from dmpviz.base.checks import whole_number
from dmpviz.scenario.link import Fields, Query
from dmpviz.scenario.value import Scenario
from dmpviz.studies.sweep.axis import AnyAxis, Axis
from dmpviz.studies.sweep.scale import opened, zoomed
from dmpviz.studies.sweep.view import SweepSpace, SweepView
from dmpviz.ui.server.limits import BUDGET, MAX_SWEEP_POINTS
from dmpviz.ui.session.address import Setting, sync_address
from dmpviz.ui.session.shared_scenario import SCENARIO, scenario_in

_MAX_CELLS = 25_000  # as many as the player has nodes, for a sweep over all sources
_ZOOMS = "sweep zooms"


def _within_limits(view: SweepView) -> SweepView:
    for axis in [axis for axis in view.axes if isinstance(axis, Axis)]:
        whole_number(f"The number of points in vary {axis.name}", axis.count, 2, MAX_SWEEP_POINTS)
    whole_number("The number of cells on this page", math.prod(view.shape), 1, _MAX_CELLS)
    return view


def view_setting(space: SweepSpace) -> Setting[SweepView]:
    return Setting(f"sweep of {space.key}", SweepView.default(space), _within_limits)


def linked_scenario() -> Scenario:
    """The one that Explore shows. Each model keeps a sweep of its own."""

    def read(fields: Fields) -> list[tuple[Setting[Any], Any]]:
        scenario = scenario_in(fields)
        setting = view_setting(SweepSpace.of(scenario))
        return [(SCENARIO, scenario), (setting, setting.default.updated(fields))]

    def write() -> Query:
        return SCENARIO.value.to_query() | view_of(SCENARIO.value).to_query()

    sync_address(read, write)
    return SCENARIO.value


def view_of(scenario: Scenario) -> SweepView:
    space = SweepSpace.of(scenario)
    setting = view_setting(space)
    view = setting.value.within(space)
    if math.prod(view.shape) > _MAX_CELLS:  # all the sources of a larger network
        view = replace(view, axes=setting.default.axes, unset=setting.default.unset, fitted_on="")
    setting.set(opened(view, scenario, BUDGET))
    return setting.value


def _zooms() -> list[tuple[SweepView, tuple[AnyAxis, ...]]]:
    """The view before each zoom, and the axes after it."""
    zooms: list[tuple[SweepView, tuple[AnyAxis, ...]]] = st.session_state.setdefault(_ZOOMS, [])
    return zooms


def zoom(space: SweepSpace, box: Mapping[str, Sequence[float]]) -> None:
    def closer(view: SweepView) -> SweepView:
        if (new := zoomed(view, box)).axes != view.axes:
            _zooms().append((view, new.axes))
        return new

    view_setting(space).update(closer)


def is_zoomed(view: SweepView) -> bool:
    """Setting an axis in another way starts afresh."""
    if _zooms() and _zooms()[-1][1] != view.axes:
        _zooms().clear()
    return bool(_zooms())


def zoom_out(view: SweepView) -> SweepView:
    before = _zooms().pop()[0] if _zooms() else view
    return replace(view, axes=before.axes, unset=before.unset)
