"""What all sections of a config share: the short forms that they accept, also in the JSON schema."""

from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, GetJsonSchemaHandler, model_validator

from ptas_bench.registry import require_known

Item = TypeVar("Item")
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


def as_list(given: Any) -> Any:
    if given is None:
        return []
    return given if isinstance(given, list) else [given]


Several = Annotated[list[Item], BeforeValidator(as_list), Field(min_length=1), OneWillDo()]
FileName = Annotated[str, Field(pattern=r"^\w[\w.-]*$", max_length=100), Also(NUMBER)]


class Section(BaseModel):
    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        validate_default=True,
        coerce_numbers_to_str=True,
        ser_json_inf_nan="constants",
    )

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, given: Any) -> Any:
        if isinstance(given, dict):
            for key in given:
                require_known("key", key, cls.model_fields)
        return given
