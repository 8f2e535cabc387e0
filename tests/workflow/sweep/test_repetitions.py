"""Repetitions, baselines and training, from the config to the tables."""

import shutil
import sys

import pandas as pd
import pytest

import laboratory
import plug_ins
import ptas
import ptas_bench

GRID = {"name": "a", "problems": "single", "families": {"name": "hariri-potts", "rho": [0.2]}, "n": 12}
VARIANTS = {"name": "noisy:shuffled", "patience": [-9, 1, 400]}
SHUFFLE = "import random, sys; random.seed(sys.argv[2]); jobs = random.sample(range(1, 13), 12); "
SHUFFLE += "print('M1:', *jobs, file=open(sys.argv[1], 'w'))"


@pytest.fixture
def swept(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(plug_ins.__file__, "noisy.py")
    return lambda experiment, **keys: laboratory.sweep(
        {"name": "trial", "batches": 1, "experiments": [experiment]} | keys
    )


@pytest.mark.parametrize(
    "source",
    [GRID, {"name": "a", "files": "jobs.csv"}, {"name": "a", "library": "single-against-common-alpha-n12"}],
)
def test_whatever_takes_a_seed_is_repeated_with_other_seeds(swept, saved, source):
    saved("p\n" + "\n".join(map(str, range(1, 13))))
    program = {"name": "dice", "command": [sys.executable, "-S", "-c", SHUFFLE, "{schedule}", "{seed}"]}
    seeded = [{"name": "local-search", "moves_per_job": 1}, "noisy:shuffled", program]
    done = swept(source | {"algorithms": ["spt", "noisy:in_input_order", *seeded], "repetitions": 3})
    runs = done.runs
    assert runs["repetition"].tolist() == [0, 0, *[0, 1, 2] * 3]
    assert runs["run_seed"].nunique() == runs.query("algorithm == 'dice'")["cost"].nunique() == 3
    assert done.notes == [
        "in the experiment 'a' noisy:in_input_order takes no seed, so it runs once whatever the repetitions"
    ]
    last = runs.query("algorithm == 'noisy:shuffled'").iloc[-1]
    instance = ptas.read(done.folder / last["instance"])
    assert ptas_bench.run("noisy:shuffled", instance, seed=int(last["run_seed"])).cost == last["cost"]
    assert set(ptas_bench.load_progress(done.folder)["repetition"]) == {0, 1, 2}
    assert ptas_bench.table("paired", runs)["pairs"].tolist() == [1] * 4


def test_more_repetitions_keep_the_runs_that_there_are(swept):
    once, thrice = (swept(GRID | {"algorithms": "local-search", "repetitions": k}).runs for k in (1, 3))
    assert thrice["seconds"].isin(once["seconds"]).tolist() == [True, False, False]


def test_training_chooses_on_other_instances_than_those_that_rate(swept):
    keys = {"algorithms": ["spt", VARIANTS], "seeds": 2, "training_seeds": 3, "baseline": "noisy:shuffled"}
    done = swept(GRID | keys)
    runs, training = done.runs, pd.read_csv(done.folder / "training.csv")
    assert (len(runs), len(training), set(runs["seed"]) & set(training["seed"])) == (8, 9, set())
    costs = training.pivot(index="seed", columns="algorithm", values="cost")
    winner = costs.div(costs.min(axis=1), axis=0).mean().idxmin()
    assert set(runs.query("chosen")["algorithm"]) == {"spt", winner}
    assert ptas_bench.pivot(runs, values="ratio").columns.tolist() == ["spt", winner]
    assert ptas_bench.pivot(runs, "patience", values="ratio").index.dropna().tolist() == [-9, 1, 400]
    assert ptas_bench.table("paired", runs)[["algorithm", "baseline"]].to_numpy().tolist() == [
        ["spt", winner]
    ]


def test_the_choice_ignores_the_rated_instances(swept):
    experiment = GRID | {"algorithms": [VARIANTS], "training_seeds": 1}
    done = swept(experiment)
    (favoured,) = done.table("training").query("patience == 400")["cost"]
    rated = set(done.runs["cost"])

    def reverse_the_training(record):
        if record["cost"] not in rated:
            record["cost"] = 1e9 if record["cost"] == favoured else 2e9

    laboratory.forge(done, "run", reverse_the_training)
    runs = swept(experiment).runs
    assert (
        runs.loc[runs["chosen"], "patience"].tolist()
        == runs.nlargest(1, "cost")["patience"].tolist()
        == [400]
    )


def test_an_instance_beyond_the_optimum_gets_the_hybrid_as_its_reference(swept):
    done = swept(GRID | {"n": 500, "algorithms": ["smith", "spt"], "reference_eps": 0.01})
    runs, (reference,) = done.runs, pd.read_csv(done.folder / "references.csv").to_dict("records")
    assert (reference["status"], reference["eps"], pd.isna(reference["violation"])) == (
        "certified",
        0.01,
        True,
    )
    assert (runs["ratio"] / runs["ratio_at_least"] > 1).all()
    assert (runs["ratio"] / runs["ratio_at_least"] <= 1.01).all()


@pytest.mark.parametrize(
    ("changes", "keys", "cause"),
    [
        ({"baseline": "smith"}, {}, "unknown baseline 'smith'.*spt"),
        ({"baseline": "noisy:shuffled"}, {}, r"several variants.*patience=400"),
        ({"seeds": 3, "training_seeds": [2, 9]}, {}, "the seed 2 is in both"),
        ({"repetitions": 0}, {}, "repetitions"),
        ({}, {"tables": [{"name": "t", "rows": ["n", "roh"]}]}, "table t: unknown axis 'roh'.*patience.*rho"),
        ({}, {"tables": [{"name": "t", "values": "max_deviatoin"}]}, "did you mean 'max_deviation'"),
        ({}, {"tables": [{"name": "t", "rows": []}]}, "rows must name"),
        ({}, {"tables": [{"name": "Ratios"}]}, "has a table 'Ratios' already"),
        ({}, {"tables": [{"name": "../t"}]}, "name"),
        ({}, {"figures": [{"name": "f", "x": "rho", "panels": "k"}]}, "figure f: unknown axis 'k'"),
        ({}, {"figures": [{"name": "f", "x": "rho", "experiment": "b"}]}, "unknown experiment 'b'"),
        ({}, {"figures": [{"name": "f", "x": "rho", "y": "speed"}]}, "unknown value 'speed'"),
    ],
)
def test_a_mistake_is_refused_before_any_work(swept, changes, keys, cause):
    with pytest.raises(ptas.InputError, match=cause):
        swept(GRID | {"algorithms": ["spt", VARIANTS]} | changes, **keys)
