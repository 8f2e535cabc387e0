"""The command `ptas explain`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from ptas_bench.cli import flags


@flags.reads_jobs
def explain(
    file: flags.JobFile,
    eps: Annotated[
        str, Option(help="One value, or several to compare, as in 1,0.5,0.25.", metavar="EPS,…")
    ] = "0.5",
    algorithm: Annotated[
        str | None, Option(help="ptas, which is the default, ptas-paper or ptas-blocks.")
    ] = None,
    output: Annotated[
        Path, Option("--output", "-o", help="The page: .html. With .png, .pdf or .svg, its pictures alone.")
    ] = Path("explained.html"),
    machines: flags.Machines = None,
    preemptive: flags.Preemptive = None,
    paper: Annotated[bool, Option("--paper", help="Short for --algorithm ptas-paper.")] = False,
    time_limit: Annotated[float, Option(help="Seconds for each eps, or inf.")] = 60,
    *,
    reading: flags.Reading,
) -> None:
    """Show in pictures what a scheme does to the jobs of a file, and what each eps gains and costs."""
    from ptas.files.options import Options
    from ptas.files.reader import reading_of
    from ptas.files.writing import require_writable
    from ptas_bench.cli import terminal
    from ptas_bench.explain.comparison import compared
    from ptas_bench.explain.recording import prepare, recorded
    from ptas_bench.explain.story import story
    from ptas_bench.explain.writing import as_plain_text, write_explanation

    values, algorithm = _values_of_eps(eps), _chosen_algorithm(algorithm, paper)
    require_writable(output, (".html", *flags.PICTURES), keep=file)
    instance = reading_of(file, machines, preemptive, Options(**reading)).instance
    terminal.announce_compiling()
    prepare(algorithm, instance.problem)
    recordings = []
    for value in values:
        with terminal.watched(time_limit) as budget:
            recordings.append(recorded(instance, algorithm, value, budget))
    summary, pictures = compared(recordings, time_limit)
    print(as_plain_text(summary), end="\n\n", flush=True)
    title, steps = f"What {algorithm} does to {file.name}", list(story(recordings[-1]))
    at_last_eps = f"at eps = {values[-1]:g}"
    if len(values) == 1:
        write_explanation(output, f"{title} {at_last_eps}", steps)
    else:
        steps = [step._replace(title=f"{step.title}, {at_last_eps}") for step in steps]
        write_explanation(output, title, [*pictures, *steps], summary)
    print(f"{output} follows the jobs through {len(steps)} steps {at_last_eps}.")


def _values_of_eps(text: str) -> list[float]:
    from ptas import InputError
    from ptas.schemes.scheme_run import checked_eps

    try:
        values = [float(part) for part in text.split(",")]
    except ValueError:
        raise InputError(
            f"--eps is {text!r}; it must be a number, or numbers with commas between them, as in 1,0.5,0.25"
        ) from None
    if len(set(values)) < len(values):
        raise InputError(f"--eps is {text!r}; give each value only once")
    return list(map(checked_eps, values))


def _chosen_algorithm(named: str | None, paper: bool) -> str:
    from ptas import InputError

    if named is None:
        return "ptas-paper" if paper else "ptas"
    if paper and named != "ptas-paper":
        raise InputError(f"--paper means --algorithm ptas-paper, not {named}; give only one of the two flags")
    return named
