"""Redrawing one node's whole trajectory given all the others.

A contact of rate λ adds −log(1 − λ) to the pressure on a node, and the rule fires with the chance
1 − exp(−pressure). Pressures are whole numbers of `_UNIT`, so taking a contact away leaves exactly
what was there before.
"""

import math
from typing import NamedTuple

import numpy as np

from dmpviz.base.arrays import Floats, Ints, inner_kernel, kernel_part
from dmpviz.solvers.montecarlo.lanes import subkey, uniform
from dmpviz.solvers.posterior.aim import Aim
from dmpviz.solvers.posterior.formulas import evaluate
from dmpviz.solvers.posterior.forward import drawn
from dmpviz.solvers.posterior.likelihood import Record, find_spans, redraw_rates, write_record
from dmpviz.solvers.posterior.tables import ALONE, Paths, Tables, own_slot, winning_chance

_UNIT = 2.0**-36
_CERTAIN = 750.0  # the pressure of a rate of 1: its exponential is 0 in floating point
_REMEMBERED = 256  # pressures whose exponentials are kept, since few different ones occur
_SCATTER = np.uint64(0x9E3779B97F4A7C15)


class Space(NamedTuple):
    """One thread's work space."""

    hazards: Ints  # by slot
    pressure: Ints  # (nodes, steps, rules)
    pressures: Ints  # those remembered
    exponentials: Floats  # of each: the chance of staying quiet, and of firing
    # Both (steps + 1, states). If the node is in the state, neighbours that stay withstand more
    # pressure, here as changes from step to step. If it is not, their moves lose this factor.
    spared: Ints
    needed: Floats
    effect: Floats  # (steps + 1, states): the weight of all that depends on the node's state
    added: Ints  # by rule
    by_state: Floats
    ahead: Floats  # (steps + 1, stages): the weight of everything from then on
    ways: Floats  # (steps, stages, rules + 1): its parts, with staying as the last
    path: Paths

    @classmethod
    def new(cls, tables: Tables) -> "Space":
        nodes, steps, rules = len(tables.first_arc) - 1, len(tables.phase), len(tables.source)
        states, stages = len(tables.first_stage), len(tables.state_of)
        space = cls(
            np.zeros(len(tables.formulas.rates), np.int64),
            np.zeros((nodes, steps, rules), np.int64),
            np.full(_REMEMBERED, -1),
            np.zeros((_REMEMBERED, 2)),
            np.zeros((steps + 1, states), np.int64),
            np.zeros((steps + 1, states)),
            np.zeros((steps + 1, states)),
            np.zeros(rules, np.int64),
            np.zeros(states),
            np.zeros((steps + 1, stages)),
            np.zeros((steps, stages, rules + 1)),
            np.zeros(steps + 1, np.uint16),
        )
        _set_hazards(tables.formulas.rates, space.hazards, len(space.hazards))
        return space


@inner_kernel
def _set_hazards(rates: Floats, hazards: Ints, count: int) -> None:
    for slot in range(count):
        hazard = -math.log1p(-rates[slot]) if rates[slot] < 1 else _CERTAIN
        hazards[slot] = math.ceil(hazard / _UNIT)


@kernel_part
def _exponentials(pressures: Ints, exponentials: Floats, pressure: int) -> tuple[float, float]:
    if pressure == 0:
        return 1.0, 0.0
    at = np.uint64(pressure) * _SCATTER >> np.uint64(56)
    if pressures[at] != pressure:
        pressures[at] = pressure
        exponentials[at, 0] = math.exp(-pressure * _UNIT)
        exponentials[at, 1] = -math.expm1(-pressure * _UNIT)
    return exponentials[at, 0], exponentials[at, 1]


@inner_kernel
def stir(
    tables: Tables,
    aim: Aim,
    record: Record,
    space: Space,
    outbreaks: Paths,
    thetas: Floats,
    key: np.uint64,
) -> None:
    """One sweep of each member: all of its nodes, and then its free rates."""
    for member in range(len(outbreaks)):
        own = subkey(key, member)
        evaluate(tables.formulas, thetas[member], record.rates)
        _set_hazards(record.rates, space.hazards, tables.formulas.free_slots + 1)
        for run in range(outbreaks.shape[1]):
            _sweep(tables, aim, record, space, outbreaks[member, run], run, subkey(own, run + 1))
        if thetas.shape[1]:
            write_record(tables, outbreaks[member], record)
            redraw_rates(tables, record, thetas[member], subkey(own, 0))


@kernel_part
def _sweep(
    tables: Tables, aim: Aim, record: Record, space: Space, paths: Paths, run: int, key: np.uint64
) -> None:
    state_of, steps, sources = tables.state_of, len(tables.phase), 0
    space.pressure[:] = 0
    for i in range(len(paths)):
        find_spans(state_of, paths[i], record.spans[i])
        sources += paths[i, 0] != 0
        for t in range(steps):
            _press(tables, space, i, t, state_of[paths[i, t]], 1)
    for i in range(len(paths)):
        if aim.is_settled[run, i]:
            continue
        _weigh_states(tables, aim, record, space, paths, run, i)
        sources -= paths[i, 0] != 0
        if aim.needs_source and sources == 0:
            space.effect[0, 0] = 0
        if _draw_path(tables, aim, record, space, run, i, subkey(key, i)):
            for t in range(steps + 1):
                old, new = state_of[paths[i, t]], state_of[space.path[t]]
                paths[i, t] = space.path[t]
                if old != new and t < steps:
                    _press(tables, space, i, t, old, -1)
                    _press(tables, space, i, t, new, 1)
            find_spans(state_of, paths[i], record.spans[i])
        sources += paths[i, 0] != 0


@kernel_part
def _press(tables: Tables, space: Space, i: int, t: int, state: int, sign: int) -> None:
    """Adds or takes away what node i does to its neighbours by being in this state."""
    for rule in range(len(tables.contact)):
        if tables.contact[rule] == state:
            for arc in range(tables.first_arc[i], tables.first_arc[i + 1]):
                slot = tables.slot[rule, tables.reverse[arc], tables.phase[t]]
                space.pressure[tables.sender[arc], t, rule] += sign * space.hazards[slot]


@kernel_part
def _weigh_states(
    tables: Tables, aim: Aim, record: Record, space: Space, paths: Paths, run: int, i: int
) -> None:
    """Sets ``space.effect``: the observations of node i, and its neighbours' next moves."""
    state_of, states = tables.state_of, len(tables.first_stage)
    effect, spared, needed = space.effect, space.spared, space.needed
    for t in range(len(effect)):
        for state in range(states):
            effect[t, state] = aim.weights[aim.level[run, i, t, state]]
    spared[:], needed[:] = 0, 1
    for rule in range(len(tables.contact)):
        source, contact = tables.source[rule], tables.contact[rule]
        if contact == ALONE:
            continue
        # Outside of these steps, its observations leave the node no choice that matters.
        since, until = len(spared), 0
        for t in range(len(spared)):
            if 0 < effect[t, contact] < effect[t].sum():
                since, until = min(since, t), t + 1
        is_sole = tables.first_rule[source + 1] - tables.first_rule[source] == 1
        if not is_sole:
            since, until = 0, len(spared)
        for arc in range(tables.first_arc[i], tables.first_arc[i + 1]):
            j, outward = tables.sender[arc], tables.reverse[arc]
            begin = max(since, record.spans[j, source, 0])
            end = min(until, record.spans[j, source, 1])
            if tables.is_plain and begin < end:
                hazard = space.hazards[tables.slot[rule, outward, 0]]
                spared[begin, contact] += hazard
                begin = end - 1
                spared[begin, contact] -= hazard
            for t in range(begin, end):
                hazard = space.hazards[tables.slot[rule, outward, tables.phase[t]]]
                if hazard == 0 or state_of[paths[j, t]] != source:
                    continue
                if state_of[paths[j, t + 1]] == source:
                    spared[t, contact] += hazard
                    spared[t + 1, contact] -= hazard
                elif is_sole:
                    rest = space.pressure[j, t, rule] - hazard * (state_of[paths[i, t]] == contact)
                    _, without = _exponentials(space.pressures, space.exponentials, rest)
                    _, together = _exponentials(space.pressures, space.exponentials, rest + hazard)
                    needed[t, contact] *= without / together
                else:
                    _weigh_move(tables, record, space, paths, i, arc, t, rule)
    for state in range(states):
        pressure = 0
        for t in range(len(spared) - 1):
            pressure += spared[t, state]
            effect[t, state] *= _exponentials(space.pressures, space.exponentials, pressure)[0]
            if needed[t, state] != 1:
                for other in range(states):
                    effect[t, other] *= 1 if other == state else needed[t, state]


@kernel_part
def _weigh_move(
    tables: Tables, record: Record, space: Space, paths: Paths, i: int, arc: int, t: int, by: int
) -> None:
    """The chance of a neighbour's move for each state of node i. Only the first rule ``by`` which
    i acts on that neighbour counts it."""
    j, phase, fires = tables.sender[arc], tables.phase[t], record.fires
    source, target = tables.source[by], tables.state_of[paths[j, t + 1]]
    first, end = tables.first_rule[source], tables.first_rule[source + 1]
    for rule in range(first, end):
        if tables.contact[rule] == ALONE:
            fires[rule] = record.rates[own_slot(tables, rule, j, paths[j, t], phase)]
        else:
            slot = tables.slot[rule, tables.reverse[arc], phase]
            if slot and rule < by:
                return
            space.added[rule] = space.hazards[slot]
    present, highest = tables.state_of[paths[i, t]], 0.0
    for state in range(len(space.by_state)):
        chance = 0.0
        for rule in range(first, end):
            contact = tables.contact[rule]
            if contact != ALONE:
                change = (np.int64(contact == state) - (contact == present)) * space.added[rule]
                pressure = space.pressure[j, t, rule] + change
                _, fires[rule] = _exponentials(space.pressures, space.exponentials, pressure)
        for rule in range(first, end):
            if tables.target[rule] == target:
                chance += winning_chance(fires, first, end, rule, tables.is_fair[source])
        space.by_state[state], highest = chance, max(highest, chance)
    if highest > 0:
        for state in range(len(space.by_state)):
            space.effect[t, state] *= space.by_state[state] / highest


@kernel_part
def _draw_path(
    tables: Tables, aim: Aim, record: Record, space: Space, run: int, i: int, key: np.uint64
) -> bool:
    """Sums backward in time, and draws ``space.path`` forward. False if all weights underflow."""
    ahead, ways, fires, steps = space.ahead, space.ways, record.fires, len(tables.phase)
    stay, scale = len(fires), 1.0
    for stage in range(ahead.shape[1]):
        ahead[steps, stage] = space.effect[steps, tables.state_of[stage]]
    for t in range(steps - 1, -1, -1):
        highest = 0.0
        for stage in range(ahead.shape[1]):
            state, ahead[t, stage] = tables.state_of[stage], 0.0
            if space.effect[t, state] == 0:
                continue
            first, end = tables.first_rule[state], tables.first_rule[state + 1]
            total = ahead[t + 1, tables.following[stage]]
            for rule in range(first, end):
                if tables.contact[rule] == ALONE:
                    fires[rule] = record.rates[own_slot(tables, rule, i, stage, tables.phase[t])]
                    total *= 1 - fires[rule]
                else:
                    pressure = space.pressure[i, t, rule]
                    quiet, fires[rule] = _exponentials(
                        space.pressures, space.exponentials, pressure
                    )
                    total *= quiet
            ways[t, stage, stay] = total
            for rule in range(first, end):
                target = tables.target[rule]
                way = winning_chance(fires, first, end, rule, tables.is_fair[state])
                way *= ahead[t + 1, tables.first_stage[target]]
                if aim.no_entry[run, i, t + 1, target]:
                    way *= aim.weights[0]
                ways[t, stage, rule] = way
                total += way
            ahead[t, stage] = total * space.effect[t, state] * scale
            highest = max(highest, ahead[t, stage])
        if not 0 < highest < math.inf:
            return False
        scale = 1.0 if highest > 1e-50 else 1e50

    total = 0.0
    for state in range(len(space.by_state)):
        space.by_state[state] = aim.start[run, i, state] * ahead[0, tables.first_stage[state]]
        total += space.by_state[state]
    if total == 0:
        return False
    state = drawn(space.by_state, 0, len(space.by_state), uniform(key, steps) * total)
    stage = space.path[0] = tables.first_stage[state]
    for t in range(steps):
        state, moving = tables.state_of[stage], 0.0
        first, end = tables.first_rule[state], tables.first_rule[state + 1]
        for rule in range(first, end):
            moving += ways[t, stage, rule]
        point = uniform(key, t) * (moving + ways[t, stage, stay]) if moving else 0.0
        if point < moving or ways[t, stage, stay] == 0:
            stage = tables.first_stage[tables.target[drawn(ways[t, stage], first, end, point)]]
        else:
            stage = tables.following[stage]
        space.path[t + 1] = stage
    return True
