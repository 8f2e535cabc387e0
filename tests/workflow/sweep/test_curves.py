"""Curves over time, and the figures that are worked out from them."""

import shutil

import numpy as np
import pandas as pd
import pytest

import laboratory
import plug_ins
import ptas
import ptas_bench
from baselines.local_search import local_search
from ptas.budget import Budget
from ptas_bench.runner.curves import MOST_POINTS, Curve
from ptas_bench.sweep.results.primal_integral import with_primal_figures


@pytest.fixture
def swept(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(plug_ins.__file__, "improving.py")

    def sweep(algorithms, **keys):
        grid = {
            "name": "a",
            "problems": "single",
            "families": "hariri-potts",
            "n": 12,
            "algorithms": algorithms,
        }
        done = laboratory.sweep({"name": "trial", "batches": 1, "experiments": [grid | keys]})
        return done.runs, ptas_bench.load_progress(done.folder)

    return sweep


def test_worked_by_hand():
    runs = pd.DataFrame(
        {"status": ["limit", "error", "skipped", "feasible"], "objective": ["completion"] * 3 + ["flow"]}
    ).assign(best_cost=100.0, time_limit=10.0, cost=[100.5, np.nan, np.nan, 1125], flow_time=125.0)
    curves = [[(1, 200, 0), (3, 125, 0), (8, 100.5, 0), (11, 100.5, 90)], [], [], [(2, 1125, 0)]]
    figures = with_primal_figures(runs, curves)
    expected = [1 + 2 * 0.5 + 5 * 0.2 + 2 * 0.5 / 100.5, 10, np.nan, 2 + 8 * 0.2]
    assert figures["primal_integral"].tolist() == pytest.approx(expected, nan_ok=True)
    assert figures["seconds_to_1_percent"].tolist() == pytest.approx([8, *[np.nan] * 3], nan_ok=True)
    assert figures["seconds_to_0_1_percent"].isna().all()


def test_a_long_curve_is_thinned_and_never_flattered():
    times = iter(np.linspace(0.001, 60, 50_000))
    curve = Curve(lambda: next(times))
    for cost in np.linspace(1e6, 1000, 50_000):
        curve.note(cost, 0.0)
    seconds, costs, _ = np.array(curve.ending_at(60, 1000, None)).T
    assert (MOST_POINTS / 3 < len(seconds) <= MOST_POINTS, costs[0], costs[-1]) == (True, 1e6, 1000)
    assert costs == pytest.approx(np.interp(seconds, [0.001, 60], [1e6, 1000]))


@pytest.mark.parametrize("objective", ["completion", "flow"])
def test_every_anytime_algorithm_has_a_curve_that_ends_at_its_result(swept, objective):
    names = ["ptas", "ptas-hybrid", "cpsat", "local-search", "improving:improves", "smith"]
    runs, progress = swept(names, eps=0.001, objective=objective, seeds=[2])
    for run in runs.itertuples():
        own = progress[progress["algorithm"] == run.algorithm]
        assert (len(own) > 1) == (run.algorithm != "smith")
        assert own["seconds"].is_monotonic_increasing
        assert own["cost"].is_monotonic_decreasing
        assert own["lower_bound"].dropna().is_monotonic_increasing
        assert (own["cost"].iloc[-1], own["seconds"].max() <= run.seconds + 1e-6) == (run.cost, True)
        assert not (own["lower_bound"] > runs["cost"].min()).any()
    table = ptas_bench.table("primal_integrals", runs).set_index("algorithm")
    assert table.at["cpsat", "primal_integral"] < table.at["smith", "primal_integral"]
    (axis,) = ptas_bench.figure("progress", runs[runs["algorithm"] != "ptas"]).axes
    assert set(axis.get_legend_handles_labels()[1]) == set(names[1:])


def test_a_generator_that_overruns_keeps_its_best(swept):
    runs, progress = swept(["improving:yields_without_end", "improving:yields_and_spins"], time_limit=0.2)
    assert (runs["status"].tolist(), len(progress)) == (["limit", "limit"], 2)
    assert runs["reason"].str.contains("time limit").all()
    assert runs["cost"].notna().all()


def test_what_a_generator_yields_is_checked():
    def cheats(instance):
        yield plug_ins.in_input_order(instance)
        yield plug_ins.overlaps(instance)

    with pytest.raises(ptas.InvalidResult, match="overlap"):
        ptas_bench.run(cheats, ptas.Instance([1, 2]))


def test_being_watched_does_not_change_local_search():
    instance, heard = ptas_bench.generate("hariri-potts", "unrelated", n=60), []
    watched = local_search(
        instance, Budget(on_progress=lambda cost, _: heard.append(cost)), moves_per_job=500
    )
    assert len(heard) > 2
    assert (
        watched.schedule.start.tolist()
        == local_search(instance, Budget(), moves_per_job=500).schedule.start.tolist()
    )
