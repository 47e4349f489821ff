"""Labels that are spelled in two ways, or as nobody would type them."""

import re
import unicodedata
from collections import Counter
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
    if text.casefold() != text:
        _note_case_twins(list(map(str, listing.labels)), reading)
    return listing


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


def _relabelled(listing: Listing, labels: list[str]) -> Listing:
    """Nodes that get the same label become the first of them."""
    index, distinct = pd.factorize(np.array(labels, dtype=object))
    first = np.unique(index, return_index=True)[1]
    return replace(
        listing,
        labels=list(distinct),
        ends=index[listing.ends].astype(np.int64),
        node_columns={name: np.asarray(c)[first] for name, c in listing.node_columns.items()},
        aliases={k: unicodedata.normalize("NFC", v) for k, v in listing.aliases.items()},
    )


def _note_case_twins(labels: list[str], reading: Reading) -> None:
    counts = Counter(map(str.casefold, labels))
    if len(counts) < len(labels):
        folded = next(label for label, count in counts.items() if count > 1)
        one, other, *_ = (label for label in labels if label.casefold() == folded)
        more = len(labels) - len(counts) - 1
        reading.notes.append(
            f"{shown(one)} and {shown(other)} differ only in case, and are two nodes."
            + f" So it is with {counted(more, 'more label')}." * bool(more)
        )
