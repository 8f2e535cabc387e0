"""Making a bad instance readable: fewer jobs, and small whole numbers, at nearly the same ratio.

It drops jobs, then rounds the times, and then the weights. To round, it scales the numbers so that the
largest is a given whole number, which we call the *grid*, and tries ever coarser grids. A bad instance sits
on ties, and each must still break against the algorithm. So on each grid it first rounds all numbers at once,
and if that loses too much, one job after the other. A change stays only if a checked run confirms its ratio.
"""

import math
import warnings
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial

import numpy as np

from ptas import Instance
from ptas.errors import LimitReached
from ptas_bench.adversary import tidy_candidates
from ptas_bench.adversary.allowance import Allowance
from ptas_bench.adversary.annealing.genes import Shape
from ptas_bench.adversary.annealing.proposals import answer
from ptas_bench.adversary.black_box import AlgorithmFailed, Contestant
from ptas_bench.adversary.question import is_whole_up_to
from ptas_bench.adversary.tidy_candidates import MOST_DIGITS, Example

ALLOWED_LOSS = 5e-5
"""The share of ratio − 1 that each of dropping jobs, rounding times and rounding weights may lose."""
ALLOWED_LOSS_FOR_SHORT_NUMBERS = 5e-4
LARGEST_SHORT_NUMBER = 100
PROMISING_SHARE = 0.99
"""The algorithm runs on a rounding only if the old job orders keep this share of ratio − 1 on it."""
REPAIRABLE_SHARE = 0.4
"""A rounding that keeps less of ratio − 1 in a real run is given up."""
SMALL_GRIDS = range(1, 21)
"""On these, a rounding that falls short is repaired by changing one number at a time."""
SAFE_GRIDS = 10**6, 10**9, 10**13
"""One of these comes first, so that the numbers are whole even if the time runs out."""
COARSER_GRIDS = 100_000, 10_000, 1000, LARGEST_SHORT_NUMBER, 50, 30
MOST_FAILED_GRIDS_IN_A_ROW = 3
TIMES_UNTIL, ROUNDING_UNTIL = 0.55, 0.9
"""The shares of the allowance by which rounding the times, and all rounding, should be over."""
RUNS_PER_GRID = 6
RIVAL_MOVES_PER_JOB = 3
ROUNDOFF = 1e-12
"""Ratios that differ by less than this share are equal."""


class Tidier:
    def __init__(
        self, tested: Contestant, opponent: Contestant | None, shape: Shape, allowance: Allowance
    ) -> None:
        self._tested, self._opponent, self._shape, self._allowance = tested, opponent, shape, allowance
        self._has_warned = False

    def tidied(self, example: Example) -> Example:
        """The simplest example that was reached before the allowance ran out."""
        self._best = example
        with suppress(LimitReached):
            self._take_easy_gains()
            least_ratio = self._least_ratio(self._best)
            self._drop_jobs(least_ratio)
            if not self._shape.largest:
                self._forbid_unused_machines(least_ratio)
            self._take_easy_gains()
            self._round_times()
            if self._shape.has_weights:
                self._round_weights()
            self._keep_first(tidy_candidates.predictions_rounded(self._best), self._least_ratio(self._best))
            self._take_easy_gains()
            self._drop_jobs(self._best.ratio * (1 - ROUNDOFF))
            self._take_easy_gains()
            by_release = np.argsort(self._best.jobs.r, kind="stable")
            self._keep_first([self._best.reordered(by_release)], self._best.ratio * (1 - ROUNDOFF))
        return self._best

    def _take_easy_gains(self) -> None:
        has_gained = True
        while has_gained:
            gains = tidy_candidates.plain_gains(self._best, self._shape.has_releases)
            has_gained = self._keep_first(gains, self._best.ratio * (1 + ROUNDOFF))

    def _drop_jobs(self, least_ratio: float) -> None:
        """One at a time, trying those of the least w·p first."""
        has_dropped = True
        while has_dropped and self._best.jobs.n > 1:
            jobs = self._best.jobs
            everyone = np.arange(self._best.jobs.n)
            without_one = (
                self._best.reordered(np.delete(everyone, j)) for j in np.argsort(jobs.w * jobs.fastest)
            )
            has_dropped = self._keep_first(without_one, least_ratio)

    def _forbid_unused_machines(self, least_ratio: float) -> None:
        """A time that is only there to be too long reads better as inf."""
        for j, kind in np.argwhere(self._best.jobs.p > self._best.jobs.fastest[:, None]):
            p = self._best.jobs.p.copy()
            p[j, kind] = math.inf
            self._keep_first([self._best.changed(p=p)], least_ratio)

    def _round_times(self) -> None:
        unrounded, has_weights = self._best, self._shape.has_weights

        def fits_grid(largest: int) -> bool:
            scaled = tidy_candidates.with_times_up_to(unrounded, largest)
            least_ratio = self._least_ratio(unrounded, largest)
            rounded = self._promising(tidy_candidates.all_times_rounded(scaled, has_weights), unrounded)
            if self._keep_first(rounded[:RUNS_PER_GRID], least_ratio):
                return True
            if largest in SMALL_GRIDS:
                return self._keep_first(self._repaired(rounded[:RUNS_PER_GRID], least_ratio), least_ratio)
            roundings = partial(tidy_candidates.one_job_rounded, has_weights=has_weights)
            return self._keep_first(self._job_by_job(scaled, roundings, least_ratio), least_ratio)

        until = TIMES_UNTIL if has_weights else ROUNDING_UNTIL
        if self._shape.largest:
            self._find_coarsest(fits_grid, until, max(unrounded.jobs.r.max(), unrounded.jobs.slowest.max()))
            return
        least_ratio = self._least_ratio(unrounded)
        survives_scaling = (
            self._with_its_ratio(tidy_candidates.with_times_up_to(unrounded, SAFE_GRIDS[0])).ratio
            >= least_ratio
        )
        if not survives_scaling or not self._find_coarsest(fits_grid, until):  # the schemes round to powers
            shortened = (
                tidy_candidates.with_few_digits(unrounded, digits) for digits in range(1, MOST_DIGITS)
            )
            self._keep_first(shortened, least_ratio)

    def _round_weights(self) -> None:
        unrounded = self._best

        def fits_grid(largest: int) -> bool:
            scaled = tidy_candidates.with_weights_up_to(unrounded, largest)
            least_ratio = self._least_ratio(unrounded, largest)
            if self._keep_first(
                self._promising(tidy_candidates.all_weights_rounded(scaled), unrounded), least_ratio
            ):
                return True
            if largest in SMALL_GRIDS:
                return False
            return self._keep_first(
                self._job_by_job(scaled, tidy_candidates.one_weight_rounded, least_ratio), least_ratio
            )

        self._find_coarsest(
            fits_grid, ROUNDING_UNTIL, unrounded.jobs.w.max() if self._shape.largest else math.inf
        )

    def _find_coarsest(self, fits_grid: Callable[[int], bool], until: float, limit: float = math.inf) -> bool:
        """Whether any grid fits. Coarser ones are tried until that share of the allowance is used.

        The numbers fit the grid `limit` already.
        """
        is_whole = limit < math.inf or any(map(fits_grid, SAFE_GRIDS))
        halfway = (self._allowance.used + until) / 2
        for largest in SMALL_GRIDS:
            if largest < limit and self._allowance.used < halfway and fits_grid(largest):
                return True
        failures = 0
        for largest in (grid for grid in COARSER_GRIDS if grid < limit):
            if failures == MOST_FAILED_GRIDS_IN_A_ROW or self._allowance.used > until:
                break
            if fits_grid(largest):
                is_whole = True
                failures = 0
            else:
                failures += 1
        return is_whole

    def _job_by_job(
        self, example: Example, roundings: Callable[[Example, int], Iterable[Example]], least_ratio: float
    ) -> list[Example]:
        """Each job in order of release gets the first rounding that loses only its share, or else its best.

        It gives up as soon as the ratio is below `least_ratio`.
        """
        for done, j in enumerate(np.argsort(example.jobs.r, kind="stable")):
            enough = example.ratio - (example.ratio - least_ratio) / (example.jobs.n - done)
            tried = []
            for candidate in tidy_candidates.distinct(roundings(example, j)):
                tried.append(self._with_its_ratio(candidate))
                if tried[-1].ratio >= enough:
                    break
            example = max(tried, key=lambda one: one.ratio)
            if example.ratio < least_ratio:
                return []
        return [example]

    def _repaired(self, examples: list[Example], least_ratio: float) -> list[Example]:
        """The best of them, after single changes for as long as one raises the ratio."""
        if not examples:
            return []
        example = max(map(self._with_its_ratio, examples), key=lambda one: one.ratio)
        if example.ratio - 1 < REPAIRABLE_SHARE * (least_ratio - 1):
            return []
        while example.ratio < least_ratio:
            changed = map(
                self._with_its_ratio, tidy_candidates.single_changes(example, self._shape.has_releases)
            )
            better = next((one for one in changed if one.ratio > example.ratio * (1 + ROUNDOFF)), None)
            if better is None:
                return []
            example = better
        return [example]

    def _promising(self, examples: Iterable[Example], unrounded: Example) -> list[Example]:
        least_estimate = self._ratio_of_lists(unrounded) - (1 - PROMISING_SHARE) * abs(unrounded.ratio - 1)
        return [
            one for one in tidy_candidates.distinct(examples) if self._ratio_of_lists(one) >= least_estimate
        ]

    def _ratio_of_lists(self, example: Example) -> float:
        """An estimate without a run: both sides keep the job orders that they had."""
        own, rival = (answer(example.jobs, listed, 0, self._shape) for listed in (example.own, example.rival))
        return own / rival if rival > 0 else 0.0

    def _keep_first(self, candidates: Iterable[Example], least_ratio: float) -> bool:
        """Go on with the first candidate that reaches `least_ratio`, and say whether there is one."""
        for candidate in map(self._with_its_ratio, candidates):
            if candidate.ratio >= least_ratio and self._is_allowed(candidate):
                self._best = candidate
                return True
        return False

    def _is_allowed(self, example: Example) -> bool:
        largest = self._shape.largest
        return not largest or is_whole_up_to(example.instance(self._shape), largest)

    def _least_ratio(self, example: Example, largest: float = math.inf) -> float:
        """The least ratio that a simpler instance with numbers up to `largest` must keep."""
        loss = ALLOWED_LOSS_FOR_SHORT_NUMBERS if largest <= LARGEST_SHORT_NUMBER else ALLOWED_LOSS
        if self._shape.largest:  # its numbers are as simple as was asked for
            loss = 0.0
        return (example.ratio - loss * abs(example.ratio - 1)) * (1 - ROUNDOFF)

    def _with_its_ratio(self, example: Example) -> Example:
        self._allowance.take_step()
        jobs = example.jobs
        rival = example.rival.copy()
        instance = example.instance(self._shape)
        try:
            cost = self._cost(self._tested, instance)
            if self._opponent:
                rival_cost = self._cost(self._opponent, instance)
            else:
                rival_cost = answer(jobs, rival, RIVAL_MOVES_PER_JOB * jobs.n, self._shape)
        except AlgorithmFailed as failure:
            # Times of 0 and inf appear only here, and need not cost the result.
            if not self._has_warned:
                warnings.warn(
                    f"{failure}; this simpler instance was passed over:\n{failure.jobs}", stacklevel=1
                )
            self._has_warned = True
            return example._replace(ratio=0.0)
        return example._replace(rival=rival, ratio=cost / rival_cost if rival_cost > 0 else 0.0)

    def _cost(self, contestant: Contestant, instance: Instance) -> float:
        cost = contestant.result(instance, self._allowance.budget).cost
        if limit := self._allowance.budget.stopped_by:  # the run may have been cut short
            raise LimitReached(limit)
        return cost
