"""The Fit page's settings. The scenario's own rates are the visitor's guess."""

from dataclasses import dataclass, replace
from typing import Any

import streamlit as st

from dmpviz.base.checks import MAX_SEED, whole_number
from dmpviz.base.parameters import Parameter
from dmpviz.networks.catalogue import UPLOAD
from dmpviz.reading.upload import Upload
from dmpviz.scenario.link import Fields, Query
from dmpviz.scenario.value import Scenario
from dmpviz.ui.parts.sliders import slider
from dmpviz.ui.parts.widgets import ScenarioWidgets
from dmpviz.ui.server.limits import MAX_STEPS
from dmpviz.ui.session.address import Binding, Setting, complain, sync_address
from dmpviz.ui.session.messages import plain
from dmpviz.ui.session.shared_scenario import SCENARIO, scenario_in

_HIDDEN = Parameter(
    "hidden", "", "Share of people hidden", "Nothing is known of them.", 0.0, 0, 0.9, 0.05
)
_FREE, _RECOVERIES = "rates.free", "see-recoveries"  # no typed rate can have these names


@dataclass(frozen=True)
class OwnData:
    file: Upload
    role: str = "moves"  # or "tests"
    steps: int | None = None  # None ends with the last row
    step_length: str = ""
    start_time: str = ""
    error: float = 0.0

    @property
    def key(self) -> str:
        return f"{self.file.digest} {list(vars(self).values())[1:]}"


@dataclass(frozen=True)
class Study:
    outbreak: int = 1
    hidden: float = 0.0
    sees_recoveries: bool = True
    free: tuple[str, ...] = ()  # the usual ones, unless the model has any of these
    own: OwnData | None = None

    def __post_init__(self) -> None:
        whole_number("outbreak", self.outbreak, high=MAX_SEED)
        _HIDDEN.check(self.hidden)

    def free_in(self, scenario: Scenario) -> list[str]:
        rates = fittable(scenario)
        usual = [name for name, rate in rates.items() if rate.default and not rate.rarely_used]
        return [name for name in rates if name in self.free] or usual or list(rates)


STUDY = Setting("study", Study())


def fittable(scenario: Scenario) -> dict[str, Parameter]:
    rates = scenario.rate_parameters
    return {
        p.name: p for p in rates if p.is_chance and p.name.split(".")[0] not in scenario.columns
    }


def linked_study() -> tuple[Scenario, Study]:
    def read(fields: Fields) -> list[tuple[Setting[Any], Any]]:
        own = STUDY.value.own if (is_wanted := fields.text("snapshot", "")) else None
        if is_wanted and own is None:
            complain("A link cannot carry your file, so this is simulated. Upload it again.")
        number: Any = fields.number("outbreak", 1)
        seen = fields.number("hidden", 0.0), fields.flag(_RECOVERIES, True)
        study = Study(number, *seen, tuple(fields.texts(_FREE) or ()), own)
        return [(SCENARIO, scenario_in(fields)), (STUDY, study)]

    def write() -> Query:
        study = STUDY.value
        own = {"outbreak": [str(study.outbreak)], "hidden": [str(study.hidden)]}
        own[_RECOVERIES] = [str(study.sees_recoveries).lower()]
        own |= {_FREE: study.free_in(SCENARIO.value)} if study.free else {}
        return SCENARIO.value.to_query() | own | ({"snapshot": [UPLOAD]} if study.own else {})

    sync_address(read, write)
    return SCENARIO.value, STUDY.value


def _field(name: str, shown: object) -> Binding:
    def change(old: Study, new: Any) -> Study:
        changed: dict[str, Any] = {name: tuple(new) if isinstance(new, list) else new}
        return replace(old, **changed)

    return STUDY.control(f"study {name}", shown, change)


def study_controls(scenario: Scenario, study: Study) -> None:
    if study.own is None:
        ScenarioWidgets(scenario, SCENARIO.control).steps(MAX_STEPS)
        if len(scenario.entry.build(**scenario.rates).states) > 2:
            about = "If not, only the step at which each node begins to spread it is known."
            st.toggle(
                "Recoveries are seen",
                help=about,
                **_field("sees_recoveries", study.sees_recoveries),
            )
        slider(_HIDDEN, study.hidden, _field("hidden", study.hidden))
    if len(rates := fittable(scenario)) > 1:
        st.pills(
            "Rates to fit",
            rates,
            selection_mode="multi",
            format_func=lambda name: plain(short_name(rates[name])),
            help="The others keep the values of their sliders.",
            **_field("free", study.free_in(scenario)),
        )


def short_name(rate: Parameter) -> str:
    return f"{rate.symbol} {rate.name.partition('.')[2]}".strip()


def next_outbreak() -> None:
    STUDY.update(lambda old: replace(old, outbreak=(old.outbreak + 1) % MAX_SEED, own=None))
