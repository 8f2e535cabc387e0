"""List scheduling in an order that a user gives, which is checked first."""

import numpy as np
from numpy.typing import ArrayLike

from ptas.arrays import Ints
from ptas.dispatching.earliest_starts import Columns, pieces_in_order
from ptas.errors import InputError
from ptas.instance import Instance


def pieces_in_given_order(instance: Instance, order: ArrayLike, machines: ArrayLike | None) -> Columns:
    p = instance.p.reshape(instance.n, -1).copy()  # numba would compile again for read-only arrays
    r = instance.r.copy()
    copies = 1 if instance.unrelated else instance.machines
    turns = _positions(order, "order", "job", instance.n)
    counts = np.bincount(turns, minlength=instance.n)
    if (counts != 1).any():
        job = int(counts.argmax() if counts.max() > 1 else counts.argmin())
        raise InputError(f"order must hold each job once, but has job {job} {counts[job]} times")
    if machines is None:
        return pieces_in_order(p, r, min(copies, instance.n), turns, None)
    chosen = _positions(machines, "machines", "machine", instance.machines)
    if len(chosen) != instance.n:
        raise InputError(f"machines has {len(chosen)} entries, and order has {instance.n}")
    if instance.unrelated and (is_forbidden := np.isinf(p[turns, chosen])).any():
        k = is_forbidden.argmax()
        raise InputError(f"job {turns[k]} cannot run on machine {chosen[k]}, both counted from 0")
    return pieces_in_order(p, r, copies, turns, chosen)


def _positions(given: ArrayLike, name: str, noun: str, count: int) -> Ints:
    try:
        values = np.asarray(given)
    except ValueError:  # lists of several lengths
        values = np.empty((0, 0))
    if values.ndim != 1 or values.dtype.kind not in "iuf":
        raise InputError(f"{name} must be one list of whole numbers, each a {noun} counted from 0")
    is_valid = (values >= 0) & (values < count) & (values == np.floor(values))
    if not is_valid.all():
        raise InputError(f"{name} has {values[is_valid.argmin()]}, but the {noun}s are 0 to {count - 1}")
    return values.astype(np.int64)
