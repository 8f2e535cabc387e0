# Ten minutes of the adversary on each of five rules whose worst case is not known.
# The last search takes one minute, and starts from an instance that was constructed.
#
#     ptas sweep config/open-cases.yaml
name: open-cases

experiments:
  - name: usual
    problems: [single-preemptive, identical-preemptive]
    families: hariri-potts
    n: 8
    m: 3
    algorithms: [spt, round-robin]

adversaries:
  - &srpt {algorithm: spt, problem: identical-preemptive, m: 3, unit_weights: true, n: 30, time_limit: 600}
  - {<<: *srpt, m: 4}
  - {<<: *srpt, m: 5}
  - {algorithm: greedy-assignment, problem: unrelated-no-releases, m: 4, n: [6, 12, 24], time_limit: 600}
  - {algorithm: round-robin, problem: single-preemptive, n: [6, 12, 30, 100, 200], time_limit: 600}
  - algorithm: round-robin
    problem: single-preemptive
    unit_weights: true
    n: 200
    start: constructed/round-robin.json
    time_limit: 60
