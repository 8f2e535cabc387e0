"""What Snakemake's own process says. On a cluster it is the only one that reaches the terminal."""

import sys

from ptas.files.messages import WARNING
from ptas.wording import counted
from ptas_bench.sweep.planning.plan import Plan


def saved_failures(plan: Plan) -> str | None:
    """Called before any work, so the failures are all from an earlier start."""
    if not (failed := plan.failed_runs()):
        return None
    names = ", ".join(dict.fromkeys(run.algorithm.label for run in failed))
    return (
        f"note: {counted(len(failed), 'failure')} of {names} will be shown as saved from an earlier start. "
        f"To run again what failed, delete {plan.failed_folder} and start the sweep again."
    )


def show_summary(plan: Plan, with_notes: bool) -> None:
    """`with_notes` adds the readers' lesser notes, which a local sweep has shown at its start."""
    from ptas_bench.sweep.results.failures import (
        warn_of_failures,  # not at the top, as pandas is slow to load
    )

    if with_notes:
        for note in plan.notes_on_input():
            if WARNING not in note:
                print(f"note: {note}", file=sys.stderr)
    if plan.summary_file.exists():
        print(plan.summary_file.read_text(encoding="utf-8"), file=sys.stderr)
    warn_of_failures(plan.folder)
