"""What share of the work each method of the hybrid gets. lineup.py and route_lineup.py say when each begins.

*Work* is counted and never timed (`Budget.work`), so that a run repeats exactly. Its unit is about a
nanosecond on the machine of docs/benchmark.md. Each constant named WORK_… stands beside the step that it
estimates, and was found by timing that step there, on Hariri and Potts' family. It is good to a factor of two
or three.

Only the proportions of the shares matter: a method with twice the share gets twice the work, while both are
under way. They were tuned on Hariri and Potts' family with the seeds 100 to 102, which no published figure
uses. They decide how soon a run ends and which schedule it finds, but never whether its bound is valid.

| method | runs | from |
|---|---|---|
| the shortcut | on one machine without preemption, up to 130 jobs | before all others |
| local search | always | the start |
| ratios | on unrelated machines without releases | the start |
| starts of long jobs | on one machine without preemption, if it has such jobs | the start |
| passes with prices | unless there is preemption on several machines | the start |
| prices | always | the start |
| whole completion times | with preemption on identical machines, in small whole numbers | fair prices |
| window search | with preemption on several machines otherwise | fair prices |
| routes | without preemption, in whole numbers | fair prices |
| memory, passes along routes | where there are routes | a stalled route bound |
"""

# Of the whole run.
PARTS = 1.0
SCHEME = 0.1
SCHEME_ON_MANY_JOBS = 2.0

# Of one part, from the start.
LOCAL_SEARCH = 0.5
RATIOS = 1.0
BLOCKING = 4.0
PRICED_PASSES = 1.0
PRICED_PASSES_BESIDE_ROUTES = 1 / 16
"""Routes prove more, but prices still steer better to a cheap schedule."""
PRICES = 2.0
PRICES_ON_MANY_JOBS = 6.0
PRICES_BESIDE_BLOCKING = 1 / 6
"""A factor, for equal weights. Prices then seldom beat SRPT with branching."""
BESIDE_RATIOS = 0.05
"""A factor for the local search, the prices on time and their passes, where routes can start from ratios."""

# From fair prices on.
ENDINGS = 6.0
WINDOWS = 2.0
ROUTES = 2.0
FINER_PRICES = 1.0
FINER_PRICES_BESIDE_ROUTES = 0.3
FINER_PRICES_BESIDE_A_SMALL_TREE = 0.1
FINER_PRICES_BESIDE_A_LARGE_TREE = 2.0

# From a stalled route bound on.
MEMORY = 12.0
ROUTED_PASSES = 3.0
