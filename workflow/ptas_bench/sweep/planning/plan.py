"""From a config to the list of runs, each under a key that covers all that its result depends on."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Collection, Iterator
from functools import cached_property
from itertools import product
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from ptas import InputError
from ptas.result import Objective
from ptas_bench.algorithms import algorithm_named
from ptas_bench.families import family_named
from ptas_bench.plug_ins.option_values import whole
from ptas_bench.registry import require_known
from ptas_bench.runner.algorithm import Algorithm
from ptas_bench.runner.processes import allowed_seconds
from ptas_bench.sweep.columns import AXES, option_columns
from ptas_bench.sweep.planning.cases import (
    Case,
    FromFile,
    FromLibrary,
    Generated,
    cases_of,
    family_of,
    known_values,
    noisy,
    saved_as,
)
from ptas_bench.sweep.planning.config import Choice, Config, Experiment, OwnTable, entered
from ptas_bench.sweep.planning.dependencies import Written
from ptas_bench.sweep.planning.entrants import Entrant
from ptas_bench.sweep.planning.fingerprints import digest, file_digest, source_digest, sources_of
from ptas_bench.sweep.planning.notes import notes_on
from ptas_bench.sweep.planning.searches import search_of, start_file

STUDY_NAMES = "ledger", "adversaries", "shrinking"
SPARE_SECONDS = 10
SPARE_MINUTES = 10
MINUTES_FOR_A_STUDY = 120
MEGABYTES_OF_THE_INTERPRETER = 1000


class Run(BaseModel):
    key: str
    experiment: str
    case: str
    algorithm: Choice
    eps: float | None
    time_limit: float
    memory_limit: float
    objective: Objective = "completion"
    is_reference: bool = False
    with_certificate: bool = False
    repetition: int = 0

    @property
    def seconds_in_all(self) -> float:
        """Writing a certificate gets the time limit again, and verifying it takes about as long.

        A reference is no contestant, and the first bound of a huge instance may take longer than its limit.
        """
        seconds = 3 * self.time_limit if self.with_certificate else self.time_limit
        return seconds + SPARE_SECONDS if self.is_reference else seconds

    @property
    def threads(self) -> int:
        threads = whole(self.algorithm.options.get("threads"))
        return threads if isinstance(threads, int) else 1


def _run_of(
    experiment: Experiment,
    case: Case,
    choice: Choice,
    fingerprint: str,
    sees_noise: bool = False,
    **terms: Any,
) -> Run:
    """`terms` are the fields that the experiment does not settle. Runs with one key are made only once."""
    terms = {
        "time_limit": experiment.time_limit,
        "memory_limit": experiment.memory_limit,
        "objective": experiment.objective,
    } | terms
    key = digest(case.key if sees_noise else case.plain_key, choice.label, fingerprint, terms)
    return Run(key=key, experiment=experiment.name, case=case.key, algorithm=choice, **terms)


def _with_several_variants(experiment: Experiment) -> list[str]:
    return [name for name, labels in experiment.variants.items() if len(labels) > 1]


class Plan:
    """`runs` are rated, `training` only chooses among variants, and `references` give the ratios."""

    def __init__(
        self, config: Config, config_folder: Path, data_fingerprints: dict[str, str] | None = None
    ) -> None:
        """A step of a sweep gets the `data_fingerprints` from its start, as runs may write to those files."""
        self.config = config
        self.data_fingerprints = dict(data_fingerprints or {})
        self.config_folder = config_folder.resolve()
        self.folder = Path("results", config.name)
        self.written = Written(self.folder / "work" / "written")
        self.cases: dict[str, Case] = {}
        self._entrants: dict[str, Entrant] = {}
        self.data = Path(config.data).expanduser().resolve() if config.data else None
        if self.data and not self.data.is_dir():
            raise InputError(f"the folder of data, {config.data}, does not exist")
        self.known = {
            one.name: known_values(one, self.config_folder, self.data) for one in config.experiments
        }
        self._algorithms: dict[str, Algorithm] = {}
        self.runs: list[Run] = []
        self.training: list[Run] = []
        references: dict[str, Run] = {}
        for experiment in config.experiments:
            cases = self._cases_of(experiment)
            self.runs += self._runs_of(experiment, cases, experiment.variants)
            references |= {run.key: run for run in self._references_of(experiment, cases)}
            if experiment.training_seeds and (varied := _with_several_variants(experiment)):
                training = experiment.model_copy(
                    update={"seeds": experiment.training_seeds, "eps": [min(experiment.eps)]}
                )
                self.training += self._runs_of(training, self._cases_of(training), varied)
        self.references = list(references.values())
        self._reference_keys = set(references)
        self.searches = [
            search_of(wanted, number, self.config_folder, self.data)
            for number, wanted in enumerate(config.adversaries, 1)
        ]
        self._plain_cases = [key for key, case in self.cases.items() if not case.noise]
        self.batches = min(config.batches, len(self._plain_cases))
        self._require_known_axes()

    def _cases_of(self, experiment: Experiment) -> list[Case]:
        cases = list(cases_of(experiment, self.config_folder, self.data))
        self.cases |= {case.key: case for case in cases}
        return cases

    def _runs_of(self, experiment: Experiment, cases: list[Case], names: Collection[str]) -> list[Run]:
        runs = {}
        cases = [level for case in cases for level in noisy(case, experiment.noise)]
        self.cases |= {case.key: case for case in cases}
        for entrant, listed in map(entered, experiment.algorithms):
            if listed.name not in names:
                continue
            algorithm, fingerprint = entrant.algorithm, self._fingerprint_of(entrant)
            eps_values = experiment.eps if algorithm.takes_eps else [None]
            sees_noise = algorithm.is_plug_in or bool(algorithm.with_predictions)
            is_repeated = experiment.repetitions > 1 and algorithm.takes_seed
            repetitions = range(experiment.repetitions if is_repeated else 1)
            for choice, case, eps, repetition in product(listed.variants(), cases, eps_values, repetitions):
                run = _run_of(
                    experiment, case, choice, fingerprint, sees_noise, eps=eps, repetition=repetition
                )
                runs[run.key, case.key] = run
                self._algorithms[run.key] = algorithm
                self._entrants[run.key] = entrant
        return list(runs.values())

    def _fingerprint_of(self, entrant: Entrant) -> str:
        """Of all that its results depend on."""
        entry = digest(entrant.algorithm.name, entrant.terms)
        if entry not in self.data_fingerprints:
            self.data_fingerprints[entry] = entrant.data_fingerprint(self.written)
        return digest(entrant.fingerprint, self.data_fingerprints[entry])

    def entrant_of(self, run: Run) -> Entrant | None:
        """None for a reference."""
        return self._entrants.get(run.key)

    def fixed_files(self) -> set[Path]:
        """The code and the job files, which must not change while the sweep runs."""
        entrants = {id(entrant): entrant for entrant in self._entrants.values()}.values()
        generated = {case.family.name: case for case in self.cases.values() if isinstance(case, Generated)}
        modules = {algorithm.module for algorithm in self._algorithms.values()} | {"ptas_bench.sweep.steps"}
        modules |= {family_named(name).module for name in generated}
        files = {path for module in modules for path in sources_of(module).values()}
        files |= {file for entrant in entrants for file in entrant.code}
        files |= {Path(str(case.family.options["file"])) for case in generated.values() if case.as_written}
        return files | {case.path for case in self.cases.values() if isinstance(case, FromFile)}

    def _references_of(self, experiment: Experiment, cases: list[Case]) -> Iterator[Run]:
        """The eps of a reference counts only where the optimum is out of reach."""

        def setting(key: str) -> Any:
            own = getattr(experiment, key)
            return getattr(self.config, key) if own is None else own

        if not setting("reference_time_limit") or experiment.library:
            return
        optimum = algorithm_named("optimum")
        modules = [optimum.module, "ptas.certificates.files"] if setting("certificates") else [optimum.module]
        fingerprint = digest([source_digest(module) for module in modules])
        for case in cases:
            run = _run_of(
                experiment,
                case,
                Choice(name=optimum.name),
                fingerprint,
                eps=setting("reference_eps"),
                time_limit=setting("reference_time_limit"),
                is_reference=True,
                with_certificate=setting("certificates"),
            )
            self._algorithms[run.key] = optimum
            yield run

    @property
    def all_runs(self) -> list[Run]:
        return self.runs + self.references + self.training

    def choices(self, experiments: Collection[str] | None = None) -> dict[str, dict[str, Choice]]:
        """For "family" and "algorithm", the name and options behind each label in these experiments."""
        runs = [run for run in self.runs if experiments is None or run.experiment in experiments]
        cases = [self.cases[key] for key in dict.fromkeys(run.case for run in runs)]
        return {
            "family": {case.label: family_of(case) for case in cases},
            "algorithm": {run.algorithm.label: run.algorithm for run in runs},
        }

    def _require_known_axes(self) -> None:
        def options_in(experiments: Collection[str] | None) -> dict[str, Collection[str]]:
            return {
                owner: {option for choice in choices.values() for option in choice.options}
                for owner, choices in self.choices(experiments).items()
            }

        for view in [*(self.config.tables or ()), *(self.config.figures or ())]:
            columns, own = option_columns(options_in(None)), options_in(view.experiment)
            valid = [*AXES, *(columns[owner, option] for owner in own for option in own[owner])]
            for axis in view.axes:
                try:
                    require_known("axis", axis, valid)
                except InputError as error:
                    kind = "table" if isinstance(view, OwnTable) else "figure"
                    raise InputError(f"the {kind} {view.name}: {error}") from None

    def notes_on_keys(self) -> Iterator[str]:
        """Where the config does less than its writer may think."""
        for experiment in self.config.experiments:
            yield from notes_on(experiment)

    @cached_property
    def key(self) -> str:
        return digest(
            self.config.model_dump(mode="json"),
            [run.key for run in self.all_runs],
            self.study_key,
            self.known,
            [(case.entry.best.cost, case.entry.bound.model_dump()) for case in self.library_cases],
        )

    @property
    def library_cases(self) -> list[FromLibrary]:
        return [case for case in self.cases.values() if isinstance(case, FromLibrary)]

    @property
    def studies(self) -> list[str]:
        """Those that the config asks for. The others are empty, and not worth a process."""
        return [name for name in STUDY_NAMES if getattr(self.config, name)]

    @property
    def study_key(self) -> str:
        if not self.studies:
            return "none"
        searches = self.config.adversaries
        modules = [algorithm_named(search.against).module for search in searches if search.against]
        modules += [family_named(self.config.shrinking.family.name).module] if self.config.shrinking else []
        sources = [
            source_digest(module)
            for module in (
                "ptas_bench.sweep.side_studies.loss_ledger",
                "ptas_bench.sweep.side_studies.worst_cases",
                *modules,
            )
        ]
        entrants = [search.entrant for search in searches]
        sources += [one.fingerprint for one in entrants]
        sources += [file_digest(path) for one in entrants for path in one.needs.values() if path.is_file()]
        starts = (start_file(search, self.config_folder, self.data) for search in searches)
        sources += map(file_digest, filter(None, starts))
        return digest(self.config.model_dump(mode="json", include=set(STUDY_NAMES)), sources)

    def algorithm_of(self, run: Run) -> Algorithm:
        return self._algorithms[run.key]

    def log_of(self, run: Run) -> Path:
        """Where the output of a program goes."""
        name = re.sub(r"[^\w.-]+", "-", run.algorithm.name)[:60]
        return (
            self.folder
            / "logs"
            / "programs"
            / f"{name}-{Path(saved_as(self.cases[run.case])).stem}-{run.key[:8]}.log"
        )

    def batch(self, number: int) -> list[Run]:
        """Instances are dealt out in turn, so that batches are about equally heavy."""
        own = set(self._plain_cases[number :: self.batches])
        return [run for run in self.all_runs if self.cases[run.case].plain_key in own]

    @property
    def failed_folder(self) -> Path:
        """It also holds the file by which Snakemake knows a batch is done, so deleting it runs them again."""
        return self.folder / "work" / "failed"

    def record_of(self, key: str) -> Path:
        """Where a run is saved, unless it failed."""
        kind = "references" if key in self._reference_keys else "runs"
        return self.folder / f"work/{kind}/{key}.json"

    def failure_of(self, key: str) -> Path:
        """Where a run is saved that ended with an error or was killed."""
        return self.failed_folder / f"{key}.json"

    def saved(self, key: str) -> Path | None:
        places = (place(key) for place in (self.record_of, self.failure_of))
        return next(filter(Path.exists, places), None)

    def saved_keys(self) -> set[str]:
        """Also those of earlier plans."""
        return self._keys_in("runs") | self._keys_in("references") | self._keys_in(self.failed_folder.name)

    def _keys_in(self, kind: str) -> set[str]:
        try:
            names = os.listdir(self.folder / "work" / kind)
        except FileNotFoundError:
            return set()
        return {name.removesuffix(".json") for name in names if name.endswith(".json")}

    def failed_runs(self) -> list[Run]:
        keys = self._keys_in(self.failed_folder.name)
        return [run for run in self.all_runs if run.key in keys]

    @property
    def notes_file(self) -> Path:
        return self.folder / "work" / f"notes.{self.key}.json"

    @property
    def summary_file(self) -> Path:
        """What the report has to say on the terminal, which a cluster's node cannot reach."""
        return self.folder / "work" / "summary.txt"

    def notes_on_input(self) -> list[str]:
        """What the readers said about the job files when the sweep was prepared."""
        return json.loads(self.notes_file.read_text()) if self.notes_file.exists() else []

    @property
    def megabytes(self) -> int:
        """What a batch may need, with room for the interpreter."""
        return int(max(run.memory_limit for run in self.runs)) + MEGABYTES_OF_THE_INTERPRETER

    @property
    def threads(self) -> int:
        return max(run.threads for run in self.runs)

    @property
    def study_minutes(self) -> int:
        return MINUTES_FOR_A_STUDY + int(
            sum(search.time_limit or 0 for search in self.config.adversaries) / 60
        )

    def minutes(self, number: int) -> int:
        return (
            int(sum(allowed_seconds(run.seconds_in_all) for run in self.batch(number)) / 60) + SPARE_MINUTES
        )
