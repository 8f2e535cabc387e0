"""The laboratory: instance families, sweeps, reports and the command line.

A function's module is imported when the function is first used, so that `ptas --help` answers at once.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__all__ = [
    "figure",
    "generate",
    "latex",
    "library",
    "library_instance",
    "load",
    "load_jobs",
    "load_progress",
    "online",
    "pivot",
    "plot",
    "priority",
    "run",
    "table",
    "worst_case",
]

if TYPE_CHECKING:
    from ptas.online.rules import online, priority
    from ptas_bench.adversary.interface import worst_case
    from ptas_bench.families import generate
    from ptas_bench.instance_library.listing import library, library_instance
    from ptas_bench.report.notebook import figure, latex, pivot, plot, table
    from ptas_bench.single_run import run
    from ptas_bench.sweep.results.loading import load, load_jobs, load_progress
else:
    _FUNCTIONS_BY_MODULE = {
        "ptas.online.rules": ["online", "priority"],
        "ptas_bench.adversary.interface": ["worst_case"],
        "ptas_bench.families": ["generate"],
        "ptas_bench.instance_library.listing": ["library", "library_instance"],
        "ptas_bench.report.notebook": ["figure", "latex", "pivot", "plot", "table"],
        "ptas_bench.single_run": ["run"],
        "ptas_bench.sweep.results.loading": ["load", "load_jobs", "load_progress"],
    }

    def __getattr__(name: str) -> object:
        for module, functions in _FUNCTIONS_BY_MODULE.items():
            if name in functions:
                return getattr(import_module(module), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*globals(), *__all__]
