"""Levels of noise as an axis of a sweep."""

import numpy as np
import pytest

import laboratory
import ptas
import ptas_bench
from contest import FIVE, config_of
from ptas_bench.families.noise import with_noise

RULE = """
import ptas_bench
@ptas_bench.priority(lengths=False)
def trusting(jobs):
    return jobs.predicted / jobs.w
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "jobs.csv").write_text(FIVE)
    (tmp_path / "believer.py").write_text(RULE)


def test_the_models():
    instance = ptas.Instance([100] * 4000 + [0] * 100)
    gaussian = with_noise(instance, "gaussian", 5).predicted
    assert gaussian.min() > 0 and gaussian[:4000].std() == pytest.approx(5, rel=0.05)
    assert np.log(with_noise(instance, "lognormal", 2).predicted[:4000]).std() == pytest.approx(2, rel=0.05)
    assert (with_noise(instance, "gaussian", 0).predicted == instance.p).all()


def test_all_levels_share_a_reference_and_the_runs_that_read_no_prediction(tmp_path):
    experiment = {
        "name": "a",
        "problems": "single-preemptive",
        "families": "hariri-potts",
        "n": 8,
        "seeds": 2,
    }
    experiment |= {
        "noise": {"sigma": [0, 500]},
        "algorithms": ["smith", "follow-prediction", "believer:trusting"],
    }
    done = laboratory.sweep({"experiments": [experiment]})
    runs = done.runs
    assert len(done.table("references")) == 2 and runs.seconds.nunique() == 2 + 4 + 4
    assert runs.reference_is_optimal.all() and runs.groupby("seed").reference.nunique().max() == 1
    table = ptas_bench.pivot(runs, "sigma", "algorithm", "ratio")
    assert table.loc[0].nunique() == 1 and table.loc[0, "smith"] == table.loc[500, "smith"]
    assert (
        table.loc[500, "believer:trusting"] == table.loc[500, "follow-prediction"] > table.loc[500, "smith"]
    )
    assert "Online, and so blind to later jobs: follow-prediction, believer:trusting." in table.attrs["note"]
    means = runs.query("algorithm == 'smith'")[["cost", "reference"]].mean()
    pooled = ptas_bench.pivot(runs, "algorithm", None, "ratio_of_means").xs(0, level="sigma")
    assert pooled.loc["smith", "ratio_of_means"] == pytest.approx(means.cost / means.reference, rel=1e-12)
    last = runs.iloc[-1]
    assert ptas_bench.run("believer:trusting", ptas.read(done.folder / last.instance)).cost == last.cost


def test_a_job_file_gets_noise_too():
    done = laboratory.sweep(config_of("follow-prediction", noise={"model": "lognormal", "sigma": [0, 0.5]}))
    assert done.runs.sigma.tolist() == [0, 0.5] and done.table("files").file.tolist() == ["jobs.csv"]


def test_a_rule_that_needs_predictions_is_skipped_without_them():
    runs = laboratory.sweep(config_of("follow-prediction", "believer:trusting", time_limit=10)).runs
    assert set(runs.status) == {"skipped"} and runs.reason.str.contains("needs predictions").all()
