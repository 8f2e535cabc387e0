"""The plan of a sweep: all that is to be measured, as plain data. Reading it imports no plug-in."""

from collections.abc import Iterator
from functools import cached_property
from itertools import product
from pathlib import Path
from typing import Any, Literal, NamedTuple

from pydantic import BaseModel, ConfigDict

from ptas.result import Objective
from ptas_bench.plug_ins.option_values import whole
from ptas_bench.runner.algorithm import ALL, Algorithm
from ptas_bench.sweep.columns import MOST_JOBS_WITH_COMPLETIONS
from ptas_bench.sweep.freshness.fingerprints import COMPUTING, digest
from ptas_bench.sweep.planning.cases import Case, family_of, seed_of
from ptas_bench.sweep.planning.config import Choice
from ptas_bench.sweep.planning.entrants import entrant_from, on_terms
from ptas_bench.sweep.planning.known_values import KnownValues

Role = Literal["rated", "training", "reference"]
"""Rated runs go to runs.csv, those for training choose among variants, and references give the ratios."""
RULE_OF: dict[Role, str] = {"rated": "run", "training": "run", "reference": "reference"}
SPARE_SECONDS = 10


class Contestant(BaseModel):
    """One variant of an algorithm."""

    name: str
    options: dict[str, Any] = {}
    terms: dict[str, Any] = {}
    """Its keys that are no options, such as `command`."""
    given_files: list[str] = []
    source: str | None = None
    """The file to which a plug-in's name leads."""
    takes_eps: bool = False
    is_online: bool = False
    sees_noise: bool = False

    @cached_property
    def choice(self) -> Choice:
        return Choice(name=self.name, options=self.options)

    @cached_property
    def label(self) -> str:
        return self.choice.label

    @cached_property
    def algorithm(self) -> Algorithm:
        if ":" not in self.name:
            return entrant_from(self.name, self.options | self.terms).algorithm
        facts: dict[str, Any] = {"takes_eps": self.takes_eps, "is_online": self.is_online}
        return on_terms(Algorithm(self.name, self.name, ALL, "a plug-in", **facts), self.terms).algorithm

    @cached_property
    def key(self) -> str:
        return digest(self.model_dump())

    @cached_property
    def entry_key(self) -> str:
        """The same for all variants."""
        return digest(self.name, self.terms)

    @cached_property
    def threads(self) -> int:
        threads = whole(self.options.get("threads"))
        return threads if isinstance(threads, int) else 1


class Block(BaseModel):
    """Some variants of one algorithm on some instances, at each eps and in each repetition."""

    experiment: str
    role: Role
    contestants: list[Contestant]
    cases: list[str]
    eps: list[float | None]
    repetitions: int = 1
    time_limit: float
    memory_limit: float
    objective: Objective
    with_certificate: bool = False
    is_shown_by_job: bool = False

    def keeps_completions(self, n: int) -> bool:
        return self.role != "reference" and (self.is_shown_by_job or n <= MOST_JOBS_WITH_COMPLETIONS)

    @property
    def seconds_in_all(self) -> float:
        """Of one run. Writing a certificate gets the time limit again, and verifying it takes about as long.

        A reference is no contestant, and the first bound of a huge instance may take longer than its limit.
        """
        seconds = 3 * self.time_limit if self.with_certificate else self.time_limit
        return seconds + SPARE_SECONDS if self.role == "reference" else seconds


class Run(NamedTuple):
    number: int
    """Its place among all runs of the plan."""
    block: Block
    contestant: Contestant
    case: Case
    eps: float | None
    repetition: int

    @property
    def seed(self) -> int:
        """The first repetition has the instance's seed. The others are scattered, and fit an int in C."""
        seed = seed_of(self.case) or 0
        return int(digest(seed, self.repetition), 16) % 2**31 if self.repetition else seed


class Study(BaseModel):
    settings: Any
    """Its part of the config."""
    given_files: list[str] = []
    sources: list[str | None] = []
    """The files of its plug-ins."""


class Plan(BaseModel):
    model_config = ConfigDict(ser_json_inf_nan="constants")

    name: str
    config_file: str
    """From the working folder, or words for a config that has no file of the user's."""
    config_folder: Path
    data: Path | None
    code: str
    versions: dict[str, str]
    cases: dict[str, Case]
    batches: int
    blocks: list[Block]
    known: dict[str, KnownValues]
    """By experiment."""
    baselines: dict[str, str]
    """Of the experiments that name one."""
    studies: dict[str, Study]
    with_needs: list[str]
    """The algorithms for which `needs` names files, and is no option of theirs."""
    notes: list[str]

    @property
    def folder(self) -> Path:
        return Path("results", self.name)

    @property
    def environment(self) -> str:
        """Of our code and the libraries that compute. No saved result is used under another."""
        return digest(self.code, [self.versions[name] for name in ("python", *COMPUTING)])

    @cached_property
    def batch_of(self) -> dict[str, int]:
        """Instances are dealt out in turn, so that batches are about equally heavy."""
        plain = (key for key, case in self.cases.items() if not case.noise)
        batches = {key: place % self.batches for place, key in enumerate(plain)}
        return {key: batches[case.plain_key] for key, case in self.cases.items()}

    def runs(self) -> Iterator[Run]:
        """In the order of the results."""
        grid = (
            (block, contestant, self.cases[key], eps, repetition)
            for block in self.blocks
            for contestant, key, eps, repetition in product(
                block.contestants, block.cases, block.eps, range(block.repetitions)
            )
        )
        return (Run(number, *fields) for number, fields in enumerate(grid))

    def choices(self, experiments: list[str] | None = None) -> dict[str, dict[str, Choice]]:
        """For "family" and "algorithm", the name and options behind each label in these experiments."""
        rated = [block for block in self.blocks if block.role == "rated"]
        blocks = [block for block in rated if experiments is None or block.experiment in experiments]
        cases = {self.cases[key].label: self.cases[key] for block in blocks for key in block.cases}
        return {
            "family": {label: family_of(case) for label, case in cases.items()},
            "algorithm": {one.label: one.choice for block in blocks for one in block.contestants},
        }
