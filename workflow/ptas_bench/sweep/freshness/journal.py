"""Saving each result as it ends, and finding it again in a later start.

Each job appends to a file of its own, and reads those of all jobs, since instances may change their batch. A
line is `[key, value]`. A result names its inputs by a key too, as thousands of runs may share a long list.
"""

import json
import time
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from ptas_bench.sweep.freshness.fingerprints import KEY_LENGTH, digest
from ptas_bench.sweep.freshness.inputs import Input, outdated

_KEY_IN_A_LINE = slice(len('["'), len('["') + KEY_LENGTH)


class Saved(NamedTuple):
    record: dict[str, Any]
    inputs: Sequence[Input]


class Journal:
    def __init__(self, folder: Path, job: str) -> None:
        self._folder, self._file = folder, folder / f"{job}.jsonl"
        self._known_inputs: set[str] = set()

    def current(self, keys: Collection[str], logs: Collection[Path]) -> dict[str, Saved]:
        """For each key, the latest result whose inputs are still as they were."""
        results = sorted(self._entries(keys), key=lambda entry: entry[1]["saved_at"])
        stored = dict(self._entries({entry["inputs"] for _, entry in results}))
        lists = {key: [Input(*one) for one in inputs] for key, inputs in stored.items()}
        valid = {key: inputs for key, inputs in lists.items() if not any(outdated(inputs, logs))}
        return {
            key: Saved(entry["record"], valid[entry["inputs"]])
            for key, entry in results
            if entry["inputs"] in valid
        }

    def add(self, key: str, saved: Saved) -> None:
        inputs_key = digest(saved.inputs)
        entries: list[object] = [] if inputs_key in self._known_inputs else [[inputs_key, saved.inputs]]
        entries.append([key, {"saved_at": time.time(), "inputs": inputs_key, "record": saved.record}])
        if not self._known_inputs:
            self._folder.mkdir(parents=True, exist_ok=True)
        self._known_inputs.add(inputs_key)
        with self._file.open("ab", buffering=0) as file:  # a kill may have left half a line
            file.write("".join(f"\n{json.dumps(entry, default=float)}" for entry in entries).encode())

    def _entries(self, keys: Collection[str]) -> Iterator[tuple[str, Any]]:
        for path in self._folder.glob("*.jsonl") if keys else ():
            with path.open(errors="replace") as lines:
                for line in lines:
                    if line[_KEY_IN_A_LINE] in keys:
                        with suppress(ValueError):
                            yield tuple(json.loads(line))
