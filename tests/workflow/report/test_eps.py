"""The figure of eps against the ratio, and the table `break_even`, on costs that are set by hand."""

import numpy as np
import pandas as pd
import pytest

import ptas_bench
from figures import assert_in_view
from ptas_bench.report.analysis.selection import labelled
from ptas_bench.report.sections.findings import findings
from ptas_bench.sweep.columns import REFERENCE_COLUMNS
from ptas_bench.sweep.results.option_columns import with_options
from ptas_bench.sweep.results.runs_table import typed, with_references

COSTS = {1: 103, 0.5: 120, 0.2: 104, 0.1: 100}
"""Of ptas. It leads smith at eps = 1 by luck, and for good from 0.2 on."""


def runs_of(*rows):
    """Rows of experiment, family, algorithm, eps, cost and seconds, each on two seeds."""
    runs = pd.DataFrame(rows, columns=["experiment", "family", "algorithm", "eps", "cost", "seconds"])
    runs = pd.concat([runs.assign(seed=seed) for seed in (0, 1)], ignore_index=True)
    runs = runs.assign(instance=runs["family"] + runs["seed"].astype(str), problem="1|r_j|ΣC_j", n=5, m=1)
    runs = runs.assign(lower_bound=100, status=np.where(runs["cost"].isna(), "error", "feasible"))
    return with_options(with_references(typed(runs)))


RUNS = runs_of(
    *[("a", "bursts", "ptas", eps, cost, 2 / eps) for eps, cost in COSTS.items()],
    *[("a", "bursts", "ptas-paper", eps, 250, 1) for eps in COSTS],
    ("a", "bursts", "smith", None, 105, 0.5),
    ("elsewhere", "bursts", "lp", None, 100, 9),
    ("other instances", "correlated", "spt", None, 101, 1),
    *[("traps", "long-job", "ptas", eps, 100 + 90 * eps, 1) for eps in COSTS],
    ("traps", "long-job", "smith", None, 900, 1),
    ("traps", "long-job", "exact", None, 100, 1),
)


def test_break_even_is_the_eps_from_which_on_down_the_scheme_leads():
    rows = ptas_bench.table("break_even", RUNS).set_index(["algorithm", "against"])
    assert rows.loc[("ptas", "smith"), ["eps", "times as long", "mean"]].tolist() == [0.2, 20, 1.04]
    assert rows["eps"].isna().to_dict() == {
        ("ptas", "smith"): False,
        ("ptas", "lp"): True,  # a tie is no lead
        ("ptas-paper", "smith"): True,
        ("ptas-paper", "lp"): True,
    }


@pytest.mark.parametrize(("failing", "eps"), [("eps == 0.2", 0.1), ("algorithm == 'smith'", 1)])
def test_a_failure_on_one_instance_loses(failing, eps):
    fails = RUNS.eval(failing) & (RUNS["seed"] == 0)
    runs = RUNS.assign(**{column: RUNS[column].mask(fails) for column in ("cost", "ratio", "ratio_at_least")})
    assert ptas_bench.table("break_even", runs)["eps"].iloc[0] == eps


def test_it_leads_the_findings():
    made = {name: ptas_bench.table(name, RUNS) for name in ("table1", "limits", "break_even", "differences")}
    first, second, *_ = findings(labelled(RUNS), made, pd.DataFrame(columns=REFERENCE_COLUMNS))
    assert first.startswith(
        "ptas is better on average than smith once eps is at most 0.2. It then takes 20 times"
    )
    assert second.startswith("ptas is not better on average than lp even at eps = 0.1")


def test_the_figure_has_opponents_worst_cases_and_limits():
    is_stopped = (RUNS["algorithm"] == "ptas-paper") & (RUNS["eps"] == 0.1) & (RUNS["seed"] == 0)
    figure = ptas_bench.figure("eps_ratio", RUNS.assign(status=RUNS["status"].mask(is_stopped, "limit")))
    assert_in_view(figure)
    (axis,) = figure.axes
    lines = {line.get_label(): line.get_xydata() for line in axis.lines}
    assert lines["smith"][:, 1] == pytest.approx(0.05)
    assert lines["lp"][:, 1] == pytest.approx(0)
    assert "spt" not in lines
    assert lines["ptas"][:, 1] == pytest.approx([0, 0.04, 0.2, 0.03])
    assert lines["some runs met a limit"].tolist() == [[0.1, 1.5]]
    (worst,) = (line for line in axis.lines if line.get_linestyle() == ":" and len(line.get_xdata()))
    assert worst.get_ydata() == pytest.approx(0.9 * worst.get_xdata())
    assert "1 + eps, promised by\nptas" in lines
    for words in "not promised by ptas-paper", "are of bursts. 2 instances", "are of long-job. 2 instances":
        assert words in figure.caption


def test_no_promise_is_drawn_where_none_was_made():
    for runs in RUNS[RUNS["algorithm"] != "ptas"], RUNS.assign(objective="flow", flow_time=RUNS["cost"]):
        (axis,) = ptas_bench.figure("eps_ratio", runs).axes
        assert not any("1 + eps" in line.get_label() for line in axis.lines)
