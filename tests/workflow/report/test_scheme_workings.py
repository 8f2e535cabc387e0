"""The tables and figures on why the scheme works."""

import numpy as np
import pandas as pd
import pytest

import ptas_bench
from ptas.jobs import jobs_of
from ptas.simplify.pipeline import simplify
from ptas.simplify.waiting import patience
from ptas_bench.report import standard
from ptas_bench.report.engine.derived_axes import STEPS, worst_case_digits
from ptas_bench.sweep.columns import COLUMNS
from ptas_bench.sweep.side_studies.loss_ledger import losses

SHARED = {
    "experiment": "a",
    "problem": "1|r_j|Σw_jC_j",
    "family": "bursts",
    "n": 5,
    "objective": "completion",
}


def runs_of(columns, *rows):
    runs = pd.DataFrame(rows, columns=columns.split())
    return runs.assign(**SHARED).reindex(columns=COLUMNS)


def test_the_ablation_compares_only_runs_that_all_variants_have():
    runs = runs_of(
        "instance algorithm eps status seconds states",
        ("x", "ptas", 0.1, "certified", 1.0, 10),
        ("x", "ptas(without=prices)", 0.1, "limit", 5.0, 900),
        ("x", "smith", np.nan, "feasible", 0.0, np.nan),
        ("alone", "ptas", 0.1, "certified", 99.0, 99),
    )
    rows = ptas_bench.table("ablation", runs)[["without", "runs", "certified", "seconds", "mean_states"]]
    assert rows.to_numpy().tolist() == [["nothing", 1, 1, 1, 10], ["prices", 1, 0, 5, 900]]


def test_the_steps_are_shares_of_the_runs():
    runs = runs_of(
        "algorithm eps found_by proof",
        *[("ptas", 0.1, "lemmas", "prices")] * 3,
        ("ptas", 0.1, "dynamic program", "window search"),
    )
    for name, shares in ("steps", [0.75, 0, 0.25]), ("bound_steps", [0, 0.75, 0.25]):
        (axis,) = ptas_bench.figure(name, runs.assign(cost=1.0, m=1, instance=list("abcd"))).axes
        assert {bars.get_label(): bars[0].get_height() for bars in axis.containers} == dict(
            zip(STEPS, shares, strict=True)
        )


@pytest.mark.parametrize("delta", [1.0, 0.5, 0.2])
def test_the_worst_case_covers_the_sets_of_a_crowded_instance(delta):
    items = simplify(jobs_of(ptas_bench.generate("many-scales", "single", 20_000)), delta).items
    classes, sizes = np.unique(np.column_stack([items.r, items.fastest]), axis=0, return_counts=True)
    span = (1 + delta) * patience(items, delta)
    in_doubt = ((classes[:, 0] <= t) & (classes[:, 0] * span >= t) for t in np.unique(items.r))
    assert 1 < max(np.log10(sizes[own] + 1).sum() for own in in_doubt) <= worst_case_digits(delta)


def test_the_ledger_by_bounds_encloses_the_exact_one():
    instance = ptas_bench.generate("hariri-potts", "identical", 9, 2)
    exact, bounded = list(losses(instance, 0.5)), list(losses(instance, 0.5, by_bounds=True))
    assert len(exact) == len(bounded) + 1
    for truth, found in zip(exact, bounded, strict=False):
        assert found.measured_at_least * (1 - 1e-9) <= truth.measured <= found.measured * (1 + 1e-9)
    rows = standard.table("ledger", pd.DataFrame(bounded).assign(delta=0.5, large_n=9))
    assert (set(rows["jobs"]), rows["step"].iloc[-1]) == ({"9"}, "all lemmas")
