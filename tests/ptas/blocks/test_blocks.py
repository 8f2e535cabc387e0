"""`ptas-blocks`: its grids, its table against a search with no pruning, and its factor against `exact`."""

import math
from functools import cache
from itertools import islice

import numpy as np
import pytest

from baselines.exact import exact
from ptas import Instance, check
from ptas.blocks.grids import Block, blocks, earliest_start, grid_factor, outgoing_frontier
from ptas.blocks.scheme import block_scheme, solved_blocks
from ptas.blocks.table import BlockProgram
from ptas.budget import Budget
from ptas.jobs import jobs_of
from ptas.problems import Problem
from ptas_bench.families import FAMILIES
from truth import at_most, essential_jobs, solved

PROBLEMS = [Problem.SINGLE, Problem.IDENTICAL]


def hariri_potts(n, m, seed=0):
    return FAMILIES["hariri-potts"].generate(Problem.SINGLE if m == 1 else Problem.IDENTICAL, n, m, seed)


def with_small_jobs(seed, delta):
    """Three large jobs, and six that are small enough to be bundled."""
    rng = np.random.default_rng(seed)
    p = np.concatenate([rng.uniform(5, 150, 3), rng.uniform(1, 30, 6) * delta**3])
    r = np.concatenate([rng.uniform(50, 150, 3), rng.choice([100, 130], 6)])
    return Instance(p, r, rng.uniform(1, 10, 9), machines=1 + seed % 2)


def least_cost_on_the_grids(items, delta, count):
    """Any item on any machine in any of the first blocks, with no class order and no dominance."""
    row = list(islice(blocks(items.r, delta), count))

    @cache
    def rest(i, free, left):
        if not left or i == count:
            return math.inf if left else 0.0
        costs = [rest(i + 1, outgoing_frontier(free, row[i], delta), left)]
        for j in left:
            for machine, time in enumerate(free):
                start = earliest_start(max(time, items.r[j]), items.p[j, 0], delta)
                if start < row[i].end:
                    end = start + items.p[j, 0]
                    after = tuple(sorted((*free[:machine], end, *free[machine + 1 :])))
                    costs.append(items.w[j] * end + rest(i, after, left - {j}))
        return min(costs)

    return rest(0, (0.0,) * items.m, frozenset(range(items.n)))


def test_the_grids_worked_by_hand():
    """At δ = 1/2 a block has 3 intervals, and [1, 1.5) has 2 points for frontiers and 8 for starts."""
    assert next(blocks(np.array([1.0, 1.5]), 0.5)) == pytest.approx((1, 1.5**3))
    assert outgoing_frontier((0.7, 1.1, 1.25, 1.3), Block(1.5**-3, 1), 0.5) == pytest.approx(
        (1, 1.25, 1.25, 1.5)
    )
    assert earliest_start(1.01, 0.13, 0.5) == pytest.approx(1 + 0.5 / 8)
    assert earliest_start(1.01, 0.12, 0.5) == 1.01
    assert grid_factor(0.5) == pytest.approx(1.5 * 1.25 / 0.75)


def test_the_table_worked_by_hand():
    """At δ = 1/2 the long job ends at 1.5² + 1.5³ = 5.625, which the frontier rounds to 1.25 · 1.5⁴."""
    jobs = jobs_of(Instance([0.9, 3.3, 0.9], [0.9, 2.2, 3.3], [1, 100, 1]))
    found = solved_blocks(jobs, 0.5, Budget())
    frontier = 1.25 * 1.5**4
    assert found.boundaries == pytest.approx([1, 1.5**3, 1.5**6])
    assert found.frontiers[1] == pytest.approx((frontier,))
    assert found.value == pytest.approx(2 + 100 * 5.625 + frontier + 1)
    rounding, waiting_limit, grids = 1 / 0.9, 1.5, 2.5
    assert found.loss == pytest.approx(rounding * waiting_limit * grids)


@pytest.mark.parametrize("delta", [1, 0.5, 0.3])
@pytest.mark.parametrize("problem", PROBLEMS)
def test_the_table_finds_the_best_schedule_on_its_grids(problem, delta):
    crowded = [jobs_of(hariri_potts(5, 1 if problem.single else 2, seed)) for seed in range(4)]
    for jobs in crowded + essential_jobs(problem, 12, 4):
        found = solved_blocks(jobs, delta, Budget())
        best = least_cost_on_the_grids(found.simplified.items, delta, len(found.entries) + 1)
        assert found.value == pytest.approx(best, rel=1e-9)


@pytest.mark.parametrize("delta", [1, 0.5, 0.25, 0.05])
def test_the_value_of_the_table_keeps_its_factor(delta):
    bundled = 0
    for seed in range(8):
        for instance in hariri_potts(7, 1 + seed % 2, seed), with_small_jobs(seed, delta):
            found = solved_blocks(jobs_of(instance), delta, Budget())
            items = found.simplified.items.as_instance()
            bundled += items.n < instance.n
            assert check(items, found.plan) == pytest.approx(found.value)
            assert at_most(found.value, found.loss * exact(instance, Budget()).cost)
            assert at_most(found.value, found.loss / found.simplified.factor * exact(items, Budget()).cost)
            result = block_scheme(instance, delta)
            assert at_most(result.cost, found.value)
            assert (result.loss, result.states) == (found.loss, sum(found.entries))
    assert bundled >= 6


@pytest.mark.parametrize("eps", [7, 0.5, 0.01, 1e-9])
@pytest.mark.parametrize("problem", PROBLEMS)
def test_awkward_jobs_keep_the_factor_and_are_never_certified(problem, eps):
    for seed in range(25):
        instance, best = solved(problem, seed, 6)
        result = block_scheme(instance, eps)
        assert (result.status, result.lower_bound) == ("feasible", None)
        assert at_most(result.cost, result.loss * best)


@pytest.mark.parametrize("scale", [1e-100, 1e100])
def test_zeros_and_spare_machines_at_any_scale(scale):
    p, r = np.array([0, 0, 3, 2, 5]) * scale, np.array([0, 4, 0, 1, 0]) * scale
    result = block_scheme(Instance(p, r, [1, 2, 0, 1, 3], machines=9), 0.25)
    assert result.cost == pytest.approx(26 * scale, abs=0)
    assert block_scheme(Instance([0, 2], w=[1, 0]), 0.25).loss == 1


def test_each_frontier_holds_the_jobs_that_cross_it():
    found = solved_blocks(jobs_of(hariri_potts(12, 2)), 0.5, Budget())
    plan = found.plan
    assert any(max(frontier) > time for time, frontier in zip(found.boundaries, found.frontiers, strict=True))
    for time, frontier in zip(found.boundaries, found.frontiers, strict=True):
        free, is_before = np.array(frontier)[plan.machine], plan.start < time
        assert (plan.end <= free)[is_before].all()
        assert (plan.start >= free)[~is_before].all()


def test_no_entry_leaves_an_item_beyond_its_deadline():
    """The block [1, 2) can start only one of the two items."""
    items = jobs_of(Instance([1, 2], [1, 1]))
    for deadline, sets in (np.inf, [set(), {0}, {1}]), (1.5, [{1}]):
        _, table = next(BlockProgram(items, np.array([np.inf, deadline]), 1.0, Budget()).tables())
        assert list(table) == sets


def test_the_entries_per_block_stop_growing_with_n():
    few, many = (solved_blocks(jobs_of(hariri_potts(n, 1)), 1.0, Budget(5, cpu=True)) for n in (10**4, 10**5))
    assert max(many.entries) <= 2 * max(few.entries)


@pytest.mark.parametrize(
    ("limits", "cause"), [({"seconds": 0.2}, "time limit"), ({"seconds": 20, "megabytes": 0}, "memory limit")]
)
def test_a_limit_leaves_a_schedule_and_no_loss(limits, cause):
    instance = hariri_potts(300, 3)
    budget = Budget(**limits, cpu=True)
    result = block_scheme(instance, 0.1, budget)
    assert (result.status, result.stopped_by, result.loss) == ("limit", cause, None)
    assert check(instance, result.schedule) == result.cost
    assert budget.elapsed < limits["seconds"] + 0.5
