"""Contracting with C when every arc has its own, and all of them together would not fit.

Each arc's C is rebuilt from time 0 in a buffer that stays in the processor's cache. Only bound
histories are needed on the way, and the last extension is summed without being stored.
"""

from collections.abc import Sequence

import numpy as np

from dmpviz.arrays import Floats, Ints, kernel
from dmpviz.models.rules import PlacedRule
from dmpviz.networks.network import Network
from dmpviz.solvers.dmp.histories import Layer, quiet_factor


def contract_by_rebuilding(
    network: Network,
    rules: Sequence[PlacedRule],
    layers: Sequence[Layer],
    weights: Floats,
    states: set[int],
) -> dict[int, Floats]:
    """As `Coupling.contract`, for the last of two or more ``layers``."""
    terms = list(dict.fromkeys(term for layer in layers for term, _, _ in layer.extensions))
    sources = sorted({term.source for term in terms})
    targets = [state for state in layers[-1].rows if state in states]

    quiet = np.empty((network.arc_count, len(terms), len(sources)))
    for row, term in enumerate(terms):
        for column, state in enumerate(sources):
            quiet[:, row, column] = quiet_factor(rules, term.contacts, state, slice(None))
    spans = np.zeros((len(layers) - 1, len(terms), 3), dtype=np.int64)
    for step, layer in enumerate(layers[1:]):
        for term, old, new in layer.extensions:
            spans[step, terms.index(term)] = old.start, new.start, old.stop - old.start
    ends = [
        (
            sources.index(term.source),
            targets.index(term.target) if term.target in targets else -1,
            term.target in layers[0].bound,
        )
        for term in terms
    ]

    sums = np.zeros((len(targets), layers[-1].bound_size, network.arc_count))
    table = np.array(ends, dtype=np.int64).reshape(-1, 3)
    _contract(quiet, network.reverse, table, spans, weights, sums)
    return dict(zip(targets, sums, strict=True))


@kernel
def _contract(
    quiet: Floats, reverse: Ints, ends: Ints, spans: Ints, weights: Floats, sums: Floats
) -> None:
    """``ends[term]`` is (source, target or -1 if not wanted, whether the target is bound),
    and ``spans[step, term]`` is (first old row, first new row, rows).
    C is held as [g, h], so that h runs fastest."""
    size, last = sums.shape[1], len(spans) - 1
    old, new = np.zeros((size, size)), np.zeros((size, size))
    totals, partial = np.empty((len(sums), size)), np.empty(size)
    for arc in range(len(reverse)):
        for g in range(min(size, quiet.shape[2])):
            for h in range(min(size, quiet.shape[2])):
                old[g, h] = 1.0
        for step in range(last):
            for g in range(len(ends)):
                for h in range(len(ends)):
                    if ends[g, 2] and ends[h, 2]:
                        factor = quiet[arc, h, ends[g, 0]] * quiet[reverse[arc], g, ends[h, 0]]
                        _scale_block(old, new, spans[step, g], spans[step, h], factor)
            old, new = new, old

        totals.fill(0.0)
        for g in range(len(ends)):
            if ends[g, 1] < 0:
                continue
            partial.fill(0.0)
            for row in range(spans[last, g, 2]):
                weight, coupled = (
                    weights[spans[last, g, 1] + row, arc],
                    old[spans[last, g, 0] + row],
                )
                for h in range(size):
                    partial[h] += weight * coupled[h]
            for h in range(len(ends)):
                if ends[h, 2] and spans[last, g, 2]:
                    factor = quiet[arc, h, ends[g, 0]] * quiet[reverse[arc], g, ends[h, 0]]
                    source, target = partial[spans[last, h, 0] :], totals[ends[g, 1]]
                    for row in range(spans[last, h, 2]):
                        target[spans[last, h, 1] + row] += factor * source[row]
        for state in range(len(sums)):
            for h in range(size):
                sums[state, h, arc] = totals[state, h]


@kernel
def _scale_block(old: Floats, new: Floats, rows: Ints, columns: Ints, factor: float) -> None:
    # Unsigned indices spare the test for negative ones, which would block vector instructions.
    source, target = np.uint64(columns[0]), np.uint64(columns[1])
    for row in range(rows[2]):
        for column in range(np.uint64(columns[2])):
            new[rows[1] + row, target + column] = factor * old[rows[0] + row, source + column]
