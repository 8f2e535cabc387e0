# A sweep takes a lock that ends with its process, and its writes are atomic. So a killed one needs no unlocking.
nolock: true
rerun-incomplete: true
scheduler: greedy # the jobs are alike, so solving an integer program for their order only costs time
quiet: [host]
