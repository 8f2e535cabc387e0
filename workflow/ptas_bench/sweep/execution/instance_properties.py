"""The six properties of an instance that each of its runs gets as columns. sweep/columns.py defines them."""

import math

import numpy as np

from ptas import Instance
from ptas.arrays import Floats
from ptas_bench.sweep.columns import PROPERTIES


def properties_of(instance: Instance) -> tuple[float | None, ...]:
    """None for one that the instance does not have, such as a correlation with equal weights."""
    p, r, w = instance.p.reshape(instance.n, -1).min(axis=1), instance.r, instance.w
    values = {
        "instance_load": _quotient(p.sum(), instance.machines * np.ptp(r)),
        "instance_size_variation": _variation(p),
        "instance_weight_variation": _variation(w),
        "instance_weight_correlation": _rank_correlation(p, w),
        "instance_release_correlation": _rank_correlation(p, r),
        "instance_largest_share": _quotient(p.max(), p.sum()),
    }
    return tuple(None if math.isnan(values[name]) else values[name] for name in PROPERTIES)


def _quotient(numerator: float, denominator: float) -> float:
    return float(numerator) / float(denominator) if denominator else math.nan


def _variation(values: Floats) -> float:
    if not values.any():
        return math.nan
    scaled = values / values.max()  # so that no square overflows, and equal values give exactly 0
    return float(scaled.std() / scaled.mean())


def _rank_correlation(first: Floats, second: Floats) -> float:
    """Spearman's. Importing SciPy's would take longer than a small sweep's runs."""
    if not (np.ptp(first) and np.ptp(second)):
        return math.nan
    return float(np.corrcoef(_ranks(first), _ranks(second))[0, 1])


def _ranks(values: Floats) -> Floats:
    _, level, counts = np.unique(values, return_inverse=True, return_counts=True)
    shared: Floats = np.cumsum(counts) - (counts - 1) / 2
    return shared[level]
