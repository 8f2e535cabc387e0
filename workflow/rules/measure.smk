rule plan:
    """Write what is to be measured, and compile the solver."""
    input:
        draft_of_the_plan,
    output:
        WORK.plan,
    log:
        OUT / "logs/plan.log",
    localrule: True
    params:
        step=STEP,
    message:
        "Writing the plan"
    shell:
        "{params.step} plan {output:q}" + LOGGED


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
    params:
        step=STEP,
    message:
        "Generating the instances"
    shell:
        "{params.step} generate {input.plan:q}" + LOGGED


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
    params:
        step=STEP,
    message:
        "Finding the references of batch {wildcards.batch}"
    shell:
        "{params.step} reference {input.plan:q} {wildcards.batch}" + LOGGED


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
    params:
        step=STEP,
    message:
        "Running batch {wildcards.batch}"
    shell:
        "{params.step} run {input.plan:q} {wildcards.batch}" + LOGGED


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
    params:
        step=STEP,
    message:
        "Measuring the {wildcards.study}"
    shell:
        "{params.step} study {input.plan:q} {wildcards.study}" + LOGGED
