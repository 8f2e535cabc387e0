"""`exact`: optima of small instances, found without any code of the schemes."""

import numpy as np

from baselines.exact.event_orders import best_event_order
from baselines.exact.finished_sets import best_priority_list
from baselines.exact.sequences import best_sequences
from ptas.arrays import ROUNDING_OF_COST
from ptas.budget import Budget
from ptas.errors import require_size
from ptas.instance import Instance
from ptas.result import Result, conclude

MOST_JOBS = 16
MOST_PREEMPTIVE_JOBS_ON_ONE = 20
MOST_PREEMPTIVE_JOBS_ON_SEVERAL = 6


def exact(instance: Instance, budget: Budget) -> Result:
    """Up to 16 jobs; with preemption, up to 20 on one machine and 6 on several. Exponential time."""
    n = instance.n
    r = instance.r.copy()
    w = instance.w.copy()
    most_preemptive = (
        MOST_PREEMPTIVE_JOBS_ON_ONE if instance.machines == 1 else MOST_PREEMPTIVE_JOBS_ON_SEVERAL
    )
    require_size(n, most_preemptive if instance.preemptive else MOST_JOBS, "jobs")
    p = instance.p if instance.unrelated else np.tile(instance.p[:, None], min(instance.machines, n))
    if not instance.preemptive:
        schedule, bound = best_sequences(p, r, w, budget)
    elif instance.machines == 1:
        schedule, bound = best_priority_list(p[:, 0].copy(), r, w)
    else:
        schedule, bound = best_event_order(p, r, w, budget)
    return conclude(instance, schedule, bound * (1 - ROUNDING_OF_COST), "exhaustive search")
