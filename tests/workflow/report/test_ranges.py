"""Where the optimum is unknown a ratio is a range, and on flow time it is a ratio of flow times."""

import numpy as np
import pandas as pd
import pytest

import ptas_bench
from ptas_bench.presentation.grid import columns_of
from ptas_bench.report import standard
from ptas_bench.report.analysis.selection import labelled
from ptas_bench.report.engine.plots import point_labels
from ptas_bench.report.sections.findings import findings
from ptas_bench.sweep.columns import COLUMNS, REFERENCE_COLUMNS
from ptas_bench.sweep.contents import STANDARD
from ptas_bench.sweep.results.runs_table import with_references

SHARED = {"experiment": "a", "problem": "1|r_j|Σw_jC_j", "family": "bursts", "n": 5, "m": 1, "instance": "x"}


def cells(table):
    return list(zip(*(column.cells for column in columns_of(table)), strict=True))


def runs_of(ours, theirs, bound, objective="completion"):
    """Release dates make up 90 of each cost."""
    runs = pd.DataFrame(
        {"algorithm": ["ptas", "alpha-per-job"], "cost": [ours, theirs], "eps": [0.5, np.nan]}
    )
    runs = runs.assign(lower_bound=bound, flow_bound=bound - 90, flow_time=runs["cost"] - 90, seconds=1.0)
    runs = runs.assign(**SHARED, objective=objective, status=["certified", "feasible"])
    return with_references(runs.reindex(columns=COLUMNS).astype({"violation": object}))


def found(runs):
    made = {name: ptas_bench.table(name, runs) for name in ("table1", "limits", "break_even", "differences")}
    return " ".join(findings(labelled(runs), made, pd.DataFrame(columns=REFERENCE_COLUMNS)))


@pytest.mark.parametrize("table", ["table1", "ratios", "eps"])
def test_a_table_shows_a_range_unless_the_optimum_is_known(table):
    assert "1.0000–1.1000" in cells(ptas_bench.table(table, runs_of(110, 121, 100)))[0]
    assert "1.0000--1.1000" in ptas_bench.latex(ptas_bench.table(table, runs_of(110, 121, 100)))
    assert "–" not in str(cells(ptas_bench.table(table, runs_of(110, 121, 110))))


def test_no_finding_ranks_overlapping_ranges():
    assert "on 0 of 1 problems and above it on 0; on 1 they tie" in found(runs_of(110, 112, 100))
    assert "on 1 of 1 problems and above it on 0." in found(runs_of(110, 132, 100))
    assert "it was 0 % to 10 % above the optimum on average" in found(runs_of(110, 112, 100))


@pytest.mark.parametrize("figure", ["eps_ratio", "quality_time"])
@pytest.mark.parametrize(("bound", "bars"), [(100, [[0, 0.1]]), (110, [])])
def test_a_figure_draws_a_bar_over_the_range(figure, bound, bars):
    axis = ptas_bench.figure(figure, runs_of(110, 121, bound)).axes[0]
    drawn = next(lines for lines in axis.collections if hasattr(lines, "get_segments"))
    assert [segment[:, 1].round(9).tolist() for segment in drawn.get_segments()] == bars


def test_on_flow_time_the_ratios_are_of_flow_times():
    runs = runs_of(110, 130, 100, "flow")
    assert (runs["ratio_at_least"].tolist(), runs["ratio"].tolist()) == ([1, 2], [2, 4])
    assert ptas_bench.table("paired", runs)[["mean", "objective"]].iloc[0].tolist() == [2, "flow"]
    assert ptas_bench.table("table1", runs).empty
    assert "flow time" in ptas_bench.figure("profiles", runs).axes[0].get_title()


def test_a_range_whose_ends_print_alike_is_one_number():
    assert "–" not in str(cells(ptas_bench.table("eps", runs_of(110, 121, 109.9999))))


def test_a_range_in_a_finding_says_that_it_is_an_uncertainty():
    assert "where the optimum is unknown" in found(runs_of(110, 112, 100))
    assert "where the optimum is unknown" not in found(runs_of(110, 112, 110))


def test_the_findings_open_with_eps_or_with_ones_own_algorithm():
    runs = runs_of(110, 121, 110)
    assert found(runs).startswith("At eps = 0.5, ptas may be 50 % above the optimum.")
    assert "most often from ptas (on 1 of 1 instance)." in found(runs)
    mine = runs.assign(algorithm=runs["algorithm"].replace({"alpha-per-job": "mine:rule"}))
    assert found(mine).startswith(
        "mine:rule gave a schedule on 1 instance, and it was 10 % above the optimum"
    )
    assert "it won 0, tied 0 and lost 1" in found(mine)


def test_a_finding_says_why_a_run_did_not_prove_its_promise():
    runs = runs_of(110, 121, 110)
    assert "its promise in 1 of 1 run." in found(runs)
    stopped = runs.assign(status=["limit", "feasible"])
    assert "in 0 of 1 run; 1 met a limit of time or memory first." in found(stopped)


def test_every_table_and_figure_stands_under_one_question():
    assert sorted(STANDARD) == sorted(
        [*(f"tables/{name}" for name in standard.TABLES), *(f"figures/{name}" for name in standard.FIGURES)]
    )


def test_quality_against_time_names_each_point_on_a_line_of_its_own():
    names = ptas_bench.figure("quality_time", runs_of(110, 110, 100)).axes[0].texts
    assert [name.get_text() for name in names] == ["ptas", "alpha-per-job"]
    assert names[1].xyann[1] - names[0].xyann[1] == pytest.approx(point_labels.LINE_HEIGHT)


@pytest.mark.parametrize(
    ("heights", "spread"),
    [([0.2, 0.21, 0.7], [0.2, 0.26, 0.7]), ([0, 0], [0.03, 0.09]), ([0.5, 1, 1], [0.5, 0.91, 0.97])],
)
def test_names_move_apart_and_stay_in_the_panel(heights, spread):
    assert point_labels.spread_out(np.array(heights)) == pytest.approx(spread)
