"""Files as each release saved them. They must open in every later release, so never edit them."""

from math import inf
from pathlib import Path

import pandas as pd
import pytest

import ptas
import ptas_bench
from ptas.files.options import Options
from ptas.files.schedules import read_schedule
from ptas_bench.instance_library.entry import read_entry
from ptas_bench.sweep import columns
from ptas_bench.sweep.planning.config import load_config
from ptas_bench.sweep.planning.config_file import read_config_file
from ptas_bench.sweep.repeating.restoring import Repeat
from ptas_bench.sweep.results.loading import read_references, read_runs

FIRST = Path(__file__).with_name("1")
SECOND = Path(__file__).with_name("0.2.0")
THIRD = Path(__file__).with_name("0.3.0")
FOURTH = Path(__file__).with_name("0.4.0")
FIFTH = Path(__file__).with_name("0.5.0")


def test_jobs_and_schedule():
    instance = ptas.read(FIRST / "jobs.json")
    assert (instance.ids, instance.p.tolist(), instance.preemptive) == (("a", "b"), [[4, inf], [0, 1]], True)
    assert ptas.check(instance, read_schedule(FIRST / "schedule.json", instance, Options())) == 6


def test_config_and_results():
    path = FIRST / "config.yaml"
    assert load_config(read_config_file(path), path).experiments[0].time_limit == 2
    runs = read_runs(FIRST / "sweep")
    assert (runs["algorithm"].tolist(), runs["status"][0]) == (["ptas", "lp", "cpsat"], "certified")


def test_jobs_schedules_and_certificate_of_the_second_release():
    instance = ptas.read(SECOND / "jobs.json")
    for name in "schedule.json", "schedule.csv":
        assert ptas.check(instance, read_schedule(SECOND / name, instance, Options())) == 101
    for path in SECOND / "certificate.json", *SECOND.glob("sweep/certificates/*.json.gz"):
        found = ptas.verify(instance, path)
        assert found.cost == found.lower_bound == 101


def test_config_and_results_of_the_second_release():
    path = SECOND / "config.yaml"
    config = load_config(read_config_file(path), path)
    assert (config.experiments[0].objective, config.ledger.n, config.shrinking.n) == (
        "flow",
        [100],
        [100, 1000],
    )
    runs, references = read_runs(SECOND / "sweep"), read_references(SECOND / "sweep")
    assert (runs["flow_time"].tolist()[:2], set(runs["known_optimum"])) == ([35, 85], {35})
    assert (references["status"][0], references["verified_bound"][0]) == ("optimal", 101)
    assert (SECOND / "sweep" / references["certificate"][0]).is_file()


def test_a_certificate_that_rounds_up_with_preemption():
    found = ptas.verify(ptas.read(THIRD / "jobs.json"), THIRD / "certificate.json")
    assert found.cost == found.lower_bound == 46


def test_config_results_and_curves_of_the_third_release():
    path = THIRD / "config.yaml"
    config = load_config(read_config_file(path), path)
    assert config.experiments[0].library == ["single-against-common-alpha-n12"]
    assert config.adversaries[0].random_instances == 2
    runs, curves = ptas_bench.load(THIRD / "sweep"), ptas_bench.load_progress(THIRD / "sweep")
    assert runs["cost"].tolist() == [527344, 527344, 46, 46]
    assert curves.query("algorithm == 'ptas-hybrid'")["lower_bound"].round().tolist() == [42, 42, 46]
    assert len(ptas_bench.table("primal_integrals", runs)) == 4
    assert read_references(THIRD / "sweep")["status"].tolist() == ["optimal"] * 2


def test_a_worst_case_and_its_witness():
    instance = ptas.read(THIRD / "sweep/instances/worst-1.json")
    witness = read_schedule(THIRD / "sweep/instances/worst-1-witness.json", instance, Options())
    ratio = ptas_bench.run("smith", instance).cost / ptas.check(instance, witness)
    assert ratio == pytest.approx(1.484233178)


def test_records_of_the_library(monkeypatch):
    """One holds its jobs, and the other only their family and seed."""
    monkeypatch.setenv("PTAS_LIBRARY", str(THIRD / "records"))
    table = ptas_bench.library().set_index("name")
    by_family, with_jobs = map(read_entry, sorted(THIRD.glob("records/*.json")))
    for record in by_family, with_jobs:
        assert ptas.check(record.instance(), record.schedule()) == table.at[record.name, "best_cost"]


def test_an_export_opens_and_its_names_keep_their_jobs():
    then = pd.read_csv(THIRD / "export/library.csv").set_index("name")
    now = ptas_bench.library().set_index("name").loc[then.index]
    assert now["digest"].tolist() == then["digest"].tolist()
    name = "single-against-common-alpha-n12"
    for suffix in "csv", "json":
        instance = ptas.read(THIRD / f"export/jobs/{name}.{suffix}")
        schedule = read_schedule(THIRD / f"export/schedules/{name}.csv", instance, Options())
        assert ptas.check(instance, schedule) == then.at[name, "best_cost"]


def test_a_certificate_of_assignments():
    found = ptas.verify(ptas.read(FOURTH / "jobs.json"), FOURTH / "certificate.json")
    assert found.cost == found.lower_bound == 9933


def test_jobs_with_predictions():
    instance = ptas.read(FOURTH / "sweep/instances/worst-1.json")
    witness = read_schedule(FOURTH / "sweep/instances/worst-1-witness.json", instance, Options())
    assert instance.predicted.tolist() == [1, 2, 2]
    ratio = ptas_bench.run("time-sharing", instance, trust=0.2).cost / ptas.check(instance, witness)
    assert ratio == pytest.approx(107 / 68)


def test_results_of_the_fourth_release_open_and_restore_their_source(tmp_path):
    runs = ptas_bench.load(FOURTH / "sweep")
    assert (runs["rho"].tolist(), set(runs["sigma"]), runs["online"].all()) == ([0.2, 1.0] * 3, {1}, True)
    assert len(read_runs(FOURTH / "sweep/training.csv")) == 4
    repeat = Repeat(FOURTH / "sweep", None)
    path = repeat.restore(tmp_path / "again")
    assert not repeat.faults
    config = load_config(read_config_file(path), path)
    assert (config.tables[0].name, config.adversaries[0].n) == ("main", [2, 3])


@pytest.mark.parametrize("release", [FIRST, SECOND, THIRD, FOURTH], ids=lambda path: path.name)
def test_a_new_column_leaves_old_files_readable(release, monkeypatch):
    monkeypatch.setitem(columns.COLUMNS, "novel", columns.Column(columns.COUNT, "of a later release", 7))
    stored, runs = pd.read_csv(release / "sweep/runs.csv"), ptas_bench.load(release / "sweep")
    assert set(runs["novel"]) == {7}
    assert set(stored) < set(runs)
    assert runs["cost"].tolist() == pytest.approx(stored["cost"].tolist())


def test_config_results_and_jobs_of_the_fifth_release():
    path = FIFTH / "config.yaml"
    assert load_config(read_config_file(path), path).tables[0].of == "jobs"
    jobs = ptas_bench.load_jobs(FIFTH / "sweep")
    assert (len(jobs), jobs["versus"][0], jobs["instance_load"].notna().all()) == (2 * 3 * 4, 1, True)
    stored = pd.read_csv(FIFTH / "sweep/tables/main.csv", index_col="p")
    again = ptas_bench.pivot(jobs, "p", values="p90_slowdown", bins=2)
    assert again.to_numpy() == pytest.approx(stored.to_numpy())


def test_results_without_the_column_versus_get_it():
    runs = read_runs(FOURTH / "sweep")
    baseline = runs[runs["algorithm"] == "mine:densest"].set_index("instance")["cost"]
    assert runs["versus"].tolist() == (runs["cost"] / runs["instance"].map(baseline)).tolist()
