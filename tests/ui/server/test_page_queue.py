"""The tests wait on events, never on the clock."""

import threading
from concurrent.futures import ThreadPoolExecutor

from dmpviz.ui.server.page_queue import LastPage, PageQueue


def draw(queue, drawn):
    with queue.turn(LastPage()):
        drawn.set()


def test_a_page_waits_its_turn_until_the_first_steps_aside():
    queue, drawn = PageQueue(lease=600), threading.Event()
    with ThreadPoolExecutor() as pool, queue.turn(LastPage()):
        pool.submit(draw, queue, drawn)
        while len(queue) < 2:
            assert not drawn.wait(0.001)
        assert not drawn.is_set()
        with queue.stepping_aside():
            assert drawn.wait(60)
    assert len(queue) == 0


def test_a_page_that_takes_long_holds_nobody_up():
    queue, drawn = PageQueue(lease=0.01), threading.Event()
    with ThreadPoolExecutor() as pool, queue.turn(LastPage()):
        pool.submit(draw, queue, drawn)
        assert drawn.wait(60)
    assert len(queue) == 0


def test_a_light_page_goes_ahead_of_a_dear_one_that_came_just_before():
    queue, order = PageQueue(lease=600), []

    def visit(name, seconds):
        with queue.turn(LastPage(seconds)):
            order.append(name)

    with ThreadPoolExecutor() as pool, queue.turn(LastPage()):
        for place, visitor in enumerate([("dear", 1), ("light", 0), ("later", 0)], start=2):
            pool.submit(visit, *visitor)
            while len(queue) < place:
                assert not order
    assert order == ["light", "later", "dear"]
