"""The time-indexed MIP in HiGHS, in its sparse form: machines flow through time along jobs or idle arcs."""

import highspy
import numpy as np
from scipy.sparse import coo_array

from ptas import Schedule
from ptas.arrays import Flags, Ints
from ptas.budget import Budget
from ptas.jobs import Jobs


class TimeIndexed:
    """The columns are a binary per job, kind of machine and start, and then the idle arcs."""

    def __init__(self, jobs: Jobs, horizon: int) -> None:
        self.jobs = jobs
        time = np.arange(horizon + 1)
        fits = (jobs.r[:, None, None] <= time) & (time + jobs.p[:, :, None] <= horizon)
        self.job, self.kind, self.start = job, kind, start = np.nonzero(fits)
        idle_kind, idle_start = np.divmod(np.arange(jobs.kinds * horizon), horizon)
        source = jobs.n + len(time) * np.append(kind, idle_kind) + np.append(start, idle_start)
        sink = source + np.append(jobs.p[job, kind].astype(int), np.ones_like(idle_start))
        arcs = np.arange(len(source))
        rows = np.concatenate([job, source, sink])
        columns = np.concatenate([arcs[: len(job)], arcs, arcs])
        signs = np.repeat([1.0, 1.0, -1.0], [len(job), len(arcs), len(arcs)])
        self.matrix = coo_array((signs, (rows, columns))).tocsc()
        machines = np.select([time == 0, time == horizon], [jobs.copies, -jobs.copies], 0.0)
        self.supply = np.append(np.ones(jobs.n), np.tile(machines, jobs.kinds))

    def solve(self, rough: Schedule, eps: float, budget: Budget, presolve: bool) -> tuple[Ints, Ints, float]:
        """Each job's start and kind of machine, and the solver's bound. It begins from `rough`."""
        piece = np.argsort(rough.job)[self.job]
        chosen = (self.start == rough.start[piece]) & (self.kind == rough.machine[piece] // self.jobs.copies)
        solver = highspy.Highs()
        solver.silent()
        solver.passModel(self._model())
        solver.setSolution(self._solution(chosen))
        solver.setOptionValue("threads", 1)
        solver.setOptionValue("presolve", "on" if presolve else "off")
        solver.setOptionValue("mip_rel_gap", eps / (1 + eps))
        solver.setOptionValue("time_limit", budget.remaining)
        solver.run()
        if solver.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible:
            chosen = np.array(solver.getSolution().col_value[: len(chosen)]) > 0.5
        return self.start[chosen], self.kind[chosen], max(solver.getInfo().mip_dual_bound, 0.0)

    def _model(self) -> highspy.HighsLp:
        jobs = self.jobs
        model = highspy.HighsLp()
        types = highspy.HighsVarType
        model.num_row_, model.num_col_ = self.matrix.shape
        counts = [len(self.job), model.num_col_ - len(self.job)]
        end = self.start + jobs.p[self.job, self.kind]
        model.col_cost_ = np.append(jobs.w[self.job] * end, np.zeros(counts[1]))
        model.col_lower_ = np.zeros(sum(counts))
        model.col_upper_ = np.repeat([1.0, jobs.copies], counts)
        model.integrality_ = [types.kInteger] * counts[0] + [types.kContinuous] * counts[1]
        model.row_lower_ = model.row_upper_ = self.supply
        model.a_matrix_.start_, model.a_matrix_.index_ = self.matrix.indptr, self.matrix.indices
        model.a_matrix_.value_ = self.matrix.data
        return model

    def _solution(self, chosen: Flags) -> highspy.HighsSolution:
        unmet = (self.supply - self.matrix[:, : len(chosen)] @ chosen)[self.jobs.n :]
        solution = highspy.HighsSolution()
        solution.col_value = np.append(chosen, np.cumsum(unmet.reshape(self.jobs.kinds, -1), axis=1)[:, :-1])
        return solution
