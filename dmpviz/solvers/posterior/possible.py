"""Which stages each node can be in at each time, if each neighbour is judged by itself.

What this rules out is impossible at any free rates. What it lets through need not be possible,
unless one outbreak is all that is left.
"""

import numpy as np

from dmpviz.base.arrays import Flags
from dmpviz.base.checks import shown
from dmpviz.solvers.posterior.evidence import Evidence, ImpossibleError
from dmpviz.solvers.posterior.tables import ALONE, Tables

_MOST_PASSES = 6


def possible_stages(evidence: Evidence, tables: Tables) -> Flags:
    """(runs, steps + 1, nodes, stages). Raises `ImpossibleError` if a node is left with none."""
    possible = np.ascontiguousarray((evidence.chance > 0)[..., tables.state_of])
    starts = np.zeros_like(possible[:, 0])
    starts[..., tables.first_stage] = evidence.start_states
    possible[:, 0] &= starts
    if evidence.has_unknown_source and not possible[:, 0, :, 1:].any(axis=(1, 2)).all():
        raise ImpossibleError(
            "The observations rule out every node as the source. Give the source a row at step 0, "
            "or list in watched only the nodes whose moves are all known."
        )
    for _ in range(_MOST_PASSES):
        before = np.count_nonzero(possible)
        steps = [_forward(evidence, tables, possible, t) for t in range(evidence.problem.steps)]
        for t, (stays, moves) in reversed(list(enumerate(steps))):
            leads_on = stays & possible[:, t + 1][..., tables.following]
            for rule, move in enumerate(moves):
                entry = tables.first_stage[tables.target[rule]]
                leads_on[..., _stages(tables, rule)] |= move & possible[:, t + 1, :, entry, None]
            possible[:, t] &= leads_on
        if np.count_nonzero(possible) == before:
            break
    return possible


def by_state(tables: Tables, by_stage: Flags) -> Flags:
    if len(tables.state_of) == len(tables.first_stage):
        return by_stage
    return np.asarray(np.logical_or.reduceat(by_stage, tables.first_stage, axis=-1))


def _stages(tables: Tables, rule: int) -> slice:
    """Of its source."""
    return slice(*np.searchsorted(tables.state_of, tables.source[rule] + np.arange(2)))


def _forward(
    evidence: Evidence, tables: Tables, possible: Flags, t: int
) -> tuple[Flags, list[Flags]]:
    """Narrows the time t + 1. Gives the stages that can stay, and those that can take each rule."""
    now = possible[:, t]
    states = by_state(tables, now)
    stays, moves, reached = now.copy(), [], np.zeros_like(now)
    for rule, target in enumerate(tables.target):
        own, (may, must) = _stages(tables, rule), _firing(tables, states, rule, t)
        rivals = now if tables.is_fair[tables.source[rule]] else stays
        moves.append(rivals[..., own] & may & ~evidence.no_entry[:, t + 1, :, target, None])
        stays[..., own] &= ~must
        reached[..., tables.first_stage[target]] |= moves[-1].any(axis=2)
    is_last = tables.following == np.arange(len(tables.following))
    reached[..., 1:] |= (stays & ~is_last)[..., :-1]
    reached |= stays & is_last
    if not (is_fine := (reached & possible[:, t + 1]).any(axis=2)).all():
        run, node = (int(at) for at in np.argwhere(~is_fine)[0])
        had, needed = states[run, node], by_state(tables, possible[run, t + 1, node])
        lacking = [
            rule
            for rule in np.flatnonzero((tables.contact != ALONE) & had[tables.source]).tolist()
            if not _firing(tables, states, rule, t)[0][run, node, 0]
            and not needed[tables.source[rule]]
        ]
        raise ImpossibleError(_explanation(evidence, tables, run, node, t, had, needed, lacking))
    possible[:, t + 1] &= reached
    return stays, moves


def _firing(tables: Tables, states: Flags, rule: int, t: int) -> tuple[Flags, Flags]:
    """Whether the rule may fire, and whether it must, by run, node and stage of its source."""
    rates, phase, contact = tables.formulas.rates, tables.phase[t], tables.contact[rule]
    if contact == ALONE:
        rate = rates[tables.slot[rule, : states.shape[1], phase]][None, :, None]
        if tables.is_duration[rule, phase]:
            rate = rate * rates[tables.slot_by_age[rule, _stages(tables, rule), phase]]
        return rate > 0, rate == 1

    def on_any_arc(senders: Flags, arcs: Flags) -> Flags:
        counts = np.zeros((len(states), len(arcs) + 1), dtype=np.int64)
        if arcs.any():
            np.cumsum(senders[:, tables.sender] & arcs, axis=1, out=counts[:, 1:])
        return np.diff(counts[:, tables.first_arc])[..., None] > 0

    rate, acts = rates[tables.slot[rule, : len(tables.sender), phase]], states[..., contact]
    return on_any_arc(acts, rate > 0), on_any_arc(acts & (states.sum(axis=2) == 1), rate == 1)


def _explanation(
    evidence: Evidence,
    tables: Tables,
    run: int,
    node: int,
    t: int,
    had: Flags,
    needed: Flags,
    lacking: list[int],
) -> str:
    problem = evidence.problem
    states, label = problem.states, shown(problem.network.nodes[node])
    outbreak = f" of the run {shown(evidence.runs[run])}" * (len(evidence.runs) > 1)
    claim = f"Node {label} cannot be in {' or '.join(np.compress(needed, states))}"
    claim += f" at step {t + 1}{outbreak}"
    if not problem.not_immune[node]:
        return f"{claim}: it is immune."
    if not lacking:
        before = " or ".join(np.compress(had, states))
        return (
            f"{claim}: at step {t} it is in {before}, and the model's given rates and durations "
            "rule that out."
        )
    source, target, contact = (
        states[column[lacking[0]]] for column in (tables.source, tables.target, tables.contact)
    )
    return (
        f"{claim}: no neighbour in {contact} can have acted on it at step {t}. If cases can come "
        f"from outside the network, add a rule such as {source} -> {target} : outside = 0.01, and "
        "fit its rate too. In SI that rate is nu."
    )
