"""Random tables with decoy columns, under headers that are no words of any language.

`python tests/reading/decoys.py FIRST_SEED COUNT` prints how often each outcome happens.
"""

import sys
import tempfile
import warnings
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

import dmpviz as dv

OUTCOMES = RIGHT, GUESSED_RIGHT, GUESSED_WRONG, ASKED_RIGHT, ASKED, REFUSED, SILENTLY_WRONG = (
    "right, quietly",
    "right, with a warning",
    "wrong, with a warning",
    "asked, the right answer first",
    "asked, another answer first",
    "refused, with a reason",
    "wrong, quietly",
)


class Case(NamedTuple):
    source: object
    arguments: dict
    truth: dict  # the arguments that state the right reading
    is_right: Callable[[dv.Network], bool]


def _names(rng, count):
    letters = rng.choice(list("bfgklmqxz"), (count, 4))
    return [f"{''.join(word)}{'aeiouy'[at % 6] * (1 + at // 6)}" for at, word in enumerate(letters)]


def _labels(rng, size):
    styles = [
        lambda n: str(n),
        lambda n: str(n + 1),
        lambda n: str(1400 + 7 * n),
        lambda n: f"p{n}",
        lambda n: f"Q{n}/7",
        lambda n: f"{n * 2654435761 % 2**32:08x}k",
        lambda n: f"{10 + n % 80}/{100 + n}/{4000 + n}",  # as farms are numbered, and like a date
        lambda n: f"{1 + n // 9}.{1 + n % 9}",  # a class and a pupil, and like a fraction
    ]
    style = styles[rng.choice(8, p=[0.17, 0.17, 0.16, 0.2, 0.1, 0.1, 0.05, 0.05])]
    return np.array([style(node) for node in range(size)])


def _dates(rng, days):
    form = rng.choice(["%Y-%m-%d", "%Y%m%d", "%s"])
    dates = pd.Timestamp("2031-03-01") + pd.to_timedelta(days, "D")
    return np.array([str(int(d.timestamp())) if form == "%s" else d.strftime(form) for d in dates])


def _decoys(rng, rows, size, of_nodes):
    """One kind of decoy, in a column for each array in ``of_nodes`` or in one alone."""
    kind, count = rng.integers(7), rng.integers(1, 3)
    if kind == 0:
        days = rng.integers(rng.choice([10, 300]), size=rows)
        return [_dates(rng, days + lag) for lag in range(count)]
    if kind == 1:
        return list(rng.integers(rng.choice([4, size, 500]), size=(count, rows)))
    if kind == 2:
        numbers = rng.choice([0, 1, 900]) + np.arange(rows)
        return [[numbers, rng.permutation(numbers), [f"r{n}" for n in numbers]][rng.integers(3)]]
    if kind == 3:
        return list(rng.random((count, rows)).round(3))
    if kind == 4:
        classes = rng.choice([["A", "B", "C"], ["1", "2", "3"]][rng.integers(2)], size)
        return [classes[nodes] for nodes in of_nodes]
    if kind == 5:
        return [rng.choice(["north", "south", "east"][: rng.integers(1, 4)], rows)]
    values = [rng.integers(size, size=rows), rng.choice(["ill", "well"], rows)][rng.integers(2)]
    gap = rng.choice(["", "NA"])
    return [np.where(rng.random(rows) < rng.choice([0.2, 0.8]), gap, values.astype(str))]


def _saved(rng, folder, columns, size, of_nodes, name="table.csv", fewest=1):
    """The columns among decoys. Gives the path and their names."""
    wanted, rows = len(columns), len(columns[0])
    for _ in range(rng.integers(fewest, 4)):
        columns = [*columns, *_decoys(rng, rows, size, of_nodes)]
    names = _names(rng, len(columns))
    order = rng.permutation(len(columns)) if rng.random() < 0.7 else range(len(columns))
    frame = pd.DataFrame({names[at]: np.asarray(columns[at]).astype(str) for at in order})
    if has_index := rng.random() < 0.25:
        frame.index = np.sort(rng.choice(rows * rng.integers(1, 3), rows, replace=False))
    frame.to_csv(path := Path(folder) / name, index=has_index, sep=rng.choice([",", ";", "\t"]))
    return path, names[:wanted]


def _pairs(rng):
    size = rng.integers(6, 80)
    if rng.random() < 0.25:  # who infected whom
        return size, np.array([(rng.integers(node), node) for node in range(1, size)])
    known = np.array([rng.choice(size, 2, replace=False) for _ in range(size * rng.integers(1, 4))])
    return size, known[rng.integers(len(known), size=rng.integers(12, 200))]


def _edges(network):
    return {frozenset(network.nodes[end] for end in edge) for edge in network.edges}


def ends_case(rng, folder):
    size, pairs = _pairs(rng)
    ends = _labels(rng, size)[pairs].astype(object)
    gaps = (rng.random(len(ends)) < rng.choice([0, 0, 0, 0.2, 0.7])) & (np.arange(len(ends)) > 1)
    edges = {frozenset(pair) for pair in ends[~gaps]}
    ends[gaps, 0] = rng.choice(["", "NA"])
    path, names = _saved(rng, folder, list(ends.T), size, pairs.T)
    truth = {"ends": tuple(names), "blanks": "skip", "header": True, "format": "edges"}
    return Case(path, {}, truth, lambda network: _edges(network) == edges)


def time_case(rng, folder):
    size, pairs = _pairs(rng)
    days = np.sort(rng.integers(20, size=len(pairs)))
    path, names = _saved(
        rng, folder, [*_labels(rng, size)[pairs].T, _dates(rng, days)], size, pairs.T
    )
    contacts = {(day, frozenset(pair)) for day, pair in zip(days - days[0], pairs, strict=True)}
    steps = sorted(day for day, _ in contacts)
    arguments = {"ends": names[:2], "step_length": "1d"}
    return Case(path, arguments, {"time": names[2]}, lambda n: n.contacts.step.tolist() == steps)


def key_case(rng, folder):
    size = rng.integers(6, 80)
    labels, edges = _labels(rng, size), Path(folder) / "edges.csv"
    pd.DataFrame({"source": labels[:-1], "target": labels[1:]}).to_csv(edges, index=False)
    nodes = rng.permutation(size)[: size - rng.choice([0, 0, size // 3])]
    columns = [labels[nodes], nodes + 0.25]
    path, (key, mark) = _saved(rng, folder, columns, size, [nodes], "nodes.csv")

    def is_right(network):
        marks = network.node_columns.get(mark, np.zeros(size))
        return len(network.nodes) == size and (marks[nodes] == nodes + 0.25).all()

    return Case(edges, {"nodes": path}, {"key": key, "header": True}, is_right)


CASES = {"ends": ends_case, "time": time_case, "key": key_case}


def outcome(case):
    """A question gets its true answer, which must then give the right network or a warning."""
    answers, firsts = {}, []
    while True:
        given = {"node_options": answers} if "nodes" in case.arguments else answers
        try:
            with warnings.catch_warnings(record=True, action="always") as caught:
                network = dv.load_network(case.source, **case.arguments, **given)
        except dv.AmbiguityError as question:
            assert question.argument not in answers
            first, true = next(iter(question.choices.values())), case.truth[question.argument]
            firsts.append(set(first) == set(true) if isinstance(true, tuple) else first == true)
            answers[question.argument] = true
        except dv.InputError:
            return REFUSED
        else:
            break
    warned = any(each.category is dv.GuessWarning for each in caught)
    if not case.is_right(network):
        return GUESSED_WRONG if warned else SILENTLY_WRONG
    if firsts:
        return ASKED_RIGHT if all(firsts) else ASKED
    return GUESSED_RIGHT if warned else RIGHT


def outcome_of(role, seed):
    with tempfile.TemporaryDirectory() as folder:
        return outcome(CASES[role](np.random.default_rng(seed), folder))


if __name__ == "__main__":
    first, count = map(int, sys.argv[1:])
    for role in CASES:
        found = Counter(outcome_of(role, seed) for seed in range(first, first + count))
        print(role, *(f"{found[each] / count:7.1%}  {each}" for each in OUTCOMES), sep="\n")
