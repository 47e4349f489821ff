"""A cached kernel lasts exactly as long as what went into it."""

import importlib
import pkgutil

import numpy as np
import pytest
from numba.extending import is_jitted

import dmpviz
from dmpviz.base import numba_internals
from dmpviz.base.kernel_stamp import stamp
from dmpviz.solvers.dmp.general import bundles, coupling

MAIN = """
    from toy import tables
    from toy.middle import relay
    from toy.reader import read

    @kernel
    def answer():
        return relay() + tables.WEIGHTS[1]
"""
MIDDLE = """
    from toy.leaf import leaf
    from toy.tables import SCALE

    @inner_kernel
    def relay(extra=0):
        def scaled(value):
            return value * SCALE
        return scaled(leaf()) + extra
"""
TABLES = """
    import numpy as np
    from toy.settings import BASE

    SCALE = 10 * BASE
    WEIGHTS = np.array([0, 5])
"""


@pytest.fixture
def chain(project):
    leaf, reader = "@inner_kernel\ndef leaf():\n    return 1  # one", "def read():\n    return 1"
    project.write(
        main=MAIN, middle=MIDDLE, tables=TABLES, leaf=leaf, reader=reader, settings="BASE = 1"
    )
    return project


def test_an_edit_two_calls_away_gives_the_new_numbers(chain):
    assert chain.run() == (15, False)
    assert chain.run() == (15, True)
    files = set(chain.cache.iterdir())
    chain.edit("leaf", "return 1", "return 2")
    assert chain.run() == (25, False)
    assert chain.run() == (25, True)
    assert set(chain.cache.iterdir()) == files


@pytest.mark.parametrize(
    ("module", "old", "new", "feeds"),
    [
        ("main", "relay() +", "relay() -", True),
        ("middle", "extra=0", "extra=1", True),
        ("leaf", "# one", "# One", True),
        ("settings", "BASE = 1", "BASE = 2", True),
        ("tables", "[0, 5]", "[0, 6]", True),
        ("reader", "return 1", "return 2", False),
    ],
)
def test_the_stamp_follows_what_feeds_the_kernel(chain, module, old, new, feeds):
    before = stamp(chain.start().answer)
    chain.edit(module, old, new)
    assert (stamp(chain.start().answer) != before) == feeds


def test_a_process_that_runs_through_an_upgrade_leaves_no_old_code_behind(project):
    running = project.start()
    project.edit("main", "42", "43")
    assert running.answer() == 42
    assert project.run() == (43, False)


def test_the_order_of_an_arguments_fields_counts(project):
    project.write(
        main="from toy.pair import Pair\n@kernel\ndef first(pair):\n    return pair.a",
        pair="from collections import namedtuple\nPair = namedtuple('Pair', 'a b')",
    )
    main = project.start()
    assert main.first(main.Pair(a=1, b=2)) == 1
    project.edit("pair", "'a b'", "'b a'")
    main = project.start()
    assert main.first(main.Pair(a=1, b=2)) == 1


def test_another_version_of_a_library_compiles_again(project, monkeypatch):
    project.run()
    versions = numba_internals._VERSIONS.replace(np.__version__.encode(), b"9.9")
    monkeypatch.setattr(numba_internals, "_VERSIONS", versions)
    assert project.run() == (42, False)


def test_what_cannot_be_traced_is_not_cached(project):
    project.write(
        main="from toy.helper import plain\n@kernel\ndef answer():\n    return plain()",
        helper="import numba.extending\n@numba.extending.register_jitable\ndef plain(): return 1",
    )
    assert project.run() == (1, False)
    project.edit("helper", "return 1", "return 2")
    assert project.run() == (2, False)


def test_a_change_to_the_vector_instructions_is_seen(monkeypatch):
    before = stamp(coupling.contract)
    monkeypatch.setattr(bundles.load, "compiled_from", (b"another source", "_load"))
    assert stamp(coupling.contract) != before


def test_every_kernel_of_ours_can_be_traced():
    kernels = set()
    for found in pkgutil.walk_packages(dmpviz.__path__, "dmpviz."):
        if found.name.split(".")[1] not in ("ui", "cli", "__main__"):
            kernels.update(filter(is_jitted, vars(importlib.import_module(found.name)).values()))
    assert len(set(map(stamp, kernels))) == len(kernels) > 20
