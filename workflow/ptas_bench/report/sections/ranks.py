"""The table and the figure `ranks`: all algorithms against each other.

The method is Demšar's (JMLR 7, 2006). As Benavoli, Corani and Mangili advise (JMLR 17, 2016), pairs are told
apart by Wilcoxon's test and not by their mean ranks, which depend on the other algorithms.
"""

import math
from itertools import combinations

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from ptas_bench.drawing.pictures import Picture
from ptas_bench.presentation import figure_style as style
from ptas_bench.presentation.grid import Table
from ptas_bench.report.analysis import notes
from ptas_bench.report.analysis.contests import Contest, contests, outcomes
from ptas_bench.report.analysis.labels import NO_LABELS, Labels
from ptas_bench.report.analysis.selection import broadest, chosen, finest
from ptas_bench.report.analysis.statistics import LEVEL, friedman_p, holm, rank_biserial, signed_rank_p

COLUMNS = ["algorithm", "against", "mean_rank", "against_rank", "cheaper", "tied", "dearer", "effect", "p"]
COLUMNS += ["friedman_p", "failed", "against_failed"]
# The diagram, in inches.
LONGEST_NAME = 2.4
BAR_SPACING = 0.07
GAP = 0.1
ABOVE_THE_AXIS = 0.5


def table(runs: pd.DataFrame, labels: Labels = NO_LABELS) -> Table:
    rivalries = _rivalries(runs)
    empty = pd.DataFrame(columns=["experiment", "problem", *COLUMNS])
    note = (
        "Each row is a pair, with the better mean rank first. cheaper, tied and dearer count the instances. "
        "effect is the rank-biserial correlation, which is 1 if the first wins each observation but ties. "
        "p is from Wilcoxon's signed-rank test, Holm-adjusted over all pairs of an experiment and problem. "
        "Friedman's p tests whether any algorithms differ."
    )
    rows = pd.concat(map(_pairs, rivalries), ignore_index=True) if rivalries else empty
    if len(rivalries) == 1:
        rows.attrs = {"idle": ["experiment", "problem"]}
        note += f" The problem is {rivalries[0].key['problem']}."
    return Table(rows, notes.joined(note, _note_on(runs, rivalries, labels)))


def figure(runs: pd.DataFrame, labels: Labels = NO_LABELS) -> Picture:
    """A critical-difference diagram for each problem, from its experiment with the most algorithms."""
    runs = broadest(chosen(runs), "algorithm")
    rivalries = sorted(_rivalries(runs), key=lambda contest: contest.runs["panel"].cat.codes.iloc[0])
    tests = list(map(_pairs, rivalries))
    titles = [contest.runs["panel"].iloc[0].replace("\n", ", ") for contest in rivalries]
    drawn, axes = style.panels(titles, "", "", columns=1)
    depths = [
        _draw(axis, contest, pairs, labels, drawn.get_figwidth())
        for axis, contest, pairs in zip(axes, rivalries, tests, strict=True)
    ]
    if depths:
        drawn.set_figheight(sum(depths) + ABOVE_THE_AXIS * len(depths))
        drawn.axes[0].get_gridspec().set_height_ratios(depths)  # type: ignore[union-attr]
    note = (
        "Mean ranks, of which 1 is the best. A bar joins algorithms of which no two differ at the 5 % level, "
        "by Wilcoxon's signed-rank test with Holm's correction."
    )
    return style.finish(drawn, notes.joined(note, _note_on(runs, rivalries, labels)))


def _rivalries(runs: pd.DataFrame) -> list[Contest]:
    return [contest for contest in contests(chosen(runs)) if contest.costs.shape[1] > 1]


def _note_on(runs: pd.DataFrame, rivalries: list[Contest], labels: Labels) -> str:
    if not rivalries:
        return "Ranks need two algorithms on the same instances."
    ranked = pd.concat(contest.runs for contest in rivalries)
    too_few = sum(map(_has_too_few_draws, rivalries))
    has_failures = any(contest.failures(name) for contest in rivalries for name in map(str, contest.costs))
    return notes.joined(
        "A run without a schedule ranks last." if has_failures else "",
        notes.experiments_of(ranked),
        notes.instances_of(ranked),
        "Those of one seed and size are one observation.",
        f"In {too_few} of {len(rivalries)} comparisons these are too few for any pair to differ."
        if too_few
        else "",
        notes.on_eps(runs),
        notes.on_conditions(finest(ranked), labels),
    )


def _has_too_few_draws(contest: Contest) -> bool:
    """Even an algorithm that won on all of them would not differ from another."""
    least_p = 2 * 0.5 ** contest.draw.nunique()
    return least_p * math.comb(contest.costs.shape[1], 2) >= LEVEL


def _pairs(contest: Contest) -> pd.DataFrame:
    mean_ranks = contest.ranks.mean().sort_values(kind="stable")
    logs, logs_by_draw = contest.logs, contest.by_draw(contest.logs)
    rows = []
    for first, second in combinations(mean_ranks.index, 2):
        by_draw = logs_by_draw[first].to_numpy() - logs_by_draw[second].to_numpy()
        rows.append(
            {"algorithm": first, "mean_rank": mean_ranks[first], "failed": contest.failures(first)}
            | {"against": second, "against_rank": mean_ranks[second]}
            | {"against_failed": contest.failures(second)}
            | outcomes(logs[first].to_numpy() - logs[second].to_numpy())
            | {"effect": rank_biserial(by_draw), "p": signed_rank_p(by_draw)}
        )
    pairs = pd.DataFrame(rows).assign(**contest.key, friedman_p=friedman_p(contest.by_draw(contest.ranks)))
    return pairs.assign(p=holm(pairs["p"].to_numpy()))[[*contest.key, *COLUMNS]]


def _undecided(names: list[str], pairs: pd.DataFrame) -> list[tuple[int, int]]:
    """The first and the last place of each longest stretch of names in which no two differ."""
    differing = set(pairs.loc[pairs["p"] < LEVEL, ["algorithm", "against"]].itertuples(False, None))
    stretches: list[tuple[int, int]] = []
    for first in range(len(names)):
        last = first
        while last + 1 < len(names) and differing.isdisjoint(combinations(names[first : last + 2], 2)):
            last += 1
        if last > first and not (stretches and stretches[-1][1] >= last):
            stretches.append((first, last))
    return stretches


def _draw(axis: Axes, contest: Contest, pairs: pd.DataFrame, labels: Labels, width: float) -> float:
    """Returns the height of what hangs below the axis of ranks. The vertical unit is the inch."""
    mean_ranks = contest.ranks.mean().sort_values(kind="stable")
    names, ranks, count = list(mean_ranks.index), mean_ranks.to_numpy(), len(mean_ranks)
    texts = [
        style.wrapped(f"{style.with_failures(shown, contest.failures(name))}: {rank:.2f}", LONGEST_NAME)
        for name, shown, rank in zip(names, labels.of_all(names), ranks, strict=True)
    ]
    beside = max(style.inches_wide(line) for text in texts for line in text.split("\n")) + 3 * GAP
    ranks_per_inch = (count - 1) / (width - 2 * beside)
    line = style.LEGEND_LINE * max(text.count("\n") + 1 for text in texts)
    bars = _undecided(names, pairs)
    for place, (first, last) in enumerate(bars):
        ends = ranks[[first, last]] + np.array([-1, 1]) * ranks_per_inch * GAP / 3
        axis.plot(ends, [GAP + BAR_SPACING * place] * 2, color="black", linewidth=2.5, zorder=3)
    algorithms = contest.runs["algorithm"].cat.categories
    top, on_the_left = 2 * GAP + BAR_SPACING * len(bars), math.ceil(count / 2)
    for place, (name, text, rank) in enumerate(zip(names, texts, ranks, strict=True)):
        is_left = place < on_the_left
        depth = top + line * (place if is_left else count - 1 - place)
        end = 1 - GAP * ranks_per_inch if is_left else count + GAP * ranks_per_inch
        axis.plot([rank, rank, end], [0, depth, depth], color=style.look(name, algorithms)["color"])
        axis.text(
            end, depth, f"{text} " if is_left else f" {text}", ha="right" if is_left else "left", va="center"
        )
    depth = top + line * (on_the_left - 0.5)
    axis.set(xlim=(1 - beside * ranks_per_inch, count + beside * ranks_per_inch), ylim=(depth, 0), yticks=[])
    ticks = np.asarray(MaxNLocator(integer=True).tick_values(1, count))
    axis.set_xticks(ticks[(ticks >= 1) & (ticks <= count)])
    axis.xaxis.tick_top()
    axis.tick_params("x", length=3)
    axis.grid(False)
    axis.spines[["left", "right", "bottom"]].set_visible(False)
    axis.spines["top"].set(bounds=(1, count), color="black")
    if pd.notna(p := pairs["friedman_p"].iloc[0]):
        axis.set_title(f"Friedman's p = {p:.2g}", loc="right", fontsize=style.SMALLEST_TYPE)
    if _has_too_few_draws(contest):
        axis.set_title("too few seeds for the pairs", loc="left", fontsize=style.SMALLEST_TYPE)
    return depth
