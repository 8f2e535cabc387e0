"""The commands for people with a job list: solve, check and verify."""

import json
import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ptas_bench.cli import flags


@flags.reads_jobs
def solve(
    file: flags.JobFile,
    eps: Annotated[
        float, Option(help="The guarantee: cost ≤ (1 + eps) · lower bound. 0 asks for the optimum.")
    ] = 0.05,
    machines: flags.Machines = None,
    preemptive: flags.Preemptive = None,
    algorithm: Annotated[
        str | None, Option(help="A name from `ptas list`, or module:function. By default the hybrid.")
    ] = None,
    time_limit: flags.TimeLimit = 60,
    memory_limit: Annotated[
        float | None, Option(help="Megabytes for the search. By default half of what is free.")
    ] = None,
    as_json: flags.AsJson = False,
    output: Annotated[
        Path | None, Option("--output", "-o", help="Write the schedule: .csv, .tsv, .xlsx or .json.")
    ] = None,
    gantt: Annotated[Path | None, Option(help="Draw the schedule: .png, .pdf or .svg.")] = None,
    hybrid: Annotated[
        bool | None,
        Option("--hybrid/--no-hybrid", help="Let other methods help the scheme, or run it alone."),
    ] = None,
    objective: flags.Aim = "completion",
    certificate: Annotated[
        Path | None,
        Option(help="Write a proof for `ptas verify`, within the time limit again: .json or .json.gz."),
    ] = None,
    command: flags.ProgramCommand = None,
    stdin: flags.Stdin = None,
    first_job: flags.FirstJob = None,
    grace: flags.Grace = None,
    *,
    reading: flags.Reading,
) -> None:
    """Schedule the jobs of a file, and prove how close to the best the schedule is."""
    from contextlib import redirect_stdout

    from ptas import InputError
    from ptas.files.messages import WARNING
    from ptas.files.options import Options
    from ptas.files.reader import reading_of
    from ptas.files.schedules import schedule_records, write_schedule
    from ptas.files.writing import TABLE_SUFFIXES, require_writable
    from ptas_bench.cli import terminal
    from ptas_bench.cli.algorithm_flags import chosen_algorithm, chosen_program, program_settings
    from ptas_bench.plug_ins.module_lookup import open_to_plug_ins
    from ptas_bench.runner.checked_run import run_algorithm

    open_to_plug_ins(Path())
    settings = program_settings(command, stdin=stdin, first_job=first_job, grace=grace)
    if command is not None:
        chosen = chosen_program(command, algorithm, hybrid, **settings)
    else:
        chosen = chosen_algorithm(algorithm, hybrid, eps, objective)
    for path, suffixes in (output, TABLE_SUFFIXES), (gantt, flags.PICTURES):
        if path:
            require_writable(path, suffixes, keep=file)
    if certificate:
        from ptas.certificates.files import require_certificate_path, write_certificate
        from ptas.certificates.written_numbers import rounding_warning

        require_certificate_path(certificate, keep=file)
        if certificate in (output, gantt):
            raise InputError(
                f"{certificate} is named for two outputs; give the certificate a name of its own"
            )
    with terminal.watched(time_limit, memory_limit, objective) as budget, redirect_stdout(sys.stderr):
        read = reading_of(file, machines, preemptive, Options(**reading))
        instance = read.instance
        if certificate and (rounded := rounding_warning(file, instance, Options(**reading))):
            read.notes.append(WARNING + rounded)
        budget.count_memory_from_now()
        began = budget.elapsed
        with terminal.also_noted(read.notes):
            result = run_algorithm(chosen, instance, eps, budget, objective=objective)
        seconds = budget.elapsed - began
    if as_json:
        name = "ptas" if chosen.name == "ptas-hybrid" != algorithm else chosen.name
        facts = {"problem": instance.problem, "algorithm": name, "eps": eps, "seconds": seconds}
        facts |= vars(result) | {"schedule": schedule_records(instance, result.schedule)}
        facts |= {
            "preemptions": result.schedule.preemptions,
            "hybrid": chosen.is_hybrid,
            "objective": objective,
        }
        print(json.dumps(facts | {"read": read.how, "warnings": read.warnings}))
    else:
        lines = (
            terminal.how_read(read)
            | terminal.summary(instance, result, objective)
            | terminal.effort(result, chosen.name, seconds)
        )
        lines = terminal.as_claimed(lines) if chosen.is_plug_in and result.lower_bound is not None else lines
        terminal.print_lines(
            lines | (terminal.hidden_waiting(result, eps) if objective == "completion" else {})
        )
    if output:
        write_schedule(output, instance, result.schedule)
    if gantt:
        from ptas_bench.drawing.gantt_file import draw_gantt

        draw_gantt(
            gantt, instance, result.schedule, f"{file.name}: {instance.problem}, cost {result.cost:,.12g}"
        )
    if certificate:
        with terminal.watched(time_limit, memory_limit) as budget:
            bound = write_certificate(
                certificate, instance, result, eps * chosen.takes_eps, objective, budget
            )
        if not as_json:
            gap = terminal.percent(result.cost / (1 + 1e-15), float(bound))
            terminal.print_lines(
                {"certificate": f"{certificate}, which proves a gap in cost of at most {gap}"}
            )
    elif not (as_json or output or gantt):
        terminal.print_lines({"schedule": "save it with --output, or draw it with --gantt"})


@flags.reads_jobs
def check(
    jobs: flags.JobFile,
    schedule: Annotated[
        Path,
        Argument(help="The columns job, machine (from 1), start and end, or an order of jobs per machine."),
    ],
    eps: Annotated[float, Option(help="How close to the optimum the lower bound must come.")] = 0.01,
    machines: flags.Machines = None,
    preemptive: flags.Preemptive = None,
    time_limit: flags.TimeLimit = 60,
    as_json: flags.AsJson = False,
    objective: flags.Aim = "completion",
    *,
    reading: flags.Reading,
) -> None:
    """Check a schedule made anywhere, and say how far from the best it can be."""
    import ptas
    from ptas.files.options import Options
    from ptas.files.reader import reading_of
    from ptas.files.schedules import read_schedule
    from ptas.result import conclude
    from ptas_bench.cli import terminal
    from ptas_bench.cli.algorithm_flags import chosen_algorithm
    from ptas_bench.runner.checked_run import run_algorithm

    chosen = chosen_algorithm(None, None, eps, objective)
    with terminal.watched(time_limit, objective=objective) as budget:
        read = reading_of(jobs, machines, preemptive, Options(**reading))
        instance = read.instance
        given = read_schedule(
            schedule, instance, Options(decimal=reading["decimal"], encoding=reading["encoding"])
        )
        ptas.check(instance, given)
        best = run_algorithm(chosen, instance, eps, budget, objective=objective)
    result = conclude(
        instance, given, best.lower_bound, best.proof, flow_bound=best.flow_bound or 0.0, objective=objective
    )
    if as_json:
        facts = {"problem": instance.problem, "cost": result.cost, "lower_bound": result.lower_bound}
        facts |= {"best_cost": min(best.cost, result.cost)}
        facts |= {"flow_time": result.flow_time, "flow_bound": result.flow_bound}
        print(json.dumps(facts | {"read": read.how, "warnings": read.warnings}))
        return
    terminal.print_lines(
        {"schedule": "valid"} | terminal.how_read(read) | terminal.summary(instance, result, objective)
    )
    if (best.flow_time or 0.0) < (result.flow_time or 0.0) * (1 - 1e-9):
        command = f"ptas solve --eps {eps:g}"
        if objective == "flow":
            command += " --objective flow"
        figures = (
            f"cost {terminal.rounded(best.cost)} and flow time {terminal.rounded(best.flow_time or 0.0)}"
        )
        terminal.print_lines({"better schedule": f"{command} finds one of {figures}"})


@flags.reads_jobs
def verify(
    jobs: flags.JobFile,
    certificate: Annotated[Path, Argument(help="From `ptas solve --certificate`.")],
    machines: flags.Machines = None,
    preemptive: flags.Preemptive = None,
    as_json: flags.AsJson = False,
    export: Annotated[
        Path | None,
        Option(help="A folder for a referee: it gets jobs.json, the certificate and verifier.py."),
    ] = None,
    *,
    reading: flags.Reading,
) -> None:
    """Check a certificate in exact arithmetic, and print only what it proves."""
    from ptas.certificates.files import export_for_a_referee, verified_for
    from ptas.certificates.verifier import other_problem, report
    from ptas.certificates.written_numbers import jobs_to_verify
    from ptas.errors import RefusedCertificate
    from ptas.files.options import Options
    from ptas.files.reader import reading_of

    options = Options(**reading)
    read = reading_of(jobs, None, None, options)
    instance = read.instance
    exact, warnings = jobs_to_verify(jobs, instance, options)
    found = verified_for(exact, certificate)
    if machines not in (None, found.machines) or preemptive not in (None, found.preemptive):
        problem = f"{found.machines} machines and {'' if found.preemptive else 'no '}preemption"
        raise RefusedCertificate(f"the certificate is refused: it is for {problem}")
    if warning := other_problem(read.stated, found):
        warnings.append(warning)
    for warning in warnings:
        print(f"WARNING: {warning}", file=sys.stderr)
    print(report(exact, found, as_json, [*read.warnings, *warnings]))
    if export:
        export_for_a_referee(export, instance, found, certificate, keep=jobs)
