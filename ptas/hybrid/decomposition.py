"""Decomposition at idle times: the jobs, cut into *parts* where none waits or runs, and solved apart.

The optima of the parts sum to at most OPT, for any partition. Each step goes to the part with the most gap
for its work. A part that would gain by running into the next is joined with it. All figures here are flow
times, each from its part's own origin, so that late releases cancel no digits. docs/proofs.md has the proof,
under "Parts".
"""

import math
from heapq import heapify, heappop, heappush
from typing import NamedTuple

import numpy as np

from ptas.arrays import ERRORS_PER_TERM, Flags, Floats, Ints, roundoff
from ptas.bounds.combinatorial import flow_bounds
from ptas.budget import Budget
from ptas.dispatching.pieces import shifted_left
from ptas.hybrid.part import CLOSED, Part
from ptas.hybrid.portfolio.lineup import closing_steps
from ptas.hybrid.portfolio.switches import Methods
from ptas.hybrid.portfolio.turns import Steps
from ptas.incumbent import Incumbent
from ptas.schedule import Schedule, joined

WORK_TO_OPEN = 5e5
WORK_PER_JOB = 1500
FIRST_PROOF = "simple bounds"


class _Progress(NamedTuple):
    steps: Steps
    work_so_far: float
    next_work: float


class Decomposition:
    """The parts of the schedule `best`. A part is only a range of jobs until its first step *opens* it.

    Part k holds the jobs from `_cuts[k]` up to the cut of the part `_following[k]`, by release. One that has
    joined an earlier part is empty.
    """

    def __init__(self, best: Incumbent, methods: Methods, budget: Budget, on_flow: bool = False) -> None:
        budget.work += WORK_PER_JOB * best.jobs.n
        self._original, self._methods, self._budget, self._found_by = (
            best.jobs,
            methods,
            budget,
            best.found_by,
        )
        self._on_flow = on_flow
        self._order = np.argsort(best.jobs.r, kind="stable")
        self._jobs = jobs = best.jobs.subset(self._order)
        end = best.schedule.completion_times(jobs.n)[self._order]
        is_cut = idle_cuts(jobs.r, end) & methods.parts
        self._cuts = np.concatenate([[0], 1 + np.flatnonzero(is_cut), [jobs.n]])
        self.count = len(self._cuts) - 1
        self._following = np.arange(1, self.count + 1)
        plan = best.schedule.of(np.argsort(self._order))
        part_of = np.append(0, np.cumsum(is_cut))[plan.job]
        self._plan = plan.pieces(np.lexsort((plan.end, plan.start, part_of)))
        self._piece_cuts = np.append(0, np.cumsum(np.bincount(part_of)))
        """Where each part begins among the pieces of the first schedule."""
        self._flows = np.add.reduceat(jobs.w * (end - jobs.r), self._cuts[:-1])
        self._bounds = flow_bounds(jobs, self._cuts)
        self.flow, self._bound = float(self._flows.sum()), float(self._bounds.sum())
        self._first_flows = self._flows.copy()
        self._opened: dict[int, Part] = {}
        self._at_work: dict[int, _Progress] = {}
        self._unsolved = set(np.flatnonzero(self._flows > self._bounds * (1 + CLOSED)).tolist())
        self._updates = self._states_of_joined = 0

    @property
    def flow_bound(self) -> float:
        """The sum of the parts' bounds, less one rounding error for each time that it has changed."""
        return self._bound * (1 - roundoff(self._updates // ERRORS_PER_TERM))

    @property
    def unsolved(self) -> int:
        return len(self._unsolved)

    @property
    def states(self) -> int:
        return self._states_of_joined + sum(part.states for part in self._opened.values())

    @property
    def proof(self) -> str:
        names = {part.proof for part in self._opened.values()}
        if len(self._opened) < self.count:
            names.add(FIRST_PROOF)
        return f"parts: {_listed(names)}" if self.count > 1 else _listed(names)

    @property
    def found_by(self) -> str:
        """The step behind the part that has gained most."""
        gains = {k: self._first_flows[k] - self._flows[k] for k in self._opened}
        return self._opened[max(gains, key=gains.__getitem__)].found_by if gains else self._found_by

    def steps(self) -> Steps:
        """The next step goes to the part with the most gap for its work."""
        queue = [(self._priority(k), k) for k in self._unsolved]
        heapify(queue)
        while queue:
            k = heappop(queue)[1]
            if k in self._unsolved:
                yield self._next_work(k)
                if self._advance(k):
                    heappush(queue, (self._priority(k), k))

    def schedule(self) -> Schedule:
        """Join the parts' schedules. None of them reaches into the next, so none loses."""
        plans = []
        first = 0
        for k in sorted(self._opened):
            part = self._opened[k]
            unopened_before = slice(self._piece_cuts[first], self._piece_cuts[k])
            plans.append(self._plan.pieces(unopened_before))
            plans.append(_renumbered(part.exported(part.fitting), self._cuts[k]))
            first = self._following[k]
        plans.append(self._plan.pieces(slice(self._piece_cuts[first], None)))
        return shifted_left(self._original, joined(plans).of(self._order))

    def leaves(self) -> list[tuple[Ints, Part | None]]:
        """The jobs of each part on whose bound ours rests, and the part if it has been opened."""
        found = []
        k = 0
        while k < len(self._flows):
            found += self._leaves_of(k)
            k = self._following[k]
        return [(self._order[span.start : span.stop], part) for span, part in found]

    def _leaves_of(self, k: int) -> list[tuple[range, Part | None]]:
        """Part k, or the parts that it was joined from while its bound is only the sum of theirs."""
        part = self._opened.get(k)
        if part and part.joined:
            return part.joined
        return [(range(self._cuts[k], self._cuts[self._following[k]]), part)]

    def _next_work(self, k: int) -> float:
        if k in self._at_work:
            return self._at_work[k].next_work
        return float(WORK_TO_OPEN + WORK_PER_JOB * (self._cuts[self._following[k]] - self._cuts[k]))

    def _priority(self, k: int) -> float:
        """Minus the gap of part k per unit of its work, so that the least goes first."""
        spent = self._at_work[k].work_so_far if k in self._at_work else 0.0
        return float(self._bounds[k] - self._flows[k]) / (spent + self._next_work(k))

    def _advance(self, k: int) -> bool:
        """One step on part k. Returns whether it has more."""
        before = self._budget.work
        is_new = k not in self._at_work
        self._budget.check(self._next_work(k) if is_new else 0)
        part = self._open(k)
        steps, spent, _ = _Progress(closing_steps(part), 0.0, 0.0) if is_new else self._at_work.pop(k)
        try:
            work = next(steps, None)
        finally:  # a step that a limit cuts short may have brought news
            self._record(k)
        if part.overruns and self._following[k] < len(self._flows):
            self._join(k)
        elif work is None:
            return False
        elif k in self._unsolved:
            self._at_work[k] = _Progress(steps, spent + self._budget.work - before, work)
        return k in self._unsolved

    def _open(self, k: int) -> Part:
        """The `Part` for part k, which is made the first time from its piece of the first schedule."""
        if k not in self._opened:
            plan = _renumbered(self._plan.pieces(slice(*self._piece_cuts[k : k + 2])), -self._cuts[k])
            self._opened[k] = self._new_part(k)
            self._opened[k].begin(plan, self._bounds[k], FIRST_PROOF, self._found_by)
        return self._opened[k]

    def _new_part(self, k: int) -> Part:
        first, stop = self._cuts[k], self._cuts[self._following[k]]
        next_release = self._jobs.r[stop] if stop < self._jobs.n else math.inf
        return Part(
            self._jobs.subset(slice(first, stop)), next_release, self._methods, self._budget, self._on_flow
        )

    def _join(self, k: int) -> None:
        """Make one part of part k and the next."""
        other = int(self._following[k])
        early, late = self._open(k), self._open(other)
        tail = _renumbered(late.exported(late.fitting), self._cuts[other] - self._cuts[k])
        sources = self._leaves_of(k) + self._leaves_of(other)
        self._following[k] = self._following[other]
        self._opened[k] = part = self._new_part(k)
        for figures in self._flows, self._bounds, self._first_flows:
            figures[k] += figures[other]
            figures[other] = 0.0
        fitting = joined([early.exported(early.fitting), tail])
        overrunning = joined([early.exported(early.schedule), tail])
        part.begin(fitting, self._bounds[k], _listed({early.proof, late.proof}), early.found_by)
        part.offer(part.retimed(overrunning), early.found_by)
        part.joined = sources
        self._states_of_joined += early.states + late.states
        self._unsolved.discard(other)
        self._at_work.pop(other, None)
        del self._opened[other]
        self.count -= 1
        self._budget.work += WORK_TO_OPEN + WORK_PER_JOB * part.jobs.n
        self._record(k)

    def _record(self, k: int) -> None:
        """Bring the totals up to date with part k."""
        part = self._opened[k]
        self.flow = self.flow + part.flow - self._flows[k]
        self._flows[k] = part.flow
        if part.flow_bound > self._bounds[k]:
            self._bound += part.flow_bound - self._bounds[k]
            self._bounds[k] = part.flow_bound
            self._updates += 1
        if part.closed:
            self._unsolved.discard(k)


def idle_cuts(r: Floats, end: Floats) -> Flags:
    """For jobs by release, whether all up to each but the last have ended by the next one's release."""
    cuts: Flags = (np.maximum.accumulate(end)[:-1] <= r[1:]) & (r[:-1] < r[1:])
    return cuts


def _renumbered(plan: Schedule, shift: int) -> Schedule:
    return Schedule(plan.job + shift, plan.machine, plan.start, plan.end)


def _listed(proofs: set[str]) -> str:
    """Merge lists of names into one, without repeats."""
    return ", ".join(sorted({name for proof in proofs for name in proof.split(", ")}))
