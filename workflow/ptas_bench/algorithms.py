"""The registry of algorithms. The command line, the workflow and the contract test all read it."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from ptas.errors import InputNote
from ptas.problems import Problem
from ptas_bench.registry import look_up
from ptas_bench.runner.algorithm import ALL, Algorithm

P = Problem
ONE_MACHINE = frozenset({P.SINGLE_UNWEIGHTED, P.SINGLE})
PREEMPTIVE = frozenset(problem for problem in Problem if problem.preemptive)
SHARED = frozenset({P.SINGLE_PREEMPTIVE, P.IDENTICAL_PREEMPTIVE})
GOEMANS = "Goemans, Queyranne, Schulz, Skutella and Wang, SIAM J. Discrete Math. 15 (2002)"
MEGOW = "Megow and Schulz, Oper. Res. Lett. 32 (2004)"
RATIO_ACCURACY = 1e-7
"""By this share the adversary may pass a proven ratio. The linear programs of the exact methods leave it."""
AFRATI = "Afrati et al., FOCS 1999"


def _proven(
    name: str, target: str, summary: str, source: str, ratios: Mapping[Problem, float], **fields: Any
) -> Algorithm:
    return Algorithm(name, target, frozenset(ratios), summary, source, ratios, **fields)


def _ratio_of_time_sharing(is_exact: bool, trust: float = 0.5) -> float | None:
    """Its robustness holds for any predictions, and its consistency for exact ones."""
    robustness = [2 / (1 - trust)] if trust < 1 else []
    consistency = [(1 + trust) / (2 * trust)] if is_exact and trust > 0 else []
    return min(robustness + consistency, default=None)


_BUILT_IN = [
    Algorithm(
        "ptas",
        "ptas.schemes.certifying:certify",
        ALL,
        "the certifying scheme",
        AFRATI,
        certifies=True,
        takes_eps=True,
    ),
    Algorithm(
        "ptas-paper",
        "ptas.schemes.paper:paper_scheme",
        ALL,
        "one pass at δ = eps, to the end",
        AFRATI,
        takes_eps=True,
    ),
    Algorithm(
        "ptas-spt",
        "ptas.schemes.spt:spt_scheme",
        frozenset({P.SINGLE_UNWEIGHTED}),
        "the scheme of §3",
        AFRATI,
        certifies=True,
        takes_eps=True,
    ),
    Algorithm(
        "spt",
        "baselines.rules:spt",
        ALL,
        "shortest job first; SRPT with preemption",
        "Sitters (2010)",
        unweighted_ratios={P.SINGLE_PREEMPTIVE: 1, P.IDENTICAL_PREEMPTIVE: 1.25},
    ),
    Algorithm(
        "smith",
        "baselines.rules:smith",
        ALL,
        "least p/w first",
        f"Smith (1956); Schulz and Skutella, J. Scheduling 5 (2002)\n{MEGOW}\nKawaguchi and Kyan (1986)",
        {P.SINGLE_PREEMPTIVE: 2, P.IDENTICAL_PREEMPTIVE: 2},
        ratios_without_releases=dict.fromkeys([*ONE_MACHINE, P.SINGLE_PREEMPTIVE], 1)
        | {P.IDENTICAL: (1 + 2**0.5) / 2},
    ),
    Algorithm("wsrpt", "baselines.rules:wsrpt", PREEMPTIVE, "least time left per weight first"),
    Algorithm(
        "lp",
        "baselines.rounding.interval_indexed_lp:interval_lp",
        ALL,
        "interval-indexed LP, rounded by α-points",
    ),
    _proven(
        "lp-completion",
        "baselines.rounding.completion_time_lp:completion_lp",
        "list by the completion-time LP",
        "Hall, Schulz, Shmoys and Wein, Math. Oper. Res. 22 (1997)",
        dict.fromkeys(ONE_MACHINE, 3) | {P.IDENTICAL: 4},
    ),
    _proven(
        "best-alpha",
        "baselines.rounding.alpha_points:best_alpha",
        "best α on the SRPT schedule",
        "Chekuri, Motwani, Natarajan and Stein, SODA 1997",
        {P.SINGLE_UNWEIGHTED: math.e / (math.e - 1)},
    ),
    _proven(
        "common-alpha",
        "baselines.rounding.alpha_points:common_alpha",
        "best α on the LP schedule",
        GOEMANS,
        dict.fromkeys(ONE_MACHINE, 1.7451),
    ),
    _proven(
        "alpha-per-job",
        "baselines.rounding.alpha_points:alpha_per_job",
        "one α per job on the LP schedule",
        GOEMANS,
        dict.fromkeys(ONE_MACHINE, 1.6853),
    ),
    _proven(
        "preemptive-alpha",
        "baselines.rounding.alpha_points:common_alpha",
        "preemptive list by the best α",
        "Schulz and Skutella, J. Scheduling 5 (2002)",
        {P.SINGLE_PREEMPTIVE: 4 / 3},
    ),
    _proven(
        "random-assignment",
        "baselines.rounding.random_assignment:random_assignment",
        "randomised rounding, derandomised",
        "Schulz and Skutella, SIAM J. Discrete Math. 15 (2002)",
        {P.IDENTICAL: 2, P.IDENTICAL_PREEMPTIVE: 2},
    ),
    _proven(
        "qp",
        "baselines.rounding.convex_qp:convex_qp",
        "convex quadratic relaxation",
        "Skutella, J. ACM 48 (2001)",
        {P.UNRELATED_NO_RELEASES: 1.5, P.UNRELATED: 2, P.UNRELATED_PREEMPTIVE: 3},
    ),
    Algorithm(
        "local-search", "baselines.local_search:local_search", ALL, "simulated annealing on a job list"
    ),
    Algorithm(
        "cpsat",
        "baselines.constraint_programming.cpsat:cpsat",
        ALL - PREEMPTIVE,
        "constraint program in OR-Tools",
    ),
    _proven("exact", "baselines.exact:exact", "exhaustive search, for small n", "", dict.fromkeys(ALL, 1)),
    Algorithm(
        "ptas-hybrid",
        "ptas.hybrid.loop:hybrid_scheme",
        ALL,
        "the scheme and all other methods",
        certifies=True,
        takes_eps=True,
        is_hybrid=True,
    ),
    _proven(
        "optimum",
        "ptas.hybrid.loop:find_optimum",
        "the hybrid, to the optimum",
        "",
        dict.fromkeys(ALL, 1),
        is_hybrid=True,
    ),
    Algorithm(
        "ptas-ratio",
        "ptas.ratio.scheme:ratio_scheme",
        frozenset({P.UNRELATED_NO_RELEASES}),
        "the scheme on the ratio scale",
        AFRATI,
        certifies=True,
        takes_eps=True,
    ),
    _proven(
        "delayed-smith",
        "baselines.online_rules.delayed_starts:delayed_smith",
        "online: Smith's rule, but not before time p",
        "Anderson and Potts, Math. Oper. Res. 29 (2004)",
        dict.fromkeys(ONE_MACHINE, 2),
        is_online=True,
    ),
    _proven(
        "shifted-smith",
        "baselines.online_rules.delayed_starts:shifted_smith",
        "online: Smith's rule on shifted releases",
        MEGOW,
        {P.IDENTICAL: (9 + 17**0.5) / 4},
        is_online=True,
    ),
    Algorithm(
        "online-alpha",
        "baselines.online_rules.delayed_starts:online_alpha",
        frozenset({P.IDENTICAL}),
        "online: α-points of a virtual fast machine",
        "Correa and Wagner, Math. Programming 119 (2009)",
        dict.fromkeys([*ONE_MACHINE, P.IDENTICAL], (3 + 5**0.5) / 2),
        is_online=True,
    ),
    Algorithm(
        "greedy-assignment",
        "baselines.online_rules.greedy_assignment:greedy_assignment",
        frozenset({P.IDENTICAL, P.UNRELATED, P.UNRELATED_NO_RELEASES}),
        "online: each job to the machine where it adds least",
        "Gupta, Moseley, Uetz and Xie, Math. Oper. Res. 45 (2020)",
        {P.UNRELATED_NO_RELEASES: 4},
        is_online=True,
    ),
    Algorithm(
        "round-robin",
        "baselines.online_rules.round_robin:weighted_round_robin",
        SHARED,
        "online, lengths unknown: shares in proportion to weight",
        "Kim and Chwa (2003); Beaumont et al., IPDPS 2012",
        ratios_without_releases=dict.fromkeys(SHARED, 2),
        is_online=True,
    ),
    _proven(
        "wsetf",
        "baselines.online_rules.round_robin:wsetf",
        "online, lengths unknown: least time received per weight",
        "Jäger, Sagnol, Schmidt genannt Waldschmidt and Warode, arXiv 2211.02044",
        {P.SINGLE_PREEMPTIVE: 2},
        is_online=True,
    ),
    Algorithm(
        "follow-prediction",
        "baselines.online_rules.predictions:follow_prediction",
        frozenset(),
        "online, needs predictions: least predicted/w first",
        with_predictions=ALL,
        is_online=True,
    ),
    Algorithm(
        "time-sharing",
        "baselines.online_rules.predictions:time_sharing",
        frozenset(),
        "online, needs predictions: follows them in part, and shares the rest",
        "Purohit, Svitkina and Kumar, NeurIPS 2018",
        with_predictions=SHARED,
        ratio_by_options=_ratio_of_time_sharing,
        is_online=True,
    ),
    Algorithm(
        "ptas-blocks",
        "ptas.blocks.scheme:block_scheme",
        ONE_MACHINE | {P.IDENTICAL},
        "the dynamic program of §4, as written",
        AFRATI,
        takes_eps=True,
    ),
]
ALGORITHMS = {algorithm.name: algorithm for algorithm in _BUILT_IN}

PREVIOUS_BEST = {
    P.SINGLE_UNWEIGHTED: "best-alpha",
    P.SINGLE: "alpha-per-job",
    P.SINGLE_PREEMPTIVE: "preemptive-alpha",
    P.IDENTICAL: "random-assignment",
    P.IDENTICAL_PREEMPTIVE: "random-assignment",
    P.UNRELATED: "qp",
    P.UNRELATED_PREEMPTIVE: "qp",
    P.UNRELATED_NO_RELEASES: "qp",
}
"""The algorithms behind the column "previous best" of the paper's Table 1."""


def algorithm_named(name: str) -> Algorithm:
    """A built-in algorithm, or a user's own as `module:function`."""
    if ":" in name:
        return _as_its_function_says(Algorithm(name, name, ALL, "a plug-in"))
    return look_up("algorithm", name, ALGORITHMS)


def algorithm_from(given: Callable[..., Any]) -> Algorithm:
    """A plug-in that is at hand, as in a notebook, and need not be imported."""

    class AtHand(Algorithm):
        @property
        def function(self) -> Callable[..., Any]:
            return given

    name = getattr(given, "__name__", "the function")
    return _as_its_function_says(AtHand(name, name, ALL, "a plug-in"))


def _as_its_function_says(plug_in: Algorithm) -> Algorithm:
    is_online = bool(getattr(plug_in.function, "is_online", False))
    return replace(plug_in, takes_eps="eps" in plug_in.parameters, is_online=is_online)


def algorithm_of(given: str | Callable[..., Any] | Sequence[object]) -> Algorithm:
    """From a name, a function, or the command of a program."""
    return with_options_of(given, {})[0]


def has_option(given: str | Callable[..., Any] | Sequence[object], name: str) -> bool:
    if isinstance(given, str) or callable(given):
        return name in list(algorithm_of(given).parameters)[1:]
    from ptas_bench.programs.program import has_placeholder

    return has_placeholder(given, name)


def with_options_of(
    given: str | Callable[..., Any] | Sequence[object], keys: Mapping[str, Any]
) -> tuple[Algorithm, dict[str, Any]]:
    """The algorithm, and those of the keys that are its options. The others say how a program is run."""
    if isinstance(given, str):
        return algorithm_named(given), dict(keys)
    if callable(given):
        return algorithm_from(given), dict(keys)
    from ptas_bench.programs.program import program_from, settings_among

    settings = settings_among(keys, given)
    options = {key: value for key, value in keys.items() if key not in settings}
    program = program_from(given, None, list(options), **settings)
    for note in program.command.notes():
        warnings.warn(note, InputNote, stacklevel=3)
    return program, options
