rule collect:
    """Join the rows of all batches, and rate each run against the references."""
    input:
        [WORK.rows(rule, batch) for rule in ("reference", "run") for batch in SWEEP.batches(rule)],
        plan=WORK.plan,
    output:
        report([OUT / name for name in COLLECTED], category="Runs"),
        OUT / COMPLETIONS,
        basis=WORK.collected,
    log:
        OUT / "logs/collect.log",
    localrule: True
    params:
        step=REPORTING_STEP,
    message:
        "Collecting {output[0]}"
    shell:
        "{params.step} collect {input.plan:q}" + LOGGED


rule archive:
    """Record how the sweep was made, and keep what `ptas repeat` needs."""
    input:
        draft_of(SWEEP.config_file),
        WORK.collected,
        [WORK.study(name) for name in OUTLINE["studies"]],
        plan=WORK.plan,
    output:
        OUT / "sweep.json",
        OUT / "source/config.yaml",
        OUT / "source/manifest.json",
        config=SWEEP.config_file,
    log:
        OUT / "logs/archive.log",
    localrule: True
    params:
        step=STEP,
    message:
        "Keeping the config and the sources"
    shell:
        "{params.step} archive {input.plan:q} {output.config:q}" + LOGGED


rule report:
    """Verify all claims, and write the tables, the figures and the page."""
    input:
        rules.collect.output,
        rules.archive.output,
        [WORK.study(name) for name in OUTLINE["studies"]],
        plan=WORK.plan,
    output:
        report(OUT / "report.html", category="Report"),
        files_of("tables"),
        files_of("figures"),
        # Copies, since Snakemake empties a folder that is an output, and tables/ may hold a user's files.
        tables=report(directory(WORK.shown / "tables"), patterns=["{name}.csv"], category="Tables"),
        figures=report(directory(WORK.shown / "figures"), patterns=["{name}.png"], category="Figures"),
        summary=SWEEP.summary_file,
    log:
        OUT / "logs/report.log",
    localrule: True
    params:
        step=REPORTING_STEP,
    message:
        "Verifying all claims, then writing {output[0]}"
    shell:
        "{params.step} report {input.plan:q} {output.summary:q}" + LOGGED
