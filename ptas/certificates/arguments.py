"""The arguments for one set of jobs. The verifier's own code says what each of them proves."""

import math
from fractions import Fraction
from typing import Any, NamedTuple

from ptas.budget import Budget
from ptas.certificates.decimals import ALL_DIGITS, roughly
from ptas.certificates.purchase_multipliers import multipliers
from ptas.certificates.verifier import (
    GRAINS,
    Job,
    Search,
    State,
    WholeNumbers,
    bound_of,
    is_dominated,
    rounding_up,
    successors,
)
from ptas.hybrid.part import Part


class Argument(NamedTuple):
    bound: Fraction
    content: dict[str, Any]


class Subject(NamedTuple):
    """The jobs at `members` of the instance."""

    members: list[int]
    jobs: list[Job]
    machines: int
    preemptive: bool

    @property
    def unit(self) -> Fraction:
        """The cost to whose multiples the verifier rounds a bound up."""
        shop = WholeNumbers(self.jobs, self.machines, {})
        return Fraction(shop.unit_of_cost, shop.cost_scale)

    def judged(self, content: dict[str, Any]) -> Argument:
        return Argument(bound_of(self.jobs, self.machines, self.preemptive, content), content)


def simple_argument(subject: Subject) -> Argument:
    names = ["release dates"]
    if len(subject.jobs) > 1:
        names.append("mean busy times")
        if len({job.w for job in subject.jobs}) == 1:
            names.append("SRPT")
    return max(
        (subject.judged({"kind": "simple", "name": name}) for name in names), key=lambda one: one.bound
    )


def price_content(subject: Subject, part: Part, units: tuple[float, float], budget: Budget) -> dict[str, Any]:
    """The part's prices. `units` are those of its times and weights."""
    time, weight = units
    prices = part.prices
    edges = [Fraction(0)]
    rates = list[list[Fraction]]()
    for step, edge in enumerate(prices.edges[1:-1].tolist()):
        end = roughly(edge * time, ALL_DIGITS)
        rate = [roughly(x * weight) for x in prices.rate[:, step].tolist()]
        if rates and rates[-1] == rate:
            edges[-1] = end
        elif end > edges[-1]:
            edges.append(end)
            rates.append(rate)
    kinds = len(subject.jobs[0].p)  # equal machines have one row of prices, however the jobs list them
    content = {
        "kind": "prices",
        "edges": edges,
        "rates": [[step[k % len(step)] for step in rates] for k in range(kinds)],
    }
    if subject.preemptive:
        content["multipliers"] = [
            [
                [roughly(until * time, ALL_DIGITS), roughly(multiplier * time * weight, ALL_DIGITS)]
                for until, multiplier in own
            ]
            for own in multipliers(part.jobs, prices, budget)
        ]
    return content


def search_argument(
    subject: Subject, prices: dict[str, Any], claim: Fraction, budget: Budget, most_states: float = math.inf
) -> Argument | None:
    """The verifier's moves, with only the undominated states kept. None if they are too many."""
    shop = WholeNumbers(subject.jobs, subject.machines, prices)
    search = Search(shop, claim)
    layer = [search.first_state]
    layers = []
    states = 0
    for _ in subject.jobs:
        born: dict[State, list[int]] = {}
        for parent, state in enumerate(layer):
            budget.check()
            for j, kind, child in successors(search, state):
                born.setdefault(child, [parent, j, kind])
            if states + len(born) > most_states:
                return None
        kept: dict[int, list[State]] = {}
        for child in sorted(born, key=lambda state: (state.cost, state.free)):
            budget.check()
            rivals = kept.setdefault(child.left, [])
            if not is_dominated(search, child, rivals):
                rivals.append(child)
        layer = [state for rivals in kept.values() for state in rivals]
        layers.append([born[state] for state in layer])
        states += len(layer)
    least = min([search.claim, *(state.cost for state in layer)])
    bound = shop.original_cost(rounding_up(shop, GRAINS * least, preemptive=False))
    return Argument(bound, prices | {"kind": "search", "claim": claim, "layers": layers})
