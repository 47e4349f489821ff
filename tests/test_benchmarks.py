"""The benchmarks' own checks, which must be able to fail. Nothing here is timed."""

import asyncio
import sys

import numpy as np
import pytest

import dmpviz as dv
from benchmarks import load, peers
from dmpviz.scenario.value import Scenario
from scripts.server import serving


@pytest.mark.parametrize(("lam", "agrees"), [(0.3, True), (0.29, False)])
def test_a_peer_with_other_marginals_is_noticed(lam, agrees):
    def reached(lam, runs, rng):
        return 1 - dv.simulate("facebook-like", dv.SIR(lam, 1), [1], runs=runs, rng=rng)["S"][-1]

    assert peers.agrees(np.rint(500 * reached(lam, 500, 2)), 500, reached(0.3, 50_000, 1)) == agrees


def test_a_missing_peer_is_reported(monkeypatch):
    monkeypatch.setitem(sys.modules, "cynetdiff.utils", None)
    monkeypatch.setattr(peers, "_OUR_RUNS", 1)
    (row,), unit = peers.measure(only_unit=True)
    assert (row.measured, unit) == ("missing: `pip install cynetdiff`", None)


def test_simultaneous_visitors_see_only_their_own_results(monkeypatch):
    monkeypatch.setattr(load, "_DRAG_PAUSE_SECONDS", (0, 0.05))
    visitors = [load.Visitor(Scenario(sources=(str(node),), runs=1000), 0.3) for node in range(8)]
    with serving() as server:
        asyncio.run(load.hold_class(server, visitors, 2))
        assert "Traceback" not in server.log.read_text()
    assert sum(visitor.previews for visitor in visitors) > 0
    assert all(len(visitor.seen) > 1 for visitor in visitors)
    assert sum(visitor.strays(100) for visitor in visitors) == 0
    visitors[0].seen[-1] = visitors[0].scenario, *visitors[1].seen[-1][1:]
    assert visitors[0].strays(1) == 2
