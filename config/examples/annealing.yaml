# The results section of a paper on a metaheuristic. It takes a minute or two:
#   ptas sweep config/examples/annealing.yaml && pdflatex config/examples/annealing.tex
batches: 2
reference_time_limit: 2

experiments:
  - name: annealing
    problems: single
    families: {name: hariri-potts, rho: [0.2, 0.6, 1.0]}
    n: [15, 30]
    seeds: 8
    training_seeds: 3
    repetitions: 2
    algorithms: [{name: "annealing:anneal", heat: [0.00001, 0.001, 0.1]}, smith, delayed-smith, alpha-per-job]
    baseline: "annealing:anneal"

labels:
  "annealing:anneal": Annealing
  smith: Smith's rule
  delayed-smith: Delayed Smith
  alpha-per-job: α-points
  rho: spread ρ
  sgm_seconds: time

tables:
  - name: main
    rows: [n, rho]
    values: [mean_deviation, optimal, sgm_seconds]
    digits: 2
    bold: true
    caption: >-
      Mean deviation from the optimum in per cent, the runs that met it, and the shifted geometric mean of the CPU seconds.
      Each row has 8 instances, and annealing ran twice on each.

figures:
  - {name: by-spread, title: Quality against the spread of the releases, x: rho, y: deviation, panels: n, y_scale: linear}
  - name: by-heat
    title: How much the first temperature matters
    where: {algorithm: "annealing:anneal"}
    x: heat
    y: deviation
    hue: n
    panels: rho
    y_scale: linear
    share_y: false
