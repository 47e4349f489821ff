"""The vector instructions do what the plain Python of `bundles` says."""

import numba
import numpy as np
import pytest

from dmpviz.solvers.dmp.general.bundles import (
    aligned_empty,
    filled,
    gather,
    load,
    prefetch,
    read,
    scatter,
    store,
    write,
)


def use_them_all(table, rows, bundles):
    for n in range(len(bundles) // 8):
        prefetch(table, rows[0])
        gather(table, rows, n, bundles)
        for column in range(8 * n, 8 * n + 8):
            value = load(bundles, column)
            value *= value - filled(3.0)
            store(bundles, column, value + read(table, 1, n) * filled(2.0))
        scatter(table, rows, n, bundles)
        write(table, 4, n, load(bundles, 8 * n + 1))


compiled = numba.njit(use_them_all)


@pytest.mark.parametrize("length", [1, 3, 8, 13, 24])
def test_compiled_and_plain_agree_and_stay_within_their_rows(length):
    rng = np.random.default_rng(length)
    table = rng.integers(-9, 9, (12, length)).astype(float)
    rows, bundles = np.array([9, 0, 2, 11, 7, 6, 3, 10]), np.zeros((-(-length // 8) * 8, 8))
    plain, fast = ((table.copy(), rows, bundles.copy()) for _ in range(2))
    use_them_all(*plain)
    compiled(*fast)
    assert np.array_equal(plain[0], fast[0]) and np.array_equal(plain[2], fast[2])
    assert np.array_equal(fast[0][[1, 5, 8]], table[[1, 5, 8]])


def test_an_array_with_gaps_is_refused():
    with pytest.raises(numba.TypingError):
        compiled(np.zeros((12, 16))[:, ::2], np.arange(8), np.zeros((8, 8)))


def test_bundles_start_at_a_cache_line():
    arrays = [aligned_empty(rows, 8) for rows in range(1, 20)]
    assert {array.ctypes.data % 64 for array in arrays} == {0}
