"""What Snakemake must know before it can build its graph of jobs, worked out in a process of its own.

The plan and the config are left as drafts outside the results, which a dry run must not touch. The rules put
them in place. A draft that is not in place yet is newer than all results, so Snakemake makes those again.
"""

import json
import shutil
import uuid
from collections import Counter
from pathlib import Path
from typing import Any

from ptas import InputError
from ptas.files.writing import write_atomically
from ptas_bench.runner.processes import allowed_seconds, in_a_fork
from ptas_bench.sweep.execution.generating import users_families_have_changed
from ptas_bench.sweep.freshness.fingerprints import digest
from ptas_bench.sweep.freshness.given_files import Logs
from ptas_bench.sweep.freshness.inputs import outdated
from ptas_bench.sweep.layout import Work, draft_of
from ptas_bench.sweep.outputs import basis_of
from ptas_bench.sweep.planning.config import load_config, name_of
from ptas_bench.sweep.planning.config_file import Request, requested_config
from ptas_bench.sweep.planning.ownership import require_own_folder
from ptas_bench.sweep.planning.plan import RULE_OF, Plan
from ptas_bench.sweep.planning.planner import plan_for

SPARE_MINUTES = 10
MINUTES_WITHOUT_A_LIMIT = 120
"""What a cluster is asked for, for making the instances and for a study."""
MEGABYTES_OF_THE_INTERPRETER = 1000
Json = dict[str, Any]


def answer(folder: Path) -> None:
    """Answer the request.json in this folder with an outline.json."""
    request = Request(**json.loads((folder / "request.json").read_text()))
    given, source = requested_config(request)
    if request.is_for_one_job:  # it belongs to the plan that is in place, whatever was edited since
        for outline in Path("results", name_of(given, source), "work").glob("plan-*/outline.json"):
            shutil.copy(outline, folder)
            return
        raise InputError("this job's sweep has no plan; was its config renamed while it ran?")
    config, plan = in_a_fork(_planned, given, source)
    require_own_folder(plan, config)
    text = json.dumps(plan.model_dump(), default=str)
    work, config_key = _work_of(plan, digest(text)), digest(config)
    of_the_config = {
        "work": work.folder.as_posix(),
        "config_file": plan.config_file,
        "config_key": config_key,
        "tables": [view["name"] for view in config.get("tables", ())],
        "figures": [view["name"] for view in config.get("figures", ())],
    }
    outline_text = json.dumps(of_the_config | _jobs_of(plan))
    drafts = {work.plan: text, work.outline: outline_text, work.config(config_key): json.dumps(config)}
    for file, content in drafts.items():
        if not (file.exists() and draft_of(file).exists()):
            write_atomically(draft_of(file), content)
    write_atomically(folder / "outline.json", outline_text)


def install(work: Work) -> None:
    for current in work.folder, draft_of(work.folder):
        for earlier in set(current.parent.glob("plan-*")) - {current}:
            shutil.rmtree(earlier)
    for file in work.outline, work.plan:
        write_atomically(file, draft_of(file).read_bytes())


def _planned(given: Json, source: Path | None) -> tuple[Json, Plan]:
    """Checking a config imports its plug-ins, whose doings must not reach the families that are made next."""
    config = load_config(given, source)
    return config.model_dump(mode="json", exclude_none=True), plan_for(config, source)


def _work_of(plan: Plan, key: str) -> Work:
    """A new folder makes Snakemake run all jobs again, and each then measures only what it must."""
    folder, pattern = plan.folder / "work", f"plan-{key}-*"
    in_place = list(folder.glob(pattern))
    if in_place and not _is_stale(plan, Work(in_place[0])):
        return Work(in_place[0])
    # No name is used twice, as Snakemake would trust what it remembers of the earlier files.
    waiting = {draft.name for draft in draft_of(folder).glob(pattern)} - {one.name for one in in_place}
    return Work(folder / min(waiting, default=f"plan-{key}-{uuid.uuid4().hex[:8]}"))


def _is_stale(plan: Plan, work: Work) -> bool:
    """Whether an output of this very plan is out of date, for a reason that Snakemake cannot see."""
    bases = list(map(basis_of, work.folder.glob("*.jsonl")))
    inputs = {one for basis in bases for one in basis.inputs}
    if any(basis.has_errors for basis in bases) or any(outdated(inputs, Logs(work.logs_of_programs).files())):
        return True
    if not all((work.results / copy.relative_to(work.shown)).exists() for copy in work.shown.glob("*/[!.]*")):
        return True  # a standard table or figure is gone, and those are no declared outputs
    return work.instances.exists() and users_families_have_changed(plan, work)


def _jobs_of(plan: Plan) -> Json:
    """For each rule and batch its number of runs and its minutes, and what all jobs need."""
    runs: dict[str, Counter[int]] = {"reference": Counter(), "run": Counter()}
    seconds: dict[str, dict[int, float]] = {"reference": {}, "run": {}}
    for block in plan.blocks:
        rule, per_case = RULE_OF[block.role], len(block.contestants) * len(block.eps) * block.repetitions
        for batch, cases in Counter(plan.batch_of[key] for key in block.cases).items():
            runs[rule][batch] += cases * per_case
            own = cases * per_case * allowed_seconds(block.seconds_in_all)
            seconds[rule][batch] = seconds[rule].get(batch, 0.0) + own
    searches = plan.studies["adversaries"].settings if "adversaries" in plan.studies else []
    return {
        "runs": runs,
        "minutes": {
            rule: {batch: int(own / 60) + SPARE_MINUTES for batch, own in seconds[rule].items()}
            for rule in seconds
        },
        "open_minutes": MINUTES_WITHOUT_A_LIMIT + int(sum(one["time_limit"] or 0 for one in searches) / 60),
        "megabytes": int(max(block.memory_limit for block in plan.blocks)) + MEGABYTES_OF_THE_INTERPRETER,
        "threads": max(one.threads for block in plan.blocks for one in block.contestants),
        "studies": list(plan.studies),
    }
