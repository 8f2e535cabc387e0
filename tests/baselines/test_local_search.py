"""`local-search` on lists that are longer than a stretch, and cooling over its time limit."""

import itertools

import numpy as np
import pytest

from baselines.local_search import local_search
from ptas import InputError, Instance, check
from ptas.budget import Budget
from ptas.hybrid.heuristics import simulated_annealing
from ptas.jobs import Jobs
from ptas.problems import Problem
from ptas_bench import generate, run
from truth import optimum


def ticking(monkeypatch, seconds):
    """A budget whose clock goes on by a millisecond whenever it is read."""
    ticks = itertools.count()
    monkeypatch.setattr(Budget, "_now", lambda _: next(ticks) / 1000)
    return Budget(seconds)


@pytest.mark.parametrize("problem", Problem)
@pytest.mark.parametrize("family", ["hariri-potts", "awkward"])
def test_a_long_list_repeats_and_reports_only_costs_that_it_keeps(problem, family):
    instance, heard = generate(family, problem.slug, 170), []
    watched = local_search(instance, Budget(on_progress=lambda cost, _: heard.append(cost)), 3, 20)
    assert watched.schedule.to_frame().equals(local_search(instance, Budget(), 3, 20).schedule.to_frame())
    assert min(heard) == pytest.approx(check(instance, watched.schedule), rel=1e-12)


def far_apart(groups, preemptive):
    """Copies of four jobs on which the priority rules fail, and the optimum of them all."""
    p, r, w = np.array([[2, 1, 1, 4], [1, 1, 3, 6], [5, 3, 9, 7]])
    shift = 100 * np.arange(groups)
    instance = Instance(np.tile(p, groups), np.add.outer(shift, r).ravel(), np.tile(w, groups), 1, preemptive)
    least = groups * optimum(Instance(p, r, w, preemptive=preemptive)) + w.sum() * shift.sum()
    assert run("local-search", instance, moves_per_job=0).cost > least
    return instance, least


@pytest.mark.parametrize("preemptive", [False, True])
def test_the_sweeps_reach_every_part_of_a_long_list(preemptive):
    instance, least = far_apart(32, preemptive)
    assert run("local-search", instance).cost == least


@pytest.mark.parametrize("problem", ["identical", "identical-preemptive"])
def test_the_jobs_timed_per_move_do_not_grow_with_n(monkeypatch, problem):
    batches = []

    def count(jobs, lists, draws, *_):
        batches.append((jobs.n, len(draws[0])))

    monkeypatch.setattr(simulated_annealing, "anneal_with_draws", count)
    local_search(generate("hariri-potts", problem, 2000), Budget(), moves_per_job=40)
    lengths, moves = np.array(batches).T
    assert np.average(lengths, weights=moves) < 300
    assert moves.sum() == pytest.approx(2000 * (40 if problem == "identical" else 10), rel=0.01)


@pytest.mark.parametrize("preemptive", [False, True])
@pytest.mark.parametrize("groups", [5, 30])
def test_it_can_use_its_time_limit_and_end_inside_it(monkeypatch, preemptive, groups):
    instance, least = far_apart(groups, preemptive)
    budget = ticking(monkeypatch, 1)
    result = local_search(instance, budget, moves_per_job=0, use_time_limit=True)
    assert (result.status, result.cost) == ("feasible", least)
    assert 0.95 < budget.elapsed < 1


def test_the_temperature_falls_over_the_time(monkeypatch):
    jobs = Jobs(np.ones((5, 1)), np.zeros(5), np.ones(5), 1, False)
    cooling = simulated_annealing.cooling_over_time(jobs, 8.0, 1.0, ticking(monkeypatch, 2))
    temperatures = np.array([batch[0] for batch in cooling])
    assert temperatures == pytest.approx(np.geomspace(8, 0.008, len(temperatures)), rel=0.02)


def test_without_a_time_limit_there_is_none_to_use():
    with pytest.raises(InputError, match="needs a time limit"):
        local_search(Instance([1, 2]), Budget(), use_time_limit=True)


def test_with_no_time_it_still_has_a_schedule():
    result = local_search(Instance([2, 1]), Budget(0), use_time_limit=True)
    assert (result.status, result.cost) == ("limit", 4)
