"""The scheme and the hybrid against `exact`: python -m benchmarks.soundness [COUNT]."""

import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path

from benchmarks.exact_methods import closers_for, cost_found
from ptas import Instance, Result
from ptas.budget import Budget
from ptas.certificates.building import certificate_of
from ptas.certificates.decimals import exact_jobs, exact_pieces
from ptas.certificates.verifier import Refused, cost_of, verify
from ptas.files.writing import write_jobs
from ptas.hybrid.beam_search import is_windowed
from ptas.hybrid.long_job_branching import StartTree
from ptas.hybrid.loop import find_optimum, hybrid_scheme
from ptas.hybrid.portfolio.switches import Methods
from ptas.jobs import jobs_of
from ptas.problems import Problem
from ptas.ratio.scheme import ratio_scheme
from ptas.schemes.certifying import certify
from ptas.schemes.essential_jobs import Essentials
from ptas.schemes.spt import spt_scheme
from ptas_bench.algorithms import ALGORITHMS
from ptas_bench.families.awkward import small_awkward, small_crowded, small_twins, small_whole
from ptas_bench.runner.checked_run import run_algorithm, serves_problem
from ptas_bench.sweep.side_studies.loss_ledger import losses

EPS = (1.0, 0.3, 0.05, 0.01, 0.005, 0.001, 1e-4)
DELTAS = (1.0, 0.5, 0.2, 0.05)
ONLINE = ("delayed-smith", "shifted-smith", "online-alpha")
FAULTS = Path("results/soundness")


def trial_instance(number: int) -> Instance:
    """Real numbers, whole numbers, numbers that are almost whole, and jobs that are almost equal."""
    seed, index = divmod(number, len(Problem))
    problem = list(Problem)[index]
    most = 5 if problem.preemptive and not problem.single else 9
    if seed % 11 < 4:
        return small_whole(problem, seed, most, 0.0 if seed % 11 < 2 else 10.0 ** -(3 + seed % 13))
    if seed % 11 == 4:
        return small_twins(problem, seed, most - 1)
    return small_crowded(problem, seed, most - 1) if seed % 5 == 0 else small_awkward(problem, seed, most)


def verdict(number: int) -> str:
    """'sound', or what went wrong. Every third trial has no prices, so that the search does the work."""
    instance = trial_instance(number)
    seed = number // len(Problem)
    eps, delta = EPS[seed % len(EPS)], DELTAS[seed % len(DELTAS)]
    # With no search on few jobs and no local search, prices and routes get work too.
    methods = Methods(
        local_search=seed % 2 == 0, lists=seed % 2 == 0, first_pass=seed % 2 == 0, shortcut=seed % 4 < 2
    )
    try:
        truth = _truth(instance)
        results = {
            "ptas": (certify(instance, eps, _budget(), prices=seed % 3 > 0), eps),
            "optimum": (find_optimum(instance, _budget(), methods=methods), 1e-9),
        }
        if seed % 3 == 0:
            results["ptas-hybrid"] = hybrid_scheme(instance, eps, _budget()), eps
        if instance.problem == Problem.UNRELATED_NO_RELEASES:
            results["ptas-ratio"] = ratio_scheme(instance, eps, _budget(), prices=seed % 2 > 0), eps
        if instance.problem == Problem.SINGLE_UNWEIGHTED:
            results["ptas-spt"] = (
                spt_scheme(instance, eps, _budget(), "counts" if seed % 2 else "search"),
                eps,
            )
        if serves_problem(ALGORITHMS["ptas-blocks"], instance.problem):
            by_blocks = run_algorithm(ALGORITHMS["ptas-blocks"], instance, delta, _budget())
            results["ptas-blocks"] = by_blocks, (by_blocks.loss or 1.0) - 1 + 1e-12
        for name in (name for name in ONLINE if serves_problem(ALGORITHMS[name], instance.problem)):
            ratio = max(ALGORITHMS[name].ratios.values())
            results[name] = run_algorithm(ALGORITHMS[name], instance), ratio - 1 + 1e-12
        if seed % 13 < 2 and (fault := _certificate_fault(instance, results["optimum"][0], truth)):
            return fault
        if instance.machines == 1 and not instance.preemptive and _bound_by_starts(instance) > truth.cost:
            return "the starts of long jobs prove more than the optimum"
        for name in closers_for(instance):
            found = cost_found(name, instance, told=truth.cost + 1 + seed % 4)
            if not abs(found - truth.cost) <= 1e-8 * truth.cost:
                return f"the optimum by {name} alone is {found}"
        steps = list(losses(instance, delta)) if seed % 17 < 3 else []
    except Exception as error:
        return f"{type(error).__name__}: {error}"
    if broken := [step.step for step in steps if step.measured > step.stated * (1 + 1e-8)]:
        return f"a factor is broken: {broken[0]}"
    for name, (result, promised) in results.items():
        if fault := _fault(result, promised, truth):
            return f"{name}: {fault}"
    if results["optimum"][0].status == "limit":
        return "sound, but `optimum` met the limit of floating-point precision"
    return "sound" if truth.status == "optimal" else "sound, but `exact` left a gap"


def _truth(instance: Instance) -> Result:
    """The schedules of `exact` may lack the checker's allowance of work, so they are timed again exactly."""
    found = run_algorithm(ALGORITHMS["exact"], instance)
    if not is_windowed(jobs_of(instance)):
        return found
    try:
        cost = float(cost_of(exact_jobs(instance), instance.machines, True, exact_pieces(found.schedule)))
    except Refused:  # a job too short to show lies inside another, so its cost stands with no allowance
        return found
    lack = max(cost - found.cost, 0.0)
    return replace(found, cost=found.cost + lack, flow_time=(found.flow_time or 0.0) + lack)


def _certificate_fault(instance: Instance, result: Result, truth: Result) -> str | None:
    found = verify(exact_jobs(instance), certificate_of(instance, result, 0.0, "completion", _budget()))
    if found.lower_bound > truth.cost * (1 + 1e-14):
        return "a certificate proves more than the optimum"
    is_short = found.cost > found.lower_bound * (1 + 1e-9) and not instance.preemptive
    return "a certificate does not prove the optimum" if is_short else None


def _bound_by_starts(instance: Instance) -> float:
    """The search closes small parts before this method has a turn, so it is tried by itself."""
    essentials = Essentials(instance)
    if not essentials.jobs.n:
        return 0.0
    tree = StartTree(essentials.jobs)
    for _ in range(40):
        tree.expand()
    return essentials.full_bound(tree.bound)


def _budget() -> Budget:
    return Budget(120, cpu=True)


def _fault(result: Result, eps: float, truth: Result) -> str | None:
    if (result.lower_bound or 0.0) > truth.cost * (1 + 1e-14):
        return "the bound is above the optimum"
    if (result.flow_bound or 0.0) > (truth.flow_time or 0.0) + truth.cost * 1e-14:
        return "the bound on flow time is above the optimum"
    if result.status == "limit":
        return (
            None if (eps, result.stopped_by) == (1e-9, "floating-point precision") else f"{result.stopped_by}"
        )
    if result.cost > (1 + eps) * truth.cost or result.cost < (truth.lower_bound or 0.0) * (1 - 1e-9):
        return "the cost is out of range"
    return None


def main(count: int) -> bool:
    tally: Counter[str] = Counter()
    with ProcessPoolExecutor() as pool:
        for number, outcome in enumerate(pool.map(verdict, range(count), chunksize=40)):
            tally[outcome] += 1
            if not outcome.startswith("sound"):
                write_jobs(FAULTS / f"{number}.json", trial_instance(number))
                print(f"{FAULTS}/{number}.json: {outcome}", flush=True)
    for outcome, times in tally.most_common():
        print(f"{times:7,} {outcome}")
    return all(outcome.startswith("sound") for outcome in tally)


if __name__ == "__main__":
    sys.exit(not main(int(sys.argv[1]) if sys.argv[1:] else 50_000))
