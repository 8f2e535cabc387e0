"""Tables and figures from Python: the report's, one at a time, and the user's own."""

import warnings
from collections.abc import Collection, Sequence
from typing import Literal

import pandas as pd
from matplotlib.figure import Figure

from ptas import InputError
from ptas_bench.presentation import typesetting
from ptas_bench.presentation.figure_style import themed
from ptas_bench.presentation.grid import Bold, Table
from ptas_bench.registry import require_known
from ptas_bench.report.analysis.selection import experiments_of, labelled
from ptas_bench.report.makers import FIGURES_OF_RUNS, TABLES_OF_RUNS
from ptas_bench.report.own.line_plot import line_plot
from ptas_bench.report.own.pivot_table import pivot_table
from ptas_bench.report.sections import quality_over_time
from ptas_bench.report.sections.standard_tables import HEADINGS, paired
from ptas_bench.sweep.columns import USUAL_VALUES
from ptas_bench.sweep.contents import FIGURES, TABLES
from ptas_bench.sweep.results.loading import MissingColumn, completed, load_progress

Names = str | Sequence[str] | None


def table(name: str, runs: pd.DataFrame, baseline: str | None = None) -> pd.DataFrame:
    """Make one table of the report from any runs.

    Args:
        name: One of table1, paired, eps, primal_integrals, known, sizes, limits, coverage, ratios, ablation
            and states.
        runs: Any rows of `load`.
        baseline: For the table `paired`, the algorithm to compare with. By default that of the experiment.

    Returns:
        The table, with its title and note in `attrs`.

    Raises:
        InputError: The name is unknown, there are no runs, or they lack a column.

    Example:
        >>> import ptas_bench
        >>> ptas_bench.table("table1", ptas_bench.load("results/published"))["problem"].nunique()
        8
    """
    _require_made_of_runs("table", name, TABLES, TABLES_OF_RUNS)
    if baseline is not None and name != "paired":
        raise InputError(f"only the table paired has a baseline, and {name} has none")
    rows, note = paired(_prepared(runs), baseline) if baseline else TABLES_OF_RUNS[name](_prepared(runs))
    rows.attrs = {"title": TABLES[name], "note": note, "headings": HEADINGS}
    return rows


def pivot(
    runs: pd.DataFrame,
    rows: str | Sequence[str] = "n",
    columns: str | Sequence[str] | None = "algorithm",
    values: str | Sequence[str] = USUAL_VALUES,
) -> pd.DataFrame:
    """Make a table by any columns of the runs. An instance counts if all its algorithms gave a schedule.

    Args:
        runs: Any rows of `load`.
        rows: The columns whose values go down the side, such as `["n", "rho"]`.
        columns: Those whose values go across the top, or None.
        values: What the cells hold. config/README.md lists the names. By default they are the mean and the
            greatest deviation from the optimum in per cent, the number of optima met, and the mean CPU time.

    Returns:
        A table for `latex`, with its title and note in `attrs`. Where an optimum is unknown, a ratio or a
        deviation is an upper estimate, and the lower one is in a column that ends in `_at_least`.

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
    axes = [*_listed(rows), *_listed(columns)]
    return pivot_table(_for_own_axes(runs, axes), _listed(rows), _listed(columns), _listed(values))


def plot(
    runs: pd.DataFrame,
    x: str,
    y: str = "ratio",
    hue: str | None = "algorithm",
    panels: str | Sequence[str] | None = None,
    *,
    x_scale: Literal["linear", "log"] | None = None,
    y_scale: Literal["linear", "log"] | None = None,
    width: float | None = None,
) -> Figure:
    """Plot a value of the runs against any of their columns, for the text width of a page.

    Args:
        runs: Any rows of `load`.
        x: A column, such as "n" or an option.
        y: Any one of the values of `pivot`. A mean gets a band of 95 % confidence.
        hue: The column whose values each get a line, or None.
        panels: The columns whose values each get a panel.
        x_scale: "linear" or "log". By default it is logarithmic if its values span a factor of 30.
        y_scale: Likewise.
        width: In inches. By default 6.3.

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
    runs = _for_own_axes(runs, [x, hue, *_listed(panels)])
    return line_plot(runs, x, y, hue, _listed(panels), x_scale, y_scale, width)


def figure(name: str, runs: pd.DataFrame, progress: pd.DataFrame | None = None) -> Figure:
    """Draw one figure of the report from any runs.

    Args:
        name: One of eps_ratio, quality_time, progress, profiles, time_n, time_eps, adversarial and steps.
        runs: Any rows of `load`.
        progress: For the figure `progress`, the rows of `load_progress`. By default they are read from the
            folder of the runs.

    Returns:
        A matplotlib figure, which a notebook shows by itself. Its attribute `caption` says what it shows.

    Raises:
        InputError: The name is unknown, there are no runs, or they lack a column.

    Example:
        >>> import ptas_bench
        >>> runs = ptas_bench.load("results/published").query("problem == '1|r_j|ΣC_j'")
        >>> ptas_bench.figure("eps_ratio", runs).savefig("ratios.pdf")
    """
    _require_made_of_runs("figure", name, FIGURES, [*FIGURES_OF_RUNS, "progress"])
    with themed():
        if name == "progress":
            return quality_over_time.progress(
                _prepared(runs), _progress_of(runs) if progress is None else progress
            )
        return FIGURES_OF_RUNS[name](_prepared(runs))


def latex(rows: pd.DataFrame | pd.Series, title: str | None = None, bold: Bold = False) -> str:
    """Typeset a table for a paper. A ratio that is only known as a range stays a range.

    Args:
        rows: A `table`, a `pivot` or any other DataFrame.
        title: The caption. By default that of the table.
        bold: Whether the best entry of each row is bold. That is the least, but of `optimal` and `best` the
            greatest. "min" or "max" decides it for all. Under several header rows, each value has its best.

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
    table = Table(frame, rows.attrs.get("note", ""))
    return typesetting.latex(title or rows.attrs.get("title", "Results"), table, bold)


def _listed(names: Names) -> list[str]:
    return [names] if isinstance(names, str) else list(names or ())


def _for_own_axes(runs: pd.DataFrame, axes: Sequence[str | None]) -> pd.DataFrame:
    """A notebook shows neither note nor caption, so pooled experiments get a warning."""
    runs = _complete(runs)
    if runs["experiment"].nunique() > 1 and "experiment" not in axes:
        advice = "Select the runs of one, or make `experiment` an axis."
        warnings.warn(f"these runs pool several experiments. {experiments_of(runs)} {advice}", stacklevel=3)
    return runs


def _require_made_of_runs(kind: str, name: str, every: Collection[str], of_runs: Collection[str]) -> None:
    if name in every and name not in of_runs:
        raise InputError(f"the {kind} {name} is not made from runs; it is in the sweep's folder {kind}s/")
    require_known(kind, name, of_runs)


def _progress_of(runs: pd.DataFrame) -> pd.DataFrame:
    if "folder" not in runs.attrs:
        raise InputError("these runs do not know their folder; pass ptas_bench.load_progress(folder) too")
    return load_progress(runs.attrs["folder"])


def _prepared(runs: pd.DataFrame) -> pd.DataFrame:
    return labelled(_complete(runs))


def _complete(runs: pd.DataFrame) -> pd.DataFrame:
    try:
        runs = completed(runs.reset_index(drop=True))
    except MissingColumn as error:
        raise InputError(f"the runs have {error}; pass rows of ptas_bench.load") from None
    if runs.empty:
        raise InputError("there are no runs")
    return runs
