"""One run of any algorithm from Python."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, get_args

from ptas import Instance, Result
from ptas.budget import Budget
from ptas.result import Objective
from ptas.schemes.scheme_run import checked_eps
from ptas_bench.algorithms import with_options_of
from ptas_bench.plug_ins.module_lookup import open_to_plug_ins
from ptas_bench.registry import require_known
from ptas_bench.runner.checked_run import run_algorithm


def run(
    algorithm: str | Callable[..., Any] | Sequence[str],
    instance: Instance,
    eps: float | None = None,
    time_limit: float | None = None,
    *,
    memory_limit: float | None = None,
    objective: Objective = "completion",
    seed: int = 0,
    **options: Any,
) -> Result:
    """Run any algorithm on an instance, and check its schedule.

    Args:
        algorithm: A name from `ptas list`, `module:function`, a function, or a program. A program is the list
            of its command, as in `["./solver", "{jobs}", "{schedule}"]`.
        instance: The jobs and machines.
        eps: For an algorithm that takes one. By default 0.05.
        time_limit: Wall seconds. By default there is none.
        memory_limit: Megabytes. By default half of what is free.
        objective: "completion", or "flow" for a status that refers to Σ w·(C − r).
        seed: For an algorithm that takes one.
        **options: Those of the algorithm. A program also takes `stdin`, `first_job` and `grace`.

    Returns:
        The checked result.

    Raises:
        InputError: A name or an option is unknown, or the algorithm does not apply to the instance.
        InvalidResult: The algorithm gave an infeasible schedule, or a bound above its own cost.

    Example:
        >>> import ptas_bench
        >>> trap = ptas_bench.generate("long-job", "single", n=10)
        >>> ptas_bench.run("smith", trap).cost, ptas_bench.run("optimum", trap).cost
        (1045.0, 164.0)
    """
    open_to_plug_ins(Path())
    require_known("objective", objective, get_args(Objective))
    chosen, options = with_options_of(algorithm, options)
    eps = checked_eps(0.05 if eps is None else eps) if chosen.takes_eps or eps is not None else None
    return run_algorithm(chosen, instance, eps, Budget(time_limit, memory_limit), seed, options, objective)
