"""Where a search may begin, beside random instances: at a known bad one, or at copies of one."""

import math

import numpy as np

from ptas import Instance, Schedule
from ptas.arrays import Floats
from ptas_bench.adversary.annealing import genes as table
from ptas_bench.adversary.annealing.genes import Shape
from ptas_bench.adversary.question import is_whole_up_to
from ptas_bench.adversary.worst_case import WorstCase

ROOMY = 1000
"""The greatest time and weight of a start whose own are near the ends of the genes' range."""


def genes_of(worst: WorstCase, shape: Shape) -> Floats:
    """As near to its instance as genes can be, with its witness as the rival."""
    instance = worst.instance
    p = instance.p.reshape(instance.n, -1)
    lengths = p[(p > 0) & np.isfinite(p)]
    shortest = lengths.min() if len(lengths) else 1.0
    horizon = max(instance.r.max() + lengths.sum(), shortest)
    p = np.clip(p, table.INSTANT * shortest if not shape.largest else 1, 2 * horizon)
    genes = np.zeros((instance.n, table.TIMES + shape.kinds))
    genes[:, table.TIMES :] = p
    genes[:, table.RELEASE] = instance.r
    genes[:, table.DENSITY] = instance.w / p.min(axis=1)
    predicted = p if instance.predicted is None else instance.predicted.reshape(instance.n, -1)
    genes[:, table.PREDICTED] = np.minimum(predicted.min(axis=1), table.MOST * horizon)
    genes[:, table.PLACE] = np.arange(instance.n)
    genes[:, table.COUNT] = 1
    table.store_schedule(genes, table.RIVAL, worst.witness, shape)
    if shape.most_jobs:
        genes = _with_counts(genes)
    fits = horizon <= ROOMY and shortest >= 1 / ROOMY and 1 / ROOMY <= instance.w.max() <= ROOMY
    if shape.largest:
        fits = is_whole_up_to(instance, shape.largest)
    return genes if fits else table.stretched(genes, shape, shape.largest or ROOMY)


def _with_counts(genes: Floats) -> Floats:
    """Equal jobs that follow each other become one row."""
    numbers = genes[:, [table.RELEASE, table.DENSITY, *range(table.PREDICTED, genes.shape[1])]]
    firsts = np.flatnonzero(np.diff(numbers, axis=0, prepend=-1).any(axis=1))
    merged: Floats = genes[firsts]
    merged[:, table.COUNT] = np.diff(firsts, append=len(genes))
    return merged


def fewer_machines(m: int) -> list[int]:
    """Whose copies make up m machines: each divisor from 2 on. Those of 2 always make up nearly all."""
    return [part for part in range(2, m) if m % part == 0 or part == 2]


def copies_of(worst: WorstCase, m: int) -> tuple[Instance, Schedule]:
    """The instance and its witness on m machines, once for each group of as many machines as it has.

    The copies of a job follow each other. Machines that are left over get a part of one more copy.
    """
    one, witness = worst.instance, worst.witness
    whole, left_over = divmod(m, one.machines)
    count = math.ceil(m / one.machines)
    job, copy = np.divmod(np.arange(one.n * count), count)
    last_machine = np.zeros(one.n, np.int64)
    np.maximum.at(last_machine, witness.job, witness.machine)
    kept = np.flatnonzero((copy < whole) | (last_machine[job] < left_over))
    job, copy = job[kept], copy[kept]
    p = one.p[job]
    if one.unrelated:
        group, machine = np.divmod(np.arange(m), one.machines)
        p = np.where(group == copy[:, None], p[:, machine], np.inf)
    predicted = None if one.predicted is None else one.predicted.reshape(one.n, -1).min(axis=1)[job]
    new, piece = np.nonzero(job[:, None] == witness.job)
    machines = copy[new] * one.machines + witness.machine[piece]
    schedule = Schedule(new, machines, witness.start[piece], witness.end[piece])
    return Instance(p, one.r[job], one.w[job], m, one.preemptive, predicted=predicted), schedule
