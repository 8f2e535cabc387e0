"""The axes that are in no file, but follow from the runs. sweep/columns.py says what each means."""

import math
from collections.abc import Callable, Iterable
from typing import Any

import pandas as pd

from ptas import Instance
from ptas.jobs import jobs_of
from ptas.problems import Problem
from ptas.simplify.pipeline import certifying_precision
from ptas_bench.families import FAMILIES
from ptas_bench.report.analysis import selection

NOTHING = "nothing"
STEPS = ["lemmas, or a simple bound", "prices", "search"]
WITH_THE_LP_BOUND = "common-alpha", "alpha-per-job"


def with_derived(runs: pd.DataFrame, names: Iterable[str]) -> pd.DataFrame:
    """An option of the same name stays as it is."""
    return runs.assign(
        **{name: DERIVED[name](runs) for name in names if name in DERIVED and name not in runs}
    )


def hurts_the_bound(runs: pd.DataFrame) -> pd.Series:
    return runs["family_name"].isin([name for name, family in FAMILIES.items() if family.hurts_bound])


def known_limit(runs: pd.DataFrame) -> pd.Series:
    """The limits are those of Σ w·C. A family that hurts the LP's bound says nothing of other bounds."""
    limits = {name: family.limit for name, family in FAMILIES.items() if family.limit}
    applies = ~hurts_the_bound(runs) | runs["algorithm"].isin(WITH_THE_LP_BOUND)
    return runs["family_name"].map(limits).astype(float).where(applies & (runs["objective"] != "flow"))


def worst_case_digits(delta: float) -> float:
    """log₁₀ of the sets of items that the proof allows on one machine. docs/proofs.md derives it."""
    step = math.log1p(delta)
    classes = 2 + math.log(2 * (1 + delta) / delta**4) / step
    size_per_date = (classes + 2 * (1 + delta)) * delta + (1 + delta) ** 2 / delta**2
    patience = size_per_date * (1 + delta) / delta**2
    dates = 2 + math.log(patience) / step
    return classes * dates * math.log10(2 / delta**2 + 3)


def _certifying_delta(runs: pd.DataFrame) -> pd.Series:
    eps = runs["eps"].where((runs["algorithm"] == "ptas") & (runs["problem"] == Problem.SINGLE))
    any_jobs = jobs_of(Instance([1, 2], [0, 1], [2, 1]))
    return eps.map({one: certifying_precision(any_jobs, one) for one in eps.dropna().unique()}).astype(float)


def _digits(runs: pd.DataFrame) -> pd.Series:
    digits = _certifying_delta(runs).map(lambda delta: math.ceil(worst_case_digits(delta)), "ignore")
    return digits.astype("Int64")


def _ablated(runs: pd.DataFrame) -> pd.Series:
    """Only for the runs on an instance that has all variants of its experiment."""
    without = selection.ablated(runs).mask(runs["algorithm"] == "ptas", NOTHING)
    without = without.where(runs["status"] != "skipped")
    variants = selection.grouped(runs, without, ["experiment", "instance", "eps"]).transform("nunique")
    is_complete = (variants > 1) & (variants == variants.groupby(runs["experiment"]).transform("max"))
    order = list(dict.fromkeys([NOTHING, *without.dropna()]))
    return without.where(is_complete).astype(pd.CategoricalDtype(order))


def _kind_of_step(runs: pd.DataFrame, column: str) -> pd.Series:
    simple, prices, search = STEPS

    def kind_of(step: str) -> str:
        return search if "search" in step or "program" in step else prices if "price" in step else simple

    steps = runs[column].where(runs["algorithm"] == "ptas")
    return steps.map(kind_of, "ignore").astype(pd.CategoricalDtype(STEPS, ordered=True))


def _has_the_greatest_n(runs: pd.DataFrame) -> pd.Series:
    solved = runs["n"].astype(float).where(runs["cost"].notna())
    return solved == selection.grouped(runs, solved, ["family", "problem", "m", "algorithm"]).transform("max")


DERIVED: dict[str, Callable[[pd.DataFrame], Any]] = {
    "adversarial": selection.is_adversarial,
    "ordinary": lambda runs: ~(is_trap := selection.is_adversarial(runs)) | bool(is_trap.all()),
    "least_eps": lambda runs: runs.index.isin(selection.finest(runs).index),
    "greatest_n": _has_the_greatest_n,
    "among_known_values": lambda runs: runs.groupby("experiment")["known_value"].transform("count") > 0,
    "tried_by_all": lambda runs: runs.index.isin(selection.tried_by_all(runs).index),
    "schedule_step": lambda runs: _kind_of_step(runs, "found_by"),
    "bound_step": lambda runs: _kind_of_step(runs, "proof"),
    "ablated": _ablated,
    "harm_measure": lambda runs: hurts_the_bound(runs).map(
        {True: "optimum / LP bound", False: "cost / optimum"}
    ),
    "known_limit": known_limit,
    "certifying_delta": _certifying_delta,
    "worst_case_digits": _digits,
}
