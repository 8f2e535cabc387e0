# How the Snakemake workflow catalog shows this workflow. config/README.md explains the config.
usage:
  mandatory-flags:
    desc: >-
      The rules run in the Python of Snakemake itself, so first install this project there with `pip install .`.
      With no config the workflow runs its quick sweep.
    flags: --cores 8
  software-stack-deployment:
    conda: false
    singularity: false
    singularity+conda: false
  report: true
