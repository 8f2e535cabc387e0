"""The linear program indexed by completion times, with preemption on identical machines.

It has a variable for each *ending*, which is a job with a completion time, and a row for each crowded set of
slots that has been met (cut_separation.py). Its duals are penalties on those sets. Each ending then has a
*value*: w·C plus the penalties times its loads. The bound is the sum of the jobs' least values, less the
penalties times the room in the sets. It is worked out here, so it holds whatever the solver's tolerances
were. docs/proofs.md has the proof, under "Whole completion times".
"""

from typing import Any, NamedTuple

import numpy as np

from ptas.arrays import Flags, Floats, Ints, roundoff
from ptas.budget import Budget
from ptas.hybrid.preemptive.cut_separation import Endings, loads, most_crowded
from ptas.jobs import Jobs
from ptas.linear_programs import highs

LEAST_SHARE = 1e-7
"""An ending with less is not in the solver's solution."""
LEAST_OVERLOAD = 1e-3
"""A set that is overloaded by less work than this gets no row."""
ROWS_PER_JOB = 3
"""With more rows than this, those that have long had no penalty are dropped."""
LEAST_IDLE_SOLVES = 3
NEW_ROWS = 8
"""The most that one round adds."""
WORK_PER_SOLVE = 1.5e6
WORK_PER_ENTRY_AND_PIVOT = 0.3
PIVOTS_TO_BEGIN = 5


class Solution(NamedTuple):
    bound: float
    """On the schedules whose endings are all allowed."""
    excess: Floats
    """Per ending, what it adds to the bound; inf if it is not allowed."""
    share: Floats
    """Per ending, the solver's choice."""


class EndingProgram:
    def __init__(self, jobs: Jobs, endings: Endings, penalty_limit: float, budget: Budget) -> None:
        self.jobs, self.budget, self._penalty_limit = jobs, budget, penalty_limit
        self._horizon = int(endings.end.max())
        self._sets = np.zeros((0, self._horizon), bool)
        """Per row, its crowded set."""
        self._loads: Floats
        """Per row and ending."""
        self._idle_for: Ints
        """Per row, for how many solves it has had no penalty."""
        self._allowed: Flags
        self._solver: Any
        self._load(endings)

    def keep_only(self, kept: Flags) -> None:
        """Drop all other endings for good."""
        self._load(self.endings.only(kept))

    def allow(self, allowed: Flags) -> None:
        """Allow only these endings from now on. Each job must keep some."""
        changed = np.flatnonzero(allowed != self._allowed).astype(np.int32)
        self._solver.changeColsBounds(
            len(changed), changed, np.zeros(len(changed)), allowed[changed].astype(float)
        )
        self._allowed = allowed

    def solve(self) -> Solution | None:
        """Solve with the rows that it has. None if the solver gives no answer."""
        self._solver.setOptionValue("time_limit", self._solver.getRunTime() + self.budget.wall_allowance)
        status = highs.run(self._solver)
        if status != "kOptimal":  # with weights far apart, the last basis can be a start that fails
            self._solver.clearSolver()
            status = highs.run(self._solver)
        pivots = self._solver.getInfo().simplex_iteration_count
        self.budget.check(
            WORK_PER_SOLVE + WORK_PER_ENTRY_AND_PIVOT * (PIVOTS_TO_BEGIN + pivots) * self._loads.size
        )
        if status != "kOptimal":
            return None
        found = self._solver.getSolution()
        penalty = np.maximum(-np.array(found.row_dual[self.jobs.n :]), 0.0)
        self._idle_for = np.where(penalty > 0, 0, self._idle_for + 1)
        active = np.flatnonzero(penalty)
        value = np.where(self._allowed, self._cost + penalty[active] @ self._loads[active], np.inf)
        least = np.minimum.reduceat(value, self._first_ending)
        room = penalty @ self._room(self._sets)
        doubt = roundoff(len(penalty) + self.jobs.n) * (least.sum() + room)
        share = np.array(found.col_value[:-1])
        return Solution(least.sum() - room - 2 * doubt, value - least[self.endings.job], share)

    def add_crowded_sets(self, share: Floats, must_grow: bool = False) -> bool:
        """Add rows for sets that these shares overload. Returns whether there are any.

        With `must_grow` no row is dropped and no set gets a second, so only finitely many calls add any.
        """
        is_used = share > LEAST_SHARE
        used = self.endings.only(is_used)
        candidates = _variants(most_crowded(self.jobs, used, share[is_used], self._horizon))
        overload = loads(self.jobs, used, candidates) @ share[is_used] - self._room(candidates)
        if must_grow:
            has_row = {row.tobytes() for row in self._sets}
            overload[[row.tobytes() in has_row for row in candidates]] = 0.0
        worst = np.argsort(-overload / np.sqrt(1 + candidates.sum(axis=1)), kind="stable")
        chosen = candidates[worst[overload[worst] > LEAST_OVERLOAD][:NEW_ROWS]]
        if len(chosen):
            if not must_grow:
                self._drop_idle_rows()
            self._add_rows(chosen)
        return len(chosen) > 0

    def _load(self, endings: Endings) -> None:
        """Give the solver a new program on these endings, with the sets so far.

        A last variable pays for any overload, so that the program always has a solution.
        """
        from scipy.sparse import csc_array

        self.endings = endings
        count = len(endings.job)
        n = self.jobs.n
        self._cost = self.jobs.w[endings.job] * endings.end
        self._first_ending = np.searchsorted(endings.job, np.arange(n))
        self._allowed = np.ones(count, bool)
        model = highs.Model(
            cost=np.append(self._cost - self._cost[self._first_ending][endings.job], self._penalty_limit),
            most=np.append(np.ones(count), np.inf),
            matrix=csc_array((np.ones(count), (endings.job, np.arange(count))), (n, count + 1)),
            low=np.ones(n),
            high=np.ones(n),
        )
        self._solver = highs.loaded(
            model, presolve="off", simplex_scale_strategy=0, simplex_dual_edge_weight_strategy=1
        )
        sets = self._sets
        self._sets = sets[:0]
        self._loads = np.zeros((0, count))
        self._idle_for = np.zeros(0, np.int64)
        self._add_rows(sets)

    def _add_rows(self, sets: Flags) -> None:
        """Limit the load on each set to its room.

        Each job's least load is moved to the right-hand side, which leaves far fewer entries.
        """
        load = loads(self.jobs, self.endings, sets)
        constant = np.minimum.reduceat(load, self._first_ending, axis=1)
        entries = np.column_stack([load - constant[:, self.endings.job], np.full(len(sets), -1.0)])
        row, column = np.nonzero(entries)
        self._solver.addRows(
            len(sets),
            np.full(len(sets), -np.inf),
            self._room(sets) - constant.sum(axis=1),
            len(row),
            np.searchsorted(row, np.arange(len(sets))).astype(np.int32),
            column.astype(np.int32),
            entries[row, column],
        )
        self._sets, self._loads = np.vstack([self._sets, sets]), np.vstack([self._loads, load])
        self._idle_for = np.append(self._idle_for, np.zeros(len(sets), np.int64))

    def _drop_idle_rows(self) -> None:
        """If the rows are many, drop the half that has gone longest without a penalty."""
        if len(self._sets) <= ROWS_PER_JOB * self.jobs.n:
            return
        is_dropped = self._idle_for > max(np.median(self._idle_for), LEAST_IDLE_SOLVES)
        rows = self.jobs.n + np.flatnonzero(is_dropped).astype(np.int32)
        self._solver.deleteRows(len(rows), rows)
        kept = ~is_dropped
        self._sets, self._loads, self._idle_for = self._sets[kept], self._loads[kept], self._idle_for[kept]

    def _room(self, sets: Flags) -> Floats:
        """The work that the machines can do in each set."""
        room: Floats = self.jobs.copies * sets.sum(axis=1, dtype=float)
        return room


def _variants(crowded: Flags) -> Flags:
    """The set, and its parts before and after each of its gaps. Smaller sets make sharper rows."""
    time = np.arange(len(crowded))
    gaps = np.flatnonzero(crowded[:-1] & ~crowded[1:]) + 1
    before = time < gaps[:, None]
    candidates = np.vstack([crowded, crowded & before, crowded & ~before])
    distinct = {row.tobytes(): row for row in candidates}  # np.unique on rows is a hundred times slower
    return np.array(list(distinct.values()))
