"""Eight numbers that a kernel adds, subtracts and multiplies as one.

Numba makes vector instructions only of long, plain loops. The general solver's loops are short,
and their sums have to stay in registers, so it names the vector itself. The bodies here say what
each function does, and `instructions` has what a kernel runs in their place.
"""

import math

import numpy as np

from dmpviz.base.arrays import Floats, Ints
from dmpviz.solvers.dmp.general import instructions
from dmpviz.solvers.dmp.general.instructions import WIDTH, compiled_as


@compiled_as(instructions.LOAD)
def load(array: Floats, n: int) -> Floats:
    """The n-th bundle of a contiguous array, whatever its shape."""
    return np.array(array.reshape(-1, WIDTH)[n])


@compiled_as(instructions.STORE)
def store(array: Floats, n: int, bundle: Floats) -> None:
    array.reshape(-1, WIDTH)[n] = bundle


@compiled_as(instructions.FILLED)
def filled(value: float) -> Floats:
    return np.full(WIDTH, value)


@compiled_as(instructions.READ)
def read(table: Floats, row: int, n: int) -> Floats:
    """The n-th bundle of a row, with zeros past the row's end."""
    found = table[row, n * WIDTH :][:WIDTH]
    return np.pad(found, (0, WIDTH - len(found)))


@compiled_as(instructions.WRITE)
def write(table: Floats, row: int, n: int, bundle: Floats) -> None:
    """As much of the bundle as the row has room for."""
    room = table[row, n * WIDTH :][:WIDTH]
    room[:] = bundle[: len(room)]


@compiled_as(instructions.GATHER)
def gather(table: Floats, rows: Ints, n: int, bundles: Floats) -> None:
    """Turn the n-th eight columns of eight rows into bundles, with a lane for each row."""
    for lane, row in enumerate(rows):
        bundles[n * WIDTH : (n + 1) * WIDTH, lane] = read(table, row, n)


@compiled_as(instructions.SCATTER)
def scatter(table: Floats, rows: Ints, n: int, bundles: Floats) -> None:
    """The way back."""
    for lane, row in enumerate(rows):
        write(table, row, n, bundles[n * WIDTH : (n + 1) * WIDTH, lane])


@compiled_as(instructions.PREFETCH)
def prefetch(table: Floats, row: int) -> None:
    """Have the processor start to fetch a row that is needed soon. It changes no value."""


def bundles_for(count: float) -> int:
    return math.ceil(count / WIDTH)


def padded(count: float) -> int:
    return WIDTH * bundles_for(count)


def row_length(count: float) -> int:
    """Long rows are whole bundles, which is quicker to read. Short ones would be mostly waste."""
    return int(count) if count < WIDTH else padded(count)


def aligned_empty(*shape: int) -> Floats:
    """An array in which no bundle straddles two cache lines."""
    size = math.prod(shape)
    room = np.empty(size + WIDTH)
    start = -room.ctypes.data // room.itemsize % WIDTH
    return room[start : start + size].reshape(shape)
