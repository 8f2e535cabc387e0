"""Noting which files a user's code reads, lists and looks for, in the process that runs it.

The notes go to a file as they are made, so they survive a kill, and the code's own forks add theirs. They
hold no hashes, which would cost the run time. Whoever reads the notes works those out.
"""

import importlib.util
import json
import os
import sys
import sysconfig
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from importlib.machinery import ModuleSpec, SourceFileLoader
from pathlib import Path
from typing import Any, NoReturn, cast

import numba

from ptas_bench.plug_ins.module_lookup import search_folders, written_name
from ptas_bench.sweep.freshness.fingerprints import OUR_FOLDERS, is_installed, sha256_of, stamp_of
from ptas_bench.sweep.freshness.inputs import CHANGED, Aspect, Input, state_of

_NO_INPUTS = tuple(f"{folder}/" for folder in ("/proc", "/sys", "/dev/fd", *OUR_FOLDERS))
_STANDARD_LIBRARY = f"{sysconfig.get_path('stdlib')}/"
_COMPILED_KERNELS = ".nbi", ".nbc"
_READING_EVENTS = {"ctypes.dlopen", "sqlite3.connect", "subprocess.Popen"}
"""Audit events whose first argument is a file that is used without Python's `open`."""


class _Observer:
    def __init__(self, *own_folders: Path) -> None:
        self.notes: Path | None = None
        self.noted: set[tuple[str, str, str | None]] = set()
        self._own_folders = set(map(os.path.abspath, own_folders))
        self._threads = threading.local()
        self._folders = sorted(search_folders(), key=lambda folder: -len(folder.parts))

    def install(self) -> None:
        sys.addaudithook(self._hear)
        sys.meta_path.insert(0, self)
        for name in "stat", "lstat", "access":  # there is no audit event for `exists`
            setattr(os, name, self._noting_presence(getattr(os, name)))

    def find_spec(self, module: str, path: Sequence[str] | None, target: Any = None) -> ModuleSpec | None:
        """Any import passes here, also one of a C extension, by `importlib`, or of what does not exist."""
        others = (finder for finder in sys.meta_path if finder is not self and hasattr(finder, "find_spec"))
        spec = next(filter(None, (finder.find_spec(module, path, target) for finder in others)), None)
        if spec and not (spec.origin and spec.has_location):
            return spec
        if spec and spec.origin and (is_installed(Path(spec.origin)) or spec.origin.startswith(_NO_INPUTS)):
            self._note("read", spec.origin)
            return spec
        for folder in path or sys.path:  # a module that appears in one of these may take its place
            for ending in "", ".py":
                self._note("presence", os.path.join(folder, module.rpartition(".")[2] + ending))
        if spec and spec.origin:
            packages = written_name(module).split(".")[: None if spec.submodule_search_locations else -1]
            self._note("read", spec.origin, os.path.join(*packages, os.path.basename(spec.origin)))
            if type(spec.loader) is SourceFileLoader:
                spec.loader = _WithoutBytecode(module, spec.origin)
        return spec

    def _hear(self, event: str, arguments: tuple[Any, ...]) -> None:
        if event == "open":
            path, _, flags = arguments
            if flags & (os.O_TRUNC | os.O_EXCL):
                self._note("replaced", path)
            elif flags & os.O_ACCMODE == os.O_WRONLY:
                self._note("extended", path)
            else:
                self._note("read", path)
        elif event in _READING_EVENTS:
            self._note("read", arguments[0])
            if event == "subprocess.Popen":  # the program may be an interpreter, and this its script
                self._note("read", self._first_file_among(arguments[1][1:]))
        elif event in ("os.listdir", "os.scandir") and not _is_called_by_importlib():
            self._note("listing", arguments[0] or ".")
        elif event == "os.mkdir":
            self._note("extended", arguments[0])
        elif event in ("os.remove", "os.rename"):
            self._note("removed", arguments[0])
            if event == "os.rename":
                self._note("replaced", arguments[1])
        elif event == "tempfile.mkdtemp":
            self._own_folders.add(os.path.abspath(os.fsdecode(arguments[0])))

    def _noting_presence(self, function: Callable[..., Any]) -> Callable[..., Any]:
        def noting(path: Any, *arguments: Any, **options: Any) -> Any:
            if not options.get("dir_fd"):
                self._note("presence", path)
            return function(path, *arguments, **options)

        return noting

    def _first_file_among(self, words: Sequence[str]) -> str | None:
        with self._unobserved():
            return next(filter(stamp_of, words), None)

    @contextmanager
    def _unobserved(self) -> Iterator[None]:
        self._threads.is_noting = True
        try:
            yield
        finally:
            self._threads.is_noting = False

    def _name_of(self, given: str) -> str | None:
        """A repeat puts the working folder and that of the config together."""
        path = Path(os.path.normpath(given))
        if not path.is_absolute():
            return str(path)
        near = [folder for folder in self._folders if path.is_relative_to(folder)]
        return str(path.relative_to(near[0])) if near and not is_installed(path) else None

    def _note(self, kind: str, given: object, name: str | None = None) -> None:
        if getattr(self._threads, "is_noting", False) or not isinstance(given, str | bytes | os.PathLike):
            return
        given = os.fsdecode(given)
        if given.endswith(".pyc"):
            with suppress(ValueError):
                given = importlib.util.source_from_cache(given)
        path = os.path.abspath(given)
        if (kind, path, name) in self.noted or self._is_no_input(path):
            return
        self.noted.add((kind, path, name))
        with self._unobserved():
            self._write(kind, path, name or self._name_of(given))

    def _is_no_input(self, path: str) -> bool:
        if f"{path}/".startswith(_NO_INPUTS) or path.endswith(_COMPILED_KERNELS) or "__pycache__" in path:
            return True
        if path.startswith(_STANDARD_LIBRARY) and "-packages" not in path:  # Python's version covers it
            return True
        return not self._own_folders.isdisjoint([path, *map(str, Path(path).parents)])

    def _write(self, kind: str, path: str, name: str | None) -> None:
        state: object = None
        if kind == "read":
            state = stamp_of(path)
            if not state and os.path.exists(path):  # a folder or a pipe
                return
        elif kind in ("listing", "presence"):
            state = state_of(cast(Aspect, kind), Path(path))
        assert self.notes
        with open(self.notes, "ab", buffering=0) as notes:
            notes.write(json.dumps([kind, path, state, name]).encode() + b"\n")


class _WithoutBytecode(SourceFileLoader):
    """Python trusts its cached bytecode after an edit that keeps a file's size and its second of writing."""

    def path_stats(self, path: str) -> NoReturn:
        raise OSError


def _is_called_by_importlib() -> bool:
    """It lists the working folder in search of modules, which must not make all its files count."""
    return "importlib" in sys._getframe(2).f_code.co_filename


_observer: _Observer | None = None


def observe(notes: Path, results: Path) -> None:
    """From now on, write to the file `notes` what this process reads outside the sweep's own `results`."""
    global _observer
    is_first = _observer is None
    _observer = _observer or _Observer(results, notes.parent)
    _observer.notes, _observer.noted = notes, set()
    if is_first:
        _observer.install()
        # numba would use a cached kernel after a change to any file but the one that defines it.
        numba.config.CACHE_DIR = str(notes.with_name("kernels"))


def observed(notes: Path) -> list[Input]:
    """The inputs in the notes. What the code wrote before it read it, or removed for good, is its own."""
    entries = list(map(json.loads, notes.read_bytes().splitlines())) if notes.exists() else []
    written = {path for kind, path, _, _ in entries if kind in ("replaced", "extended", "removed")}
    its_own = {path for kind, path, _, _ in entries if kind == "removed" and not os.path.exists(path)}
    inputs = []
    for kind, path, state, name in entries:
        if kind == "replaced":
            its_own.add(path)
        elif kind == "read" and path not in its_own:
            content = state and sha256_of(path)
            is_as_it_was_read = not state or stamp_of(path) == tuple(state)
            inputs.append(
                Input("content", os.path.relpath(path), content if is_as_it_was_read else CHANGED, name)
            )
        elif kind in ("listing", "presence") and path not in written:
            inputs.append(Input(kind, os.path.relpath(path), state))
    return inputs
