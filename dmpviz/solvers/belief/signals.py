"""One step of a rule model, as a sum of terms of which none is negative.

A *signal* says which of a node's rules have fired, as far as that decides its move. Each neighbour
sends one, and the node moves by their join. DMP's signed histories are a transform of this, in
which a join becomes a plain product. They give a rare move as the difference of two large numbers,
and an observation of that move would blow the rounding error up. Here small chances keep all their
digits, and what is impossible is exactly 0.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import TypeAlias

from dmpviz.base.arrays import Floats
from dmpviz.models.rules import PlacedRule
from dmpviz.solvers.dmp.histories import Term

Signal: TypeAlias = tuple[int, ...]  # indices of rules
Chance: TypeAlias = Floats | float
QUIET: Signal = ()


class Signals:
    """All that follows from the rules' states. The rates are given to each call."""

    def __init__(self, rules: Sequence[PlacedRule]) -> None:
        self._rules = rules
        # Of rules that are tried one after another and have one target, the first stands for all.
        self._leader: list[int] = []
        latest: dict[int, int] = {}
        for index, rule in enumerate(rules):
            before = latest.get(rule.source)
            if before is None or rule.is_fair or rules[before].target != rule.target:
                latest[rule.source] = index
            self._leader.append(latest[rule.source])

    def join(self, one: Signal, other: Signal) -> Signal:
        fired = tuple(sorted({*one, *other}))
        return fired if fired and self._rules[fired[0]].is_fair else fired[:1]

    def rules_of(self, state: int, contact: int | None) -> list[int]:
        """Those that a neighbour in the state ``contact`` can fire, or with None the node's own."""
        return [n for n, r in enumerate(self._rules) if (r.source, r.contact) == (state, contact)]

    def fire(self, signal: Signal, rates: Iterable[tuple[int, Chance]]) -> dict[Signal, Chance]:
        """What becomes of a signal when each of these rules has its chance."""
        chances: dict[Signal, Chance] = {signal: 1.0}
        for rule, rate in rates:
            after: dict[Signal, Chance] = defaultdict(float)
            for old, chance in chances.items():
                new = self.join(old, (self._leader[rule],))
                after[old] = after[old] + chance * (1 - rate)
                after[new] = after[new] + chance * rate
            chances = after
        return chances

    def move(self, term: Term, own_rates: Iterable[tuple[int, Chance]]) -> Chance:
        """The chance of the term's move, if the neighbours together have sent its signal."""
        total: Chance = 0.0
        for fired, chance in self.fire(term.contacts, own_rates).items():
            targets = [self._rules[rule].target for rule in fired] or [term.source]
            total = total + chance * (targets.count(term.target) / len(targets))
        return total

    def terms(self, state: int) -> list[Term]:
        """Each move from the state, with each signal that one neighbour can add to it."""
        heard = [
            n for n, r in enumerate(self._rules) if r.source == state and r.contact is not None
        ]
        signals = list(self.fire(QUIET, ((rule, 0.5) for rule in heard)))
        own = [(rule, 0.5) for rule in self.rules_of(state, None)]
        targets = sorted({state} | {r.target for r in self._rules if r.source == state})
        found = []
        for target in targets:
            terms = [Term(state, target, signal, ()) for signal in signals]
            causes = [term.contacts for term in terms if self.move(term, own)]
            found += [t for t in terms if any(self.join(t.contacts, c) == c for c in causes)]
        return found
