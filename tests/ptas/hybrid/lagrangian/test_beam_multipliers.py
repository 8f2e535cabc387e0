"""Multipliers that are fitted again during a pass: they prune states, and never those of an optimum."""

import math

import numpy as np
import pytest

from ptas.bounds.lagrangian.multipliers import no_prices
from ptas.budget import Budget
from ptas.hybrid.lagrangian.beam_multipliers import SETS_OF_MULTIPLIERS, Refits, RefittedMoves
from ptas.hybrid.lagrangian.reduced_cost_fixing import slots_left
from ptas.hybrid.lagrangian.state_space_relaxation import Routes
from ptas.jobs import jobs_of
from ptas.problems import Problem
from ptas.search.program import Program
from ptas.search.states.beam_layers import Layer, room_for_children
from ptas.search.states.dominance import undominated
from ptas.search.states.outlook import outlook_of
from truth import NON_PREEMPTIVE, exact_optimum

NEVER, ALWAYS = Refits(share=0, rounds=1), Refits(share=math.inf, rounds=2)


def searched(instance, cutoff, refits, width=10**4):
    """The pass, its states and its last moves. The part's own multipliers are not fitted."""
    jobs, budget = jobs_of(instance), Budget()
    routes = Routes(jobs, *slots_left(jobs, no_prices(jobs), cutoff, budget), 1.0)
    program, states = Program(jobs, 0.0, budget), []
    moves = routes.moves(outlook_of(jobs, program.prices, budget))
    program.moves = RefittedMoves(moves, cutoff, cutoff - routes.bound, refits, budget)
    program.most_rivals = 1
    (found,) = program.run(width, cutoff, states.append)
    return found, sum(states), program.moves.moves


@pytest.mark.parametrize("problem", NON_PREEMPTIVE)
def test_refits_save_states_and_keep_the_optimum(problem):
    with_refits = without = 0
    for seed in range(15):
        instance, best = exact_optimum(problem, seed, 10)
        found, states, moves = searched(instance, best + 0.01, ALWAYS)
        assert found.finished and found.cost == best
        assert moves.multiplier.shape[1] == min(instance.n + 1, SETS_OF_MULTIPLIERS)
        assert searched(instance, best + 5, ALWAYS, width=2)[0].bound <= best
        with_refits += states
        without += searched(instance, best + 0.01, NEVER)[1]
    assert with_refits < 0.7 * without


def test_a_pass_that_earns_no_refit_has_only_the_multipliers_of_the_part():
    instance, best = exact_optimum(Problem.IDENTICAL, 0, 10)
    assert searched(instance, best + 1, NEVER)[2].multiplier.shape == (instance.n, 1)


def test_with_few_rivals_a_state_still_meets_the_cheapest_and_those_of_its_frontier():
    frontier = np.array([[1.0, 9], [5, 5], [2, 9], [5, 5], [5, 6], [5, 5]])
    sets = np.array([[1], [1], [1], [1], [1], [2]], np.uint64)
    layer = Layer(sets, np.zeros(6, np.int64), frontier, np.arange(6.0))  # the two sets share their hash
    children = room_for_children(6, 2)
    children.bound[:], children.weight_left[:] = 0, 100
    assert sorted(undominated(layer, children, Budget())) == [0, 1, 5]
    assert sorted(undominated(layer, children, Budget(), most_rivals=1)) == [0, 1, 4, 5]
