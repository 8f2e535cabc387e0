"""From a rule, which answers at one moment, to an algorithm, which takes an instance."""

from collections.abc import Callable
from functools import partial, wraps
from typing import Any
from weakref import WeakKeyDictionary

from ptas.errors import InputError
from ptas.instance import Instance
from ptas.online.answers import Reader, rates_of_keys, rates_of_shares
from ptas.online.simulation import Simulation
from ptas.schedule import Schedule

Rule = Callable[..., Any]
_rules: WeakKeyDictionary[Callable[..., Any], Rule] = WeakKeyDictionary()
"""Not an attribute, which a further decorator would copy."""


def priority(rule: Rule | None = None, *, lengths: bool = True) -> Callable[..., Any]:
    """For a rule that gives keys. `ptas_bench.priority` explains it."""
    return (
        _algorithm_of(rule, rates_of_keys, lengths)
        if rule is not None
        else partial(priority, lengths=lengths)
    )


def online(rule: Rule | None = None, *, lengths: bool = True) -> Callable[..., Any]:
    """For a rule that gives rates. `ptas_bench.online` explains it."""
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
        return Simulation(instance, lengths).run(lambda jobs: rule(jobs, *arguments, **options), reader)

    vars(algorithm)["is_online"] = True
    _rules[algorithm] = rule
    return algorithm


def rule_behind(function: Callable[..., Any]) -> Callable[..., Any]:
    """The rule of which one of the two decorators made this function, or else the function itself."""
    return _rules.get(function, function)
