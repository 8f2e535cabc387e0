"""The user's own tables and plots, on runs whose figures can be worked out by hand."""

import io
import re
import shutil
import subprocess
from itertools import combinations, product
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.text import Text

import ptas
import ptas_bench
from figures import OF_ONE_SEED, assert_in_view
from ptas_bench.report.analysis.labels import NO_LABELS
from ptas_bench.report.own_views import QUESTION, OwnViews
from ptas_bench.sweep.columns import COLUMNS, PROPERTIES
from ptas_bench.sweep.contents import ON_EPS
from ptas_bench.sweep.results.option_columns import with_options
from ptas_bench.sweep.results.runs_table import typed, with_references

ROOT = Path(__file__).parents[3]
SHARED = {
    "experiment": "a",
    "problem": "1|r_j|ΣC_j",
    "n": 5,
    "m": 1,
    "objective": "completion",
    "seconds": 2.0,
}


def runs_of(*rows, bound=100):
    """Rows of rho, seed, algorithm and cost. The optimum of each instance is at least `bound`."""
    runs = pd.DataFrame(rows, columns=["rho", "seed", "algorithm", "cost"]).assign(
        **SHARED, lower_bound=bound
    )
    runs = runs.assign(
        family=[f"mine:jobs(rho={rho})" for rho, *_ in rows],
        instance=[f"{rho}-{seed}" for rho, seed, *_ in rows],
        repetition=runs.groupby(["rho", "seed", "algorithm"]).cumcount(),
        status=np.where(runs["cost"].isna(), "error", "feasible"),
    )
    return with_options(with_references(typed(runs.reindex(columns=COLUMNS))))


RUNS = runs_of(
    *[(10, 0, "spt", 110), (10, 0, "smith", 100), (10, 0, "smith", 104)],
    *[(10, 1, "spt", 100), (10, 1, "smith", 106), (10, 1, "smith", 100)],
    *[(2, 0, "spt", 130), (2, 0, "smith", 100), (2, 0, "smith", 100)],
    *[(2, 1, "spt", 100), (2, 1, "smith", 150), (2, 1, "smith", np.nan)],
)
VARIANTS = [f"mine:tabu(kind=a rather long name, tenure={k})" for k in range(2, 16)]
MANY = runs_of(
    *[
        (rho, seed, name, 100 + k * rho)
        for rho, seed, (k, name) in product([1, 2], [0, 1], enumerate(["spt", "_draft", *VARIANTS]))
    ]
)


def test_the_usual_table():
    table = ptas_bench.pivot(RUNS, ["n", "rho"])
    assert table.index.tolist() == [(5, 2), (5, 10)]
    assert table["spt"].to_numpy(float) == pytest.approx(np.array([[30, 30, 0, 2], [5, 10, 1, 2]]))
    assert table["smith"].to_numpy(float) == pytest.approx(np.array([[0, 0, 2, 2, 1], [2.5, 6, 2, 2, 0]]))
    assert "3 instances; 1 left out" in table.attrs["note"]
    counts = ptas_bench.pivot(RUNS, "algorithm", None, ["runs", "instances", "failed", "sum_cost"])
    assert counts.to_numpy().tolist() == [[3, 3, 0, 340], [6, 3, 1, 610]]
    assert "Pooled: 2 values of rho" in counts.attrs["note"]


def test_without_a_known_optimum_a_deviation_is_a_range_and_no_optimum_is_met():
    runs = runs_of((1, 0, "spt", 110), (1, 0, "smith", 121))
    assert r"0.00--10.00 & 0/0 & 10.00--21.00 & 0/0" in ptas_bench.latex(
        ptas_bench.pivot(runs, values=["deviation", "optimal"])
    )
    assert r"5 & 0.00--10.00 & 10.00--21.00" in ptas_bench.latex(ptas_bench.pivot(runs, values="deviation"))
    unbounded = ptas_bench.pivot(runs_of((1, 0, "spt", 110), (1, 0, "smith", 121), bound=np.nan))
    assert r"$\geq$10.00" in ptas_bench.latex(unbounded)


def test_nothing_is_pooled_in_silence():
    both = pd.concat([RUNS, RUNS.assign(experiment="b")])
    with pytest.warns(UserWarning, match="“a” and “b”"):
        assert "2 values of experiment" in ptas_bench.pivot(both).attrs["note"]
    assert ptas_bench.pivot(both, "experiment").index.tolist() == ["a", "b"]
    at_two = pd.concat([RUNS.assign(eps=0.1), RUNS.assign(eps=0.5, ratio=9.0)])
    assert ptas_bench.pivot(at_two, values="ratio").max().max() < 2
    assert ptas_bench.pivot(at_two, "eps", values="ratio").max().max() == 9


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: ptas_bench.pivot(RUNS, "roh"), "did you mean 'rho'.*family_name"),
        (lambda: ptas_bench.pivot(RUNS, values="mean_deviaton"), "did you mean 'mean_deviation'.*optimal"),
        (lambda: ptas_bench.pivot(RUNS, where={"algorithm": ["spt", "smtih"]}), "did you mean 'smith'"),
        (lambda: ptas_bench.pivot(RUNS, where={"n": 6}), "no runs with"),
        (lambda: ptas_bench.pivot(RUNS, labels={"spt": "A", "smith": "A"}), "stand for two"),
        (lambda: ptas_bench.latex(RUNS, digits=-1), "digits"),
        (lambda: ptas_bench.pivot(RUNS, "algorithm"), "algorithm is named twice"),
        (lambda: ptas_bench.plot(RUNS, "rho", y="status"), "unknown value"),
        (lambda: ptas_bench.plot(RUNS, "rho", y_scale="cubic"), "unknown scale"),
        (lambda: ptas_bench.table("paired", RUNS, baseline="smtih"), "did you mean 'smith'"),
        (lambda: ptas_bench.table("paired", MANY, baseline="mine:tabu"), "several variants"),
        (lambda: ptas_bench.table("ratios", RUNS, baseline="smith"), "only the tables paired"),
    ],
)
def test_a_mistake_is_refused_with_the_valid_names(call, cause):
    with pytest.raises(ptas.InputError, match=cause):
        call()


def test_options_become_columns_under_a_free_name():
    labels = {
        "family": ["f(n=3, rho=0.5, size=007)", "jobs (copy).csv"],
        "algorithm": ["g(on=True, rho=2, text=x, b=y)", "g(on=False, rho=1e-05, text=[1, 2])"],
    }
    runs = with_options(pd.DataFrame(labels).assign(n=9))
    assert runs.drop(columns=list(labels)).astype(object).fillna("").to_dict("list") == {
        "n": [9, 9],
        "family_name": ["f", "jobs (copy).csv"],
        "algorithm_name": ["g", "g"],
        "family_n": [3, ""],
        "family_rho": [0.5, ""],
        "size": ["007", ""],
        "on": [True, False],
        "algorithm_rho": [2, 1e-5],
        "text": ["x, b=y", "[1, 2]"],
    }


def test_a_paired_test_averages_repetitions_and_counts_a_seed_once():
    (row,) = ptas_bench.table("paired", RUNS, baseline="smith").to_dict("records")
    assert row["mean"] == pytest.approx((110 / 102 + 100 / 103 + 1.3) / 3)
    assert [row[key] for key in ("baseline", "pairs", "left out", "cheaper", "dearer")] == [
        "smith",
        3,
        1,
        1,
        2,
    ]
    copies = runs_of(
        *[
            (rho, seed, *run)
            for rho in range(9)
            for seed in range(3)
            for run in [("spt", 100), ("smith", 101)]
        ]
    )
    assert ptas_bench.table("paired", copies)[["baseline", "p"]].to_numpy().tolist() == [["spt", 2 / 2**3]]


def test_where_takes_short_names_variants_and_numbers_as_typed():
    def rows(runs, axis, **where):
        return ptas_bench.pivot(runs, axis, None, "runs", where=where).index.tolist()

    assert rows(MANY, "algorithm", algorithm="mine:tabu", problem="single-unweighted") == VARIANTS
    assert rows(MANY, "tenure", tenure=np.array([3, 4]), rho=1.0) == [3, 4]
    typed_in = runs_of(*[(rho, 0, "spt", 100) for rho in (2, "0.10", 0.05)])
    assert rows(typed_in, "rho") == [0.05, "0.10", 2]
    assert rows(typed_in, "rho", rho=0.1) == ["0.10"]
    assert ptas_bench.plot(typed_in, "rho").axes[0].lines[0].get_xdata().tolist() == [0.05, 0.1, 2]


def test_labels_stand_wherever_the_names_would():
    labels = {"mine:tabu": "Tabu", VARIANTS[0]: "Short tabu", "rho": "load", "kind": "k", "ratio": "quality"}
    runs = MANY[MANY["tenure"] < 4]
    shown = ["Short tabu", "Tabu (k = a rather long name, tenure = 3)"]
    table = ptas_bench.pivot(runs, "rho", values="ratio", labels=labels, caption="Mine.")
    assert table.columns.tolist() == shown
    assert all(part in ptas_bench.latex(table, label="tab:x") for part in ("load &", "{Mine.}", "{tab:x}"))
    figure = ptas_bench.plot(runs, "rho", labels=labels)
    assert [text.get_text() for text in figure.legends[0].get_texts()] == shown
    assert (figure.axes[0].get_xlabel(), figure.axes[0].get_ylabel()) == ("load", "quality")
    assert ptas_bench.table("ranks", runs, labels=labels).loc[0, ["algorithm", "against"]].tolist() == shown


def test_an_axis_says_optimum_only_if_that_is_known():
    for bound, best in (100, "the optimum"), (90, "the best cost found"):
        (axis,) = ptas_bench.plot(runs_of((1, 0, "spt", 100), bound=bound), "n").axes
        assert axis.get_ylabel() == f"mean ratio to {best}"


def test_a_caption_names_the_eps_and_the_runs_at_a_limit():
    runs = RUNS.assign(eps=0.25, status=RUNS["status"].mask(RUNS["cost"] == 130, "limit"))
    for words in ptas_bench.pivot(runs).attrs["note"], ptas_bench.plot(runs, "n").caption:
        assert "eps = 0.25" in words and "1 of 9 runs met a limit" in words


def test_variants_that_lost_in_training_are_only_in_the_tables_of_all_runs():
    runs = MANY.assign(chosen=~MANY["algorithm"].isin(VARIANTS[1:]))
    for name in "profiles", "time_n":
        assert {line.get_label() for line in ptas_bench.figure(name, runs).axes[0].lines} >= {
            "spt",
            VARIANTS[0],
        }
        assert len(ptas_bench.figure(name, runs).axes[0].lines) == 3
    assert ptas_bench.table("ratios", runs)["algorithm"].nunique() == 16


def test_a_column_has_one_number_of_digits():
    frame = pd.DataFrame({"ratio": [1.5, 666.0], "seconds": [0.012, 30.0], "p": [0.5, 1e-9], "runs": [1, 2]})
    assert "1.5000 & 0.012 & 0.5000 & 1" in ptas_bench.latex(frame)
    assert r"666.0000 & 30.000 & \textless{}0.0001 & 2" in ptas_bench.latex(frame)
    assert "666.0 & 30.0 & " in ptas_bench.latex(frame, digits=1)


@pytest.mark.parametrize(("times", "bold"), [((0.001, 0.004), []), ((10, 10.5), []), ((1, 2), ["1.0"])])
def test_a_time_is_bold_only_beyond_the_timers_noise(times, bold):
    runs = runs_of((1, 0, "spt", 100), (1, 0, "smith", 100)).assign(seconds=times)
    text = ptas_bench.latex(ptas_bench.pivot(runs, values="seconds"), bold=True)
    assert re.findall(r"textbf{(.*?)}", text) == bold


def test_a_plot_has_the_means_and_joins_the_variants_along_their_option():
    (axis,) = ptas_bench.plot(RUNS, "rho").axes
    drawn = {line.get_label(): line.get_xydata().round(9).tolist() for line in axis.lines}
    assert drawn == {"spt": [[2, 1.3], [10, 1.05]], "smith (1 failed)": [[2, 1], [10, 1.025]]}
    figure = ptas_bench.plot(MANY, "tenure", "deviation", panels="rho")
    assert [axis.get_title() for axis in figure.axes] == ["ρ = 1", "ρ = 2"]
    spt, _, tabu = figure.axes[1].lines
    assert (spt.get_linestyle(), tabu.get_label()) == ("--", "mine:tabu(kind=a rather long name)")
    assert tabu.get_ydata() == pytest.approx(2 * np.arange(2, 16))


def assert_fit_to_print(figure):
    figure.savefig(io.BytesIO(), format="png")
    page = figure.bbox.padded(1)
    assert figure.get_figwidth() == 6.3
    ticks = {label for axis in figure.axes for label in [*axis.get_xticklabels(), *axis.get_yticklabels()]}
    for text in figure.findobj(lambda one: isinstance(one, Text) and one.get_visible() and one.get_text()):
        assert text.get_fontsize() >= (10 if "$_" in text.get_text() else 7)
        assert "…" not in text.get_text()
        assert "experiment" not in text.get_text()
        if text not in ticks:
            assert all(page.contains(*corner) for corner in text.get_window_extent().get_points())
    boxes = [one.get_tightbbox() for one in [*figure.axes, *figure.legends]]
    assert not any(first.overlaps(second) for first, second in combinations(boxes, 2))
    assert "experiment" in figure.caption


def test_sixteen_lines_differ_and_are_all_named_in_the_order_of_their_numbers():
    figure = ptas_bench.plot(MANY, "rho")
    assert_fit_to_print(figure)
    assert [text.get_text() for text in figure.legends[0].get_texts()] == ["spt", "_draft", *VARIANTS]
    assert len({(line.get_color(), line.get_marker()) for line in figure.axes[0].lines}) == 16
    assert_fit_to_print(ptas_bench.plot(MANY, "algorithm", hue="rho"))
    assert_fit_to_print(ptas_bench.figure("quality_time", MANY))


@pytest.fixture(scope="module")
def study():
    return ptas_bench.load(ROOT / "results/published")


@pytest.mark.parametrize("name", OF_ONE_SEED)
def test_the_standard_figures_are_fit_to_print(study, name):
    figure = ptas_bench.figure(name, study[study["seed"] == 0])
    assert_fit_to_print(figure)
    assert_in_view(figure)


def test_the_figure_of_differences_is_fit_to_print():
    runs = runs_of(*[(1, k, name, 100 + k * (name == "spt")) for k in range(20) for name in ("smith", "spt")])
    figure = ptas_bench.figure("differences", runs.assign(**dict.fromkeys(PROPERTIES, runs["seed"])))
    assert_fit_to_print(figure)
    assert_in_view(figure)


def test_the_report_opens_with_what_the_sweep_varies():
    views = OwnViews(MANY, {}, NO_LABELS)
    assert [view.rows for view in views.tables] == [["n", "rho"]]
    assert [view.x for view in views.figures] == ["rho", "tenure"]
    assert next(iter(views.questions())) == QUESTION
    at_two = pd.concat([RUNS.assign(eps=0.1), RUNS.assign(eps=0.5)], ignore_index=True)
    assert next(iter(OwnViews(at_two, {}, NO_LABELS).questions())) == ON_EPS
    assert next(iter(OwnViews(at_two, {"tables": [{"name": "mine"}]}, NO_LABELS).questions())) == QUESTION


def test_the_best_of_each_value_is_bold_and_ties_of_all_are_not():
    text = ptas_bench.latex(ptas_bench.pivot(RUNS, "rho"), bold=True)
    assert r"10 & 5.00 & 10.00 & 1/2 & 2.0 & \textbf{2.50} & \textbf{6.00} & 2/4 & 2.0 & 0" in text
    assert "smith ran 2 times on each instance" in text  # so counts compare as shares
    once = ptas_bench.pivot(RUNS[RUNS["repetition"] == 0], "rho", values="optimal")
    assert r"10 & 1/2 & 1/2 \\" in ptas_bench.latex(once, bold=True)
    assert r"5 & \textbf{1/1} & 0/1" in ptas_bench.latex(
        ptas_bench.pivot(RUNS[:2][::-1], values="optimal"), bold=True
    )
    by_pandas = RUNS.pivot_table("cost", "rho", "algorithm", ["min", "max"])
    assert re.findall(r"textbf{(.*?)}", ptas_bench.latex(by_pandas, bold="max")) == ["150.0", "110.0"]


def test_the_count_of_known_optima_is_not_called_exact():
    table = ptas_bench.table("ratios", RUNS)
    assert "algorithm & optimum known" in ptas_bench.latex(table[["algorithm", "exact"]])
    assert r"n & exact & mine:a\_b" in ptas_bench.latex(
        ptas_bench.pivot(runs_of((1, 0, "exact", 100), (1, 0, "mine:a_b", 100)), values="ratio")
    )


FRAMES = [
    pd.DataFrame(),
    pd.DataFrame([[1, -2.5, [1, 2]], [None, -1e-9, "a--b"]], columns=[0, 0, ("x", 1)]),
    pd.DataFrame({"n": [1], "when": [pd.NaT], "only_at_least": [True]}, pd.Index(["[*%"], name="n")),
    pd.DataFrame({"\\input{x} ρ ≥ 字": np.float32([np.inf, 0.5])}),
    RUNS.groupby(["rho", "algorithm"])[["cost", "ratio"]].agg(["mean", "max"]),
    RUNS.groupby("algorithm")["cost"].mean(),
    ptas_bench.pivot(MANY, ["n", "rho"]),
    ptas_bench.pivot(MANY, "algorithm", ["problem", "rho"]),
]


def test_latex_takes_any_frame_and_loses_no_column():
    assert r"n & n & when & only at least" in ptas_bench.latex(FRAMES[2])
    assert r"\multicolumn{2}{c}{cost} & \multicolumn{2}{c}{ratio}" in ptas_bench.latex(FRAMES[4])
    wide = ptas_bench.latex(FRAMES[6])
    assert wide.count("mean \\% &") == 16
    assert wide.count(r"n & $\rho$ &") == wide.count(r"\begin{tabular}") > 1


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_it_all_compiles(tmp_path):
    body = "\\clearpage\n".join(ptas_bench.latex(frame, "50 % & more_", bold=True) for frame in FRAMES)
    start = r"\documentclass{article}\usepackage{booktabs,graphicx}\begin{document}"
    (tmp_path / "page.tex").write_text(f"{start}\n{body}\\end{{document}}", encoding="utf-8")
    done = subprocess.run(["pdflatex", "-halt-on-error", "page.tex"], cwd=tmp_path, capture_output=True)
    assert done.returncode == 0, done.stdout.decode(errors="replace")[-800:]
