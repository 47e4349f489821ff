"""The one number that a chart reads from each cell."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from dmpviz.base.arrays import Floats
from dmpviz.base.checks import look_up, real_number
from dmpviz.base.errors import InputError
from dmpviz.studies.sweep.cell import Cell

LARGE = 0.1  # the usual share from which an outbreak counts as large


@dataclass(frozen=True)
class Gauge:
    """A measure, with the state and the large share that some of them need."""

    name: str
    state: str = ""
    large: float = LARGE

    def __post_init__(self) -> None:
        look_up("measure", self.name, MEASURES)
        real_number("large", self.large, 0, 1)

    @property
    def measure(self) -> "Measure":
        return MEASURES[self.name]

    def label(self, steps: object) -> str:
        return self.measure.label.format(state=self.state, t=steps, large=f"{100 * self.large:g}%")

    def admit(self, empty_cells: Sequence[Cell]) -> None:
        """Raises the reason, if none of these cells could have a value."""
        refusals = []
        for cell in empty_cells:
            try:
                self.measure.read(self, cell)
            except InputError as error:
                refusals.append(error)
        if refusals and len(refusals) == len(empty_cells):
            raise refusals[0]

    def over(self, cells: Mapping[int, Cell], shape: Sequence[int]) -> "Readings":
        values = {name: np.full(shape, np.nan) for name in self.measure.columns}
        reasons = {}
        for index, cell in cells.items():
            try:
                for name, value in ({} if cell.missing else self.measure.read(self, cell)).items():
                    values[name].flat[index] = value
            except InputError as error:
                reasons[index] = str(error)
            if cell.missing:
                reasons[index] = cell.missing
        return Readings(values, reasons)


@dataclass(frozen=True)
class Readings:
    values: Mapping[str, Floats]  # over the grid, with NaN where there is none, or none yet
    reasons: Mapping[int, str]  # of the cells that will have none

    @property
    def first(self) -> Floats:
        return next(iter(self.values.values()))

    @property
    def best(self) -> Floats:
        """Monte Carlo's, once it has every cell."""
        sampled = self.values.get("mc", self.first)
        return self.first if (np.isnan(sampled) > np.isnan(self.first)).any() else sampled


@dataclass(frozen=True)
class Measure:
    title: str
    label: str  # for an axis, with {state}, {t} and {large} to fill in
    read: Callable[[Gauge, Cell], Mapping[str, float]]
    columns: tuple[str, ...] = ("dmp", "mc", "stderr")
    limits: tuple[float, float] | None = (0, 1)
    needs_one_way: bool = False

    @property
    def needs_state(self) -> bool:
        return "{state}" in self.label

    @property
    def needs_runs(self) -> bool:
        return "dmp" not in self.columns

    @property
    def is_of_runs_alone(self) -> bool:
        return "{large}" in self.label


def _in_state(gauge: Gauge, cell: Cell) -> dict[str, Floats]:
    """Each array's course in time. Without a state, that of the second, such as I."""
    if gauge.state and gauge.state not in cell.states:
        raise InputError(f"This model has no state {gauge.state}. It has {', '.join(cell.states)}.")
    column = cell.states.index(gauge.state) if gauge.state else 1
    return {name: values[:, column] for name, values in cell.arrays.items()}


def _reached(cell: Cell) -> dict[str, Floats]:
    if not cell.unreached:
        raise InputError("A rule leads back here, so the states do not tell who was reached.")
    columns = [cell.states.index(state) for state in cell.unreached]
    sums = {name: values[:, columns].sum(axis=1) for name, values in cell.arrays.items()}
    # Over several states, the sum of the errors is an upper bound.
    return {name: v if name == "stderr" else 1 - v for name, v in sums.items()}


def _last(courses: Mapping[str, Floats], *names: str) -> dict[str, float]:
    return {name: courses[name][-1] for name in names or ("dmp", "mc", "stderr") if name in courses}


def _magnetisation(_: Gauge, cell: Cell) -> dict[str, float]:
    return {
        k: 2 * v - (k != "stderr") for k, v in _last(_in_state(Gauge("share", "up"), cell)).items()
    }


def _peak_time(gauge: Gauge, cell: Cell) -> dict[str, int]:
    """A plateau peaks at its start."""
    courses = {k: v for k, v in _in_state(gauge, cell).items() if k in ("dmp", "mc")}
    return {name: int(np.argmax(v >= v.max() - 1e-12)) for name, v in courses.items()}


def _peak(gauge: Gauge, cell: Cell) -> dict[str, float]:
    courses, steps = _in_state(gauge, cell), _peak_time(gauge, cell)
    steps |= {"stderr": steps["mc"]} if "mc" in steps else {}
    return {name: courses[name][step] for name, step in steps.items()}


def _half_time(_: Gauge, cell: Cell) -> dict[str, float]:
    """Between two steps, the curve is taken to be straight."""

    def time(reached: Floats) -> float:
        half = reached[-1] / 2
        if not (step := int(np.argmax(reached >= half - 1e-12))):
            return 0
        return float(step - (reached[step] - half) / (reached[step] - reached[step - 1]))

    return {name: time(v) for name, v in _reached(cell).items() if name in ("dmp", "mc")}


def _large_runs(gauge: Gauge, cell: Cell) -> tuple[Floats, Floats]:
    is_large = cell.arrays["shares"] >= gauge.large - 1e-12
    return cell.arrays["shares"][is_large], cell.arrays["runs"][is_large]


def _large_chance(gauge: Gauge, cell: Cell) -> dict[str, float]:
    runs = cell.arrays["runs"].sum()
    chance = _large_runs(gauge, cell)[1].sum() / runs
    return {"mc": chance, "stderr": math.sqrt(chance * (1 - chance) / runs)}


def _large_size(gauge: Gauge, cell: Cell) -> dict[str, float]:
    shares, runs = _large_runs(gauge, cell)
    if (count := runs.sum()) < 2:
        raise InputError("Fewer than two runs had a large outbreak.")
    mean = shares @ runs / count
    return {"mc": mean, "stderr": math.sqrt((shares - mean) ** 2 @ runs / (count - 1) / count)}


_OF_RUNS, _OF_ERROR, _OF_TIME = ("mc", "stderr"), ("mean_error", "noise_floor"), ("dmp", "mc")
MEASURES = {
    "outbreak": Measure(
        "Outbreak size",
        "share reached by t = {t}",
        lambda _, cell: _last(_reached(cell)),
        needs_one_way=True,
    ),
    "magnetisation": Measure(
        "Magnetisation", "magnetisation at t = {t}", _magnetisation, limits=(-1, 1)
    ),
    "large-chance": Measure(
        "Chance of a large outbreak",
        "chance to reach {large} by t = {t}",
        _large_chance,
        _OF_RUNS,
    ),
    "large-size": Measure(
        "Size of a large outbreak",
        "share reached by t = {t}, if {large} or more",
        _large_size,
        _OF_RUNS,
    ),
    "half-time": Measure(
        "Time to half the size",
        "steps to half of the share at t = {t}",
        _half_time,
        _OF_TIME,
        None,
        needs_one_way=True,
    ),
    "share": Measure(
        "Share in a state",
        "share in {state} at t = {t}",
        lambda gauge, cell: _last(_in_state(gauge, cell)),
    ),
    "peak": Measure("Peak of a state", "highest share in {state}", _peak),
    "peak-time": Measure(
        "Time of the peak", "step of the peak in {state}", _peak_time, _OF_TIME, None
    ),
    "error": Measure(
        "Error against Monte Carlo",
        "mean error in P({state}) at t = {t}",
        lambda gauge, cell: _last(_in_state(gauge, cell), *_OF_ERROR),
        _OF_ERROR,
        None,
    ),
}
