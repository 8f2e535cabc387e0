"""Reading YAML 1.2 within limits on depth and size, without changing a value's spelling."""

import io
from collections.abc import Callable, Iterable, Mapping
from itertools import chain
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.composer import MaxDepthExceededError
from ruamel.yaml.constructor import DuplicateKeyError, SafeConstructor
from ruamel.yaml.error import YAMLError
from ruamel.yaml.nodes import MappingNode, Node, ScalarNode, SequenceNode

from ptas.errors import InputError

MOST_DEPTH = 50
MOST_CHARACTERS = 10_000_000
_TOO_DEEP = f"it is nested deeper than the limit of {MOST_DEPTH} levels"
_TOO_LONG = f"it is longer than the limit of {MOST_CHARACTERS:,} characters"


class Numeral(str):
    """A number that Python would spell differently, such as 010 or 1.10. Where text is wanted, it is text."""

    number: int | float


def read_yaml(text: str) -> Any:
    if len(text) > MOST_CHARACTERS:
        raise InputError(_TOO_LONG)
    yaml = YAML(typ="safe", pure=True)
    yaml.Constructor, yaml.max_depth = _AsTyped, MOST_DEPTH
    try:
        return yaml.load(text)
    except InputError:
        raise
    except MaxDepthExceededError as error:
        raise InputError(f"{_TOO_DEEP}, on line {error.problem_mark.line + 1}") from None
    except DuplicateKeyError as error:
        key = error.problem.split('"')[1]
        raise InputError(f"the key {key!r} on line {error.problem_mark.line + 1} is repeated") from None
    except (YAMLError, ValueError) as error:  # as for a number of thousands of digits
        raise InputError(f"it is not valid YAML: {' '.join(str(error).split())}") from None


def yaml_text(document: object) -> str:
    yaml, text = YAML(pure=True), io.StringIO()
    yaml.dump(document, text)
    return text.getvalue()


def value_in(text: str) -> Any:
    """What a text from a command line would be as a value in a config."""
    try:
        return read_yaml(text)
    except InputError:
        return text


def with_numerals(value: Any, convert: Callable[[Numeral], object]) -> Any:
    """The value with each numeral in it converted."""
    if type(value) is list:
        return [with_numerals(item, convert) for item in value]
    if type(value) is dict:
        return {key: with_numerals(item, convert) for key, item in value.items()}
    return convert(value) if isinstance(value, Numeral) else value


def require_bounded(document: object) -> None:
    """For YAML's nodes, or the lists and mappings made of them.

    A few lines of aliases can stand for billions of values, so what aliases share is visited once.
    """
    sizes: dict[tuple[int, int], int] = {}

    def size_of(value: object, depth: int) -> int:
        if depth > MOST_DEPTH:
            raise InputError(f"{_TOO_DEEP}, or an alias stands inside what it names")
        if (parts := _parts_of(value)) is None:
            text = value.value if isinstance(value, ScalarNode) else value
            return 1 + len(text) if isinstance(text, str) else 1
        if (key := (id(value), depth)) not in sizes:
            sizes[key] = 1 + sum(size_of(part, depth + 1) for part in parts)
        return sizes[key]

    if size_of(document, 1) > MOST_CHARACTERS:
        raise InputError(f"{_TOO_LONG}, with its aliases written out")


def _parts_of(value: object) -> Iterable[object] | None:
    match value:
        case MappingNode():
            return chain.from_iterable(value.value)
        case SequenceNode():
            return list(value.value)
        case Mapping():
            return chain.from_iterable(value.items())
        case list() | tuple():
            return value
    return None


class _AsTyped(SafeConstructor):
    def construct_document(self, node: Node) -> Any:
        require_bounded(node)  # before merge keys copy what they name
        return super().construct_document(node)

    def construct_number(self, node: ScalarNode) -> int | float | Numeral:
        number: int | float = SafeConstructor.yaml_constructors[node.tag](self, node)
        if str(number) == node.value:
            return number
        numeral = Numeral(node.value)
        numeral.number = number
        return numeral


_AsTyped.add_constructor("tag:yaml.org,2002:int", _AsTyped.construct_number)
_AsTyped.add_constructor("tag:yaml.org,2002:float", _AsTyped.construct_number)
_AsTyped.add_constructor("tag:yaml.org,2002:timestamp", _AsTyped.construct_yaml_str)  # 1.2 has no dates
