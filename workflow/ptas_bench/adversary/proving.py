"""From a bad instance to a proven ratio. Nothing that the search computed is trusted."""

from collections.abc import Sequence

from ptas import Instance, Result, Schedule, check
from ptas.budget import Budget
from ptas.hybrid.loop import find_optimum
from ptas.result import status_of
from ptas_bench.adversary.black_box import AlgorithmFailed, Contestant
from ptas_bench.adversary.question import Search
from ptas_bench.adversary.worst_case import WorstCase
from ptas_bench.algorithms import RATIO_ACCURACY


class BrokenGuarantee(AlgorithmFailed):
    """A checked schedule shows that a proven ratio or a lower bound is false on `instance`."""


def contestants(search: Search) -> tuple[Contestant, Contestant | None]:
    tested = Contestant(search.algorithm, search.eps, search.seed, search.options)
    return tested, Contestant(search.against, search.eps, search.seed, {}) if search.against else None


def proven(search: Search, instance: Instance, rivals: Sequence[Schedule], budget: Budget) -> WorstCase:
    """Both schedules are made and checked again. Within the budget, `optimum` may beat the `rivals`."""
    tested, opponent = contestants(search)
    result = tested.result(instance, Budget())
    best = find_optimum(instance, budget)
    witness: Schedule
    if opponent:
        witness = opponent.result(instance, Budget()).schedule
    else:
        witness = min([best.schedule, *rivals, result.schedule], key=lambda one: check(instance, one))
    witness_cost = check(instance, witness)
    _require_guarantees(search, instance, result, min(witness_cost, best.cost))
    return WorstCase(
        search.algorithm.name,
        instance,
        result.cost / witness_cost,
        result,
        witness,
        witness_cost,
        witness_is_optimal=status_of(witness_cost, best.lower_bound or 0.0, None) == "optimal",
        against=search.against.name if search.against else None,
        proven_ratio=search.proven_ratio or result.loss,
        most_jobs=search.n,
        options=search.options_in_force,
    )


def _require_guarantees(search: Search, instance: Instance, result: Result, least_cost: float) -> None:
    name = search.algorithm.name
    proven = search.proven_ratio or result.loss
    if proven and result.status != "limit" and result.cost > proven * least_cost * (1 + RATIO_ACCURACY):
        raise BrokenGuarantee(
            f"{name} breaks its proven ratio of {proven:.6g}: it costs {result.cost:.12g}, which is "
            f"{result.cost / least_cost:.9g} times the {least_cost:.12g} of a checked schedule",
            instance,
        )
    if (result.lower_bound or 0.0) > least_cost * (1 + RATIO_ACCURACY):
        cause = f"{name} gives the lower bound {result.lower_bound:.12g}"
        raise BrokenGuarantee(f"{cause}, but a checked schedule costs {least_cost:.12g}", instance)
