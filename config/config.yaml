# yaml-language-server: $schema=../workflow/schemas/config.schema.json
# The quick sweep: all eight problems in about a minute. README.md in this folder explains the keys.
name: quick
batches: 4
reference_time_limit: 1
figures: []  # none beside the standard ones

experiments:
  # eps against the observed ratio. The library knows the optima, so they take no time.
  - name: precision
    library: &small
      - single-*hariri-potts-n30-*
      - identical-hariri-potts-n20-*
      - identical-preemptive-hariri-potts-n15-*
      - unrelated-hariri-potts-n20-*
      - unrelated-preemptive-hariri-potts-n7-*
      - unrelated-no-releases-hariri-potts-n20-m4
      - unrelated-no-releases-*-correlated-n20-m4
    algorithms: [ptas]
    eps: &range [1, 0.5, 0.2, 0.1, 0.03, 0.01]

  - name: precision-traps
    library: ["*-heavy-job-*", "*-long-job-*", "*-above-powers-*", "*-against-ptas-n*", "*-against-ptas-ratio-*"]
    algorithms: ptas
    eps: *range

  # On the same instances, so they are the level lines of that figure.
  - name: opponents
    library: *small
    algorithms:
      [ptas, ptas-hybrid, spt, smith, wsrpt, lp, best-alpha, alpha-per-job, preemptive-alpha,
       random-assignment, qp]
    eps: 0.01

  # So few jobs that CP-SAT proves the optimum.
  - name: tiny
    problems: [single-unweighted, single, identical, unrelated, unrelated-no-releases]
    families: [hariri-potts]
    n: 7
    m: 2
    algorithms: [ptas, smith, cpsat]
    eps: 0.01

  - name: growth
    problems: all
    families: [hariri-potts]
    n: [100, 1000, 10000]
    algorithms: [ptas, smith]
    eps: 0.05
    reference_time_limit: 0

  - name: traps
    problems: [single, identical]
    families: [long-job, kawaguchi-kyan]
    n: [10, 30, 100]
    algorithms: [ptas, spt, smith]
    eps: 0.01

  - name: files
    files: [examples/*.csv]
    certificates: true
    algorithms: [ptas, smith, lp]
    eps: 0.01

adversaries:
  - {algorithm: smith, problem: single-preemptive, n: 5, steps: 3000}
  - {algorithm: spt, problem: identical-preemptive, unit_weights: true, n: 7, steps: 5000}

ledger:
  problems: [single, identical]
  deltas: [0.5, 0.1]
  seeds: 1

shrinking:
  n: [100, 1000, 10000, 100000]
