"""Sharing the work among several methods. Work is counted, not timed, so the turns repeat exactly.

A method is a generator. Before each step it yields an estimate of that step's work, so that a long step can
wait until the others have had their share. work_shares.py has the shares and the unit of work.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from ptas.budget import Budget

Steps = Iterator[float]
"""A method at work. Before each step it yields about how much work that step will be."""
LEAST_CHARGE = 1 / 4
"""A step counts as at least this share of its estimate, or one that counts nothing would never yield."""


@dataclass
class _Player:
    steps: Steps
    share: float
    next_work: float
    spent: float = 0.0


class Turns:
    """The next turn goes to the method that would have used least of its share after it."""

    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self._players: list[_Player] = []

    def add(self, steps: Steps, share: float) -> None:
        """Let a method join, also while the turns are under way."""
        if (work := next(steps, None)) is not None:
            self._players.append(_Player(steps, share, work))

    def __iter__(self) -> Steps:
        while self._players:
            player = min(self._players, key=lambda one: (one.spent + one.next_work) / one.share)
            yield player.next_work
            before = self._budget.work
            self._budget.check()
            work = next(player.steps, None)
            player.spent += max(self._budget.work - before, LEAST_CHARGE * player.next_work)
            if work is None:
                self._players.remove(player)
            else:
                player.next_work = work
