"""`ptas`: rising effort until the schedule is proven within 1 + eps.

Most instances need far less than the paper's worst case. So the cheap steps come first: the lemmas with
Smith's rule, and the simple bounds. Prices and the search follow only while a gap is left, and a finished
search always closes it. docs/algorithms.md says why this is a PTAS, under "The loop".
"""

from collections import deque
from collections.abc import Iterator
from functools import partial

from ptas.bounds.combinatorial import cheap_bound, split_bound
from ptas.budget import Budget
from ptas.instance import Instance
from ptas.result import Result
from ptas.schemes.ablation import Ingredient, checked_ingredient, lemmas_without
from ptas.schemes.effort import search_for, search_with_rising_effort
from ptas.schemes.scheme_run import SchemeRun, checked_eps, run_scheme
from ptas.search.greedy_paths import smith_path
from ptas.simplify.pipeline import certifying_precision, simplify

COARSE = (0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1.0)
"""Precisions whose release delay holds long jobs back, which a fine one does too little."""


def certify(
    instance: Instance,
    eps: float,
    budget: Budget | None = None,
    prices: bool = True,
    without: Ingredient | None = None,
) -> Result:
    """The scheme of Afrati et al. (FOCS 1999): cost ≤ (1 + eps) · lower_bound ≤ (1 + eps) · OPT.

    It stops at the first step that proves this, and at the latest when the search finishes, in time
    polynomial in n for fixed eps. `prices=False` leaves the search without the price bound, and
    `without` leaves out any one ingredient.
    """
    eps = checked_eps(eps)
    without = checked_ingredient(without)
    prices = prices and without != "prices"
    return run_scheme(instance, lambda best: certifying_steps(best, eps, prices, without), eps, budget)


def certifying_steps(
    best: SchemeRun, eps: float, use_prices: bool = True, without: Ingredient | None = None
) -> Iterator[None]:
    jobs = best.jobs
    lemmas = lemmas_without(best.jobs, without)
    search = partial(search_for(jobs), without=without)
    best.prove(*cheap_bound(jobs))
    for delta in min(eps, 1.0), certifying_precision(jobs, eps, lemmas):
        simplified = simplify(jobs, delta, lemmas)
        best.check_budget()
        best.note(simplified)
        plan = smith_path(simplified.items)
        yield from best.offer_plan(simplified, plan, "lemmas")
        best.budget.check()
    best.prove(split_bound(jobs), "release dates and mean busy times")
    yield
    for delta in COARSE:
        if delta <= min(eps, 1.0):
            continue
        coarse = simplify(jobs, delta, lemmas)
        # With no pause in between, so that a finer eps never stops at a costlier one of these paths.
        deque(best.offer_plan(coarse, smith_path(coarse.items), "lemmas"), maxlen=0)
    yield
    if use_prices:
        yield from search_with_rising_effort(
            best, simplified, plan, use_prices=True, eps=eps, searching=search
        )
    # Steep prices can make the allowance for rounding greater than a tiny eps; then search without them.
    yield from search_with_rising_effort(best, simplified, plan, use_prices=False, eps=eps, searching=search)
