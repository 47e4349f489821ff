"""A scenario's field is declared once. Links, files, flags, Share and sweeps follow."""

from collections.abc import Callable
from dataclasses import MISSING, dataclass, fields
from functools import cache
from typing import Any

from dmpviz.base.parameters import Parameter
from dmpviz.scenario.kinds import Kind


@dataclass(frozen=True)
class Declared:
    kind: Kind
    link: str | None = None  # its name in links and flags, if not its own
    flag: tuple[str, str] | None = None  # the placeholder and the help of a flag of its own
    since: int = 1  # the version of the scenario file that brought it
    tied_to: tuple[str, ...] = ()  # it starts afresh with another "network" or "model"
    linked_if: Callable[[Any], bool] = lambda _: True
    # Describes a scenario to someone who is looking at one that differs in this field.
    differs: Callable[[Any], str] = lambda _: ""
    is_only_drawn: bool = False  # it changes the picture, and no result
    number: Parameter | None = None  # makes it a slider and an axis of sweeps
    title: str = ""  # makes a choice an axis of sweeps
    applies_if: Callable[[Any], bool] = lambda _: True  # false where its value changes nothing


def declare(kind: Kind, **more: Any) -> dict[str, Declared]:
    """The ``metadata`` of a dataclass field."""
    return {"declared": Declared(kind, **more)}


@dataclass(frozen=True)
class Field:
    name: str
    default: Any
    about: Declared

    @property
    def link(self) -> str:
        return self.name if self.about.link is None else self.about.link


@cache
def declared_fields(owner: type) -> tuple[Field, ...]:
    return tuple(
        Field(
            each.name,
            each.default if each.default_factory is MISSING else each.default_factory(),
            each.metadata["declared"],
        )
        for each in fields(owner)
    )
