"""`ptas explain` at several values of eps, and with `ptas-blocks`."""

import re
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure

import ptas
from ptas.budget import Budget
from ptas.jobs import jobs_of
from ptas_bench import generate
from ptas_bench.cli import app
from ptas_bench.explain.comparison import compared
from ptas_bench.explain.recording import SCHEMES, recorded
from ptas_bench.explain.story import blocks_and_frontiers, story
from truth import optimum_of_jobs

EXAMPLES = Path(__file__).parents[3] / "config/examples"
RISING = EXAMPLES / "rising-work.json"
EPS = (1, 0.5, 0.25)


def table(instance, algorithm, values=EPS, time_limit=60):
    """Its rows by name, and its note."""
    recordings = [recorded(instance, algorithm, eps, Budget(time_limit)) for eps in values]
    summary, _ = compared(recordings, time_limit)
    return {name: cells for name, *cells in summary.table}, summary.text


def numbers(cells):
    return [float(cell.replace(",", "")) for cell in cells]


def explain(*arguments):
    app(["explain", *map(str, arguments)], standalone_mode=False)


@pytest.mark.parametrize("algorithm", SCHEMES)
def test_the_table_agrees_with_brute_force_and_promises_what_the_scheme_does(algorithm):
    instance = generate("hariri-potts", "identical", n=6)
    best = optimum_of_jobs(jobs_of(instance))
    results = [recorded(instance, algorithm, eps, Budget()).result for eps in EPS]
    rows, _ = table(instance, algorithm)
    assert numbers(rows["optimum"]) == pytest.approx([best] * 3)
    assert numbers(rows["true ratio"]) == pytest.approx([one.cost / best for one in results], abs=5e-5)
    promised = [2, 1.5, 1.25] if algorithm == "ptas" else [one.loss for one in results]
    for shown, factor in zip(numbers(rows["guarantee"]), promised, strict=True):
        assert factor <= shown <= factor + 1e-4


def test_on_the_example_the_table_of_blocks_grows_as_eps_falls():
    rows, _ = table(ptas.read(RISING), "ptas-blocks")
    assert all(finer >= 2 * coarser for coarser, finer in pairwise(numbers(rows["states"])))


def test_on_the_example_ptas_needs_one_more_step_at_each_eps():
    rows, _ = table(ptas.read(RISING), "ptas")
    assert rows["schedule from"] == ["lemmas", "prices", "dynamic program"]
    assert [states > 0 for states in numbers(rows["states"])] == [False, False, True]


@pytest.mark.parametrize("algorithm", SCHEMES)
def test_at_a_limit_there_is_no_guarantee_and_the_optimum_is_a_range(algorithm):
    instance = ptas.read(RISING)
    rows, note = table(instance, algorithm, [0.01], time_limit=0)
    best = ptas.optimum(instance).cost
    assert rows["guarantee"] == ["none: time limit"]
    assert "optimum" not in rows
    assert numbers(rows["optimum, at least"]) < [best] <= numbers(rows["optimum, at most"])
    least, most = numbers(rows["true ratio"][0].split(" to "))
    assert least <= numbers(rows["cost"])[0] / best < most
    assert "not proven" in note
    assert "early" in list(story(recorded(instance, algorithm, 0.01, Budget(0))))[-1].text


@pytest.mark.parametrize("algorithm", SCHEMES)
def test_jobs_of_no_cost_have_the_ratio_1(algorithm):
    rows, _ = table(ptas.Instance([0, 0]), algorithm)
    assert numbers(rows["true ratio"]) == [1, 1, 1]
    assert len(list(story(recorded(ptas.Instance([0, 0]), algorithm, 1, Budget())))) == 2


def test_the_picture_has_each_frontier_and_the_entries_of_the_run():
    recording = recorded(ptas.read(RISING), "ptas-blocks", 0.5, Budget())
    solved = recording.blocks
    axis = Figure().add_subplot()
    blocks_and_frontiers(recording.run, solved).draw(axis)
    entries = [int(text.get_text()) for text in axis.texts if text.get_text().isdigit()]
    assert sum(entries) == recording.result.states
    drawn = np.array([line.get_xdata()[::2] for line in axis.lines if line.get_linewidth() == 2])
    first, second = solved.boundaries[:2]
    assert first * (second / first) ** drawn == pytest.approx(np.array(solved.frontiers))
    assert (drawn % 1 > 0.01).any(), "some job crosses into the next block"


def test_the_terminal_and_the_page_have_the_same_table(saved, tmp_path, capsys):
    jobs = saved("id,p,r\n<b>&,3,0\n$x^$,1,1\n", "<i>.csv")
    explain(jobs, "--eps", "1, 0.5", "--algorithm", "ptas-blocks", "-o", tmp_path / "page.html")
    page = (tmp_path / "page.html").read_text(encoding="utf-8")
    printed = capsys.readouterr().out.partition("\n\n")[0]
    cells = re.findall("<t[hd]>(.*?)</t[hd]>", page.partition("</table>")[0])
    assert re.split(r"\s{2,}|\n", printed) == cells
    assert "The blocks, at eps = 1<" in page
    assert "<b>" not in page
    assert "<i>.csv" not in page


def test_an_unfinished_table_still_gets_a_picture(tmp_path):
    explain(RISING, "--algorithm", "ptas-blocks", "--time-limit", 0, "-o", tmp_path / "page.svg")
    assert "The schedule" in (tmp_path / "page.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--eps 1,,0.5", "numbers with commas between them"),
        ("--eps 1;0.5", "numbers with commas between them"),
        ("--eps 0.5,0.50", "each value only once"),
        ("--eps 1,0", "eps is 0.0; it must be"),
        ("--eps 1,nan", "eps is nan; it must be"),
        ("--algorithm smith", "cannot follow 'smith'; it follows ptas, ptas-paper, ptas-blocks"),
        ("--algorithm ptas --paper", "--paper means --algorithm ptas-paper, not ptas"),
        ("--algorithm ptas-blocks --preemptive", "ptas-blocks does not solve"),
    ],
)
def test_bad_input_is_refused(flags, message, tmp_path):
    with pytest.raises(ptas.InputError, match=message):
        explain(RISING, *flags.split(), "-o", tmp_path / "page.html")
    assert not list(tmp_path.iterdir())
