import hashlib
from pathlib import Path

import pytest

import laboratory
import ptas
import ptas_bench
from ptas_bench.report.analysis.selection import labelled
from ptas_bench.report.sections.findings import findings
from ptas_bench.sweep.planning.config_file import read_config_file

GRID = {"name": "a", "problems": "single", "families": "hariri-potts", "n": 20, "algorithms": "smith"}


@pytest.fixture
def swept(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def sweep(changes=None, **keys):
        config = {"name": "trial", "batches": 1, "experiments": [GRID | (changes or {})], **keys}
        done = laboratory.sweep(config)
        return done, done.runs, done.table("references")

    return sweep


def test_by_default_a_reference_makes_the_ratio_exact_and_adds_no_run(swept):
    _, runs, references = swept()
    assert (runs["algorithm"].tolist(), references["status"].tolist()) == (["smith"], ["optimal"])
    assert runs["reference_is_optimal"][0]
    assert 1 < runs["ratio"][0] == runs["ratio_at_least"][0] == runs["cost"][0] / references["cost"].iloc[0]


def test_a_limit_of_0_turns_it_off(swept):
    assert swept(reference_time_limit=0)[2].empty
    assert swept({"reference_time_limit": 0})[1]["ratio"].isna().all()


def test_an_instance_far_beyond_reach_is_skipped(swept):
    assert swept({"n": 3000})[2]["reason"].iloc[0].startswith("too large")


def test_it_is_saved_and_a_contradiction_is_a_violation(swept):
    done, runs, _ = swept()
    forged = dict.fromkeys(["cost", "lower_bound"], runs["cost"][0] + 1)
    laboratory.forge(done, "reference", lambda record: record.update(forged))
    assert swept({"algorithms": ["smith", "spt"]})[2]["violation"].notna().all()


def test_an_experiment_on_flow_time_rates_flow_times(swept):
    _, runs, references = swept({"objective": "flow", "algorithms": ["ptas", "ptas-hybrid"], "eps": 0.02})
    assert runs["ratio"].tolist() == (runs["flow_time"] / references["flow_time"].iloc[0]).tolist()
    assert runs["status"][0] == "feasible"
    assert runs["flow_time"][1] <= 1.02 * runs["flow_bound"][1]


FILES = {"problems": None, "families": None, "n": None, "files": "*.dat", "known": "values.csv"}
FILES["read"] = {"first_line": "n,m", "columns": ["p", "r", "w"]}


@pytest.mark.parametrize(
    ("values", "fault"),
    [
        ("file,optimum\na.dat,34\nb,40\n", None),
        ("instance;best known\na;35\n", None),
        ("file,optimum\na.dat,35\n", "below the known optimum 35"),
        ("file,best\nb.dat,39\n", "above the known value 39"),
    ],
)
def test_a_folder_of_benchmark_files_against_known_values(swept, saved, values, fault):
    for name, m in ("a.dat", 2), ("b.dat", 1):
        saved(f"3 {m}\n9 0 1\n3 1 4\n1 2 2\n", name)
    saved(values, "values.csv")
    _, runs, references = swept(FILES)
    assert (runs["m"].tolist(), references["cost"].tolist()) == ([2, 1], [34, 40])
    faults = references["violation"].dropna().tolist()
    assert [fault in text for text in faults] == [True] * bool(fault)
    distances = (runs["cost"] / runs["known_value"]).dropna()
    assert ptas_bench.table("known", runs)["worst"].tolist() == [distances.max()]


def test_the_table_of_known_values_may_give_the_machines(swept, saved):
    saved("p\n1\n1\n", "a.dat")
    saved("file,machines,optimum\na.dat,1,3\na.dat,2,2\n", "values.csv")
    assert swept(FILES | {"read": {}})[1][["m", "cost", "known_optimum"]].to_numpy().tolist() == [
        [1, 3, 3],
        [2, 2, 2],
    ]


def test_references_can_get_certificates_which_the_sweep_verifies(swept):
    done, runs, references = swept(certificates=True)
    reference = references.iloc[0]
    assert reference["verified_cost"] == reference["verified_bound"] == reference["cost"]
    found = ptas.verify(
        ptas.read(done.folder / reference["instance"]), done.folder / reference["certificate"]
    )
    assert found.lower_bound == reference["cost"]
    made = {name: ptas_bench.table(name, runs) for name in ("table1", "break_even", "limits", "differences")}
    assert "1 of 1 references have a certificate" in " ".join(findings(labelled(runs), made, references))


def test_a_folder_of_data_gives_the_table_by_size_and_the_digests(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "data/yu").mkdir(parents=True)
    for k in 1, 2, 3:
        (tmp_path / f"data/yu/yu-m2-n2-{k}.csv").write_text(f"p1,p2\n{k},9\n9,1\n")
    (tmp_path / "data/yu-values.csv").write_text(
        "file,best,their_seconds\nyu-m2-n2-1.csv,2,4.5\nyu-m2-n2-2.csv,5,>3600\n"
    )
    source = Path(__file__).parents[3] / "config/yu.yaml"
    done = laboratory.sweep(read_config_file(source) | {"data": "data/yu", "batches": 1})
    runs = done.runs
    (row,) = ptas_bench.table("sizes", runs).to_dict("records")
    counts = [row[key] for key in ("instances", "known", "known_seconds", "optimal", "met", "beaten")]
    assert counts == [3, 2, 4.5, 3, 1, 1]
    files = done.table("files")
    assert files["best_cost"].tolist() == files["lower_bound"].tolist() == [2, 3, 4]
    assert files["sha256"][0] == hashlib.sha256(b"p1,p2\n1,9\n9,1\n").hexdigest()
