"""Calling HiGHS directly, which costs a tenth of SciPy's wrapper on small programs."""

from concurrent.futures import ThreadPoolExecutor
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
    """Solve, and return the name of the model's status, such as kOptimal.

    HiGHS keeps a scheduler for each thread that calls it. The first solve fixes the scheduler's number of
    threads, and a solve that asks for another number is refused. So we leave no scheduler behind, and keep
    away from the user's, whose workers do not exist in a fork.
    """
    solver.run()
    if solver.getModelStatus().name == "kNotset":  # refused by the user's scheduler
        with ThreadPoolExecutor(max_workers=1) as new_thread:
            new_thread.submit(solver.run).result()
    else:
        solver.resetGlobalScheduler(True)
    return str(solver.getModelStatus().name)
