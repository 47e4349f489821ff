"""Random scenarios."""

from hypothesis import strategies as st

from dmpviz.models.catalogue import MODELS
from dmpviz.networks.catalogue import NETWORKS
from dmpviz.scenario.kinds import Change
from dmpviz.scenario.value import Scenario


def values_for(parameters):
    def values(p):
        return (st.integers if isinstance(p.step, int) else st.floats)(p.low, p.high)

    return st.fixed_dictionaries({p.name: values(p) for p in parameters})


@st.composite
def scenarios(draw):
    network, model = draw(st.sampled_from(list(NETWORKS))), draw(st.sampled_from(list(MODELS)))
    start = draw(
        st.sampled_from(
            [
                {},
                {"sources": ()},
                {"sources": ("3", "1")},
                {"pick": "hubs", "count": 2},
                {"pick": "random", "count": 4, "pick_seed": 9},
            ]
        )
    )
    if MODELS[model].parameters[0].is_chance and draw(st.booleans()):
        start = start | {"changes": (Change(3, "lam", 0.25),), "contacts": {"lam": "a & b"}}
    if draw(st.booleans()):
        start = start | {"immune": 0.25, "immune_pick": draw(st.sampled_from(["hubs", "random"]))}
    if network == "town" and model != "rfim":
        start = start | {"layer_rates": {"lam.school": draw(st.floats(0, 1))}}
    return Scenario(
        network,
        draw(values_for(NETWORKS[network].parameters)),
        NETWORKS[network].has_directions and draw(st.booleans()),
        model=model,
        rates=draw(values_for(MODELS[model].parameters)),
        steps=draw(st.integers(0, 100)),
        **start,
    )
