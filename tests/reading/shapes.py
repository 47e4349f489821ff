"""Small files of our own making, each in the shape of a real one."""

from pathlib import Path

import pytest

import dmpviz as dv


def shape(name):
    return next((Path(__file__).parent / "real_shapes").glob(f"*/{name}"))


def size(network):
    return len(network.nodes), len(network.edges)


def asked(source, argument, **options):
    """The answers on offer, the likeliest first."""
    with pytest.raises(dv.AmbiguityError) as question:
        dv.load_network(source, **options)
    assert question.value.argument == argument
    return list(question.value.choices.values())


def weights(network, name="weight"):
    return {f"{u} {v}": w for u, v, w in network.to_networkx().edges(data=name)}


def active_steps(network):
    found = {}
    for step, edge in zip(network.contacts.step.tolist(), network.contacts.edge, strict=True):
        ends = " ".join(str(network.nodes[end]) for end in network.edges[edge])
        found.setdefault(ends, []).append(step)
    return found
