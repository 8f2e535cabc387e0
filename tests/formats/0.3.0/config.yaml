name: sweep
batches: 1
experiments:
  - {name: cited, library: [single-against-common-alpha-n12], algorithms: [ptas, smith], eps: 0.1}
  - {name: own, files: [jobs.json], algorithms: [ptas-hybrid, spt], eps: 0.01}
adversaries:
  - {algorithm: smith, problem: single-preemptive, n: 3, steps: 200, random_instances: 2}
