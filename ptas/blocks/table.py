"""The table of §4.2. O(i, F, U) is the least cost of starting U by the end of block i, with frontier F:

    O(i + 1, F, U) = min over F′ and V ⊂ U of  O(i, F′, V) + W(i + 1, F′, F, U − V).

The jobs here are the items that the lemmas leave, so the small ones come in bundles, cut from Smith's order
(Lemmas 4.1 and 4.4). docs/proofs.md shows that the table is right and small, under "Blocks and frontiers".
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from operator import le
from typing import NamedTuple

import numpy as np

from ptas.arrays import Floats
from ptas.blocks.grids import Block, Frontier, blocks, earliest_start, outgoing_frontier
from ptas.budget import Budget
from ptas.jobs import Jobs
from ptas.search.states.restrictions import class_order


class Start(NamedTuple):
    """An item's start, linked to those that were chosen before it."""

    item: int
    time: float
    previous: Start | None


class Entry(NamedTuple):
    """A value of the table. The machines are identical, so the frontier is kept sorted."""

    frontier: Frontier
    cost: float
    last: Start | None


Table = dict[frozenset[int], list[Entry]]
"""O(i, ·, ·) for one block: the entries of each set U."""


class BlockProgram:
    """The dynamic program for items that must each start in a block that begins by their deadline."""

    def __init__(self, items: Jobs, deadline: Floats, delta: float, budget: Budget) -> None:
        self.items, self.deadline, self.delta, self.budget = items, deadline, delta, budget
        self.p, self.r, self.w = items.fastest.tolist(), items.r.tolist(), items.w.tolist()
        self.predecessor = class_order(items).tolist()

    def tables(self) -> Iterator[tuple[Block, Table]]:
        """§4.2: each block i with O(i, ·, ·), until every entry has started all items."""
        table: Table = {frozenset(): [Entry((0.0,) * self.items.m, 0.0, None)]}
        for block in blocks(self.items.r, self.delta):
            table = self.next_table(table, block)
            yield block, table
            if all(len(started) == self.items.n for started in table):
                return

    def next_table(self, table: Table, block: Block) -> Table:
        """The equation of §4.2, on the sets of Lemma 4.5: those that leave no item waiting for too long."""
        due = frozenset(np.flatnonzero(self.deadline < block.end).tolist())
        following: Table = {}
        for started, entry in self.schedules_within(table, block):
            if due <= started:
                frontier = outgoing_frontier(entry.frontier, block, self.delta)
                keep_least(following.setdefault(started, []), entry._replace(frontier=frontier))
        return following

    def schedules_within(self, table: Table, block: Block) -> Iterator[tuple[frozenset[int], Entry]]:
        """§4.4: O(i, F′, V) + W(i + 1, F′, F, U − V), for every way to fill the block.

        W grows by one item at a time, on the machine that is free first. It does so from all entries
        at once, so that those which reach the same set share the rest of the work.
        """
        released = np.flatnonzero(self.items.r < block.end).tolist()
        by_size: dict[int, Table] = defaultdict(dict)
        for started, entries in table.items():
            by_size[len(started)][started] = list(entries)
        while by_size:
            for started, entries in by_size.pop(min(by_size)).items():
                candidates = self.next_in_class(started, released)
                for entry in entries:
                    starts = {j: self.start_of(j, entry) for j in candidates}
                    # No best schedule idles while a whole item could have run.
                    first_end = min((time + self.p[j] for j, time in starts.items()), default=block.end)
                    if not block.ends_after(first_end):
                        yield started, entry
                    for j, time in starts.items():
                        if block.ends_after(time) and time <= first_end:
                            rivals = by_size[len(started) + 1].setdefault(started | {j}, [])
                            keep_least(rivals, self.extended(entry, j, time))

    def next_in_class(self, started: frozenset[int], released: list[int]) -> list[int]:
        """§4.3 and §4.4: items of one size and date start heaviest first, so a count describes them."""
        self.budget.check()
        left = (j for j in released if j not in started)
        return [j for j in left if self.predecessor[j] < 0 or self.predecessor[j] in started]

    def start_of(self, j: int, entry: Entry) -> float:
        self.budget.check()
        return earliest_start(max(entry.frontier[0], self.r[j]), self.p[j], self.delta)

    def extended(self, entry: Entry, j: int, time: float) -> Entry:
        self.budget.check()
        end = time + self.p[j]
        frontier = tuple(sorted((end, *entry.frontier[1:])))
        return Entry(frontier, entry.cost + self.w[j] * end, Start(j, time, entry.last))


def keep_least(entries: list[Entry], new: Entry) -> None:
    """The minimum in the equation. An entry also gives way to one that is no later and costs no more."""
    if not any(_dominates(old, new) for old in entries):
        entries[:] = [*(old for old in entries if not _dominates(new, old)), new]


def _dominates(one: Entry, other: Entry) -> bool:
    return one.cost <= other.cost and all(map(le, one.frontier, other.frontier))
