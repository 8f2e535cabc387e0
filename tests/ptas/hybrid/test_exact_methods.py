"""Each exact methods by itself, and each of its rules, against an independent optimum."""

from functools import cache
from itertools import combinations

import numpy as np
import pytest

import ptas
from baselines.exact import exact
from benchmarks.exact_methods import closers_for, cost_found
from ptas import Instance, Schedule
from ptas.bounds.lagrangian.multipliers import no_prices
from ptas.budget import Budget
from ptas.hybrid.heuristics.assignment_annealing import Options, reassigned
from ptas.hybrid.lagrangian.network import cheapest_from
from ptas.hybrid.lagrangian.network_building import network_of
from ptas.hybrid.lagrangian.ratio_scale import slots_by_ratio
from ptas.hybrid.lagrangian.reduced_cost_fixing import slots_left, smith_order
from ptas.hybrid.lagrangian.state_expansion import memory_of, states_within
from ptas.hybrid.lagrangian.three_job_dominance import _is_poor, without_poor_orders
from ptas.hybrid.loop import find_optimum
from ptas.hybrid.part import Part
from ptas.hybrid.portfolio.switches import ALL_METHODS, Methods
from ptas.hybrid.preemptive.branch_and_cut import _Tree
from ptas.hybrid.preemptive.completion_time_lp import EndingProgram
from ptas.hybrid.preemptive.cut_separation import Endings, loads, most_crowded
from ptas.hybrid.preemptive.integral_rounding import whole_schedule
from ptas.jobs import jobs_of
from ptas.problems import Problem
from ptas.ratio.fluid_prices import FluidFit, in_smith_order, scale_of
from ptas.ratio.scheme import ratio_scheme
from ptas_bench import generate
from truth import NON_PREEMPTIVE, exact_optimum

ONE_ROUTE_EACH = [problem for problem in NON_PREEMPTIVE if problem != Problem.IDENTICAL]


@cache
def by_unit_slots(seed):
    """Short jobs with preemption on identical machines, and the best whole schedule by brute force."""
    rng = np.random.default_rng(seed)
    n, m = int(rng.integers(4, 8)), int(rng.integers(2, 4))
    p, r, w = rng.integers(1, 5, n), rng.integers(0, 4, n), rng.integers(1, 10, n)

    @cache
    def best(time, left):
        if not any(left):
            return 0
        ready = [j for j in range(n) if left[j] and r[j] <= time]
        waiting_weight = sum(w[j] for j in range(n) if left[j])
        choices = combinations(ready, min(m, len(ready)))
        after = (tuple(work - (j in running) for j, work in enumerate(left)) for running in choices)
        return waiting_weight + min(best(min(time + 1, 4), rest) for rest in after)

    return Instance(p, r, w, m, preemptive=True), best(0, tuple(p))


@pytest.mark.parametrize("problem", [*NON_PREEMPTIVE, Problem.IDENTICAL_PREEMPTIVE])
def test_each_method_alone_finds_and_proves_the_optimum(problem):
    for seed in range(30):
        instance, best = exact_optimum(problem, seed, 10)
        names = closers_for(instance)
        assert names
        for name in names:
            assert cost_found(name, instance, best + 1 + 5 * (seed % 2)) == pytest.approx(best, rel=1e-8)


def every_slot(instance):
    jobs = jobs_of(instance)
    table, _ = slots_left(jobs, no_prices(jobs), np.inf, Budget())
    return jobs, table


@pytest.mark.parametrize("problem", ONE_ROUTE_EACH)
def test_with_every_job_remembered_the_cheapest_path_is_the_optimum_for_any_multipliers(problem):
    for seed in range(25):
        instance, best = exact_optimum(problem, seed, 7)
        jobs, table = every_slot(instance)
        network = network_of(jobs, table, break_ties=True)
        rng = np.random.default_rng(seed)
        for first in range(0, jobs.n, 3):
            multiplier = rng.integers(0, best // jobs.n + 2, jobs.n).astype(float)
            memory = memory_of(network, multiplier, np.arange(first, min(first + 3, jobs.n)))
            assert multiplier.sum() + memory.onward[0, 0] <= best
            network, had_room = states_within(memory, best - multiplier.sum(), 8 * len(network.job))
            assert had_room
            network = without_poor_orders(jobs, table.times, network, multiplier, best - multiplier.sum())
        assert cheapest_from(network, np.zeros(jobs.n))[0] == best


def test_a_path_that_comes_back_to_a_job_at_once_is_dropped():
    jobs, table = every_slot(Instance([1, 2, 1], [0, 0, 0], [1, 1, 1]))
    network = network_of(jobs, table, break_ties=False)
    assert cheapest_from(network, np.array([9.0, 0.0, 9.0]))[0] < 1 + 2 - 18  # it takes 0, 2, 0, ...
    multiplier = np.array([9.0, 0.0, 9.0])
    pruned = without_poor_orders(jobs, table.times, network, multiplier, most=1 + 2 - 18)
    assert len(pruned.head) < len(network.head)
    assert cheapest_from(pruned, multiplier)[0] == 1 + 2 - 18


def test_the_slots_that_ratios_leave_hold_the_optimum_and_are_few():
    pairs = pairs_left = 0
    for seed in range(40):
        instance, best = exact_optimum(Problem.UNRELATED_NO_RELEASES, seed, 10)
        jobs, truth = jobs_of(instance), exact(instance, Budget()).schedule
        fit = FluidFit(scale_of(jobs))
        fit.improve(1 + seed, Budget())
        table, _ = slots_by_ratio(jobs, fit, best, Budget())
        left = set(zip(table.job, table.kind, table.start, strict=True))
        for kind in range(jobs.kinds):
            own = [j for j in smith_order(jobs, kind) if j in truth.job[truth.machine == kind]]
            starts = np.cumsum(jobs.p[own, kind]) - jobs.p[own, kind]
            assert {(j, kind, start) for j, start in zip(own, starts, strict=True)} <= left
        pairs += jobs.p.size
        pairs_left += len({slot[:2] for slot in left})
    assert pairs_left < 0.9 * pairs


@pytest.mark.parametrize("scale", [1.0, np.pi])
def test_without_releases_the_hybrid_is_ahead_of_the_ratio_scheme(scale):
    whole = generate("hariri-potts", "unrelated-no-releases", n=400, m=8)
    instance = Instance(whole.p + (scale - 1) * np.sin(whole.p) ** 2, w=whole.w, machines=8)
    scheme = ratio_scheme(instance, 0.003)
    hybrid = ptas.solve(instance, 0.003, hybrid=True)
    assert hybrid.cost < scheme.cost
    assert hybrid.lower_bound > scheme.lower_bound


def test_whole_completion_times_agree_with_brute_force_over_unit_slots():
    for seed in range(60):
        instance, best = by_unit_slots(seed)
        assert cost_found("whole completion times", instance, best + 1 + seed % 3) == best


def test_the_program_of_endings_is_a_bound_and_so_is_each_excess():
    reached = 0
    for seed in range(30):
        instance, best = by_unit_slots(seed)
        jobs, horizon = jobs_of(instance), 32
        job, end = np.nonzero(np.arange(horizon) >= (instance.r + instance.p)[:, None])
        program = EndingProgram(jobs, Endings(job, end), 1e4, Budget())
        completion = ptas.optimum(instance).schedule.completion_times(jobs.n)
        solution = program.solve()
        while program.add_crowded_sets(solution.share):
            solution = program.solve()
            assert solution.bound + solution.excess[end == completion[job]].sum() <= best
        reached += solution.bound > best - 1
    assert reached >= 20


def test_a_crowded_set_worked_by_hand():
    """Three jobs of length 2 cannot all end by 3 on two machines if one comes at 1 and two must end by 2."""
    jobs = jobs_of(Instance([2, 2, 2], [0, 0, 1], machines=2, preemptive=True))
    tight, loose = Endings(np.arange(3), np.array([2, 2, 3])), Endings(np.arange(3), np.array([2, 3, 3]))
    crowded = most_crowded(jobs, tight, np.ones(3), 3)
    assert crowded[1]
    assert loads(jobs, tight, crowded[None]).sum() == 2 * crowded.sum() + 1
    assert not most_crowded(jobs, loose, np.ones(3), 3).any()


def test_a_fractional_schedule_rounds_to_a_whole_one_that_costs_no_more():
    instance = Instance([1, 1, 1], w=[3, 2, 1], machines=2, preemptive=True)
    plan = Schedule([0, 1, 1, 2], [0, 0, 1, 1], [0, 1, 0, 0.5], [1, 1.5, 0.5, 1.5])
    assert ptas.check(instance, plan) == 7.5
    rounded = whole_schedule(jobs_of(instance), plan.completion_times(3), Budget())
    assert ptas.check(instance, rounded) == 3 + 2 + 2
    assert whole_schedule(jobs_of(instance), np.ones(3), Budget()) is None


def test_a_bound_is_not_rounded_past_the_whole_optimum_below_a_fractional_cost():
    instance = Instance([1, 1, 1], w=[3, 2, 1], machines=2, preemptive=True)
    part = Part(jobs_of(instance), np.inf, ALL_METHODS, Budget())
    part.offer(Schedule([0, 1, 1, 2], [0, 0, 1, 1], [0, 1, 0, 0.5], [1, 1.5, 0.5, 1.5]), "by hand")
    part.prove(np.inf, "no schedule costs 6 or less")
    assert part.bound == 7


@pytest.mark.parametrize("methods", [ALL_METHODS, Methods(endings=False, local_search=False)])
def test_with_preemption_on_identical_machines_the_optimum_has_whole_times(methods):
    for seed in range(12):
        instance, best = by_unit_slots(seed)
        result = find_optimum(instance, methods=methods)
        times = np.append(result.schedule.start, result.schedule.end)
        assert result.cost == result.lower_bound == best
        assert (times == np.rint(times)).all()


def test_on_unrelated_machines_the_optimum_stays_a_fraction(tmp_path):
    instance = Instance([[2, 3], [2, 3]], preemptive=True)
    with pytest.warns(ptas.WeakerCertificate):
        result = ptas.optimum(instance, certificate=tmp_path / "proof.json")
    assert result.lower_bound == pytest.approx(14 / 3)
    assert ptas.verify(instance, tmp_path / "proof.json").lower_bound <= 14 / 3


def test_twenty_preemptive_jobs_on_identical_machines_are_closed():
    result = ptas.optimum(generate("hariri-potts", "identical-preemptive", n=20, m=4, seed=101), None)
    assert result.status == "optimal"
    assert "whole completion times" in result.proof


def test_weights_far_apart_do_not_stop_the_search_over_endings():
    p = [1137, 2925, 1275, 1438, 1018, 845, 2713, 923, 477, 2429]
    r = [336, 42, 1832, 1111, 1003, 2861, 2378, 396, 1323, 2402]
    w = [785, 2, 2, 5661, 22, 3, 69, 2024, 26, 320]
    assert find_optimum(Instance(p, r, w, 2, True)).lower_bound == 20555783


def test_long_times_go_to_the_window_search_and_need_little_memory():
    p, r = [865561, 673265, 560022, 342808], [175267, 813270, 649415, 912755]
    instance = Instance(p, r, [3, 1, 1, 1], 2, True)
    result = find_optimum(instance, Budget(megabytes=200))
    assert result.status == "optimal"
    assert result.cost == pytest.approx(exact(instance, Budget()).cost)


def test_a_job_of_no_length_in_a_part_without_releases():
    rng = np.random.default_rng(0)
    instance = Instance([[np.inf, 0, 4], *rng.integers(1, 9, (7, 3))], [5] * 8, rng.integers(1, 9, 8))
    assert find_optimum(instance, methods=Methods(first_pass=False)).cost == exact(instance, Budget()).cost


def test_the_two_halves_of_a_node_leave_out_no_ending():
    instance = generate("hariri-potts", "identical-preemptive", n=20, m=2, seed=101, rho=0.2)
    part = Part(jobs_of(instance), np.inf, ALL_METHODS, Budget())
    part.cost = 1e6
    tree = _Tree(part)
    list(tree._expand(tree._open.pop()))
    early, late = sorted(tree._open)
    (j,) = np.flatnonzero(early.latest != late.latest)
    assert late.earliest[j] == early.latest[j] + 1


def test_an_order_that_is_cheaper_but_ends_later_does_not_make_a_row_poor():
    """The first three jobs cost less as 1, 2, 0, with a wait for job 2, but that would delay job 3."""
    instance = Instance([4, 1, 1, 1], [0, 0, 2, 6], [1, 1, 9, 99])
    jobs, table = every_slot(instance)
    network = network_of(jobs, table, break_ties=False)
    row = [
        np.flatnonzero((network.job == j) & (network.start == start))[0] for j, start in enumerate([0, 4, 5])
    ]
    assert not _is_poor(jobs, table.times, network, tuple(row))
    assert _is_poor(jobs._replace(r=np.array([0.0, 0, 1, 6])), table.times, network, tuple(row))


def test_reassigning_ends_where_no_move_gains():
    jobs = jobs_of(generate("restricted", "unrelated-no-releases", n=12, m=3))
    options = Options(*map(np.ascontiguousarray, np.nonzero(jobs.p < np.inf)))
    machine = reassigned(jobs, jobs.p.argmin(axis=1), options, 0.0, 20_000, Budget())
    cost = jobs.cost(in_smith_order(jobs, machine))
    assert cost < jobs.cost(in_smith_order(jobs, jobs.p.argmin(axis=1)))
    for j, target in zip(*options, strict=True):
        moved = np.where(np.arange(jobs.n) == j, target, machine)
        assert jobs.cost(in_smith_order(jobs, moved)) >= cost
