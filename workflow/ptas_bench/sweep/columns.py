"""The columns of a sweep's tables, and the values that can be worked out from them.

A config is checked against these names before any work, so this file must not load pandas.
"""

import difflib
from collections.abc import Collection
from typing import Any, NamedTuple

from ptas import InputError


class Column(NamedTuple):
    dtype: Any
    meaning: str
    default: object = None
    """Its value in a row that does not say, as in the files of a release that had no such column."""


TEXT, COUNT, NUMBER, FLAG = "object", "Int64", "float", "bool"
COLUMNS = {
    "experiment": Column(TEXT, "the experiment's name"),
    "problem": Column(TEXT, "the problem, in three-field notation"),
    "family": Column(TEXT, "the family with its options, or the name of the job file"),
    "n": Column(COUNT, "the number of jobs"),
    "m": Column(COUNT, "the number of machines"),
    "seed": Column(COUNT, "the seed of the instance; empty for a job file"),
    "algorithm": Column(TEXT, "the algorithm with its options"),
    "eps": Column(NUMBER, "the eps that it got; empty if it takes none"),
    "status": Column(TEXT, "that of any result, or `skipped`, `killed` or `error`"),
    "reason": Column(TEXT, "why it was stopped, was skipped or failed, and any warning"),
    "cost": Column(NUMBER, "Σ w·C of its checked schedule"),
    "lower_bound": Column(NUMBER, "its own bound; a plug-in's is only a claim"),
    "reference": Column(NUMBER, "the best bound that the reference or a built-in algorithm proved"),
    "reference_is_optimal": Column(FLAG, "whether `best_cost` meets that bound", False),
    "ratio": Column(NUMBER, "cost / `reference`: exact if that is optimal, or else an upper estimate"),
    "best_cost": Column(NUMBER, "the least cost of any run on the instance"),
    "ratio_at_least": Column(NUMBER, "cost / `best_cost`: a lower estimate, whatever the bound"),
    "proven_ratio": Column(NUMBER, "the ratio that the algorithm guarantees on this problem"),
    "seconds": Column(NUMBER, "CPU time, with that of all processes that it starts, without compiling"),
    "wall_seconds": Column(NUMBER, "wall time, without compiling"),
    "peak_mb": Column(NUMBER, "memory beyond the loaded interpreter, with that of those processes"),
    "threads": Column(COUNT, "the solver's threads"),
    "time_limit": Column(NUMBER, "the CPU seconds that it was given"),
    "proof": Column(TEXT, "what proved its bound"),
    "precision": Column(NUMBER, "the scheme's last δ"),
    "loss": Column(NUMBER, "the factor that `ptas-paper` or `ptas-blocks` proves"),
    "items": Column(COUNT, "the jobs and bundles left after simplifying"),
    "states": Column(
        COUNT, "the states that its searches expanded, or the entries of the table of `ptas-blocks`"
    ),
    "preemptions": Column(COUNT, "how often its schedule interrupts a job"),
    "violation": Column(TEXT, "the false claim, if it made one"),
    "instance": Column(TEXT, "the instance's job file, within the sweep's folder"),
    "objective": Column(TEXT, "`completion`, or `flow` if the run is rated by flow time", "completion"),
    "flow_time": Column(NUMBER, "Σ w·(C − r) of its schedule"),
    "flow_bound": Column(NUMBER, "its own bound on that"),
    "found_by": Column(TEXT, "the step that gave its schedule"),
    "known_value": Column(NUMBER, "from the experiment's table of known values, or from the library"),
    "known_optimum": Column(NUMBER, "that value, if it is stated to be optimal"),
    "primal_integral": Column(NUMBER, "the area under its gap to `best_cost`, up to the time limit"),
    "seconds_to_1_percent": Column(NUMBER, "when it came within 1 % of `best_cost`"),
    "seconds_to_0_1_percent": Column(NUMBER, "when it came within 0.1 % of `best_cost`"),
    "known_seconds": Column(NUMBER, "the time that the known value took"),
    "repetition": Column(COUNT, "the repetition, from 0", 0),
    "run_seed": Column(COUNT, "the seed that the algorithm got"),
    "chosen": Column(FLAG, "false for a variant that lost in training", True),
    "late": Column(FLAG, "true if its first schedule came after the deadline", False),
    "online": Column(FLAG, "whether the algorithm is an online rule", False),
    "instance_digest": Column(TEXT, "a hash of the jobs' numbers and machines, equal for equal instances"),
    "known_rounding": Column(NUMBER, "half of the known value's last digit; a cost this near meets it"),
}
"""Of runs.csv, in order. A column that is added here needs nothing else for older files to open."""
PROPERTIES = {
    "instance_load": "Σp / (m · the span of the releases); empty without releases",
    "instance_size_variation": "the standard deviation of p over its mean",
    "instance_weight_variation": "the standard deviation of w over its mean",
    "instance_weight_correlation": "Spearman's correlation of p with w",
    "instance_release_correlation": "Spearman's correlation of p with r",
    "instance_largest_share": "the longest job's share of Σp",
}
"""Of the instance. On unrelated machines p is each job's least time."""
FURTHER_COLUMNS = [*PROPERTIES, "versus"]
"""They follow COLUMNS. Where an option has such a name, ours is run_NAME."""
REQUIRED = ["experiment", "problem", "family", "n", "m", "algorithm", "status", "cost", "instance"]
"""A table without these holds no runs."""
TEXTS = [name for name, column in COLUMNS.items() if column.dtype == TEXT]
TIMES_TO_REACH = {"seconds_to_1_percent": 0.01, "seconds_to_0_1_percent": 0.001}
NOISE_MARK = "-with_"
"""In the name of an instance's file, it is followed by the noise. No other name has an underscore."""
REFERENCE_COLUMNS = [
    *("instance", "problem", "family", "n", "m", "seed", "objective", "status", "reason", "cost"),
    *("lower_bound", "flow_time", "flow_bound", "seconds", "time_limit", "proof", "found_by", "violation"),
]
CERTIFIED = ["certificate", "verified_cost", "verified_bound"]
REFERENCE_COLUMNS += [*CERTIFIED, "eps"]

STUDY_COLUMNS = {
    "ledger": [
        *("problem", "family", "seed", "delta", "step", "proven", "stated", "measured", "measured_at_least"),
        *("items", "large_n"),
    ],
    "shrinking": ["problem", "n", "delta", "items"],
    "adversaries": [
        *("algorithm", "problem", "n", "steps", "proven", "found", "instance", "m", "setting", "published"),
        *("source", "usual", "witness", "witness_is_optimal", "fraction", "most_jobs", "search"),
    ],
}

NAMES = {"family": "family_name", "algorithm": "algorithm_name"}
"""The columns that hold a label without its options. They follow COLUMNS, and the options follow them."""
AXES = ["experiment", "problem", "family", "n", "m", "seed", "algorithm", "eps", "status", "objective"]
AXES += ["instance", "time_limit", "repetition", "found_by", "proof", "online", "chosen", *NAMES.values()]
"""What a config may group runs by, beside the options."""
NUMERIC_AXES = [name for name in AXES if name in COLUMNS and COLUMNS[name].dtype in (COUNT, NUMBER)]
DERIVED_AXES = {
    "adversarial": "whether the family is adversarial",
    "ordinary": "whether it is not, or else all families of the sweep are",
    "least_eps": "whether the algorithm ran at no smaller eps in the experiment",
    "greatest_n": "whether the algorithm has no schedule for more jobs of the family",
    "among_known_values": "whether the experiment has known values",
    "tried_by_all": "whether no algorithm skipped the instance",
    "schedule_step": "the kind of step that gave the schedule of ptas",
    "bound_step": "the kind of step that gave the bound of ptas",
    "ablated": "the ingredient of ptas that was switched off",
    "harm_measure": "the ratio that the adversarial family is built to raise",
    "known_limit": "what theory says that ratio tends to as n grows",
    "certifying_delta": "the precision δ that certifies this eps on one machine",
    "worst_case_digits": "the number of decimal digits of the most states that the proof allows at that δ",
}
"""Further axes. They are in no file, and report/engine/derived_axes.py works them out."""
STATUSES = ["optimal", "certified", "feasible", "limit", "skipped", "killed", "error"]
TALLIES = ["optimal", "best", "runs", "instances", "at_limit", "failed"]
MEASURES = ["deviation", "gap"]
MEASURES += [
    name
    for name, column in COLUMNS.items()
    if column.dtype in (COUNT, NUMBER) and name not in [*AXES, "run_seed"]
]
FURTHER_TALLIES = ["optimum_known", "known_instances", "met", "beaten", "proven", "searched"]
FURTHER_TALLIES += [f"status_{status}" for status in STATUSES]
FURTHER_MEASURES = ["rank", "known_ratio", "seconds_to_prove", "harm", "harm_at_least", "known_limit"]
"""These, the further tallies and the derived axes give way to an option of the same name."""
DETAILS = {"runs": [], "progress": ["moment", "primal_gap"]}
DETAILS["jobs"] = ["job", "p", "r", "w", "completion", "flow", "slowdown"]
"""For each value of the key `of`, the columns of which a run has many rows."""
MOST_JOBS_WITH_COMPLETIONS = 10_000
"""On larger instances, completion times are kept only for the experiments that an entry `of: jobs` shows."""
PERCENTILES = {"p90": 0.9, "p95": 0.95, "p99": 0.99}
STATISTICS = ["mean", "median", "min", "max", "std", "sum", "sgm", "low", "high", "count", *PERCENTILES]


class Value(NamedTuple):
    statistic: str
    """One of STATISTICS, "tally", "worst", "each" for none, or "weighted" by the optimum."""
    measure: str


def value_named(name: str, options: Collection[str] = ()) -> Value:
    """A tally, or a measure with a statistic in front. Without one it is the mean.

    `options` are further columns that hold numbers.
    """
    measures = list(dict.fromkeys([*MEASURES, *FURTHER_MEASURES, *options]))
    whole_names = {"worst_instance": Value("worst", "instance")}
    whole_names |= {tally: Value("tally", tally) for tally in FURTHER_TALLIES}
    whole_names |= {measure: Value("mean", measure) for measure in measures}
    whole_names |= {tally: Value("tally", tally) for tally in TALLIES}
    whole_names["ratio_of_means"] = Value("weighted", "ratio")
    every = {f"{how}_{what}": Value(how, what) for how in STATISTICS for what in measures} | whole_names
    if name in every:
        return every[name]
    hint = "".join(f" did you mean {near!r}?" for near in difflib.get_close_matches(str(name), every, 1))
    alone = [one for one in whole_names if one not in measures]
    raise InputError(
        f"unknown value {name!r};{hint} Valid: {', '.join(alone)}, "
        f"and these, alone or after {', '.join(f'{how}_' for how in STATISTICS)}: {', '.join(measures)}"
    )


def single_value(name: str, options: Collection[str] = ()) -> Value:
    """A measure that each run has, and no statistic of many."""
    if name not in [*NUMERIC_AXES, *options] and value_named(name, options) != Value("mean", name):
        raise InputError(f"this kind of plot shows single runs, and {name} is a value of many")
    return Value("each", name)


def free_name(name: str, options: Collection[str], owner: str) -> str:
    """Our column never takes a name from an option."""
    return free_name(f"{owner}_{name}", options, owner) if name in options else name


def is_a_value(name: str, options: Collection[str] = ()) -> bool:
    try:
        value_named(name, options)
    except InputError:
        return False
    return True


def option_columns(
    options: dict[str, Collection[str]], taken: Collection[str] = ()
) -> dict[tuple[str, str], str]:
    """From the options of "family" and "algorithm", the column of each pair of owner and option."""
    reserved = {*COLUMNS, *NAMES.values(), *taken}
    reserved |= {f"{owner}_{option}" for owner in options for option in options[owner]}
    reserved |= set(options["family"]) & set(options["algorithm"])
    return {
        (owner, option): f"{owner}_{option}" if option in reserved else option
        for owner in options
        for option in sorted(options[owner])
    }
