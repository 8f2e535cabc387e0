"""The command `ptas adversary`."""

import json
import sys
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from ptas_bench.cli import flags

if TYPE_CHECKING:
    from ptas_bench.adversary.worst_case import WorstCase


def adversary(
    algorithm: Annotated[str | None, Argument(help="A name from `ptas list`, or module:function.")] = None,
    output: flags.JobOutput = Path("worst.json"),
    problem: flags.ProblemName = None,
    n: Annotated[
        str | None,
        Option(
            "--jobs", "--n", "-n", help="The most jobs, by default 12. Several, as in 5,10,20, give a curve."
        ),
    ] = None,
    machines: Annotated[
        int | None, Option("--machines", "-m", help="By default 1 or 2, as the problem needs.")
    ] = None,
    steps: Annotated[
        int | None, Option(min=1, help="How many instances to try. Such a search repeats exactly.")
    ] = None,
    eps: flags.Eps = 0.05,
    seed: flags.Seed = 0,
    time_limit: Annotated[
        float | None, Option(help="CPU seconds. By default 60, or no limit with --steps.")
    ] = None,
    unit_weights: Annotated[bool, Option("--unit-weights", help="All weights are 1.")] = False,
    no_releases: Annotated[bool, Option("--no-releases", help="All jobs are released at 0.")] = False,
    against: Annotated[str | None, Option(help="Another algorithm, in place of the optimum.")] = None,
    option: Annotated[list[str] | None, Option(help="An option of the algorithm, as in share=0.5.")] = None,
    witness: Annotated[
        Path | None, Option(help="Write the better schedule: .csv, .tsv, .xlsx or .json.")
    ] = None,
    gantt: Annotated[
        Path | None, Option(help="Where to draw both schedules. By default a .png beside the job file.")
    ] = None,
    as_json: flags.AsJson = False,
    start: Annotated[
        Path | None, Option(help="A job file to begin from. The result is at least as bad.")
    ] = None,
    largest: Annotated[int | None, Option(min=1, help="Use only whole numbers up to this size.")] = None,
    predictions: Annotated[
        str | None, Option(help="'any' lets the adversary choose them, and 'exact' keeps them true.")
    ] = None,
    latex: Annotated[Path | None, Option(help="Write the jobs and both schedules as a table: .tex.")] = None,
    command: flags.ProgramCommand = None,
    stdin: flags.Stdin = None,
    first_job: flags.FirstJob = None,
    grace: flags.Grace = None,
) -> None:
    """Search for the instance on which an algorithm does worst, and save it."""
    from contextlib import redirect_stdout

    from ptas import InputError
    from ptas.files.schedules import write_schedule
    from ptas.files.writing import TABLE_SUFFIXES, require_writable, write_atomically, write_jobs
    from ptas_bench.adversary.progress_line import progress_line
    from ptas_bench.adversary.question import search_for
    from ptas_bench.adversary.search import run_search
    from ptas_bench.algorithms import algorithm_named
    from ptas_bench.cli import terminal
    from ptas_bench.cli.algorithm_flags import chosen_program, program_settings
    from ptas_bench.drawing.pictures import save_figure
    from ptas_bench.plug_ins.module_lookup import open_to_plug_ins

    open_to_plug_ins(Path())
    gantt = gantt or output.with_suffix(".png")
    for path, suffixes in (
        (output, TABLE_SUFFIXES),
        (gantt, flags.PICTURES),
        (witness, TABLE_SUFFIXES),
        (latex, [".tex"]),
    ):
        if path:
            require_writable(path, suffixes)
    if witness and witness.resolve() == output.resolve():
        raise InputError(f"{witness} is named for two outputs; give the witness a name of its own")
    if start and start.resolve() in [path.resolve() for path in (output, witness) if path]:
        raise InputError(f"{start} is the start, and would be overwritten; name another --output")
    options: dict[str, Any] = flags.named_values(option)
    settings = program_settings(command, stdin=stdin, first_job=first_job, grace=grace)
    if command is not None:
        tested = chosen_program(command, None, None, **options | settings)
        tested = replace(tested, name=algorithm or tested.name)
    elif algorithm is None:
        raise InputError("name an algorithm, or give --command")
    else:
        tested = algorithm_named(algorithm)
    search = search_for(
        tested,
        algorithm_named(against) if against else None,
        problem,
        None if n is None else _sizes(n),
        machines,
        start,
        time_limit=time_limit,
        steps=steps,
        seed=seed,
        eps=eps,
        unit_weights=unit_weights,
        releases=not no_releases,
        options=tested.check_options(options, as_text=True),
        largest=largest,
        predictions=predictions,
    )
    terminal.announce_compiling()
    with progress_line() as show, redirect_stdout(sys.stderr):
        worst = run_search(search, output, show)
    write_jobs(output, worst.instance)
    if witness:
        write_schedule(witness, worst.instance, worst.witness)
    if latex:
        write_atomically(latex, worst.latex())
    save_figure(gantt, worst.plot())
    saved = [output, witness, latex, gantt]
    if worst.smaller:
        table, plot = output.with_name(f"{output.stem}-growth.csv"), gantt.with_stem(f"{gantt.stem}-growth")
        write_atomically(table, worst.growth.to_csv(index=False))
        save_figure(plot, worst.plot_growth())
        saved += [table, plot]
    if as_json:
        print(json.dumps(_facts(worst) | {"output": str(output), "gantt": str(gantt)}))
        return
    print(_headline(worst, output), "", worst.table(), "", sep="\n")
    if worst.smaller:
        print(worst.growth.fillna("").to_string(index=False), end="\n\n")
    terminal.print_lines(_summary(worst) | {"saved": ", ".join(str(path) for path in saved if path)})


def _sizes(text: str) -> list[int]:
    from ptas import InputError

    try:
        return [int(size) for size in text.split(",")]
    except ValueError:
        raise InputError(f"--jobs is {text!r}; it must be a whole number, or several as in 5,10,20") from None


def _headline(worst: "WorstCase", output: Path) -> str:
    return f"{worst.claim} on {output} ({worst.instance.problem})."


def _summary(worst: "WorstCase") -> dict[str, str]:
    optimality = "which is optimal" if worst.witness_is_optimal else "which is not proven optimal"
    exact = worst.exact_schedules
    cost, witness_cost = (
        (worst.result.cost, worst.witness_cost)
        if isinstance(exact, str)
        else (float(one.cost) for one in exact)
    )
    lines = {
        "machines": str(worst.instance.machines),
        "its cost": f"{cost:,.12g}",
        "witness's cost": f"{witness_cost:,.12g}, {optimality}",
        "exact ratio": str(worst.fraction or f"none, as {worst.why_no_fraction}"),
    }
    if worst.proven_ratio:
        lines["proven ratio"] = f"at most {worst.proven_ratio:.6g}"
    ending = f" ({worst.stopped_by})" if worst.stopped_by else ""
    return lines | {"search": f"{worst.steps:,} steps{ending}"}


def _facts(worst: "WorstCase") -> dict[str, Any]:
    from ptas.files.schedules import schedule_records

    instance = worst.instance
    return {
        "algorithm": worst.algorithm,
        "against": worst.against,
        "problem": instance.problem,
        "n": instance.n,
        "m": instance.machines,
        "ratio": worst.ratio,
        "proven_ratio": worst.proven_ratio,
        "cost": worst.result.cost,
        "witness_cost": worst.witness_cost,
        "witness_is_optimal": worst.witness_is_optimal,
        "steps": worst.steps,
        "stopped_by": worst.stopped_by,
        "schedule": schedule_records(instance, worst.result.schedule),
        "witness": schedule_records(instance, worst.witness),
        "fraction": worst.fraction and str(worst.fraction),
        "why_no_fraction": worst.why_no_fraction,
        "growth": [{"n": one.most_jobs, "ratio": one.ratio} for one in (*worst.smaller, worst)],
    }
