# `snakemake --cores 8` runs the quick sweep; `--configfile FILE` runs another. See config/README.md.


# In a git repository Snakemake takes a plain relative path from this file for an absolute one.
include: workflow.current_basedir.join("workflow/rules/sweep.smk")


rule all:
    default_target: True
    input:
        rules.collect.output,
        rules.archive.output,
        rules.report.output,
    localrule: True
    message:
        f"Done: {OUT}/runs.csv and {OUT}/report.html"
