"""The laboratory: instance families, sweeps, reports and the command line.

The functions here import what they need when they are called, so that `ptas --help` answers at once.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal


if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

    from ptas import Instance, Result
    from ptas.result import Objective
    from ptas_bench.adversary.worst_case import WorstCase

__all__ = [
    "figure",
    "generate",
    "latex",
    "library",
    "library_instance",
    "load",
    "load_progress",
    "online",
    "pivot",
    "plot",
    "priority",
    "run",
    "table",
    "worst_case",
]


def generate(
    family: str, problem: str | None = None, n: int = 20, m: int | None = None, seed: int = 0, **options: Any
) -> Instance:
    """Make an instance of a family, as a sweep would of the same arguments.

    Args:
        family: A name from `ptas list`, or `module:function`.
        problem: A name from `ptas list`. By default the first that fits the family and m.
        n: The number of jobs.
        m: The number of machines. By default 1 or 3, as the problem needs.
        seed: The same seed, n and m always give the same numbers.
        **options: Those of the family, such as `rho=0.2`.

    Returns:
        The instance.

    Raises:
        InputError: A name or an option is unknown, or the family has no instances of the problem.

    Example:
        >>> generate("hariri-potts", "identical", n=50, m=4, rho=0.2)
        <Instance of P|r_j|Σw_jC_j: 50 jobs on 4 machines>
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
        >>> trap = generate("long-job", "single", n=10)
        >>> run("smith", trap).cost, run("optimum", trap).cost
        (1045.0, 164.0)
    """
    from typing import get_args

    from ptas.budget import Budget
    from ptas.result import Objective
    from ptas.schemes.scheme_run import checked_eps
    from ptas_bench.algorithms import with_options_of
    from ptas_bench.registry import open_to_plug_ins, require_known
    from ptas_bench.runner.checked_run import run_algorithm

    open_to_plug_ins(Path())
    require_known("objective", objective, get_args(Objective))
    chosen, options = with_options_of(algorithm, options)
    eps = checked_eps(0.05 if eps is None else eps) if chosen.takes_eps or eps is not None else None
    return run_algorithm(chosen, instance, eps, Budget(time_limit, memory_limit), seed, options, objective)


def priority(rule: Callable[..., Any] | None = None, *, lengths: bool = True) -> Callable[..., Any]:
    """Make an algorithm of an online rule that gives each job a key. The jobs of least key run.

    The rule is asked at each release, each completion and each time that it has named. It gets `jobs`, which
    holds only what is known by then: `now`, `machines`, and for the released, unfinished jobs the arrays
    `id`, `r`, `w`, `p`, `remaining`, `received`, `predicted`, `machine` and `allowed`. `jobs.finished` has
    the same arrays, `jobs.memory` is a dict for one run, and `jobs.wake_at(t)` asks for another call. Ties go
    to the earlier release, and then in input order. docs/online.md has the details.

    Args:
        rule: A function of `jobs`. Its further parameters are options.
        lengths: Whether it may read `p` and `remaining` of unfinished jobs.

    Returns:
        A plug-in for all eight problems, which takes an instance and returns a schedule.

    Raises:
        InvalidResult: In a run, an answer cannot be used. The message names the time, the job and the cause.

    Example:
        >>> @priority
        ... def wsrpt(jobs):
        ...     return jobs.remaining / jobs.w
        >>> run(wsrpt, generate("long-job", "single", n=10)).cost
        1045.0
    """
    from ptas.online import rules

    return rules.priority(rule, lengths=lengths)


def online(rule: Callable[..., Any] | None = None, *, lengths: bool = True) -> Callable[..., Any]:
    """Make an algorithm of an online rule that gives each job a rate, so that jobs can share a machine.

    Each rate is at most 1, and their sum at most `jobs.machines`. Without preemption a rate is 0 or 1.

    Args:
        rule: A function of the `jobs` that `priority` describes. Its further parameters are options.
        lengths: Whether it may read `p` and `remaining` of unfinished jobs.

    Returns:
        A plug-in, whose schedule ends each job when true sharing would.

    Raises:
        InvalidResult: In a run, an answer cannot be used. The message names the time, the job and the cause.

    Example:
        >>> from ptas import Instance
        >>> @online(lengths=False)
        ... def sharing(jobs):
        ...     return jobs.w / jobs.w.sum()
        >>> round(run(sharing, Instance([1, 1], preemptive=True)).cost, 9)
        4.0
    """
    from ptas.online import rules

    return rules.online(rule, lengths=lengths)


def worst_case(
    algorithm: str | Callable[..., Any] | Sequence[object],
    problem: str | None = None,
    n: int | Sequence[int] | None = None,
    m: int | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    unit_weights: bool = False,
    releases: bool = True,
    against: str | Callable[..., Any] | None = None,
    *,
    steps: int | None = None,
    eps: float = 0.05,
    start: Instance | str | Path | None = None,
    largest: int | None = None,
    predictions: Literal["any", "exact"] | None = None,
    **options: Any,
) -> WorstCase:
    """Search for the instance on which an algorithm does worst. Ctrl-C returns the best so far.

    Args:
        algorithm: A name from `ptas list`, `module:function`, a function, or a program's command as a list.
        problem: A name from `ptas list`. By default the simplest that the algorithm solves and that fits m.
        n: The most jobs, by default 12. Needless ones are dropped at the end. With a list of sizes, each gets
            an equal share of the search and starts from the last.
        m: The number of machines. By default 1 or 2, as the problem needs.
        time_limit: CPU seconds. By default 60, or no limit if `steps` is given.
        seed: For all random choices.
        unit_weights: Whether all weights are 1.
        releases: Whether jobs may be released after time 0.
        against: Another algorithm, whose cost takes the place of the optimum.
        steps: How many instances to try. Such a search repeats exactly, unless the time limit cuts in.
        eps: For the algorithms that take one.
        start: An instance or a job file to begin from. The result is at least as bad. It sets the defaults of
            `problem` and m, and raises that of n.
        largest: Asks for whole numbers up to this size.
        predictions: "any" lets the adversary choose them, and "exact" keeps them true. The first is the
            default for a rule that reads predictions.
        **options: The options of `algorithm`. If it has one called `start`, `largest` or `predictions`, that
            argument goes to it.

    Returns:
        The `instance`, the algorithm's `result`, a better schedule as `witness`, and the `ratio` of their
        costs. `witness_is_optimal` says whether that ratio is the true one, and `fraction` gives it exactly.
        `table()`, `latex()` and `plot()` show them. `growth` has the ratio of each size.

    Raises:
        InputError: An argument is wrong, or the algorithm does not solve the problem.
        InvalidResult: The algorithm failed on an instance, or broke its proven ratio. The error holds that
            `instance`, which is also saved as `counterexample-1.json` in the working folder.

    Example:
        >>> worst = worst_case("smith", "single-preemptive", n=4, steps=3000)
        >>> 1.5 < worst.ratio < 2
        True
    """
    from ptas_bench.adversary.progress_line import progress_line
    from ptas_bench.adversary.question import search_for
    from ptas_bench.adversary.search import run_search
    from ptas_bench.algorithms import algorithm_of, has_option, with_options_of
    from ptas_bench.registry import open_to_plug_ins

    open_to_plug_ins(Path())
    given: dict[str, Any] = {"start": start, "largest": largest, "predictions": predictions}
    wishes = {name: value for name, value in given.items() if value is not None}
    options |= {name: wishes.pop(name) for name in list(wishes) if has_option(algorithm, name)}
    victim, options = with_options_of(algorithm, options)
    search = search_for(
        victim,
        None if against is None else algorithm_of(against),
        problem,
        n,
        m,
        time_limit=time_limit,
        steps=steps,
        seed=seed,
        eps=eps,
        unit_weights=unit_weights,
        releases=releases,
        options=options,
        **wishes,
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
    from ptas_bench.instance_library.listing import table_of
    from ptas_bench.instance_library.storage import selected

    return table_of(selected())


def library_instance(name: str) -> Instance:
    """Build one instance of the library.

    Args:
        name: A name from `library()`.

    Returns:
        The instance, with its machines and its rule on preemption.

    Raises:
        InputError: There is no such name.

    Example:
        >>> library_instance("identical-hariri-potts-n50-m4-rho60")
        <Instance of P|r_j|Σw_jC_j: 50 jobs on 4 machines>
    """
    from ptas_bench.instance_library.storage import entry_named

    return entry_named(name).instance()


def load(results: str | PathLike[str]) -> pd.DataFrame:
    """Read the runs of a sweep.

    Args:
        results: The sweep's folder, or its runs.csv, which may be gzipped.

    Returns:
        A row per run, with a column for each option of a family or an algorithm. docs/laboratory.md explains
        the columns.

    Raises:
        InputError: There are no runs there, or a newer release wrote them.

    Example:
        >>> runs = load("results/published")
        >>> bool(runs.query("algorithm == 'ptas'")["ratio_at_least"].min() >= 1)
        True
    """
    from ptas_bench.sweep.results.runs_table import load_runs

    return load_runs(Path(results))


def load_progress(results: str | PathLike[str]) -> pd.DataFrame:
    """Read the curves of a sweep: how each run's best cost and bound changed over its time.

    Args:
        results: The sweep's folder, or its progress.csv.

    Returns:
        A row per better schedule or bound. It is empty for a sweep of release 0.2.0 or earlier.

    Raises:
        InputError: The file is not the progress.csv of a sweep.

    Example:
        >>> list(load_progress("results/published"))
        ['instance', 'algorithm', 'eps', 'seconds', 'cost', 'lower_bound', 'experiment', 'repetition']
    """
    from ptas_bench.sweep.results.primal_integral import read_progress

    return read_progress(Path(results))


def pivot(
    runs: pd.DataFrame,
    rows: str | Sequence[str] = "n",
    columns: str | Sequence[str] | None = "algorithm",
    values: str | Sequence[str] = ("mean_deviation", "max_deviation", "optimal", "seconds"),
) -> pd.DataFrame:
    """Make a table by any columns of the runs. An instance counts if all its algorithms gave a schedule.

    Args:
        runs: Any rows of `load`.
        rows: The columns whose values go down the side, such as `["n", "rho"]`.
        columns: Those whose values go across the top, or None.
        values: What the cells hold. config/README.md lists the names. By default they are the mean and the
            greatest deviation from the optimum in per cent, the number of optima met, and the mean CPU time.

    Returns:
        A table for `latex`, with its title and note in `attrs`. Where an optimum is unknown, a ratio or a
        deviation is an upper estimate, and the lower one is in a column that ends in `_at_least`.

    Raises:
        InputError: A column or a value is unknown, or there are no runs.

    Example:
        >>> runs = load("results/published").query("experiment == 'random' and family_name == 'hariri-potts'")
        >>> pivot(runs, ["n", "rho"], "algorithm", ["max_deviation", "runs"]).loc[(20, 0.2), ("spt", "runs")]
        np.int64(36)
    """
    from ptas_bench.report.notebook import pivot_of

    return pivot_of(runs, rows, columns, values)


def plot(
    runs: pd.DataFrame,
    x: str,
    y: str = "ratio",
    hue: str | None = "algorithm",
    panels: str | Sequence[str] | None = None,
    *,
    x_scale: Literal["linear", "log"] | None = None,
    y_scale: Literal["linear", "log"] | None = None,
    width: float | None = None,
) -> Figure:
    """Plot a value of the runs against any of their columns, for the text width of a page.

    Args:
        runs: Any rows of `load`.
        x: A column, such as "n" or an option.
        y: Any one of the values of `pivot`. A mean gets a band of 95 % confidence.
        hue: The column whose values each get a line, or None.
        panels: The columns whose values each get a panel.
        x_scale: "linear" or "log". By default it is logarithmic if its values span a factor of 30.
        y_scale: Likewise.
        width: In inches. By default 6.3.

    Returns:
        A matplotlib figure. Its attribute `caption` says what it shows.

    Raises:
        InputError: A column or the value is unknown, or there are no runs.

    Example:
        >>> runs = load("results/published").query("experiment == 'random' and family_name == 'hariri-potts'")
        >>> plot(runs.query("algorithm in ['spt', 'smith']"), x="rho", panels="n").savefig("by-load.pdf")
    """
    from ptas_bench.report.notebook import plot_of

    return plot_of(runs, x, y, hue, panels, x_scale=x_scale, y_scale=y_scale, width=width)


def table(name: str, runs: pd.DataFrame, baseline: str | None = None) -> pd.DataFrame:
    """Make one table of the report from any runs.

    Args:
        name: One of table1, paired, eps, primal_integrals, known, sizes, limits, coverage, ratios, ablation
            and states.
        runs: Any rows of `load`.
        baseline: For the table `paired`, the algorithm to compare with. By default that of the experiment.

    Returns:
        The table, with its title and note in `attrs`.

    Raises:
        InputError: The name is unknown, there are no runs, or they lack a column.

    Example:
        >>> table("table1", load("results/published"))["problem"].nunique()
        8
    """
    from ptas_bench.report.notebook import table_of

    return table_of(name, runs, baseline)


def figure(name: str, runs: pd.DataFrame, progress: pd.DataFrame | None = None) -> Figure:
    """Draw one figure of the report from any runs.

    Args:
        name: One of eps_ratio, quality_time, progress, profiles, time_n, time_eps, adversarial and steps.
        runs: Any rows of `load`.
        progress: For the figure `progress`, the rows of `load_progress`. By default they are read from the
            folder of the runs.

    Returns:
        A matplotlib figure, which a notebook shows by itself. Its attribute `caption` says what it shows.

    Raises:
        InputError: The name is unknown, there are no runs, or they lack a column.

    Example:
        >>> runs = load("results/published").query("problem == '1|r_j|ΣC_j'")
        >>> figure("eps_ratio", runs).savefig("ratios.pdf")
    """
    from ptas_bench.report.notebook import figure_of

    return figure_of(name, runs, progress)


def latex(rows: pd.DataFrame, title: str | None = None, bold: bool | Literal["min", "max"] = False) -> str:
    """Typeset a table for a paper. A ratio that is only known as a range stays a range.

    Args:
        rows: A `table`, a `pivot` or any other DataFrame.
        title: The caption. By default that of the table.
        bold: Whether the best entry of each row is bold. That is the least, but of `optimal` and `best` the
            greatest. "min" or "max" decides it for all. Under several header rows, each value has its best.

    Returns:
        LaTeX that needs the packages booktabs and graphicx. All text in it is escaped. A table that is too
        long or too wide for a page is split.

    Example:
        >>> rows = table("coverage", load("results/published"))
        >>> "caption{Runs by status" in latex(rows)
        True
    """
    from ptas_bench.report.notebook import latex_of

    return latex_of(rows, title, bold)
