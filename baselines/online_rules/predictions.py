"""Learning-augmented rules, which know no length but a prediction of it."""

import numpy as np

from baselines.online_rules.round_robin import fair_shares, weights_of
from ptas import InputError, Instance, Result
from ptas.arrays import Floats
from ptas.budget import Budget
from ptas.jobs import weight_exponent
from ptas.online.answers import least, rates_of_keys, rates_of_shares
from ptas.online.simulation import simulate
from ptas.online.view import Present
from ptas.result import conclude


def follow_prediction(instance: Instance, budget: Budget) -> Result:
    """Smith's rule on the predictions. One bad prediction can make it arbitrarily bad."""
    exponent = weight_exponent(instance.p, instance.w)

    def keys(jobs: Present) -> Floats:
        return jobs.predicted / np.ldexp(jobs.w, exponent)

    return conclude(instance, simulate(instance, keys, rates_of_keys, lengths=False, budget=budget))


def time_sharing(instance: Instance, budget: Budget, trust: float = 0.5) -> Result:
    """The share `trust` of each machine follows the predictions, and the rest is round robin.

    It is the preferential round robin of Purohit, Svitkina and Kumar (2018), with weights and machines as in
    the preferential time sharing of Lindermayr and Megow (2022).
    """
    if not 0 <= trust <= 1:
        raise InputError(f"trust is {trust}; it must be from 0 to 1")
    exponent = weight_exponent(instance.p, instance.w)

    def rates(jobs: Present) -> Floats:
        w = weights_of(jobs, exponent)
        followed = least(np.where(w > 0, jobs.predicted / w, np.inf), jobs.machines) & (w > 0)
        return np.where(followed, trust, 0.0) + (1 - trust) * fair_shares(w, jobs.machines)

    return conclude(instance, simulate(instance, rates, rates_of_shares, lengths=False, budget=budget))
