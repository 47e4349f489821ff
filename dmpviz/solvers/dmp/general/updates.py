"""The two halves of a step of the general solver, in the symbols of `general`."""

from typing import NamedTuple

from dmpviz.base.arrays import Floats, Indices, Ints, inner_kernel
from dmpviz.solvers.dmp.general.bundles import (
    filled,
    gather,
    load,
    prefetch,
    read,
    scatter,
    store,
    write,
)
from dmpviz.solvers.dmp.general.coupling import contract, write_blocks
from dmpviz.solvers.dmp.general.halving import Plan
from dmpviz.solvers.dmp.general.instructions import WIDTH


class Scratch(NamedTuple):
    """One thread's room for the bundle of arcs in hand."""

    ends: Ints  # for each lane: the arc, its row of `weights` and its sender
    entries: Floats  # of the small blocks of C
    work: Floats  # W and B in the order of halving
    weights: Floats  # by row
    chi: Floats
    of_sender: Floats
    by_cohort: Floats  # B of the acting states, by cohort and row
    stack: Ints


@inner_kernel
def update_arcs(
    sender: Ints,
    weight_row: Ints,
    chi: Floats,
    weights: Floats,
    carried: Floats,
    quiet: Floats,
    is_one_coupling: bool,
    of_node: Floats,
    first_cohort: Ints,
    first_free: Ints,
    free_terms: Ints,
    plan: Plan,
    order: Indices,
    place: Ints,
    slots: Ints,
    parent: Indices,
    term: Indices,
    weight_bundles: int,
    chi_bundles: int,
    carried_rows: int,
    scratch: Scratch,
    first_bundle: int,
    end_bundle: int,
) -> None:
    """Extend χ and F in place, for a range of bundles of arcs.

    ``of_node[k]`` says whether k can have reached each heard state, and then gives its chance of
    each of ``free_terms``. At time 0, where χ is 1, ``chi_bundles`` is 0.
    """
    ends, entries, work, weight_of, chi_of, of_sender, by_cohort, stack = scratch
    (bound, heard), acting = place.shape, len(first_cohort) - 1
    one = filled(1.0)
    for bundle in range(first_bundle, end_bundle):
        for lane in range(WIDTH):
            ends[0, lane] = arc = bundle * WIDTH + lane
            arc = min(arc, len(sender) - 1)  # the last bundle may have lanes to spare
            ends[1, lane], ends[2, lane] = weight_row[arc], sender[arc]
            soon = min(arc + 2 * WIDTH, len(sender) - 1)
            prefetch(weights, weight_row[soon])
            prefetch(of_node, sender[soon])
        for n in range(len(of_sender) // WIDTH):
            gather(of_node, ends[2], n, of_sender)
        arcs = min(bundle, quiet.shape[1] // WIDTH - 1)
        if bundle == first_bundle or not is_one_coupling:
            write_blocks(plan.singles, plan.joins, plan.blocks, quiet, arcs, entries)

        # B(h, a) = Σ_g C(h, g) W(g) + F(h, a). Those g have just entered a, so their age is 0.
        for n in range(weight_bundles):
            gather(weights, ends[1], n, weight_of)
        for g in range(len(order)):
            store(work, g, load(weight_of, order[g]))
        contract(plan.blocks, plan.calls, entries, work, stack)
        for a in range(acting):
            youngest = first_cohort[a]
            for h in range(bound):
                total = load(work, place[h, a]) + load(carried[bundle, youngest], h)
                store(by_cohort, youngest * bound + h, total)
                for cohort in range(youngest + 1, first_cohort[a + 1]):
                    mass = load(carried[bundle, cohort], h)
                    store(by_cohort, cohort * bound + h, mass)
                    total += mass
                store(work, place[h, a], total)

        # χ(h, q) = χ(h) − Σ_a B(h, a) (1 − q(a)), over the a that k can have reached.
        for n in range(chi_bundles):
            gather(chi, ends[0], n, chi_of)
        for row in range(len(parent) - 1, -1, -1):  # last rows first, while their parents are old
            h = parent[row]
            message = load(chi_of, h) if chi_bundles else filled(1.0)
            for a in range(heard):
                if place[h, a] >= 0:
                    fires = load(of_sender, a) * (one - load(quiet[slots[term[row], a]], arcs))
                    message -= load(work, place[h, a]) * fires
            store(chi_of, row, message)
        for n in range((len(parent) + WIDTH - 1) // WIDTH):
            scatter(chi, ends[0], n, chi_of)

        # F(h, q, a') = Σ_a B(h, a) q(a) times k's own chance of going from a to a'.
        for target in range(carried.shape[1]):
            for row in range(carried_rows):
                mass = filled(0.0)
                for n in range(first_free[target], first_free[target + 1]):
                    cohort, a = free_terms[n, 1], free_terms[n, 2]
                    chance = load(of_sender, a) * load(of_sender, heard + n)
                    q = load(quiet[slots[term[row], a]], arcs)
                    mass += load(by_cohort, cohort * bound + int(parent[row])) * q * chance
                store(carried[bundle, target], row, mass)


@inner_kernel
def update_nodes(
    first_arc: Ints,
    chi: Floats,
    weights: Floats,
    own: Floats,
    factors: Floats,
    terms: Ints,
    parent: Indices,
    term: Indices,
    weight_bundles: int,
    before: Floats,
    after: Floats,
    prefix: Floats,
    share: Floats,
    mass: Floats,
    first_node: int,
    end_node: int,
) -> None:
    """Extend own and W, and add up the marginals ``after`` the step, for a range of nodes.

    Here a bundle is eight histories. W is a prefix product times a suffix product, because
    dividing the full product would give 0/0 at a rate of 1. ``prefix``, ``share`` and ``mass``
    are scratch.
    """
    for k in range(first_node, end_node):
        start, degree = first_arc[k], first_arc[k + 1] - first_arc[k]
        for row in range(len(parent) - 1, -1, -1):  # last rows first, while their parents are old
            share[row] = own[k, parent[row]]
            own[k, row] = share[row] * factors[term[row], k]

        for n in range(len(share) // WIDTH):
            product = filled(1.0)
            for j in range(degree):
                store(prefix, j, product)
                product *= read(chi, start + j, n)
            store(share, n, load(share, n) * product)
            if n < weight_bundles:
                product = read(own, k, n)
                for j in range(degree - 1, -1, -1):
                    write(weights, start + j, n, load(prefix, j) * product)
                    product *= read(chi, start + j, n)

        # P(a) = Σ own(h) ∏ χ(h) over the h that end in a, taken by their last term.
        for n in range(len(terms)):
            mass[n] = 0.0
        for row in range(len(parent)):
            mass[term[row]] += share[row]
        for n in range(len(terms)):
            source, target, carrier = terms[n]
            quiet = before[k, source] if carrier < 0 else mass[carrier]  # without a q, all of it
            after[k, target] += factors[n, k] * quiet
