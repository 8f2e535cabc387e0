"""What the columns mean in the tables that have code of their own. The page shows this beside them."""

_RATIO = "cost over the optimum; a range where the optimum is unknown"
_EVERYWHERE = {
    "n": "The number of jobs.",
    "m": "The number of machines.",
    "eps": "The gap that was asked for: the cost is at most 1 + eps times a lower bound.",
    "delta": "The precision δ at which the lemmas round and bundle.",
    "objective": "completion is Σ w·C, and flow is Σ w·(C − r).",
    "mean": f"The mean of {_RATIO}.",
    "worst": f"The greatest {_RATIO}.",
    "proven": "The ratio that a theorem guarantees on every instance.",
    "instance": "The job file, in the sweep's folder.",
    "cheaper": "Instances on which the algorithm cost less than the other.",
    "tied": "Those with equal costs.",
    "dearer": "Those on which it cost more.",
    "p": "The chance of so one-sided an outcome if neither were better.",
    "failed": "Instances on which the algorithm gave no schedule.",
}
_IN_TABLE = {
    "table1": {
        "previous best algorithm": "The one with the best guarantee before the paper.",
        "previous best proven": "The ratio that a theorem guarantees for it on every instance.",
        "previous best mean": f"Its mean {_RATIO}.",
        "previous best worst": "Its greatest ratio.",
        "previous best seconds": "Its median CPU time.",
        "ptas promised": "1 + eps.",
        "ptas mean": "The mean ratio of ptas on the same instances.",
        "ptas worst": "Its greatest ratio.",
        "ptas seconds": "Its median CPU time.",
    },
    "break_even": {
        "against": "An algorithm that takes no eps.",
        "eps": "The greatest eps from which on down the algorithm is better on average.",
        "times as long": "Its mean CPU time at that eps, over that of the other.",
        "mean": "Its mean ratio to the best cost found.",
        "its mean": "That of the other.",
        "least eps": "The least eps that was tried.",
        "at limit": "Runs of either that met a limit. They count with the schedule that they had.",
    },
    "paired": {
        "ptas eps": "The eps at which ptas ran, where it is the baseline.",
        "baseline": "The algorithm that this one is compared with.",
        "pairs": "Instances on which both gave a schedule.",
        "left out": "Instances on which one of them gave none.",
        "mean": "The mean of the algorithm's cost over that of the baseline.",
        "low": "The lower end of a 95 % t-interval for the mean.",
        "high": "The upper end of that interval.",
        "baseline failed": "Instances on which the baseline gave no schedule.",
    },
    "differences": {
        "baseline": "The algorithm that this one is compared with.",
        "property": "A column of runs.csv that describes the instance.",
        "correlation": "Spearman's, of the property with versus. Below 0, the algorithm gains as it grows.",
        "p": "The chance of so strong a correlation anywhere in this table, if there were none.",
        "lowest third": "The mean of versus on the third of the instances where the property is lowest.",
        "highest third": "That on the third where it is highest.",
    },
    "training": {
        "failed": "Runs that gave no schedule. The fewest of these come first, whatever the mean.",
        "mean": "The mean of the cost over that of the algorithm's best variant on the same instance.",
        "chosen": "Whether this is the variant that the report rates.",
    },
    "ranks": {
        "mean rank": "The algorithm's mean rank among all, of which 1 is the best.",
        "against": "The other algorithm of the pair.",
        "its rank": "That of the other.",
        "effect": "From 1, if the algorithm wins each observation but ties, to −1.",
        "Friedman's p": "The chance of so unequal ranks if no algorithm were better.",
        "it failed": "Instances on which the other gave no schedule.",
    },
    "adversaries": {
        "steps": "How many instances the adversary tried.",
        "n": "The number of jobs in the instance that it kept.",
        "setting": "The options of the search, such as a restriction of the instances.",
        "published": "A published lower bound on the worst case. docs/adversary.md has the sources.",
        "found": "The greatest ratio that it found: the algorithm's cost over the witness's.",
        "usual": "The mean ratio on random instances of the same kind.",
        "witness": "The better schedule.",
        "witness is optimal": "Whether a bound proves that, so that the ratio is exact.",
        "fraction": "The ratio found, worked out again in exact arithmetic, where the numbers allow.",
        "search": "Its place among the config's adversaries. A search with several sizes has a row for each.",
        "most jobs": "The most jobs that it might use.",
    },
    "ledger": {
        "step": "The lemma, with its number in the paper.",
        "felt": "Instances on which the step certainly raised the optimum.",
        "proven": "The most by which the step can raise the optimum.",
        "mean": "The mean of the optimum after the step over that before it.",
        "worst": "The greatest such ratio.",
        "jobs": "The number of jobs in an instance.",
        "mean items": "The mean number of jobs and bundles after the step.",
    },
}


def meaning(table: str, column: str) -> str | None:
    return _IN_TABLE.get(table, {}).get(column) or _EVERYWHERE.get(column)
