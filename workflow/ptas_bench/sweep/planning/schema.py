"""The config's JSON schema, for editors. `make schema` writes it to workflow/schemas/."""

import json
from typing import Any

from pydantic.json_schema import GenerateJsonSchema

from ptas_bench.sweep.planning.config import Config


def config_schema() -> dict[str, Any]:
    schema = Config.model_json_schema()
    schema["required"].remove("name")  # the file's name will do
    schema["$defs"]["Adversary"].pop("required")  # a program is called after its command
    return {"$schema": GenerateJsonSchema.schema_dialect, **schema}


if __name__ == "__main__":
    print(json.dumps(config_schema(), indent=1, ensure_ascii=False))
