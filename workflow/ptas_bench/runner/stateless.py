"""Telling from a plug-in's code that one call can leave nothing behind for the next.

A fresh process costs ten times as much as a small run, so the runs of such a plug-in share one. Any other
keeps a process for each run, or a cache or a random generator in its module would make a result depend on the
runs before it. The test errs on that side. It guards against accidents, and is no sandbox.
"""

import builtins
import dis
import sys
from collections.abc import Iterator
from functools import cache
from types import CodeType, FunctionType

from ptas.online.rules import rule_behind

LIBRARIES = ("bisect", "heapq", "itertools", "math", "numpy", "ptas", "random", "time")
"""They remember nothing that could change a result. Their global generators are seeded before each run."""
_OPERATIONS_THAT_LAST = {"STORE_GLOBAL", "DELETE_GLOBAL", "STORE_ATTR", "DELETE_ATTR", "IMPORT_NAME"}
_BUILT_INS_THAT_REACH_OUT = {"delattr", "eval", "exec", "getattr", "globals", "open", "setattr", "vars"}
_CONSTANTS = (bool, int, float, str, range, type(None))


def is_stateless(plug_in: object, options: tuple[object, ...] = ()) -> bool:
    """Whether it reaches only its arguments, constants, the LIBRARIES, and functions of the same sort.

    The values of its `options` must be constants too, as all its runs get the same objects.
    """
    return (
        isinstance(plug_in, FunctionType) and _has_stateless_code(plug_in) and _keeps_nothing(options, set())
    )


@cache
def _has_stateless_code(plug_in: FunctionType) -> bool:
    return _keeps_nothing(rule_behind(plug_in), set())


def _keeps_nothing(value: object, met: set[FunctionType]) -> bool:
    if type(value) in _CONSTANTS or _is_of_a_library(value):
        return True
    if type(value) is tuple or type(value) is frozenset:
        return all(_keeps_nothing(member, met) for member in value)
    if not isinstance(value, FunctionType) or value.__closure__ or vars(value):
        return False
    if value in met:
        return True
    met.add(value)
    reached = [*(value.__defaults__ or ()), *(value.__kwdefaults__ or {}).values()]
    for instruction in _instructions_of(value.__code__):
        operation, name = instruction.opname, instruction.argval
        is_private = instruction.opcode in dis.hasname and name.startswith("__")
        if operation in _OPERATIONS_THAT_LAST or is_private:
            return False
        if operation in ("LOAD_GLOBAL", "LOAD_NAME"):
            if name in value.__globals__:
                reached.append(value.__globals__[name])
            elif name in _BUILT_INS_THAT_REACH_OUT or not hasattr(builtins, name):
                return False
    return _keeps_nothing(tuple(reached), met)


def _is_of_a_library(value: object) -> bool:
    """A library, or what it has under the value's name, which a method of the user's generator is not."""
    name = getattr(value, "__name__", None)
    libraries = [sys.modules[library] for library in LIBRARIES if library in sys.modules]
    return isinstance(name, str) and any(value is one or value is vars(one).get(name) for one in libraries)


def _instructions_of(code: CodeType) -> Iterator[dis.Instruction]:
    """With those of its lambdas, comprehensions and inner functions."""
    yield from dis.get_instructions(code)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _instructions_of(constant)
