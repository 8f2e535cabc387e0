# Where does it pay to let a long job wait? ptas sweep config/examples/delaying.yaml
reference_time_limit: 0  # comparing two costs needs no optimum
experiments:
  - name: rules
    problems: single
    families: [hariri-potts, correlated, heavy-tails, bursts, many-scales]
    n: 50
    seeds: 20
    algorithms: [smith, delayed-smith]
    baseline: smith

tables:
  - {name: by-variation, rows: instance_size_variation, bins: 4, values: versus}
  - {name: by-weights, rows: instance_weight_correlation, bins: 5, values: versus}
figures:
  - {name: by-family, kind: box, x: family, y: versus, where: {algorithm: delayed-smith}}
  - name: by-variation
    kind: scatter
    x: instance_size_variation
    y: versus
    hue: family
    where: {algorithm: delayed-smith}
