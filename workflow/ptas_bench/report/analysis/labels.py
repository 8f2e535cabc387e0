"""What a reader is to see in place of the name of an algorithm, a variant, a family or a column."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from ptas import InputError
from ptas_bench.presentation.grid import label_text
from ptas_bench.sweep.results.option_columns import parts_of

_AXES = {"rho": "ρ", "sigma": "σ", "alpha": "α", "delta": "δ", "lambda": "λ"}
_AXES |= {"family_name": "family", "algorithm_name": "algorithm", "moment": "CPU seconds"}
_AXES |= {"schedule_step": "the step that gave the schedule", "bound_step": "the step that gave the bound"}


@dataclass(frozen=True)
class Labels:
    given: Mapping[str, str]

    def of(self, value: Any) -> Any:
        """A variant without a label of its own gets that of its name, and keeps its options."""
        if not isinstance(value, str):
            return value
        name, options = parts_of(value)
        if value in self.given or not {name, *options} & set(self.given):
            return self.given.get(value, value)
        listed = ", ".join(f"{self.given.get(key, key)} = {text}" for key, text in options.items())
        return f"{self.given.get(name, name)} ({listed})"

    def of_all(self, values: Iterable[Any]) -> list[Any]:
        """Of values that must stay apart."""
        shown = list(map(self.of, values))
        if repeated := [text for text in self.given.values() if shown.count(text) > 1]:
            raise InputError(f"the label {repeated[0]!r} would stand for two things in one table or figure")
        return shown

    def axis(self, column: str) -> str:
        return self.given.get(column) or _AXES.get(column, column)

    def level(self, column: str, value: Any) -> str:
        """A number does not say by itself what it is."""
        return self.of(value) if isinstance(value, str) else f"{self.axis(column)} = {label_text(value)}"


NO_LABELS = Labels({})
