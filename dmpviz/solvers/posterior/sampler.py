"""Independent populations of outbreaks, on threads, until they agree."""

import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from dmpviz.base.arrays import Flags, Floats
from dmpviz.base.checks import generator, whole_number
from dmpviz.base.errors import InputError
from dmpviz.base.machine import core_count
from dmpviz.base.progress import Progress, part
from dmpviz.models.rules import leads_back
from dmpviz.models.stages import hidden_stages
from dmpviz.solvers.budget import Budget, Cost
from dmpviz.solvers.posterior.aim import aim_of
from dmpviz.solvers.posterior.evidence import Evidence
from dmpviz.solvers.posterior.population import Population, Task
from dmpviz.solvers.posterior.possible import by_state, possible_stages
from dmpviz.solvers.posterior.tables import Tables, table_bytes, tables_of

POPULATIONS = 4
_SECONDS_A_TURN = 0.1  # how often progress is reported, and a stop is noticed
_USUAL_RISES = 60
_SHARES = (0.0, 0.8, 0.93, 1.0)  # of the progress bar, for each round


class StuckError(InputError):
    """The sampler found no outbreak that fits. That is no proof that there is none."""


@dataclass(frozen=True)
class Effort:
    """Each population has ``size`` members, and is tallied after each of its last ``sweeps``."""

    size: int
    sweeps: int

    def raised(self) -> "Effort":
        return Effort(2 * self.size, 2 * self.sweeps)


@dataclass(frozen=True, eq=False)
class Draws:
    """What the populations that reached the posterior found. ``is_stuck`` if any did not."""

    tallies: Floats  # (populations, runs, steps + 1, nodes, states): each one's probabilities
    rates: tuple[Floats, ...]  # for each population: (outbreaks tallied, free rates)
    is_stuck: bool
    effort: Effort

    @property
    def probabilities(self) -> Floats:
        """(runs, steps + 1, nodes, states), from all populations."""
        return np.asarray(np.average(self.tallies, 0, [len(own) for own in self.rates]))


@dataclass(frozen=True, eq=False)
class Prepared:
    """Evidence that could not be proven impossible, with its model packed."""

    evidence: Evidence
    tables: Tables
    possible: Flags  # as from `possible_stages`

    @property
    def moves_a_node(self) -> int:
        return _moves_a_node(self.evidence)

    @property
    def bytes(self) -> float:
        return _shared_bytes(self.evidence, self.evidence.problem.steps)


def prepare(evidence: Evidence, free: Sequence[str], budget: Budget) -> Prepared:
    """Raises `ImpossibleError` only with a proof."""
    problem, runs = evidence.problem, len(evidence.runs)

    def cost(steps: int) -> Cost:
        sites = problem.network.arc_count + len(problem.network.nodes)
        seconds = steps * (3e-4 + 5e-8 * runs * sites * len(problem.rules))
        return Cost(_shared_bytes(evidence, steps), seconds)

    budget.admit(f"Observations of {len(problem.network.nodes):,} nodes", cost, steps=problem.steps)
    tables = tables_of(problem, free)
    return Prepared(evidence, tables, possible_stages(evidence, tables))


def sweep_seconds(evidence: Evidence) -> float:
    """Roughly, for one member."""
    problem = evidence.problem
    stages = len(hidden_stages(problem.model, problem.steps))
    contacts = sum(rule.contact is not None for rule in problem.rules)
    work = 15e-9 * stages * len(problem.network.nodes) + 5e-9 * contacts * problem.network.arc_count
    return len(evidence.runs) * (problem.steps + 1) * work


def sampling_cost(evidence: Evidence, effort: Effort) -> Cost:
    problem = evidence.problem
    nodes, cells = len(problem.network.nodes), evidence.chance[..., 0].size
    space = 8 * len(problem.rules) * nodes * problem.steps
    each = 4 * effort.size * cells + 24 * evidence.chance.size + space + _record_bytes(evidence)
    sweeps = POPULATIONS * effort.size * (1.25 * effort.sweeps + _USUAL_RISES)
    memory = _shared_bytes(evidence, problem.steps) + POPULATIONS * each
    return Cost(memory, sweeps * sweep_seconds(evidence))


def sample_posterior(
    prepared: Prepared,
    effort: Effort,
    is_enough: Callable[[Draws], bool],
    rng: int | np.random.Generator | None,
    budget: Budget,
    progress: Progress,
    threads: int | None = None,
) -> Draws:
    """Where ``is_enough`` says no, the populations go on for as long again. If that does not help,
    or one is stuck, they start over with four times the work: twice at most, and within the budget.
    Raises `StuckError` if no population arrives."""
    threads = core_count() if threads is None else whole_number("threads", threads, low=1)
    evidence, random, threads = prepared.evidence, generator(rng), min(threads, POPULATIONS)
    job = f"Sampling outbreaks on {len(evidence.problem.network.nodes):,} nodes"
    budget.admit(job, _by_steps(evidence, effort), steps=evidence.problem.steps)
    aim = aim_of(evidence, by_state(prepared.tables, prepared.possible))
    chunk = max(1, int(_SECONDS_A_TURN / 4 / sweep_seconds(evidence)))
    task, best = Task(prepared.tables, aim, prepared.moves_a_node, chunk), None
    for start, end in pairwise(_SHARES):
        if not budget.allows(cost := sampling_cost(evidence, effort)):
            break
        with budget.reserve(cost, threads, part(progress, start, end)) as report:
            best = _round(task, effort, is_enough, random, threads, report) or best
        if best and not best.is_stuck and is_enough(best):
            break
        effort = effort.raised()
    if best is None:
        raise StuckError(
            "The sampler got stuck: it found no outbreak that fits all the observations. That "
            "does not show that there is none. Try another seed, allow tests to err, or add a "
            "rule for infection from outside."
        )
    progress(1.0)
    return best


def _round(
    task: Task,
    effort: Effort,
    is_enough: Callable[[Draws], bool],
    random: np.random.Generator,
    threads: int,
    progress: Progress,
) -> Draws | None:
    seeds = random.integers(2**63, size=POPULATIONS).tolist()
    populations = [Population(task, effort.size, effort.sweeps, seed) for seed in seeds]

    def run(busy: list[Iterator[None]]) -> Draws | None:
        with ThreadPoolExecutor(threads) as pool:
            while busy:
                busy = [work for work in pool.map(_take_turn, busy) if work]
                progress(sum(population.done for population in populations) / POPULATIONS)
        return _draws_of(populations, effort)

    draws = run([population.work() for population in populations])
    if draws and not draws.is_stuck and not is_enough(draws):
        return run([population.go_on(effort.sweeps) for population in populations])
    return draws


def _draws_of(populations: Sequence[Population], effort: Effort) -> Draws | None:
    arrived = [population for population in populations if population.tally.any()]
    if not arrived:
        return None
    rates = tuple(np.concatenate(population.rates) for population in arrived)
    tallies = np.array([population.tally.swapaxes(1, 2) for population in arrived])
    tallies /= tallies.sum(axis=-1, keepdims=True)
    return Draws(tallies, rates, len(arrived) < POPULATIONS, effort)


def _take_turn(work: Iterator[None]) -> Iterator[None] | None:
    """The work, unless it is finished. Where it pauses does not change its result."""
    end = time.perf_counter() + _SECONDS_A_TURN / 2
    return next((work for _ in work if time.perf_counter() > end), None)


def _by_steps(evidence: Evidence, effort: Effort) -> Callable[[int], Cost]:
    whole = sampling_cost(evidence, effort)

    def cost(steps: int) -> Cost:
        share = (steps + 1) / (evidence.problem.steps + 1)
        return Cost(share * whole.memory, share * whole.seconds)

    return cost


def _moves_a_node(evidence: Evidence) -> int:
    problem = evidence.problem
    return problem.steps if leads_back(problem.model) else len(problem.states) - 1


def _record_bytes(evidence: Evidence) -> float:
    network = evidence.problem.network
    # Of its room for the chances of every rule, a move uses only those of one state.
    chances = 16 * (network.arc_count + len(network.nodes)) + 40 * len(network.nodes)
    return len(evidence.runs) * _moves_a_node(evidence) * chances


def _shared_bytes(evidence: Evidence, steps: int) -> float:
    problem = evidence.problem
    cells = len(evidence.runs) * (steps + 1) * len(problem.network.nodes)
    a_cell = 32 * len(problem.states) + 4 * len(hidden_stages(problem.model, steps))
    return cells * a_cell + table_bytes(problem, steps) + _record_bytes(evidence)
