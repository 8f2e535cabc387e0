"""Where an algorithm wins, and which jobs pay: a real sweep, against plain pandas."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import laboratory
import ptas
import ptas_bench
from figures import assert_in_view
from ptas_bench.report.publish import write_report
from ptas_bench.report.rendering.parts import SavedParts
from ptas_bench.sweep.columns import PROPERTIES
from ptas_bench.sweep.planning import plan

ROOT = Path(__file__).parents[3]
RULES = """
import ptas

def fragile(instance):
    if instance.p.max() > 500:
        raise IndexError("a slip")
    return ptas.Schedule.from_order(instance, instance.r.argsort())

def rival(instance, versus=5, p=0.5):
    return ptas.Schedule.from_order(instance, instance.r.argsort())
"""
FAMILIES = ["hariri-potts", "correlated", "heavy-tails", "many-scales"]
GRID = {"name": "a", "problems": "single", "families": FAMILIES, "n": 30, "seeds": 8}
CONFIG = {
    "batches": 1,
    "reference_time_limit": 0,
    "experiments": [
        GRID | {"algorithms": ["delayed-smith", "smith", "o:fragile", "qp"], "baseline": "smith"},
        {"name": "b", "problems": "unrelated", "families": "awkward", "n": 6, "seeds": 6}
        | {"algorithms": ["spt", "ptas"], "eps": [1, 0.1], "objective": "flow"},
    ],
    "tables": [{"name": "t", "experiment": "a", "of": "jobs", "rows": "p", "bins": 2, "values": "p90_flow"}],
    "figures": [{"name": "f", "experiment": "a", "of": "jobs", "kind": "ecdf", "y": "slowdown"}],
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(place := tmp_path_factory.mktemp("jobs"))
        Path("o.py").write_text(RULES)
        return place / laboratory.sweep(CONFIG).folder


@pytest.fixture(scope="module")
def runs(folder):
    return ptas_bench.load(folder)


@pytest.fixture(scope="module")
def jobs(folder):
    return ptas_bench.load_jobs(folder)


@pytest.mark.filterwarnings("ignore")
def test_the_properties_are_those_of_the_instances_file(folder, runs):
    for run in runs.drop_duplicates("instance").to_dict("records"):
        instance = ptas.read(folder / run["instance"])
        p, r, w = instance.p.reshape(instance.n, -1).min(axis=1), instance.r, instance.w
        load = p.sum() / (instance.machines * np.ptp(r)) if np.ptp(r) else np.nan
        correlations = (stats.spearmanr(p, other).statistic for other in (w, r))
        expected = [load, stats.variation(p), stats.variation(w), *correlations, p.max() / p.sum()]
        assert [run[name] for name in PROPERTIES] == pytest.approx(expected, nan_ok=True, abs=1e-12)


def test_versus_is_over_the_baseline_at_its_least_eps(runs):
    for name, baseline, column in ("a", "algorithm == 'smith'", "cost"), ("b", "eps == 0.1", "flow_time"):
        own = runs[runs["experiment"] == name]
        theirs = own["instance"].map(own.query(baseline).set_index("instance")[column])
        expected = (own[column] / theirs).mask(own[column] == theirs, 1)
        assert own["versus"].tolist() == pytest.approx(expected.tolist(), nan_ok=True)
    assert (
        "The baseline is smith."
        in ptas_bench.pivot(runs, values="versus", where={"experiment": "a"}).attrs["note"]
    )


def test_each_run_has_its_jobs_and_they_add_up_to_its_cost(runs, jobs):
    tried = runs[runs["status"] != "skipped"].reset_index(drop=True)
    of_run = np.repeat(tried.index, tried["n"])
    pd.testing.assert_frame_equal(jobs[list(runs)], tried.loc[of_run].reset_index(drop=True))
    for total, column in ("cost", "completion"), ("flow_time", "flow"):
        sums = (jobs["w"] * jobs[column]).groupby(of_run).sum(min_count=1)
        assert sums.tolist() == pytest.approx(tried[total].tolist(), nan_ok=True)
    assert tried["cost"].isna().any()
    assert (jobs["slowdown"] * jobs["p"]).fillna(jobs["flow"]).tolist() == pytest.approx(
        jobs["flow"].tolist(), nan_ok=True
    )
    assert jobs["job"].head(3).tolist() == ["1", "2", "3"]


def test_percentiles_by_bins_leave_out_the_instances_on_which_one_failed(folder, jobs):
    own = jobs[jobs["experiment"] == "a"]
    table = ptas_bench.pivot(own, "p", values=["p90_flow", "slowdown", "runs"], bins=2)
    is_short = own["p"] <= own["p"].quantile(0.5, "lower")
    fair = own[~own["instance"].isin(own.loc[own["cost"].isna(), "instance"])]
    for name, rows in fair.groupby("algorithm"):
        halves = rows.groupby(~is_short)
        assert table[name, "p90_flow"].tolist() == pytest.approx(halves["flow"].quantile(0.9).tolist())
        means = rows.groupby([~is_short, "instance"])["slowdown"].mean().groupby(level=0).mean()
        assert table[name, "slowdown"].tolist() == pytest.approx(means.tolist())
        assert table[name, "runs"].tolist() == halves["instance"].nunique().tolist()
    write_report(folder, {}, SavedParts(folder / "parts", "any"))
    assert pd.read_csv(folder / "tables/t.csv")["smith"].tolist() == pytest.approx(
        table["smith", "p90_flow"].tolist()
    )
    assert "does better against smith" in (folder / "report.html").read_text()
    assert all((folder / f"figures/{name}.pdf").exists() for name in ("f", "differences"))


def test_bins_go_to_the_continuous_axis_and_stand_at_their_medians(runs):
    own = runs.query("algorithm == 'delayed-smith'")
    quarters = own.groupby(pd.qcut(own["instance_load"], 4))
    (line,) = ptas_bench.plot(own, "instance_load", "versus", bins=4).axes[0].lines
    assert line.get_xydata() == pytest.approx(
        np.c_[quarters["instance_load"].median(), quarters["versus"].mean()]
    )
    assert ptas_bench.pivot(own, ["seed", "instance_load"], bins=2).index.levshape == (8, 2)
    with pytest.raises(ptas.InputError, match="bins groups numbers"):
        ptas_bench.pivot(own, "family", bins=2)


def test_the_kinds_of_plot_show_each_run(runs):
    own = runs.query("experiment == 'a' and algorithm in ['smith', 'delayed-smith']")
    delayed = own.query("algorithm == 'delayed-smith'")
    scatter = ptas_bench.plot(own, "instance_size_variation", "versus", kind="scatter")
    assert (
        scatter.axes[0].collections[0].get_offsets().tolist()
        == delayed[["instance_size_variation", "versus"]].to_numpy().tolist()
    )
    box = ptas_bench.plot(own, "algorithm", "versus", kind="box", panels="n")
    heights = box.axes[0].patches[0].get_path().vertices[:, 1]
    assert [heights.min(), heights.max()] == pytest.approx(delayed["versus"].quantile([0.25, 0.75]).tolist())
    ecdf = ptas_bench.plot(own, "versus", kind="ecdf")
    assert all(
        share == (delayed["versus"] <= x).mean() for x, share in ecdf.axes[0].lines[0].get_xydata()[1:]
    )
    for figure in scatter, box, ecdf:
        assert_in_view(figure)


@pytest.mark.parametrize("share_y", [True, False])
@pytest.mark.parametrize(
    ("kind", "x", "bins"), [("line", "p", 3), ("box", "p", 3), ("scatter", "p", None), ("ecdf", "flow", None)]
)
def test_every_job_is_in_view(jobs, kind, x, bins, share_y):
    own = jobs.query("experiment == 'a' and algorithm != 'o:fragile' and seed < 2")
    assert_in_view(
        ptas_bench.plot(own, x, "slowdown", panels="family", kind=kind, bins=bins, share_y=share_y)
    )


def test_differences_ranks_by_spearmans_correlation(runs):
    rows = ptas_bench.table("differences", runs).query("algorithm == 'delayed-smith'")
    own = runs.query("algorithm == 'delayed-smith'")
    expected = own[list(PROPERTIES)].round(9).corrwith(own["versus"].round(9), method="spearman")
    assert rows["correlation"].tolist() == pytest.approx(expected[rows["property"]].tolist())
    assert rows["correlation"].abs().is_monotonic_decreasing
    swapped = ptas_bench.table("differences", runs, "delayed-smith").query("algorithm == 'smith'")
    assert swapped["correlation"].tolist() == pytest.approx((-rows["correlation"]).tolist())


@pytest.mark.parametrize(
    ("figure", "cause"),
    [
        ({"x": "p", "y": "flow"}, "unknown value 'flow'"),
        ({"of": "jobs", "x": "p", "y": "p99_flow", "kind": "scatter"}, "p99_flow is a value of many"),
        ({"x": "n", "kind": "boxes"}, "did you mean 'box'"),
        ({"x": "n", "bins": 0}, "bins"),
    ],
)
def test_a_mistake_is_refused_before_any_run(figure, cause):
    with pytest.raises(ptas.InputError, match=cause):
        laboratory.planned(
            {"experiments": [GRID | {"algorithms": "smith"}], "figures": [{"name": "f"} | figure]}
        )


def test_an_option_keeps_its_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("o.py").write_text(RULES)
    algorithms = ["smith", {"name": "o:rival", "versus": 7, "p": 0.25}]
    done = laboratory.sweep(
        CONFIG | {"experiments": [GRID | {"seeds": 1, "algorithms": algorithms}], "tables": [], "figures": []}
    )
    jobs = ptas_bench.load_jobs(done.folder)
    last = jobs.iloc[-1]
    assert (last["versus"], last["p"], last["run_versus"] > 1, last["job_p"] > 1) == (7, 0.25, True, True)
    assert len(ptas_bench.pivot(jobs, "job_p", values="flow", bins=3)) == 3


def test_without_completion_times_the_message_says_how_to_get_them(tmp_path, monkeypatch):
    with pytest.raises(ptas.InputError, match="run its config again"):
        ptas_bench.load_jobs(ROOT / "tests/formats/0.4.0/sweep")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(plan, "MOST_JOBS_WITH_COMPLETIONS", 29)
    config = CONFIG | {"experiments": [GRID | {"seeds": 1, "algorithms": "smith"}]}
    folder = laboratory.sweep(config | {"tables": [], "figures": []}).folder
    with pytest.raises(ptas.InputError, match=r"4 runs.*`of: jobs`"):
        ptas_bench.load_jobs(folder)
    assert len(ptas_bench.load_jobs(laboratory.sweep(config).folder)) == 4 * 30
    shutil.copy(folder / "runs.csv", folder / "completions.npz")
    with pytest.raises(ptas.InputError, match="damaged"):
        ptas_bench.load_jobs(folder)
