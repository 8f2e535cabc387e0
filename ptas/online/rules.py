"""From a rule, which answers at one moment, to an algorithm, which takes an instance."""

from collections.abc import Callable
from functools import partial, wraps
from typing import Any

from ptas.errors import InputError
from ptas.instance import Instance
from ptas.online.answers import Reader, rates_of_keys, rates_of_shares
from ptas.online.simulation import simulate
from ptas.schedule import Schedule

Rule = Callable[..., Any]


def priority(rule: Rule | None = None, *, lengths: bool = True) -> Callable[..., Any]:
    """Make an algorithm of an online rule that gives each job a key. The jobs of least key run.

    The rule is asked at each release, each completion and each time that it has named. It gets `jobs`, which
    holds only what is known by then: `now`, `machines`, and for the released, unfinished jobs the arrays
    `id`, `r`, `w`, `p`, `remaining`, `received`, `predicted`, `machine` and `allowed`. `jobs.finished` has
    the same arrays, `jobs.memory` is a dict for one run, and `jobs.wake_at(t)` or
    `jobs.wake_within(d)` asks for another call. Ties go to the earlier release, and then in input order.
    docs/online.md has the details.

    Args:
        rule: A function of `jobs`. Its further parameters are options.
        lengths: Whether it may read `p` and `remaining` of unfinished jobs.

    Returns:
        A plug-in for all eight problems, which takes an instance and returns a schedule.

    Raises:
        InvalidResult: In a run, an answer cannot be used. The message names the time, the job and the cause.

    Example:
        >>> import ptas_bench
        >>> @ptas_bench.priority
        ... def wsrpt(jobs):
        ...     return jobs.remaining / jobs.w
        >>> ptas_bench.run(wsrpt, ptas_bench.generate("long-job", "single", n=10)).cost
        1045.0
    """
    return (
        _algorithm_of(rule, rates_of_keys, lengths)
        if rule is not None
        else partial(priority, lengths=lengths)
    )


def online(rule: Rule | None = None, *, lengths: bool = True) -> Callable[..., Any]:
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
        >>> import ptas_bench
        >>> from ptas import Instance
        >>> @ptas_bench.online(lengths=False)
        ... def sharing(jobs):
        ...     return jobs.w / jobs.w.sum()
        >>> round(ptas_bench.run(sharing, Instance([1, 1], preemptive=True)).cost, 9)
        4.0
    """
    return (
        _algorithm_of(rule, rates_of_shares, lengths)
        if rule is not None
        else partial(online, lengths=lengths)
    )


def _algorithm_of(rule: Rule, reader: Reader, lengths: bool) -> Callable[..., Schedule]:
    if not callable(rule):
        raise InputError(f"a rule must be a function, not {rule!r}; write lengths=False with its name")

    @wraps(rule)  # so its further parameters are its options
    def algorithm(instance: Instance, *arguments: Any, **options: Any) -> Schedule:
        return simulate(instance, lambda jobs: rule(jobs, *arguments, **options), reader, lengths)

    vars(algorithm).update(is_online=True, knows_lengths=lengths)
    return algorithm
