"""`ptas_bench.worst_case`, which turns a user's arguments into a search and runs it."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, Literal

from ptas import Instance
from ptas_bench.adversary.progress_line import progress_line
from ptas_bench.adversary.question import search_for
from ptas_bench.adversary.search import run_search
from ptas_bench.adversary.worst_case import WorstCase
from ptas_bench.algorithms import algorithm_of, has_option, with_options_of
from ptas_bench.plug_ins.module_lookup import open_to_plug_ins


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
        >>> import ptas_bench
        >>> worst = ptas_bench.worst_case("smith", "single-preemptive", n=4, steps=3000)
        >>> 1.5 < worst.ratio < 2
        True
    """
    open_to_plug_ins(Path())
    given: dict[str, Any] = {"start": start, "largest": largest, "predictions": predictions}
    wishes = {name: value for name, value in given.items() if value is not None}
    options |= {name: wishes.pop(name) for name in list(wishes) if has_option(algorithm, name)}
    tested, options = with_options_of(algorithm, options)
    search = search_for(
        tested,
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
