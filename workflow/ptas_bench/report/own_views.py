"""The tables and figures with which a report opens: those of its config, or else those by what it varies."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import pandas as pd

from ptas_bench.report.analysis.labels import Labels
from ptas_bench.report.analysis.selection import option_axes
from ptas_bench.sweep.contents import ON_EPS, QUESTIONS
from ptas_bench.sweep.planning.views import FigureView, TableView

QUESTION = "What did the experiments show?"
LONGEST_STEM = 40


class OwnViews:
    """`lead` says whether they go first. They do, unless eps varies and the config has none `named`."""

    def __init__(self, runs: pd.DataFrame, config: Mapping[str, Any], labels: Labels) -> None:
        self._labels = labels
        tables = [TableView(**one) for one in config.get("tables", ())]
        figures = [FigureView(**one) for one in config.get("figures", ())]
        self.named: list[TableView | FigureView] = [*tables, *figures]
        self.tables = tables if "tables" in config else list(_default_tables(runs))
        self.figures = figures if "figures" in config else list(_default_figures(runs, labels))
        self.views: list[TableView | FigureView] = [*self.tables, *self.figures]
        varies_eps = runs.groupby(["experiment", "algorithm"])["eps"].nunique().max() > 1
        self.lead = bool(self.named) or not varies_eps

    def title_of(self, view: FigureView) -> str:
        x, y, hue = (self._labels.axis(name).replace("_", " ") for name in (view.x, view.y, view.hue))
        titles = {"ecdf": f"the distribution of {x}", "shares": f"runs by {x} and {hue}"}
        title = titles.get(view.kind, f"{y} against {x}")
        return view.title or f"{title[:1].upper()}{title[1:]}"

    def questions(self) -> dict[str, Sequence[str]]:
        """The order of the page. An experiment's figures follow its tables."""
        experiments = [view.experiment for view in self.views]
        stems = [
            view.stem for view in sorted(self.views, key=lambda view: experiments.index(view.experiment))
        ]
        rest = {
            question: [one for one in theirs if one not in stems] for question, theirs in QUESTIONS.items()
        }
        return {**({} if self.lead else {ON_EPS: []}), QUESTION: stems, **rest}


def _default_tables(runs: pd.DataFrame) -> Iterator[TableView]:
    """For each experiment, the field's usual table."""
    for name, stem, own in _experiments(runs):
        rows = [axis for axis in _instance_axes(own) if axis == "n" or _varies(own, axis)]
        title = f"Deviation from the optimum in “{name}”"
        yield TableView(name=f"{stem}-overview", experiment=[name], title=title, rows=rows, bold=True)


def _default_figures(runs: pd.DataFrame, labels: Labels) -> Iterator[FigureView]:
    """For each experiment, the ratio against each axis that varies. Problems get panels."""
    for name, stem, own in _experiments(runs):
        varied = [
            axis for axis in [*_instance_axes(own), *option_axes(own, "algorithm")] if _varies(own, axis)
        ]
        panels = ["problem"] if "problem" in varied and len(varied) > 1 else []
        for axis in varied[len(panels) :]:
            title = f"The ratio against {labels.axis(axis)} in “{name}”"
            yield FigureView(
                name=f"{stem}-by-{_stem(axis)}", experiment=[name], title=title, x=axis, panels=panels
            )


def _experiments(runs: pd.DataFrame) -> Iterator[tuple[str, str, pd.DataFrame]]:
    """Each experiment's name, a beginning for its files' names, and its runs."""
    stems: set[str] = set()
    for number, (name, own) in enumerate(runs.groupby("experiment", sort=False), 1):
        stem = _stem(str(name)).lower()
        while not stem or stem in stems:
            stem = f"{stem or 'experiment'}-{number}"
        stems.add(stem)
        yield str(name), stem, own


def _stem(name: str) -> str:
    return re.sub(r"[^A-Za-z0-9_]+", "-", name)[:LONGEST_STEM].strip("-")


def _instance_axes(runs: pd.DataFrame) -> list[str]:
    """A job file has no seed, and its name, which stands for its family, is no axis."""
    family = ["family_name"] if runs["seed"].notna().any() else []
    return ["problem", *family, "n", "m", *option_axes(runs, "family")]


def _varies(runs: pd.DataFrame, axis: str) -> bool:
    """m differs between one machine and several, which the problem says already."""
    if axis == "problem":
        return runs[axis].nunique() > 1
    return bool(runs.groupby("problem")[axis].nunique().max() > 1)
