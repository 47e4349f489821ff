"""What both games have: the visitor's guess, and the list of suspects."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dmpviz.base.arrays import Floats
from dmpviz.base.checks import counted
from dmpviz.networks.catalogue import NamedNetwork
from dmpviz.networks.structure import adjacency, hops_from
from dmpviz.studies.source.ranking import rank_span
from dmpviz.ui.parts.player import admit_picture, positions_of

_ANSWER = "answer"


@dataclass(frozen=True)
class Answer:
    outbreak_key: str
    guess: str | None


def answer_to(outbreak_key: str) -> Answer | None:
    """None while the visitor has yet to guess."""
    answer: Answer | None = st.session_state.get(_ANSWER)
    return answer if answer and answer.outbreak_key == outbreak_key else None


def give_answer(named: NamedNetwork, outbreak_key: str, guess: object) -> None:
    is_label = isinstance(guess, str) and guess in named.index
    st.session_state[_ANSWER] = Answer(outbreak_key, str(guess) if is_label else None)


def judge(named: NamedNetwork, answer: Answer, truth: int) -> str:
    """A sentence on the guess, with a space before it, if there was one."""
    if answer.guess is None:
        return ""
    if answer.guess == named.labels[truth]:
        return " You found it."
    hops = hops_from(adjacency(named.network), np.array([truth]))[0, named.index[answer.guess]]
    away = f"{counted(int(hops), 'hop')} away" if np.isfinite(hops) else "in another component"
    return f" Your guess, node {answer.guess}, is {away}."


def headline_for(best: Sequence[Hashable]) -> str:
    if len(best) > 1:
        return f"{len(best):,} nodes are equally likely sources"
    return f"Node {best[0]} is the likeliest source"


def notes_on(answer: Answer | None, truth: str | None) -> dict[str, str]:
    guess = answer.guess if answer else None
    return {label: note for label, note in ((guess, "you"), (truth, "source")) if label}


def place_of(scores: Floats, node: int) -> str:
    if scores[node] == -np.inf:
        return "ruled out"
    first, last = rank_span(scores, node)
    return f"number {first:,}" if first == last else f"tied for {first:,} to {last:,}"


def drawable_at(
    named: NamedNetwork, steps: int, states: int, area: DeltaGenerator
) -> Floats | None:
    """The nodes' positions, or None after a word on why there is no picture."""
    return positions_of(named, area) if admit_picture(named, steps, states) else None
