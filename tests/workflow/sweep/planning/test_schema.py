"""The JSON schema says what the model does."""

import json

import jsonschema
import pytest

from ptas_bench.plug_ins.yaml_text import with_numerals
from ptas_bench.sweep.layout import project_folder
from ptas_bench.sweep.planning.config_file import read_config_file
from ptas_bench.sweep.planning.schema import config_schema

ROOT = project_folder()
SCHEMA = json.loads((ROOT / "workflow/schemas/config.schema.json").read_text(encoding="utf-8"))
GRID = {"name": "a", "problems": "all", "families": "bursts", "n": 5, "algorithms": "smith"}
CONFIGS = [*ROOT.glob("config/**/*.yaml"), *ROOT.glob("tests/formats/**/config.yaml")]


def test_the_file_is_that_of_the_model():
    assert json.loads(json.dumps(config_schema())) == SCHEMA, "run `make schema`"


@pytest.mark.parametrize("path", sorted(CONFIGS), ids=lambda path: str(path.relative_to(ROOT)))
def test_every_config_fits(path):
    jsonschema.validate(with_numerals(read_config_file(path), lambda numeral: numeral.number), SCHEMA)


@pytest.mark.parametrize(
    "mistake",
    [{"seedz": 3}, {"n": 0}, {"n": []}, {"n": "many"}, {"problems": "singel"}, {"algorithms": {"gap": 1}}],
)
def test_a_mistake_does_not(mistake):
    jsonschema.validate({"experiments": GRID}, SCHEMA)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate({"experiments": GRID | mistake}, SCHEMA)
