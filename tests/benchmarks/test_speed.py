import pandas as pd
import pytest

from benchmarks.speed.contest import PEERS
from benchmarks.speed.methods import earnings
from benchmarks.speed.timing import WHOLE
from ptas.budget import Budget
from ptas_bench.algorithms import algorithm_named
from ptas_bench.families import FAMILIES
from ptas_bench.runner.checked_run import run_algorithm
from truth import optimum


@pytest.mark.parametrize("peer", PEERS)
@pytest.mark.parametrize("shop", WHOLE)
def test_the_peers_of_the_benchmark_solve_the_same_problem(peer, shop):
    instance = FAMILIES["hariri-potts"].generate(shop.problem, 6, shop.m, 0)
    result = run_algorithm(algorithm_named(peer), instance, 1e-9, Budget(100))
    assert result.cost == optimum(instance) == pytest.approx(result.lower_bound)


def test_a_method_is_judged_on_the_tasks_that_it_changes():
    columns = ["family", "without", "proven", "seconds", "work", "gap"]
    rows = [
        ("quick", "none", True, 0.9, 1.0, 0.0),
        ("quick", "lists", True, 5.9, 1.0, 0.0),  # the same run on a busy machine
        ("quick", "prices", False, 7.9, 9.0, 0.1),
        ("hard", "none", False, 8.0, 9.0, 0.1),
        ("hard", "blocking", False, 8.0, 9.0, 0.3),
    ]
    table = earnings(pd.DataFrame(rows, columns=columns)).set_index("without")
    assert table.loc["lists", "tasks changed"] == 0
    assert table.loc["prices", ["lost", "greatest slowdown"]].tolist() == [1, 8]
    assert table.loc["blocking", "greatest growth of an open gap"] == pytest.approx(3)
