"""A command as a shell wants it typed. Users' labels and file names stay text in it."""

import re
import shlex
from dataclasses import dataclass

_BARE = re.compile(r"[\w+=:,./-]+", re.ASCII)
# Between double quotes, every other character is itself in sh and in the command prompt alike.
_SPECIAL = re.compile(r'["$`\\!%\r\n]')


@dataclass(frozen=True)
class Command:
    words: tuple[str, ...]

    @property
    def posix(self) -> str:
        return " ".join(_portable(word) or shlex.quote(word) for word in self.words)

    @property
    def windows(self) -> str | None:
        """For the command prompt, or None if a word has a line break, which that cannot hold."""
        if any("\n" in word or "\r" in word for word in self.words):
            return None
        return " ".join(_portable(word) or _for_command_prompt(word) for word in self.words)


def _portable(word: str) -> str | None:
    if _BARE.fullmatch(word):
        return word
    return None if _SPECIAL.search(word) else f'"{word}"'


def _for_command_prompt(word: str) -> str:
    """A percent sign can only be escaped outside quotes."""

    def quoted(piece: str) -> str:
        doubled = re.sub(r'(\\+)(?="|\Z)', r"\1\1", piece).replace('"', '""')
        return f'"{doubled}"'

    return "^%".join(map(quoted, word.split("%")))
