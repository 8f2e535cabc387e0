"""Simulated annealing on the order of the jobs, for one machine. annealing.yaml tunes and rates it."""

import math
import random

import ptas


def anneal(instance, seed, heat=0.01, moves_per_job=600):
    """It starts from Smith's order. `heat` is the first temperature, as a share of that order's cost."""
    jobs = list(zip(instance.p.tolist(), instance.r.tolist(), instance.w.tolist(), strict=True))

    def cost_of(order):
        now = total = 0
        for j in order:
            p, r, w = jobs[j]
            now = max(now, r) + p
            total += w * now
        return total

    generator, moves = random.Random(seed), moves_per_job * instance.n
    best = order = (instance.p / instance.w).argsort().tolist()
    first = least = cost = cost_of(order)
    for move in range(moves):
        moved = order.copy()
        moved.insert(generator.randrange(instance.n), moved.pop(generator.randrange(instance.n)))
        temperature = heat * first * (1 - move / moves)
        if (new := cost_of(moved)) <= cost or generator.random() < math.exp((cost - new) / temperature):
            order, cost = moved, new
        if cost < least:
            best, least = order, cost
    return ptas.Schedule.from_order(instance, best)
