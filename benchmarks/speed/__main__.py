"""python -m benchmarks.speed [--data FOLDER] [TARGET...] measures targets into results/bench.

By default it measures all. What an earlier call measured for other targets stays.
"""

import argparse
import json
import sys
from pathlib import Path

import pandas as pd

from benchmarks.speed.targets import OUTSIDE, TARGETS
from ptas import InputError
from ptas.files.writing import write_atomically
from ptas_bench.csv_files import write_csv
from ptas_bench.registry import look_up
from ptas_bench.sweep.freshness.fingerprints import versions
from ptas_bench.sweep.results.provenance import provenance
from ptas_bench.warmup import load_kernels

FOLDER = Path("results/bench")


def main(names: list[str], data: Path | None) -> None:
    chosen = {name: look_up("target", name, TARGETS) for name in names or TARGETS}
    if data and not (data / "optima.csv").is_file():
        raise InputError(f"{data} has no optima.csv; docs/benchmark.md describes the folder")
    load_kernels()
    write_atomically(FOLDER / "machine.json", json.dumps(provenance(versions()), indent=1) + "\n")
    for name, (title, measure) in chosen.items():
        if name in OUTSIDE and not data:
            print(f"| {title} | not run | needs --data, or make bench DATA=FOLDER |", flush=True)
            continue
        outcome = measure(data) if name in OUTSIDE else measure()
        line = f"| {title} | {'yes' if outcome.met else '**no**'} | {outcome.measured} |"
        print(line, flush=True)
        _save(name, outcome.runs.assign(target=name), line)
        if outcome.page:
            write_atomically(FOLDER / outcome.page[0], outcome.page[1])


def _save(name: str, runs: pd.DataFrame, line: str) -> None:
    table, page = FOLDER / "runs.csv", FOLDER / "targets.md"
    earlier = [pd.read_csv(table).query("target != @name")] if table.exists() else []
    write_csv(table, pd.concat([*earlier, runs]))
    lines = [*(page.read_text(encoding="utf-8").splitlines() if page.exists() else []), line]
    by_title = {text.split(" | ")[0].removeprefix("| "): text for text in lines}
    kept = [by_title[title] for title, _ in TARGETS.values() if title in by_title]
    head = ["# The targets, as measured", "", "| proven gap and target | met | measured |", "|---|---|---|"]
    write_atomically(page, "\n".join([*head, *kept, ""]))


parser = argparse.ArgumentParser("python -m benchmarks.speed")
parser.add_argument("targets", nargs="*", help=", ".join(TARGETS))
parser.add_argument("--data", type=Path, help="the folder of outside instances")
arguments = parser.parse_args()
try:
    main(arguments.targets, arguments.data)
except InputError as error:
    sys.exit(f"error: {error}")
