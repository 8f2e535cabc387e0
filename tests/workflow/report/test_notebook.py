"""The laboratory from Python."""

import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

import matplotlib
import pandas as pd
import pytest
from matplotlib.figure import Figure

import ptas
import ptas_bench
import shell
from figures import OF_ONE_SEED
from plug_ins import in_input_order, overlaps
from ptas.problems import Problem
from ptas_bench.families import FAMILIES
from ptas_bench.presentation.grid import columns_of
from ptas_bench.report import standard
from ptas_bench.report.rendering.column_meanings import meaning

ROOT = Path(__file__).parents[3]
SELF_EVIDENT = {"experiment", "problem", "family", "algorithm", "instances", "runs"}
JOBS = ptas.Instance(p=[10, 1, 2], r=[0, 1, 1], w=[1, 1, 5], ids=["long", "$b$", "c"])


def test_generate_gives_the_instance_of_a_sweep():
    made = ptas_bench.generate("hariri-potts", problem="identical", n=50, m=3, seed=4, rho=0.2)
    swept = FAMILIES["hariri-potts"].generate(Problem.IDENTICAL, 50, 3, 4, {"rho": 0.2})
    assert (made.p.tolist(), made.r.tolist(), made.machines) == (swept.p.tolist(), swept.r.tolist(), 3)
    assert ptas_bench.generate("hariri-potts").problem == Problem.SINGLE
    assert ptas_bench.generate("hariri-potts", m=2).problem == Problem.IDENTICAL


def test_run_takes_names_and_functions_and_checks_both():
    assert ptas_bench.run("smith", JOBS).cost == 10 + 5 * 12 + 13
    assert ptas_bench.run("ptas", JOBS, eps=0.001).cost == ptas_bench.run("exact", JOBS).cost == 33
    assert ptas_bench.run("ptas", JOBS, without="prices").status in ("certified", "optimal")
    assert ptas_bench.run(in_input_order, JOBS).cost == 11 + 12 + 5 * 14
    with pytest.raises(ptas.InvalidResult):
        ptas_bench.run(overlaps, JOBS)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: ptas_bench.generate("hariri-pots"), "did you mean 'hariri-potts'"),
        (lambda: ptas_bench.generate("bursts", n=2.5), "n is 2.5"),
        (lambda: ptas_bench.generate("bursts", seed=-1), "seed is -1"),
        (lambda: ptas_bench.generate("hariri-potts", roh=1), "did you mean 'rho'"),
        (lambda: ptas_bench.run("qp", JOBS), "does not solve"),
        (lambda: ptas_bench.run("ptas", JOBS, eps=-1), "eps"),
        (lambda: ptas_bench.run("smith", JOBS, objective="wait"), "unknown objective"),
        (lambda: ptas_bench.load("nowhere"), "is not the runs.csv"),
        (lambda: ptas_bench.table("ledger", pd.DataFrame()), "not made from runs"),
        (lambda: ptas_bench.figure("profile", pd.DataFrame()), "did you mean 'profiles'"),
        (lambda: ptas_bench.table("eps", pd.DataFrame()), "no column"),
    ],
)
def test_bad_arguments_name_their_cause(call, cause):
    with pytest.raises(ptas.InputError, match=cause):
        call()


@pytest.fixture(scope="module")
def runs():
    study = ptas_bench.load(ROOT / "results/published")
    return study[(study["problem"] == Problem.SINGLE) & (study["seed"] == 0)]


@pytest.mark.parametrize(
    "name", [name for name, entry in standard.TABLES.items() if standard.source_of(entry) == "runs"]
)
def test_tables_are_frames_whose_columns_are_explained(runs, name):
    rows = ptas_bench.table(name, runs)
    assert len(rows) or name in ("known", "sizes", "differences")  # the last takes several seeds
    if isinstance(entry := standard.TABLES[name], standard.Coded):
        headings = [column.heading for column in columns_of(rows)]
        assert [one for one in headings if not (meaning(name, one) or one in SELF_EVIDENT)] == []
    elif len(rows):
        assert all(
            f"{standard.HEADINGS.get(column, column.replace('_', ' '))} is the" in rows.attrs["note"]
            for column in entry.values
        )
    assert rows.attrs["title"] in ptas_bench.latex(rows)


@pytest.mark.parametrize("name", OF_ONE_SEED)
def test_figures_have_real_subscripts_and_leave_the_users_style_alone(runs, name):
    before = dict(matplotlib.rcParams.copy().find_all("font|axes|grid|text"))
    titles = [axis.get_title() for axis in ptas_bench.figure(name, runs).axes]
    assert titles
    assert all("_j" not in title and r"C$_{\mathrm{j}}$" in title for title in titles)
    assert dict(matplotlib.rcParams.find_all("font|axes|grid|text")) == before


def test_a_crowded_profile_has_few_colours(runs):
    lines = ptas_bench.figure("profiles", runs).axes[0].lines
    coloured = {line.get_label() for line in lines if line.get_color() != "0.8"}
    assert {"ptas", "smith", "alpha-per-job"} <= coloured
    assert len(coloured) <= 6 < len(lines)


def test_plot_draws_each_piece_on_the_given_axes():
    axis = Figure().add_subplot()
    assert ptas.optimum(JOBS).schedule.plot(axis, JOBS.ids) is axis
    spans = sorted(tuple(path.get_extents().intervalx) for path in axis.collections[0].get_paths())
    assert spans == [(1, 3), (3, 4), (4, 14)]
    assert {text.get_text() for text in axis.texts} == set(JOBS.ids)
    with pytest.raises(ptas.InputError, match="3 jobs, but there are 1 ids"):
        ptas.optimum(JOBS).schedule.plot(axis, ["one"])


def test_things_print_in_one_line():
    result = ptas.optimum(JOBS)
    assert repr(JOBS) == "<Instance of 1|r_j|Σw_jC_j: 3 jobs on 1 machine>"
    assert repr(result) == "<Result optimal: cost 33, lower bound 33, gap 0 %>"
    assert repr(result.schedule) == "<Schedule of 3 jobs in 3 pieces on 1 machine, from 1 to 14>"
    assert repr(ptas_bench.run("smith", JOBS)) == "<Result feasible: cost 83>"


def test_the_version_is_the_same_everywhere(tmp_path):
    assert shell.ptas("--version", folder=tmp_path).stdout == f"ptas {ptas.__version__}\n"
    assert ptas.__version__ == version("ptas-bench")


def test_importing_loads_neither_plots_nor_tables():
    code = "import sys, ptas, ptas_bench; sys.exit(bool({'matplotlib', 'pandas'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_latex_keeps_the_labels_of_the_rows():
    rows = pd.DataFrame({"rule": ["first_come"], "runs": [3]}).set_index("rule")
    assert r"first\_come & 3" in ptas_bench.latex(rows)
