import subprocess
import sys
from itertools import combinations

import numpy as np
import pytest
from scipy.optimize import linprog
from scipy.sparse import csr_array

from baselines.errors import SolverFailed
from baselines.rounding import completion_time_lp, interval_indexed_lp
from baselines.rounding.completion_time_lp import completion_lp
from baselines.rounding.interval_indexed_lp import interval_lp
from baselines.rounding.pulp_model import LinearProgram
from ptas.budget import Budget
from ptas.problems import Problem
from ptas_bench.families import FAMILIES


def generate(family, problem, n, seed):
    return FAMILIES[family].generate(problem, n, 1 if problem.single else 3, seed)


def value_with_every_set(instance):
    p, r, n = instance.p, instance.r, instance.n
    sets = [list(some) for size in range(1, n + 1) for some in combinations(range(n), size)]
    rows = np.array([p * np.isin(range(n), some) for some in sets])
    work = rows.sum(axis=1)
    needed = work * ([r[some].min() for some in sets] + work / (2 * instance.machines)) + rows @ p / 2
    return linprog(instance.w, -rows, -needed, bounds=[(least, None) for least in r + p]).fun


@pytest.mark.parametrize("problem", [Problem.SINGLE, Problem.IDENTICAL])
@pytest.mark.parametrize("family", ["hariri-potts", "heavy-tails", "partition"])
@pytest.mark.parametrize("greedy_sets_kept", [None, 1])
def test_the_completion_bound_is_that_of_all_sets(family, problem, greedy_sets_kept, monkeypatch):
    """With only one of the greedy sets, the separation has to find the rest."""
    greedy_sets = completion_time_lp._greedy_sets
    monkeypatch.setattr(
        completion_time_lp,
        "_greedy_sets",
        lambda *arguments: dict(list(greedy_sets(*arguments).items())[:greedy_sets_kept]),
    )
    for seed in range(3):
        instance = generate(family, problem, 8, seed)
        bound, value = completion_lp(instance, Budget()).lower_bound, value_with_every_set(instance)
        assert value * (1 - 1e-6) <= bound <= value * (1 + 1e-12)


@pytest.mark.parametrize("family", ["hariri-potts", "partition"])
def test_the_greedy_vertex_needs_no_second_solve_even_if_ratios_tie(family, monkeypatch):
    solves, solve = [], LinearProgram.solve
    monkeypatch.setattr(LinearProgram, "solve", lambda *arguments: solves.append(1) or solve(*arguments))
    completion_lp(generate(family, Problem.IDENTICAL, 60, 0), Budget())
    assert len(solves) == 1


@pytest.mark.parametrize("problem", Problem)
@pytest.mark.parametrize("family", ["hariri-potts", "awkward"])
def test_column_generation_reaches_the_bound_of_all_shares(family, problem, monkeypatch):
    instance = generate(family, problem, 40, 1)
    bound = interval_lp(instance, Budget()).lower_bound
    monkeypatch.setattr(interval_indexed_lp, "_shares_around", lambda *args: np.arange(len(args[-1].job)))
    assert bound == pytest.approx(interval_lp(instance, Budget()).lower_bound, rel=1e-5)


def cover_by_either_column():
    """min 3x + y with x + y ≥ 1."""
    program = LinearProgram(np.array([3.0, 1.0]), np.ones(2), capped=True)
    program.add_rows(csr_array([[-1.0, -1.0]]), np.array([-1.0]))
    return program


def test_the_bound_counts_the_columns_that_the_model_lacks():
    program = cover_by_either_column()
    program.add_columns(np.array([0]))
    x, bound, reduced_cost = program.solve(Budget())
    assert (x.tolist(), reduced_cost.tolist(), bound) == ([1, 0], [0, -2], pytest.approx(1))
    program.add_columns(np.array([1]))
    assert program.solve(Budget()).x.tolist() == [0, 1]


def test_no_value_is_read_from_an_infeasible_model():
    program = cover_by_either_column()
    program.add_columns(np.arange(2))
    program.add_rows(csr_array([[1.0, 1.0]]), np.array([0.5]))
    with pytest.raises(SolverFailed, match="kInfeasible"):
        program.solve(Budget())


BESIDE_A_USER = """
import multiprocessing

import highspy
import numpy as np
from scipy.sparse import csc_array

import ptas_bench
from ptas.linear_programs import highs


def users_solve(threads):
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("threads", threads)
    solver.minimize(solver.addVariable(lb=1))
    assert solver.getModelStatus().name == "kOptimal"


def our_solves():
    one = np.ones(1)
    assert highs.run(highs.loaded(highs.Model(one, one, csc_array([one]), one, one))) == "kOptimal"
    jobs = ptas_bench.generate("hariri-potts", n=12, m=2)
    return [ptas_bench.run(name, jobs).lower_bound for name in ("lp", "lp-completion")]


alone = our_solves()
users_solve(threads=3)
assert our_solves() == alone
with multiprocessing.get_context("fork").Pool(1) as fork:
    assert fork.apply_async(our_solves).get(timeout=60) == alone
users_solve(threads=3)
"""


def test_our_solves_and_a_users_with_other_threads_leave_each_other_working():
    """In a process of its own, since HiGHS remembers its first solve."""
    done = subprocess.run([sys.executable, "-c", BESIDE_A_USER], capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
