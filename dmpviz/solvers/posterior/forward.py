"""Ordinary forward runs, each with its own free rates, kept whole."""

import numpy as np

from dmpviz.base.arrays import Floats, inner_kernel, kernel_part
from dmpviz.solvers.montecarlo.lanes import subkey, uniform
from dmpviz.solvers.posterior.formulas import evaluate
from dmpviz.solvers.posterior.tables import ALONE, Paths, Tables, own_slot


@kernel_part
def drawn(weights: Floats, first: int, end: int, point: float) -> int:
    """The index at which the weights' running sum passes ``point``, and never one of weight 0."""
    chosen = -1
    for at in range(first, end):
        if weights[at] > 0:
            chosen, point = at, point - weights[at]
            if point < 0:
                break
    return chosen


@inner_kernel
def run_forward(
    tables: Tables,
    starts: Floats,
    least_sources: int,
    rates: Floats,
    outbreaks: Paths,
    thetas: Floats,
    key: np.uint64,
) -> None:
    """Fills (members, runs, nodes, steps + 1) and (members, free rates) from the prior.

    ``starts`` is (runs, nodes, states), and ``rates`` a copy of the formulas' to work in.
    """
    state_of = tables.state_of
    for member in range(len(outbreaks)):
        theta, own, tries = thetas[member], subkey(key, member), 0
        while tries == 0 or not evaluate(tables.formulas, theta, rates):
            tries += 1
            for at in range(len(theta)):
                theta[at] = tables.highest[at] * uniform(subkey(own, tries), at)
        for run in range(outbreaks.shape[1]):
            paths, sources = outbreaks[member, run], -1
            while sources < least_sources:
                tries, sources = tries + 1, 0
                for i in range(len(paths)):
                    start = starts[run, i]
                    point = uniform(subkey(own, tries), i) * start.sum()
                    paths[i, 0] = tables.first_stage[drawn(start, 0, len(start), point)]
                    sources += paths[i, 0] != 0
            for t in range(len(tables.phase)):
                tries, phase = tries + 1, tables.phase[t]
                for i in range(len(paths)):
                    stage, draws = paths[i, t], subkey(subkey(own, tries), i)
                    state, rivals = state_of[stage], 0
                    paths[i, t + 1] = tables.following[stage]
                    for rule in range(tables.first_rule[state], tables.first_rule[state + 1]):
                        fire = 0.0
                        if tables.contact[rule] == ALONE:
                            fire = rates[own_slot(tables, rule, i, stage, phase)]
                        else:
                            for arc in range(tables.first_arc[i], tables.first_arc[i + 1]):
                                if state_of[paths[tables.sender[arc], t]] == tables.contact[rule]:
                                    fire += (1 - fire) * rates[tables.slot[rule, arc, phase]]
                        if fire > 0 and uniform(draws, 2 * rule) < fire:
                            rivals += 1
                            if uniform(draws, 2 * rule + 1) * rivals < 1:
                                paths[i, t + 1] = tables.first_stage[tables.target[rule]]
                            if not tables.is_fair[state]:
                                break
