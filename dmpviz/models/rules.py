"""Models written as one-way rules."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import TYPE_CHECKING

import numpy as np

from dmpviz.base.arrays import Floats, Ints
from dmpviz.base.checks import look_up, shown
from dmpviz.base.errors import InputError
from dmpviz.base.guesses import warn_caller
from dmpviz.models import rule_text
from dmpviz.models.rates import Rate, by_age_of, changes_of, check_rate, on_arcs, on_nodes
from dmpviz.models.ties import FIRST, MAX_RIVALS, RANDOM, TIES, TieWarning
from dmpviz.networks.network import Network


@dataclass(frozen=True)
class Rule:
    """A move from the state ``source`` to the later state ``target``.

    With ``contact``, each neighbour in that state gives one independent chance ``rate`` a step,
    and a named rate is an edge attribute. Without it the node moves by itself with probability
    ``rate`` a step or after a `Duration`, and a named rate is a node attribute. ``name`` is what
    a sweep calls the rate.
    """

    source: str
    target: str
    rate: Rate
    contact: str | None = None
    name: str | None = None

    def __post_init__(self) -> None:
        name = f"The rate of {self.source} -> {self.target}"
        check_rate(name, self.rate, per="node" if self.contact is None else "edge")


@dataclass(frozen=True)
class PlacedRule:
    """A rule on one network: states as indices, and a rate for each arc (with contact) or node."""

    source: int
    target: int
    contact: int | None
    rate: Floats
    is_fair: bool = False  # a tie with its state's other rules is drawn
    by_age: Floats | None = None  # of a `Duration`: a factor on the rate. The last one holds on

    def rate_at(self, age: int | Ints) -> Floats:
        """For nodes that entered the source state so many steps ago: one age, or one for each."""
        if self.by_age is None:
            return self.rate
        return np.asarray(self.rate * self.by_age[np.minimum(age, len(self.by_age) - 1)])


class RuleBased:
    """What every model with ``states`` and ``rules`` can say about itself."""

    ties: str | None = FIRST

    if TYPE_CHECKING:  # subclasses supply these as fields, constants or properties

        @property
        def states(self) -> Sequence[str]: ...
        @property
        def rules(self) -> Sequence[Rule]: ...

    @property
    def spreading_state(self) -> str | None:
        """The state that sources start in."""
        return next((rule.contact for rule in self.rules if rule.contact is not None), None)

    @property
    def starts_unaided(self) -> bool:
        """Whether anything can happen when all nodes are in the first state."""
        first = self.states[0]
        return any(
            rule.source == first and rule.contact in (None, first) and rule.rate != 0
            for rule in self.rules
        )

    @property
    def reached_states(self) -> tuple[str, ...]:
        """Those that count as reached by the spread: vaccination, say, does not."""
        unaided = {self.states[0]}
        for _ in self.states:
            unaided |= {
                rule.target
                for rule in self.rules
                if rule.source in unaided and rule.contact in (None, *unaided)
            }
        if self.spreading_state in (None, *unaided):
            return tuple(self.states[1:])
        # S -> R may be vaccination, but if the spread leads to R as well, R has to count.
        spread = {self.spreading_state} | {
            r.target for r in self.rules if r.contact not in (None, *unaided)
        }
        for _ in self.states:
            spread |= {rule.target for rule in self.rules if rule.source in spread}
        return tuple(state for state in self.states[1:] if state in spread)

    @property
    def changes(self) -> list[int]:
        """The steps at which a rate takes a new value, from 0."""
        return sorted({0}.union(*(changes_of(rule.rate) for rule in self.rules)))

    @property
    def rivalry(self) -> str:
        """A sentence on two contact rules that lead from one state to different ones, if any do."""
        for one, other in combinations((r for r in self.rules if r.contact is not None), 2):
            if one.source == other.source and one.target != other.target:
                first, second = (f"{r.source} + {r.contact} -> {r.target}" for r in (one, other))
                return (
                    f"The rules {first} and {second} can both fire in one step, and then "
                    f"{TIES[self.ties or FIRST]}."
                )
        return ""

    @property
    def drawn_states(self) -> set[str]:
        """Those in which a tie is drawn. Among rules with one target, that changes nothing."""
        pairs = combinations(self.rules if self.ties == RANDOM else (), 2)
        return {a.source for a, b in pairs if a.source == b.source and a.target != b.target}

    def place(self, network: Network, step: int = 0) -> tuple[PlacedRule, ...]:
        index, drawn = self.states.index, self.drawn_states
        return tuple(
            PlacedRule(
                index(rule.source),
                index(rule.target),
                None if rule.contact is None else index(rule.contact),
                (on_nodes if rule.contact is None else on_arcs)(network, rule.rate, step),
                rule.source in drawn,
                by_age_of(rule.rate, step),
            )
            for rule in self.rules
        )


def leads_back(model: object) -> bool:
    """Whether a node can return to an earlier state."""
    if not (isinstance(model, RuleModel) and model.reversible):
        return False
    order = list(model.states).index
    return any(order(rule.target) < order(rule.source) for rule in model.rules)


MAX_STATES = 255  # Monte Carlo keeps a state in one byte


@dataclass(frozen=True)
class RuleModel(RuleBased):
    """Any one-way model. A state's rules are tried in order, and the first that fires wins.

    With ``ties="random"`` the winner is drawn evenly from those that fire. If contact rules compete
    and ``ties`` is left out, a `TieWarning` says that the first is favoured.

    ``reversible=True`` also allows rules that lead back, as in SIS. DMP cannot solve those, but
    `simulate`, `exact` and the other methods of `solve` can.

    >>> sir = RuleModel(["S", "I", "R"], [Rule("S", "I", 0.3, contact="I"), Rule("I", "R", 0.2)])
    >>> sir.spreading_state
    'I'
    """

    states: Sequence[str]
    rules: Sequence[Rule]
    reversible: bool = False
    ties: str | None = None

    def __post_init__(self) -> None:
        for name, kind in (("states", str), ("rules", Rule)):
            items = getattr(self, name)
            if not isinstance(items, list | tuple) or not all(isinstance(x, kind) for x in items):
                raise InputError(f"{name} must be a list of {kind.__name__}, not {shown(items)}.")
            object.__setattr__(self, name, tuple(items))

        order = {state: position for position, state in enumerate(self.states)}
        if not 1 <= len(order) == len(self.states) <= MAX_STATES:
            raise InputError(
                f"states must be 1 to {MAX_STATES} different names, not {shown(self.states)}."
            )
        for rule in self.rules:
            if rule.contact is not None:
                look_up("state", rule.contact, order)
            advance = look_up("state", rule.target, order) - look_up("state", rule.source, order)
            if advance == 0 or (advance < 0 and not self.reversible):
                raise InputError(
                    f"The rule {rule.source} -> {rule.target} does not lead to a later state. "
                    f"DMP needs nodes to move one way along {', '.join(self.states)}."
                    + " Other methods take such rules with reversible=True."
                    * (advance < 0)
                )
            if rule.name is not None and self.named_rates[rule.name] != rule.rate:
                raise InputError(f"The rules give the rate {shown(rule.name)} two values.")
        self._settle_ties()

    def _settle_ties(self) -> None:
        if self.ties is None:
            object.__setattr__(self, "ties", FIRST)
            if self.rivalry:
                advice = f'For a fair draw give ties="{RANDOM}", or confirm with ties="{FIRST}".'
                warn_caller(TieWarning(f"{self.rivalry} {advice}"))
        look_up("ties", self.ties, TIES)
        for state in sorted(self.drawn_states):
            if (count := sum(rule.source == state for rule in self.rules)) > MAX_RIVALS:
                raise InputError(
                    f"With random ties a state has at most {MAX_RIVALS} rules, and {state} has "
                    f"{count}."
                )

    @property
    def named_rates(self) -> dict[str, Rate]:
        return {rule.name: rule.rate for rule in self.rules if rule.name is not None}

    @classmethod
    def parse(cls, text: str, *, reversible: bool = False, ties: str | None = None) -> "RuleModel":
        """Rules on lines of their own, or with semicolons between them.

        >>> seir = RuleModel.parse("S + I -> E : lam = 0.3; I -> R : 0.2; E -> I : nu = 0.5")
        >>> seir.states, seir.named_rates
        (('S', 'E', 'I', 'R'), {'lam': 0.3, 'nu': 0.5})
        """
        states, typed = rule_text.parse(text, reversible)
        stated = rule_text.stated_ties(text)
        if stated and ties not in (None, stated):
            raise InputError(f"The text says ties: {stated}, so ties cannot be {shown(ties)}.")
        rules = [
            Rule(
                rule.source.text,
                rule.target.text,
                rate,
                rule.contact.text if rule.contact else None,
                rule.name.text if rule.name else None,
            )
            for rule, rate in typed
        ]
        return cls(states, rules, reversible, stated or ties)
