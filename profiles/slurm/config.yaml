# snakemake --profile profiles/slurm; the rules state their own memory and time.
# Add your site's slurm_partition and slurm_account under default-resources.
executor: slurm
jobs: 64
latency-wait: 60
show-failed-logs: true # a step's error reaches the terminal
# This works without an accounting database. Where Slurm's MinJobAge is below 300 s, write sacct.
slurm-status-command: squeue
slurm-init-seconds-before-status-checks: 5
