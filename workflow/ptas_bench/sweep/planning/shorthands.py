"""Annotations that tell the config's JSON schema of the short forms which its model accepts."""

from typing import Any

from pydantic import GetJsonSchemaHandler

Schema = dict[str, Any]
NUMBER = {"type": "number"}
CHOICE = {
    "anyOf": [
        {"type": "string"},
        {"type": "object", "properties": {"name": {"type": "string"}}, "required": ["name"]},
    ]
}
"""An algorithm or a family: its name, or a mapping of its name and its options."""


class OneWillDo:
    """In place of a list."""

    def __get_pydantic_json_schema__(self, core: Any, handler: GetJsonSchemaHandler) -> Schema:
        schema = handler(core)
        return {"anyOf": [schema, schema["items"]]}


class Also:
    def __init__(self, other: Schema) -> None:
        self._other = other

    def __get_pydantic_json_schema__(self, core: Any, handler: GetJsonSchemaHandler) -> Schema:
        return {"anyOf": [handler(core), self._other]}
