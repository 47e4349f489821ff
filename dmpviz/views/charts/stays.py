"""How long nodes stay in their states."""

from collections.abc import Mapping

import numpy as np

from dmpviz.base.arrays import Floats
from dmpviz.models.catalogue import Model
from dmpviz.models.duration import Duration
from dmpviz.views.palette import state_colours
from dmpviz.views.plot import Axis, Curve, Plot

_TAIL, _SHORTEST_AXIS = 0.003, 10  # the share of stays that is left out, and steps


def stays_chart(model: Model) -> Plot | None:
    """None for a model without durations."""
    colours = dict(zip(model.states, state_colours(model.states), strict=True))
    timed = [rule for rule in getattr(model, "rules", ()) if isinstance(rule.rate, Duration)]
    found = {f"in {rule.source}": (rule.rate.chances, colours[rule.source]) for rule in timed}
    return stay_bars(found, "steps") if found else None


def stay_bars(stays: Mapping[str, tuple[Floats, str]], title: str) -> Plot:
    """Each has its chances of lasting 1, 2, … steps, and a colour."""
    width, bars = 0.8 / len(stays), []
    for place, (name, (chances, colour)) in enumerate(stays.items()):
        shown = chances[chances[::-1].cumsum()[::-1] > _TAIL]
        steps = np.arange(1.0, len(shown) + 1) + width * (place - (len(stays) - 1) / 2)
        bars.append(Curve(name, shown, colour, "bars", width, x=steps))
    last = max(_SHORTEST_AXIS, *(len(each.y) + 1 for each in bars))
    highest = max(float(each.y.max()) for each in bars)
    return Plot(Axis(title, 0, last, whole=True), Axis("chance", 0, 1.05 * highest), bars)
