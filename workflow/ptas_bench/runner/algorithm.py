"""What the laboratory knows about an algorithm, be it built in, a plug-in or a program."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from ptas.problems import Problem
from ptas_bench.registry import Entry

ALL = frozenset(Problem)


@dataclass(frozen=True)
class Algorithm(Entry):
    source: str = ""
    ratios: Mapping[Problem, float] = field(default_factory=dict)
    """Proven worst-case ratios. The methods are derandomised, so each ratio holds in every run."""
    certifies: bool = False
    """It promises cost ≤ (1 + eps) · lower_bound."""
    unweighted_ratios: Mapping[Problem, float] = field(default_factory=dict)
    """Ratios that hold only if all weights are equal."""
    ratios_without_releases: Mapping[Problem, float] = field(default_factory=dict)
    with_predictions: frozenset[Problem] = frozenset()
    """The problems that it solves only where the jobs have predictions. `problems` it solves on any jobs."""
    ratio_by_options: Callable[..., float | None] | None = None
    """On one machine without releases or weights. It takes whether predictions are exact, and the options."""
    takes_eps: bool = False
    is_online: bool = False
    """It learns of each job only at its release."""
    is_hybrid: bool = False
    """It may use any method, and can aim at flow time."""

    @property
    def served(self) -> frozenset[Problem]:
        return self.problems | self.with_predictions

    @property
    def supplied(self) -> set[str]:
        for_all = {"instance", "eps", "budget", "seed", "time_limit"}
        return for_all | {"objective", "methods"} if self.is_hybrid else for_all

    @property
    def is_program(self) -> bool:
        return False

    @property
    def takes_seed(self) -> bool:
        return "seed" in self.parameters

    def ratio(
        self,
        problem: Problem,
        eps: float | None,
        objective: str = "completion",
        equal_weights: bool = False,
        releases: bool = True,
        options: Mapping[str, object] | None = None,
        exact_predictions: bool = False,
    ) -> float | None:
        ratio = 1 + eps if self.certifies and eps is not None else self.ratios.get(problem)
        if equal_weights:
            ratio = self.unweighted_ratios.get(problem, ratio)
        if not releases:
            ratio = self.ratios_without_releases.get(problem, ratio)
        if self.ratio_by_options and problem.single and equal_weights and not releases:
            ratio = self.ratio_by_options(exact_predictions, **self.check_options(options or {}))
        return ratio if objective == "completion" or self.is_hybrid else None
