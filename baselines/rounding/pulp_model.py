"""A PuLP model that grows between solves, and whose bound does not rest on the solver's tolerances."""

from itertools import pairwise
from typing import NamedTuple

import highspy
import numpy as np
import pulp
from scipy.sparse import csr_array, vstack

from baselines.errors import SolverFailed
from ptas.arrays import Flags, Floats, Ints
from ptas.budget import Budget
from ptas.linear_programs import highs
from ptas.linear_programs.dual_bound import dual_bound

Status = highspy.HighsBasisStatus


class Solution(NamedTuple):
    x: Floats
    """Optimal among the points that are 0 outside the model's columns."""
    bound: float
    """On the whole program, with the columns that the model lacks."""
    reduced_cost: Floats
    """Of the columns that the model lacks, and 0 for the others."""


class LinearProgram:
    """Minimise cost·x over x ≥ 0, where `largest` bounds x in some optimal schedule.

    The PuLP model has a variable only for the columns that have been added.
    """

    def __init__(self, cost: Floats, largest: Floats, capped: bool) -> None:
        self._cost, self._largest, self._capped = cost, largest, capped
        self._matrix = csr_array((0, len(cost)))
        self._limits = np.zeros(0)
        self._model = pulp.LpProblem("relaxation", pulp.LpMinimize)
        self._model += pulp.LpAffineExpression()
        self._variables: list[pulp.LpVariable] = []
        self._columns = np.zeros(0, np.int64)
        """Per variable, its column of the matrix."""
        self._constraints: list[pulp.LpConstraint] = []
        self._solver = _WarmHiGHS()

    def add_rows(self, matrix: csr_array, limits: Floats) -> None:
        """Demand matrix·x ≤ limits."""
        constraints = [pulp.LpConstraint(sense=pulp.LpConstraintLE, rhs=limit) for limit in limits.tolist()]
        _add_terms(constraints, matrix[:, self._columns], self._variables)
        for constraint in constraints:
            self._model += constraint
        self._constraints += constraints
        self._matrix = vstack([self._matrix, matrix], format="csr")
        self._limits = np.append(self._limits, limits)

    def add_columns(self, columns: Ints) -> None:
        variables = [
            self._model.add_variable(f"x{number}", 0, largest if self._capped else None)
            for number, largest in enumerate(self._largest[columns].tolist(), len(self._variables))
        ]
        self._model.objective.update(zip(variables, self._cost[columns].tolist(), strict=True))
        _add_terms(self._constraints, self._matrix[:, columns], variables)
        self._variables += variables
        self._columns = np.append(self._columns, columns)

    def start_at_vertex(self, is_positive: Flags) -> None:
        """Begin the next solve where every row is tight and only these columns are positive, one per row."""
        basis = self._solver.basis
        basis.col_status = [
            Status.kBasic if positive else Status.kLower for positive in is_positive[self._columns]
        ]
        basis.row_status = [Status.kUpper] * len(self._constraints)

    def solve(self, budget: Budget) -> Solution:
        budget.check()
        self._model.solve(self._solver, variables=self._variables, budget=budget)
        x = np.zeros(len(self._cost))
        x[self._columns] = [variable.varValue for variable in self._variables]
        duals = np.array([constraint.pi for constraint in self._constraints])
        reduced_cost = self._cost - duals @ self._matrix
        reduced_cost[self._columns] = 0.0
        bound = dual_bound(self._cost * self._largest, self._matrix * self._largest, self._limits, duals)
        return Solution(np.maximum(x, 0.0), bound, reduced_cost)


def _add_terms(
    constraints: list[pulp.LpConstraint], matrix: csr_array, variables: list[pulp.LpVariable]
) -> None:
    terms = list(zip([variables[k] for k in matrix.indices.tolist()], matrix.data.tolist(), strict=True))
    for constraint, (first, stop) in zip(constraints, pairwise(matrix.indptr.tolist()), strict=True):
        constraint.expr.update(terms[first:stop])


class _WarmHiGHS(pulp.LpSolver):  # type: ignore[misc]
    """Solves a growing model from its last basis, where `pulp.HiGHS` would start afresh."""

    def __init__(self) -> None:
        super().__init__()
        self.basis = highspy.HighsBasis()

    def actualSolve(self, lp: pulp.LpProblem, variables: list[pulp.LpVariable], budget: Budget) -> int:
        """`variables` are in the order of the basis, whereas `lp.variables()` sorts them by name."""
        constraints = lp.constraints()
        model = _as_arrays(lp.objective, variables, constraints)
        solver = highs.loaded(model, presolve="off", time_limit=budget.wall_allowance)
        # New variables begin at 0, and new rows with their slacks in the basis.
        self.basis.col_status += [Status.kLower] * (len(variables) - len(self.basis.col_status))
        self.basis.row_status += [Status.kBasic] * (len(constraints) - len(self.basis.row_status))
        solver.setBasis(self.basis)
        if (status := highs.run(solver)) != "kOptimal":
            budget.check()
            raise SolverFailed(f"HiGHS ended with {status}")
        self.basis, solution = solver.getBasis(), solver.getSolution()
        for variable, value in zip(variables, solution.col_value, strict=True):
            variable.varValue = value
        for constraint, dual in zip(constraints, solution.row_dual, strict=True):
            constraint.pi = dual
        return int(pulp.LpStatusOptimal)


def _as_arrays(
    objective: pulp.LpAffineExpression, variables: list[pulp.LpVariable], constraints: list[pulp.LpConstraint]
) -> highs.Model:
    position = {id(variable): k for k, variable in enumerate(variables)}
    columns = [position[id(variable)] for row in constraints for variable in row.expr]
    values = [value for row in constraints for value in row.expr.values()]
    starts = np.cumsum([0, *map(len, constraints)])
    return highs.Model(
        cost=np.array([objective[variable] for variable in variables]),
        most=np.array([np.inf if variable.upBound is None else variable.upBound for variable in variables]),
        matrix=csr_array((values, columns, starts), (len(constraints), len(variables))).tocsc(),
        low=np.full(len(constraints), -np.inf),
        high=np.array([row.getUb() for row in constraints]),
    )


def groups(keys: np.ndarray) -> list[np.ndarray]:
    """The positions of each distinct key, in order of key."""
    order = np.argsort(keys, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(keys[order])) + 1)
