"""Labels that are spelled in two ways, or as nobody would type them."""

import re
import unicodedata
from collections.abc import Hashable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from dmpviz.base.checks import counted, shown
from dmpviz.reading.listing import Listing
from dmpviz.reading.options import Reading
from dmpviz.reading.tables.grid import matches, texts

_WHOLE_AS_FLOAT = r"^\d{1,15}(\.0+|(\.\d+)?[eE]\+[01]\d)$"
_AS_NUMPY_PRINTS = re.compile(r"[eE]|\.000")


def tidy_labels(listing: Listing, reading: Reading) -> Listing:
    labels = list(map(str, listing.labels))
    listing = _whole_numbers(listing, labels, reading)
    labels = list(map(str, listing.labels))
    text = "\n".join(labels)
    if not unicodedata.is_normalized("NFC", text):
        listing = _relabelled(listing, [unicodedata.normalize("NFC", label) for label in labels])
        if merged := len(labels) - len(listing.labels):
            note = f"Joined {counted(merged, 'label')} with a twin that Unicode spells otherwise."
            reading.notes.append(note)
            reading.revisions.append(note)
    return with_twins_settled(listing, reading)


def _whole_numbers(listing: Listing, labels: list[str], reading: Reading) -> Listing:
    odd = [labels[at] for at in np.flatnonzero(matches(texts(labels), _WHOLE_AS_FLOAT))]
    plain = {label: f"{float(label):.0f}" for label in odd if float(label).is_integer()}
    known = set(labels) if plain else set()
    for label, twin in plain.items():
        if twin in known:  # labels stay as typed, but 2.0 beside 2 is a program's doing
            reading.assumptions.append(
                f"Labels such as {twin} and {label} are different nodes here. If they are meant "
                "to be one, save both columns as whole numbers."
            )
            return listing
    if not len(set(plain.values())) == len(plain) == len(labels):
        return listing
    if not all(map(_AS_NUMPY_PRINTS.search, labels)):
        return replace(listing, aliases={**listing.aliases, **{v: k for k, v in plain.items()}})
    note = f"Labels are whole numbers, so {labels[-1]} is called {plain[labels[-1]]}."
    reading.notes.append(note)
    reading.revisions.append(note)
    return replace(listing, labels=list(plain.values()), aliases={**listing.aliases, **plain})


def _relabelled(listing: Listing, labels: Sequence[Hashable]) -> Listing:
    """Nodes that get the same label become the first of them."""
    index, distinct = pd.factorize(np.fromiter(labels, object))
    first = np.unique(index, return_index=True)[1]
    return replace(
        listing,
        labels=list(distinct),
        ends=index[listing.ends].astype(np.int64),
        node_columns={name: np.asarray(c)[first] for name, c in listing.node_columns.items()},
        aliases={k: unicodedata.normalize("NFC", v) for k, v in listing.aliases.items()},
    )


def with_twins_settled(listing: Listing, reading: Reading) -> Listing:
    """Labels that differ only in case, in width or in a final full stop may be one node."""
    words = [label for label in listing.labels if isinstance(label, str)]
    text = "\n".join([*words, ""])
    if reading.options.twins == "keep" or (_folded(text) == text and ".\n" not in text):
        return listing
    first: dict[str, str] = {}
    usual = {word: first.setdefault(_folded(word).removesuffix("."), word) for word in words}
    if not (twins := {word: other for word, other in usual.items() if word != other}):
        return listing
    other, one = next(iter(twins.items()))
    if reading.options.twins == "merge":
        example = f"such as {shown(other)} with {shown(one)}"
        reading.notes.append(f"Joined {counted(len(twins), 'label')} with a twin, {example}.")
        labels = [
            twins.get(each, each) if isinstance(each, str) else each for each in listing.labels
        ]
        merged = _relabelled(listing, labels)
        earlier = {alias: twins.get(label, label) for alias, label in merged.aliases.items()}
        return replace(merged, aliases=earlier | twins)
    difference = "case" if one.casefold() == other.casefold() else "width or case"
    difference = difference if _folded(one) == _folded(other) else "a final full stop"
    more = f" So it is with {counted(len(twins) - 1, 'more label')}." * (len(twins) > 1)
    choice = f"{shown(one)} and {shown(other)} differ only in {difference}, and are two nodes."
    reading.guess(choice + more, "twins", "keep", "merge")
    return listing


def _folded(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold().replace("。", ".")
