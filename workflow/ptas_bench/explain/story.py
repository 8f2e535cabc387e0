"""The sections of the page, in words and with their pictures, from a recorded run."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from ptas import Result, Schedule
from ptas.blocks.scheme import SolvedBlocks
from ptas.jobs import Jobs
from ptas.search.branch_and_bound.search_over_blocks import BlockSearch
from ptas.simplify import pipeline
from ptas.simplify.pipeline import Simplified
from ptas.wording import counted
from ptas_bench.explain import drawings
from ptas_bench.explain.recording import Change, Offer, Recorder, Recording, changes
from ptas_bench.explain.section import SHORT, Section, cost_text, percent_text, ratio_text

LEMMAS = {
    pipeline.DROP_SLOW: (
        "Lemma 5.1: slow machines",
        "A job may no longer run on a machine where it takes over m/δ times its least time.",
    ),
    pipeline.DELAY: (
        "Lemma 2.2: later releases",
        "No job is released before δ times its own length, since it cannot end that early anyway.",
    ),
    pipeline.PACE: (
        "Pacing, in place of Lemma 4.2",
        "A job that must wait long in any case is released later, so that little work arrives at once.",
    ),
    pipeline.ROUND: (
        "Lemma 2.1: geometric rounding",
        "Times and releases are rounded up to powers of 1 + δ, so that few different ones are left.",
    ),
    pipeline.RAISE_TINY: (
        "Tiny times, after Lemma 5.1",
        "A time that is tiny against the job's release is raised, so that there are few profiles.",
    ),
    pipeline.DROP_WASTEFUL: (
        "Wasteful machines, after Lemma 5.1",
        "A job may no longer run on a machine so slow that it would do better to wait for another.",
    ),
    pipeline.SHIFT: (
        "Lemma 4.2: shifting",
        "Of large jobs with equal times, those that cannot all start in an interval move to the next.",
    ),
    pipeline.BUNDLE: (
        "Lemmas 4.1 and 4.4: bundles",
        "Small jobs of one release are glued together in Smith order, so that few items are left.",
    ),
}
PLANS = {
    "lemmas": "It comes from Smith's rule on the items.",
    "prices": "It follows the times that the items would choose if machine time had a price.",
    "dynamic program": "It is the cheapest path that the dynamic program found.",
    "table of blocks": "It is the cheapest path through the table, here on an even axis of time.",
    "window search": "It is the best that the window search found.",
}


def story(recording: Recording) -> Iterator[Section]:
    run, result, winner = recording.run, recording.result, recording.winner
    yield _opening(recording)
    if winner:
        simplified = winner.simplified
        applied = list(changes(run.jobs, simplified.delta))
        for change in applied:
            yield _lemma(run, change, simplified.delta)
        yield _items(run, simplified, {change.lemma for change in applied})
        yield blocks_and_frontiers(run, recording.blocks) if recording.blocks else _search(run, result)
        yield from _plan_and_schedule(run, winner, result)
    if result.lower_bound is None:
        yield _loss(recording)
    else:
        yield _bound(run, result, recording.eps if recording.promises_eps else None)


def _opening(recording: Recording) -> Section:
    run, instance, eps = recording.run, recording.run.instance, recording.eps
    text = f"The instance has {counted(instance.n, 'job')} on {counted(instance.machines, 'machine')}, "
    text += f"and its problem is {instance.problem}. "
    if recording.promises_eps:
        text += f"The scheme must find a schedule, and prove it within {percent_text(1 + eps)} of the best. "
    else:
        text += "The scheme runs as the paper states it: it simplifies once, and searches to the end. "
    if set_aside := instance.n - run.jobs.n:
        text += f"It first sets aside {counted(set_aside, 'job')} of no length or no weight, at no loss. "
    if recording.winner:
        text += (
            f"The schedule that it returns comes from simplifying at the precision δ = "
            f"{recording.winner.simplified.delta:.3g}, which is the paper's ε. These are the steps."
        )
    return Section("The task", text)


def _lemma(run: Recorder, change: Change, delta: float) -> Section:
    title, sentence = LEMMAS[change.lemma]
    least, most = percent_text(change.rise_at_least), percent_text(change.rise_at_most)
    real = f"It really rose by {most}."
    if least != most:
        real = f"It really rose by at least {least} and at most {most}; the optima are too hard to say more."
    proven = (
        f"The optimum is proven to rise by a factor of at most {change.lemma.worst_factor(delta):.5g} on any "
        f"instance, and {change.step.factor:.5g} on this one."
    )
    step = change.step._replace(jobs=_in_own_units(run, change.step.jobs))
    draw = partial(
        drawings.lemma,
        before=_in_own_units(run, change.before),
        step=step,
        delta=delta,
        names=_names_of_jobs(run),
    )
    return Section(title, f"{sentence} {proven} {real}", draw, drawings.height_for(change.before.n))


def _names_of_jobs(run: Recorder) -> list[str]:
    return [run.instance.ids[j] for j in run.essentials.kept.tolist()]


def _names_of_items(run: Recorder, simplified: Simplified) -> list[str]:
    names = _names_of_jobs(run)
    firsts = simplified.members[np.cumsum(simplified.sizes) - simplified.sizes]
    return [
        names[first] if size == 1 else f"{names[first]} +{size - 1}"
        for first, size in zip(firsts, simplified.sizes, strict=True)
    ]


def _items(run: Recorder, simplified: Simplified, applied: set[pipeline.Lemma]) -> Section:
    items = _in_own_units(run, simplified.items)
    sizes, dates = len(np.unique(items.p, axis=0)), len(np.unique(items.r))
    text = (
        f"What is left are {counted(items.n, 'item')}, with {counted(sizes, 'different size')} and "
        f"{counted(dates, 'release date')}. "
        f"Their optimum is at most {simplified.factor:.5g} times that of the jobs."
    )
    if idle := [LEMMAS[lemma][0] for lemma in pipeline.lemmas_for(run.jobs) if lemma not in applied]:
        text += f" These steps changed nothing: {'; '.join(idle)}."
    if items.n > drawings.MOST_SINGLE_JOBS:
        return Section("The items", text)
    members = np.split(run.essentials.kept[simplified.members], np.cumsum(simplified.sizes)[:-1])
    names = _names_of_items(run, simplified)
    rows = [["jobs", "p", "r", "w"]]
    for k, own in enumerate(members):
        jobs = (
            ", ".join(run.instance.ids[j] for j in own) if len(own) <= drawings.MOST_SINGLE_JOBS else names[k]
        )
        times = ", ".join(f"{time:.4g}" for time in items.p[k])
        rows.append([jobs, times, f"{items.r[k]:.4g}", f"{items.w[k]:.4g}"])
    return Section("The items", text, table=rows)


def _search(run: Recorder, result: Result) -> Section:
    passes = [states for states in run.passes if states]
    if not passes or not run.searched:
        if result.status == "limit":
            return Section("No search", f"The run met its {result.stopped_by} before the search could begin.")
        gap = percent_text(result.cost / run.essentials.full_bound(run.bound))
        why = (
            f"The run stopped before the search, as it had no need of one. The bound from {result.proof} "
            f"already proves the schedule to be within {gap} of the best. "
            "A smaller eps may reach the search, and ptas-paper always does."
        )
        return Section("No search", why)
    on = f"{counted(run.searched.items.n, 'item')} of the precision δ = {run.searched.delta:.3g}"
    if run.search_name == BlockSearch.name:
        text = (
            f"With preemption on several machines the search has no layers. It gave each of the {on} "
            "a window for its completion, and cut a window in two wherever a gap was left. "
            f"That took {counted(run.states, 'node')}."
        )
        return Section("The search, §4.5", text)
    text = (
        f"The dynamic program adds one of the {on} in each layer. A pass keeps the states of least bound, "
        f"and each pass may keep more than the last. It took {counted(run.states, 'state')} in all."
    )
    return Section("The search, §4.2", text, partial(drawings.layers, passes=passes))


def blocks_and_frontiers(run: Recorder, solved: SolvedBlocks) -> Section:
    text = (
        f"Time is cut into {counted(len(solved.entries), 'block')} of geometric intervals. All that a "
        "block knows of the earlier ones is the set U of items that have started, and the frontier F: the "
        "time from which each machine is free, rounded up to a grid. The table O(i, F, U) has the least cost "
        "of each such pair. The picture shows its cheapest path, and how many entries it has for each block."
    )
    names = _names_of_items(run, solved.simplified)
    draw = partial(drawings.blocks, solved=solved, names=names, time_unit=run.essentials.time_unit)
    return Section("Blocks and frontiers", text, draw, max(SHORT, drawings.height_for(run.jobs.m)))


def _plan_and_schedule(run: Recorder, winner: Offer, result: Result) -> Iterator[Section]:
    names = _names_of_items(run, winner.simplified)
    unit, items = run.essentials.time_unit, _in_own_units(run, winner.simplified.items)
    plan = Schedule(winner.plan.job, winner.plan.machine, winner.plan.start * unit, winner.plan.end * unit)
    span = result.schedule.start.min(), max(plan.end.max(), result.schedule.end.max())
    is_gantt = run.instance.n <= drawings.MOST_SINGLE_JOBS
    height = drawings.height_for(run.jobs.m if is_gantt else run.instance.n)
    cost = run.essentials.full_cost(winner.simplified.items.cost(winner.plan))
    text = f"The plan is a schedule of the items, and costs {cost_text(cost)}. {PLANS[winner.found_by]}"
    draw = partial(drawings.schedule, plan=plan, weights=items.w, names=names, span=span)
    yield Section("The plan", text, draw, height)
    text = (
        "Lifting keeps the plan's machines and order, restores the real numbers, and shifts all jobs left. "
    )
    if run.is_retimed:
        text += "Here it paid to run the jobs again, with priority in the order in which they then end. "
    instance = run.instance
    draw = partial(drawings.schedule, plan=result.schedule, weights=instance.w, names=instance.ids, span=span)
    yield Section("The lifted schedule", f"{text}The schedule costs {cost_text(result.cost)}.", draw, height)


def _loss(recording: Recording) -> Section:
    instance, result = recording.run.instance, recording.result
    text = f"The schedule costs {cost_text(result.cost)}, and this scheme has no lower bound. "
    if result.loss is None:
        text += f"The run ended early ({result.stopped_by}), so it guarantees nothing. "
        text += "With the table unfinished, the schedule comes from Smith's rule on the items."
    else:
        text += f"By its proof, the cost is at most {ratio_text(result.loss, math.ceil)} times the optimum."
    if recording.winner:  # whose schedule has been drawn
        return Section("The guarantee", text)
    plan = result.schedule
    span = plan.start.min(), plan.end.max()
    draw = partial(drawings.schedule, plan=plan, weights=instance.w, names=instance.ids, span=span)
    return Section("The schedule", text, draw)


def _bound(run: Recorder, result: Result, eps: float | None) -> Section:
    bound = result.lower_bound or 0.0
    text = f"No schedule costs less than {cost_text(bound)}, by the bound from the step “{result.proof}”. "
    if result.status == "optimal":
        text += "That meets the cost, so the schedule is optimal."
    elif bound > 0:
        text += f"So the schedule is at most {percent_text(result.cost / bound)} above the best."
    if result.status == "limit":
        text += f" The run ended early, by its {result.stopped_by}."
    elif result.loss:
        text += f" The paper's construction alone would promise a factor of {result.loss:.4g}."
    bounds = run.bounds or {"release dates": bound}
    needed = None if eps is None else result.cost / (1 + eps)
    return Section("The bound", text, partial(drawings.gap, bounds=bounds, cost=result.cost, needed=needed))


def _in_own_units(run: Recorder, jobs: Jobs) -> Jobs:
    """At extreme scales the scheme works on scaled numbers."""
    time, weight = run.essentials.time_unit, run.essentials.weight_unit
    return jobs._replace(p=jobs.p * time, r=jobs.r * time, w=jobs.w * weight)
