"""Configs that would take all memory or overflow the stack."""

import pytest
import yaml

import laboratory
from ptas import InputError
from ptas_bench.plug_ins.option_values import whole
from ptas_bench.sweep.layout import project_folder
from ptas_bench.sweep.planning.config import load_config
from ptas_bench.sweep.planning.config_file import read_config_file

GRID = {"name": "a", "problems": "single", "families": "hariri-potts", "n": 5, "algorithms": "smith"}
HUGE = 10**8
DEEP = "[" * 100_000 + "]" * 100_000
THOUSANDS = list(range(1, 2001))


def chained(first, link, length):
    """Each line refers to the one before it."""
    return f"a0: &a0 {first}\n" + "".join(
        f"a{k + 1}: &a{k + 1} {link.replace('*', f'*a{k}')}\n" for k in range(length)
    )


LISTS = chained("[1]", "[*, *, *, *]", 30)
TEXTS = {
    "deep": (f"a: {DEEP}", "50 levels, on line 1"),
    "deep blocks": ("a:\n" + "- " * 100_000 + "1", "50 levels, on line 2"),
    "deep by aliases": (chained("[1]", "[*]", 2000), "50 levels"),
    "recursive": ("a: &a [*a, *a]", "an alias stands inside"),
    "recursive merge": ("a: &a {<<: *a}", "an alias stands inside"),
    "lists": (LISTS, "aliases written out"),
    "merges": (chained("{x: 1}", "{<<: [*, *, *, *]}", 20), "aliases written out"),
    "texts": (chained("x" * 100_000, "[*, *, *, *]", 4), "aliases written out"),
    "long": ("a: 1\n" * 3_000_000, "10,000,000 characters"),
    "digits": ("a: " + "1" * 10_000, "not valid YAML"),
}


def config_of(experiment=None, **keys):
    return load_config({"experiments": [GRID | (experiment or {})], **keys})


@pytest.mark.parametrize("kind", TEXTS)
def test_a_file_beyond_the_limits(saved, kind):
    text, message = TEXTS[kind]
    with pytest.raises(InputError, match=f"config.yaml: .*{message}"):
        read_config_file(saved(text, "config.yaml"))


@pytest.mark.parametrize("text", [LISTS, "a: &a [*a]"], ids=["lists", "recursive"])
def test_aliases_from_the_command_line(text):
    with pytest.raises(InputError, match="the limit of"):
        config_of(tables=yaml.safe_load(text))


@pytest.mark.parametrize("text", [DEEP, LISTS], ids=["deep", "lists"])
def test_text_beyond_the_limits_stays_text(text):
    assert whole(text) is text


def test_ordinary_aliases_are_read(saved):
    assert read_config_file(saved("a: &a {x: [1]}\nb: {<<: *a, y: *a}"))["b"] == {"x": [1], "y": {"x": [1]}}


@pytest.mark.parametrize(
    ("experiment", "message"),
    [
        ({"seeds": HUGE}, "100,000,000 seeds, and the limit of a sweep is 1,000,000"),
        ({"seeds": "1e8"}, "100,000,000 seeds"),
        ({"training_seeds": HUGE}, "100,000,000 seeds"),
        ({"repetitions": HUGE}, "repetitions: .* 1000000"),
        ({"n": str(HUGE)}, "n #1: .* 5000000"),
        ({"m": [2, HUGE]}, "m #2: .* 1000000"),
        ({"problems": "unrelated", "n": 10**6, "m": 1000}, "more times than the limit"),
        ({"n": THOUSANDS, "seeds": 1000}, "2,000,000 runs"),
        ({"families": {"name": "hariri-potts", "rho": THOUSANDS}, "n": THOUSANDS}, "4,000,000 runs"),
        ({"algorithms": {"name": "cpsat", "gap": THOUSANDS, "threads": THOUSANDS}}, "4,000,000 variants"),
        ({"algorithms": {"name": "cpsat", "gap": THOUSANDS}, "training_seeds": 1000}, "2,002,000 runs"),
    ],
)
def test_an_experiment_beyond_the_limits(experiment, message):
    with pytest.raises(InputError, match=message):
        config_of(experiment)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"batches": HUGE}, "batches: .* 10000"),
        ({"ledger": {"seeds": str(HUGE)}}, "ledger seeds: .*100,000,000 seeds"),
        ({"ledger": {"seeds": 100_000}}, "ledger: .* measurements"),
        ({"ledger": {"n": HUGE}}, "ledger n"),
        ({"shrinking": {"n": HUGE}}, "shrinking n"),
        ({"adversaries": [{"algorithm": "smith", "problem": "identical", "m": HUGE}]}, "adversaries #1 m"),
        ({"adversaries": [{"algorithm": "smith", "random_instances": HUGE}]}, "random_instances"),
        ({"experiments": [GRID | {"seeds": 10**6}] * 1000}, "1,000,000,000 seeds"),
        ({"experiments": [GRID | {"name": k, "n": THOUSANDS, "seeds": 300} for k in "ab"]}, "1,200,000 runs"),
    ],
)
def test_other_keys_beyond_the_limits(keys, message):
    with pytest.raises(InputError, match=message):
        config_of(**keys)


def test_a_large_sweep_is_loaded():
    assert config_of({"seeds": 250_000, "n": [10, 20]}).experiments[0].fewest_runs == 500_000


@pytest.mark.parametrize("name", ["config.yaml", "parmentier-tkindt.yaml"])
def test_the_runs_are_counted_as_the_plan_makes_them(name):
    path = project_folder() / "config" / name
    config = load_config(read_config_file(path), path)
    plan = laboratory.planned(path)
    for experiment in config.experiments:
        made = [run for run in plan.runs() if run.block.experiment == experiment.name]
        made = [run for run in made if run.block.role != "reference"]
        assert experiment.fewest_runs == len(made) or not experiment.families
