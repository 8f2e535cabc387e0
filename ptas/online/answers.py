"""From what a rule answers to a rate per job and kind of machine. A bad answer is refused with its cause."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ptas.arrays import Flags, Floats
from ptas.dispatching.ties import are_tied, tied
from ptas.online.view import Moment

Reader = Callable[[Any, Moment], Floats]
ROUNDING = 1e-9
"""Rates may pass their limits by this share."""


def least(keys: Floats, count: int) -> Flags:
    """Which are the `count` least keys. Of equal ones the earlier count."""
    if count >= len(keys):
        return np.ones(len(keys), bool)
    threshold = keys.min() if count == 1 else np.partition(keys, count - 1)[count - 1]
    is_tied = are_tied(keys, threshold)
    chosen: Flags = (keys < threshold) & ~is_tied
    chosen[np.flatnonzero(is_tied)[: count - np.count_nonzero(chosen)]] = True
    return chosen


def rates_of_keys(answer: Any, moment: Moment) -> Floats:
    """The least keys run. Without preemption they take only the machines that are free."""
    shop, present = moment.facts.shop, moment.present
    kinds = shop.received.shape[1]
    keys = _numbers(answer, moment, "key", may_be_flat=True)
    if np.isnan(keys).any():
        is_instant = moment.facts.instance.p[present].reshape(len(present), -1) == 0
        keys = np.where(np.isnan(keys) & is_instant & moment.facts.knows_lengths, -np.inf, keys)
        keys = _without_nan(keys, moment, "key", np.inf)
    rates = np.zeros((len(present), kinds))
    if kinds > 1:
        _match_greedily(np.broadcast_to(tied(keys), rates.shape), moment, rates)
    elif shop.preemptive:
        rates[least(keys[:, 0], shop.copies)] = 1.0
    elif free := np.count_nonzero(shop.holder < 0):
        waiting = np.flatnonzero(shop.machine[present] < 0)
        rates[waiting[least(keys[waiting, 0], int(free))]] = 1.0
    return rates


def _match_greedily(keys: Floats, moment: Moment, rates: Floats) -> None:
    """Pairs of a job and a machine by their keys.

    Of equal keys a job takes its fastest machine or, if the rule knows no lengths, the first.
    """
    shop, present = moment.facts.shop, moment.present
    time = shop.time_per_work[present]
    is_open = np.isfinite(time)
    preference = time if moment.facts.knows_lengths else np.zeros(time.shape)
    if not shop.preemptive:
        is_open &= (shop.machine[present] < 0)[:, None] & (shop.holder < 0)
    while is_open.any():
        is_least = is_open & (keys == keys[is_open].min())
        row = is_least.any(axis=1).argmax()
        machine = np.where(is_least[row], preference[row], np.inf).argmin()
        rates[row, machine] = 1.0
        is_open[row] = is_open[:, machine] = False


def rates_of_shares(answer: Any, moment: Moment) -> Floats:
    """The rates as given, once they are found to fit the machines."""
    shop = moment.facts.shop
    rates = _numbers(answer, moment, "rate", may_be_flat=False)
    lowest = rates.min()
    if not lowest >= 0:
        rates = _without_nan(rates, moment, "rate", 0.0)
        _refuse(rates < -ROUNDING, rates, moment, "; it must be 0 or more")
        rates = np.maximum(rates, 0.0)
    per_job = rates
    if rates.shape[1] > 1:
        is_forbidden = np.isinf(shop.time_per_work[moment.present])
        _refuse((rates > 0) & is_forbidden, rates, moment, " on a machine that cannot run it")
        per_job = rates.sum(axis=1, keepdims=True)
    if (greatest := per_job.max()) > 1 + ROUNDING:
        _refuse(
            per_job > 1 + ROUNDING, per_job, moment, ", which is too much: a job can use 1 machine at most"
        )
    if not shop.preemptive:
        is_share = np.abs(rates - np.rint(rates)) > ROUNDING
        _refuse(is_share, rates, moment, "; without preemption it must be 0 or 1")
        rates = np.rint(rates)
    totals = rates.sum(axis=0)
    if (fullness := totals.max() / shop.copies) > 1 + ROUNDING:
        kind = int(totals.argmax())
        where = f"on machine {kind + 1}" if len(totals) > 1 else "in all"
        cause = f"gets the rate {rates[:, kind].max():.10g}, and {totals[kind]:.10g} {where} is too much"
        raise moment.fault(int(rates[:, kind].argmax()), f"{cause}; the rates may add up to {shop.copies}")
    excess = max(fullness, greatest)
    return rates / excess if excess > 1 and shop.preemptive else rates


def _numbers(answer: Any, moment: Moment, word: str, may_be_flat: bool) -> Floats:
    """A new table with a row per job."""
    count, kinds = len(moment.present), moment.facts.shop.received.shape[1]
    try:
        values = np.array(answer, float, order="C")
    except (TypeError, ValueError) as error:
        raise moment.fault(0, f"gets no {word}, as the rule's answer is not numbers: {error}") from None
    if values.shape == (count, kinds) or (values.shape == (count,) and (kinds == 1 or may_be_flat)):
        return values.reshape(count, -1)
    given = "None" if answer is None else f"the shape {values.shape}"
    wanted = (
        f"({count}, {kinds}), a {word} per job and machine" if kinds > 1 else f"({count},), a {word} per job"
    )
    raise moment.fault(
        0, f"gets no {word} of its own, as the rule gave {given}; it must have the shape {wanted}"
    )


def _without_nan(values: Floats, moment: Moment, word: str, instead: float) -> Floats:
    """0/0 is no fault for a job of no weight, or on a machine that cannot run the job."""
    instance, present = moment.facts.instance, moment.present
    matters = np.isfinite(instance.p[present]).reshape(len(present), -1) & (instance.w[present] > 0)[:, None]
    if (rows := np.flatnonzero((np.isnan(values) & matters).any(axis=1))).size:
        raise moment.fault(rows[0], f"gets the {word} NaN, which is not a number")
    return np.where(np.isnan(values), instead, values)


def _refuse(is_wrong: Flags, rates: Floats, moment: Moment, cause: str) -> None:
    if is_wrong.any():
        row, column = np.argwhere(is_wrong)[0]
        raise moment.fault(row, f"gets the rate {rates[row, column]:.10g}{cause}")
