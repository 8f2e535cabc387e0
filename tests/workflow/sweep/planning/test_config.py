import re

import pytest
import yaml

import laboratory
from ptas import InputError
from ptas_bench.sweep.layout import project_folder
from ptas_bench.sweep.planning.config import load_config
from ptas_bench.sweep.planning.config_file import read_config_file

DEFAULT = project_folder() / "config/config.yaml"
GRID = {
    "name": "a",
    "problems": "single",
    "families": "hariri-potts",
    "n": 5,
    "algorithms": ["ptas", "smith"],
}


def plan_of(**changes):
    return laboratory.planned({"experiments": [GRID | changes]})


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"seedz": 3}, "unknown key 'seedz'; did you mean 'seeds'"),
        ({"algorithms": ["smtih"]}, "did you mean 'smith'"),
        ({"families": ["harari-pots"]}, "did you mean 'hariri-potts'"),
        ({"problems": ["identicle"]}, "did you mean 'identical'"),
        ({"families": [{"name": "hariri-potts", "roh": 1}]}, "did you mean 'rho'"),
        ({"algorithms": ["nowhere:f"]}, "cannot load nowhere:f"),
        ({"eps": [0]}, "eps is 0"),
        ({"families": ["restricted"]}, "none of these problems"),
        ({"files": ["a.csv"]}, "either files"),
        ({"files": ["absent*.csv"], "problems": None, "families": None, "n": None}, "no file matches"),
    ],
)
def test_a_mistake_is_refused_with_the_nearest_valid_name(changes, message):
    with pytest.raises(InputError, match=message):
        plan_of(**changes)


def test_a_repeated_key_is_refused(saved):
    with pytest.raises(InputError, match="'name' on line 2 is repeated"):
        read_config_file(saved("name: a\nname: b\n", "config.yaml"))


def test_a_users_config_replaces_the_default(saved):
    given = {"experiments": [GRID]}
    config = load_config(given, saved(yaml.dump(given), "my study.yaml"))
    assert (config.name, len(config.experiments), config.ledger) == ("my_study", 1, None)


@pytest.mark.parametrize("name", ["config.yaml", "paper.yaml"])
def test_the_shipped_configs_cover_all_problems(name):
    path = DEFAULT.with_name(name)
    plan = laboratory.planned(path)
    assert len({case.problem for case in plan.cases.values() if hasattr(case, "problem")}) == 8


def test_the_set_up_of_parmentier_and_tkindt():
    path = DEFAULT.with_name("parmentier-tkindt.yaml")
    plan = laboratory.planned(path)
    assert len(plan.cases) == sum(run.block.role == "reference" for run in plan.runs()) == 420
    widest = list(plan.cases.values())[-1].build()
    assert (widest.n, widest.p.max() <= 100, 0.9 < widest.r.max() / (50.5 * 100 * 1.4) <= 1) == (
        100,
        True,
        True,
    )


def test_one_machine_among_several_is_not_dropped_in_silence():
    (note,) = plan_of(problems="identical", m=[1, 2]).notes
    assert re.match("WARNING: .* m = 1 is left out", note)
    assert not plan_of(problems=["single", "identical"], m=2).notes
