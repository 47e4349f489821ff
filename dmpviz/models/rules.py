"""Models written as one-way rules."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from dmpviz.arrays import Floats
from dmpviz.checks import look_up, shown
from dmpviz.errors import InputError
from dmpviz.models.rates import Rate, check_rate, on_arcs, on_nodes
from dmpviz.networks.network import Network


@dataclass(frozen=True)
class Rule:
    """A move from the state ``source`` to the later state ``target``.

    With ``contact``, each neighbour in that state gives one independent chance ``rate`` a step,
    and a named rate is an edge attribute. Without it the node moves by itself with probability
    ``rate`` a step, and a named rate is a node attribute.
    """

    source: str
    target: str
    rate: Rate
    contact: str | None = None

    def __post_init__(self) -> None:
        check_rate(f"The rate of {self.source} -> {self.target}", self.rate)


@dataclass(frozen=True)
class PlacedRule:
    """A rule on one network: states as indices, and a rate for each arc (with contact) or node."""

    source: int
    target: int
    contact: int | None
    rate: Floats


class RuleBased:
    """What every model with ``states`` and ``rules`` can say about itself."""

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

    def place(self, network: Network) -> tuple[PlacedRule, ...]:
        index = self.states.index
        return tuple(
            PlacedRule(
                index(rule.source),
                index(rule.target),
                None if rule.contact is None else index(rule.contact),
                (on_nodes if rule.contact is None else on_arcs)(network, rule.rate),
            )
            for rule in self.rules
        )


MAX_STATES = 255  # Monte Carlo keeps a state in one byte


@dataclass(frozen=True)
class RuleModel(RuleBased):
    """Any one-way model. A state's rules are tried in order, and the first that fires wins.

    >>> sir = RuleModel(["S", "I", "R"], [Rule("S", "I", 0.3, contact="I"), Rule("I", "R", 0.2)])
    >>> sir.spreading_state
    'I'
    """

    states: Sequence[str]
    rules: Sequence[Rule]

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
            if look_up("state", rule.target, order) <= look_up("state", rule.source, order):
                raise InputError(
                    f"The rule {rule.source} -> {rule.target} does not lead to a later state. "
                    f"DMP needs nodes to move one way along {', '.join(self.states)}."
                )
