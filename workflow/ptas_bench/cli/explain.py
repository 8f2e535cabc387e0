"""The command `ptas explain`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from ptas_bench.cli import flags


@flags.reads_jobs
def explain(
    file: flags.JobFile,
    eps: flags.Eps = 0.5,
    output: Annotated[
        Path, Option("--output", "-o", help="The page: .html. With .png, .pdf or .svg, its pictures alone.")
    ] = Path("explained.html"),
    machines: flags.Machines = None,
    preemptive: flags.Preemptive = None,
    paper: Annotated[
        bool,
        Option("--paper", help="Follow ptas-paper, which simplifies at δ = eps and searches to the end."),
    ] = False,
    time_limit: flags.TimeLimit = 60,
    *,
    reading: flags.Reading,
) -> None:
    """Show in pictures what the scheme does to the jobs of a file, lemma by lemma."""
    from ptas.files.options import Options
    from ptas.files.reader import reading_of
    from ptas.files.writing import require_writable
    from ptas_bench.cli import terminal
    from ptas_bench.explain.recording import recorded
    from ptas_bench.explain.story import story
    from ptas_bench.explain.writing import write_explanation

    require_writable(output, (".html", *flags.PICTURES), keep=file)
    instance = reading_of(file, machines, preemptive, Options(**reading)).instance
    with terminal.watched(time_limit) as budget:
        run, result = recorded(instance, eps, budget, paper)
    sections = list(story(run, result, None if paper else eps))
    write_explanation(output, f"What the scheme does to {file.name}", sections)
    print(f"{output} follows the jobs through {len(sections)} steps.")
