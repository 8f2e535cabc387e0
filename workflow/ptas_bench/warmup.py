"""Compile every kernel, or load it from the cache, so that no run has to."""

import numpy as np

from ptas.bounds.cheap import flow_bounds
from ptas.bounds.nearby import Nearby
from ptas.bounds.prices import no_prices
from ptas.bounds.softmin import smoothing_at
from ptas.budget import Budget
from ptas.dispatch import in_order
from ptas.hybrid.annealing import Surroundings, free_times, list_of
from ptas.hybrid.lists import smith_schedule
from ptas.hybrid.means import ALL_MEANS
from ptas.hybrid.part import Part
from ptas.hybrid.reassigning import Options, reassigned
from ptas.hybrid.remembering import remembering_steps
from ptas.hybrid.routes import Routes
from ptas.hybrid.timetable import slots_left
from ptas.jobs import Jobs, jobs_of
from ptas.problems import Problem
from ptas.ratio.lemmas import LEMMAS
from ptas.ratio.program import RatioProgram
from ptas.search.outlook import outlook_of
from ptas.search.program import Program
from ptas.simplify.pipeline import simplify
from ptas_bench.algorithms import ALGORITHMS
from ptas_bench.families import FAMILIES
from ptas_bench.running import run_algorithm


def load_kernels() -> None:
    """Calls no outside solver, so it starts no threads and a fork afterwards is safe."""
    for problem in Problem.SINGLE, Problem.SINGLE_PREEMPTIVE:
        instance = FAMILIES["rocks-in-dust"].generate(problem, 8, 1, 0)
        for name in "ptas-paper", "smith", "exact":
            run_algorithm(ALGORITHMS[name], instance, eps=0.5)
        run_algorithm(ALGORITHMS["local-search"], instance, options={"moves_per_job": 4})
    _load_the_hybrid()
    jobs = jobs_of(FAMILIES["hariri-potts"].generate(Problem.UNRELATED_NO_RELEASES, 3, 2, 0))
    list(RatioProgram(simplify(jobs, 0.5, LEMMAS).items, 0.5, Budget()).run(4, np.inf, lambda _: None))
    first = np.zeros(1, np.int64)
    reassigned(jobs, np.zeros(jobs.n, np.int64), Options(first, first), 1.0, 1, Budget())


def _load_the_hybrid() -> None:
    jobs = jobs_of(FAMILIES["hariri-potts"].generate(Problem.SINGLE, 5, 1, 0))
    budget = Budget()
    prices = no_prices(jobs)
    flow_bounds(jobs, np.array([0, jobs.n]))
    free_times(jobs, list_of(jobs, smith_schedule(jobs)), Surroundings(np.zeros(1), np.zeros(1), jobs.n), 0)
    ones = np.ones(jobs.n)
    Nearby(jobs, smith_schedule(jobs), ones).move_to(prices, smoothing_at(ones), budget)
    if left := slots_left(jobs, prices, np.inf, budget):
        routes = Routes(jobs, *left, 1.0)
        program = Program(jobs, 0.0, budget)
        routes.narrow(np.inf, budget)
        program.moves = routes.moves(outlook_of(jobs, prices, budget))
        list(program.run(4, np.inf, lambda _: None))
    _load_the_memory(jobs)


def _load_the_memory(jobs: Jobs) -> None:
    part = Part(jobs, np.inf, ALL_MEANS, Budget())
    part.offer(in_order(jobs, np.argsort(-jobs.r)), "a poor list, so that there is work to do")
    if left := slots_left(part.jobs, part.prices, part.wanted, part.budget):
        list(remembering_steps(part, Routes(part.jobs, *left, 1.0)))


if __name__ == "__main__":
    load_kernels()
