"""Making a value from a config or a command line fit the parameter that it is for."""

import inspect
import math
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any, Optional

from pydantic import PydanticUserError, TypeAdapter, ValidationError

from ptas.errors import InputError
from ptas_bench.plug_ins.yaml_text import Numeral, value_in, with_numerals

_IN_WORDS = {"bool": "true or false", "int": "a whole number", "float": "a number", "string": "text"}
"""By the first word of the type of pydantic's error."""


def fitted(value: Any, parameter: inspect.Parameter, function: Callable[..., Any], as_text: bool) -> Any:
    """`as_text` says that the value is from a command line, which makes text of everything."""
    typed = value_in(value) if as_text else value
    read = with_numerals(typed, lambda numeral: numeral.number)
    text = value if as_text else _as_text(value)
    if adapter := _adapter(function, parameter):
        return _converted(adapter, read, _as_text(typed) if isinstance(typed, list | dict) else text)
    # A default is only an example: `depth=3` may also take 2.5 or "auto".
    default = parameter.default
    if isinstance(default, str):
        return str(value) if isinstance(value, str) else read
    if isinstance(default, bool) and isinstance(read, str):
        with suppress(ValidationError):
            return _adapter_of(bool).validate_python(read)
    if isinstance(default, int | float) and isinstance(typed, str):
        return whole(typed) if isinstance(default, int) and "e" in typed.lower() else number(typed)
    return read


def number(value: Any) -> Any:
    """The number that a text spells. Any other value is returned as it is."""
    read = value_in(value) if isinstance(value, str) else None
    if isinstance(read, Numeral):
        return read.number
    return read if type(read) in (int, float) else value


def whole(value: Any) -> Any:
    """As `number`, but an int wherever that is the same."""
    found = number(value)
    return int(found) if isinstance(found, float) and found.is_integer() else found


def _as_text(value: Any) -> Any:
    if isinstance(value, list):
        return list(map(_as_text, value))
    if isinstance(value, dict):
        return {key: _as_text(item) for key, item in value.items()}
    return str(value) if isinstance(value, Numeral) or type(value) in (bool, int, float) else value


def _converted(adapter: TypeAdapter[Any], read: Any, text: Any) -> Any:
    """What fits already stays as it is. So an int is no float, which would change labels and instances."""
    if isinstance(read, float) and math.isnan(read):
        raise InputError("is not a number; it must be a number")
    for candidate in read, whole(read) if isinstance(read, float) else read:
        with suppress(ValidationError):
            adapter.validate_python(candidate, strict=True)
            return candidate
    try:
        return adapter.validate_python(text)
    except ValidationError as invalid:
        errors = invalid.errors()
        wanted = [
            _IN_WORDS.get(error["type"].partition("_")[0], error["msg"].removeprefix("Input should be "))
            for error in errors
        ]
        each = "a list, each value " if errors[0]["loc"] and isinstance(errors[0]["loc"][0], int) else ""
        raise InputError(f"is {read!r}; it must be {each}{' or '.join(dict.fromkeys(wanted))}") from None


def _adapter(function: Callable[..., Any], parameter: inspect.Parameter) -> TypeAdapter[Any] | None:
    """None if the parameter has no annotation that pydantic can use."""
    kind = parameter.annotation
    if isinstance(kind, str):
        try:
            kind = eval(kind, getattr(inspect.unwrap(function), "__globals__", {}))
        except Exception:  # it names something that only a type checker imports
            return None
    if kind in (parameter.empty, Any):
        return None
    with suppress(PydanticUserError, TypeError):
        return _adapter_of(Optional[kind] if parameter.default is None else kind)  # noqa: UP045
    return None


@cache
def _adapter_of(kind: Any) -> TypeAdapter[Any]:
    return TypeAdapter(kind)
