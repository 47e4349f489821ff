from dmpviz.ui.server.drag_pacing import Pacing


def test_a_lone_drag_never_waits_and_others_slow_it_for_a_while():
    now = [0.0]
    pacing = Pacing([], lambda: now[0])
    assert pacing.admit("a") and pacing.pause() == 0
    assert pacing.admit("b") and pacing.pause() > 0
    now[0] = 2
    assert pacing.admit("a") and pacing.pause() == 0


def test_drags_give_way_to_final_results():
    pages = list(range(6))
    pacing = Pacing(pages, lambda: 0.0)
    assert not pacing.admit("a") and pacing.pause() > 0.5
    pages.clear()
    assert pacing.admit("a") and pacing.pause() == 0
