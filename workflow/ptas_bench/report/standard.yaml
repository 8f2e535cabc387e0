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
    having: eps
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
    having: known_value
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

  - name: limits
    title: Adversarial families against their known limits, at the greatest n
    having: known_limit
    where: {greatest_n: true}
    all_runs: true
    rows: [family, problem, m, algorithm, harm_measure, known_limit, n]
    columns: []
    values: {at least: max_harm_at_least, at most: max_harm, instance: worst_instance}

  - name: ablation
    title: The scheme without each ingredient
    having: ablated
    all_runs: true
    rows: [experiment, eps, ablated]
    columns: []
    values:
      runs: runs
      certified: proven
      seconds: median_seconds
      mean_seconds: seconds
      mean_items: items
      mean_states: states

  - name: states
    title: States of ptas on one machine, in the worst case and as visited
    having: [states, certifying_delta]
    pooled: true
    rows: [eps, certifying_delta, worst_case_digits]
    columns: []
    values: {runs: runs, searched: searched, mean_states: states, most_states: max_states}

  - name: coverage
    title: Runs by status
    pooled: true
    rows: algorithm
    columns: []
    values:
      optimal: status_optimal
      certified: status_certified
      feasible: status_feasible
      limit: status_limit
      skipped: status_skipped
      killed: status_killed
      error: status_error

figures:
  - name: eps_ratio
    title: eps against the observed ratio
    where: {ordinary: true}
    broadest: eps
    x: eps
    y: ratio
    band: range
    panels: [objective, problem]
    x_scale: log
    y_scale: excess
    grey_out: true
    overlay:
      label: worst adversarial case
      having: eps
      where: {adversarial: true}
      all_runs: true
      y: max_ratio

  - name: quality_time
    title: Quality against time
    where: {ordinary: true}
    broadest: algorithm
    x: median_seconds
    y: ratio
    panels: [objective, problem]
    x_scale: log
    y_scale: excess
    share_y: false
    grey_out: true

  - name: profiles
    title: Performance profiles
    where: {ordinary: true}
    broadest: algorithm
    kind: ecdf
    x: ratio_at_least
    panels: [objective, problem]
    x_scale: excess
    grey_out: true

  - name: progress
    title: The gap to the best schedule over time
    of: progress
    where: {ordinary: true, tried_by_all: true}
    broadest: algorithm
    all_runs: true
    x: moment
    y: primal_gap
    band: none
    panels: [objective, problem]
    x_scale: log
    y_scale: log
    grey_out: true

  - name: time_n
    title: Time against n
    where: {ordinary: true}
    broadest: n
    all_runs: true
    x: n
    y: median_seconds
    panels: [objective, problem]
    x_scale: log
    y_scale: log

  - name: time_eps
    title: What each eps costs in time
    where: {ordinary: true}
    broadest: eps
    x: eps
    y: median_seconds
    panels: [objective, problem]
    x_scale: log
    y_scale: log
    grey_out: true

  - name: adversarial
    title: Adversarial ratio against size
    having: known_limit
    broadest: n
    all_runs: true
    x: n
    y: max_harm
    panels: [family, problem, harm_measure]
    x_scale: log
    share_y: false
    overlay: {label: known limit, y: max_known_limit, hue: null, having: known_limit, broadest: n, all_runs: true}

  - &steps
    name: steps
    title: Which step of ptas gave the schedule
    where: {ordinary: true, objective: completion}
    having: schedule_step
    broadest: eps
    all_runs: true
    kind: shares
    x: eps
    hue: schedule_step
    panels: problem

  - {<<: *steps, name: bound_steps, title: Which step of ptas gave the bound, having: bound_step, hue: bound_step}
