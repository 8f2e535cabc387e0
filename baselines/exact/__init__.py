"""`exact`: optima of small instances, found without any code of the schemes."""

import numpy as np

from baselines.errors import require_size
from baselines.exact.event_orders import best_event_order
from baselines.exact.finished_sets import best_priority_list
from baselines.exact.sequences import best_sequences
from ptas import Instance, Result
from ptas.budget import Budget
from ptas.result import conclude


def exact(instance: Instance, budget: Budget) -> Result:
    """Up to 16 jobs; with preemption, up to 20 on one machine and 6 on several. Exponential time."""
    n = instance.n
    r = instance.r.copy()
    w = instance.w.copy()
    require_size(n, 16 if not instance.preemptive else 20 if instance.machines == 1 else 6, "jobs")
    p = instance.p if instance.unrelated else np.tile(instance.p[:, None], min(instance.machines, n))
    if not instance.preemptive:
        schedule, bound = best_sequences(p, r, w, budget)
    elif instance.machines == 1:
        schedule, bound = best_priority_list(p[:, 0].copy(), r, w)
    else:
        schedule, bound = best_event_order(p, r, w, budget)
    return conclude(instance, schedule, bound * (1 - 1e-13), "exhaustive search")
