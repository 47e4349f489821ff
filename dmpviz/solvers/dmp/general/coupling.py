"""C(h, g): the chance that the two ends of an arc leave each other quiet along two histories.

For the arc k→i, h is a bound history of i and g is any history of k. These kernels carry out a
plan from `halving` for a bundle of arcs side by side. Addresses and offsets count bundles.
"""

from dmpviz.base.arrays import Floats, Ints, inner_kernel
from dmpviz.solvers.dmp.general.bundles import filled, load, store
from dmpviz.solvers.dmp.general.halving import BETWEEN, SPLIT

STACK_FIELDS = 8


@inner_kernel
def write_blocks(
    singles: Ints, joins: Ints, blocks: Ints, quiet: Floats, arcs: int, entries: Floats
) -> None:
    """The small blocks, from the q of the bundle ``arcs``. Each comes after its two halves."""
    for n in range(len(singles)):
        on_i, on_k = load(quiet[singles[n, 1]], arcs), load(quiet[singles[n, 2]], arcs)
        store(entries, singles[n, 0], on_i * on_k)
    for n in range(len(joins)):
        corner, stride, first, second = joins[n]
        rows_1, columns_1, early = blocks[first, 0], blocks[first, 1], blocks[first, 2]
        rows_2, columns_2, late = blocks[second, 0], blocks[second, 1], blocks[second, 2]
        for h_1 in range(rows_1):
            for h_2 in range(rows_2):
                row = corner + (h_1 * rows_2 + h_2) * stride
                for g_1 in range(columns_1):
                    c_1 = load(entries, early + h_1 * columns_1 + g_1)
                    for g_2 in range(columns_2):
                        c_2 = load(entries, late + h_2 * columns_2 + g_2)
                        store(entries, row + g_1 * columns_2 + g_2, c_1 * c_2)


@inner_kernel
def contract(blocks: Ints, calls: Ints, entries: Floats, work: Floats, stack: Ints) -> None:
    """``work`` starts with W. B is written after it, and the rest holds the arrays between.

    A call multiplies the middle index of an array (before, columns, after) by a block. A split
    block does so by its own calls, once for each of ``before``. Meanwhile its caller waits on the
    stack, since a cached kernel cannot call itself.
    """
    block, depth = len(blocks) - 1, 0
    rows, columns, n = blocks[block, 0], blocks[block, 1], blocks[block, 3]
    source, target, spare, before, after, adds = 0, columns, columns + rows, 1, 1, 0
    while True:
        if n < blocks[block, 4]:
            factor, reads, writes, between = calls[n, 0], calls[n, 1], calls[n, 2], calls[n, 3]
            w = spare if reads == BETWEEN else source + reads * after
            b = spare if writes == BETWEEN else target + writes * after
            batch = calls[n, 4], calls[n, 5] * after
            keeps = 0 if writes == BETWEEN else adds | calls[n, 6]
            n += 1
            if blocks[factor, 2] != SPLIT:
                shape = blocks[factor, 0], blocks[factor, 1]
                _multiply(entries, blocks[factor, 2], shape, work, w, b, batch, keeps)
                continue
            for field, value in enumerate((block, n, source, target, spare, before, after, adds)):
                stack[depth, field] = value
            block, n, depth = factor, blocks[factor, 3], depth + 1
            source, target, spare, adds = w, b, spare + between * after, keeps
            before, after = batch
        elif before > 1:
            source, target = source + blocks[block, 1] * after, target + blocks[block, 0] * after
            n, before = blocks[block, 3], before - 1
        elif depth:
            depth -= 1
            block, n, source, target, spare, before, after, adds = stack[depth]
        else:
            return


@inner_kernel
def _multiply(
    entries: Floats,
    address: int,
    shape: tuple[int, int],
    work: Floats,
    source: int,
    target: int,
    batch: tuple[int, int],
    adds: int,
) -> None:
    """target[p, h, r] (+)= Σ_g C(h, g) source[p, g, r].

    The rows go in fours, because each sum has to wait for its own last addition.
    """
    (rows, columns), (before, after) = shape, batch
    in_fours = rows - rows % 4
    if rows == columns == 1:  # both ends stay put: the commonest block, and one long loop
        factor = load(entries, address)
        for n in range(before * after):
            total = load(work, target + n) if adds else filled(0.0)
            store(work, target + n, total + factor * load(work, source + n))
        return
    for p in range(before):
        for r in range(after):
            w, b = source + p * columns * after + r, target + p * rows * after + r
            for h in range(0, in_fours, 4):
                c, out = address + h * columns, b + h * after
                sum_0 = load(work, out) if adds else filled(0.0)
                sum_1 = load(work, out + after) if adds else filled(0.0)
                sum_2 = load(work, out + 2 * after) if adds else filled(0.0)
                sum_3 = load(work, out + 3 * after) if adds else filled(0.0)
                for g in range(columns):
                    weight = load(work, w + g * after)
                    sum_0 += load(entries, c + g) * weight
                    sum_1 += load(entries, c + columns + g) * weight
                    sum_2 += load(entries, c + 2 * columns + g) * weight
                    sum_3 += load(entries, c + 3 * columns + g) * weight
                store(work, out, sum_0)
                store(work, out + after, sum_1)
                store(work, out + 2 * after, sum_2)
                store(work, out + 3 * after, sum_3)
            for h in range(in_fours, rows):
                total = load(work, b + h * after) if adds else filled(0.0)
                for g in range(columns):
                    total += load(entries, address + h * columns + g) * load(work, w + g * after)
                store(work, b + h * after, total)
