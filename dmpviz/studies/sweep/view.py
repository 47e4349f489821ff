"""What the Sweep page varies in a scenario, and how it shows the result."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal

from dmpviz.base.checks import look_up, real_number, shown
from dmpviz.base.errors import InputError
from dmpviz.base.parameters import Parameter
from dmpviz.models.rules import leads_back
from dmpviz.scenario.link import Fields
from dmpviz.scenario.value import Scenario
from dmpviz.studies.sweep.axis import AnyAxis, Axis, Listed, every, parse_axis
from dmpviz.studies.sweep.cell import Cell
from dmpviz.studies.sweep.measures import LARGE, MEASURES, Gauge, Measure, Readings
from dmpviz.studies.sweep.variables import Choices, Variable, variables_of

__all__ = ["POINTS", "STYLES", "Axis", "SweepSpace", "SweepView"]

POINTS = 21
STYLES = {"map": "Heat map", "curves": "Curves"}
MOST_IN_A_FAMILY = 12  # of listed values; with more, a map is easier to read
_WIDEST_WHOLE = 10_000  # past this it is a seed, and the first few will do


@dataclass(frozen=True)
class SweepSpace:
    """What a scenario offers to a sweep."""

    model: str
    offered: tuple[Parameter, ...]  # the model's own rates
    states: tuple[str, ...]
    is_one_way: bool  # otherwise the last states do not tell who was reached
    variables: Mapping[str, Variable] = field(compare=False, repr=False)

    @classmethod
    def of(cls, scenario: Scenario) -> "SweepSpace":
        model = scenario.build_model()
        variables = {k: v for k, v in variables_of(scenario).items() if k not in scenario.columns}
        offered = [
            p for p in scenario.rate_parameters if isinstance(p.step, float) and p.name in variables
        ]
        return cls(
            scenario.model, tuple(offered), tuple(model.states), not leads_back(model), variables
        )

    @property
    def key(self) -> str:
        """The same for spaces in which the same measures make sense."""
        return "/".join([self.model, *self.states, str(self.is_one_way)])

    @property
    def measures(self) -> dict[str, Measure]:
        return {
            name: measure
            for name, measure in MEASURES.items()
            if (self.is_one_way or not measure.needs_one_way)
            and (self.model == "rfim" or name != "magnetisation")
        }

    def whole_axis(self, name: str) -> AnyAxis:
        variable = self.variables[name]
        if isinstance(variable, Choices):
            return every(variable)
        if variable.high - variable.low > _WIDEST_WHOLE and isinstance(variable.step, int):
            return Axis(name, 1, POINTS, POINTS, is_whole=True)
        return Axis(name, variable.low, variable.high, POINTS).fitted_to(variable)

    def fitted(self, axis: AnyAxis) -> AnyAxis | None:
        """As much of an axis as there is in this space."""
        variable = self.variables.get(axis.name)
        if variable is None:
            return None
        if isinstance(axis, Listed):
            items = tuple(value for value in axis.items if _allows(variable, value))
            is_whole = (axis.is_all or not items) and isinstance(variable, Choices)
            axis = self.whole_axis(axis.name) if is_whole else replace(axis, items=items)
            return axis if axis.values else None
        if isinstance(variable, Choices):
            return None
        low, high = max(axis.low, variable.low), min(axis.high, variable.high)
        return replace(axis, low=low, high=high) if low < high else self.whole_axis(axis.name)


def _allows(variable: Variable, value: Any) -> bool:
    if isinstance(variable, Choices):
        return value in variable.options
    return not isinstance(value, str) and variable.low <= value <= variable.high


@dataclass(frozen=True)
class SweepView:
    space: SweepSpace
    axes: tuple[AnyAxis, ...]
    measure: str
    state: str
    style: str = "map"  # with two ranges
    check: bool = False  # whether Monte Carlo is asked for in every cell
    level: float | None = None  # of the measure, to be marked
    large: float = LARGE
    # The axes whose range nobody has set, and the network and model that they were fitted to.
    unset: frozenset[str] = field(default=frozenset(), compare=False)
    fitted_on: str = field(default="", compare=False)

    def __post_init__(self) -> None:
        names = [axis.name for axis in self.axes]
        if not 1 <= len(set(names)) == len(names) <= 2:
            raise InputError(f"vary must name one or two different parameters, not {shown(names)}.")
        # A range makes the better x, and so does the longer of two lists.
        axes = sorted(
            map(self._checked, self.axes),
            key=lambda axis: -len(axis.items) if isinstance(axis, Listed) else -math.inf,
        )
        object.__setattr__(self, "axes", tuple(axes))
        look_up("measure", self.measure, self.space.measures)
        look_up("state", self.state, dict.fromkeys(self.space.states))
        look_up("style", self.style, STYLES)
        real_number("level", self.level or 0)
        real_number("large", self.large, 0, 1)

    def _checked(self, axis: AnyAxis) -> AnyAxis:
        variable = look_up("parameter in vary:", axis.name, self.space.variables)
        if isinstance(axis, Listed):
            if not axis.items:
                raise InputError(f"{variable.label} needs at least one value to sweep.")
            if isinstance(variable, Parameter):
                return replace(axis, items=tuple(dict.fromkeys(map(variable.check, axis.items))))
            return axis
        axis = axis.fitted_to(variable)
        if isinstance(variable, Choices) or variable.check(axis.low) >= variable.check(axis.high):
            raise InputError(f"The range of {axis.name} must run from a lower to a higher value.")
        return axis

    @classmethod
    def default(cls, space: SweepSpace) -> "SweepView":
        state = space.states[1]
        if space.model == "rfim":
            curves = Axis("h", -2, 3, 51), Axis("sigma", 0.25, 1.75, 4)
            return cls(space, curves, "magnetisation", state, "curves")
        names = [p.name for p in space.offered if not p.rarely_used][:2] or ["steps"]
        measure = "outbreak" if space.is_one_way else "share"
        axes = tuple(map(space.whole_axis, names))
        return cls(space, axes, measure, state, unset=frozenset(names))

    def within(self, space: SweepSpace) -> "SweepView":
        """Another network takes its settings' axes away, and a removed lockdown its own."""
        if axes := tuple(filter(None, map(space.fitted, self.axes))):
            return replace(self, space=space, axes=axes)
        usual = self.default(space)
        return replace(self, space=space, axes=usual.axes, unset=usual.unset, fitted_on="")

    def with_axis(self, axis: AnyAxis) -> "SweepView":
        """In place of the one of its name, as the user has set it."""
        axes = tuple(axis if old.name == axis.name else old for old in self.axes)
        return replace(self, axes=axes, unset=self.unset - {axis.name})

    @property
    def gauge(self) -> Gauge:
        return Gauge(self.measure, self.state, self.large)

    @property
    def needs_monte_carlo(self) -> bool:
        return self.check or self.gauge.measure.needs_runs

    @cached_property
    def grid(self) -> dict[str, list[Any]]:
        return {axis.name: axis.values for axis in self.axes}

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(map(len, self.grid.values()))

    @property
    def drawn_as(self) -> Literal["map", "curves", "bars"]:
        first, last = self.axes[0], self.axes[-1]
        if len(self.axes) == 2 and (
            self.style == "map" if isinstance(last, Axis) else len(last.items) > MOST_IN_A_FAMILY
        ):
            return "map"
        return "curves" if isinstance(first, Axis) else "bars"

    @property
    def over_sources(self) -> int | None:
        """Which of the axes is the source."""
        variables = [self.space.variables[axis.name] for axis in self.axes]
        places = (i for i, v in enumerate(variables) if getattr(v, "field", "") == "sources")
        return next(places, None)

    def label(self, steps: int) -> str:
        return self.gauge.label("T" if "steps" in self.grid else steps)

    def word_for(self, name: str, value: Any) -> str:
        variable = self.space.variables[name]
        if isinstance(variable, Choices):
            return variable.title_of(value)
        return str(value) if isinstance(value, int) else f"{value:.4g}"

    def describe(self, values: Mapping[str, Any]) -> str:
        def one(name: str, value: Any) -> str:
            variable, word = self.space.variables[name], self.word_for(name, value)
            if isinstance(variable, Choices):
                return f"source {word}" if variable.field == "sources" else word
            symbols = [getattr(self.space.variables[other], "symbol", "") for other in self.grid]
            is_clear = variable.symbol and symbols.count(variable.symbol) == 1 and "." not in name
            return f"{variable.symbol if is_clear else variable.label.replace(' · ', ' ')} = {word}"

        return ", ".join(one(name, value) for name, value in values.items())

    def to_query(self) -> dict[str, list[str]]:
        """The newer fields have a hyphen, which no typed rate can have in its name."""
        values = {"measure": self.measure, "state": self.state, "style": self.style}
        values["check"] = str(self.check).lower()
        values |= {} if self.level is None else {"mark-at": f"{self.level:.12g}"}
        values |= {} if self.large == LARGE else {"large-from": f"{self.large:.12g}"}
        return {"vary": list(map(str, self.axes))} | {k: [v] for k, v in values.items()}

    def updated(self, fields: Fields) -> "SweepView":
        view = self
        if varied := fields.texts("vary"):
            known = self.space.variables
            axes = tuple(parse_axis(text, known.get(text.partition("=")[0])) for text in varied)
            view = replace(self, axes=axes, unset=frozenset())
        return replace(
            view,
            measure=fields.text("measure", self.measure),
            state=fields.text("state", self.state),
            style=fields.text("style", self.style),
            check=fields.flag("check", self.check),
            level=fields.number("mark-at", 0) if "mark-at" in fields else self.level,
            large=fields.number("large-from", self.large),
        )

    def read(self, cells: Mapping[int, Cell]) -> Readings:
        return self.gauge.over(cells, self.shape)
