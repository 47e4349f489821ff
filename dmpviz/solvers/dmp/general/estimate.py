"""The general solver's memory and time, from counts of histories alone."""

import math
from dataclasses import dataclass

from dmpviz.solvers.budget import Cost
from dmpviz.solvers.dmp.general.bundles import padded, row_length
from dmpviz.solvers.dmp.general.instructions import WIDTH
from dmpviz.solvers.dmp.general.layers import Family
from dmpviz.solvers.dmp.general.messages import most_threads
from dmpviz.solvers.dmp.general.quiet import table_shape
from dmpviz.solvers.dmp.general.steps import KEPT_BYTES
from dmpviz.solvers.problem import Problem

_SAMPLED_STEPS = 8


@dataclass(frozen=True)
class Estimate:
    problem: Problem
    family: Family
    alike: bool  # whether all arcs have the same rates
    halve: bool

    def cost(self, steps: int) -> Cost:
        samples = min(steps, _SAMPLED_STEPS)
        times = (steps * (2 * n + 1) // (2 * samples) for n in range(samples))
        counts = self.problem.stages(steps).counts
        older = sum(counts[state] - 1 for state in self.family.acting)  # cohorts past the first
        ageing = sum(counts[term.source] - 1 for term in self.family.terms)  # and terms
        seconds = sum(self._seconds(t, older, ageing) * steps / samples for t in times)
        return Cost(self._memory(steps, older, ageing), seconds)

    def _memory(self, steps: int, older: int, ageing: int) -> float:
        problem, family, network = self.problem, self.family, self.problem.network
        arcs, nodes, last = padded(network.arc_count), len(network.nodes), max(steps - 1, 0)
        rows, held = family.most_rows(steps), family.sizes(last)
        acting, heard = len(family.acting) + older, len(family.heard)
        placing = 4 + 3 * len(problem.rules) * (problem.phase_count(steps) > 1)  # rates in use
        an_arc = row_length(rows) + row_length(held.tracked) + acting * held.bound + placing
        a_node = row_length(rows) + 2 * len(family.terms) + 3 * ageing + heard + 2
        quiet = math.prod(table_shape(problem, family, self.alike, steps))

        work = 2 * held.tracked + (1 + acting + len(family.acting)) * held.bound
        scratch = self._entries(last) + work + rows - held.bound
        scratch = WIDTH * max(scratch, network.most_arcs) * most_threads(arcs)

        a_plan = 8 * (4 + heard) * rows + 10 * self._small_entries(last) + 5000
        all_plans = a_plan * steps / (1 + family.depth) if family.moves else a_plan
        plans = 4 * a_plan + min(all_plans, 2 * KEPT_BYTES)
        return 8.0 * (arcs * an_arc + nodes * a_node + quiet + scratch) + plans

    def _seconds(self, t: int, older: int, ageing: int) -> float:
        """Of the step from t."""
        network, held = self.problem.network, self.family.sizes(t)
        rows, entries = self.family.sizes(t + 1).rows, self._entries(t)
        products = held.tracked * (5 * math.log2(1 + held.bound) if self.halve else held.bound)
        an_arc = 1.5e-8 + 4e-9 * rows + 2e-10 * products + (0 if self.alike else 4e-10 * entries)
        an_arc += 1e-9 * older * (1 + held.bound)
        a_node = 4e-9 * (rows + ageing)
        planning = 3e-7 * self._small_entries(t) if self.family.moves else 0
        return 6e-5 + planning + network.arc_count * an_arc + len(network.nodes) * a_node

    def _entries(self, t: int) -> float:
        """Of all the written-out blocks at time t. Without halving, those are C and its halves."""
        held = self.family.sizes(t)
        return self._small_entries(t) + (0 if self.halve else 1.2 * held.bound * held.tracked)

    def _small_entries(self, t: int) -> float:
        """A fit to the plans of many models."""
        tracked = self.family.sizes(t).tracked
        phases = self.problem.phase_count(t) if self.family.moves else 1
        return min(25 * tracked, (150 + 10 * phases) * math.sqrt(tracked))
