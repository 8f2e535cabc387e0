# The standard tables and figures that are entries like your own. To change one, copy it to your config under another name.
# config/README.md explains the keys.
tables:
  - name: ratios
    title: Ratio and time by family and n, at each algorithm's least eps
    where: {least_eps: true}
    rows: [experiment, problem, family, n, m, algorithm, eps, objective, chosen]
    columns: []
    values: &summary
      runs: runs
      mean: ratio
      low: low_ratio
      high: high_ratio
      worst: max_ratio
      exact: optimum_known
      at_limit: at_limit
      seconds: median_seconds
      worst_instance: worst_instance

  - name: eps
    title: eps against ratio, certified gap and time
    where: {takes_eps: true}
    rows: [experiment, problem, algorithm, eps, objective, chosen]
    columns: []
    values: {<<: *summary, mean_gap: gap, worst_gap: max_gap}

  - name: primal_integrals
    title: Primal integrals (Berthold, 2013), and the time to come near the best
    where: {tried_by_all: true}
    all_runs: true
    rows: [experiment, problem, algorithm, eps, objective, chosen]
    columns: []
    values:
      runs: runs
      primal_integral: primal_integral
      within 1 %: count_seconds_to_1_percent
      1 % seconds: median_seconds_to_1_percent
      within 0.1 %: count_seconds_to_0_1_percent
      0.1 % seconds: median_seconds_to_0_1_percent

  - name: known
    title: Distance to the known values
    where: {has_known_value: true}
    all_runs: true
    rows: [experiment, algorithm]
    columns: []
    values:
      runs: runs
      optima: count_known_optimum
      mean: known_ratio
      worst: max_known_ratio
      met: met
      beaten: beaten

  - name: sizes
    title: By size, beside the known values and their times
    where: {among_known_values: true}
    all_runs: true
    rows: [experiment, algorithm, m, n]
    columns: []
    values:
      instances: instances
      known: known_instances
      known_seconds: known_seconds
      optimal: count_seconds_to_prove
      mean_seconds: seconds_to_prove
      most_seconds: max_seconds_to_prove
      met: met
      beaten: beaten
      worst_gap: max_gap

figures:
  - name: eps_ratio
    title: eps against the observed ratio
    where: {takes_eps: true}
    broadest: eps
    x: eps
    y: ratio
    band: range
    panels: [objective, problem]
    x_scale: log
    y_scale: excess

  - name: quality_time
    title: Quality against time
    where: {adversarial: false}
    broadest: algorithm
    x: median_seconds
    y: ratio
    panels: [objective, problem]
    x_scale: log
    y_scale: excess
    share_y: false

  - name: time_n
    title: Time against n
    where: {adversarial: false}
    broadest: n
    all_runs: true
    x: n
    y: median_seconds
    panels: [objective, problem]
    x_scale: log
    y_scale: log

  - name: time_eps
    title: Time against eps
    where: {takes_eps: true}
    broadest: eps
    x: eps
    y: median_seconds
    panels: [objective, problem]
    x_scale: log
    y_scale: log
