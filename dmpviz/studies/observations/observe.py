"""Moves and tests, turned into the chance of what was seen for each node, time and state."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from dmpviz.base.arrays import Flags, Ints
from dmpviz.base.checks import real_number, shown, whole_number
from dmpviz.base.errors import InputError, MethodError
from dmpviz.models.catalogue import Model
from dmpviz.models.rules import RuleBased, leads_back
from dmpviz.networks.network import Network
from dmpviz.reading.any_table import TableLike
from dmpviz.solvers.budget import Budget, Cost
from dmpviz.solvers.posterior.evidence import Evidence, ImpossibleError
from dmpviz.solvers.problem import Problem, pose
from dmpviz.solvers.start import Initial
from dmpviz.studies.observations.rows import NEVER, Rows, checked_rows, listed, state_index
from dmpviz.studies.observations.tables import TableOptions, read_tables

_BYTES_A_CELL = 24
_MOST_NAMED = 6  # of one node's observations, in an error


@dataclass(frozen=True, eq=False, kw_only=True)
class Observed(Evidence):
    """With the rows that it came from."""

    moved: Rows
    tested: Rows
    complete: Flags  # (nodes, states): where no row means no such move
    error: float
    note: str  # on how times became steps


def observe(
    network: Network,
    model: Model,
    *,
    budget: Budget,
    moves: TableLike | None = None,
    tests: TableLike | None = None,
    recorded: Iterable[str] | None = None,
    watched: Iterable[Hashable] | None = None,
    error: float = 0.0,
    sources: Iterable[Hashable] | None = None,
    initial: Initial | None = None,
    steps: int | None = None,
    seeks_source: bool = False,
    step_length: object = None,
    start_time: object = None,
    table_options: Mapping[str, Any] | None = None,
) -> Observed:
    """The arguments are those of `fit`.

    With ``seeks_source``, one unknown node is the source if nothing else starts the outbreak.
    """
    is_start_given = sources is not None or initial is not None
    problem = pose(network, model, sources if is_start_given else (), initial, 0)
    if not isinstance(model, RuleBased):
        raise MethodError(
            f"Observations need a rule model such as SIR, and {type(model).__name__} counts "
            "neighbours instead."
        )
    error, how = (
        real_number("error", error, 0, 1),
        TableOptions(step_length, start_time, table_options),
    )
    tables, note = read_tables(network, model, {"moves": moves, "tests": tests}, steps, how)
    moved, tested = (checked_rows(name, tables[name], network, problem.states) for name in tables)
    runs, steps = _runs_of(moved, tested), _steps_of(moved, tested, steps)

    def cost(steps: int) -> Cost:
        cells = len(runs) * (steps + 1) * problem.initial.size
        return Cost(_BYTES_A_CELL * cells, 2e-8 * cells + 2e-5 * steps)

    budget.admit(f"Observations of {len(network.nodes):,} nodes", cost, steps=steps)
    shape = (len(runs), steps + 1, *problem.initial.shape)
    start = np.tile(problem.initial, (len(runs), 1, 1))
    evidence = Observed(
        replace(problem, steps=steps),
        start,
        np.ones(shape),
        np.zeros(shape, np.bool_),
        runs=runs,
        moved=moved,
        tested=tested,
        complete=_complete(problem, moved, recorded, watched),
        error=error,
        note=note,
    )
    if not is_start_given:
        _start_from_rows(evidence, [moved] if error or seeks_source else [moved, tested])
        if seeks_source and not model.starts_unaided and start[..., 0].all():
            if model.spreading_state is None:
                raise InputError("A model with no contact rule has no source. Give initial.")
            evidence = replace(evidence, has_unknown_source=True)
    _add_moves(evidence)
    _add_tests(evidence)
    _check_order(evidence)
    if not leads_back(model):
        evidence.no_entry[:] = False  # `chance` says it all
    return evidence


def _runs_of(moved: Rows, tested: Rows) -> tuple[Hashable, ...]:
    runs = tuple(dict.fromkeys([*(moved.run or ()), *(tested.run or ())])) or (0,)
    for name, rows in (("moves", moved), ("tests", tested)):
        if len(runs) > 1 and rows.run is None and len(rows.t):
            raise InputError(f"There are {len(runs)} outbreaks, so {name} needs a column 'run'.")
    return runs


def _steps_of(moved: Rows, tested: Rows, steps: int | None) -> int:
    last_test = int(tested.t.max(initial=0))
    if steps is None:
        return max(last_test, int(moved.t.max(initial=0)))
    if last_test > whole_number("steps", steps, high=2**53):
        raise InputError(f"A test is at step {last_test:,}, so steps cannot be {steps:,}.")
    return int(steps)


def _start_from_rows(evidence: Evidence, tables: list[Rows]) -> None:
    certain = np.eye(len(evidence.problem.states))
    for rows in tables:
        first = (rows.t == 0) & evidence.problem.not_immune[rows.node]
        run = rows.run_indices(evidence.runs)[first]
        evidence.start[run, rows.node[first]] = certain[rows.state[first]]


def _complete(
    problem: Problem,
    moved: Rows,
    recorded: Iterable[str] | None,
    watched: Iterable[Hashable] | None,
) -> Flags:
    network, states = problem.network, problem.states
    columns, nodes = moved.state.tolist(), list(range(len(network.nodes)))
    if recorded is not None:
        columns = [state_index(s, states) for s in listed("recorded", recorded, shown(states[-1]))]
    if watched is not None:
        labels = listed("watched", watched, shown(network.nodes[0]))
        if any(isinstance(label, bool | np.bool_) for label in labels):
            raise InputError(f"watched must list node labels, not {shown(watched)}.")
        nodes = [network.index_of(label, "watched node") for label in labels]
    complete = np.zeros(problem.initial.shape, dtype=np.bool_)
    complete[np.ix_(nodes, sorted(set(columns)))] = True
    return complete


def _add_moves(evidence: Observed) -> None:
    chance, no_entry, moved = evidence.chance, evidence.no_entry, evidence.moved
    run, node, t, state = moved.run_indices(evidence.runs), moved.node, moved.t, moved.state
    is_one_way, seen = not leads_back(evidence.problem.model), t <= evidence.problem.steps
    no_entry[:] = evidence.complete
    # A one-way model enters a state once, so any row rules out all other times.
    closed = (t == NEVER) | is_one_way
    no_entry[run[closed], :, node[closed], state[closed]] = True
    run, node, t, state = (column[seen & (t != NEVER)] for column in (run, node, t, state))
    no_entry[run, t, node, state] = False
    # Nobody lists those who start in the first state, and a given start needs no row.
    no_entry[:, 0] &= evidence.start < 1
    no_entry[:, 0, :, 0] = False

    np.multiply.at(chance, (run, t, node), np.eye(chance.shape[-1])[state])
    chance[run[t > 0], t[t > 0] - 1, node[t > 0], state[t > 0]] = 0
    chance[np.logical_and.accumulate(no_entry, axis=1)] = 0


def _add_tests(evidence: Observed) -> None:
    tested, error, count = evidence.tested, evidence.error, len(evidence.problem.states)
    outcomes = np.where(np.eye(count, dtype=np.bool_), 1 - error, error / max(count - 1, 1))
    place = (tested.run_indices(evidence.runs), tested.t, tested.node)
    np.multiply.at(evidence.chance, place, outcomes[tested.state])


def _check_order(evidence: Observed) -> None:
    """Each node's observations must lie along some path through the model's rules."""
    problem = evidence.problem
    arrows = np.zeros((len(problem.states),) * 2, dtype=np.bool_)
    for rule in problem.rules:
        arrows[rule.source, rule.target] = True
    starts = evidence.start_states
    possible = starts & (evidence.chance[:, 0] > 0)
    for t in range(1, problem.steps + 1):
        possible |= (possible @ arrows) & ~evidence.no_entry[:, t]
        possible &= evidence.chance[:, t] > 0
    if possible.any(axis=2).all():
        return
    run, node = (int(at) for at in np.argwhere(~possible.any(axis=2))[0])
    facts = [
        *_facts(evidence, evidence.moved, run, node, "entered"),
        *_facts(evidence, evidence.tested, run, node, "was in"),
    ]
    told = ", ".join(words for _, words in sorted(facts)[:_MOST_NAMED]) or "has no rows"
    first = " or ".join(np.compress(starts[run, node], problem.states))
    ways = ", ".join(f"{problem.states[a]} → {problem.states[b]}" for a, b in np.argwhere(arrows))
    outbreak = f" in the run {shown(evidence.runs[run])}" * (len(evidence.runs) > 1)
    raise ImpossibleError(
        f"The observations of node {shown(problem.network.nodes[node])}{outbreak} are out of order "
        f"or incomplete: it starts in {first}, and {told}. The model makes at most one move a "
        f"step, along {ways}."
    )


def _facts(
    evidence: Evidence, rows: Rows, run: int, node: int, verb: str
) -> Iterable[tuple[float, str]]:
    own: Ints = np.flatnonzero((rows.node == node) & (rows.run_indices(evidence.runs) == run))
    for t, state in zip(rows.t[own].tolist(), rows.state[own].tolist(), strict=True):
        name = evidence.problem.states[state]
        yield (np.inf, f"never {verb} {name}") if t == NEVER else (t, f"{verb} {name} at step {t}")
