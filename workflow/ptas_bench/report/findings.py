"""The few sentences with which a report opens, all computed from its runs."""

import shlex
from collections.abc import Iterator, Mapping
from pathlib import Path

import pandas as pd

from ptas.files.writing import undefused
from ptas_bench.report.failures import failures
from ptas_bench.report.selection import common, finest
from ptas_bench.report.tables import Table
from ptas_bench.sweep.runs_table import SLACK


def findings(runs: pd.DataFrame, tables: Mapping[str, Table], references: pd.DataFrame) -> Iterator[str]:
    yield from failures(runs)
    yield from _optima(runs, references)
    yield from _promise(runs[(runs["algorithm"] == "ptas") & (runs["objective"] != "flow")])
    yield from _on_flow(runs[runs["objective"] == "flow"])
    yield from _previous_best(tables["table1"].rows)
    yield from _rivals(tables["paired"].rows)
    if len(limits := tables["limits"].rows.query("measure == 'cost / optimum'")):
        family, victim, ratio = limits.sort_values("at least").iloc[-1][["family", "algorithm", "at least"]]
        yield f"The family {family} drove {victim} to at least {ratio:,.3g} times the optimum."
    limit, killed, failed = ((runs["status"] == status).sum() for status in ("limit", "killed", "error"))
    yield f"Of {len(runs):,} runs, {limit} met their limit, {killed} were killed and {failed} failed."
    yield "Every schedule passed the checker, and no bound is above any cost."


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


def _promise(ours: pd.DataFrame) -> Iterator[str]:
    proven = ours[ours["status"].isin(["certified", "optimal"])]
    if len(ours):
        yield f"ptas proved its promise in {len(proven):,} of {len(ours):,} runs."
    ordinary = proven[~proven["adversarial"]]
    for eps in sorted(ordinary["eps"].value_counts().head(3).index):
        at = ordinary[ordinary["eps"] == eps]
        mean, worst = (_span(at["ratio_at_least"].agg(how), at["ratio"].agg(how)) for how in ("mean", "max"))
        yield (
            f"At eps = {eps:g}, traps aside, it was {mean} above the optimum on average and {worst} "
            f"at worst, in a median of {at['seconds'].median():.2g} s."
        )


def _previous_best(table1: pd.DataFrame) -> Iterator[str]:
    if len(table1):
        wins = (table1["ptas mean"] * SLACK < table1["mean_at_least"]).sum()
        losses = (table1["mean"] * SLACK < table1["ptas mean_at_least"]).sum()
        rest = len(table1) - wins - losses
        undecided = f"; on {rest} they tie or their ranges overlap" if rest else ""
        yield (
            f"Its mean ratio was below that of the paper's previous best on {wins} of {len(table1)} problems "
            f"and above it on {losses}{undecided}. The previous best "
            f"was on average {_span(table1['mean_at_least'].min(), table1['mean'].max())} above the optimum."
        )


def _optima(runs: pd.DataFrame, references: pd.DataFrame) -> Iterator[str]:
    known = runs.groupby(["instance", "objective"])["reference_is_optimal"].first()
    skipped, failed = (references["status"].isin(kinds).sum() for kinds in (["skipped"], ["killed", "error"]))
    yield f"The optimum is known for {known.sum():,} of {len(known):,} instances" + (
        f"; {skipped:,} were too large to try." if skipped else "."
    )
    if len(written := references[references["certificate"].notna()]):
        optimal = (written["verified_cost"] <= written["verified_bound"] * SLACK).sum()
        yield (
            f"{written['verified_bound'].count():,} of {len(references):,} references have a certificate "
            f"that was verified in exact arithmetic, and {optimal:,} of those prove the optimum."
        )
    if failed:
        yield f"{failed:,} references failed; references.csv has the reasons."


def _on_flow(runs: pd.DataFrame) -> Iterator[str]:
    """No ranking: each method with its own range."""
    for experiment, group in common(finest(runs), ["experiment"]).runs.groupby("experiment", observed=True):
        means = group.groupby("algorithm", observed=True)[["ratio_at_least", "ratio"]].mean()
        spans = ", ".join(f"{name} {_span(low, high)}" for name, low, high in means.itertuples())
        yield f"In {experiment}, the mean flow time was this far above the optimum: {spans}."


def _rivals(paired: pd.DataFrame) -> Iterator[str]:
    if len(paired):
        totals = paired.groupby("algorithm")[["cheaper", "pairs"]].sum().nlargest(3, "cheaper")
        wins = [f"{name} ({cheaper} of {pairs})" for name, cheaper, pairs in totals.itertuples() if cheaper]
        yield f"Most often cheaper than ptas: {', '.join(wins) or 'none'}."


def _span(low: float, high: float) -> str:
    if high <= low * SLACK:
        return _excess(high)
    return f"about {_excess(high)}" if _excess(low) == _excess(high) else f"{_excess(low)} to {_excess(high)}"


def _excess(ratio: float) -> str:
    """How far a ratio is above 1, in percent and to two digits."""
    percent = 100 * (ratio - 1) if ratio > SLACK else 0.0
    to_two_digits = float(f"{percent:.2g}")
    return f"{to_two_digits:,g} %"
