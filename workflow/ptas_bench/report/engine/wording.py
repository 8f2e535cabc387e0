"""What tables and plots call their values."""

from ptas_bench.sweep.columns import PERCENTILES, Value

_STATISTICS = {
    "min": "least",
    "max": "greatest",
    "std": "standard deviation of the",
    "sum": "total",
    "sgm": "shifted geometric mean of the",
    "low": "lower end of a 95 % t-interval for the mean",
    "high": "upper end of a 95 % t-interval for the mean",
    "count": "number of finite values of the",
    "tally": "number of",
    "each": "",
    **{name: f"{100 * share:.0f}th percentile of the" for name, share in PERCENTILES.items()},
}
_MEASURES = {
    "deviation": "deviation from {best} in %",
    "ratio": "ratio to {best}",
    "ratio_at_least": "ratio to the best cost found",
    "versus": "cost over that of the baseline",
    "p": "processing time p",
    "r": "release date r",
    "w": "weight w",
    "completion": "completion time",
    "flow": "flow time of a job",
    "slowdown": "slowdown (flow time / p)",
    "harm": "ratio that the family raises",
    "harm_at_least": "lower estimate of the ratio that the family raises",
    "primal_gap": "gap to the best cost found",
    "items": "number of jobs and bundles left after simplifying",
    "states": "number of states that the search expanded",
    "gap": "proven gap, cost / lower bound − 1",
    "seconds": "CPU time in seconds",
    "known_ratio": "ratio to the known value",
    "known_seconds": "time that the table of known values gives",
    "known_optimum": "known value that is stated to be optimal",
    "seconds_to_prove": "CPU time to a proof of optimality",
    "seconds_to_1_percent": "CPU time until within 1 % of the best",
    "seconds_to_0_1_percent": "CPU time until within 0.1 % of the best",
    "optimal": "runs that meet a known optimum",
    "optimum_known": "runs on an instance whose optimum is known",
    "best": "runs that meet the best cost found",
    "known_instances": "instances with a known value",
    "met": "runs that equal the known value",
    "beaten": "runs that cost less than the known value",
    "at_limit": "runs that met a limit",
    "failed": "runs without a schedule",
    "proven": "runs whose bound proves the gap that was asked for",
    "searched": "runs that expanded any state",
    "status_optimal": "runs whose bound proves their schedule optimal",
    "status_certified": "other runs whose bound proves the gap that was asked for",
    "status_feasible": "runs with a valid schedule and no such proof",
    "status_limit": "runs that stopped at their time or memory limit",
    "status_skipped": "runs that do not apply to the problem or are too large",
    "status_killed": "runs that overran a limit and were stopped from outside",
    "status_error": "runs that failed",
}


def heading_of(name: str, value: Value) -> str:
    """Short, as it stands once for each algorithm."""
    if value.measure == "deviation":
        return f"{value.statistic} %"
    return "opt." if name == "optimal" else name.replace("_", " ")


def description_of(value: Value, is_of_optima: bool = True) -> str:
    """A plot's markers are against the best cost found, which is not always known to be the optimum."""
    best = "the optimum" if is_of_optima else "the best cost found"
    if value.statistic == "weighted":
        return f"mean cost over the mean of {best}"
    if value.statistic == "worst":
        return "job file of the run with the greatest ratio"
    words = _MEASURES[value.measure].format(best=best) if value.measure in _MEASURES else value.measure
    return f"{_STATISTICS.get(value.statistic, value.statistic)} {words.replace('_', ' ')}".strip()
