"""The laboratory: instance families, sweeps, reports and the command line.

The functions here import what they need when they are called, so that `ptas --help` answers at once.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

    from ptas import Instance, Result
    from ptas.result import Objective
    from ptas_bench.adversary.worst import WorstCase

__all__ = [
    "figure",
    "generate",
    "latex",
    "library",
    "library_instance",
    "load",
    "load_progress",
    "run",
    "table",
    "worst_case",
]


def generate(
    family: str, problem: str | None = None, n: int = 20, m: int | None = None, seed: int = 0, **options: Any
) -> Instance:
    """The instance that a sweep makes of these arguments. `ptas list` has the names.

    By default the problem is the first that fits the family, and m is 1 or 3, as the problem needs.
    """
    from ptas_bench.families import family_named
    from ptas_bench.registry import open_to_plug_ins

    open_to_plug_ins(Path())
    return family_named(family).with_defaults(problem, n, m, seed, options)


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
    """The checked result of an algorithm from `ptas list`, `module:function`, a function or a program.

    A program is the list of its command, as in `["./solver", "{jobs}", "{schedule}"]`.
    One that takes an eps gets 0.05 by default. Further keywords are the algorithm's options.
    """
    from typing import get_args

    from ptas.budget import Budget
    from ptas.result import Objective
    from ptas.schemes.certificate import checked_eps
    from ptas_bench.algorithms import algorithm_of
    from ptas_bench.registry import open_to_plug_ins, require_known
    from ptas_bench.running import run_algorithm

    open_to_plug_ins(Path())
    require_known("objective", objective, get_args(Objective))
    chosen = algorithm_of(algorithm)
    eps = checked_eps(0.05 if eps is None else eps) if chosen.takes_eps or eps is not None else None
    return run_algorithm(chosen, instance, eps, Budget(time_limit, memory_limit), seed, options, objective)


def worst_case(
    algorithm: str | Callable[..., Any],
    problem: str | None = None,
    n: int = 12,
    m: int | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    unit_weights: bool = False,
    releases: bool = True,
    against: str | Callable[..., Any] | None = None,
    *,
    steps: int | None = None,
    eps: float = 0.05,
    **options: Any,
) -> WorstCase:
    """Search for the instance on which an algorithm does worst. Ctrl-C returns the best so far.

    Args:
        algorithm: A name from `ptas list`, `module:function`, or a function.
        problem: A name from `ptas list`. By default the simplest that the algorithm solves and that fits m.
        n: The most jobs. Needless ones are dropped at the end.
        m: The number of machines. By default 1 or 2, as the problem needs.
        time_limit: CPU seconds. By default 60, or no limit if `steps` is given.
        seed: For all random choices.
        unit_weights: Whether all weights are 1.
        releases: Whether jobs may be released after time 0.
        against: Another algorithm, whose cost takes the place of the optimum.
        steps: How many instances to try. Such a search repeats exactly, unless the time limit cuts in.
        eps: For the algorithms that take one.
        **options: The options of `algorithm`.

    Returns:
        The `instance`, the algorithm's `result`, a better schedule as `witness`, and the `ratio` of their
        costs. `witness_is_optimal` says whether that ratio is exact. `table()` and `plot()` show them.

    Raises:
        InputError: An argument is wrong, or the algorithm does not solve the problem.
        InvalidResult: The algorithm failed on an instance, or broke its proven ratio. The error holds that
            `instance`, which is also saved as `counterexample-1.json` in the working folder.

    Example:
        >>> worst = worst_case("smith", "single-preemptive", n=4, steps=3000)
        >>> 1.5 < worst.ratio < 2
        True
    """
    from ptas_bench.adversary.search import Search, problem_for, run_search
    from ptas_bench.adversary.watching import progress_line
    from ptas_bench.algorithms import algorithm_of
    from ptas_bench.registry import open_to_plug_ins

    open_to_plug_ins(Path())
    victim, opponent = algorithm_of(algorithm), None if against is None else algorithm_of(against)
    wanted = problem_for(victim, opponent, problem, m)
    search = Search(
        victim, wanted, n, m, time_limit, steps, seed, eps, unit_weights, releases, opponent, options
    )
    with progress_line() as show:
        return run_search(search, on_progress=show)


def library() -> pd.DataFrame:
    """List the library: a frozen set of instances for all eight problems, with the best results known.

    Returns:
        A row per instance, with its `name`, `problem`, `n`, `m`, `tier`, `best_cost` and `lower_bound`.
        `verified` says whether a certificate has proven the optimum, and `found_by` and `proven_by` say
        whose the schedule and the bound are. Records from `ptas library --submit` count.

    Raises:
        InputError: One of those records is damaged.

    Example:
        >>> sorted(set(library()["tier"]))
        ['easy', 'hard', 'open']
    """
    from ptas_bench.collection.listing import table_of
    from ptas_bench.collection.shelves import selected

    return table_of(selected())


def library_instance(name: str) -> Instance:
    """Build one instance of the library.

    Args:
        name: A name from `library()`.

    Returns:
        The instance, with its machines and its rule on preemption.

    Raises:
        InputError: There is no such name, or this version of numpy would give other numbers.

    Example:
        >>> library_instance("identical-hariri-potts-n50-m4-rho60")
        <Instance of P|r_j|Σw_jC_j: 50 jobs on 4 machines>
    """
    from ptas_bench.collection.shelves import entry_named

    return entry_named(name).instance()


def load(results: str | PathLike[str]) -> pd.DataFrame:
    """The runs of a sweep, from its folder or its runs.csv, which may be gzipped."""
    from ptas_bench.sweep.runs_table import read_runs

    runs = read_runs(Path(results))
    runs.attrs["folder"] = str((Path(results) if Path(results).is_dir() else Path(results).parent).resolve())
    return runs


def load_progress(results: str | PathLike[str]) -> pd.DataFrame:
    """The curves of a sweep, from its folder or its progress.csv: a row per better schedule or bound."""
    from ptas_bench.sweep.primal import read_progress

    return read_progress(Path(results))


def table(name: str, runs: pd.DataFrame) -> pd.DataFrame:
    """A table of the report, made from any rows of `load`. Its `attrs` hold its title and note."""
    from ptas_bench.report.notebook import table_of

    return table_of(name, runs)


def figure(name: str, runs: pd.DataFrame, progress: pd.DataFrame | None = None) -> Figure:
    """A figure of the report, made from any rows of `load`.

    The figure `progress` also needs `load_progress`. By default that is read from the folder of the runs.
    """
    from ptas_bench.report.notebook import figure_of

    return figure_of(name, runs, progress)


def latex(rows: pd.DataFrame, title: str | None = None) -> str:
    """A `table`, or a selection from it, as LaTeX. A ratio that is only known as a range stays a range."""
    from ptas_bench.report.notebook import latex_of

    return latex_of(rows, title)
