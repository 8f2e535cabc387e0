"""An online rule for hpc2n.yaml and slowdown.yaml."""

import ptas_bench


@ptas_bench.priority(lengths=False)
def first_come(jobs):
    return jobs.r
