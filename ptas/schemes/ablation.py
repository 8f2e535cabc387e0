"""Leaving one ingredient out of `ptas`, to measure what it gives. Only the promise on time is lost."""

from typing import Literal, get_args

from ptas.errors import InputError
from ptas.jobs import Jobs
from ptas.simplify import pipeline
from ptas.simplify.pipeline import Lemma

Ingredient = Literal[
    "prices",
    "dominance",
    "class-order",
    "waiting-limit",
    "grid",
    "slow-entries",
    "release-delay",
    "pacing",
    "rounding",
    "tiny-entries",
    "wasteful-entries",
    "shifting",
    "bundles",
]
_ON_ROUNDED = [pipeline.RAISE_TINY, pipeline.SHIFT, pipeline.BUNDLE]
_LEFT_OUT: dict[str | None, list[Lemma]] = {
    "slow-entries": [pipeline.DROP_SLOW],
    "release-delay": [pipeline.DELAY, pipeline.DROP_WASTEFUL, *_ON_ROUNDED],  # these need r > 0
    "pacing": [pipeline.PACE],
    "rounding": [pipeline.ROUND, *_ON_ROUNDED],
    "tiny-entries": [pipeline.RAISE_TINY],
    "wasteful-entries": [pipeline.DROP_WASTEFUL],
    "shifting": [pipeline.SHIFT],
    "bundles": [pipeline.BUNDLE],
}


def checked_ingredient(name: Ingredient | None) -> Ingredient | None:
    if name is not None and name not in get_args(Ingredient):
        raise InputError(f"without is {name!r}; it must be one of {', '.join(get_args(Ingredient))}")
    return name


def lemmas_without(jobs: Jobs, name: Ingredient | None) -> list[Lemma]:
    """A lemma goes together with those that build on it."""
    lemmas = pipeline.lemmas_for(jobs)
    left_out = _LEFT_OUT.get(name, [])
    if name == "tiny-entries" and pipeline.RAISE_TINY in lemmas and not jobs.p.all():
        left_out = _ON_ROUNDED  # a time of 0 leaves a job without a profile
    return [lemma for lemma in lemmas if lemma not in left_out]
