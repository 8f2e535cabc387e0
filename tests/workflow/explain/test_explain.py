"""`ptas explain` follows the real run."""

import base64
import re
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

import ptas
import ptas_bench
from ptas.budget import Budget
from ptas.problems import Problem
from ptas_bench import generate
from ptas_bench.explain.recording import changes, recorded
from ptas_bench.explain.story import story
from ptas_bench.explain.writing import write_explanation
from ptas_bench.families.awkward import small_awkward
from shell import ptas as command
from truth import optimum_of_jobs

EXAMPLE = Path(__file__).parents[3] / "config/examples/lemmas.json"


@pytest.mark.parametrize("problem", Problem)
@pytest.mark.parametrize(("algorithm", "eps"), [("ptas", 0.5), ("ptas", 0.01), ("ptas-paper", 0.5)])
def test_it_is_the_same_run_and_its_plan_lifts_to_the_schedule(problem, algorithm, eps):
    instance = generate("hariri-potts", problem, n=5)
    recording = recorded(instance, algorithm, eps, Budget())
    run, result = recording.run, recording.result
    plain = ptas_bench.run(algorithm, instance, eps)
    assert (result.cost, result.lower_bound, result.states) == (plain.cost, plain.lower_bound, plain.states)
    assert sum(map(sum, run.passes)) == result.states
    assert result.cost <= run.winner.simplified.items.cost(run.winner.plan) * (1 + 1e-9)
    assert max(run.bounds.values()) == pytest.approx(result.lower_bound)


def test_what_each_lemma_cost_is_that_of_brute_force():
    run = recorded(ptas.read(EXAMPLE), "ptas-paper", 0.5, Budget()).run
    applied = list(changes(run.jobs, 0.5))
    assert [change.lemma.name[:3] for change in applied] == ["2.2", "2.1", "4.2", "4.4"]
    assert np.array_equal(applied[-1].step.jobs.p, run.winner.simplified.items.p)
    for change in applied:
        rise = optimum_of_jobs(change.step.jobs) / optimum_of_jobs(change.before)
        assert change.rise_at_least == pytest.approx(rise) == change.rise_at_most


@pytest.mark.parametrize("problem", Problem)
def test_awkward_jobs_get_a_page(problem, tmp_path):
    recording = recorded(small_awkward(problem, 3, 5), "ptas", 0.5, Budget())
    write_explanation(tmp_path / "page.html", "title", list(story(recording)))
    assert "No schedule costs less than" in (tmp_path / "page.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("instance", [ptas.Instance([0, 0]), ptas.Instance([1, 2], w=[0, 0])])
def test_jobs_that_are_all_set_aside(instance):
    recording = recorded(instance, "ptas", 0.5, Budget())
    task, bound = story(recording)
    assert "sets aside 2 jobs" in task.text
    assert "optimal" in bound.text


def test_many_jobs_are_totals_and_a_run_without_a_search_says_why():
    recording = recorded(generate("hariri-potts", "identical", n=3000), "ptas", 0.5, Budget())
    sections = {section.title: section for section in story(recording)}
    assert "no need of one" in sections["No search"].text
    assert not sections["The items"].table
    assert max(section.height for section in sections.values()) < 3


def test_the_page_is_offline_and_ids_stay_text(saved, tmp_path):
    saved("id,p,r\n<b>&,3,0\n$x^$,1,1\n計画\x01,2,1\n")
    command("explain", "jobs.csv", "--paper", "--output", "page.html", folder=tmp_path)
    page = (tmp_path / "page.html").read_text(encoding="utf-8")
    assert "&lt;b&gt;&amp;" in page
    assert "<b>" not in page
    assert "http" not in re.sub("base64,[^>]*", "", page)
    picture = ElementTree.fromstring(base64.b64decode(re.search('base64,([^"]*)', page)[1]))
    assert {"<b>&", "$x^$", "計画"} <= {text.strip() for text in picture.itertext()}
