"""The rules that know no lengths, against hand-worked cases, their proven ratios and published figures."""

import pickle

import numpy as np
import pytest
from matplotlib.figure import Figure

from ptas import InputError, Instance
from ptas.drawing.gantt import BAR
from ptas.problems import Problem
from ptas_bench import generate, priority, run
from ptas_bench.algorithms import ALGORITHMS
from truth import at_most, optimum


def ends_of(name, instance, **options):
    return run(name, instance, **options).schedule.completion_times(instance.n)


def test_round_robin_gives_no_job_more_than_a_machine():
    """The heavy job has one machine until 2, and the others share the second and then both."""
    instance = Instance([2, 2, 2, 2], w=[10, 1, 1, 1], machines=2, preemptive=True)
    assert ends_of("round-robin", instance) == pytest.approx([2, 4, 4, 4])


def test_wsetf_lets_a_new_job_catch_up():
    """From 2 the second runs alone until it has 4 at time 6. Then they share as 1 to 2."""
    instance = Instance([3, 10], [0, 2], [1, 2], preemptive=True)
    assert ends_of("wsetf", instance) == pytest.approx([9, 13])


@pytest.mark.parametrize("seed", range(10))
def test_wsetf_is_the_limit_of_small_steps(seed):
    p, r, w = np.random.default_rng(seed).uniform([1, 0, 1], [3, 6, 3], (6, 3)).T
    step, received, ends = 0.002, np.zeros(6), np.zeros(6)
    for now in np.arange(0, 25, step):
        if (present := np.flatnonzero((r <= now) & (received < p))).size:
            j = present[(received / w)[present].argmin()]
            received[j] += step
            ends[j] = now + step
    assert ends_of("wsetf", Instance(p, r, w, preemptive=True)) == pytest.approx(ends, abs=0.05)


def test_time_sharing_by_hand():
    """The long job is taken for the short one, and gets 3/4 of the machine."""
    instance = Instance([1, 6], preemptive=True, predicted=[5, 1])
    assert ends_of("time-sharing", instance) == pytest.approx([4, 7])
    assert ends_of("time-sharing", instance, trust=0) == pytest.approx([2, 7])
    assert ends_of("time-sharing", instance, trust=1) == pytest.approx([7, 6])
    assert ends_of("follow-prediction", instance).tolist() == [7, 6]
    with pytest.raises(InputError, match="trust is 2"):
        run("time-sharing", instance, trust=2)


@pytest.mark.parametrize("name", ["follow-prediction", "time-sharing"])
def test_without_predictions_it_says_so(name):
    with pytest.raises(InputError, match="needs predictions"):
        run(name, Instance([1, 2], preemptive=True))


@pytest.mark.parametrize("seed", range(20))
def test_the_ratios_without_releases(seed):
    rng = np.random.default_rng(seed)
    p, wrong = rng.lognormal(0, seed % 3, (2, 25))
    for trust in 0.1, 0.5, 0.9:
        for predicted, most in (wrong, 2 / (1 - trust)), (p, (1 + trust) / (2 * trust)):
            terms = {"options": {"trust": trust}, "exact_predictions": predicted is p}
            proven = ALGORITHMS["time-sharing"].ratio(
                Problem.SINGLE_PREEMPTIVE, None, "completion", True, False, **terms
            )
            cost = run("time-sharing", Instance(p, preemptive=True, predicted=predicted), trust=trust).cost
            assert cost <= proven * np.sort(p).cumsum().sum() and proven <= most
    several = Instance(p[:5], w=wrong[:5], machines=2, preemptive=True)
    assert at_most(run("round-robin", several).cost, 2 * optimum(several))


def test_the_figures_of_merlis_et_al():
    instances = [generate("two-types", "single-preemptive", n=20, seed=seed) for seed in range(400)]
    best = sum(np.sort(instance.p).cumsum().sum() for instance in instances)
    for name, published in ("round-robin", 1.7931), ("follow-prediction", 1.5508):
        assert round(sum(run(name, instance).cost for instance in instances) / best, 4) == published


@priority(lengths=False)
def blind(jobs):
    return np.zeros(len(jobs))


@pytest.mark.parametrize("preemptive", [False, True])
def test_the_choice_of_a_machine_tells_no_length(preemptive):
    for rule in blind, "follow-prediction":
        for p in [1, 100], [100, 1]:
            assert run(rule, Instance([p], preemptive=preemptive, predicted=[1])).cost == p[0]


@pytest.mark.parametrize("n", [1, 6, 7])
def test_each_of_the_two_types_keeps_its_order(n):
    instance = generate("two-types", "single-preemptive", n, seed=3)
    theirs = np.random.RandomState(3).exponential([0.25] * (n // 2) + [1] * (n - n // 2))
    assert instance.p[np.argsort(instance.predicted, kind="stable")].tolist() == theirs.tolist()


def test_no_place_tells_the_type():
    instances = [generate("two-types", "single-preemptive", 8, seed=seed) for seed in range(400)]
    assert np.mean([one.predicted == 1 for one in instances], axis=0) == pytest.approx(0.5, abs=0.1)


def bands_of(schedule):
    """The start, the end and the share of each box of the chart."""
    boxes = [path.get_extents() for path in schedule.plot(Figure().add_subplot()).collections[0].get_paths()]
    return np.array(sorted((box.x0, box.x1, box.height / BAR) for box in boxes))


def test_the_chart_draws_the_shares():
    schedule = run("round-robin", Instance([0.3, 0.3], [0, 0.1], [1, 3], preemptive=True)).schedule
    expected = np.array([[0, 0.1, 1], [0.1, 0.5, 0.25], [0.1, 0.5, 0.75], [0.5, 0.6, 1]])
    assert bands_of(schedule) == pytest.approx(expected)
    assert bands_of(pickle.loads(pickle.dumps(schedule))) == pytest.approx(expected)
    assert list(schedule.to_frame()) == ["job", "machine", "start", "end"]


def test_the_chart_shows_all_the_work_on_several_machines():
    instance = generate("hariri-potts", "identical-preemptive", 9, m=3)
    start, end, share = bands_of(run("round-robin", instance).schedule).T
    assert (end - start) @ share == pytest.approx(instance.p.sum())
    assert share.min() < 0.5


def test_a_chart_of_too_many_shares_says_what_it_shows(monkeypatch):
    monkeypatch.setattr("ptas.online.sharing.MOST_DRAWN", 2)
    schedule = run("round-robin", Instance([1, 2, 3], preemptive=True)).schedule
    assert "shown in turn" in schedule.plot(Figure().add_subplot()).get_xlabel()
