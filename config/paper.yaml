# The full study, in about half an hour on 2 cores: snakemake --cores 8 --configfile config/paper.yaml
name: paper
batches: 16
tables: []  # none beside the standard ones
figures:
  - &blocks
    name: eps_ratio_blocks
    title: eps against the observed ratio on few jobs, with the dynamic program of §4
    experiment: [blocks, blocks-identical]
    broadest: eps
    x: eps
    band: range
    panels: problem
    x_scale: log
    y_scale: excess
  - {<<: *blocks, name: time_eps_blocks, title: What each eps costs there, y: median_seconds, y_scale: log}

experiments:
  - name: random
    problems: [single-unweighted, single, single-preemptive, identical, unrelated, unrelated-no-releases]
    families: &families
      [{name: hariri-potts, rho: [0.2, 0.6, 1.0, 1.5, 3.0]}, correlated, heavy-tails, bursts, many-scales]
    n: [20, 50]
    seeds: 6
    algorithms:
      [ptas, ptas-hybrid, ptas-spt, ptas-ratio, spt, smith, wsrpt, lp, lp-completion, best-alpha, common-alpha,
       alpha-per-job, preemptive-alpha, random-assignment, qp, local-search, delayed-smith, shifted-smith,
       online-alpha]
    eps: [0.2, 0.05, 0.01]
    time_limit: 30

  # Optima are mostly out of reach here, and two seconds already give narrow ranges.
  - name: random-preemptive
    problems: [identical-preemptive, unrelated-preemptive]
    families: *families
    n: [20, 50]
    seeds: 6
    algorithms: [ptas, ptas-hybrid, spt, smith, wsrpt, lp, random-assignment, qp, local-search]
    eps: [0.2, 0.05, 0.01]
    time_limit: 30
    reference_time_limit: 2

  - name: solver
    problems: [single-unweighted, single, identical, unrelated, unrelated-no-releases]
    families: [{name: hariri-potts, rho: [0.2, 1.0]}]
    n: [15, 50]
    seeds: 2
    algorithms: [ptas, ptas-hybrid, cpsat, local-search]
    eps: 0.001
    time_limit: 10
    certificates: true

  - name: precision
    problems: [single-unweighted, single, single-preemptive, identical, unrelated, unrelated-no-releases]
    families: &four [hariri-potts, correlated, heavy-tails, bursts]
    n: 50
    m: 2
    seeds: 4
    algorithms: &schemes-and-opponents
      [ptas, ptas-paper, ptas-hybrid, ptas-spt, ptas-ratio, smith, spt, wsrpt, lp, local-search, best-alpha,
       alpha-per-job, preemptive-alpha, random-assignment, qp]
    eps: &range [1, 0.5, 0.2, 0.1, 0.05, 0.02, 0.01, 0.003]
    time_limit: 3

  # With preemption on several machines, the optimum is in reach only for fewer jobs.
  - &precision-preemptive
    name: precision-preemptive
    problems: identical-preemptive
    families: *four
    n: 20
    m: 2
    seeds: 4
    algorithms: *schemes-and-opponents
    eps: *range
    time_limit: 3
    reference_time_limit: 30
  - {<<: *precision-preemptive, name: precision-unrelated-preemptive, problems: unrelated-preemptive, n: 10}

  - name: precision-traps
    library: ["*-heavy-job-*", "*-long-job-*", "*-above-powers-*", "*-rocks-in-dust-*", "*-against-ptas-*"]
    algorithms: ptas
    eps: *range
    time_limit: 3

  # So few jobs that the dynamic program of §4 runs as it is written.
  - &small
    name: blocks
    problems: [single-unweighted, single]
    families: *four
    n: 10
    seeds: 4
    algorithms: [ptas, ptas-paper, ptas-blocks, smith, spt, alpha-per-job, random-assignment]
    eps: [1, 0.5, 0.33, 0.25]
    time_limit: 20
  - {<<: *small, name: blocks-identical, problems: identical, n: 8, m: 2}

  - name: machines
    problems: [unrelated, unrelated-no-releases, unrelated-preemptive]
    families: [job-correlated, machine-correlated, restricted, slow-machine]
    n: 40
    seeds: 3
    algorithms: [ptas, spt, smith, lp, qp, local-search]
    eps: 0.02
    time_limit: 30
    reference_time_limit: 5

  - name: growth
    problems: all
    families: [hariri-potts]
    n: [30, 100, 300, 1000, 3000, 10000, 30000, 100000]
    seeds: 2
    algorithms: [ptas, ptas-hybrid, smith]
    eps: 0.05
    time_limit: 60
    reference_time_limit: 3

  - name: traps
    problems: [single, identical]
    families: [long-job, heavy-job, kawaguchi-kyan, lp-gap, anderson-potts]
    n: [10, 30, 100, 300, 1000]
    algorithms: [ptas, spt, smith, common-alpha, delayed-smith]
    eps: 0.003
    time_limit: 60
    reference_time_limit: 3

  - name: aimed
    problems: all
    families: [partition, above-powers, rocks-in-dust, price-gap]
    n: 40
    seeds: 3
    algorithms: [ptas, smith, lp, local-search]
    eps: 0.02
    time_limit: 60
    reference_time_limit: 3

  - name: waiting
    objective: flow
    problems: [single, identical, unrelated]
    families: [{name: hariri-potts, rho: 1.5}, {name: heavy-tails, rho: 1.5}]
    n: 200
    seeds: 3
    algorithms: [ptas, ptas-hybrid, spt, smith]
    eps: 0.02
    time_limit: 5
    reference_time_limit: 3

  - name: steps
    problems: all
    families: [hariri-potts]
    n: [20, 50, 200, 1000]
    seeds: 3
    algorithms: ptas
    eps: [0.2, 0.05, 0.02, 0.01, 0.005]
    time_limit: 30
    reference_time_limit: 1

  - name: ablation
    problems: [single, single-preemptive, identical, unrelated]
    families: [hariri-potts]
    n: 50
    seeds: 4
    algorithms: &ablation
      - ptas
      - name: ptas
        without:
          [prices, dominance, class-order, waiting-limit, grid, slow-entries, release-delay, pacing, rounding,
           tiny-entries, wasteful-entries, shifting, bundles]
    eps: 0.003
    time_limit: 3

  - name: ablation-large
    problems: [single, single-preemptive, identical, unrelated]
    families: [hariri-potts]
    n: 100000
    algorithms: *ablation
    eps: 0.2
    time_limit: 10
    reference_time_limit: 0

  - name: ratio-scale
    problems: unrelated-no-releases
    families: [uncorrelated, job-correlated]
    n: [100, 300, 1000, 100000]
    m: [2, 4]
    seeds: 2
    algorithms: [ptas, ptas-ratio]
    eps: [0.02, 0.002]
    time_limit: 5
    reference_time_limit: 0

  - name: tail
    problems: single-unweighted
    families: [hariri-potts, heavy-tails]
    n: [100, 1000, 100000]
    seeds: 2
    algorithms: {name: ptas-spt, tail: [search, counts]}
    eps: [0.05, 0.01]
    time_limit: 5
    reference_time_limit: 0

ledger:
  deltas: [0.5, 0.2, 0.05]
  seeds: 10
  n: 10000

shrinking:
  problems: [single, identical, unrelated, identical-preemptive]
  n: [100, 1000, 10000, 100000, 1000000]
  deltas: [0.5, 0.2, 0.1, 0.05]

# A row for each proven ratio, and for wsrpt. open-cases.yaml has longer searches where the ratio is open.
adversaries:
  - {algorithm: spt, problem: single-preemptive, unit_weights: true, n: 8, time_limit: 10, random_instances: 30}
  - &srpt
    {algorithm: spt, problem: identical-preemptive, unit_weights: true, n: 24, time_limit: 60, random_instances: 30}
  - {<<: *srpt, m: 3}
  - {<<: *srpt, m: 4}
  - &plain {algorithm: smith, problem: single-preemptive, n: 30, time_limit: 30, random_instances: 30}
  - {<<: *plain, problem: identical-preemptive}
  - {<<: *plain, problem: identical, m: 3, releases: false}
  - {<<: *plain, algorithm: wsrpt}
  - {<<: *plain, algorithm: best-alpha, problem: single-unweighted, n: 200, time_limit: 120}
  - &dozen {algorithm: common-alpha, problem: single, n: 12, time_limit: 40, random_instances: 30}
  - {<<: *dozen, algorithm: alpha-per-job}
  - {<<: *dozen, algorithm: preemptive-alpha, problem: single-preemptive}
  - {<<: *dozen, algorithm: random-assignment, problem: identical, time_limit: 100}
  - {<<: *dozen, algorithm: random-assignment, problem: identical-preemptive}
  - {<<: *dozen, algorithm: delayed-smith, time_limit: 15}
  - {<<: *dozen, algorithm: shifted-smith, problem: identical, time_limit: 15}
  - {<<: *dozen, algorithm: online-alpha, problem: identical, time_limit: 100}
  - {<<: *dozen, algorithm: greedy-assignment, problem: unrelated-no-releases, m: 4}
  - {<<: *dozen, algorithm: round-robin, problem: single-preemptive, releases: false, time_limit: 10}
  - &few {algorithm: lp-completion, problem: single, n: 6, time_limit: 40, random_instances: 30}
  - {<<: *few, problem: identical}
  - {<<: *few, algorithm: qp, problem: unrelated-no-releases}
  - {<<: *few, algorithm: qp, problem: unrelated, time_limit: 100}
  - {<<: *few, algorithm: qp, problem: unrelated-preemptive}
  - &scheme {algorithm: ptas, problem: single, eps: 0.1, n: 6, time_limit: 20, random_instances: 30}
  - {<<: *scheme, problem: identical}
  - {<<: *scheme, problem: unrelated}
  - {<<: *scheme, algorithm: ptas-spt, problem: single-unweighted}
  - {<<: *scheme, algorithm: ptas-ratio, problem: unrelated-no-releases}
  - {<<: *scheme, algorithm: ptas-paper}
  - {<<: *scheme, algorithm: ptas-hybrid}
  - {<<: *scheme, algorithm: optimum}
  - {<<: *scheme, algorithm: exact}
  - {<<: *dozen, algorithm: wsetf, problem: single-preemptive, time_limit: 10}
  - {<<: *dozen, algorithm: round-robin, problem: identical-preemptive, releases: false, time_limit: 10}
  - &predicting
    {<<: *plain, algorithm: time-sharing, unit_weights: true, releases: false, time_limit: 20, predictions: any}
  - {<<: *predicting, predictions: exact}
  - {<<: *dozen, algorithm: online-alpha, start: constructed/online-alpha.json, time_limit: 10}
  - {<<: *srpt, m: 6}
