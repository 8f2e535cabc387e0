import numpy as np
import pandas as pd
import pytest

import ptas_bench
from ptas_bench.csv_files import write_csv
from ptas_bench.report.publish import write_report
from ptas_bench.report.rendering.parts import SavedParts
from ptas_bench.sweep.columns import COLUMNS
from ptas_bench.sweep.results.failures import failures
from ptas_bench.sweep.results.loading import read_runs
from ptas_bench.sweep.results.runs_table import with_references

SHARED = {"experiment": "a", "problem": "1|r_j|Σw_jC_j", "family": "bursts", "n": 5, "m": 1, "seconds": 1.0}
SHARED["objective"] = "completion"


def runs_of(*rows):
    """Rows of seed, algorithm, status, cost and bound."""
    runs = pd.DataFrame(rows, columns=["seed", "algorithm", "status", "cost", "lower_bound"]).assign(**SHARED)
    is_ptas = runs["algorithm"] == "ptas"
    runs = runs.assign(
        instance=runs["seed"].astype(str),
        eps=np.where(is_ptas, 0.1, np.nan),
        proven_ratio=np.where(is_ptas, 1.1, np.nan),
    )
    return with_references(runs.reindex(columns=COLUMNS).astype({"violation": object}))


RUNS = runs_of(
    (0, "ptas", "optimal", 100, 100),
    (0, "alpha-per-job", "feasible", 120, 80),
    (1, "ptas", "certified", 210, 200),
    (1, "alpha-per-job", "feasible", 208, 150),
    (2, "ptas", "certified", 11, 10),
    (2, "alpha-per-job", "killed", np.nan, np.nan),
)


def test_ratios_are_against_the_best_bound_of_any_run():
    assert RUNS["ratio"].tolist()[:5] == [1, 1.2, 1.05, 1.04, 1.1]
    assert RUNS["reference_is_optimal"].tolist()[:4] == [True, True, False, False]


def test_a_broken_guarantee_is_a_violation():
    runs = runs_of((0, "ptas", "certified", 120, 50), (0, "smith", "feasible", 100, np.nan))
    assert runs["violation"].fillna("").tolist() == ["its cost breaks its proven ratio", ""]


def test_table_1_compares_only_what_both_finished():
    rows = ptas_bench.table("table1", RUNS)
    note = rows.attrs["note"]
    observed = rows[["instances", "proven", "mean", "worst", "ptas promised", "ptas mean"]].iloc[0]
    assert observed.tolist() == pytest.approx([2, 1.6853, 1.12, 1.2, 1.1, 1.025])
    assert "1 left out" in note
    assert "a ratio is a range" in note


def test_the_paired_table_counts_wins_and_losses():
    row = ptas_bench.table("paired", RUNS).iloc[0]
    assert row[["pairs", "left out", "cheaper", "tied", "dearer"]].tolist() == [2, 1, 1, 0, 1]


def test_table_1_prefers_many_instances_to_a_finer_eps():
    finer = RUNS.head(1).assign(eps=0.001, experiment="b")
    assert ptas_bench.table("table1", pd.concat([RUNS, finer], ignore_index=True))["ptas promised"][0] == 1.1


CLAIMS = runs_of(
    (0, "ptas", "certified", 105, 100),
    (0, "mine:f(x=1)", "optimal", 104, 104),
    (1, "mine:f(x=1)", "certified", 50, 49),
).assign(eps=0.1)


def test_a_plug_ins_bound_is_kept_but_proves_nothing():
    assert CLAIMS["lower_bound"].tolist() == [100, 104, 49]
    assert CLAIMS["reference"].fillna(0).tolist() == [100, 100, 0]
    assert not CLAIMS["reference_is_optimal"].any()
    counts = ptas_bench.table("coverage", CLAIMS)[["optimal", "certified", "feasible"]]
    assert counts.to_numpy().tolist() == [[0, 1, 0], [0, 0, 2]]
    assert ptas_bench.table("eps", CLAIMS)["worst_gap"].isna().tolist() == [False, True]


def test_a_colon_in_an_option_does_not_make_a_plug_in():
    assert runs_of((0, "cpsat(x=a:b)", "optimal", 5, 5))["reference"].tolist() == [5]


def test_stored_results_that_trusted_a_plug_in_are_read_without_that_trust(tmp_path):
    trusting = CLAIMS.assign(
        status=["certified", "optimal", "certified"],
        reason=np.nan,
        reference=[104, 104, 49],
        reference_is_optimal=[True, True, False],
        ratio=[105 / 104, 1, 50 / 49],
    )
    write_csv(tmp_path / "runs.csv", trusting.drop(columns=list(COLUMNS)[list(COLUMNS).index("objective") :]))
    columns = ["status", "reason", "lower_bound", "reference", "reference_is_optimal", "ratio"]
    pd.testing.assert_frame_equal(read_runs(tmp_path)[columns], CLAIMS[columns], check_dtype=False)


def test_an_algorithm_without_any_schedule_is_named_with_its_first_reason():
    none = (np.nan, np.nan)
    runs = runs_of(
        *[(0, "lp", "skipped", *none), (1, "lp", "killed", *none), (2, "lp", "error", *none)],
        *[(0, "qp", "skipped", *none), (0, "spt", "error", *none), (1, "spt", "feasible", 5, np.nan)],
    ).assign(reason=list("abcdef"))
    assert list(failures(runs)) == [
        "Every run of lp failed (2 in all). The first reason: b",
        "Every run of qp was skipped (1 in all). The first reason: d",
    ]


@pytest.mark.parametrize("algorithm", ["ptas", "mine:f"])
def test_a_report_of_nothing_but_failures_says_so(tmp_path, saved, algorithm):
    runs = runs_of((0, algorithm, "error", np.nan, np.nan)).assign(reason="out of ideas")
    write_csv(tmp_path / "runs.csv", runs)
    saved('{"format": 1, "config": {}}', "sweep.json")
    write_csv(tmp_path / "training.csv", runs[:0])
    write_report(tmp_path, {}, SavedParts(tmp_path / "parts", "any"))
    assert f"Every run of {algorithm} failed" in (tmp_path / "report.html").read_text()
