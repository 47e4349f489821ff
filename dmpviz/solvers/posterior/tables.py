"""A rule model on a network, packed into the flat tables that the kernels read."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dmpviz.base.arrays import Flags, Floats, Ints, kernel_part
from dmpviz.models.rules import RuleBased, leads_back
from dmpviz.models.sites import Site
from dmpviz.models.stages import hidden_stages
from dmpviz.models.ties import QUADRATURE
from dmpviz.solvers.posterior.formulas import Formulas, Slots, highest_values, marked
from dmpviz.solvers.problem import Problem, as_rules

ALONE = -1  # in place of a contact state

Paths = NDArray[np.uint16]  # stages, with time as the last axis


class Tables(NamedTuple):
    """Rules are sorted by source, so those of state s are ``first_rule[s]:first_rule[s + 1]``."""

    first_rule: Ints
    source: Ints
    target: Ints
    contact: Ints
    is_fair: Flags  # by state
    state_of: Ints  # this and the next two as in `Stages`
    first_stage: Ints
    following: Ints
    phase: Ints  # by step
    is_plain: bool  # one phase, and no way back: a node's time in a state is all alike
    slot: NDArray[np.int32]  # (rules, arcs or nodes, phases)
    slot_by_age: NDArray[np.int32]  # (rules, stages, phases): for a duration, and otherwise 0
    is_duration: Flags  # (rules, phases)
    first_arc: Ints
    sender: Ints
    reverse: Ints
    formulas: Formulas
    highest: Floats  # the value that each free rate may reach


def table_bytes(problem: Problem, steps: int) -> float:
    sites = max(problem.network.arc_count, len(problem.network.nodes))
    return (4.0 * problem.phase_count(steps) * len(problem.rules) + 100) * sites


def tables_of(problem: Problem, free: Sequence[str] = ()) -> Tables:
    network, model = problem.network, marked(problem.model, free)
    assert isinstance(model, RuleBased)
    problem = problem.with_model(model)
    order = [r for r, rule in enumerate(model.rules) if rule.rate != 0]
    order.sort(key=lambda r: problem.rules[r].source)
    rules, stages = [problem.rules[r] for r in order], hidden_stages(model, problem.steps)
    starts, slots = problem.phase_starts(problem.steps), Slots()
    slot = np.zeros((len(rules), max(network.arc_count, len(network.nodes)), len(starts)), np.int32)
    slot_by_age = np.zeros((len(rules), len(stages), len(starts)), np.int32)
    is_duration = np.zeros((len(rules), len(starts)), np.bool_)
    for phase, (step, dynamics) in enumerate(problem.phases()):
        for at, r in enumerate(order):
            rule = as_rules(dynamics)[r]
            site = Site(network, "node" if rule.contact is None else "edge", step)
            slot[at, : len(rule.rate), phase] = slots.of_rate(model.rules[r].rate, site, rule.rate)
            if rule.by_age is not None:
                is_duration[at, phase] = True
                by_stage = rule.by_age[stages.age_of.clip(max=len(rule.by_age) - 1)]
                slot_by_age[at, :, phase] = slots.of_numbers(by_stage)
    formulas = slots.finished(len(free), slot, slot_by_age)
    source = np.array([rule.source for rule in rules], dtype=np.int64)
    return Tables(
        np.searchsorted(source, np.arange(len(problem.states) + 1)),
        source,
        np.array([rule.target for rule in rules], dtype=np.int64),
        np.array([ALONE if r.contact is None else r.contact for r in rules], dtype=np.int64),
        np.isin(problem.states, list(model.drawn_states)),
        stages.state_of,
        stages.first,
        stages.following,
        np.searchsorted(starts, np.arange(problem.steps), side="right") - 1,
        len(starts) == 1 and not leads_back(model),
        slot,
        slot_by_age,
        is_duration,
        network.first_arc,
        network.sender,
        network.reverse,
        formulas,
        highest_values(formulas, len(free)),
    )


@kernel_part
def own_slot(tables: Tables, rule: int, node: int, stage: int, phase: int) -> int:
    """Of a rule without contact."""
    slot: int = tables.slot[rule, node, phase]
    if slot and tables.is_duration[rule, phase]:
        slot = tables.slot_by_age[rule, stage, phase]
    return slot


@kernel_part
def winning_chance(fires: Floats, first: int, end: int, rule: int, is_fair: bool) -> float:
    """That ``rule`` is the one taken among ``first:end``, as in `winning_chances`."""
    unopposed = 1.0
    if is_fair:
        unopposed = 0.0
        for point in range(len(QUADRATURE)):
            quiet = QUADRATURE[point, 1]
            for other in range(first, end):
                if other != rule:
                    quiet *= 1 - QUADRATURE[point, 0] * fires[other]
            unopposed += quiet
    else:
        for other in range(first, rule):
            unopposed *= 1 - fires[other]
    return float(fires[rule] * unopposed)
