name: sweep
batches: 1
labels: {smith: Smith's rule}
experiments:
  - name: queue
    problems: single
    families: {name: poisson, load: 0.9}
    n: 4
    seeds: 2
    algorithms: [smith, delayed-smith, ptas-blocks]
    eps: 0.5
    baseline: smith
tables:
  - {name: main, of: jobs, rows: p, bins: 2, values: p90_slowdown, digits: 2}
figures: []
