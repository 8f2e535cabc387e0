# Which jobs pay under each rule of a queue? ptas sweep config/examples/slowdown.yaml
reference_time_limit: 0
experiments:
  - name: queue
    problems: single-preemptive
    families: {name: poisson, load: 0.7, sizes: exponential}
    n: 10000
    seeds: 5
    algorithms: [spt, round-robin, "queues:first_come"]
    objective: flow

labels: {spt: SRPT, round-robin: round robin, "queues:first_come": first come, p: job size}
tables:
  - {name: waiting, of: jobs, rows: algorithm, columns: [], values: [flow, low_flow, high_flow, median_slowdown, p99_slowdown]}
figures:
  - {name: by-size, of: jobs, x: p, bins: 8, y: p99_slowdown}
  - {name: spread, of: jobs, kind: ecdf, x: slowdown}
