"""A sweep replaces only its own results. They are those of the same config file, however it was edited."""

import json
from pathlib import Path
from typing import Any

from ptas import InputError
from ptas_bench.sweep.planning.plan import Plan
from ptas_bench.sweep.results.provenance import facts_of, require_readable

Json = dict[str, Any]


def require_own_folder(plan: Plan, config: Json) -> None:
    require_readable(plan.folder)
    facts = facts_of(plan.folder)
    outlines = (plan.folder / "work").glob("plan-*/outline.json")  # a sweep that never ended has no facts
    earlier = next((json.loads(path.read_text()) for path in outlines), facts)
    owner = earlier.get("config_file")
    if not earlier or owner == plan.config_file:
        return
    # Its config may have been moved, or its release did not record the file.
    if not (owner and Path(owner).exists()) and _shares_an_experiment(facts.get("config", {}), config):
        return
    raise InputError(
        f"{plan.folder} holds the results of {owner or 'another config'}, which this sweep would replace. "
        f"Give this config a `name` of its own, or delete {plan.folder}"
    )


def _shares_an_experiment(first: Json, second: Json) -> bool:
    """One of the same name, with some of the same instances and algorithms."""

    def sources(experiment: Json) -> set[str]:
        families = [family["name"] for family in experiment.get("families", ())]
        return {*families, *experiment.get("files", ()), *experiment.get("library", ())}

    def algorithms(experiment: Json) -> set[str]:
        return {algorithm["name"] for algorithm in experiment["algorithms"]}

    return any(
        before["name"] == after["name"]
        and sources(before) & sources(after)
        and algorithms(before) & algorithms(after)
        for before in first.get("experiments", ())
        for after in second["experiments"]
    )
