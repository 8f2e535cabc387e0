"""Finding the file behind a module's name. A plug-in's file is found by path, whatever else has its name."""

import hashlib
import importlib.util
import os
import sys
from contextlib import suppress
from functools import cache
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path

OWN_PACKAGES = ("ptas", "baselines", "ptas_bench")
_STAND_IN = "_plug_ins_"
_folders: list[str] = []


def open_to_plug_ins(config_folder: Path) -> None:
    """Plug-ins may lie in the working folder or beside the config."""
    _folders[:] = dict.fromkeys([str(Path.cwd()), str(config_folder.resolve())])
    _import_our_baselines()
    # Last, so that plug-ins can import the files beside them, and these hide no library.
    sys.path += [folder for folder in _folders if folder not in sys.path]


def search_folders() -> list[Path]:
    return [Path.cwd(), *map(Path, _folders)]


def find_path(name: str) -> Path | None:
    """The file or folder of this name in the working folder, or else beside the config."""
    for folder in search_folders():
        with suppress(OSError, ValueError):  # such as a name that is too long
            if name and (path := folder / os.path.expanduser(name)).exists():
                return path
    return None


def import_name(module: str) -> str:
    """The name by which to import a plug-in's module: its own, unless that leads to another file."""
    return _import_name(module, tuple(_folders))


def written_name(module: str) -> str:
    """Undoes `import_name`."""
    return module.partition(".")[2] if module.startswith(_STAND_IN) else module


def source_of(module: str) -> Path | None:
    """Found without running any of it."""
    _import_our_baselines()
    top, _, rest = module.partition(".")
    if top in sys.builtin_module_names:
        return None
    if top in OWN_PACKAGES:
        return source_in(Path(sys.modules[top].__path__[0]).parent, module)
    spec = _spec(rest, list(sys.modules[top].__path__)) if top.startswith(_STAND_IN) else _spec(module, None)
    return Path(spec.origin) if spec and spec.origin and spec.origin.endswith(".py") else None


def source_in(folder: Path, module: str) -> Path | None:
    stem = folder.joinpath(*module.split("."))
    return next(
        (path for path in (stem / "__init__.py", Path(f"{stem}.py")) if module and path.is_file()), None
    )


def _import_our_baselines() -> None:
    """A notebook or a script looks in its own folder first, where a user's baselines.py may lie."""
    if "baselines" not in sys.modules:
        elsewhere = [folder for folder in sys.path if not Path(folder, "baselines.py").exists()]
        if (spec := PathFinder.find_spec("baselines", elsewhere)) and spec.loader:
            sys.modules["baselines"] = module = importlib.util.module_from_spec(spec)
            spec.loader.exec_module(module)


@cache
def _import_name(module: str, folders: tuple[str, ...]) -> str:
    for folder in folders:
        if (spec := _spec(module, [folder])) and spec.origin:
            return module if _leads_to(folder, module.partition(".")[0]) else f"{_package(folder)}.{module}"
    return module


def _leads_to(folder: str, top: str) -> bool:
    """Whether `import top` finds the file or package in this folder."""
    try:
        found = importlib.util.find_spec(top)
    except ValueError:  # such as __main__
        return False
    places = (found.submodule_search_locations or [found.origin or ""]) if found else []
    return any(os.path.isabs(place) and Path(place).parent.resolve() == Path(folder) for place in places)


def _package(folder: str) -> str:
    """Make a package that stands for the folder."""
    name = _STAND_IN + hashlib.sha256(os.fsencode(folder)).hexdigest()[:8]
    if name not in sys.modules:
        spec = ModuleSpec(name, None, is_package=True)
        spec.submodule_search_locations = [folder]
        sys.modules[name] = importlib.util.module_from_spec(spec)
    return name


def _spec(module: str, folders: list[str] | None) -> ModuleSpec | None:
    spec = None
    for part in module.split("."):
        spec = PathFinder.find_spec(part, folders) if part else None
        if spec is None:
            return None
        folders = list(spec.submodule_search_locations or [])
    return spec
