"""The sentences of a caption that say which runs a table or a figure rests on."""

import pandas as pd

from ptas.wording import counted
from ptas_bench.report.analysis.labels import NO_LABELS, Labels
from ptas_bench.report.analysis.selection import base_name, distinct, finest, panels_of

MOST_EXPERIMENTS_NAMED = 6
MOST_FAMILIES_NAMED = 12


def listed(words: list[str]) -> str:
    return f"{', '.join(words[:-1])} and {words[-1]}" if len(words) > 1 else words[0]


def joined(*sentences: str | None) -> str:
    return " ".join(filter(None, sentences))


def from_to(values: pd.Series, form: str) -> str:
    return " to ".join(dict.fromkeys(f"{end:{form}}" for end in (values.min(), values.max())))


def experiments_of(runs: pd.DataFrame) -> str:
    names = [f"“{name}”" for name in runs["experiment"].unique()]
    if len(names) > MOST_EXPERIMENTS_NAMED:
        return f"From {len(names)} experiments."
    noun = "experiments" if len(names) > 1 else "experiment"
    return f"From the {noun} {listed(names)}." if names else ""


def experiments_by_panel(runs: pd.DataFrame) -> str:
    if runs["experiment"].nunique() <= 1:
        return experiments_of(runs)
    problems = panels_of(runs).astype(str).str.split("\n").str[0]
    named = problems.groupby(runs["experiment"], observed=True, sort=False).unique()
    if all(len(own) == problems.nunique() for own in named):
        return experiments_of(runs)
    return " ".join(f"From the experiment “{name}”: {'; '.join(own)}." for name, own in named.items())


def families_of(runs: pd.DataFrame, labels: Labels) -> str:
    """A job file stands for its own family."""
    names = [str(labels.of(name)) for name in runs["family_name"].unique()]
    if len(names) > MOST_FAMILIES_NAMED:
        names[MOST_FAMILIES_NAMED:] = [f"{len(names) - MOST_FAMILIES_NAMED:,} more"]
    return f"The instances are of {listed(names)}." if names else ""


def instances_of(runs: pd.DataFrame, tried: pd.DataFrame | None = None) -> str:
    """`tried` also has the runs on the instances that were left out."""
    count = distinct(runs).nunique()
    has_copies = count < runs["instance"].nunique()
    left_out = 0 if tried is None else distinct(tried).nunique() - count
    reason = f"; {left_out:,} left out for lack of a schedule or a bound" if left_out else ""
    return f"{counted(count, 'distinct instance' if has_copies else 'instance')}{reason}."


def on_optima(runs: pd.DataFrame) -> str:
    """What the ratios are."""
    is_known = runs["reference_is_optimal"].groupby(distinct(runs)).all()
    if is_known.empty:
        return "A ratio needs a proven bound, from the reference step or from a built-in algorithm."
    if is_known.all():
        return "The optimum is known for all of them, so ratios are exact."
    unbounded = distinct(runs[runs["reference"].isna()]).nunique()
    return joined(
        f"The optimum is known for {is_known.sum():,}. Elsewhere a ratio is a range between a lower "
        "estimate, against the best schedule, and an upper one, against the best bound.",
        f"{unbounded:,} have no bound, and so only the lower estimate." if unbounded else "",
    )


def on_eps(runs: pd.DataFrame) -> str:
    """For runs of which each algorithm is shown at its least eps."""
    shown = finest(runs)
    values = [f"{eps:g}" for eps in sorted(shown["eps"].dropna().unique())]
    least = ", the least of each" if len(shown) < len(runs) else ""
    return f"Algorithms that take an eps ran at eps = {listed(values)}{least}." if values else ""


def on_conditions(runs: pd.DataFrame, labels: Labels = NO_LABELS) -> str:
    """The objective, the limits that were met, the online rules and the repetitions."""
    names = runs["algorithm"].astype(str).map(base_name)
    stopped = (runs["status"] == "limit").sum()
    online = [labels.of(name) for name in names[runs["online"]].unique()]
    repetitions = runs["repetition"].groupby(names, sort=False).nunique()
    return joined(
        "Where the objective is flow, costs are flow times." if (runs["objective"] == "flow").any() else "",
        f"{stopped:,} of {counted(len(runs), 'run')} met a limit. Such a run counts with the schedule and "
        "the time that it had."
        if stopped
        else "",
        f"Online, and so blind to later jobs: {', '.join(online)}." if online else "",
        *(
            f"{labels.of(name)} ran {count} times on each instance."
            for name, count in repetitions[repetitions > 1].items()
        ),
    )
