"""Checks on single values, shared so that every refusal reads alike."""

import math
import reprlib
import sys
from collections.abc import Mapping
from numbers import Integral, Real
from typing import Any, TypeVar

import numpy as np

from dmpviz.base.errors import InputError

T = TypeVar("T")

MAX_SEED = 2**31  # in links and controls


def shown(value: object) -> str:
    """A value as an error message quotes it: short, and without NumPy's wrappers."""
    return reprlib.repr(value.item() if isinstance(value, np.generic) else value)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def capitalised(words: str) -> str:
    """Unlike ``str.capitalize``, it leaves DMP as it is."""
    return words[:1].upper() + words[1:]


def describe_range(low: float, high: float) -> str:
    if math.isfinite(high):
        return f"number from {low:,.10g} to {high:,.10g}"
    return f"number of at least {low:,.10g}" if math.isfinite(low) else "finite number"


def is_number(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)


def real_number(name: str, value: Any, low: float = -math.inf, high: float = math.inf) -> float:
    if isinstance(value, np.generic):
        value = value.item()
    if not (is_number(value) and low <= value <= high and abs(value) <= sys.float_info.max):
        raise InputError(f"{name} must be a {describe_range(low, high)}, not {shown(value)}.")
    return float(value)


def whole_number(name: str, value: Any, low: float = 0, high: float = math.inf) -> int:
    if not (is_number(value) and isinstance(value, Integral) and low <= int(value) <= high):
        # A bound that only guards the arithmetic is worth naming only to those who pass it.
        top = math.inf if high > 1e15 and not (is_number(value) and value > high) else high
        raise InputError(f"{name} must be a whole {describe_range(low, top)}, not {shown(value)}.")
    return int(value)


def look_up(name: str, key: object, choices: Mapping[str, T]) -> T:
    if not isinstance(key, str) or key not in choices:
        raise InputError(f"Unknown {name} {shown(key)}. Choose from: {', '.join(choices)}.")
    return choices[key]


def fixed_seed(rng: int | np.random.Generator | None) -> int:
    """A seed that can be used again and again: the one given, or one drawn from ``rng``."""
    source = generator(rng)
    if rng is None or isinstance(rng, np.random.Generator):
        return int(source.integers(2**63))
    return int(rng)


def generator(rng: int | np.random.Generator | None) -> np.random.Generator:
    if rng is None or isinstance(rng, np.random.Generator):
        return np.random.default_rng(rng)
    return np.random.default_rng(whole_number("rng (unless a NumPy Generator or None)", rng))
