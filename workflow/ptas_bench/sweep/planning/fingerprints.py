"""Short hashes of data, files and source code. A run is repeated only when one of them changes."""

import ast
import hashlib
import json
import re
import sysconfig
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

from ptas_bench.plug_ins.module_lookup import OWN_PACKAGES, source_in, source_of, written_name

_source_of = cache(source_of)
_as_json = json.JSONEncoder(sort_keys=True).encode
_INSTALLED = [sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib")]
_IMPORT_STATEMENT = re.compile(
    rb"^ *(from [\w.]+ import (?:\([^)]*\)|.*)|import [\w.]+(?: as \w+)?(?: *#.*)?$)", re.MULTILINE
)
"""Our own files are formatted, so this finds all their imports. Parsing them whole takes half a second."""


def digest(*parts: object) -> str:
    return hashlib.sha256(_as_json(parts).encode()).hexdigest()[:16]


def file_digest(path: Path) -> str:
    status = path.stat()
    return _content_digest(path, status.st_size, status.st_mtime_ns)


@cache
def _content_digest(path: Path, *_: int) -> str:
    return sha256_of(path)[:16]


def sha256_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@cache
def source_digest(module: str) -> str:
    return digest(
        sorted((written_name(name), file_digest(path)) for name, path in sources_of(module).items())
    )


def sources_of(module: str) -> dict[str, Path]:
    """The module and all that it imports, however indirectly, but for other people's libraries."""
    followed = (*OWN_PACKAGES, module.partition(".")[0])
    found = {}
    waiting = [module]
    while waiting:
        name = waiting.pop()
        path = None if name in found else _source_of(name)
        if path and (name.partition(".")[0] in followed or not is_installed(path)):
            found[name] = path
            waiting += _imports(name, path)
    return found


def modules_beside(script: Path) -> list[Path]:
    """What a Python script imports from its own folder, however indirectly."""
    found = {"__main__": script}
    waiting = ["__main__"]
    while waiting:
        importer = waiting.pop()
        with suppress(SyntaxError, ValueError, OSError):  # the run will say what is wrong with it
            for imported in _imports(importer, found[importer]):
                parts = imported.split(".")
                for name in (".".join(parts[:depth]) for depth in range(1, len(parts) + 1)):
                    if name not in found and (path := source_in(script.resolve().parent, name)):
                        found[name] = path
                        waiting.append(name)
    return list(found.values())[1:]


def is_installed(path: Path) -> bool:
    return any(map(path.is_relative_to, _INSTALLED))


def _imports(module: str, path: Path) -> list[str]:
    return _imports_at(module, path, file_digest(path))


@cache
def _imports_at(module: str, path: Path, _: str) -> list[str]:
    package = module.split(".")
    if path.name == "__init__.py":
        package.append("__init__")
    source = path.read_bytes()
    if package[0] in OWN_PACKAGES:
        source = b"\n".join(_IMPORT_STATEMENT.findall(source))
    names = []
    for node in _statements(ast.parse(source)):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            base = ".".join([*(package[: -node.level] if node.level else []), *filter(None, [node.module])])
            names += [base, *(f"{base}.{alias.name}" for alias in node.names)]
    return names


def _statements(node: ast.AST) -> Iterator[ast.AST]:
    """`ast.walk` without the expressions, which hold no import and are most of the tree."""
    for child in ast.iter_child_nodes(node):
        if not isinstance(child, ast.expr):
            yield child
            yield from _statements(child)
