"""`ptas compare`, on sweeps that were really run."""

import re
import shutil
from pathlib import Path

import pandas as pd
import pytest
from typer.testing import CliRunner

import laboratory
from ptas import InputError
from ptas_bench.cli import app
from ptas_bench.sweep.results.pairing import paired, sweep_at

pytestmark = pytest.mark.usefixtures("in_a_folder_of_its_own")
DRAWN = {"name": "e", "problems": "single", "families": "hariri-potts", "n": 5, "algorithms": "smith"}
FROM_A_FILE = {"name": "e", "files": "jobs.csv", "algorithms": "smith"}
RULE = """import ptas
def rule(instance, time_limit):
    if {}:
        raise IndexError("a slip")
    return ptas.Schedule.from_order(instance, instance.r.argsort())
"""


def sweep(name, *experiments):
    config = {"name": name, "batches": 1, "reference_time_limit": 0, "experiments": list(experiments)}
    return laboratory.sweep(config).folder


def compare(*flags, code=0):
    done = CliRunner().invoke(app, ["compare", "before", "after", *flags], catch_exceptions=False)
    assert done.exit_code == code
    return " ".join(done.stdout.split())


def edit(folder, change):
    change(pd.read_csv(folder / "runs.csv")).to_csv(folder / "runs.csv", index=False)


def as_of_an_earlier_release(folder, has_instances=True):
    edit(folder, lambda runs: runs.drop(columns="instance_digest"))
    if not has_instances:
        shutil.rmtree(folder / "instances")


def test_each_time_limit_has_its_own_pairs():
    short = DRAWN | {"name": "short", "seeds": 2, "algorithms": "limited:rule", "time_limit": 1}
    for name, condition in ("before", "False"), ("after", "time_limit > 5"):
        Path("limited.py").write_text(RULE.format(condition))
        sweep(name, short, short | {"name": "long", "time_limit": 60})
    said = compare("--fail", code=1)
    assert said.startswith("4 pairs of runs, 2 of them worse")
    assert re.findall(r"rule in (\w+), .*? became (\w+)", said) == [("long", "error")] * 2
    assert compare() == said


def test_a_run_that_failed_gives_no_time():
    for name, condition in ("before", "False"), ("after", "instance.n > 3"):
        Path("crashing.py").write_text(RULE.format(condition))
        folder = sweep(name, DRAWN | {"n": [3, 4, 5, 6], "algorithms": "crashing:rule"})
        edit(folder, lambda runs: runs.assign(seconds=runs["cost"].notna() * 0.2 + 1e-4))
    assert "crashing:rule 4 0 0 +0.000% 0 3 1 × 1.00" in compare()


@pytest.mark.parametrize("earlier", [[], ["before"], ["before", "after"]])
@pytest.mark.parametrize(
    ("has_instances", "cause"), [(True, "not the same jobs"), (False, "lacks instances/")]
)
def test_a_corrected_file_has_other_jobs(earlier, has_instances, cause):
    for name, last in ("before", 30), ("after", 3):
        Path("jobs.csv").write_text(f"p\n1\n2\n{last}\n")
        folder = sweep(name, FROM_A_FILE)
        if name in earlier:
            as_of_an_earlier_release(folder, has_instances)
    with pytest.raises(InputError, match=cause if earlier else "not the same jobs"):
        compare()


def test_the_same_jobs_pair_under_other_names_and_across_releases():
    Path("jobs.csv").write_text("p1,p2\n1,inf\n2.5,7\n")
    Path("renamed.csv").write_text("id,p1,p2\nx,1,inf\ny,2.5,7\n")
    as_of_an_earlier_release(sweep("before", FROM_A_FILE | {"algorithms": "ptas"}))
    sweep("after", {"name": "other", "files": "renamed.csv", "algorithms": "ptas"})
    said = compare("--fail")
    assert said.startswith("1 pair of runs, 0 of them worse")
    assert "checked" not in said


def test_without_its_instances_an_earlier_sweep_pairs_by_family_and_seed_and_says_so():
    folder = sweep("before", DRAWN | {"seeds": 2})
    as_of_an_earlier_release(folder, has_instances=False)
    edit(folder, lambda runs: runs.assign(instance="named-otherwise-" + runs["instance"]))
    sweep("after", DRAWN | {"seeds": [1, 2]})
    assert "The jobs of 1 pair could not be checked, as results/before" in compare()


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"time_limit": 7}, "another time limit"),
        ({"memory_limit": 700}, "another memory limit"),
        ({"eps": 0.5}, "another eps"),
        ({"objective": "flow"}, "another objective"),
        ({"noise": {"sigma": 1}}, "other noise"),
        ({"algorithms": {"name": "ptas", "without": "rounding"}}, "other options"),
        ({"eps": 0.5, "time_limit": 7}, "several other settings"),
        ({"algorithms": "spt"}, "did not run the algorithm"),
        ({"n": 4}, "does not have these jobs"),
    ],
)
def test_it_says_why_a_run_has_no_partner(change, reason):
    usual = DRAWN | {"algorithms": "ptas"}
    found = paired(sweep_at(sweep("before", usual)), sweep_at(sweep("after", usual | change)))
    assert found.pairs.empty
    assert [reason in sentence for sentence in found.only_before + found.only_after] == [True, True]


def test_no_run_is_used_twice_and_copies_go_by_their_experiment():
    before = sweep("before", DRAWN | {"name": "first"}, DRAWN)
    found = paired(sweep_at(before), sweep_at(sweep("after", DRAWN)))
    assert found.pairs["experiment_before"].tolist() == ["e"]
    assert "fewer copies" in found.only_before[0]


@pytest.mark.parametrize(
    ("change", "code"),
    [
        ({"cost": 1e9}, 1),
        ({"cost": 1}, 0),
        ({"seconds": 99}, 0),
        ({"status": "limit"}, 1),
        ({"late": True}, 1),
        ({"violation": "its bound is wrong"}, 1),
    ],
)
def test_what_counts_as_worse(change, code):
    after = shutil.copytree(sweep("before", DRAWN), Path("results/after"))
    edit(after, lambda runs: runs.assign(**change))
    assert ("No cost or status got worse" in compare("--fail", code=code)) == (code == 0)


@pytest.mark.parametrize("release", ["1", "0.2.0", "0.3.0", "0.4.0"])
def test_stored_results_pair_with_themselves(release, pytestconfig):
    stored = sweep_at(pytestconfig.rootpath / "tests/formats" / release / "sweep")
    found = paired(stored, stored)
    assert len(found.pairs) == len(stored.runs)
    assert found.pairs["cost_before"].equals(found.pairs["cost_after"])
    assert found.doubts
