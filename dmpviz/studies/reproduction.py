"""The reproduction number, for a program and for a page."""

from itertools import groupby

from dmpviz.base.checks import shown, whole_number
from dmpviz.base.errors import InputError, LimitError
from dmpviz.models.catalogue import Model
from dmpviz.reading.load import NetworkLike, load_network
from dmpviz.solvers.problem import Problem
from dmpviz.solvers.reproduction import UndefinedError, reproduction_at

ABOUT = (
    "The reproduction number: how many new cases each case leads to, early on. Above 1 an outbreak "
    "can take off. It overstates the growth where friends share friends. → marks a lockdown."
)
_MOST_SHOWN = 3
_MOST_ARCS = 500_000  # with more, a page would wait seconds for it


def reproduction_number(network: NetworkLike, model: Model, *, step: int = 0) -> float:
    """R, the factor by which the cases grow in a generation while nearly all are susceptible.

    It is the leading eigenvalue of the non-backtracking matrix, with each arc weighted by the
    chance that its sender, once infected, ever transmits along it. On a tree it is 0, and on a
    clustered network it overstates the growth. Schedules give their rates of ``step``.

    `InputError` says why, where it is not defined: on a changing network, and if a case's course
    needs further contact, as in the rumor model.

    >>> import networkx as nx
    >>> from dmpviz import SIR
    >>> reproduction_number(nx.petersen_graph(), SIR(0.75, 1))
    1.5
    """
    if not isinstance(model, Model):
        raise InputError(f"model must be a model such as SIR(0.3, 0.2), not {shown(model)}.")
    return reproduction_at(load_network(network), model, whole_number("step", step))


def reproduction_text(problem: Problem) -> str:
    """Such as ``R = 2.41``, or ``R = 2.41 → 0.80`` with a lockdown. Empty if it is not defined."""
    if problem.network.arc_count > _MOST_ARCS:
        return ""
    steps = [step for step in problem.model.changes if step < max(problem.steps, 1)]
    try:
        values = [reproduction_at(problem.network, problem.model, s) for s in steps[:_MOST_SHOWN]]
    except (UndefinedError, LimitError):
        return ""
    texts = [text for text, _ in groupby(f"{r:.2f}" if r < 10 else f"{r:.1f}" for r in values)]
    return "R = " + " → ".join(texts + ["…"] * (len(steps) > _MOST_SHOWN))
