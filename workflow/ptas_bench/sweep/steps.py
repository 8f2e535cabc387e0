"""The steps of a sweep, but for those of report/steps.py. launch.py calls them.

A step imports only what it needs, since on a cluster each has to load its code for itself.
"""

import importlib
import json
import shutil
import sys
import traceback
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from ptas import InputError, InvalidResult
from ptas.errors import InputNote
from ptas.files.writing import write_atomically
from ptas_bench.plug_ins.module_lookup import open_to_plug_ins
from ptas_bench.sweep.execution import generating
from ptas_bench.sweep.freshness.fingerprints import code_digest
from ptas_bench.sweep.layout import Work, draft_of
from ptas_bench.sweep.planning import outline
from ptas_bench.sweep.planning.plan import Plan

BAD_INPUT = 2
"""The exit code."""


def preload(step: str = "outline", *_: str) -> None:
    """For the fork server, before it starts a step: load what that step and the next ones need."""
    code_digest()
    if step in ("plan", "run", "reference"):
        from ptas_bench.warmup import load_cached_kernels

        importlib.import_module("ptas_bench.sweep.execution.batch")
        load_cached_kernels()


def main(step: str, *arguments: str) -> None:
    with as_a_step():
        STEPS[step](*arguments)


@contextmanager
def as_a_step() -> Iterator[None]:
    """Notes on the inputs are shown by `generate`, and any failure ends with a line that gives its cause."""
    warnings.simplefilter("ignore", InputNote)
    try:
        yield
    except (InputError, InvalidResult) as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(BAD_INPUT if isinstance(error, InputError) else 1)
    except Exception as error:
        traceback.print_exc()
        sys.exit(f"error: {type(error).__name__}: {error}")


def opened(plan_file: str | Path) -> tuple[Plan, Work]:
    plan = Plan.model_validate(json.loads(Path(plan_file).read_bytes()))
    if plan.code != code_digest():
        raise InputError("the code of ptas-bench changed while the sweep ran; start it again")
    open_to_plug_ins(plan.config_folder)
    return plan, Work(Path(plan_file).parent)


def _outline(folder: str) -> None:
    outline.answer(Path(folder))


def _plan(plan_file: str) -> None:
    from ptas_bench.warmup import compile_kernels, load_cached_kernels

    plan, _ = opened(draft_of(Path(plan_file)))
    _show(plan.notes)
    if not load_cached_kernels():
        print("note: compiling the kernels, which takes about a minute, once", file=sys.stderr, flush=True)
    compile_kernels(with_adversary="adversaries" in plan.studies)
    outline.install(Work(Path(plan_file).parent))


def _generate(plan_file: str) -> None:
    _show(generating.generate(*opened(plan_file)))


def _run(plan_file: str, batch: str, rule: str = "run") -> None:
    from ptas_bench.sweep.execution.batch import run_batch

    run_batch(*opened(plan_file), rule, int(batch))


def _reference(plan_file: str, batch: str) -> None:
    _run(plan_file, batch, "reference")


def _study(plan_file: str, name: str) -> None:
    from ptas_bench.sweep.side_studies.rows import study

    study(*opened(plan_file), name)


def _archive(plan_file: str, config_file: str) -> None:
    from ptas_bench.sweep.repeating.keeping import archive

    plan, work = opened(plan_file)
    for earlier in set(work.folder.glob("config-*")) - {Path(config_file).parent}:
        shutil.rmtree(earlier)
    config = draft_of(Path(config_file)).read_text()
    archive(plan, work, json.loads(config))
    write_atomically(Path(config_file), config)


def _show(notes: list[str]) -> None:
    for note in notes:
        print(f"note: {note}", file=sys.stderr)


STEPS: dict[str, Callable[..., None]] = {
    "outline": _outline,
    "plan": _plan,
    "generate": _generate,
    "reference": _reference,
    "run": _run,
    "study": _study,
    "archive": _archive,
}
