"""Reading the fields of a link, with errors that name the field."""

import re
from collections.abc import Mapping, Sequence
from typing import TypeAlias

from dmpviz.base.checks import shown
from dmpviz.base.errors import InputError

Query: TypeAlias = Mapping[str, Sequence[str]]

# Mail and chat programs add these to links that pass through them.
_TRACKING = re.compile(r"utm_\w+|fbclid|gclid")


class Fields:
    """Hands out each field once, so that whatever is left over can be refused."""

    def __init__(self, query: Query) -> None:
        self._left = {name: list(query[name]) for name in query if not _TRACKING.fullmatch(name)}
        self._asked: dict[str, None] = {}

    def __contains__(self, name: str) -> bool:
        return name in self._left

    def texts(self, name: str) -> list[str] | None:
        self._asked[name] = None
        return self._left.pop(name, None)

    def text(self, name: str, default: str) -> str:
        values = self.texts(name) or [default]
        if len(values) > 1:
            raise InputError(f"The field {name} is given {len(values)} times. Give it once.")
        return values[0]

    def prefixed(self, prefix: str) -> dict[str, str]:
        """All fields whose names start so, by the rest of their names."""
        names = [name for name in self._left if name.startswith(prefix)]
        return {name.removeprefix(prefix): self.text(name, "") for name in names}

    def peek(self, name: str) -> list[str]:
        return self._left.get(name, [])

    def discard(self, pattern: str) -> None:
        self._left = {k: values for k, values in self._left.items() if not re.fullmatch(pattern, k)}

    def number(self, name: str, default: float) -> float:
        return parse_number(name, self.text(name, str(default)))

    def flag(self, name: str, default: bool) -> bool:
        text = self.text(name, str(default).lower())
        if text not in ("true", "false"):
            raise InputError(f"{name} must be true or false, not {shown(text)}.")
        return text == "true"

    def finish(self) -> None:
        if self._left:
            self.refuse(next(iter(self._left)), f" These do: {', '.join(self._asked)}.")

    def refuse(self, name: str, advice: str = "") -> None:
        if name in self._left:
            raise InputError(f"The field {shown(name)} does not apply here.{advice}")


def parse_number(name: str, text: str) -> float:
    """An ``int`` where the text is one, so that whole-number settings can insist on it."""
    if re.fullmatch(r"\d{1,6}[eE]\d", text):  # 1e7 runs
        return int(float(text))
    for convert in (int, float):
        try:
            return convert(text)
        except ValueError:
            continue
    raise InputError(f"{name} must be a number, not {shown(text)}.")
