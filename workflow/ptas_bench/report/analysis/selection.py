"""Which runs may be compared."""

import re
from typing import TYPE_CHECKING, Any

import pandas as pd

from ptas.problems import Problem
from ptas_bench.algorithms import ALGORITHMS, PREVIOUS_BEST
from ptas_bench.families import FAMILIES
from ptas_bench.instance_library.entry import ADVERSARY
from ptas_bench.presentation.figure_style import MOST_COLOURS
from ptas_bench.presentation.problem_names import ON_FLOW
from ptas_bench.report.analysis.labels import NO_LABELS, Labels
from ptas_bench.sweep.columns import NOISE_MARK
from ptas_bench.sweep.results.option_columns import parts_of
from ptas_bench.sweep.results.runs_table import by_plug_in, objective_value, on_time, without_noise

if TYPE_CHECKING:
    from pandas.api.typing import SeriesGroupBy

METHOD = ["algorithm", "eps"]
LANDMARKS = "ptas", "ptas-hybrid", "smith"
_NUMBER = re.compile(r"((?:(?<==)-)?\d+(?:\.\d+)?(?:e[-+]\d+)?)")


def natural_key(text: str) -> list[tuple[str, float]]:
    """Sorts the numbers within a text as numbers, so that size=5 comes before size=10."""
    parts = [*_NUMBER.split(text), "-inf"]
    return [(words, float(number)) for words, number in zip(parts[::2], parts[1::2], strict=True)]


def labelled(runs: pd.DataFrame, labels: Labels = NO_LABELS) -> pd.DataFrame:
    """For the tables and figures that have code of their own. Rows sort as in the config and the registries.

    Only proven bounds are kept, so that no table or figure can use a plug-in's. Cost and bound become
    those of the row's objective. `shown` is what a reader is to see of the algorithm.
    """
    runs = on_time(runs)
    on_flow = runs["objective"] == "flow"
    return runs.assign(
        family=pd.Categorical(runs["family"], sorted(runs["family"].unique(), key=natural_key)),
        panel=panels_of(runs, labels),
        cost=objective_value(runs),
        lower_bound=runs["lower_bound"].mask(on_flow, runs["flow_bound"]).mask(by_plug_in(runs)),
        experiment=pd.Categorical(runs["experiment"], runs["experiment"].unique()),
        problem=pd.Categorical(runs["problem"], [problem.value for problem in Problem]),
        algorithm=pd.Categorical(runs["algorithm"], algorithms_in(runs)),
        shown=runs["algorithm"].map({name: labels.of(name) for name in runs["algorithm"].unique()}),
        adversarial=is_adversarial(runs),
    )


def panels_of(runs: pd.DataFrame, labels: Labels = NO_LABELS) -> pd.Series:
    """The problem with its objective, and below that the level of noise."""
    titles = runs["problem"].astype(str) + (runs["objective"] == "flow").map({True: ON_FLOW, False: ""})
    for axis in noise_axes(runs):
        levels = {level: f"\n{labels.level(axis, level)}" for level in runs[axis].dropna().unique()}
        titles += runs[axis].map(levels).fillna("").astype(str)
    problems = [problem + objective for objective in ("", ON_FLOW) for problem in Problem]
    order = sorted(titles.unique(), key=lambda one: (problems.index(one.split("\n")[0]), natural_key(one)))
    return titles.astype(pd.CategoricalDtype(order))


def is_adversarial(runs: pd.DataFrame) -> pd.Series:
    traps = [ADVERSARY, *(name for name, family in FAMILIES.items() if family.adversarial)]
    return runs["family"].astype(str).map(base_name).isin(traps)


def option_axes(runs: pd.DataFrame, owner: str) -> dict[str, str]:
    """From the column of each option of "family" or "algorithm" to that option's name."""
    options = sorted({key for label in runs[owner].unique() for key in parts_of(str(label))[1]})
    columns = {f"{owner}_{key}" if f"{owner}_{key}" in runs else key: key for key in options}
    return {column: key for column, key in columns.items() if column in runs}


def noise_axes(runs: pd.DataFrame) -> list[str]:
    """The columns that tell apart the levels of noise in the predictions, if there are several."""
    noisy = runs[runs["instance"].astype(str).str.contains(NOISE_MARK, regex=False)]
    return [
        column
        for column, option in option_axes(noisy, "family").items()
        if option.removeprefix("noise_") in ("noise", "sigma") and noisy[column].nunique() > 1
    ]


def algorithms_in(runs: pd.DataFrame) -> list[str]:
    """The built-in ones first, as in their registry."""

    def place(label: str) -> tuple[int, list[tuple[str, float]]]:
        return [*ALGORITHMS, base_name(label)].index(base_name(label)), natural_key(label)

    return sorted(runs["algorithm"].unique(), key=place)


def base_name(label: str) -> str:
    return label.partition("(")[0]


def common(runs: pd.DataFrame, within: list[str], needed: str = "ratio") -> pd.DataFrame:
    """In each group, the instances on which every method gave a schedule. One that never did is not compared.

    A method is an algorithm at one eps. It must have a schedule in every repetition. A run that met its limit
    counts with the schedule that it had.
    """
    is_complete = grouped(runs, runs[needed].notna(), ["experiment", "instance", *METHOD]).transform("all")
    rated = runs[is_complete].drop_duplicates([*within, "instance", *METHOD, "repetition"])
    return rated[_has_all_methods(rated, within)]


def tried_by_all(runs: pd.DataFrame) -> pd.DataFrame:
    """On the instances that no method skipped. One that skipped a whole problem is left out there."""
    tried = runs[runs["status"] != "skipped"]
    return tried[_has_all_methods(tried, ["experiment", "problem"])]


def _has_all_methods(runs: pd.DataFrame, within: list[str]) -> pd.Series:
    """Whether a run's instance has runs of all the methods in its group."""
    methods = runs.groupby(METHOD, observed=True, dropna=False).ngroup()
    in_group, on_instance = (
        grouped(runs, methods, keys).transform("nunique") for keys in (within, [*within, "instance"])
    )
    return on_instance == in_group


def grouped(runs: pd.DataFrame, values: pd.Series, keys: list[str]) -> "SeriesGroupBy[Any, Any]":
    """An empty cell is a key like any other."""
    return values.groupby([runs[key] for key in keys], observed=True, dropna=False)


def chosen(runs: pd.DataFrame) -> pd.DataFrame:
    """Without the variants that lost in training, where the one that won is among the runs."""
    names = runs["algorithm"].astype(str).map(base_name)
    has_winner = runs["chosen"].groupby([runs["experiment"], names], observed=True).transform("any")
    return runs[runs["chosen"] | ~has_winner]


def distinct(runs: pd.DataFrame) -> pd.Series:
    """Names that are equal for copies of an instance, which are one instance to every mean and count."""
    return runs["problem"].astype(str) + " " + _jobs(runs)


def draws(runs: pd.DataFrame) -> pd.Series:
    """Names that are equal for instances which share their random numbers, and so are not independent.

    All copies of an instance go with the first.
    """
    shared = runs.groupby(["seed", "n", "m"], dropna=False).ngroup().astype(str) + " drawn"
    jobs = _jobs(runs)
    return shared.where(runs["seed"].notna(), jobs).groupby(jobs).transform("first")


def _jobs(runs: pd.DataFrame) -> pd.Series:
    """Results of 0.4.0 and earlier have no digest."""
    digests = runs["instance_digest"].astype(object)
    return digests.where(digests.notna(), without_noise(runs["instance"])).astype(str)


def finest(runs: pd.DataFrame) -> pd.DataFrame:
    """Of each algorithm in each experiment, only the runs at the least eps."""
    least = runs.groupby(["experiment", "algorithm"], observed=True)["eps"].transform("min")
    return runs[runs["eps"].isna() | (runs["eps"] == least)]


def ablated(runs: pd.DataFrame) -> pd.Series:
    """For runs of `ptas(without=…)`, the ingredient that they lack."""
    return runs["algorithm"].astype(str).str.extract(r"^ptas\(without=([\w-]+)\)$")[0]


def broadest(runs: pd.DataFrame, by: str) -> pd.DataFrame:
    """For each problem, the experiment that varies the column `by` the most, and then has most runs.

    A problem on which it does not vary is left out, unless all would be. An ablation counts as one algorithm,
    as it has a table of its own. The runs `from_elsewhere` come with it.
    """
    problem = ["problem", "objective"]
    done = runs[runs["status"] != "skipped"]
    done = done.assign(algorithm=done["algorithm"].astype(str).mask(ablated(done).notna(), "ptas"))
    sizes = done.groupby([*problem, "experiment"], observed=True)[by].agg(["nunique", "size"])
    best = sizes.sort_values(["nunique", "size"], kind="stable").groupby(problem, observed=True).tail(1)
    best = best[best["nunique"] >= (2 if (best["nunique"] > 1).any() else 1)]
    picked = runs[pd.MultiIndex.from_frame(runs[[*problem, "experiment"]]).isin(best.index)]
    further = [from_elsewhere(own, done, by).index for _, own in picked.groupby(problem, observed=True)]
    return runs.loc[picked.index.append(further)]


def from_elsewhere(own: pd.DataFrame, runs: pd.DataFrame, lacking: str) -> pd.DataFrame:
    """The runs of further algorithms without the column `lacking`, if they are on all instances of `own`.

    So the opponents of a scheme may have an experiment of their own. The first such experiment counts.
    """
    others = runs[runs[lacking].isna()]
    others = others[
        others["instance"].isin(own["instance"])
        & others["objective"].isin(own["objective"])
        & ~others["algorithm"].isin(own["algorithm"])
    ]
    covered = grouped(others, others["instance"], ["experiment", "algorithm"]).transform("nunique")
    others = others[covered == own["instance"].nunique()]
    return others[
        others["experiment"] == grouped(others, others["experiment"], ["algorithm"]).transform("first")
    ]


def prominent(runs: pd.DataFrame) -> set[str]:
    """The algorithms that get a colour in a crowded panel: the user's, a few landmarks, and the next best."""
    means = runs.groupby("algorithm", observed=True)["ratio_at_least"].mean()
    names = means.sort_values().index.astype(str)
    if len(names) <= MOST_COLOURS:
        return set(names)
    picked = {*LANDMARKS, PREVIOUS_BEST[Problem(runs["problem"].iloc[0])]}
    picked |= {name for name in names if base_name(name) not in ALGORITHMS}
    if runs["eps"].nunique() > 1:
        picked |= set(runs.loc[runs["eps"].notna() & ablated(runs).isna(), "algorithm"])
    rest_best_first = [name for name in names if name not in picked and not name.startswith("ptas")]
    return picked | set(rest_best_first[:1])
