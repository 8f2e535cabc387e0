# The paper's Table 1, measured: ptas sweep config/table1.yaml
# On each problem, ptas meets the algorithm that had the best guarantee before. Change n for another size.
tables: []
figures: []
reference_time_limit: 5

experiments:
  - name: table1
    problems: all
    families: [hariri-potts, heavy-tails]
    n: 1000
    m: 3
    seeds: 3
    algorithms: [ptas, best-alpha, alpha-per-job, preemptive-alpha, random-assignment, qp]
    eps: 0.01
