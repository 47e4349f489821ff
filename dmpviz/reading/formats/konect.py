"""KONECT's dynamic networks, in which +1 adds an edge and −1 removes it."""

from dataclasses import replace

import numpy as np
import pandas as pd

from dmpviz.base.checks import counted
from dmpviz.networks.contacts import Ending
from dmpviz.networks.network import as_floats
from dmpviz.reading.listing import Listing, Timeline
from dmpviz.reading.options import Reading


def with_removals(listing: Listing, reading: Reading) -> Listing:
    """The additions are the edges, and each lasts until its pair is next removed."""
    if "weight" not in listing.edge_columns:
        return listing
    removes = as_floats(listing.edge_columns["weight"]) < 0
    added = np.flatnonzero(~removes)
    timeline = None
    if "time" in listing.edge_columns:
        times = as_floats(listing.edge_columns["time"])
        pairs = listing.ends if listing.is_directed else np.sort(listing.ends, axis=1)
        order = np.argsort(times, kind="stable")
        pair = (pairs[:, 0] * len(listing.labels) + pairs[:, 1])[order]
        until = np.empty(len(times))
        until[order] = pd.Series(np.where(removes, times, np.nan)[order]).groupby(pair).bfill()
        timeline = Timeline(np.arange(len(added)), times[added], until[added], Ending.REMOVAL)
    note = (
        f"An edge lasts until it is removed, as {counted(int(removes.sum()), 'row')} of −1 say. "
        "Those are no contacts. Without steps, the network has every edge that was ever added."
    )
    reading.notes.append(note)
    reading.revisions.append(note)
    line_of = listing.line_of
    return replace(
        listing,
        ends=listing.ends[added],
        one_way=None if listing.one_way is None else listing.one_way[added],
        edge_columns={name: np.asarray(c)[added] for name, c in listing.edge_columns.items()},
        line_of=None if line_of is None else lambda row: line_of(int(added[row])),
        timeline=timeline,
    )
