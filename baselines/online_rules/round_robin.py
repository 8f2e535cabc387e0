"""Non-clairvoyant rules, which know no length: round robin, and WSETF. Both share machines by weight."""

import numpy as np

from ptas import Instance, Result
from ptas.arrays import Floats
from ptas.budget import Budget
from ptas.dispatching.ties import ROUNDING
from ptas.jobs import weight_exponent
from ptas.online.answers import rates_of_shares
from ptas.online.simulation import simulate
from ptas.online.view import Present
from ptas.result import conclude


def weights_of(jobs: Present, exponent: int = 0) -> Floats:
    """Times 2 to the `exponent`. Jobs of no weight run only when no other is there."""
    w = np.ldexp(jobs.w, exponent) if exponent else jobs.w
    return w if w.any() else np.ones(len(w))


def fair_shares(w: Floats, machines: int) -> Floats:
    """In proportion to weight. What one job cannot use, beyond a whole machine, goes to the others."""
    if np.count_nonzero(w > 0) <= machines:
        return np.sign(w)
    rates: Floats = w * (machines / w.sum())
    while rates.max() > 1:
        is_full = rates >= 1
        rates = np.where(is_full, 1.0, w * ((machines - np.count_nonzero(is_full)) / w[~is_full].sum()))
    return rates


def weighted_round_robin(instance: Instance, budget: Budget) -> Result:
    """Without releases, cost ≤ 2·OPT (Kim and Chwa, 2003; on identical machines Beaumont et al., 2012)."""

    def rates(jobs: Present) -> Floats:
        return fair_shares(weights_of(jobs), jobs.machines)

    return conclude(instance, simulate(instance, rates, rates_of_shares, lengths=False, budget=budget))


def wsetf(instance: Instance, budget: Budget) -> Result:
    """Weighted shortest elapsed time first: the jobs of least received/w share the machine by weight.

    cost ≤ 2·OPT, also with releases (Jäger, Sagnol, Schmidt genannt Waldschmidt and Warode, 2022).
    """
    exponent = weight_exponent(instance.p, instance.w)

    def rates(jobs: Present) -> Floats:
        w = weights_of(jobs, exponent)
        level = np.where(w > 0, jobs.received / w, np.inf)
        lowest = level.min()
        lead = level - lowest
        runs = lead <= ROUNDING * lowest
        jobs.wake_within(lead[~runs].min(initial=np.inf) * w[runs].sum())
        return fair_shares(np.where(runs, w, 0.0), 1)

    return conclude(instance, simulate(instance, rates, rates_of_shares, lengths=False, budget=budget))
