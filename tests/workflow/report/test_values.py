"""Every value of `pivot`, worked out again from its definition in plain pandas."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import ptas_bench
from ptas_bench.sweep import columns
from ptas_bench.sweep.results.option_columns import with_options
from ptas_bench.sweep.results.runs_table import typed, with_references

REPETITIONS = {"smith": 1, "local-search": 2, "mine:frail": 2}
CELL = ["n", "algorithm"]


def random_runs():
    """With repetitions, failures, ties, limits, unknown optima, and a copy of each size's first instance."""
    rng, rows = np.random.default_rng(1), []
    for n, rho, seed in product([5, 9], [1, 2], range(6)):
        jobs = f"{n}-{rho}-{seed % 5}"
        optimum, is_known = 100 + 10 * (seed % 5) + rho, seed % 5 != 2
        for name, count in REPETITIONS.items():
            for repetition in range(count):
                has_failed = (name, seed, rho, repetition) == ("mine:frail", 3, 1, 1)
                cost = optimum + rng.choice([0, 0, 3, 8]) * (name != "smith" or seed != 1)
                status = "error" if has_failed else rng.choice(["optimal", "feasible", "limit"])
                rows.append(
                    {name: rng.integers(1, 50) for name in columns.MEASURES if name in columns.COLUMNS}
                    | {"n": n, "seed": seed, "family": f"f(rho={rho})", "algorithm": name, "status": status}
                    | {"instance": f"{n}-{rho}-{seed}", "instance_digest": jobs, "repetition": repetition}
                    | {"cost": np.nan if has_failed else cost, "lower_bound": optimum - 4 * (not is_known)}
                    | {"known_value": optimum + 3 if rho == 1 else np.nan, "known_rounding": 0.5}
                    | {"seconds_to_1_percent": np.nan if (n, seed) == (5, 4) else rng.random()}
                    | {"proven_ratio": 9, "flow_bound": 0}
                )
    runs = pd.DataFrame(rows).assign(experiment="a", problem="1|r_j|ΣC_j", m=1, objective="completion")
    return with_options(with_references(typed(runs)))


RUNS = random_runs()


def with_measures(runs):
    costs = runs.fillna({"cost": np.inf}).groupby(["instance_digest", "algorithm"])["cost"].agg(np.mean)
    ranks = costs.groupby("instance_digest").rank().rename("rank")
    return runs.join(ranks, on=["instance_digest", "algorithm"]).assign(
        deviation=100 * (runs["ratio"] - 1),
        deviation_at_least=100 * (runs["ratio_at_least"] - 1),
        gap=(runs["cost"] / runs["lower_bound"] - 1).where(runs["algorithm"] != "mine:frail"),
        harm=runs["ratio"],
        harm_at_least=runs["ratio_at_least"],
        known_limit=np.nan,
        known_ratio=runs["cost"] / runs["known_value"],
        seconds_to_prove=runs["seconds"].where(runs["status"] == "optimal"),
        seconds_to_1_percent=runs["seconds_to_1_percent"].fillna(np.inf),
    )


EVERY = with_measures(RUNS)
COMPARED = EVERY[~EVERY["instance"].isin(RUNS.loc[RUNS["cost"].isna(), "instance"])]


def interval(own, measure):
    """The jackknife over seeds, of which the last only repeats the first."""
    means = own.groupby("instance_digest").agg(value=(measure, "mean"), seed=("seed", "min")).dropna()
    without = np.array([means.loc[means["seed"] != seed, "value"].mean() for seed in set(means["seed"])])
    if len(without) < 2 or not np.isfinite(without).all():
        return np.nan, np.nan
    margin = stats.t.ppf(0.975, len(without) - 1) * np.sqrt((len(without) - 1) * without.var())
    return means["value"].mean() - margin, means["value"].mean() + margin


def by_definition(own, statistic, measure):
    values = own[measure].astype(float)
    per_instance = values.groupby(own["instance_digest"]).mean().dropna()
    match statistic:
        case "mean":
            return per_instance.mean()
        case "sgm":
            return stats.gmean(per_instance + 1) - 1 if len(per_instance) else np.nan
        case "low":
            return interval(
                own, f"{measure}_at_least" if measure in ("ratio", "deviation", "harm") else measure
            )[0]
        case "high":
            return interval(own, measure)[1]
        case "count":
            return np.isfinite(values).sum()
        case "p90" | "p95" | "p99":
            return (
                values.dropna().clip(upper=1e300).quantile(int(statistic[1:]) / 100)
                if values.count()
                else np.nan
            )
        case "median" if not values.count():
            return np.nan
        case "std" if np.isinf(values).any():
            return np.nan
    return values.agg(statistic)


def assert_same(found, expected):
    expected = expected.astype(float).where(lambda values: values < 1e290).reindex(found.index)
    assert found.astype(float).tolist() == pytest.approx(expected.tolist(), abs=1e-9, nan_ok=True), found.name


@pytest.mark.parametrize("statistic", columns.STATISTICS)
def test_each_statistic_of_each_measure(statistic):
    measures = [*columns.MEASURES, *columns.FURTHER_MEASURES]
    table = ptas_bench.pivot(RUNS, CELL, None, [f"{statistic}_{measure}" for measure in measures])
    for column in table.columns.drop("failed"):
        measure = column.removeprefix(f"{statistic}_")
        cells = (EVERY if measure in ("rank", "primal_integral") else COMPARED).groupby(CELL)
        assert_same(
            table[column], pd.Series({key: by_definition(own, statistic, measure) for key, own in cells})
        )


def test_each_tally_and_the_rest():
    definitions = {
        "runs": len,
        "instances": lambda own: own["instance_digest"].nunique(),
        "known_instances": lambda own: own.dropna(subset="known_value")["instance_digest"].nunique(),
        "optimum_known": lambda own: (own["best_cost"] == own["reference"]).sum(),
        "optimal": lambda own: (own["cost"] == own["reference"]).sum(),
        "best": lambda own: (own["cost"] == own["best_cost"]).sum(),
        "met": lambda own: (own["cost"] == own["known_value"]).sum(),
        "beaten": lambda own: (own["cost"] < own["known_value"]).sum(),
        "at_limit": lambda own: (own["status"] == "limit").sum(),
        "proven": lambda own: (own["status"] == "optimal").sum(),
        "searched": lambda own: (own["states"] > 0).sum(),
        **{f"status_{one}": lambda own, one=one: (own["status"] == one).sum() for one in columns.STATUSES},
        "ratio_of_means": lambda own: own["cost"].mean() / own["reference"].mean(),
    }
    assert {*definitions, "failed"} >= {*columns.TALLIES, *columns.FURTHER_TALLIES}
    table = ptas_bench.pivot(RUNS, CELL, None, [*definitions, "failed", "worst_instance"])
    for name, definition in definitions.items():
        assert_same(table[name], pd.Series({key: definition(own) for key, own in COMPARED.groupby(CELL)}))
    assert_same(table["failed"], RUNS["cost"].isna().groupby([RUNS[axis] for axis in CELL]).sum())
    for key, own in COMPARED.groupby(CELL):
        worst = own[own["ratio_at_least"] == own["ratio_at_least"].max()]
        assert table.loc[key, "worst_instance"] in set(worst["instance"])


def test_all_runs_leaves_out_no_instance():
    table = ptas_bench.pivot(RUNS, CELL, None, "cost", all_runs=True)
    cells = EVERY.groupby(CELL)
    assert_same(table["cost"], pd.Series({key: by_definition(own, "mean", "cost") for key, own in cells}))


def test_the_table_of_ranks_has_the_same_mean_ranks():
    pairs = ptas_bench.table("ranks", RUNS)
    means = ptas_bench.pivot(RUNS, "algorithm", None, "rank")["rank"]
    assert pairs["mean_rank"].tolist() == pytest.approx(means[pairs["algorithm"]].tolist())
    assert pairs["against_rank"].tolist() == pytest.approx(means[pairs["against"]].tolist())


def test_an_option_keeps_the_name_of_a_newer_value():
    runs = RUNS.assign(rank=7, met=3, adversarial=True)
    table = ptas_bench.pivot(runs, "n", None, ["rank", "met"], where={"adversarial": True})
    assert table.loc[5, ["rank", "met"]].tolist() == [7, 3]
    pd.testing.assert_frame_equal(ptas_bench.table("known", runs), ptas_bench.table("known", RUNS))
    assert ptas_bench.figure("time_n", runs).axes
