"""Rules as people type them. The text is split into words and matched; it is never evaluated.

states: S, I, R            optional; otherwise the rules give the order
ties: random               optional; otherwise the first rule that fires wins
S + I -> I : lam = 0.3     on contact, with a named rate
I -> R : 0.2               alone
S -> R : "shots"           a rate from an attribute
E -> I : wait = after 5    a duration; also after 5.2 ± 2, and after {3: 0.2, 4: 0.8}
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, TypeAlias

import networkx as nx

from dmpviz.base.checks import shown
from dmpviz.base.errors import InputError
from dmpviz.base.parameters import advice_on_chance
from dmpviz.models.duration import Duration
from dmpviz.models.ties import TIES

# Links, flags and the table of a sweep use these names already.
RESERVED = {
    *("network", "directed", "step_length", "nodes", "model", "rules", "change", "pin", "method"),
    *("source", "pick", "count", "pick_seed", "start", "steps", "runs", "seed", "fbclid", "gclid"),
    *("vary", "measure", "state", "style", "check", "t", "dmp", "mc", "mean_error", "noise_floor"),
    *("outbreak", "age", "hidden", "known", "snapshot", "goal", "choose", "own"),
}
MAX_NAME = 24
WHY_ONE_WAY = (
    "DMP needs one-way dynamics. If a node never returns, its whole history is a few moments of "
    "change, and a message can list them all. If it can return, the number of histories multiplies "
    "with every step."
)
_TOKEN = re.compile(
    r"(?P<gap>\s+|#.*)|(?P<arrow>--?>|→|=>)|(?P<name>[^\W\d]\w*)|(?P<quoted>\"[^\"]+\")"
    r"|(?P<number>-?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?)|(?P<mark>.)"
)

TypedRate: TypeAlias = float | str | Duration


@dataclass(frozen=True)
class Word:
    kind: str
    text: str
    line: int
    column: int

    def refuse(self, cause: str) -> InputError:
        return InputError(f"Line {self.line}, column {self.column}: {cause}")


@dataclass(frozen=True)
class TypedRule:
    source: Word
    contact: Word | None
    target: Word
    name: Word | None
    rate: TypedRate | None  # None where only the name is given


class _Statement:
    def __init__(self, words: list[Word]) -> None:
        self.words, self.at = words, 0

    def take(self, kind: str) -> Word | None:
        """``kind`` is a group of the token pattern, or a mark."""
        word = self.words[self.at]
        if kind != (word.text if word.kind == "mark" else word.kind):
            return None
        self.at += 1
        return word

    def expect(self, kind: str, wanted: str) -> Word:
        if word := self.take(kind):
            if kind == "name" and len(word.text) > MAX_NAME:
                raise word.refuse(f"a name has at most {MAX_NAME} characters.")
            return word
        word = self.words[self.at]
        found = "the rule ends" if word.kind == "end" else f"there is {shown(word.text)}"
        raise word.refuse(f"{wanted} should stand here, but {found}.")

    def opens_with(self, keyword: str) -> bool:
        return [word.text.lower() for word in self.words[:2]] == [keyword, ":"]

    def ties(self) -> Word:
        self.at, wanted = 2, " or ".join(TIES)
        word = self.expect("name", wanted)
        if word.text.lower() not in TIES:
            raise word.refuse(f"ties are {wanted}, not {shown(word.text)}.")
        self.expect("end", "the end of the line")
        return word

    def states(self) -> list[Word]:
        self.at = 2
        names: list[Word] = []
        while not (names and self.take("end")):
            names.append(self.expect("name", "a state's name"))
            self.take(",")
        return names

    def rule(self) -> TypedRule:
        source = self.expect("name", "a state's name")
        contact = self.expect("name", "the neighbour's state") if self.take("+") else None
        self.expect("arrow", "an arrow ->")
        target = self.expect("name", "the new state")
        if plus := self.take("+"):  # as chemists write it
            after = self.expect("name", "the neighbour's state")
            if contact is None or after.text != contact.text:
                raise plus.refuse("a rule changes only the first node. Give the other its own.")
        self.expect(":", "a colon and the rate")
        name, rate = None, None
        if self.words[self.at].kind == "name" and not self.is_at_duration():
            name = self.expect("name", "the rate's name")
            if name.text in RESERVED or name.text.startswith("utm_"):
                raise name.refuse(f"{shown(name.text)} means something else. Choose another name.")
        if name is None or self.take("="):
            rate = self.duration(contact) if self.is_at_duration() else self.rate()
        elif name.text.lower() == "after" and self.words[self.at].kind == "name":
            raise name.refuse("a duration's name comes first, as in days = after 5")
        if comma := self.take(","):
            raise comma.refuse("write decimals with a point, and each rule on a line of its own.")
        self.expect("end", "the end of the rule")
        return TypedRule(source, contact, target, name, rate)

    def is_at_duration(self) -> bool:
        """A rate may be called ``after`` too. Then = or nothing follows."""
        word, *rest = self.words[self.at : self.at + 2]
        return word.text.lower() == "after" and (rest[0].kind == "number" or rest[0].text == "{")

    def duration(self, contact: Word | None) -> Duration:
        after = self.expect("name", "after")
        if contact:
            raise after.refuse("a duration is for a rule without contact. Give a chance a step.")
        steps, sd = self.table() if self.take("{") else self.number("a number of steps"), 0.0
        if self.take("±") or (self.words[self.at].text == "sd" and self.take("name")):
            sd = self.number("a standard deviation")
        try:
            return Duration(steps, sd)
        except InputError as error:
            raise after.refuse(f"{error} Write after 5, or after 5.2 sd 2.") from None

    def table(self) -> dict[Any, float]:
        chances: dict[float, float] = {}
        while not (chances and self.take("}")):
            word, steps = self.words[self.at], self.number("a number of steps")
            if steps in chances:
                raise word.refuse(f"{steps} is listed twice.")
            self.expect(":", "a colon and the chance")
            chances[steps] = self.number("a chance")
            self.take(",")
        return chances

    def number(self, wanted: str) -> float:
        value = float(self.expect("number", wanted).text)
        return int(value) if value.is_integer() else value

    def rate(self) -> float | str:
        if attribute := self.take("quoted"):
            return attribute.text[1:-1]
        number = self.expect("number", "a rate from 0 to 1")
        if not 0 <= float(number.text) <= 1:
            advice = advice_on_chance(float(number.text))
            raise number.refuse(f"a rate is a chance from 0 to 1, not {number.text[:20]}.{advice}")
        return abs(float(number.text))


def _statements(text: str) -> Iterator[_Statement]:
    for number, line in enumerate(text.removeprefix("\ufeff").splitlines(), start=1):
        words: list[Word] = []
        tokens = [(str(t.lastgroup), t.group(), t.start() + 1) for t in _TOKEN.finditer(line)]
        for kind, token, column in [*tokens, ("mark", ";", 0)]:
            if token == ";" and words:
                end = words[-1].column + len(words[-1].text)
                yield _Statement([*words, Word("end", "", number, end)])
                words = []
            elif kind != "gap" and token != ";":
                words.append(Word(kind, token, number, column))


def on_one_line(text: str) -> str:
    """The same rules, without their comments."""
    spelled = (" ".join(word.text for word in each.words[:-1]) for each in _statements(text))
    return "; ".join(spelled)


def stated_ties(text: str) -> str | None:
    stated = None
    for word in (each.ties() for each in _statements(text) if each.opens_with("ties")):
        if stated not in (None, word.text.lower()):
            raise word.refuse(f"ties are already {stated}.")
        stated = word.text.lower()
    return stated


def parse(text: str, reversible: bool) -> tuple[list[str], list[tuple[TypedRule, TypedRate]]]:
    """The states in order, and each rule with its rate."""
    if not isinstance(text, str):
        raise InputError(f"The rules must be text, not {shown(text)}.")
    declared: list[Word] = []
    rules = []
    for statement in _statements(text):
        if statement.opens_with("states"):
            declared += statement.states()
        elif not statement.opens_with("ties"):
            rules.append(statement.rule())
    if not rules:
        raise InputError("Line 1, column 1: there is no rule yet. Try S + I -> I : lam = 0.3")
    return _order(declared, rules, reversible), list(zip(rules, _rates(rules), strict=True))


def _rates(rules: list[TypedRule]) -> Iterator[TypedRate]:
    named: dict[str, TypedRate] = {}
    for rule in rules:
        if rule.name is None or rule.rate is None:
            continue
        if (first := named.setdefault(rule.name.text, rule.rate)) != rule.rate:
            raise rule.name.refuse(f"{rule.name.text} is already {shown(first)}.")
    for rule in rules:
        if rule.name and rule.name.text not in named:
            raise rule.name.refuse(f"give {rule.name.text} a value, as in {rule.name.text} = 0.3")
        yield named[rule.name.text] if rule.name else rule.rate or 0.0


def _order(declared: list[Word], rules: list[TypedRule], reversible: bool) -> list[str]:
    mentions = [word for rule in rules for word in (rule.source, rule.target)]
    mentions += [rule.contact for rule in rules if rule.contact]
    states = list(dict.fromkeys(word.text for word in declared or mentions))
    for at, word in enumerate(declared):
        if states.index(word.text) != at:
            raise word.refuse(f"the state {word.text} is listed twice.")
    for word in mentions:
        if word.text not in states:
            raise word.refuse(f"{word.text} is not among the listed states.")

    moves = nx.empty_graph(states, nx.DiGraph)
    for rule in rules:
        source, target = rule.source.text, rule.target.text
        if source == target:
            cause = f"this rule leaves the node in {source}, so it does nothing."
            if rule.contact and (other := rule.contact.text) != source:
                cause += f" The node that moves comes first: {other} + {source} -> {target}"
            raise rule.target.refuse(cause)
        if not reversible and nx.has_path(moves, target, source):
            circle = " → ".join([*nx.shortest_path(moves, target, source), target])
            raise rule.target.refuse(
                f"this rule leads back to an earlier state: {circle}. {WHY_ONE_WAY} For a second "
                f"round, give the state a new name, such as {target}2. Or give reversible=True, "
                "for simulate and the pair approximation."
            )
        if not reversible and declared and states.index(target) < states.index(source):
            raise rule.target.refuse(f"list {target} after {source}, since nodes move that way.")
        moves.add_edge(source, target)
    if reversible or declared:
        return states
    return list(nx.lexicographical_topological_sort(moves, key=states.index))
