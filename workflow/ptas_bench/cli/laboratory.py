"""The commands for researchers: generate, list, sweep, repeat and compare."""

import json
import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option, confirm

from ptas_bench.cli import flags


def generate(
    family: Annotated[str, Argument(help="A name from `ptas list`, or module:function.")],
    output: flags.JobOutput = Path("-"),
    n: flags.JobCount = 20,
    problem: flags.ProblemName = None,
    machines: flags.Machines = None,
    seed: flags.Seed = 0,
    option: Annotated[list[str] | None, Option(help="An option of the family, as in rho=0.2.")] = None,
) -> None:
    """Write an instance of a family, by default as CSV to standard output."""
    from ptas.files.formats.decoding import require_rows
    from ptas.files.writing import csv_text, job_rows, write_jobs
    from ptas_bench.families import family_named
    from ptas_bench.plug_ins.module_lookup import open_to_plug_ins

    open_to_plug_ins(Path())
    require_rows(n)
    chosen = family_named(family)
    options = chosen.check_options(flags.named_values(option), as_text=True)
    instance = chosen.with_defaults(problem, n, machines, seed, options)
    if str(output) == "-":
        sys.stdout.write(csv_text(*job_rows(instance)))
    else:
        write_jobs(output, instance)
    needed = ""
    if instance.machines > 1 and not instance.unrelated:
        needed += f" --machines {instance.machines}"
    if instance.preemptive:
        needed += " --preemptive"
    if needed and output.suffix.lower() != ".json":
        print(f"note: only JSON holds machines and preemption; solve this file with{needed}", file=sys.stderr)


def list_all() -> None:
    """Show the problems, the algorithms with their guarantees, and the instance families."""
    from ptas_bench.cli.catalogue import catalogue

    print(catalogue())


def sweep(
    config: Annotated[Path | None, Argument(help="A YAML file. By default the quick sweep.")] = None,
    cores: Annotated[int, Option(min=1, help="How many jobs run at once.")] = 8,
    dry_run: Annotated[bool, Option("--dry-run", help="Check the config and list the jobs.")] = False,
    profile: Annotated[str | None, Option(help="A Snakemake profile: slurm, or a folder.")] = None,
    data: Annotated[
        Path | None, Option(help="A folder in which to look for the config's files first.")
    ] = None,
) -> None:
    """Run the Snakemake workflow. Results go to results/ in the working folder."""
    raise Exit(_run_sweep(config, cores, dry_run, profile, data))


def repeat(
    folder: Annotated[Path, Argument(help="The results of a sweep, such as results/NAME.")],
    output: Annotated[
        Path | None, Option(help="A new working folder. By default NAME-repeat-1, or the next.")
    ] = None,
    data: Annotated[
        Path | None, Option(help="A folder in which to look for files that were not kept.")
    ] = None,
    cores: Annotated[int, Option(min=1, help="How many jobs run at once.")] = 8,
    yes: Annotated[bool, Option("--yes", help="Do not ask before running the folder's code.")] = False,
) -> None:
    """Run a sweep again from its results, which runs their code, and report what differs or is missing."""
    from ptas_bench.sweep.repeating import differences
    from ptas_bench.sweep.repeating.restoring import Repeat

    plan = Repeat(folder, data)
    target = plan.new_folder(output)
    notice = f"This will run the code that {folder} holds, with your rights. Go on only if you trust it."
    print(*map(_printable, [notice, *plan.code()]), sep="\n  ", file=sys.stderr, flush=True)
    if sys.stdin.isatty() and not yes:
        confirm("Run it?", abort=True, err=True)
    if not plan.keeps_its_source:
        print(
            "note: its release kept no source, so its files are looked for in the working folder",
            file=sys.stderr,
        )
    config = plan.restore(target)
    for fault in plan.faults:
        print(f"warning: {fault}", file=sys.stderr, flush=True)
    if not plan.keeps_its_source:  # its plug-ins may lie here
        os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [os.environ.get("PYTHONPATH"), os.getcwd()]))
    if exit_code := _run_sweep(config, cores, working_folder=target):
        raise Exit(exit_code)
    again = target / "results" / plan.config["name"]
    same, found = differences.of_the_runs(folder, again, plan.manifest)
    print(f"The repeat is in {again}.", same, *plan.faults, *found, sep="\n")
    print(*plan.notes, *differences.of_the_machine(folder, again), sep="\n")
    raise Exit(1 if plan.faults or found else 0)


def _printable(text: str) -> str:
    """A stranger's text must not move the cursor or hide a line."""
    return text if text.isprintable() else repr(text)


def _run_sweep(
    config: Path | None,
    cores: int,
    dry_run: bool = False,
    profile: str | None = None,
    data: Path | None = None,
    working_folder: Path | None = None,
) -> int:
    """Returns Snakemake's exit code."""
    if os.name == "nt":
        from ptas import InputError

        raise InputError("a sweep needs Linux or macOS; on Windows, run it under WSL")
    from ptas_bench.sweep.fork_server import start_servers
    from ptas_bench.sweep.layout import CONFIG_FILE_KEY, STEP_FAILED, TERMINAL, project_folder

    start_servers()  # first of all, so that they load while Snakemake does
    root = project_folder()
    # After a last job `all`, Snakemake would idle for a second.
    command: list[object] = [sys.executable, "-P", "-m", "snakemake", "collect", "archive", "report"]
    command += ["--snakefile", root / "Snakefile", "--cores", cores]
    command += ["--workflow-profile", root / "profiles" / "default"]
    if dry_run:
        command.append("--dry-run")
    if profile:
        command += ["--profile", root / "profiles" / profile if profile == "slurm" else profile]
    if not (dry_run or profile):
        command += ["--quiet", "rules", "progress", "host", "reason"]
    paths = {key: path for key, path in {CONFIG_FILE_KEY: config, "data": data}.items() if path}
    if paths:
        command += [
            "--config",
            *(f"{key}={json.dumps(str(path.absolute()), ensure_ascii=False)}" for key, path in paths.items()),
        ]
    # On a cluster each job starts `python -m snakemake`, which would import from the working folder.
    environment = os.environ | {"PYTHONSAFEPATH": "1"}
    start = partial(subprocess.run, list(map(str, command)), cwd=working_folder)
    if dry_run or profile:
        return start(env=environment).returncode
    # Snakemake's own output is shown only if it is needed to say what went wrong.
    with tempfile.TemporaryFile("w+", errors="replace") as its_own:
        exit_code = start(env=environment | {TERMINAL: "1"}, stdout=sys.stderr, stderr=its_own).returncode
        its_own.seek(0)
        text = its_own.read()
    if exit_code and STEP_FAILED not in text:
        print(text, end="", file=sys.stderr)
    elif "Nothing to be done" in text:
        print("Nothing to be done: the results in results/ are up to date.", file=sys.stderr)
    return exit_code


def compare(
    before: Annotated[Path, Argument(help="A sweep: its name, its folder or its runs.csv.")],
    after: Annotated[Path, Argument(help="Another one.")],
    fail: Annotated[bool, Option("--fail", help="Exit with 1 if a run got worse.")] = False,
) -> None:
    """Show what got better or worse between two sweeps."""
    from ptas_bench.report.analysis.comparison import compared
    from ptas_bench.sweep.results.pairing import sweep_at

    first, second = (
        sweep_at(Path("results", path) if Path("results", path).exists() and not path.exists() else path)
        for path in (before, after)
    )
    text, got_worse = compared(first, second)
    print(text)
    raise Exit(1 if fail and got_worse else 0)
