"""A choice about a user's file that nothing states, and the warning that tells them of it."""

import inspect
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Guess:
    choice: str  # a sentence
    argument: str
    value: object  # which confirms the choice
    other: object = None  # the likeliest one that changes it
    within: str = ""  # the argument that holds this table's options, such as node_options

    def advice(self, spell: Callable[["Guess", object], str]) -> str:
        """``spell`` writes the argument with a value, as the user would give it."""
        change = "." if self.other is None else f", as in {spell(self, self.other)}."
        return (
            f"A guess: {self.choice} Confirm it with {spell(self, self.value)}, "
            f"or change it{change}"
        )

    def __str__(self) -> str:
        return self.advice(_in_python)


def _in_python(guess: Guess, value: object) -> str:
    if guess.within:
        return f"{guess.within}={{{guess.argument!r}: {value!r}}}"
    return f"{guess.argument}={value!r}"


class GuessWarning(UserWarning):
    """A file was read in the likeliest way, which nothing in it states.

    ``arguments`` holds the keyword arguments that confirm every guess, and so silence it.
    """

    def __init__(self, name: str, guesses: Sequence[Guess]) -> None:
        super().__init__(name, tuple(guesses))
        self.arguments: dict[str, Any] = {}
        for guess in guesses:
            owner = self.arguments
            if guess.within:
                owner = owner.setdefault(guess.within, {})
            owner[guess.argument] = guess.value

    def __str__(self) -> str:
        name, guesses = self.args
        return f"{name}: {' '.join(map(str, guesses))}"


def warn_caller(warning: Warning) -> None:
    """The warning points at the user's own line, however deep in the library it is given."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith("dmpviz."):
        frame, level = frame.f_back, level + 1
    warnings.warn(warning, stacklevel=level)
