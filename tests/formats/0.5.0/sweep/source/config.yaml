name: sweep
experiments:
- name: queue
  problems:
  - 1|r_j|Σw_jC_j
  families:
  - name: poisson
    options:
      load: 0.9
  n:
  - 4
  seeds:
  - 0
  - 1
  read:
    from_first_release: false
    transposed: false
  algorithms:
  - name: smith
    options: {}
  - name: delayed-smith
    options: {}
  - name: ptas-blocks
    options: {}
  eps:
  - 0.5
  time_limit: 60.0
  memory_limit: 4000.0
  objective: completion
  repetitions: 1
  baseline: smith
adversaries: []
batches: 1
reference_time_limit: 10.0
certificates: false
reference_eps: 0.001
tables:
- where: {}
  having: []
  all_runs: false
  name: main
  of: jobs
  bins: 2
  pooled: false
  rows:
  - p
  columns:
  - algorithm
  values:
  - p90_slowdown
  bold: false
  digits: 2
figures: []
labels:
  smith: Smith's rule
