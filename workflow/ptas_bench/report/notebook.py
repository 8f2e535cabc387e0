"""Tables and figures from Python: the report's, one at a time, and the user's own."""

import warnings
from collections.abc import Mapping, Sequence
from typing import Any, Literal, TypeVar

import pandas as pd
from matplotlib.figure import Figure
from pydantic import ValidationError

from ptas import InputError
from ptas_bench.presentation import typesetting
from ptas_bench.presentation.grid import Bold, as_printed
from ptas_bench.registry import require_known
from ptas_bench.report import standard
from ptas_bench.report.analysis.labels import Labels
from ptas_bench.report.analysis.notes import experiments_of
from ptas_bench.report.engine.pivot_table import pivot_table
from ptas_bench.report.engine.plots import drawing
from ptas_bench.report.given_rows import Selected, selected_from
from ptas_bench.sweep.planning.views import USUAL_VALUES, FigureView, Kind, Scale, TableView, View

Entry = TypeVar("Entry", bound=View)


def table(
    name: str,
    runs: pd.DataFrame,
    baseline: str | None = None,
    *,
    where: Mapping[str, Any] | None = None,
    labels: Mapping[str, str] | None = None,
) -> pd.DataFrame:
    """Make one table of the report from any runs.

    Args:
        name: One of table1, break_even, paired, differences, ranks, eps, primal_integrals, known,
            sizes, limits, coverage, ratios, ablation and states.
        runs: Any rows of `load`.
        baseline: For `paired` and `differences`, the algorithm to compare with. By default the experiment's.
        where: As for `pivot`.
        labels: As for `pivot`.

    Returns:
        The table, with its title and note in `attrs`.

    Raises:
        InputError: The name is unknown, there are no runs, or they lack a column.

    Example:
        >>> import ptas_bench
        >>> ptas_bench.table("table1", ptas_bench.load("results/published"))["problem"].nunique()
        8
    """
    _require_made_of_runs("table", name, standard.TABLES)
    if baseline is not None and name not in ("paired", "differences"):
        raise InputError(f"only the tables paired and differences have a baseline, and {name} has none")
    options = {"baseline": baseline} if baseline else {}
    return standard.table(name, _selected(runs, where).runs, Labels(labels or {}), **options)


def pivot(
    runs: pd.DataFrame,
    rows: str | Sequence[str] = "n",
    columns: str | Sequence[str] | None = "algorithm",
    values: str | Sequence[str] | Mapping[str, str] = USUAL_VALUES,
    *,
    where: Mapping[str, Any] | None = None,
    labels: Mapping[str, str] | None = None,
    bins: int | None = None,
    all_runs: bool = False,
    digits: int | None = None,
    caption: str | None = None,
) -> pd.DataFrame:
    """Make a table by any columns of the runs. An instance counts if all its algorithms gave a schedule.

    Args:
        runs: Any rows of `load` or of `load_jobs`.
        rows: The columns whose values go down the side, such as `["n", "rho"]`.
        columns: Those whose values go across the top, or None.
        values: What the cells hold. config/README.md lists the names. By default they are the mean and the
            greatest deviation from the optimum in per cent, the number of optima met, and the mean CPU time.
            A mapping gives each a name of your own.
        where: For some columns, the value or values that a run must have, as in `{"n": [50, 100]}`.
        labels: What to show in place of the names of algorithms, variants, families and columns.
        bins: Into how many groups of about equal size a continuous axis, such as `instance_load`, is put.
        all_runs: Whether an instance counts also if another algorithm gave no schedule for it.
        digits: The decimals with which `latex` writes all fractions.
        caption: What `latex` writes in place of the title and the note.

    Returns:
        A table for `latex`, with its title and note in `attrs`. Where an optimum is unknown, a ratio or a
        deviation is an upper estimate, and the lower one is in a column that ends in `_at_least`. An
        algorithm that failed has one more column, which counts its runs without a schedule.

    Raises:
        InputError: A column or a value is unknown, or there are no runs.

    Example:
        >>> import ptas_bench
        >>> runs = ptas_bench.load("results/published")
        >>> runs = runs.query("experiment == 'random' and family_name == 'hariri-potts'")
        >>> rows = ptas_bench.pivot(runs, ["n", "rho"], "algorithm", ["max_deviation", "runs"])
        >>> rows.loc[(20, 0.2), ("spt", "runs")]
        np.int64(36)
    """
    selected = _selected(runs, where)
    view = _entry(
        TableView,
        of=selected.of,
        bins=bins,
        rows=_listed(rows),
        columns=_listed(columns),
        values=dict(values) if isinstance(values, Mapping) else _listed(values),
        all_runs=all_runs,
        digits=digits,
        caption=caption,
    )
    return pivot_table(
        _warned_if_pooled(selected.runs, view.axes), view, Labels(labels or {}), selected.details
    )


def plot(
    runs: pd.DataFrame,
    x: str,
    y: str = "ratio",
    hue: str | None = "algorithm",
    panels: str | Sequence[str] | None = None,
    *,
    kind: Kind = "line",
    x_scale: Scale | None = None,
    y_scale: Scale | None = None,
    width: float | None = None,
    where: Mapping[str, Any] | None = None,
    labels: Mapping[str, str] | None = None,
    bins: int | None = None,
    all_runs: bool = False,
    share_y: bool = True,
    band: Literal["interval", "range", "none"] = "interval",
    caption: str | None = None,
) -> Figure:
    """Plot a value of the runs against any of their columns, for the text width of a page.

    Args:
        runs: Any rows of `load` or of `load_jobs`.
        x: A column, such as "n" or an option, or a value such as "median_seconds".
        y: Any one of the values of `pivot`. A mean gets a band of 95 % confidence.
        hue: The column whose values each get a line, or None.
        panels: The columns whose values each get a panel.
        kind: "line"; "box" for the quartiles of the runs; "scatter" for a point per run; "ecdf" for the share
            of runs whose value `x` is at most so much; or "shares" for bars that the values of `hue` share.
        x_scale: "linear", "log", or "excess" for a scale that is logarithmic in ratio − 1. By default it is
            logarithmic if its values span a factor of 30.
        y_scale: Likewise.
        width: In inches. By default 6.3.
        where: As for `pivot`.
        labels: As for `pivot`.
        bins: As for `pivot`.
        all_runs: As for `pivot`.
        share_y: Whether all panels have the same y-axis.
        band: "range" makes the band of a mean span the best to the worst run, and "none" leaves it out.
        caption: In place of the figure's own.

    Returns:
        A matplotlib figure. Its attribute `caption` says what it shows.

    Raises:
        InputError: A column or the value is unknown, or there are no runs.

    Example:
        >>> import ptas_bench
        >>> runs = ptas_bench.load("results/published")
        >>> runs = runs.query("experiment == 'random' and family_name == 'hariri-potts'")
        >>> runs = runs.query("algorithm in ['spt', 'smith']")
        >>> ptas_bench.plot(runs, x="rho", panels="n").savefig("by-load.pdf")
    """
    shape = {"kind": kind, "x": x, "y": y, "hue": hue, "panels": _listed(panels), "all_runs": all_runs}
    look = {"x_scale": x_scale, "y_scale": y_scale, "share_y": share_y, "band": band, "width": width}
    selected = _selected(runs, where)
    view = _entry(FigureView, of=selected.of, bins=bins, **shape, **look)
    drawn = drawing.plot(
        _warned_if_pooled(selected.runs, view.axes), view, Labels(labels or {}), selected.details
    )
    drawn.caption = caption or drawn.caption
    return drawn


def figure(
    name: str,
    runs: pd.DataFrame,
    progress: pd.DataFrame | None = None,
    *,
    where: Mapping[str, Any] | None = None,
    labels: Mapping[str, str] | None = None,
) -> Figure:
    """Draw one figure of the report from any runs.

    Args:
        name: One of eps_ratio, quality_time, progress, profiles, ranks, differences, time_n, time_eps,
            adversarial, steps and bound_steps.
        runs: Any rows of `load`.
        progress: For the figure `progress`, the rows of `load_progress`. By default they are read from the
            folder of the runs.
        where: As for `pivot`.
        labels: As for `pivot`.

    Returns:
        A matplotlib figure, which a notebook shows by itself. Its attribute `caption` says what it shows.

    Raises:
        InputError: The name is unknown, there are no runs, or they lack a column.

    Example:
        >>> import ptas_bench
        >>> runs = ptas_bench.load("results/published").query("problem == '1|r_j|ΣC_j'")
        >>> ptas_bench.figure("eps_ratio", runs).savefig("ratios.pdf")
    """
    _require_made_of_runs("figure", name, standard.FIGURES)
    return standard.figure(name, _selected(runs, where).runs, Labels(labels or {}), progress)


def latex(
    rows: pd.DataFrame | pd.Series,
    title: str | None = None,
    bold: Bold = False,
    *,
    digits: int | None = None,
    label: str | None = None,
    caption: str | None = None,
) -> str:
    """Typeset a table for a paper. A ratio that is only known as a range stays a range.

    Args:
        rows: A `table`, a `pivot` or any other DataFrame.
        title: What the caption begins with, before the table's note. By default the table's own title.
        bold: Whether the best entry of each row is bold. That is the least, but of `optimal` and `best` the
            greatest. "min" or "max" decides it for all. Under several header rows, each value has its best.
        digits: The decimals of all fractions. By default each column has as many as suit it.
        label: For `\\ref`, such as "tab:main".
        caption: The whole caption, in place of the title and the note.

    Returns:
        LaTeX that needs the packages booktabs and graphicx. All text in it is escaped. A table that is too
        long or too wide for a page is split.

    Example:
        >>> import ptas_bench
        >>> rows = ptas_bench.table("coverage", ptas_bench.load("results/published"))
        >>> "caption{Runs by status" in ptas_bench.latex(rows)
        True
    """
    if not isinstance(bold, bool):
        require_known("value of bold", bold, ["min", "max"])
    frame = rows.to_frame("" if rows.name is None else rows.name) if isinstance(rows, pd.Series) else rows
    given = _entry(TableView, digits=digits, caption=caption).model_dump(
        include={"digits", "caption"}, exclude_none=True
    )
    frame = frame.copy(deep=False)
    frame.attrs = rows.attrs | given
    return typesetting.latex(*as_printed(frame, None if caption else title), bold, label)


def _listed(names: str | Sequence[str] | None) -> list[str]:
    return [names] if isinstance(names, str) else list(names or ())


def _entry(model: type[Entry], **keys: Any) -> Entry:
    """Checked as in a config."""
    try:
        return model(name="unnamed", **keys)
    except ValidationError as invalid:
        error = invalid.errors()[0]
        cause = error["msg"].removeprefix("Value error, ")
        raise InputError(": ".join([*map(str, error["loc"][:1]), cause])) from None


def _selected(rows: pd.DataFrame, where: Mapping[str, Any] | None) -> Selected:
    as_lists = {
        axis: list(wanted) if pd.api.types.is_list_like(wanted) else wanted
        for axis, wanted in (where or {}).items()
    }
    return selected_from(rows, _entry(View, where=as_lists).where)


def _warned_if_pooled(runs: pd.DataFrame, axes: Sequence[str]) -> pd.DataFrame:
    """A notebook shows neither note nor caption, so pooled experiments get a warning."""
    if runs["experiment"].nunique() > 1 and "experiment" not in axes:
        advice = "Select the runs of one, or make `experiment` an axis."
        warnings.warn(f"these runs pool several experiments. {experiments_of(runs)} {advice}", stacklevel=3)
    return runs


def _require_made_of_runs(kind: str, name: str, entries: Mapping[str, Any]) -> None:
    of_runs = [one for one, entry in entries.items() if standard.source_of(entry) == "runs"]
    if name in entries and name not in of_runs:
        raise InputError(f"the {kind} {name} is not made from runs; it is in the sweep's folder {kind}s/")
    require_known(kind, name, of_runs)
