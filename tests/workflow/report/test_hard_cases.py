"""Small sweeps that tempt a report to mislead."""

import json
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import laboratory
import ptas
import ptas_bench
from figures import assert_in_view
from ptas_bench.report import standard
from ptas_bench.report.publish import write_report
from ptas_bench.report.rendering.parts import SavedParts
from ptas_bench.sweep.planning.config_file import read_config_file

ROOT = Path(__file__).parents[3]
ORDERS = """
import ptas

def forward(instance):
    return ptas.Schedule.from_order(instance, [0, 1])

def backward(instance):
    return ptas.Schedule.from_order(instance, [1, 0])

def fragile(instance):
    if instance.p.max() > 4:
        raise IndexError("a slip")
    return forward(instance)
"""
GRID = {"problems": "single", "algorithms": ["smith", "delayed-smith"]}
CONFIG = {
    "batches": 1,
    "experiments": [
        {"name": "files", "files": "*.csv", "algorithms": ["smith", "o:forward", "o:backward", "o:fragile"]},
        GRID | {"name": "copies", "families": "long-job", "n": 10, "seeds": 10},
        GRID | {"name": "panels", "families": ["hariri-potts", "long-job"], "n": [10, 20]},
        GRID
        | {"name": "noise", "problems": "single-preemptive", "families": "hariri-potts", "n": 6, "seeds": 2}
        | {"algorithms": ["smith", "follow-prediction"], "noise": {"sigma": [0, 500]}},
    ],
    "labels": {"o:fragile": "Frail & Co"},
    "tables": [{"name": "main", "experiment": "files", "bold": True, "digits": 1, "caption": "Mine."}],
    "figures": [
        {"name": "f", "experiment": "panels", "x": "n"},
        {"name": "none", "x": "n", "where": {"n": 77}},
    ],
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Of the eight job files, seven have the short job first. All are multiples of one another."""
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(place := tmp_path_factory.mktemp("hard"))
        Path("o.py").write_text(ORDERS)
        for k in range(1, 9):
            Path(f"{k}.csv").write_text(f"p\n{3 * k}\n{4 * k}\n" if k < 8 else "p\n32\n24\n")
        return place / laboratory.sweep(CONFIG).folder


def runs_in(folder, experiment, *algorithms):
    runs = ptas_bench.load(folder).query("experiment == @experiment")
    return runs[runs["algorithm"].isin(algorithms)] if algorithms else runs


@pytest.mark.parametrize("share_y", [True, False])
@pytest.mark.parametrize("scale", [None, "log", "excess"])
def test_every_point_of_every_panel_is_in_view(folder, share_y, scale):
    figure = ptas_bench.plot(runs_in(folder, "panels"), "n", panels="family", share_y=share_y, y_scale=scale)
    assert_in_view(figure)
    assert (figure.axes[0].get_ylim() == figure.axes[1].get_ylim()) == share_y
    assert figure.axes[1].lines[0].get_ydata() + (scale == "excess") == pytest.approx([6.4, 13.0], abs=0.05)


def test_copies_of_an_instance_are_one(folder):
    runs = runs_in(folder, "copies")
    (row,) = ptas_bench.table("paired", runs).to_dict("records")
    assert row["pairs"] == 1
    assert np.isnan([row["p"], row["low"], row["high"]]).all()
    assert "1 distinct instance." in ptas_bench.pivot(runs).attrs["note"]
    assert ptas_bench.table("ratios", runs)["low"].isna().all()


@pytest.mark.parametrize("baseline", ["o:forward", "o:backward"])
def test_equal_ratios_tie_whichever_is_the_baseline(folder, baseline):
    runs = runs_in(folder, "files", "o:forward", "o:backward")
    assert ptas_bench.table("paired", runs, baseline)["p"].tolist() == [2 * (1 + 8) / 2**8]


def test_failures_show_and_win_nothing(folder):
    runs = runs_in(folder, "files", "smith", "o:fragile")
    ends = {
        line.get_label(): line.get_ydata()[-1] for line in ptas_bench.figure("profiles", runs).axes[0].lines
    }
    assert ends == {"smith": 1, "o:fragile": 1 / 8}
    table = ptas_bench.pivot(runs, values=["deviation", "optimal"])
    assert table["o:fragile", "failed"].tolist() == [7]
    assert r"2 & \textbf{0.000} & \textbf{1/1} & 0.000 & 1/1 & 7" in ptas_bench.latex(table, bold=True)
    by_rank = ptas_bench.latex(ptas_bench.pivot(runs, values="rank"), bold=True)
    assert r"o:fragile failed" in by_rank and r"2 & \textbf{1.06} & 1.94 & 7" in by_rank
    assert ptas_bench.plot(runs, "n").legends[0].get_texts()[1].get_text() == "o:fragile (7 failed)"


def test_levels_of_noise_stay_apart(folder):
    runs = runs_in(folder, "noise")
    assert ptas_bench.pivot(runs, "n").index.tolist() == [(6, 0), (6, 500)]
    for name in "paired", "ranks", "primal_integrals":
        assert set(ptas_bench.table(name, runs)["sigma"]) == {0, 500}
    for figure in (
        ptas_bench.plot(runs, "n"),
        *(ptas_bench.figure(name, runs) for name in ("profiles", "time_n")),
    ):
        assert [axis.get_title().split("\n")[-1] for axis in figure.axes] == ["σ = 0", "σ = 500"]


def test_only_what_has_data_is_written_and_a_users_files_stay(folder):
    for name in "tables/known.csv", "figures/items.pdf", "tables/notes.txt", "figures/sketch.png":
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text("from before")
    summary = write_report(folder, {}, SavedParts(folder / "parts", "any"))
    assert [path.name for path in sorted(folder.glob("*/*.*")) if path.read_bytes() == b"from before"] == [
        "sketch.png",
        "notes.txt",
    ]
    assert all(len(pd.read_csv(path)) for path in folder.glob("tables/*.csv"))
    assert not (folder / "figures/eps_ratio.png").exists()
    assert "There are no runs for figures/none." in summary
    main = (folder / "tables/main.tex").read_text()
    assert all(text in main for text in (r"\caption{Mine.}", r"\label{tab:main}", r"Frail \& Co", "& 10.0 &"))
    assert "o:fragile" not in "".join(path.read_text() for path in folder.glob("*/*.tex"))

    facts = json.loads((folder / "sweep.json").read_text())
    facts["config"] |= {"labels": {"o:fragile": "Brittle"}, "figures": []}
    (folder / "sweep.json").write_text(json.dumps(facts))
    before = (folder / "figures/ranks.png").read_bytes()
    write_report(folder, {}, SavedParts(folder / "parts", "any"))
    assert "Brittle" in (folder / "tables/paired.tex").read_text()
    assert (folder / "figures/ranks.png").read_bytes() != before
    assert not (folder / "figures/f.png").exists()


@pytest.mark.parametrize(
    ("view", "cause"),
    [
        ({"where": {"algorithm": "smtih"}}, "did you mean 'smith'"),
        ({"where": {"problem": "singel"}}, "did you mean 'single'"),
        ({"where": {"size": 3}}, "unknown axis 'size'"),
        ({"values": {"mine": "max_ration"}}, "did you mean 'max_ratio'"),
        ({"digits": -1}, "digits"),
    ],
)
def test_a_mistake_in_an_entry_is_refused_before_any_run(view, cause):
    with pytest.raises(ptas.InputError, match=cause):
        laboratory.planned({"experiments": CONFIG["experiments"][1:2], "tables": [{"name": "t"} | view]})


def test_the_standard_entries_can_be_copied_and_ranks_replaced():
    entries = read_config_file(Path(standard.__file__).with_suffix(".yaml"))
    own = {kind: [one | {"name": f"my-{one['name']}"} for one in entries[kind]] for kind in entries}
    own["tables"].append({"name": "ranks", "values": "rank"})
    base = {"experiments": CONFIG["experiments"][1:2]}
    assert laboratory.planned(base | own | {"labels": {"n": "jobs"}}) == laboratory.planned(base)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_example_gives_a_results_section(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(ROOT / "config/examples/annealing.py", tmp_path)
    config = read_config_file(ROOT / "config/examples/annealing.yaml") | {"name": "annealing", "batches": 1}
    config["experiments"][0] |= {"n": 5, "seeds": 1, "training_seeds": 1, "repetitions": 1}
    results = laboratory.sweep(config).folder
    write_report(results, {}, SavedParts(tmp_path / "parts", "any"))
    for _ in range(2):
        command = ["pdflatex", "-halt-on-error", ROOT / "config/examples/annealing.tex"]
        log = subprocess.run(command, capture_output=True, check=True, stdin=subprocess.DEVNULL).stdout
    assert b"undefined" not in log and b"too large" not in log
