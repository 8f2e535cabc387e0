"""Which runs may be compared."""

import re
from typing import TYPE_CHECKING, Any, NamedTuple

import pandas as pd

from ptas.problems import Problem
from ptas.wording import counted
from ptas_bench.algorithms import ALGORITHMS
from ptas_bench.families import FAMILIES
from ptas_bench.instance_library.entry import ADVERSARY
from ptas_bench.presentation.problem_names import ON_FLOW
from ptas_bench.sweep.results.runs_table import by_plug_in, on_time, without_noise

if TYPE_CHECKING:
    from pandas.api.typing import SeriesGroupBy

MOST_EXPERIMENTS_NAMED = 6
_NUMBER = re.compile(r"((?:(?<==)-)?\d+(?:\.\d+)?(?:e[-+]\d+)?)")
_AVERAGED = ["cost", "flow_time", "ratio", "ratio_at_least", "seconds"]


class Selection(NamedTuple):
    runs: pd.DataFrame
    left_out: int

    @property
    def note(self) -> str:
        """What the ratios are, and what they leave out."""
        exact = self.runs.groupby("instance")["reference_is_optimal"].first()
        if exact.empty:
            kind = "A ratio needs a proven bound, from the reference step or from a built-in algorithm."
        elif exact.all():
            kind = "The optimum is known for all of them, so ratios are exact."
        else:
            kind = f"The optimum is known for {exact.sum()}. Elsewhere a ratio is a range between a lower "
            kind += "estimate, against the best schedule, and an upper one, against the best bound."
        if (self.runs["objective"] == "flow").any():
            kind += " Where the objective is flow, ratios are on flow time."
        online = self.runs.loc[self.runs["online"], "algorithm"].astype(str).map(base_name).unique()
        if len(online):
            kind += f" Online, and so blind to later jobs: {', '.join(online)}."
        left_out = f"; {self.left_out} left out for lack of a schedule or a bound" if self.left_out else ""
        return f"{experiments_of(self.runs)} {counted(len(exact), 'instance')}{left_out}. {kind}".strip()


def experiments_of(runs: pd.DataFrame) -> str:
    """A sentence that says where these runs are from."""
    names = [f"“{name}”" for name in runs["experiment"].unique()]
    if len(names) > MOST_EXPERIMENTS_NAMED:
        return f"From {len(names)} experiments."
    if len(names) > 1:
        return f"From the experiments {', '.join(names[:-1])} and {names[-1]}."
    return f"From the experiment {names[0]}." if names else ""


def natural_key(text: str) -> list[tuple[str, float]]:
    """Sorts the numbers within a text as numbers, so that size=5 comes before size=10."""
    parts = [*_NUMBER.split(text), "-inf"]
    return [(words, float(number)) for words, number in zip(parts[::2], parts[1::2], strict=True)]


def labelled(runs: pd.DataFrame) -> pd.DataFrame:
    """A method is an algorithm at one eps. Rows sort as in the config and the registries.

    Only proven bounds are kept, so that no table or figure can use a plug-in's. Cost and bound become
    those of the row's objective, and `panel` is the problem with that objective.
    """
    runs = on_time(runs)
    eps = runs["eps"].map(lambda value: "" if pd.isna(value) else f" at eps {value:g}").astype(str)
    names = sorted(runs["algorithm"].unique(), key=lambda name: (rank_of(name), natural_key(name)))
    on_flow = runs["objective"] == "flow"
    problems = [problem.value for problem in Problem]
    panel = runs["problem"].astype(str).mask(on_flow, runs["problem"].astype(str) + ON_FLOW)
    return runs.assign(
        family=pd.Categorical(runs["family"], sorted(runs["family"].unique(), key=natural_key)),
        panel=pd.Categorical(panel, problems + [problem + ON_FLOW for problem in problems]),
        cost=runs["cost"].mask(on_flow, runs["flow_time"]),
        method=runs["algorithm"].astype(str) + eps,
        lower_bound=runs["lower_bound"].mask(on_flow, runs["flow_bound"]).mask(by_plug_in(runs)),
        experiment=pd.Categorical(runs["experiment"], runs["experiment"].unique()),
        problem=pd.Categorical(runs["problem"], problems),
        algorithm=pd.Categorical(runs["algorithm"], names),
        adversarial=runs["family"].map(_is_adversarial),
    )


def _is_adversarial(label: str) -> bool:
    name = base_name(label)
    return name == ADVERSARY or (name in FAMILIES and FAMILIES[name].adversarial)


def base_name(label: str) -> str:
    return label.partition("(")[0]


def rank_of(label: str) -> int:
    return [*ALGORITHMS, base_name(label)].index(base_name(label))


def common(runs: pd.DataFrame, within: list[str], needed: str = "ratio") -> Selection:
    """In each group, the instances on which every method gave a schedule. One that never did is not compared.

    A run that met its limit counts with the schedule that it had. A method must have one in every repetition.
    """

    def grouped(values: pd.Series, keys: list[str]) -> "SeriesGroupBy[Any, Any]":
        return values.groupby([runs.loc[values.index, key] for key in keys], observed=True, dropna=False)

    method = ["algorithm", "eps"]
    is_complete = grouped(runs[needed].notna(), ["experiment", "instance", *method]).transform("all")
    rated = runs[is_complete].drop_duplicates([*within, "instance", *method, "repetition"])
    methods = rated.groupby(method, observed=True, dropna=False).ngroup()
    in_group, on_instance = (
        grouped(methods, keys).transform("nunique") for keys in (within, [*within, "instance"])
    )
    kept = rated[on_instance == in_group]
    return Selection(kept, runs["instance"].nunique() - kept["instance"].nunique())


def averaged(runs: pd.DataFrame) -> pd.DataFrame:
    """A row per instance and method, with the means of its repetitions. It lacks what one of them lacks."""
    keys = ["experiment", "instance", "algorithm", "eps"]
    groups = runs.groupby(keys, observed=True, dropna=False)[_AVERAGED]
    is_complete = groups.transform("count").eq(groups.transform("size"), axis=0)
    return runs.assign(**groups.transform("mean").where(is_complete)).drop_duplicates(keys)


def chosen(runs: pd.DataFrame) -> pd.DataFrame:
    """Without the variants that lost in training, where the one that won is among the runs."""
    names = runs["algorithm"].astype(str).map(base_name)
    has_winner = runs["chosen"].groupby([runs["experiment"], names], observed=True).transform("any")
    return runs[runs["chosen"] | ~has_winner]


def draws(runs: pd.DataFrame) -> pd.Series:
    """Names that are equal for instances which share their random numbers, and so are not independent."""
    shared = runs.groupby(["seed", "n", "m"], dropna=False).ngroup().astype(str) + " drawn"
    return shared.where(runs["seed"].notna(), without_noise(runs["instance"]))


def on_least_eps(runs: pd.DataFrame) -> str:
    """A sentence for a note, if `finest` leaves out any of these runs."""
    return (
        "An algorithm that ran with several eps is shown at the least. "
        if len(finest(runs)) < len(runs)
        else ""
    )


def finest(runs: pd.DataFrame) -> pd.DataFrame:
    """Of each algorithm in each experiment, only the runs at the least eps."""
    least = runs.groupby(["experiment", "algorithm"], observed=True)["eps"].transform("min")
    return runs[runs["eps"].isna() | (runs["eps"] == least)]


def ablated(runs: pd.DataFrame) -> pd.Series:
    """For runs of `ptas(without=…)`, the ingredient that they lack."""
    return runs["algorithm"].astype(str).str.extract(r"^ptas\(without=([\w-]+)\)$")[0]


def broadest(runs: pd.DataFrame, by: str) -> pd.DataFrame:
    """For each panel, the experiment that varies the column `by` the most, and then has most runs.

    An ablation counts as one algorithm, as it has a table of its own.
    """
    done = runs[runs["cost"].notna()]
    done = done.assign(algorithm=done["algorithm"].astype(str).mask(ablated(done).notna(), "ptas"))
    sizes = done.groupby(["panel", "experiment"], observed=True)[by].agg(["nunique", "size"])
    chosen = (
        sizes.sort_values(["nunique", "size"], kind="stable").groupby("panel", observed=True).tail(1).index
    )
    return runs[pd.MultiIndex.from_frame(runs[["panel", "experiment"]]).isin(chosen)]
