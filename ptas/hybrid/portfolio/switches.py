"""Switches for the methods of the hybrid. They change its speed, never its answer."""

from typing import NamedTuple


class Methods(NamedTuple):
    lists: bool = True
    """Lists beyond the simple rules."""
    local_search: bool = True
    parts: bool = True
    prices: bool = True
    search: bool = True
    """Without it the optimum is proven only where the bounds reach it."""
    first_pass: bool = True
    """The search without prices with which a part of few jobs begins."""
    whole_numbers: bool = True
    routes: bool = True
    blocking: bool = True
    """Branching on the starts of long jobs."""
    memory: bool = True
    """Routes that remember jobs."""
    endings: bool = True
    """With preemption on identical machines, the search over whole completion times."""
    ratios: bool = True
    """Without releases, the bound and the schedules of the ratio scale."""
    shortcut: bool = True
    """On one machine, one brief fit of the prices and a wide search before all else."""
    refits: bool = True
    """In the search along routes, multipliers that are fitted again to the states of a wide layer."""


ALL_METHODS = Methods()
