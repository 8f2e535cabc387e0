"""Compile every kernel, or load it from the cache, so that no run has to.

Each function below makes the smallest calls that reach one group of kernels. None calls an outside solver, so
none starts a thread, and a fork afterwards is safe.
"""

from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress

import numpy as np

from ptas import Instance
from ptas.bounds.combinatorial import flow_bounds
from ptas.bounds.lagrangian.multipliers import no_prices
from ptas.bounds.lagrangian.nearby_slots import Nearby
from ptas.bounds.lagrangian.softmin import smoothing_at
from ptas.budget import Budget
from ptas.hybrid.heuristics.adjacent_swaps import after_swaps
from ptas.hybrid.heuristics.assignment_annealing import Options, reassigned
from ptas.hybrid.heuristics.priority_rules import smith_schedule
from ptas.hybrid.heuristics.simulated_annealing import Surroundings, free_times, list_of
from ptas.hybrid.lagrangian.beam_multipliers import Refits, RefittedMoves
from ptas.hybrid.lagrangian.reduced_cost_fixing import slots_left
from ptas.hybrid.lagrangian.state_expansion import SETS, memory_of, states_within
from ptas.hybrid.lagrangian.state_space_relaxation import Routes
from ptas.hybrid.lagrangian.successive_sublimation import extents
from ptas.hybrid.lagrangian.three_job_dominance import without_poor_orders
from ptas.jobs import jobs_of
from ptas.problems import Problem
from ptas.ratio.lemmas import LEMMAS
from ptas.ratio.program import RatioProgram
from ptas.runtime.kernel import compilation
from ptas.search.program import Program
from ptas.search.states.outlook import outlook_of
from ptas.simplify.pipeline import simplify
from ptas_bench.algorithms import ALGORITHMS
from ptas_bench.families import FAMILIES
from ptas_bench.runner.checked_run import run_algorithm
from ptas_bench.runner.processes import usable_cores

_loaded: set[Callable[[], None]] = set()


class _NotCached(BaseException):
    """No `Exception`, so that numba lets it through."""


def load_kernels() -> None:
    """Make all kernels of the algorithms ready in this process."""
    for load in GROUPS:
        if load not in _loaded:
            load()
            _loaded.add(load)


def load_cached_kernels() -> bool:
    """Whether all were cached. It stops at the first that is not, as `compile_kernels` is faster."""

    def give_up() -> None:
        raise _NotCached

    compilation.announce = give_up
    with suppress(_NotCached):
        load_kernels()
    compilation.announce = None
    return len(_loaded) == len(GROUPS)


def compile_kernels(with_adversary: bool = True) -> None:
    """Fill the cache on all cores. The groups share few kernels, and the longest go first."""
    groups = [load for load in ([_adversary, *GROUPS] if with_adversary else GROUPS) if load not in _loaded]
    if not groups:
        return
    with ProcessPoolExecutor(min(usable_cores(), len(groups))) as pool:
        for group in [pool.submit(load) for load in groups]:
            group.result()


def _example(problem: Problem, family: str = "rocks-in-dust") -> Instance:
    return FAMILIES[family].generate(problem, 8, 1 if problem.single else 2, 0)


def _scheme(problem: Problem) -> None:
    for name in "ptas-paper", "smith":
        run_algorithm(ALGORITHMS[name], _example(problem), eps=0.5)


def _without_preemption() -> None:
    _scheme(Problem.SINGLE)


def _with_preemption() -> None:
    _scheme(Problem.SINGLE_PREEMPTIVE)
    run_algorithm(ALGORITHMS["round-robin"], _example(Problem.SINGLE_PREEMPTIVE))
    jobs = jobs_of(_example(Problem.SINGLE_PREEMPTIVE))
    after_swaps(jobs, smith_schedule(jobs), Budget())


def _exact() -> None:
    for problem in Problem.SINGLE, Problem.SINGLE_PREEMPTIVE:
        run_algorithm(ALGORITHMS["exact"], _example(problem))


def _local_search() -> None:
    for problem in Problem.SINGLE, Problem.SINGLE_PREEMPTIVE:
        run_algorithm(ALGORITHMS["local-search"], _example(problem), options={"moves_per_job": 4})
    jobs = jobs_of(_example(Problem.SINGLE))
    schedule = smith_schedule(jobs)
    free_times(jobs, list_of(jobs, schedule), Surroundings(np.zeros(1), np.zeros(1), jobs.n), 0)
    flow_bounds(jobs, np.array([0, jobs.n]))
    ones = np.ones(jobs.n)
    Nearby(jobs, schedule, ones).move_to(no_prices(jobs), smoothing_at(ones), Budget())


def _routes() -> None:
    jobs = jobs_of(_example(Problem.SINGLE, "hariri-potts"))
    budget, prices = Budget(), no_prices(jobs)
    listed = slots_left(jobs, prices, np.inf, budget)
    assert listed
    routes = Routes(jobs, *listed, 1.0)
    routes.fit.improve(np.inf, budget)
    routes.fit.keep_only(routes.fit.excess < np.inf)
    memory = memory_of(routes.fit.network, routes.fit.multiplier, np.zeros(1, np.int64))
    network, _ = states_within(memory, np.inf, SETS * len(memory.network.job))
    without_poor_orders(jobs, routes.table.times, network, memory.multiplier, np.inf)
    extents(network, jobs.n)
    program = Program(jobs, 0.0, budget)
    moves = Routes(jobs, *listed, 1.0).moves(outlook_of(jobs, prices, budget))
    program.moves = RefittedMoves(moves, -np.inf, 1.0, Refits(share=np.inf, rounds=1), budget)
    list(program.run(4, np.inf, lambda _: None))


def _ratios() -> None:
    jobs = jobs_of(_example(Problem.UNRELATED_NO_RELEASES, "hariri-potts"))
    list(RatioProgram(simplify(jobs, 0.5, LEMMAS).items, 0.5, Budget()).run(4, np.inf, lambda _: None))
    first = np.zeros(1, np.int64)
    reassigned(jobs, np.zeros(jobs.n, np.int64), Options(first, first), 1.0, 1, Budget())


def _convex_qp() -> None:
    run_algorithm(ALGORITHMS["qp"], _example(Problem.UNRELATED))


def _adversary() -> None:
    from ptas_bench.adversary.question import Search
    from ptas_bench.adversary.search import run_search

    run_search(Search(ALGORITHMS["smith"], Problem.SINGLE, 3, steps=20))


GROUPS: list[Callable[[], None]] = [
    _without_preemption,
    _routes,
    _with_preemption,
    _local_search,
    _exact,
    _ratios,
    _convex_qp,
]

if __name__ == "__main__":
    compile_kernels()
