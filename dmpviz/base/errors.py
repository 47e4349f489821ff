"""The ways in which a request is refused."""

from collections.abc import Mapping


class InputError(ValueError):
    """A value is not allowed. The message names it and says what is."""


class SourceError(InputError):
    """A scenario's sources are not in its network."""


class EditError(InputError):
    """A scenario's edits do not fit its network."""


class MethodError(InputError):
    """The chosen method cannot take this model."""


class LineError(InputError):
    """One line of a file is at fault."""

    def __init__(self, line: int, cause: str) -> None:
        super().__init__(line, cause)
        self.line, self.cause = line, cause

    def __str__(self) -> str:
        return f"Line {self.line}: {self.cause}"


class LimitError(RuntimeError):
    """A job would not fit. Raised before the work starts.

    ``fits`` maps an argument to a value with which the job would fit, such as
    ``{"steps": 14}``. It is empty when no single change is enough.
    """

    def __init__(self, message: str, fits: dict[str, int] | None = None) -> None:
        super().__init__(message)
        self.fits = fits or {}


class AmbiguityError(InputError):
    """A file can be read in more than one way, and ``argument`` of `load_network` settles it.

    ``choices`` maps a description of each way to the argument's value, the likeliest first.
    ``line`` is the one that raises the question, if the question does not name it.
    """

    def __init__(
        self, question: str, argument: str, choices: Mapping[str, object], line: int | None = None
    ) -> None:
        examples = " or ".join(f"{argument}={value!r}" for value in list(choices.values())[:4])
        super().__init__(f"{question} Say which with {examples}.")
        self.question, self.argument, self.choices = question, argument, dict(choices)
        self.line = line

    def __reduce__(self) -> tuple[type["AmbiguityError"], tuple[object, ...]]:
        return AmbiguityError, (self.question, self.argument, self.choices, self.line)
