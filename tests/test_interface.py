"""Every public name explains itself, and its example runs."""

import doctest
import inspect
from dataclasses import fields
from pathlib import Path

import pytest

import ptas
import ptas_bench

ROOT = Path(__file__).parents[1]
PUBLIC = {name: getattr(package, name) for package in (ptas, ptas_bench) for name in package.__all__}
CALLED = [
    name for name, thing in PUBLIC.items() if inspect.isfunction(thing) or name in ("Instance", "Schedule")
]


@pytest.mark.parametrize("name", PUBLIC)
def test_its_example_runs(name, tmp_path, monkeypatch):
    for folder in "config", "results", "tests":
        (tmp_path / folder).symlink_to(ROOT / folder)
    monkeypatch.chdir(tmp_path)
    names = dict(vars(inspect.getmodule(PUBLIC[name])))
    example = doctest.DocTestParser().get_doctest(PUBLIC[name].__doc__, names, name, None, 0)
    outcome = doctest.DocTestRunner().run(example)
    assert outcome.attempted > 0
    assert outcome.failed == 0


@pytest.mark.parametrize("name", CALLED)
def test_its_parameters_and_result_are_explained(name):
    text = PUBLIC[name].__doc__
    assert [one for one in inspect.signature(PUBLIC[name]).parameters if f"{one}: " not in text] == []
    assert "Returns:" in text or inspect.isclass(PUBLIC[name])


def test_a_result_explains_each_field():
    assert [field.name for field in fields(ptas.Result) if f"{field.name}: " not in ptas.Result.__doc__] == []
