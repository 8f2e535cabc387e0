"""A sweep replaces only its own results. They are those of the same config file, however it was edited."""

import json
from pathlib import Path
from typing import Any

from ptas import InputError
from ptas_bench.sweep.planning.plan import Plan
from ptas_bench.sweep.results.provenance import facts_of, require_readable

_OF_THE_INSTANCES = "name", "problems", "families", "n", "files", "library"


def require_own_folder(plan: Plan, config: dict[str, Any]) -> None:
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


def _shares_an_experiment(first: dict[str, Any], second: dict[str, Any]) -> bool:
    """One of the same name and instances, which still has all its algorithms."""
    return any(
        all(before.get(key) == after.get(key) for key in _OF_THE_INSTANCES)
        and all(algorithm in after["algorithms"] for algorithm in before["algorithms"])
        for before in first.get("experiments", ())
        for after in second["experiments"]
    )
