"""The flow model for CP-SAT: machines flow through time, along jobs or idle arcs.

There is a Boolean per job, kind of machine and start, and at each time as many machines leave as arrive. Its
linear relaxation is far stronger than that of intervals, but it grows with the numbers. It takes no bound
from the schemes or the hybrid, so it is an independent check on them.
"""

from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from ortools.sat.python import cp_model

from ptas import Schedule
from ptas.arrays import Flags, Floats, Ints
from ptas.dispatching.list_scheduling import in_order
from ptas.errors import require_size
from ptas.jobs import Jobs, smith_ratio

MOST_STARTS = 1_000_000
MOST_TIMES = 20_000_000
"""Of jobs, kinds and times together, for the table of the starts that can be reached."""
ITERATIONS_AT_THE_ROOT = 100_000


class _Arc(NamedTuple):
    job: int
    kind: int
    start: int
    end: int
    is_used: cp_model.IntVar


def horizon_of(jobs: Jobs) -> int:
    """Some optimum ends by then. A later job would do better on the first free machine or its fastest."""
    if jobs.copies == 1:
        return int(jobs.r.max() + jobs.fastest.sum())
    longest = jobs.fastest.max()
    return int(jobs.r.max() + (jobs.fastest.sum() - longest) // jobs.copies + longest)


def reachable_starts(jobs: Jobs, most: int) -> Flags:
    """By job, kind and time: starts that hold some optimum, if that costs at most `most`.

    docs/proofs.md has the rules.
    """
    times = horizon_of(jobs) + 1
    require_size(times * jobs.p.size, MOST_TIMES, "pairs of a job and a time")
    starts = np.zeros((jobs.n, jobs.kinds, times), bool)
    last_ends = _last_ends(jobs, most, times - 1)
    for kind in range(jobs.kinds):
        fitting = np.flatnonzero(jobs.r + jobs.p[:, kind] <= last_ends)
        p, r = jobs.p[fitting, kind].astype(int), jobs.r[fitting].astype(int)
        in_time = np.arange(times) <= (last_ends[fitting] - p)[:, None]
        starts[fitting, kind] = _starts_on_one_machine(p, r, jobs.w[fitting], in_time)
    return starts


def _last_ends(jobs: Jobs, most: int, horizon: int) -> Floats:
    """A job that ended later would by itself make the schedule costlier than `most`."""
    earliest = jobs.r + jobs.fastest
    spare = most - jobs.w @ earliest
    lateness = np.divide(spare, jobs.w, out=np.full(jobs.n, np.inf), where=jobs.w > 0)
    last: Floats = np.minimum(earliest + np.ceil(lateness), horizon)
    return last


def _starts_on_one_machine(p: Ints, r: Ints, w: Floats, in_time: Flags) -> Flags:
    """A job starts at its release or as another ends. From the last release on, they go in Smith order."""
    times = in_time.shape[1]
    last_release = int(r.max(initial=0))
    starts = np.zeros_like(in_time)
    is_end = np.zeros(times, bool)
    for time in range(last_release):
        if is_end[time] or ((r == time) & (p == 0)).any():
            starts[:, time] = (r <= time) & in_time[:, time]
        else:
            starts[:, time] = (r == time) & in_time[:, time]
        is_end[time + p[starts[:, time]]] = True
    is_end[:last_release] = False
    is_end[last_release] = True
    for j in np.argsort(smith_ratio(p.astype(float), w), kind="stable"):
        late_starts = is_end & in_time[j]
        starts[j] |= late_starts
        is_end[np.flatnonzero(late_starts) + p[j]] = True
    return starts


class FlowModel:
    """Its solutions are the schedules on the given starts that cost at most `most`."""

    def __init__(self, jobs: Jobs, starts: Flags, most: int) -> None:
        require_size(int(starts.sum()), MOST_STARTS, "starts")
        self.model = model = cp_model.CpModel()
        self._arcs = [
            _Arc(j, kind, start, start + int(jobs.p[j, kind]), model.new_bool_var(""))
            for j, kind, start in np.argwhere(starts).tolist()
        ]
        of_job: list[list[cp_model.IntVar]] = [[] for _ in range(jobs.n)]
        for arc in self._arcs:
            of_job[arc.job].append(arc.is_used)
        for choices in of_job:
            model.add_exactly_one(choices)
        for kind in range(jobs.kinds):
            self._add_flow([arc for arc in self._arcs if arc.kind == kind], jobs.copies, set(jobs.r.tolist()))
        costs = [int(jobs.w[arc.job]) * arc.end for arc in self._arcs]
        model.minimize(cp_model.LinearExpr.weighted_sum([arc.is_used for arc in self._arcs], costs))
        model.proto.objective.domain.extend([0, most])

    def _add_flow(self, arcs: list[_Arc], machines: int, releases: set[float]) -> None:
        """An idle machine starts again only at a release. A job of length 0 needs one that passes."""
        leaving, arriving, instants = defaultdict(list), defaultdict(list), defaultdict(list)
        for arc in arcs:
            if arc.start == arc.end:
                instants[arc.start].append(arc.is_used)
            else:
                leaving[arc.start].append(arc.is_used)
                arriving[arc.end].append(arc.is_used)
        waiting: list[cp_model.IntVar | int] = [machines]  # the machines that are idle until a release
        for time in sorted({*leaving, *arriving, *instants}):
            present: list[cp_model.IntVar | int] = [*arriving[time]]
            if time in releases:
                present = present + waiting
                waiting = []
            for is_used in instants[time]:
                self.model.add(is_used <= cp_model.LinearExpr.sum(present))
            idle = self.model.new_int_var(0, machines, "")
            self.model.add(cp_model.LinearExpr.sum(present) == idle + cp_model.LinearExpr.sum(leaving[time]))
            waiting.append(idle)

    def tune(self, solver: cp_model.CpSolver) -> None:
        """The linear program does the work, so it is solved in full at once, and little else is tried."""
        parameters = solver.parameters
        parameters.linearization_level = 2
        parameters.search_branching = cp_model.LP_SEARCH
        parameters.root_lp_iterations = ITERATIONS_AT_THE_ROOT
        parameters.add_lp_constraints_lazily = False
        parameters.cp_model_presolve = False
        parameters.cp_model_probing_level = 0
        parameters.symmetry_level = 0

    def retimed(self, value: Callable[[cp_model.IntVar], int], jobs: Jobs) -> Schedule:
        """The order and the machines of a solution, timed with the numbers of `jobs`."""
        used = sorted((arc for arc in self._arcs if value(arc.is_used)), key=lambda arc: (arc.start, arc.end))
        order = np.array([arc.job for arc in used])
        kinds = np.array([arc.kind for arc in used])
        return in_order(jobs, order, kinds if jobs.kinds > 1 else None)
