"""Sharing the server. The tests wait on events, never on the clock."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest

from dmpviz.base.machine import core_count
from dmpviz.solvers.budget import Cost
from dmpviz.ui.server.cache import SizedCache
from dmpviz.ui.server.core_queue import Gate, without_queueing
from dmpviz.ui.server.limits import BUDGET, UNASKED_BUDGET


class MadeToWait(Exception):
    pass


def impatient(*_):
    raise MadeToWait


def test_a_gate_admits_up_to_its_capacity_and_forgets_those_who_give_up():
    gate = Gate(10)
    gate.enter("a", 6, impatient)
    with pytest.raises(MadeToWait):
        gate.enter("b", 6, impatient)
    gate.enter("c", 4, impatient)
    gate.leave("a")
    gate.enter("b", 6, impatient)


def test_a_heavy_job_holds_up_only_other_heavy_ones():
    heavy = Cost(500e6, 30)
    with ExitStack() as running:
        running.enter_context(BUDGET.reserve(heavy, core_count(), impatient))
        for light in (Cost(1e6, 0.001), Cost(20e6, 0.3)):
            running.enter_context(BUDGET.reserve(light, core_count(), impatient))
        with pytest.raises(MadeToWait):
            running.enter_context(BUDGET.reserve(heavy, 1, impatient))
    with BUDGET.reserve(heavy, core_count(), impatient):
        pass  # everything was given back


def test_long_jobs_take_turns():
    long, queued, order = Cost(1e6, 30), threading.Event(), []

    def second():
        with BUDGET.reserve(long, core_count(), lambda _: queued.set()):
            order.append("second")

    with ThreadPoolExecutor() as pool, BUDGET.reserve(long, core_count(), order.append) as report:
        pool.submit(second)
        queued.wait()
        report(0.5)
        assert "second" in order


def test_work_that_nobody_asked_for_waits_for_a_lull_unless_it_is_tiny():
    short, tiny = Cost(1e6, 0.3), Cost(1e6, 0.001)
    with ExitStack() as running:
        running.enter_context(BUDGET.reserve(short, 0, impatient))  # it leaves every core free
        with pytest.raises(MadeToWait):
            running.enter_context(UNASKED_BUDGET.reserve(short, 1, impatient))
        running.enter_context(UNASKED_BUDGET.reserve(tiny, 1, impatient))
        running.enter_context(BUDGET.reserve(short, 1, impatient))
    for _ in range(2):
        with UNASKED_BUDGET.reserve(short, 1, impatient):
            pass


def test_only_tiny_work_goes_ahead_of_its_page_while_the_cores_are_taken():
    with BUDGET.reserve(Cost(1e6, 0.3), 1, impatient):
        assert 0 < without_queueing(0.6) < 0.1
    assert without_queueing(0.6) == 0.6


def test_the_cache_is_bounded_by_size():
    cache = SizedCache(100_000)
    for key in range(10):
        cache.put(key, "result", 30_000)
    cache.put("huge", "result", 200_000)
    assert [key for key in [*range(10), "huge"] if cache.get(key)] == [7, 8, 9]
