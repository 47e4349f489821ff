"""How the values of a cell become a problem: from a call's arguments, or from a scenario."""

import inspect
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeAlias

from dmpviz.base.checks import look_up, shown, whole_number
from dmpviz.base.errors import InputError
from dmpviz.models.catalogue import Model
from dmpviz.models.vary import numbers_of, varied
from dmpviz.networks.network import Network
from dmpviz.reading.load import NetworkLike, load_network
from dmpviz.scenario.value import Scenario
from dmpviz.solvers.methods import METHODS
from dmpviz.solvers.problem import BRANCHED, BRANCHES, Problem, pose
from dmpviz.solvers.start import Initial
from dmpviz.studies.sweep.variables import choice_fields, scenario_at, variants_of

Grid: TypeAlias = Mapping[str, Sequence[Any]]
Values: TypeAlias = Mapping[str, Any]  # of one cell
Sources: TypeAlias = Iterable[Hashable] | None

OF_THE_CALL = ("steps", "method", "branches")
_KEPT_ARCS = 5_000_000  # in all the networks that a function has made


class Question(ABC):
    @abstractmethod
    def problem(self, values: Values) -> Problem:
        """Raises `InputError` where these values do not go together."""

    def to_send(self) -> "Question":
        """As it goes to another process."""
        return self


def _of_the_call(model: Model, values: Values) -> dict[str, Any]:
    """A typed rate may be called steps, and then keeps its name."""
    own = getattr(model, "named_rates", {})
    return {name: values[name] for name in OF_THE_CALL if name in values and name not in own}


def _adjusted(problem: Problem, values: Values) -> Problem:
    """With other parameters of its model, or other steps, method or branches."""
    call = _of_the_call(problem.model, values)
    if rates := {name: value for name, value in values.items() if name not in call}:
        problem = problem.with_model(varied(problem.model, rates))
    if not call:
        return problem
    steps = whole_number("steps", call.get("steps", problem.steps), high=2**53)
    look_up("method", method := call.get("method", problem.method), METHODS)
    is_idle = "method" in call and method != BRANCHED
    branches = BRANCHES if is_idle else call.get("branches", problem.branches)
    return replace(problem, steps=steps).by(method, branches)


@dataclass(frozen=True)
class OfProblem(Question):
    base: Problem

    @classmethod
    def checked(cls, base: Problem, grid: Grid) -> "OfProblem":
        for name, values in grid.items():
            for value in values:
                if name == "branches" and _of_the_call(base.model, {name: value}):
                    whole_number(name, value, 1)
                elif isinstance(value, str) or _of_the_call(base.model, {name: value}):
                    _adjusted(base, {name: value})  # only the network can check an attribute
                else:
                    varied(base.model, {name: value})
        return cls(base)

    def problem(self, values: Values) -> Problem:
        return _adjusted(self.base, values)


@dataclass(frozen=True)
class Argument:
    """A value, or a function of the grid's ``names``."""

    given: Any
    names: tuple[str, ...] = ()

    @classmethod
    def of(cls, role: str, given: Any, grid: Grid) -> "Argument":
        if not callable(given):
            return cls(list(given) if isinstance(given, Iterator) else given)
        names: list[str] = []
        for each in inspect.signature(given).parameters.values():
            if each.kind == each.VAR_KEYWORD:
                names += grid
            elif each.name in grid and each.kind != each.POSITIONAL_ONLY:
                names.append(each.name)
            elif each.default is each.empty and each.kind != each.VAR_POSITIONAL:
                raise InputError(
                    f"The function for {role} needs {shown(each.name)}, which the grid cannot "
                    f"give it by name. The grid has: {', '.join(grid)}."
                )
        return cls(given, tuple(dict.fromkeys(names)))

    def at(self, values: Values) -> Any:
        if not callable(self.given):
            return self.given
        return self.given(**{name: values[name] for name in self.names})


@dataclass(frozen=True)
class OfFunctions(Question):
    network: Argument
    model: Argument
    sources: Argument
    initial: Initial | None
    call: Values  # the steps, method and branches
    _networks: dict[tuple[int, ...], Network] = field(default_factory=dict)

    def problem(self, values: Values) -> Problem:
        model, call = self.model.at(values), self.call
        posed = pose(
            self._network(values), model, self.sources.at(values), self.initial, call["steps"]
        )
        taken = {*self.network.names, *self.model.names, *self.sources.names} - {*OF_THE_CALL}
        rest = {name: value for name, value in values.items() if name not in taken}
        return _adjusted(replace(posed, method=call["method"], branches=call["branches"]), rest)

    def _network(self, values: Values) -> Network:
        # By identity, since a grid may hold values that have no hash.
        key = tuple(id(values[name]) for name in self.network.names)
        if (network := self._networks.get(key)) is None:
            made = load_network(self.network.at(values))
            kept = list(self._networks.values())
            if sum(each.arc_count + len(each.nodes) for each in kept) > _KEPT_ARCS:
                self._networks.clear()
            network = self._networks.setdefault(key, made)
        return network

    def to_send(self) -> Question:
        return replace(self, _networks={})


def of_arguments(
    network: NetworkLike | Callable[..., NetworkLike],
    model: Model | Callable[..., Model],
    sources: Sources | Callable[..., Sources],
    initial: Initial | None,
    call: Values,
    grid: Grid,
) -> Question:
    """``call`` has the steps, method and branches, for the cells whose grid does not."""
    method = BRANCHED if "method" in grid and call["branches"] != BRANCHES else call["method"]
    if not (callable(network) or callable(model) or callable(sources)):
        base = pose(load_network(network), model, sources, initial, call["steps"])
        return OfProblem.checked(base.by(method, call["branches"]), grid)
    parts = (
        Argument.of("network", network if callable(network) else load_network(network), grid),
        Argument.of("model", model, grid),
        Argument.of("sources", sources, grid),
    )
    if call["branches"] != BRANCHES and method != BRANCHED:
        raise InputError(f'branches applies only with method="{BRANCHED}".')
    return OfFunctions(*parts, initial, call)


@dataclass(frozen=True)
class OfScenario(Question):
    scenario: Scenario
    # These go to the model itself, which takes more than the app offers: values past a slider's
    # end, parameters without a slider, and numbers in place of a column.
    direct: frozenset[str] = frozenset()

    @classmethod
    def checked(cls, scenario: Scenario, grid: Grid) -> "OfScenario":
        choices, variants = choice_fields(scenario), variants_of(scenario, grid)
        model, direct = scenario.build_model(), set()
        for name in [name for name in grid if name not in choices]:
            owner = next((each for each in variants if name in each.parameters), None)
            if owner is not None and name not in scenario.columns:
                try:
                    for value in grid[name]:
                        owner.with_numbers({name: value})
                    continue
                except InputError:
                    if name not in numbers_of(model):
                        raise
            elif name not in numbers_of(model) and name not in scenario.columns:
                look_up("setting", name, {**scenario.parameters, **choices})
            for value in grid[name]:
                varied(model, {name: value})
            direct.add(name)
        return cls(scenario, frozenset(direct))

    def at(self, values: Values) -> Scenario:
        return scenario_at(self.scenario, {k: v for k, v in values.items() if k not in self.direct})

    def problem(self, values: Values) -> Problem:
        return _adjusted(self.at(values).problem(), {name: values[name] for name in self.direct})

    def to_send(self) -> Question:
        return _Sent(self.scenario, self.direct) if self.scenario.files else self


class _Sent(OfScenario):
    """A user's files travel as their bytes, and each worker reads them once."""

    def __reduce__(self) -> tuple[Any, ...]:
        own = self.scenario
        upload, table = (file and replace(file) for file in (own.upload, own.node_table))
        return _received, (replace(own, upload=upload, node_table=table), self.direct)


_LAST_RECEIVED: dict[str, Scenario] = {}


def _received(scenario: Scenario, direct: frozenset[str]) -> OfScenario:
    if scenario.key not in _LAST_RECEIVED:
        _LAST_RECEIVED.clear()
    return _Sent(_LAST_RECEIVED.setdefault(scenario.key, scenario), direct)
