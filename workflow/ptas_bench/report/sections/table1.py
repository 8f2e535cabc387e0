"""The paper's Table 1: on each problem, the algorithm with the best earlier guarantee beside `ptas`."""

import pandas as pd

from ptas.problems import Problem
from ptas_bench.algorithms import ALGORITHMS, PREVIOUS_BEST
from ptas_bench.presentation.grid import AT_LEAST, Table
from ptas_bench.report.analysis.labels import NO_LABELS, Labels
from ptas_bench.report.analysis.notes import (
    experiments_of,
    families_of,
    from_to,
    instances_of,
    joined,
    on_conditions,
    on_eps,
    on_optima,
)
from ptas_bench.report.analysis.selection import common, distinct
from ptas_bench.report.engine.pivot_table import pivot_table
from ptas_bench.sweep.planning.views import TableView

OBSERVED = {"mean": "ratio", "worst": "max_ratio", "seconds": "median_seconds"}
HALF = TableView(
    name="half", rows=["problem"], columns=[], values={"instances": "instances"} | OBSERVED, pooled=True
)
COLUMNS = ["problem", "instances", "previous best", "proven", *OBSERVED]
COLUMNS += ["ptas promised", *(f"ptas {name}" for name in OBSERVED)]
COLUMNS += [f"{half}{name}{AT_LEAST}" for half in ("", "ptas ") for name in ("mean", "worst")]
GROUPS = dict.fromkeys(["previous best", "proven", *OBSERVED], "previous best")
GROUPS |= {column: "ptas" for column in COLUMNS if column.startswith("ptas ")}


def table1(runs: pd.DataFrame, labels: Labels) -> Table:
    tried = _meetings(runs[(runs["objective"] != "flow") & ~runs["adversarial"]])
    compared = common(tried, ["problem"])
    is_ours = compared["algorithm"] == "ptas"
    theirs, ours = (pivot_table(compared[half], HALF, NO_LABELS) for half in (~is_ours, is_ours))
    rows = theirs.join(ours.add_prefix("ptas "), how="inner").reset_index()
    problems = list(map(Problem, rows["problem"]))
    rows["previous best"] = [PREVIOUS_BEST[problem] for problem in problems]
    rows["proven"] = [ALGORITHMS[PREVIOUS_BEST[problem]].ratio(problem, None) for problem in problems]
    rows["ptas promised"] = [1 + compared.loc[compared["problem"] == one, "eps"].min() for one in problems]
    rows = rows.reindex(columns=COLUMNS)
    idle = ["instances", *(["ptas promised"] if rows["ptas promised"].nunique() == 1 else [])]
    rows.attrs = {"source": experiments_of(compared), "groups": GROUPS, "idle": idle}
    note = joined(
        "On each problem, the algorithm with the best guarantee before Afrati et al. meets their scheme.",
        "proven is that guarantee, mean and worst are ratios to the optimum, and seconds median CPU times.",
        on_eps(compared),
        families_of(compared, labels),
        _sizes(compared, rows["instances"]) if len(rows) else "",
        experiments_of(compared),
        instances_of(compared, tried),
        on_optima(compared),
        on_conditions(compared, labels),
    )
    return Table(rows, note)


def _sizes(runs: pd.DataFrame, per_problem: pd.Series) -> str:
    several = runs.loc[runs["m"] > 1, "m"]
    machines = f", and m = {from_to(several, ',')} on several machines" if len(several) else ""
    count, n = from_to(per_problem, ","), from_to(runs["n"], ",")
    return f"Each problem has {count} of them, with n = {n}{machines}."


def _meetings(runs: pd.DataFrame) -> pd.DataFrame:
    """The runs of both on the instances that they share, at the least eps at which they share the most."""
    runs = runs.assign(jobs=distinct(runs))
    best = runs["problem"].astype(str).map({problem.value: name for problem, name in PREVIOUS_BEST.items()})
    theirs = runs[runs["algorithm"].astype(str) == best]
    ours = runs[(runs["algorithm"] == "ptas") & runs["instance"].isin(theirs["instance"])]
    meetings = ours.groupby(["problem", "eps"], observed=True)["jobs"].transform("nunique")
    ours = ours[meetings == meetings.groupby(ours["problem"], observed=True).transform("max")]
    ours = ours[ours["eps"] == ours.groupby("problem", observed=True)["eps"].transform("min")]
    return pd.concat([theirs[theirs["instance"].isin(ours["instance"])], ours])
