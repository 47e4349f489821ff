"""What to sweep in a scenario, and which number to read from each cell."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from dmpviz.base.arrays import Floats
from dmpviz.base.checks import look_up, real_number, shown, whole_number
from dmpviz.base.errors import InputError
from dmpviz.base.parameters import Parameter
from dmpviz.models.rules import leads_back
from dmpviz.scenario.link import Fields, parse_number
from dmpviz.scenario.value import NET, Scenario
from dmpviz.studies.sweep.plan import MAX_CELLS, Cell


@dataclass(frozen=True)
class Axis:
    """``count`` evenly spaced values from ``low`` to ``high``, written ``lam=0:1:21``."""

    name: str
    low: float
    high: float
    count: int
    is_whole: bool = False  # then its values are rounded to whole numbers

    @classmethod
    def parse(cls, text: str) -> "Axis":
        name, _, span = text.partition("=")
        if len(parts := span.split(":")) != 3:
            raise InputError(f"vary must look like lam=0:1:21, not {shown(text)}.")
        field = f"vary {shown(name)}"
        low, high, count = (parse_number(field, part) for part in parts)
        count = whole_number(f"The number of points in {field}", count, 2, MAX_CELLS)
        return cls(name, real_number(field, low), real_number(field, high), count)

    def __str__(self) -> str:
        return f"{self.name}={self.low:.12g}:{self.high:.12g}:{self.count}"

    @property
    def values(self) -> list[float]:
        """Rounded, so that a grid holds 0.15 and not 0.15000000000000002."""
        if self.is_whole:
            return [round(value) for value in self._spaced().tolist()]
        return [float(f"{value:.12g}") for value in self._spaced()]

    def fitted_to(self, parameter: Parameter | None) -> "Axis":
        """A whole-number setting has no more points than values."""
        if parameter is None or not isinstance(parameter.step, int):
            return replace(self, is_whole=False)
        low, high = round(self.low), round(self.high)
        return Axis(self.name, low, high, min(self.count, max(abs(high - low) + 1, 2)), True)

    def _spaced(self) -> Floats:
        spaced = np.linspace(self.low, self.high, self.count)
        spaced[1:-1][np.abs(spaced[1:-1]) < 1e-14 * abs(self.high - self.low)] = 0
        return spaced


@dataclass(frozen=True)
class Measure:
    title: str
    label: str  # for an axis, with {state} and {t} to fill in
    # From one state's share over time: the step to read, then value = scale * share + offset.
    at_peak: bool = False
    scale: float = 1
    offset: float = 0

    @property
    def needs_state(self) -> bool:
        return "{state}" in self.label


MEASURES = {
    "outbreak": Measure("Outbreak size", "share reached by t = {t}", scale=-1, offset=1),
    "magnetisation": Measure("Magnetisation", "magnetisation at t = {t}", scale=-2, offset=1),
    "share": Measure("Share in a state", "share in {state} at t = {t}"),
    "peak": Measure("Peak of a state", "highest share in {state}", at_peak=True),
    "peak-time": Measure("Time of the peak", "step of the peak in {state}", at_peak=True),
    "error": Measure("Error against Monte Carlo", "mean error in P({state}) at t = {t}"),
}
STYLES = {"map": "Heat map", "curves": "Curves"}


@dataclass(frozen=True)
class SweepSpace:
    """What a scenario's model offers to a sweep."""

    model: str
    offered: tuple[Parameter, ...]
    states: tuple[str, ...]
    reached: tuple[str, ...]
    is_one_way: bool = True  # otherwise the last states do not tell who was reached
    of_network: tuple[Parameter, ...] = ()

    @classmethod
    def of(cls, scenario: Scenario) -> "SweepSpace":
        model = scenario.build_model()
        offered = [
            p
            for p in scenario.entry.parameters
            if isinstance(p.step, float) and p.name not in scenario.columns
        ]
        return cls(
            scenario.model,
            tuple(offered),
            tuple(model.states),
            model.reached_states,
            not leads_back(model),
            tuple(
                replace(p, name=NET + p.name)
                for p in scenario.network_parameters
                if not p.rarely_used
            ),
        )

    @property
    def key(self) -> str:
        """The same for spaces in which the same sweeps make sense."""
        return "/".join(
            [self.model, *(p.name for p in self.offered), *self.states, str(self.is_one_way)]
        )

    @property
    def parameters(self) -> dict[str, Parameter]:
        return {parameter.name: parameter for parameter in (*self.offered, *self.of_network)}

    @property
    def measures(self) -> dict[str, Measure]:
        applies = {"magnetisation": self.model == "rfim", "outbreak": self.is_one_way}
        return {name: measure for name, measure in MEASURES.items() if applies.get(name, True)}

    @property
    def unreached(self) -> list[str]:
        return [state for state in self.states if state not in self.reached]


@dataclass(frozen=True)
class SweepView:
    space: SweepSpace
    axes: tuple[Axis, ...]
    measure: str
    state: str
    style: str = "map"  # with two axes
    check: bool = False  # whether Monte Carlo follows

    def __post_init__(self) -> None:
        fitted = (axis.fitted_to(self.space.parameters.get(axis.name)) for axis in self.axes)
        object.__setattr__(self, "axes", tuple(fitted))
        names = [axis.name for axis in self.axes]
        if not 1 <= len(set(names)) == len(names) <= 2:
            raise InputError(f"vary must name one or two different parameters, not {shown(names)}.")
        for axis in self.axes:
            parameter = look_up("parameter in vary:", axis.name, self.space.parameters)
            if parameter.check(axis.low) >= parameter.check(axis.high):
                raise InputError(
                    f"The range of {axis.name} must run from a lower to a higher value."
                )
        look_up("measure", self.measure, self.space.measures)
        look_up("state", self.state, dict.fromkeys(self.space.states))
        look_up("style", self.style, STYLES)

    @classmethod
    def default(cls, space: SweepSpace) -> "SweepView":
        if not space.offered:
            raise InputError(
                "This model has no rate to sweep. Name one in its rules, as in lam = 0.3, or let "
                "a slider give a rate that now comes from a column."
            )
        state = space.states[1]
        if space.model == "rfim":
            curves = Axis("h", -2, 3, 51), Axis("sigma", 0.25, 1.75, 4)
            return cls(space, curves, "magnetisation", state, "curves")
        axes = tuple(Axis(p.name, p.low, p.high, 21) for p in space.offered[:2])
        return cls(space, axes, "outbreak" if space.is_one_way else "share", state)

    def within(self, space: SweepSpace) -> "SweepView":
        """Another network takes its settings' axes away."""
        axes = tuple(axis for axis in self.axes if axis.name in space.parameters)
        return replace(self, space=space, axes=axes or self.default(space).axes)

    @property
    def varies_network(self) -> bool:
        return any(axis.name.startswith(NET) for axis in self.axes)

    @property
    def needs_monte_carlo(self) -> bool:
        return self.check or self.measure == "error"

    @property
    def grid(self) -> dict[str, list[float]]:
        return {axis.name: axis.values for axis in self.axes}

    def label(self, steps: int) -> str:
        return MEASURES[self.measure].label.format(state=self.state, t=steps)

    def describe(self, values: Mapping[str, float]) -> str:
        return ", ".join(f"{self.space.parameters[k].symbol} = {v:g}" for k, v in values.items())

    def to_query(self) -> dict[str, list[str]]:
        values = {"measure": self.measure, "state": self.state, "style": self.style}
        values["check"] = str(self.check).lower()
        return {"vary": list(map(str, self.axes))} | {k: [v] for k, v in values.items()}

    def updated(self, fields: Fields) -> "SweepView":
        varied = fields.texts("vary")
        return replace(
            self,
            axes=self.axes if varied is None else tuple(map(Axis.parse, varied)),
            measure=fields.text("measure", self.measure),
            state=fields.text("state", self.state),
            style=fields.text("style", self.style),
            check=fields.flag("check", self.check),
        )

    def read(self, cells: Mapping[int, Cell]) -> dict[str, Floats]:
        """The measure over the grid, with NaN where a cell or its Monte Carlo is not there yet.

        The keys are ``mean_error`` and ``noise_floor`` for the error, and otherwise ``dmp``,
        ``mc`` and ``stderr``.
        """
        names = (
            ("mean_error", "noise_floor") if self.measure == "error" else ("dmp", "mc", "stderr")
        )
        shape = [axis.count for axis in self.axes]
        found = {name: np.full(shape, np.nan) for name in names}
        read_one = self._reader()
        for index, cell in cells.items():
            for name in cell.keys() & found.keys():
                found[name].flat[index] = read_one(cell, name)
        return found

    def _reader(self) -> Callable[[Cell, str], float]:
        measure = MEASURES[self.measure]
        states = [self.state] if measure.needs_state else self.space.unreached
        columns = [self.space.states.index(state) for state in states]

        def read_one(cell: Cell, name: str) -> float:
            step = -1
            if measure.at_peak:
                shares = cell["mc" if name == "stderr" else name][:, columns[0]]
                step = int(
                    np.argmax(shares >= shares.max() - 1e-12)
                )  # a plateau peaks at its start
            if self.measure == "peak-time":
                return np.nan if name == "stderr" else step
            value = float(cell[name][step, columns].sum())  # of errors, an upper bound
            if name == "stderr":
                return abs(measure.scale) * value
            return measure.scale * value + measure.offset

        return read_one
