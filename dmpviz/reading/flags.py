"""Reading options as the command line's ``--read`` spells them."""

import json
import shlex
from contextlib import suppress
from dataclasses import fields

from dmpviz.base.guesses import Guess
from dmpviz.reading.options import NODE_OPTIONS, ReadOptions

_KINDS = {option.name: str(option.type) for option in fields(ReadOptions)}


def option_value(name: str, text: str) -> object:
    """Several values stand between commas, or as JSON."""
    if "bool" in _KINDS.get(name, ""):
        return {"true": True, "false": False}.get(text.lower(), text)
    if "tuple" not in _KINDS.get(name, ""):
        return "\t" if name == "separator" and text in ("tab", r"\t") else text
    with suppress(ValueError):
        if isinstance(value := json.loads(text), list):
            return value
    parts = text.split(",") if text else []
    return [int(part) if name != "missing" and part.isdecimal() else part for part in parts]


def option_text(name: str, value: object) -> str:
    """What `option_value` reads."""
    if not isinstance(value, tuple | list):
        return "tab" if value == "\t" else str(value)
    plain = ",".join(map(str, value))
    if option_value(name, plain) == list(value):
        return plain
    return json.dumps(value, ensure_ascii=False, separators=(",", ":"))


def as_flag(name: str, value: object, prefix: str = "") -> str:
    return f"--read {shlex.quote(f'{prefix}{name}={option_text(name, value)}')}"


def advice_by_flag(guess: Guess, prefix: str = "") -> str:
    prefix = "nodes." if guess.within == NODE_OPTIONS else prefix
    return guess.advice(lambda _, value: as_flag(guess.argument, value, prefix))
