import numpy as np
import pytest

import ptas
import ptas_bench
from baselines.exact import exact
from baselines.rules import smith, spt
from benchmarks.soundness import verdict
from ptas.bounds.combinatorial import mean_busy_bound
from ptas.budget import Budget
from ptas.jobs import jobs_of
from ptas.problems import Problem
from ptas_bench.adversary.question import Search
from ptas_bench.adversary.search import run_search
from ptas_bench.algorithms import ALGORITHMS
from ptas_bench.families import FAMILIES
from ptas_bench.sweep.side_studies.loss_ledger import losses


@pytest.mark.parametrize("name", [name for name in FAMILIES if name != "log-window"])
def test_a_family_is_seeded_and_ptas_certifies_on_it(name):
    for problem in FAMILIES[name].problems:
        m = 1 if problem.single else 3
        instance, again = (FAMILIES[name].generate(problem, 24, m, 1) for _ in range(2))
        assert (instance.n, instance.machines, instance.preemptive) == (24, m, problem.preemptive)
        assert all(np.array_equal(getattr(instance, field), getattr(again, field)) for field in "prw")
        assert ptas.solve(instance, 0.03).status in ("certified", "optimal")


def test_a_window_of_a_log_starts_at_zero(saved):
    log = saved("p,r\n" + "".join(f"{k + 1},{10 * k}\n" for k in range(50)))
    window = FAMILIES["log-window"].generate(Problem.IDENTICAL, 4, 2, 0, {"file": str(log)})
    assert (window.r.tolist(), np.diff(window.p).tolist()) == ([0, 10, 20, 30], [1, 1, 1])


def test_kawaguchi_kyan_nears_its_limit():
    instance = FAMILIES["kawaguchi-kyan"].generate(Problem.IDENTICAL, 301, 3, 0)
    assert 1.20 < smith(instance).cost / ptas.solve(instance, 0.002).cost < (1 + 2**0.5) / 2


def test_the_lp_gap_nears_its_limit():
    instance = FAMILIES["lp-gap"].generate(Problem.SINGLE, 100, 1, 0)
    assert 1.55 < ptas.solve(instance, 0.002).lower_bound / mean_busy_bound(jobs_of(instance)) < 1.582


@pytest.mark.parametrize("rule", [spt, smith])
def test_the_long_job_hurts_the_rules_without_limit(rule):
    traps = (FAMILIES["long-job"].generate(Problem.SINGLE, n, 1, 0) for n in (10, 100))
    small, large = (rule(trap).cost / ptas.solve(trap).cost for trap in traps)
    assert 5 < small < large / 5


def test_the_adversary_drives_smith_above_two():
    worst = run_search(Search(ALGORITHMS["smith"], Problem.SINGLE, 4, 1, steps=300, seed=0, eps=0.1))
    assert worst.ratio == smith(worst.instance).cost / exact(worst.instance, Budget()).cost > 2


@pytest.mark.parametrize(("problem", "m"), [(Problem.SINGLE, 1), (Problem.UNRELATED, 2)])
def test_the_adversary_cannot_break_the_promise(problem, m):
    worst = run_search(Search(ALGORITHMS["ptas"], problem, 4, m, steps=200, seed=0, eps=0.1))
    assert 1.01 < worst.ratio <= 1.1


def test_the_ledger_multiplies_out():
    *lemmas, together, lifted = losses(FAMILIES["hariri-potts"].generate(Problem.SINGLE, 7, 1, 0), 0.5)
    assert 1 < together.measured == pytest.approx(np.prod([lemma.measured for lemma in lemmas]))
    assert all(step.measured <= step.stated <= step.proven for step in (*lemmas, together, lifted))


def test_the_soundness_trial_passes_the_scheme_and_catches_a_false_bound(monkeypatch):
    assert {verdict(number) for number in range(24)} == {"sound"}
    monkeypatch.setattr("ptas.schemes.essential_jobs.Essentials.full_bound", lambda _, bound: bound * 1.02)
    assert {verdict(number) for number in range(24, 40)} != {"sound"}


@pytest.mark.parametrize("sizes", ["exponential", "lognormal", "pareto"])
def test_poisson_has_its_load(sizes):
    instance = ptas_bench.generate("poisson", "identical", 400_000, 4, load=0.5, sizes=sizes)
    assert (instance.p.mean(), instance.n / (4 * instance.r.max())) == pytest.approx((1, 0.5), rel=0.04)


@pytest.mark.parametrize("rule", ["round-robin", ptas_bench.priority(lambda jobs: jobs.r)])
def test_an_m_m_1_queue_has_its_mean_flow_time(rule):
    instance = ptas_bench.generate("poisson", "single-preemptive", 30_000, load=0.7)
    assert ptas_bench.run(rule, instance).flow_time / instance.n == pytest.approx(1 / (1 - 0.7), rel=0.1)
