"""The few sentences with which a report opens, all computed from its runs. Each can be read alone."""

import shlex
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from ptas.files.writing import undefused
from ptas.result import SLACK
from ptas.wording import counted
from ptas_bench.algorithms import ALGORITHMS
from ptas_bench.presentation.figure_style import with_failures
from ptas_bench.report.analysis.contests import contests
from ptas_bench.report.analysis.labels import NO_LABELS, Labels
from ptas_bench.report.analysis.notes import experiments_of, from_to
from ptas_bench.report.analysis.selection import (
    ablated,
    base_name,
    chosen,
    common,
    distinct,
    finest,
    noise_axes,
)
from ptas_bench.report.sections.differences import significant
from ptas_bench.runner.reasons import WARNING
from ptas_bench.sweep.results.failures import failures

MOST_NAMED = 3
"""The most values of eps, or algorithms, that one finding names."""
WHY_RANGES = " Ranges stand where the optimum is unknown; the true figure lies within them."


def findings(
    runs: pd.DataFrame,
    tables: Mapping[str, pd.DataFrame],
    references: pd.DataFrame,
    labels: Labels = NO_LABELS,
) -> Iterator[str]:
    """What the user came for goes first: when a scheme pays, their own algorithm, eps, and then who won.

    Each ends by naming the experiments that it is about.
    """
    on_cost = runs[runs["objective"] != "flow"]
    experiments = [own for _, own in runs.groupby("experiment", observed=True)]
    yield from _when_it_pays(tables["break_even"], runs)
    for own in experiments:
        yield from _about(own, _training(own, labels))
        yield from _by_noise(chosen(own), _own_algorithms, labels)
    yield from _promise(on_cost[on_cost["algorithm"] == "ptas"])
    for own in experiments:
        yield from _by_noise(
            chosen(own), _on_flow if (own["objective"] == "flow").any() else _winners, labels
        )
    yield from _differences(tables["differences"], runs)
    yield from _previous_best(tables["table1"])
    if len(limits := tables["limits"].query("measure == 'cost / optimum'")):
        worst = limits.sort_values("at least").iloc[-1]
        family, tested, ratio = worst[["family", "algorithm", "at least"]]
        text = f"The adversarial family {family} drove {tested} to at least {ratio:,.3g} times the optimum."
        yield from _about(runs[(runs["instance"] == worst["instance"]) & (runs["shown"] == tested)], [text])
    yield from _about(runs, _optima(runs, references))
    limit, killed, failed = ((runs["status"] == status).sum() for status in ("limit", "killed", "error"))
    counts = f"Of {len(runs):,} runs, {limit} met their limit, {killed} were killed and {failed} failed."
    if skipped := (runs["status"] == "skipped").sum():
        counts += f" {skipped:,} were skipped, as the algorithm does not take that problem or size."
    yield from _about(runs, [f"{counts} Every schedule passed the checker, and no bound is above any cost."])


def alerts_on(runs: pd.DataFrame) -> Iterator[str]:
    """For each algorithm: that it never gave a schedule, that it was late, and the warnings of its runs."""
    for name, own in runs.groupby("shown", sort=False):
        if len(late := own[own["late"]]):
            text = (
                f"{name} was late in {len(late):,} of {counted(len(own), 'run')}, which no comparison counts."
            )
            yield from _about(late, [f"{text} The first reason: {late['reason'].iloc[0]}."])
        else:
            yield from _about(own, failures(own))
        said = own["reason"].dropna().astype(str).str.partition(WARNING)
        if len(said) and len(warned := said.loc[said[1] != "", 2]):
            text = f"{name} has a warning in {len(warned):,} of {counted(len(own), 'run')}."
            yield from _about(own.loc[warned.index], [f"{text} The first: {warned.iloc[0]}."])


def _about(runs: pd.DataFrame, sentences: Iterable[str]) -> Iterator[str]:
    return (f"{sentence} ({experiments_of(runs)})" for sentence in sentences)


def _by_noise(
    runs: pd.DataFrame, say: Callable[[pd.DataFrame], Iterator[str]], labels: Labels
) -> Iterator[str]:
    """An experiment with several levels of noise gets its sentences for the least and for the greatest."""
    if not (axes := noise_axes(runs)):
        yield from _about(runs, say(runs))
        return
    levels = list(runs.groupby(axes, dropna=False))
    for key, own in levels[0], levels[-1]:
        level = ", ".join(map(labels.level, axes, key))
        yield from _about(own, (f"At {level}: {sentence}" for sentence in say(own)))


def _when_it_pays(table: pd.DataFrame, runs: pd.DataFrame) -> Iterator[str]:
    """Of the first scheme in the experiment with most values of eps, against its most frequent opponents."""
    values_of_eps = runs.groupby("experiment", observed=True)["eps"].nunique()[table["experiment"].unique()]
    if table.empty or values_of_eps.max() < 2:
        return
    experiment = values_of_eps.idxmax()
    table = table[table["experiment"] == experiment]
    table = table[table["algorithm"] == table["algorithm"].iloc[0]]
    meetings = table["against"].value_counts(sort=False).sort_values(ascending=False, kind="stable")
    sentences = (_against_one(table[table["against"] == name]) for name in meetings.index[:MOST_NAMED])
    yield from _about(runs[runs["experiment"] == experiment], sentences)


def _against_one(rows: pd.DataFrame) -> str:
    scheme, opponent, wins = rows["algorithm"].iloc[0], rows["against"].iloc[0], rows.dropna(subset="eps")
    if wins.empty:
        least = from_to(rows["least eps"], "g")
        return f"{scheme} is not better on average than {opponent} even at eps = {least}, the least tried."
    cases = "problems" if rows["problem"].is_unique else "problems and levels of noise"
    where = f" on {len(wins)} of {len(rows)} {cases}" if len(rows) > 1 else ""
    eps = from_to(wins["eps"], "g") + (", depending on the problem" if wins["eps"].nunique() > 1 else "")
    times = from_to(wins["times as long"].map(_to_two_digits), ",g")
    return (
        f"{scheme} is better on average than {opponent}{where} once eps is at most {eps}. "
        f"It then takes {times} times as long."
    )


def _training(runs: pd.DataFrame, labels: Labels) -> Iterator[str]:
    for name, own in runs.groupby(runs["algorithm"].astype(str).map(base_name)):
        if own["chosen"].any() and not own["chosen"].all():
            winner = own.loc[own["chosen"], "shown"].iloc[0]
            yield f"Of {own['algorithm'].nunique()} variants of {labels.of(name)}, training chose {winner}."


def new_records(folder: Path) -> Iterator[str]:
    """The best run on each instance on which the sweep has beaten the library."""
    if not (folder / "records.csv").exists():
        return
    records = pd.read_csv(folder / "records.csv", keep_default_na=False).drop_duplicates("name")
    for row in records.to_dict("records"):
        yield (
            f"New record: {undefused(row['algorithm'])} beat the library on {row['name']}, with "
            f"{row['cost']:,.12g} against {row['library_cost']:,.12g}. To hand it in, run "
            f"`ptas library --submit {row['name']} {shlex.quote(row['schedule'])} --finder LABEL`."
        )


def _own_algorithms(runs: pd.DataFrame) -> Iterator[str]:
    """Each plug-in or program, against the optimum and against the best of the built-in algorithms."""
    runs = finest(runs[runs["status"] != "skipped"])
    names = runs["algorithm"].astype(str).map(base_name)
    is_own = ~names.isin(ALGORITHMS) & runs["cost"].groupby(names).transform("count").gt(0)
    built_in = _costs(runs[names.isin(ALGORITHMS)]).min(axis=1).dropna() if is_own.any() else pd.Series()
    for _, variants in runs[is_own].groupby(names[is_own]):
        means = variants.groupby("algorithm", observed=True)["ratio_at_least"].mean()
        if len(means) <= MOST_NAMED:
            yield from _against_the_built_in(variants, built_in)
        else:
            (best,) = _against_the_built_in(variants[variants["algorithm"] == means.idxmin()], built_in)
            yield (
                f"{best} It is the best of {len(means)} variants on these very instances, which flatters it; "
                "training_seeds would choose on others."
            )


def _against_the_built_in(runs: pd.DataFrame, built_in: pd.Series) -> Iterator[str]:
    for name, own in runs.groupby("algorithm", observed=True):
        costs = _costs(own)[name]
        solved = (costs < np.inf).sum()
        out_of = f"{solved:,} of " if solved < len(costs) else ""
        text = f"{own['shown'].iloc[0]} gave a schedule on {out_of}{counted(len(costs), 'instance')}"
        if len(rated := own[own["ratio"].notna()]):
            text += f", and {'there ' if out_of else ''}{_above_the_optimum(rated)}"
        text += "."
        ours, theirs = costs.align(built_in, join="inner")
        if len(ours):
            won, lost = (ours * SLACK < theirs).sum(), (ours > theirs * SLACK).sum()
            text += (
                f" Against the best built-in algorithm of each instance it won {won:,}, tied "
                f"{len(ours) - won - lost:,} and lost {lost:,}."
            )
        yield text + _caveat(rated)


def _costs(runs: pd.DataFrame) -> pd.DataFrame:
    """By instance and algorithm, for one experiment and level of noise. A failure costs infinitely much."""
    return pd.concat([pd.DataFrame(), *(contest.costs for contest in contests(runs))])


def _promise(ours: pd.DataFrame) -> Iterator[str]:
    """The runs of ptas in the experiment with the most values of eps, at a few of those from end to end."""
    proven = ours[ours["status"].isin(["certified", "optimal"])]
    ordinary = proven[~proven["adversarial"] & proven["ratio"].notna()]
    if len(ordinary):
        breadth = ordinary.groupby("experiment", observed=True)["eps"].agg(["nunique", "size"])
        ordinary = ordinary[ordinary["experiment"] == breadth.sort_values(["nunique", "size"]).index[-1]]
    values = sorted(ordinary["eps"].unique(), reverse=True)
    for place in np.unique(np.linspace(0, len(values) - 1, min(MOST_NAMED, len(values))).round().astype(int)):
        eps = values[place]
        at = ordinary[ordinary["eps"] == eps]
        text = (
            f"At eps = {eps:g}, ptas may be {_excess(1 + eps)} above the optimum. On "
            f"{counted(distinct(at).nunique(), 'ordinary instance')} {_above_the_optimum(at)}.{_caveat(at)}"
        )
        yield from _about(at, [text])
    if len(ours):
        stopped = (ours["status"] == "limit").sum()
        why_not_all = f"; {stopped:,} met a limit of time or memory first" if stopped else ""
        text = f"ptas proved its promise in {len(proven):,} of {counted(len(ours), 'run')}{why_not_all}."
        yield from _about(ours, [text])


def _above_the_optimum(runs: pd.DataFrame) -> str:
    mean, worst = _mean_and_worst(runs)
    seconds = runs["seconds"].median()
    return f"it was {mean} above the optimum on average and {worst} at worst, in a median of {seconds:.2g} s"


def _caveat(runs: pd.DataFrame) -> str:
    """The reason for ranges, if the mean or the worst ratio of these runs prints as one."""
    return WHY_RANGES if len(runs) and any(" to " in span for span in _mean_and_worst(runs)) else ""


def _mean_and_worst(runs: pd.DataFrame) -> tuple[str, str]:
    ratios = runs[["ratio_at_least", "ratio"]]
    return _span(*ratios.groupby(distinct(runs)).mean().mean()), _span(*ratios.max())


def _winners(runs: pd.DataFrame) -> Iterator[str]:
    """Costs are compared on the same instances, so no bound is involved."""
    costs = _costs(runs[~runs["adversarial"] & ablated(runs).isna()])
    costs = costs[costs.count(axis=1) > 1]
    wins = (costs.le(costs.min(axis=1) * SLACK, axis=0) & (costs < np.inf)).sum()
    if not wins.any():
        return
    shown = dict(zip(runs["algorithm"], runs["shown"], strict=True))
    names = ", ".join(
        f"{shown[name]} (on {count} of {counted(costs[name].count(), 'instance')})"
        for name, count in wins[wins > 0].nlargest(MOST_NAMED).items()
    )
    yield f"The cheapest schedule, ties included, came most often from {names}."


def _differences(table: pd.DataFrame, runs: pd.DataFrame) -> Iterator[str]:
    strongest = significant(table)
    if len(table) and strongest.empty:
        text = (
            "No property of the instances explains, at the 5 % level, where an algorithm beats the baseline."
        )
        yield from _about(runs[runs["experiment"].isin(table["experiment"])], [text])
    for row in strongest.head(MOST_NAMED).to_dict("records"):
        gains, low, high = row["correlation"] < 0, row["lowest third"], row["highest third"]
        means_agree = high < low if gains else high > low
        text = (
            f"On {row['problem']}, {row['algorithm']} does {'better' if gains else 'worse'} against "
            f"{row['baseline']} the greater {row['property']} is (rank correlation {row['correlation']:.2f}, "
            f"corrected p = {row['p']:.2g}). {'' if means_agree else 'The means do not follow that trend. '}"
            f"On the third of the instances where the property is lowest it costs {_more_or_less(low)} on "
            f"average, and where it is highest {_more_or_less(high)}."
        )
        yield from _about(runs[runs["experiment"] == row["experiment"]], [text])


def _more_or_less(ratio: float) -> str:
    if ratio == np.inf:
        return "more, as it fails on some"
    return f"{_to_two_digits(100 * abs(ratio - 1)):,g} % {'more' if ratio >= 1 else 'less'}"


def _previous_best(table1: pd.DataFrame) -> Iterator[str]:
    if table1.empty:
        return
    wins = (table1["ptas mean"] * SLACK < table1["mean_at_least"]).sum()
    losses = (table1["mean"] * SLACK < table1["ptas mean_at_least"]).sum()
    rest = len(table1) - wins - losses
    undecided = f"; on {rest} they tie or their ranges overlap" if rest else ""
    yield (
        "Against the algorithm with the best guarantee before the paper, the mean ratio of ptas was below it "
        f"on {wins} of {len(table1)} problems and above it on {losses}{undecided}. ({table1.attrs['source']})"
    )


def _optima(runs: pd.DataFrame, references: pd.DataFrame) -> Iterator[str]:
    known = runs["reference_is_optimal"].groupby([distinct(runs), runs["objective"]]).any()
    failed = references["status"].isin(["killed", "error"]).sum()
    by_hybrid = (references["eps"].notna() & (references["status"] != "optimal")).sum()
    yield f"The optimum is known for {known.sum():,} of {len(known):,} instances" + (
        f"; {by_hybrid:,} were too large to try, and have the hybrid's bound." if by_hybrid else "."
    )
    if len(written := references[references["certificate"].notna()]):
        optimal = (written["verified_cost"] <= written["verified_bound"] * SLACK).sum()
        yield (
            f"{written['verified_bound'].count():,} of {len(references):,} references have a certificate "
            f"that was verified in exact arithmetic, and {optimal:,} of those prove the optimum."
        )
    if failed:
        yield f"{failed:,} runs for the references failed; references.csv has the reasons."


def _on_flow(runs: pd.DataFrame) -> Iterator[str]:
    """No ranking: each method with its own figure."""
    rated = common(finest(runs), ["experiment"])
    if spans := {str(name): _mean_and_worst(own)[0] for name, own in rated.groupby("shown", sort=False)}:
        failed = (runs["cost"].isna() & (runs["status"] != "skipped")).groupby(runs["shown"]).sum()
        listed = ", ".join(f"{with_failures(name, failed[name])} {span}" for name, span in spans.items())
        caveat = WHY_RANGES if any(" to " in span for span in spans.values()) else ""
        yield f"On flow time the algorithms were on average this far above the optimum: {listed}.{caveat}"


def _span(low: float, high: float) -> str:
    """A ratio that is known to lie between two values, as its excess over 1."""
    if high <= low * SLACK or _excess(low) == _excess(high):
        return _excess(high)
    return f"{_excess(low)} to {_excess(high)}"


def _excess(ratio: float) -> str:
    """How far a ratio is above 1, in percent and to two digits."""
    percent = 100 * (ratio - 1) if ratio > SLACK else 0.0
    return f"{_to_two_digits(percent):,g} %"


def _to_two_digits(value: float) -> float:
    return float(f"{value:.2g}")
