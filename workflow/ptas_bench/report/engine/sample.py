"""Which of an entry's runs count, so that algorithms are compared fairly, and the note that says so."""

from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd

from ptas.wording import counted
from ptas_bench.report.analysis import notes
from ptas_bench.report.analysis.labels import Labels
from ptas_bench.report.analysis.selection import chosen, common, finest, option_axes
from ptas_bench.report.engine.measures import PER_RUN
from ptas_bench.sweep.planning.views import View
from ptas_bench.sweep.results.runs_table import on_time


class Sample:
    """Each of these holds the next.

    entered: the runs at the least eps and of the chosen variants, unless an axis tells those apart
    tried: those that were not skipped
    compared: as a rule, those on the instances that all algorithms of their problem solved
    """

    def __init__(self, runs: pd.DataFrame, axes: Sequence[str], view: View, bins: Collection[str]) -> None:
        self._given, self._axes, self._view = on_time(runs), axes, view
        self._given.attrs = {}  # pandas would copy them at every step
        self.entered = self._given if view.pooled or "eps" in axes else finest(self._given)
        if not (view.pooled or {"chosen", *option_axes(runs, "algorithm")} & set(axes)):
            self.entered = chosen(self.entered)
        takes_all = view.pooled or "status" in axes
        self.tried = self.entered[takes_all | (self.entered["status"] != "skipped")]
        # `broadest` has picked the experiments that go together.
        self._apart = [] if view.broadest else ["experiment"]
        # An axis in bins is too fine to compare within: it would give each instance a group of its own.
        self._of_instances = [
            axis for axis in axes if axis not in bins and _is_about_instances(self.tried, axis)
        ]
        within = list(dict.fromkeys([*self._apart, "problem", "objective", *self._of_instances]))
        self.compared = self.tried if takes_all or view.all_runs else common(self.tried, within, "cost")

    @property
    def knows_all_optima(self) -> bool:
        return bool(self.compared["reference_is_optimal"].all())

    def note(self, labels: Labels, is_against_optima: bool) -> str:
        """Where the runs are from, and what was left out."""
        runs = self.compared
        has_losers = self.entered["algorithm"].nunique() < self._given["algorithm"].nunique()
        failed = PER_RUN["failed"](self.tried).sum()
        return notes.joined(
            notes.experiments_by_panel(runs) if self._view.broadest else notes.experiments_of(self.tried),
            notes.families_of(runs, labels) if self._view.broadest == "eps" else "",
            notes.instances_of(runs, self.tried),
            notes.on_optima(runs) if is_against_optima else "",
            f"{failed:,} of {counted(len(self.tried), 'run')} gave no schedule." if failed else "",
            "" if "eps" in self._axes or self._view.pooled else notes.on_eps(self._given),
            notes.on_conditions(runs, labels),
            "Only the variants that the training instances chose are shown." if has_losers else "",
            ""
            if self._is_on_the_same_instances()
            else "Not all algorithms ran on all that is pooled, so their instances differ.",
        )

    def _is_on_the_same_instances(self) -> bool:
        runs = self.compared
        unit = runs.groupby([*self._apart, "instance"]).ngroup()

        def instances(keys: list[str]) -> pd.Series | int:
            groups = unit.groupby([runs[key] for key in keys], dropna=False, observed=True) if keys else None
            return unit.nunique() if groups is None else groups.transform("nunique")

        return bool(np.all(instances([*self._of_instances, "algorithm"]) == instances(self._of_instances)))


def _is_about_instances(runs: pd.DataFrame, axis: str) -> bool:
    values = runs[axis].groupby([runs["experiment"], runs["instance"]], observed=True)
    return bool((values.nunique(dropna=False) == 1).all())
