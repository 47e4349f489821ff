"""The kinds of value that a scenario holds, and how each is checked, linked and saved."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from dmpviz.base.checks import look_up, real_number, shown, whole_number
from dmpviz.base.errors import InputError
from dmpviz.base.parameters import check_chance
from dmpviz.networks.contacts import as_length
from dmpviz.scenario.link import Fields, Query, parse_number


class Kind:
    """As it stands, for text."""

    repeats = False  # whether a link or a command can give it several times

    def checked(self, name: str, value: Any) -> Any:
        if not isinstance(value, str):
            raise InputError(f"{name} must be text, not {shown(value)}.")
        return value

    def read(self, fields: Fields, name: str, now: Any) -> Any:
        """The link's value, or ``now`` if it has none."""
        return fields.text(name, now)

    def write(self, name: str, value: Any) -> Query:
        return {name: [str(value)]} if value != "" else {}

    def from_json(self, name: str, value: Any) -> Any:
        return value

    def to_json(self, value: Any) -> Any:
        return value


@dataclass(frozen=True)
class Choice(Kind):
    choices: Mapping[str, object]

    def checked(self, name: str, value: Any) -> Any:
        look_up(name, value, self.choices)
        return value


@dataclass(frozen=True)
class Whole(Kind):
    low: int = 0
    high: float = math.inf

    def checked(self, name: str, value: Any) -> int:
        return whole_number(name, value, self.low, self.high)

    def read(self, fields: Fields, name: str, now: int) -> float:
        return fields.number(name, now)


class Fraction(Kind):
    def checked(self, name: str, value: Any) -> float:
        return real_number(name, value, 0, 1)

    def read(self, fields: Fields, name: str, now: float) -> float:
        return fields.number(name, now)


class Switch(Kind):
    def checked(self, name: str, value: Any) -> bool:
        if not isinstance(value, bool):
            raise InputError(f"{name} must be true or false, not {shown(value)}.")
        return value

    def read(self, fields: Fields, name: str, now: bool) -> bool:
        return fields.flag(name, now)

    def write(self, name: str, value: bool) -> Query:
        return {name: ["true"]} if value else {}


class Length(Kind):
    """Of time, or 0 for none."""

    def checked(self, name: str, value: Any) -> Any:
        real_number(name, value, low=0)
        return value

    def read(self, fields: Fields, name: str, now: float) -> float:
        text = fields.text(name, str(now))
        return 0 if text in ("0", "0.0") else as_length(text)

    def write(self, name: str, value: float) -> Query:
        return {name: [f"{value:.15g}"]} if value else {}


class Numbers(Kind):
    """By name. In a link, the field's own name is a prefix to theirs."""

    def checked(self, name: str, value: Any) -> Any:
        if not isinstance(value, Mapping):
            raise InputError(f"{name} must map names to values, not {shown(value)}.")
        return value

    def read(self, fields: Fields, name: str, now: Mapping[str, Any]) -> Mapping[str, Any]:
        return {key: fields.number(name + key, value) for key, value in now.items()}

    def write(self, name: str, value: Mapping[str, Any]) -> Query:
        return {name + key: [str(each)] for key, each in value.items()}


class ColumnNames(Numbers):
    """For some of the model's rates."""

    def checked(self, name: str, value: Any) -> Any:
        for column in super().checked(name, value).values():
            if not isinstance(column, str):
                raise InputError(f"{name} must name columns, not {shown(column)}.")
        return dict(sorted(value.items()))

    def read(self, fields: Fields, name: str, now: Mapping[str, Any]) -> Mapping[str, Any]:
        return {**now, **fields.prefixed(name)}


class LayerRates(Numbers):
    """Chances under names such as ``lam.school``. The model says which a link can have."""

    def checked(self, name: str, value: Any) -> Any:
        given = super().checked(name, value)
        return {key: check_chance(key, given[key]) for key in sorted(given)}


class Labels(Kind):
    """Of nodes. None leaves the choice to us, and a link spells no labels as one empty one."""

    repeats = True

    def checked(self, name: str, value: Any) -> Any:
        return value

    def read(self, fields: Fields, name: str, now: Any) -> Any:
        labels = fields.texts(name)
        return now if labels is None else tuple(dict.fromkeys(filter(None, labels)))

    def write(self, name: str, value: Any) -> Query:
        return {} if value is None else {name: list(value) or [""]}

    def from_json(self, name: str, value: Any) -> Any:
        if value is None:
            return None
        if not isinstance(value, list) or any(type(label) not in (str, int) for label in value):
            raise InputError(f"{name} must be a list of labels or null, not {shown(value)}.")
        return tuple(dict.fromkeys(map(str, value)))


@dataclass(frozen=True)
class Several(Kind):
    """A tuple of values that each have ``parse``, and print as what that reads."""

    item: Any
    repeats = True

    def checked(self, name: str, value: Any) -> Any:
        return tuple(value)

    def read(self, fields: Fields, name: str, now: Any) -> Any:
        texts = fields.texts(name)
        return now if texts is None else tuple(map(self.item.parse, texts))

    def write(self, name: str, value: Any) -> Query:
        return {name: self.to_json(value)} if value else {}

    def from_json(self, name: str, value: Any) -> Any:
        if not isinstance(value, list):
            raise InputError(f"{name} must be a list, not {shown(value)}.")
        return tuple(self.item.parse(str(each)) for each in value)

    def to_json(self, value: Any) -> Any:
        return list(map(str, value))


@dataclass(frozen=True)
class File(Kind):
    """A link can only say that there is one. `dmpviz.scenario.file` packs its content."""

    role: str = ""  # empty if a link does not even say that

    def checked(self, name: str, value: Any) -> Any:
        return value

    def read(self, fields: Fields, name: str, now: Any) -> Any:
        if self.role and name in fields and (fields.text(name, "") != "upload" or not now):
            raise InputError(f"{name} stands for a {self.role}, and a link cannot carry one.")
        return now

    def write(self, name: str, value: Any) -> Query:
        return {name: ["upload"]} if self.role and value else {}


class Change(NamedTuple):
    """From ``step`` on, the rate ``name`` is ``value``. Written ``5:lam=0.1``."""

    step: int
    name: str
    value: float

    @classmethod
    def parse(cls, text: str) -> "Change":
        if not (found := re.fullmatch(r"([^:]+):(.+)=(.+)", text)):
            raise InputError(f"change must look like 5:lam=0.1, not {shown(text)}.")
        step = whole_number("The step of a change", parse_number("change", found[1]), low=1)
        return cls(step, found[2], parse_number("change", found[3]))

    def __str__(self) -> str:
        return f"{self.step}:{self.name}={self.value}"
