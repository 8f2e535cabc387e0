"""Calling HiGHS directly, which costs a tenth of SciPy's wrapper on small programs."""

from typing import Any, NamedTuple

import numpy as np

from ptas.arrays import Floats


class Model(NamedTuple):
    """Minimise cost·x with low ≤ matrix·x ≤ high and 0 ≤ x ≤ most. The matrix is sparse, by columns."""

    cost: Floats
    most: Floats
    matrix: Any
    low: Floats
    high: Floats


def loaded(model: Model, **options: float | str | bool) -> Any:
    """A silent solver on one thread, ready for `run`."""
    import highspy

    solver = highspy.Highs()
    matrix = model.matrix
    for name, value in ({"output_flag": False, "threads": 1} | options).items():
        solver.setOptionValue(name, value)
    by_columns, minimise = int(highspy.MatrixFormat.kColwise), int(highspy.ObjSense.kMinimize)
    all_continuous = np.zeros(len(model.cost), np.int32)
    solver.passModel(
        *(matrix.shape[1], matrix.shape[0], matrix.nnz, by_columns, minimise, 0.0),
        *(model.cost, np.zeros(len(model.cost)), model.most, model.low, model.high),
        *(matrix.indptr, matrix.indices, matrix.data, all_continuous),
    )
    return solver


def run(solver: Any) -> str:
    """Solve, and return the name of the model's status, such as kOptimal."""
    solver.run()
    if solver.getModelStatus().name == "kNotset":  # the process has started HiGHS with more threads before
        solver.setOptionValue("threads", 0)
        solver.run()
    return str(solver.getModelStatus().name)
