import functools
import json
from dataclasses import replace
from math import inf
from pathlib import Path

import pytest

import ptas_bench
from ptas import InputError, Instance, read
from ptas.problems import Problem
from ptas_bench.algorithms import ALGORITHMS, algorithm_named
from ptas_bench.families import FAMILIES
from ptas_bench.plug_ins.yaml_text import read_yaml
from ptas_bench.sweep.planning.config import Config, load_config
from ptas_bench.sweep.planning.config_file import config_from, read_config_file
from ptas_bench.sweep.planning.planner import plan_for
from shell import ptas

OWN = "signatures:takes_all"


def config_of(saved, algorithms="smith", families="bursts"):
    grid = f"name: a, problems: single, n: 5, algorithms: [{algorithms}], families: [{families}]"
    path = saved(f"experiments: [{{{grid}}}]", "mine.yaml")
    return load_config(read_config_file(path), path)


@pytest.mark.parametrize(
    ("key", "text", "expected"),
    [
        ("count", "1e3", 1000),
        ("count", "2.0", 2),
        ("late", "1e-2", 0.01),
        ("late", "3", 3),
        ("late", ".inf", inf),
        ("late", "null", None),
        ("tag", "1e3", "1e3"),
        ("tag", "7", "7"),
        ("tag", "1.10", "1.10"),
        ("tag", "0110", "0110"),
        ("tag", "2025-01-31", "2025-01-31"),
        ("word", "1.10", "1.10"),
        ("count", "010", 10),
        ("free", "010", 10),
        ("free", "10:50", "10:50"),
        ("free", "no", "no"),
        ("on", "no", False),
        ("where", "a/b", Path("a/b")),
        ("mode", "2", 2),
        ("sizes", "[1, 5e-1]", [1, 0.5]),
        ("either", "1e-2", 0.01),
        ("either", "auto", "auto"),
        ("unknown", "1e-2", 0.01),
        ("size", "2.5", 2.5),
        ("size", "1e3", 1000),
        ("size", "auto", "auto"),
        ("on", "false", False),
        ("on", "greedy", "greedy"),
        ("word", "1e3", "1e3"),
        ("free", "1e-2", 0.01),
        ("free", "'007'", "007"),
        ("free", "{a: [1, 1e1]}", {"a": [1, 10.0]}),
    ],
)
def test_a_file_and_a_command_line_give_the_same_value(key, text, expected):
    check = algorithm_named(OWN).check_options
    for found in check({key: read_yaml(text)}), check({key: text}, as_text=True):
        assert repr(found[key]) == repr(expected)
        assert check(found) == found


@pytest.mark.parametrize(
    ("algorithm", "message"),
    [
        ("{name: cpsat, gap: small}", "the option gap of cpsat is 'small'; it must be a number"),
        ("{name: cpsat, gap: [0.1, true]}", "is True; it must be a number"),
        ("{name: cpsat, gap: .nan}", "must be a number"),
        ("{name: cpsat, gap: null}", "must be a number"),
        ("{name: cpsat, gap: []}", "is an empty list"),
        ("{name: cpsat, threads: 10:50}", "is '10:50'; it must be a whole number"),
        ("{name: cpsat, threads: 1.5}", "must be a whole number"),
        ("{name: ptas, prices: maybe}", "must be true or false"),
        (f"{{name: '{OWN}', mode: b}}", "must be 'a' or 2"),
        (f"{{name: '{OWN}', sizes: [[1, b]]}}", "must be a list, each value a number"),
        (f"{{name: '{OWN}', jobs: 1}}", "unknown option"),
        (f"{{name: '{OWN}', free: {{1: 2}}}}", "the keys of a mapping must be text"),
        ("'signatures:needs_one'", "needs the option depth"),
        ("{name: 'signatures:needs_one', depth: 1, seed: 1}", "unknown option"),
        ("{name: 'signatures:needs_one', depth: 1, more: x}", "must be a whole number"),
    ],
)
def test_a_bad_option_is_refused_with_the_config(saved, algorithm, message):
    with pytest.raises(InputError, match=message):
        config_of(saved, algorithm)


def test_labels_keep_numbers_as_written_and_jobs_get_the_same_plan(saved):
    config = config_of(
        saved, "{name: cpsat, gap: [1e-2, .inf], threads: 2.0}", "{name: bursts, rho: [1, 1.0, 5e-1]}"
    )
    plan = plan_for(config)
    assert set(plan.choices()["algorithm"]) == {f"cpsat(gap={gap}, threads=2.0)" for gap in (0.01, inf)}
    assert [case.label for case in plan.cases.values()] == [f"bursts(rho={rho})" for rho in (1, 1.0, 0.5)]
    assert plan.blocks[0].contestants[0].threads == 2
    again = Config.model_validate(json.loads(json.dumps(config.model_dump(mode="json"))))
    assert plan_for(again).model_dump() == plan.model_dump()


def test_nested_values_of_the_command_line_mean_what_they_do_in_a_file(saved):
    keys = {
        "name": "x",
        "ledger": "{seeds: 3, deltas: 1e-1}",
        "adversaries": "[{algorithm: smith, steps: 20, n: 4, seed: 2}]",
        "experiments": f"""[{{name: 2024, problems: single, n: [5, 1e1], m: null, seeds: [3], time_limit: 2,
            families: {{name: bursts, rho: [1, 0.5]}},
            algorithms: [{{name: ptas, prices: false}}, {{name: '{OWN}', free: 3, tag: '3'}}]}}]""",
    }
    path = saved("".join(f"{key}: {text}\n" for key, text in keys.items()), "mine.yaml")
    config = load_config(config_from([], [f"{key}={text}" for key, text in keys.items()]))
    assert repr(config) == repr(load_config(read_config_file(path), path))
    assert (config.ledger.seeds, config.experiments[0].seeds) == ([0, 1, 2], [3])


def test_generate_reads_an_exponent_and_names_a_bad_value(tmp_path):
    ptas("generate", "bursts", "--option", "rho=5e-1", "-o", "a.json", folder=tmp_path)
    expected = FAMILIES["bursts"].generate(Problem.SINGLE, 20, 1, 0, {"rho": 0.5})
    assert read(tmp_path / "a.json").r.tolist() == expected.r.tolist()
    assert (
        "must be a number" in ptas("generate", "bursts", "--option", "rho=[", folder=tmp_path, code=2).stderr
    )


def test_a_decorator_may_fill_in_a_parameter():
    def rule(instance, model):
        return ptas_bench.run(model, instance).schedule

    decorated = functools.wraps(rule)(lambda instance: rule(instance, "smith"))
    assert ptas_bench.run(decorated, Instance([2, 1])).cost == 4


def test_numbers_keep_their_spelling_where_text_is_wanted(saved):
    text = """
        name: 1.10
        experiments:
          - name: 010
            problems: single
            families: bursts
            n: [010, 020]
            algorithms:
              - {name: mine, command: [sh, 1.10, 0110, 12:30, "{v}"], v: [1.1, 1.10]}
              - {name: cpsat, gap: 0.10}
            baseline: {name: cpsat, gap: 0.10}
    """
    config = load_config(read_config_file(saved(text, "mine.yaml")))
    (experiment,) = config.experiments
    assert (config.name, experiment.name, experiment.n) == ("1.10", "010", [10, 20])
    assert experiment.algorithms[0].options["command"] == ["sh", "1.10", "0110", "12:30", "{v}"]
    assert experiment.variants == {"mine": ["mine(v=1.1)", "mine(v=1.10)"], "cpsat": [experiment.baseline]}


def test_an_entry_gets_eps_whatever_its_name():
    entry = replace(ALGORITHMS["ptas"], name="my-fptas")
    assert entry.takes_eps
    for algorithm in ALGORITHMS.values():
        assert algorithm.takes_eps == ("eps" in algorithm.parameters), algorithm.name
