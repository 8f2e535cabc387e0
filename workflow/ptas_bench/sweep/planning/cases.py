"""The instances of an experiment, described without building them."""

import glob
import re
from collections.abc import Iterator
from itertools import chain, product
from pathlib import Path
from typing import Annotated, Literal

from pydantic import BaseModel, Field, JsonValue

import ptas
from ptas.files.options import Options
from ptas.problems import Problem
from ptas_bench.families import family_named
from ptas_bench.families.noise import Model
from ptas_bench.instance_library.entry import Entry
from ptas_bench.instance_library.storage import selected
from ptas_bench.registry import problem_named
from ptas_bench.sweep.columns import NOISE_MARK
from ptas_bench.sweep.freshness.fingerprints import digest, sha256_of
from ptas_bench.sweep.planning.config import DEFAULT_MACHINES, Choice, Experiment, KnownFile, Noise, Reading
from ptas_bench.sweep.planning.known_table import read_known
from ptas_bench.sweep.planning.known_values import JobFile, KnownValues


class Noised(BaseModel):
    """How a case got its predictions. All its levels of noise share the reference of the plain one."""

    model: Model
    sigma: float
    plain_key: str


class _Case(BaseModel):
    key: str
    """Of its recipe. What was made by that recipe is known only once it is built."""
    label: str
    files: dict[str, str | None] = {}
    """The SHA-256 of each file that the config names for it."""
    noise: Noised | None = None

    @property
    def plain_key(self) -> str:
        return self.noise.plain_key if self.noise else self.key

    def build(self) -> ptas.Instance:
        """Without any noise."""
        raise NotImplementedError


class Generated(_Case):
    kind: Literal["family"] = "family"
    family: Choice
    problem: Problem
    n: int
    m: int
    seed: int
    as_written: dict[str, JsonValue] = {}
    """The option `file` as the config has it. In `family` it is the full path."""

    def build(self) -> ptas.Instance:
        return family_named(self.family.name).generate(
            self.problem, self.n, self.m, self.seed, self.family.options
        )


class FromFile(_Case):
    kind: Literal["file"] = "file"
    name: str
    path: Path
    m: int | None
    read: Reading

    def build(self) -> ptas.Instance:
        return ptas.read(self.path, self.m, **self.read.model_dump())


class FromLibrary(_Case):
    kind: Literal["library"] = "library"
    entry: Entry

    @property
    def problem(self) -> Problem:
        return problem_named(self.entry.problem)

    def build(self) -> ptas.Instance:
        return self.entry.instance()


Case = Annotated[Generated | FromFile | FromLibrary, Field(discriminator="kind")]


def seed_of(case: Case) -> int | None:
    if isinstance(case, FromFile):
        return None
    return case.seed if isinstance(case, Generated) else case.entry.seed


def is_of_a_users_family(case: Case) -> bool:
    return isinstance(case, Generated) and family_named(case.family.name).is_plug_in


def family_of(case: Case) -> Choice:
    """What its label is made of. Noise counts as two more options, unless the family has their names."""
    family = _plain_family_of(case)
    if not case.noise:
        return family
    sigma = case.noise.sigma
    own: dict[str, JsonValue] = {
        "noise": case.noise.model,
        "sigma": int(sigma) if sigma.is_integer() else sigma,
    }
    added = {f"noise_{key}" if key in family.options else key: value for key, value in own.items()}
    return Choice(name=family.name, options=family.options | added)


def noisy(case: Case, noise: Noise | None) -> Iterator[Case]:
    """The case at each level of noise, or as it is."""
    if not noise:
        yield case
        return
    for sigma in dict.fromkeys(noise.sigma):
        key = digest(case.key, noise.model, sigma)
        level = case.model_copy(update={"noise": Noised(model=noise.model, sigma=sigma, plain_key=case.key)})
        yield level.model_copy(update={"key": key, "label": family_of(level).label})


def _plain_family_of(case: Case) -> Choice:
    match case:
        case Generated():
            return case.family.model_copy(update={"options": case.family.options | case.as_written})
        case FromFile():
            return Choice(name=case.name)
        case FromLibrary():
            return Choice(name=case.entry.family, options=case.entry.options)


def saved_as(case: Case, plain_sha256: str) -> str:
    """Where, in the sweep's folder, the instance is kept as a job file. Other jobs get another name."""
    match case:
        case Generated():
            words = f"{case.family.name}-{case.problem.slug}-n{case.n}"
        case FromFile():
            words = case.path.stem
        case FromLibrary():
            words = case.entry.name
    stem = re.sub(r"[^A-Za-z0-9]+", "-", words).strip("-")[:80] or "jobs"
    noise = f"{NOISE_MARK}{case.noise.model}-{case.noise.sigma!r}" if case.noise else ""
    return f"instances/{stem}-{digest(case.plain_key, plain_sha256)}{noise}.json"


def cases_of(experiment: Experiment, config_folder: Path, data: Path | None = None) -> Iterator[Case]:
    yield from _from_files(experiment, config_folder, data)
    yield from _from_library(experiment)
    families = [variant for family in experiment.families or () for variant in family.variants()]
    for choice, problem in product(families, experiment.problems or ()):
        family = family_named(choice.name)
        label = choice.label
        files = {}
        as_written = {key: value for key, value in choice.options.items() if key == "file"}
        if as_written:
            path = matching_files(glob.escape(str(choice.options["file"])), config_folder, data)[0][1]
            choice = Choice(name=choice.name, options=choice.options | {"file": str(path)})
            files[str(path)] = sha256_of(path)
        machines = [1] if problem.single else [m for m in experiment.m or [DEFAULT_MACHINES] if m > 1]
        if problem not in family.problems:
            continue
        for n, m, seed in product(experiment.n or (), machines, experiment.seeds):
            key = digest(label, problem, n, m, seed)
            yield Generated(
                key=key,
                label=label,
                files=files,
                family=choice,
                problem=problem,
                n=n,
                m=m,
                seed=seed,
                as_written=as_written,
            )


def known_values(known: KnownFile, config_folder: Path, data: Path | None) -> KnownValues:
    _, path = matching_files(glob.escape(known.file), config_folder, data)[0]
    rows, notes = read_known(path, known.columns, known.decimal)
    return KnownValues(file=known.file, rows=rows, notes=notes)


def _from_library(experiment: Experiment) -> Iterator[FromLibrary]:
    if not experiment.library:
        return
    problems = experiment.problems or list(Problem)
    entries = [entry for entry in selected(experiment.library) if problem_named(entry.problem) in problems]
    if not entries:
        raise ptas.InputError(f"the library has no instance that fits the experiment {experiment.name!r}")
    for entry in entries:
        label = Choice(name=entry.family, options=entry.options).label
        yield FromLibrary(key=digest(entry.name, entry.digest), label=label, entry=entry)


def _from_files(experiment: Experiment, config_folder: Path, data: Path | None) -> Iterator[FromFile]:
    """Unless the experiment gives m, a file is run on the machines for which its value is known."""
    read = experiment.read
    found = [matching_files(pattern, config_folder, data) for pattern in experiment.files or ()]
    listed: dict[JobFile, list[int | None]] = {}
    if experiment.known and not experiment.m:
        known = known_values(experiment.known, config_folder, data)
        options = Options(**read.model_dump(exclude={"preemptive"}))
        listed = known.machines_for(chain.from_iterable(found), options)
    counts: list[int | None] = [*experiment.m] if experiment.m else [None]
    for matches, m in product(found, counts):
        for name, path in matches:
            for machines in listed.get(JobFile(name, path), [m]):
                key, files = digest(name, machines, read.model_dump()), {str(path): sha256_of(path)}
                yield FromFile(key=key, label=name, name=name, files=files, path=path, m=machines, read=read)


def matching_files(pattern: str, config_folder: Path, data: Path | None) -> list[JobFile]:
    """The names and paths of the files in the first folder that has any. A file's own name is no pattern."""
    pattern = str(Path(pattern).expanduser())
    for folder in filter(None, [data, Path.cwd(), config_folder]):
        names = (
            [pattern]
            if (folder / pattern).is_file()
            else sorted(glob.glob(pattern, root_dir=folder, recursive=True))
        )
        if found := [JobFile(name, (folder / name).resolve()) for name in names if (folder / name).is_file()]:
            return found
    in_data = f"in {data}, " if data else ""
    hint = "" if data else "; the key `data`, or --data, names another folder"
    raise ptas.InputError(
        f"no file matches {pattern!r}, {in_data}in the working folder or beside the config{hint}"
    )
