"""The two ways in which a request is refused."""


class InputError(ValueError):
    """A value is not allowed. The message names it and says what is."""


class LimitError(RuntimeError):
    """A job would not fit. Raised before the work starts.

    ``fits`` maps an argument to a value with which the job would fit, such as
    ``{"steps": 14}``. It is empty when no single change is enough.
    """

    def __init__(self, message: str, fits: dict[str, int] | None = None) -> None:
        super().__init__(message)
        self.fits = fits or {}
