rule plan:
    """Write what is to be measured, and compile the solver."""
    input:
        begin,
    output:
        WORK.plan,
    log:
        OUT / "logs/plan.log",
    localrule: True
    message:
        "Writing the plan"
    shell:
        "{STEP} plan {DRAFTS:q} {output:q} 2>&1 | tee {log:q} >&2"


rule generate:
    """Write each instance to instances/, and list them with their hashes."""
    input:
        plan=WORK.plan,
    output:
        WORK.instances,
    log:
        OUT / "logs/generate.log",
    resources:
        mem_mb=OUTLINE["megabytes"],
        runtime=OUTLINE["open_minutes"],
    message:
        "Generating the instances"
    shell:
        "{STEP} generate {input.plan:q} 2>&1 | tee {log:q} >&2"


rule reference:
    """Find the optimum, or a bound, for each instance of a batch."""
    input:
        plan=WORK.plan,
        instances=WORK.instances,
    output:
        WORK.rows("reference", "{batch,[0-9]+}"),
    log:
        OUT / "logs/reference-{batch}.log",
    resources:
        mem_mb=OUTLINE["megabytes"],
        runtime=minutes_of("reference"),
    message:
        "Finding the references of batch {wildcards.batch}"
    shell:
        "{STEP} reference {input.plan:q} {wildcards.batch} 2>&1 | tee {log:q} >&2"


rule run:
    """Run the algorithms on each instance of a batch."""
    input:
        plan=WORK.plan,
        instances=WORK.instances,
    output:
        WORK.rows("run", "{batch,[0-9]+}"),
    log:
        OUT / "logs/run-{batch}.log",
    threads: OUTLINE["threads"]
    resources:
        mem_mb=OUTLINE["megabytes"],
        runtime=minutes_of("run"),
    message:
        "Running batch {wildcards.batch}"
    shell:
        "{STEP} run {input.plan:q} {wildcards.batch} 2>&1 | tee {log:q} >&2"


rule study:
    """Measure the loss ledger, the items left after simplifying, or worst cases."""
    input:
        plan=WORK.plan,
    output:
        WORK.study("{study,[a-z]+}"),
    log:
        OUT / "logs/{study}.log",
    resources:
        mem_mb=1500,
        runtime=OUTLINE["open_minutes"],
    message:
        "Measuring the {wildcards.study}"
    shell:
        "{STEP} study {input.plan:q} {wildcards.study} 2>&1 | tee {log:q} >&2"
