"""The library: its stored data, its command, and sweeps on it."""

import csv
import json
from pathlib import Path

import pytest

import laboratory
import ptas
import ptas_bench
from ptas.files.schedules import write_schedule
from ptas.problems import Problem
from ptas_bench.instance_library import storage
from ptas_bench.instance_library.building import planned
from ptas_bench.instance_library.entry import best_of, write_entry
from ptas_bench.instance_library.storage import SHIPPED, entry_named, shipped_entries
from ptas_bench.instance_library.submitting import NoImprovement, submit
from ptas_bench.report.sections.findings import new_records
from shell import ptas as command
from truth import least_cost_after_one_swap, optimum

NAME = "identical-hariri-potts-n20-m4-rho60"


@pytest.fixture(autouse=True)
def records(tmp_path, monkeypatch):
    monkeypatch.setenv("PTAS_LIBRARY", str(tmp_path / "records"))
    monkeypatch.chdir(tmp_path)
    return tmp_path / "records"


@pytest.fixture
def weakened(tmp_path, monkeypatch):
    """A library of one open instance, with Smith's schedule and a poor bound. Gives the true entry."""
    true = entry_named(NAME)
    smith = ptas_bench.run("smith", true.instance())
    poor = true.bound.model_copy(update={"value": true.best.cost // 2, "is_verified": False})
    changes = {"best": best_of(smith.schedule, smith.cost, "smith"), "bound": poor, "is_easy": False}
    write_entry(tmp_path / "shipped", true.model_copy(update=changes))
    monkeypatch.setattr(storage, "SHIPPED", tmp_path / "shipped")
    shipped_entries.cache_clear()
    yield true
    shipped_entries.cache_clear()


def test_every_instance_has_its_digest_and_every_schedule_its_cost():
    for entry in shipped_entries().values():
        instance = entry.instance()
        assert (instance.problem.slug, instance.n, instance.machines) == (entry.problem, entry.n, entry.m)
        assert ptas.check(instance, entry.schedule()) == pytest.approx(entry.best.cost, rel=1e-12)
        assert 0 < entry.bound.value <= entry.best.cost


def test_other_numbers_are_noticed():
    with pytest.raises(ptas.InputError, match="does not come out as the library stores it"):
        entry_named(NAME).model_copy(update={"seed": 8}).instance()


def test_it_covers_all_problems_and_tiers_and_is_small():
    table = ptas_bench.library()
    assert len(table) == table["digest"].nunique() >= 200
    assert set(table["problem"]) == set(Problem)
    assert set(table["tier"]) == {"easy", "hard", "open"}
    assert {"adversary", "long-job", "hariri-potts"} <= set(table["family"])
    assert ((table["tier"] == "open") == (table["gap"] > 0)).all()
    assert table.query("tier == 'easy' and not preemptive")["verified"].all()
    assert sum(path.stat().st_size for path in SHIPPED.iterdir()) < 2_000_000


def test_all_that_is_planned_is_there(monkeypatch):
    monkeypatch.chdir(Path(__file__).parents[3])
    assert {plan.name for plan in planned() if plan.family != "adversary"} <= set(shipped_entries())


def test_the_smallest_optima_are_those_of_brute_force():
    small = [entry for entry in shipped_entries().values() if entry.n <= 6]
    assert small
    for entry in small:
        assert optimum(entry.instance()) == pytest.approx(entry.best.cost, rel=1e-8)


def test_an_unknown_name_gets_the_nearest():
    with pytest.raises(ptas.InputError, match=f"did you mean '{NAME}'"):
        ptas_bench.library_instance(NAME + "x")


def rows_of(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_an_export_needs_none_of_our_code_and_its_certificates_hold(tmp_path):
    said = command("library", NAME, "--export", "out", "--certify", folder=tmp_path).stdout
    assert "1 of 1 certificates prove" in said
    (row,) = rows_of("out/library.csv")
    weight = {job["id"]: float(job["w"]) for job in rows_of(f"out/jobs/{NAME}.csv")}
    cost = sum(weight[piece["job"]] * float(piece["end"]) for piece in rows_of(f"out/schedules/{NAME}.csv"))
    found = ptas.verify(ptas.read(f"out/jobs/{NAME}.json"), f"out/certificates/{NAME}.json.gz")
    assert cost == float(row["best_cost"]) == found.lower_bound


def test_the_command_lists_and_refuses(tmp_path, records):
    assert NAME in command("library", folder=tmp_path).stdout
    listed = json.loads(command("library", "open", "--json", folder=tmp_path).stdout)
    assert {row["tier"] for row in listed} == {"open"}
    entry = entry_named(NAME)
    write_schedule(tmp_path / "same.csv", entry.instance(), entry.schedule())
    assert "no better" in command("library", "--submit", NAME, "same.csv", folder=tmp_path, code=1).stderr
    assert not records.exists()


def test_a_better_schedule_and_then_a_certificate_close_an_open_instance(weakened, tmp_path):
    instance = weakened.instance()
    write_schedule(tmp_path / "better.csv", instance, weakened.schedule())
    submit(NAME, tmp_path / "better.csv", "=team one")
    (row,) = ptas_bench.library().to_dict("records")
    assert (row["best_cost"], row["found_by"], row["tier"]) == (weakened.best.cost, "=team one", "open")
    ptas.optimum(instance, certificate=tmp_path / "proof.json.gz")
    submit(NAME, tmp_path / "proof.json.gz", "team two")
    (row,) = ptas_bench.library().to_dict("records")
    assert (row["found_by"], row["proven_by"]) == ("=team one", "team two")
    assert (row["lower_bound"], row["tier"], row["verified"]) == (weakened.best.cost, "hard", True)
    with pytest.raises(NoImprovement):
        submit(NAME, tmp_path / "proof.json.gz", "team three")


def test_what_is_invalid_or_for_another_problem_changes_nothing(weakened, tmp_path, records):
    instance, good = weakened.instance(), weakened.schedule()
    early = ptas.Schedule(good.job, good.machine, good.start - 1, good.end - 1)
    write_schedule(tmp_path / "early.csv", instance, early)
    fewer = ptas.Instance(instance.p, instance.r, instance.w, machines=2)
    ptas.optimum(fewer, certificate=tmp_path / "other.json")
    ptas.optimum(instance, certificate=tmp_path / "proof.json")
    forged = json.loads((tmp_path / "proof.json").read_text()) | {"lower_bound": weakened.best.cost + 1}
    (tmp_path / "forged.json").write_text(json.dumps(forged))
    causes = {
        "early.csv": "before its release",
        "other.json": "other machines",
        "forged.json": "less than it",
    }
    for name, cause in causes.items():
        with pytest.raises(ptas.InvalidResult, match=cause):
            submit(NAME, tmp_path / name, "anyone")
    with pytest.raises(ptas.InputError, match="one line"):
        submit(NAME, tmp_path / "proof.json", "two\nlines")
    assert not records.exists()


def test_the_checkers_allowance_makes_no_record(tmp_path):
    entry = entry_named("single-unweighted-long-job-n30")
    exact = entry.schedule()
    shaved = ptas.Schedule(
        exact.job, exact.machine, exact.start, exact.end - 9e-10 * (exact.end - exact.start)
    )
    write_schedule(tmp_path / "shaved.csv", entry.instance(), shaved)
    with pytest.raises(NoImprovement, match=f"costs {entry.best.cost:,},"):
        submit(entry.name, tmp_path / "shaved.csv", "anyone")


def test_a_damaged_record_is_named(records):
    entry = entry_named(NAME)
    write_entry(records, entry.model_copy(update={"best": entry.best.model_copy(update={"cost": 1})}))
    with pytest.raises(ptas.InputError, match=f"{NAME}.json is damaged"):
        ptas_bench.library()


def swept(**keys):
    experiment = {"name": "a", "algorithms": ["smith", "optimum"]} | keys
    done = laboratory.sweep({"name": "trial", "batches": 1, "experiments": [experiment]})
    return done.plan, done.runs


@pytest.mark.parametrize("objective", ["completion", "flow"])
def test_a_sweep_takes_its_references_from_the_library(objective):
    plan, runs = swept(library=NAME, algorithms="smith", objective=objective)
    entry = entry_named(NAME)
    best = entry.best.cost - (entry.instance().w @ entry.instance().r if objective == "flow" else 0)
    assert {block.role for block in plan.blocks} == {"rated"}
    assert runs[["reference", "known_optimum", "reference_is_optimal"]].values.tolist() == [
        [best, best, True]
    ]
    assert list(new_records(plan.folder)) == []


def test_a_run_that_beats_the_library_is_announced_and_its_schedule_can_be_handed_in(weakened):
    plan, _ = swept(library="open")
    (said,) = new_records(plan.folder)
    (record,) = rows_of(plan.folder / "records.csv")
    assert said.startswith(f"New record: optimum beat the library on {NAME}")
    assert record["schedule"] in said
    submit(NAME, Path(record["schedule"]), "us")
    assert entry_named(NAME).best.cost == weakened.best.cost


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"library": "esy"}, "did you mean 'easy'"),
        ({"library": "easy", "n": 5}, "n does not go with library"),
    ],
)
def test_a_wrong_experiment_is_refused(keys, message):
    with pytest.raises(ValueError, match=message):
        swept(**keys)


def test_problems_narrow_a_tier():
    experiment = {"name": "a", "library": "easy", "problems": "single", "algorithms": "smith"}
    plan = laboratory.planned({"name": "trial", "experiments": [experiment]})
    table = ptas_bench.library().query(f"tier == 'easy' and problem == '{Problem.SINGLE}'")
    assert [case.entry.name for case in plan.cases.values()] == table["name"].tolist()


def test_a_pattern_selects_names_and_one_that_fits_none_is_refused():
    names = [entry.name for entry in storage.selected(["identical-hariri-potts-n20-*"])]
    assert names == [f"identical-hariri-potts-n20-m4-rho{rho}" for rho in (100, 20, 60)]
    with pytest.raises(ptas.InputError, match="no instance 'none-"):
        storage.selected(["none-*"])


def test_no_preemptive_record_falls_to_a_swap_of_neighbours():
    for entry in shipped_entries().values():
        if "preemptive" in entry.problem:
            least = least_cost_after_one_swap(entry.instance(), entry.schedule())
            assert least >= entry.best.cost * (1 - 1e-9), entry.name
