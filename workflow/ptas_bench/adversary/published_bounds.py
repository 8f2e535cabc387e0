"""Published lower bounds on worst-case ratios. docs/adversary.md says which are left out."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from ptas.problems import Problem
from ptas_bench.adversary.question import Search


class Published(NamedTuple):
    ratio: float
    source: str


_TIGHT_AT_TWO = Published(2, "Schulz and Skutella 2002")
_ANY_ONLINE_RULE = Published(2, "Hoogeveen and Vestjens 1996")
_ANY_PREEMPTIVE_ONLINE_RULE = Published(
    1.1038, "Jamalabadi and Schwiegelshohn 2023 (a preprint), for every deterministic online rule"
)
_ANY_RULE_WITHOUT_LENGTHS = Published(
    2, "Motwani, Phillips and Torng 1994, for every rule without lengths, as n grows"
)
_WITHOUT_LENGTHS = "wsetf", "follow-prediction", "time-sharing"
_ONLINE_TOO = "spt", "smith", "wsrpt"
"""They use nothing of a job before its release, though reports list them among the simple rules."""
_ON_ANY_INSTANCES = {
    ("smith", Problem.SINGLE_PREEMPTIVE): _TIGHT_AT_TWO,
    ("wsrpt", Problem.SINGLE_PREEMPTIVE): Published(1.2259, "Jamalabadi and Schwiegelshohn 2023"),
    ("best-alpha", Problem.SINGLE_UNWEIGHTED): Published(math.e / (math.e - 1), "Torng and Uthaisombut 1999"),
    ("delayed-smith", Problem.SINGLE): _ANY_ONLINE_RULE,
    ("delayed-smith", Problem.SINGLE_UNWEIGHTED): _ANY_ONLINE_RULE,
}


def published_lower_bound(search: Search) -> Published | None:
    """The greatest for the instances of this search, or None if we know of none."""
    return None if search.against else max(_all_for(search), default=None)


def _all_for(search: Search) -> Iterator[Published]:
    """They hold for any number of jobs, except that of round robin."""
    algorithm, problem, shape = search.algorithm, search.narrowest_problem, search.shape
    name = algorithm.name
    if (name, problem) == ("round-robin", Problem.SINGLE_PREEMPTIVE):
        yield Published(2 - 2 / (search.n + 1), "Motwani, Phillips and Torng 1994")
    is_blind = name in _WITHOUT_LENGTHS or not getattr(algorithm.function, "knows_lengths", True)
    if is_blind and problem == Problem.SINGLE_PREEMPTIVE and not shape.has_exact_predictions:
        yield _ANY_RULE_WITHOUT_LENGTHS
    is_srpt = (name, problem) == ("spt", Problem.IDENTICAL_PREEMPTIVE) and not shape.has_weights
    if is_srpt and shape.has_releases and search.machines == 2:
        yield Published(21 / 19, "Chung, Nonner and Souza 2010")
    if shape.has_weights != problem.weighted:
        return
    if not shape.has_releases:
        if (name, problem) == ("smith", Problem.IDENTICAL):
            yield Published((1 + math.sqrt(2)) / 2, "Kawaguchi and Kyan 1986, as m grows")
        return
    if known := _ON_ANY_INSTANCES.get((name, problem)):
        yield known
    is_online = algorithm.is_online or name in _ONLINE_TOO
    if is_online and not algorithm.takes_seed and problem == Problem.SINGLE_PREEMPTIVE:
        yield _ANY_PREEMPTIVE_ONLINE_RULE
