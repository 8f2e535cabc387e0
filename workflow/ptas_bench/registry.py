"""What algorithms and instance families share: a name, and a function that is imported when needed."""

from __future__ import annotations

import difflib
import importlib
import inspect
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

from ptas.errors import InputError
from ptas.problems import Problem
from ptas_bench.plug_ins.module_lookup import import_name

Value = TypeVar("Value")


@dataclass(frozen=True)
class Entry:
    name: str
    target: str
    """`module:function`."""
    problems: frozenset[Problem]
    summary: str

    @property
    def supplied(self) -> set[str]:
        """The parameters that the caller fills in. Any others are options."""
        raise NotImplementedError

    @property
    def is_plug_in(self) -> bool:
        return self.name == self.target

    @property
    def module(self) -> str:
        """The name to import it by."""
        module = self.target.partition(":")[0]
        return import_name(module) if self.is_plug_in else module

    @property
    def function(self) -> Callable[..., Any]:
        try:
            function: Callable[..., Any] = getattr(
                importlib.import_module(self.module), self.target.partition(":")[2]
            )
        except Exception as error:
            raise InputError(f"cannot load {self.target}: {type(error).__name__}: {error}") from error
        if not callable(function):
            raise InputError(f"cannot load {self.target}: it is not a function")
        return function

    @property
    def parameters(self) -> Mapping[str, inspect.Parameter]:
        return inspect.signature(self.function).parameters

    def check_options(self, options: Mapping[str, Any], as_text: bool = False) -> dict[str, Any]:
        """The options, converted to what the function takes. `as_text` is for those from a command line."""
        if not options and not self.is_plug_in:
            return {}  # without importing it
        parameters = list(self.parameters.values())
        if "instance" in self.supplied and not parameters:
            raise InputError(f"{self.name} must take the instance as its first parameter")
        rest = next((p for p in parameters if p.kind is p.VAR_KEYWORD), None)
        named = {p.name: p for p in parameters if p.kind not in (p.VAR_KEYWORD, p.VAR_POSITIONAL)}
        filled = self.supplied | ({parameters[0].name} if "instance" in self.supplied else set())
        free = {name: parameter for name, parameter in named.items() if name not in filled}
        converted = {}
        for key, value in options.items():
            from ptas_bench.plug_ins.option_values import fitted  # pydantic is slow to load

            parameter = rest if rest and key not in named else look_up(f"option of {self.name}", key, free)
            try:
                converted[key] = fitted(value, parameter, self.function, as_text)
            except InputError as error:
                raise InputError(f"the option {key} of {self.name} {error}") from None
        # Any decorator but ours may fill in parameters.
        is_decorated = hasattr(self.function, "__wrapped__") and not hasattr(self.function, "is_online")
        for name, parameter in free.items():
            if parameter.default is parameter.empty and name not in options and not is_decorated:
                raise InputError(f"{self.name} needs the option {name}")
        return converted

    def wanted(self, **available: object) -> dict[str, object]:
        """Those of the available arguments that the function names."""
        parameters = self.parameters
        return {name: value for name, value in available.items() if name in parameters}


def require_known(kind: str, name: str, valid: Collection[str]) -> None:
    if name not in valid:
        nearest = difflib.get_close_matches(str(name), valid, n=1, cutoff=0.4)
        hint = f"; did you mean {nearest[0]!r}? Valid" if nearest else "; valid"
        raise InputError(f"unknown {kind} {name!r}{hint}: {', '.join(sorted(valid)) or 'none'}")


def look_up(kind: str, name: str, entries: Mapping[str, Value]) -> Value:
    require_known(kind, name, entries)
    return entries[name]


def problem_named(name: str) -> Problem:
    """From its short name or its three-field notation."""
    return Problem(name) if name in list(Problem) else look_up("problem", name, {p.slug: p for p in Problem})
