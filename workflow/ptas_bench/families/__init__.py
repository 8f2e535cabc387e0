"""The registry of instance families. The command line, the workflow and the contract test all read it."""

import math
import traceback
from collections.abc import Mapping
from contextlib import nullcontext
from dataclasses import dataclass
from numbers import Integral
from pathlib import Path
from typing import Any

import numpy as np

from ptas import InputError, Instance
from ptas.problems import Problem
from ptas_bench.plug_ins.module_lookup import open_to_plug_ins
from ptas_bench.plug_ins.seeding import seeded_globals
from ptas_bench.registry import Entry, look_up, problem_named

ALL = frozenset(Problem)
UNRELATED = frozenset(problem for problem in Problem if problem.unrelated)
WEIGHTED = frozenset(problem for problem in Problem if problem.weighted)
RELEASED = frozenset(problem for problem in Problem if problem.releases)
WHOLE_JOBS = frozenset(problem for problem in RELEASED if not problem.preemptive)


@dataclass(frozen=True)
class Family(Entry):
    adversarial: bool = False
    limit: float | None = None
    """What the ratio of the algorithm that it traps tends to as n grows."""
    hurts_bound: bool = False
    """It traps the mean-busy-time bound, and no algorithm."""

    @property
    def supplied(self) -> set[str]:
        return {"problem", "n", "m", "rng", "seed"}

    def with_defaults(
        self, problem: str | None, n: int, m: int | None, seed: int, options: Mapping[str, object]
    ) -> Instance:
        """As `generate`, from a person's arguments: by default the first problem that fits m."""
        for name, value, least in ("n", n, 1), ("m", 1 if m is None else m, 1), ("seed", seed, 0):
            if not isinstance(value, Integral) or isinstance(value, bool) or value < least:
                raise InputError(f"{name} is {value!r}; it must be a whole number from {least} up")
        fitting = min(
            self.problems,
            key=lambda p: (p.single != (m in (None, 1)), not p.weighted, list(Problem).index(p)),
        )
        wanted = problem_named(problem) if problem else fitting
        return self.generate(wanted, n, (1 if wanted.single else 3) if m is None else m, seed, options)

    def generate(
        self, problem: Problem, n: int, m: int, seed: int, options: Mapping[str, object] | None = None
    ) -> Instance:
        """The numbers depend on the seed, n and m alone, so problems that differ in preemption share them."""
        if problem not in self.problems:
            served = ", ".join(sorted(other.slug for other in self.problems))
            raise InputError(f"{self.name} has no instances of {problem}; it has {served}")
        if problem.single != (m == 1):
            raise InputError(
                f"m is {m}, but {problem} needs {'1 machine' if problem.single else '2 machines or more'}"
            )
        arguments = self.wanted(problem=problem, n=n, m=m, seed=seed, rng=np.random.default_rng([seed, n, m]))
        arguments |= self.check_options(options or {})
        try:
            with seeded_globals(seed, n, m) if self.is_plug_in else nullcontext():
                instance = self.function(**arguments)
        except Exception as error:
            place = traceback.extract_tb(error.__traceback__)[-1]
            where = f" ({Path(place.filename).name}, line {place.lineno})" if self.is_plug_in else ""
            given = f" on {dict(options)}" if options else ""
            raise InputError(
                f"the family {self.name} failed{given}: {type(error).__name__}: {error}{where}"
            ) from error
        if not isinstance(instance, Instance):
            raise InputError(f"the family {self.name} returned {type(instance).__name__}, not an Instance")
        return instance


def _random(name: str, problems: frozenset[Problem], summary: str, function: str = "") -> Family:
    return Family(name, f"{__name__}.random:{function or name.replace('-', '_')}", problems, summary)


def _trap(
    name: str,
    problems: frozenset[Problem],
    summary: str,
    limit: float | None = None,
    hurts_bound: bool = False,
) -> Family:
    return Family(
        name, f"{__name__}.adversarial:{name.replace('-', '_')}", problems, summary, True, limit, hurts_bound
    )


_BUILT_IN = [
    _random("hariri-potts", ALL, "p in 1..100, w in 1..10, r up to rho times the load"),
    _random("correlated", WEIGHTED, "w close to p"),
    _random("heavy-tails", ALL, "Pareto times and weights"),
    _random("bursts", RELEASED, "releases in a few bursts"),
    _random("many-scales", ALL, "times over several decades"),
    _random("uncorrelated", UNRELATED, "independent times per machine", "hariri_potts"),
    _random("job-correlated", UNRELATED, "a job takes about as long everywhere"),
    _random("machine-correlated", UNRELATED, "machines have speeds"),
    _random("restricted", UNRELATED, "a job can run on some machines only"),
    Family("awkward", f"{__name__}.awkward:awkward", ALL, "zeros, ties, inf and extreme scales"),
    Family(
        "log-window", f"{__name__}.logs:log_window", ALL - UNRELATED, "n jobs in a row from the log `file`"
    ),
    _trap("long-job", WHOLE_JOBS, "traps SPT and Smith", math.inf),
    _trap("heavy-job", WEIGHTED, "traps SPT", math.inf),
    _trap(
        "kawaguchi-kyan",
        frozenset({Problem.IDENTICAL}),
        "the worst case of Smith without releases",
        (1 + 2**0.5) / 2,
    ),
    _trap(
        "lp-gap", frozenset({Problem.SINGLE}), "the gap of the mean-busy-time LP", math.e / (math.e - 1), True
    ),
    _trap("partition", WEIGHTED, "equal ratios that force a partition"),
    _trap("slow-machine", UNRELATED, "a slow machine is the right one (§5)"),
    _trap("above-powers", ALL, "times just above powers of 1 + delta"),
    _trap("rocks-in-dust", ALL, "large jobs among tiny ones"),
    _trap("price-gap", WHOLE_JOBS & WEIGHTED, "a large gap in the price bound"),
    _trap(
        "anderson-potts",
        frozenset({Problem.SINGLE_UNWEIGHTED, Problem.SINGLE}),
        "the worst case of delayed-smith",
        2,
    ),
    _random("parmentier-tkindt", frozenset({Problem.SINGLE_UNWEIGHTED}), "p in 1..100, r up to rho·50.5·n"),
    _random(
        "lindermayr-megow", ALL - UNRELATED, "Pareto times; on several machines also weights and releases"
    ),
    _random(
        "two-types",
        frozenset({Problem.SINGLE_UNWEIGHTED, Problem.SINGLE_PREEMPTIVE}),
        "exponential times of two types, whose means are the predictions",
    ),
    _random(
        "poisson", RELEASED - UNRELATED, "a queue: Poisson arrivals at a given load, with sizes of mean 1"
    ),
]
FAMILIES = {family.name: family for family in _BUILT_IN}


def family_named(name: str) -> Family:
    """A built-in family, or a user's own as `module:function`."""
    return Family(name, name, ALL, "a plug-in") if ":" in name else look_up("family", name, FAMILIES)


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
        >>> import ptas_bench
        >>> ptas_bench.generate("hariri-potts", "identical", n=50, m=4, rho=0.2)
        <Instance of P|r_j|Σw_jC_j: 50 jobs on 4 machines>
    """
    open_to_plug_ins(Path())
    return family_named(family).with_defaults(problem, n, m, seed, options)
