"""Random contact lists, with their columns in any order."""

from typing import NamedTuple

import numpy as np

HEADERS = {
    "usual": {"i": "id1", "j": "id2", "t": "time", "w": "weight", "ci": "class1", "cj": "class2"},
    "own": {"i": "badge", "j": "seen", "t": "tick", "w": "signal", "ci": "room", "cj": "theirs"},
}


class ContactList(NamedTuple):
    text: str
    edges: set[frozenset[str]]
    ends: set[str | int]  # as the option would name them


def contact_list(seed, header=None):
    rng = np.random.default_rng(seed)
    size, count = rng.integers(5, 60), rng.integers(15, 300)
    first, word = rng.choice([0, 1, 1, 100, 1400]), rng.choice(["", "", "", "p"])
    labels = np.array([f"{word}{first + node}" for node in range(size)])
    known = np.array([rng.choice(size, 2, replace=False) for _ in range(size * rng.integers(1, 5))])
    pairs = known[rng.integers(len(known), size=count)]
    pairs = np.sort(pairs, axis=1) if rng.random() < 0.5 else pairs
    ticks = np.sort(rng.integers(rng.choice([5, size, count, 5 * count]), size=count))
    classes = rng.choice([["A", "B", "C"], ["1", "2", "3"]][rng.integers(2)], size)
    weights = rng.integers(1, rng.choice([3, 10, 50]), count), rng.random(count).round(3)
    columns = {
        "i": labels[pairs[:, 0]],
        "j": labels[pairs[:, 1]],
        "t": rng.choice([0, 1, 1_300_000_000]) + rng.choice([1, 1, 20]) * ticks,
        "w": weights[rng.random() < 0.3],
        "ci": classes[pairs[:, 0]],
        "cj": classes[pairs[:, 1]],
    }
    extra = [["t"], ["t", "w"], ["t", "ci", "cj"], ["t", "w", "ci", "cj"], ["w"]][rng.integers(5)]
    order = rng.permutation(["i", "j", *extra]).tolist()
    rows = [[str(columns[name][row]) for name in order] for row in range(count)]
    if header:
        rows.insert(0, [HEADERS[header][name] for name in order])
    return ContactList(
        "".join(",\t "[seed % 3].join(row) + "\n" for row in rows),
        {frozenset(pair) for pair in labels[pairs].tolist()},
        {HEADERS[header][end] if header else order.index(end) for end in "ij"},
    )
