"""The config of a sweep. config/README.md documents every key."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import product
from math import prod
from pathlib import Path
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    JsonValue,
    TypeAdapter,
    ValidationError,
    WithJsonSchema,
    field_validator,
    model_validator,
)

from ptas import InputError
from ptas.files.options import Options
from ptas.files.sources import naming
from ptas.problems import Problem
from ptas.result import Objective
from ptas.schemes.scheme_run import checked_eps
from ptas_bench.algorithms import ALGORITHMS, algorithm_named
from ptas_bench.families import family_named
from ptas_bench.families.noise import Model
from ptas_bench.instance_library.storage import selected
from ptas_bench.plug_ins.module_lookup import open_to_plug_ins
from ptas_bench.plug_ins.option_values import whole
from ptas_bench.plug_ins.yaml_text import require_bounded, with_numerals
from ptas_bench.registry import Entry, problem_named, require_known
from ptas_bench.sweep.contents import REPLACEABLE, STANDARD
from ptas_bench.sweep.planning import limits
from ptas_bench.sweep.planning.entrants import Entrant, entrant_from
from ptas_bench.sweep.planning.known_table import Role
from ptas_bench.sweep.planning.shorthands import (
    CHOICE,
    NUMBER,
    Also,
    FileName,
    OneWillDo,
    Section,
    Several,
    as_list,
)
from ptas_bench.sweep.planning.views import FigureView, TableView

DEFAULT_MACHINES = 3
DEFAULT_STEPS = 1000
DEFAULT_SEARCH_SIZE = 5
FIRST_TRAINING_SEED = 1_000_000
"""So far from 0 that more `seeds` neither reach the training instances nor change them."""
_PLAIN_DATA: TypeAdapter[JsonValue] = TypeAdapter(JsonValue)


Count = Annotated[int, Field(ge=1, strict=True), BeforeValidator(whole)]
JobCount = Annotated[Count, Field(le=limits.MOST_JOBS)]
MachineCount = Annotated[Count, Field(le=limits.MOST_MACHINES)]
Seed = Annotated[int, Field(ge=0), BeforeValidator(whole)]
Positive = Annotated[float, Field(gt=0, allow_inf_nan=False)]
Seconds = Annotated[float, Field(ge=0, allow_inf_nan=False)]
Delta = Annotated[float, Field(ge=1e-6, le=1)]
Eps = Annotated[float, AfterValidator(checked_eps)]
NamedProblem = Annotated[
    Problem,
    BeforeValidator(lambda name: problem_named(str(name))),
    WithJsonSchema({"enum": [*(problem.slug for problem in Problem), *map(str, Problem)]}),
]
Problems = Annotated[
    Several[NamedProblem],
    BeforeValidator(lambda given: list(Problem) if given in ("all", ["all"]) else given),
    Also({"enum": ["all", ["all"]]}),
]


def _seeds_from(first: int, given: Any) -> Any:
    """A count stands for so many seeds. A list stays as it is."""
    count = whole(given)
    if not isinstance(count, int):
        return given
    limits.require_few(count, "seeds")
    return list(range(first, first + count))


Seeds = Annotated[Several[Seed], BeforeValidator(lambda given: _seeds_from(0, given))]
TrainingSeeds = Annotated[
    Several[Seed], BeforeValidator(lambda given: _seeds_from(FIRST_TRAINING_SEED, given))
]


class Choice(BaseModel):
    """An algorithm or a family: a name, or a mapping of its name and options."""

    model_config = ConfigDict(ser_json_inf_nan="constants")

    name: str
    options: dict[str, Any] = {}

    @model_validator(mode="before")
    @classmethod
    def _gather_options(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given if isinstance(given, Choice) else {"name": given}
        options = {key: value for key, value in given.items() if key not in ("name", "options")}
        return {"name": given.get("name"), "options": options | dict(given.get("options", {}))}

    @property
    def label(self) -> str:
        options = ", ".join(f"{key}={value}" for key, value in sorted(self.options.items()))
        return f"{self.name}({options})" if options else self.name

    @property
    def variant_count(self) -> int:
        return prod(len(value) for value in self.options.values() if isinstance(value, list))

    def variants(self) -> Iterator[Choice]:
        """An option given as a list is one more axis of the grid."""
        axes = [value if isinstance(value, list) else [value] for value in self.options.values()]
        return (
            Choice(name=self.name, options=dict(zip(self.options, values, strict=True)))
            for values in product(*axes)
        )

    def checked_against(self, entry: Entry) -> Choice:
        """With each value as plain data."""
        axes = {key: value if isinstance(value, list) else [value] for key, value in self.options.items()}
        if empty := [key for key, axis in axes.items() if not axis]:
            raise ValueError(f"the option {empty[0]} of {self.name} is an empty list")
        limits.require_few(self.variant_count, f"variants of {self.name}")
        first = {key: axis[0] for key, axis in axes.items()}
        entry.check_options(first)
        options = {}
        for key, axis in axes.items():
            kept = [_as_stored(value, entry.check_options(first | {key: value})[key]) for value in axis]
            options[key] = kept if isinstance(self.options[key], list) else kept[0]
        return Choice(name=self.name, options=options)


def _as_stored(written: Any, converted: Any) -> Any:
    """An option as its label shows it. What is no plain data, such as a path, is converted at the call."""
    if converted != (as_text := with_numerals(written, str)):
        for candidate in converted, with_numerals(written, lambda numeral: numeral.number):
            with suppress(ValidationError):
                return _PLAIN_DATA.validate_python(candidate, strict=True)
    try:
        return _PLAIN_DATA.validate_python(as_text, strict=True)
    except ValidationError:
        raise ValueError(
            f"the option {written!r} is no plain data; the keys of a mapping must be text"
        ) from None


def entered(choice: Choice) -> tuple[Entrant, Choice]:
    """The algorithm that a choice names, and the choice with nothing but its options."""
    entrant = entrant_from(choice.name, choice.options)
    options = {key: value for key, value in choice.options.items() if key not in entrant.terms}
    return entrant, Choice(name=choice.name, options=options)


def _checked_algorithm(choice: Choice) -> Choice:
    entrant, plain = entered(choice)
    options = plain.checked_against(entrant.algorithm).options | with_numerals(entrant.terms, str)
    return Choice(name=choice.name, options=options)


AlgorithmChoice = Annotated[Choice, AfterValidator(_checked_algorithm), WithJsonSchema(CHOICE)]
FamilyChoice = Annotated[
    Choice,
    AfterValidator(lambda choice: choice.checked_against(family_named(choice.name))),
    WithJsonSchema(CHOICE),
]


def _label_of(given: Any) -> Any:
    if not isinstance(given, dict):
        return given
    choice = Choice.model_validate(given)
    is_program = ":" not in choice.name and choice.name not in ALGORITHMS
    return (choice if is_program else choice.checked_against(algorithm_named(choice.name))).label


def _callable_without_options(name: str) -> str:
    algorithm_named(name).check_options({})
    return name


def _in_the_library(words: list[str]) -> list[str]:
    selected(words)
    return words


class Reading(Section):
    preemptive: bool | None = None
    unit: Literal["seconds", "minutes", "hours", "days"] | None = None
    from_first_release: bool = False
    decimal: Literal[".", ","] | None = None
    day_first: bool | None = None
    encoding: str | None = None
    sheet: str | None = None
    columns: str | list[str] | dict[str, str] | None = None
    first_line: str | list[str] | None = None
    transposed: bool = False
    ignore: str | list[str] | None = None

    @model_validator(mode="after")
    def _require_usable(self) -> Self:
        Options(**self.model_dump(exclude={"preemptive"}))
        return self


class KnownFile(Section):
    file: str
    columns: dict[Role, Annotated[str, Also(NUMBER)]] = {}
    decimal: Literal[".", ","] | None = None

    @model_validator(mode="before")
    @classmethod
    def _take_a_name_as_the_file(cls, given: Any) -> Any:
        return given if isinstance(given, dict | KnownFile) else {"file": given}

    @field_validator("columns", mode="before")
    @classmethod
    def _require_known_roles(cls, given: Any) -> Any:
        for role in given if isinstance(given, dict) else ():
            require_known("column", role, get_args(Role))
        return given


class Noise(Section):
    model: Model = "gaussian"
    sigma: Several[Annotated[float, Field(ge=0, le=limits.MOST_NOISE)]]


class Experiment(Section):
    name: Annotated[str, Also(NUMBER)]
    problems: Problems | None = None
    families: Several[FamilyChoice] | None = None
    n: Several[JobCount] | None = None
    m: Several[MachineCount] | None = None
    seeds: Seeds = [0]
    files: Several[str] | None = None
    read: Reading = Reading()
    known: Annotated[KnownFile, Also({"type": "string"})] | None = None
    algorithms: Several[AlgorithmChoice]
    eps: Several[Eps] = [0.05]
    time_limit: Positive = 60
    memory_limit: Positive = 4000
    objective: Objective = "completion"
    reference_time_limit: Seconds | None = None
    certificates: bool | None = None
    library: Annotated[Several[str], AfterValidator(_in_the_library)] | None = None
    reference_eps: Eps | None = None
    repetitions: Annotated[Count, Field(le=limits.MOST_RUNS)] = 1
    baseline: Annotated[str, BeforeValidator(_label_of), WithJsonSchema(CHOICE)] | None = None
    training_seeds: TrainingSeeds | None = None
    noise: Noise | None = None

    @property
    def variants(self) -> dict[str, list[str]]:
        """The labels of each algorithm, by its name."""
        labels: dict[str, dict[str, None]] = {}
        for _, listed in map(entered, self.algorithms):
            labels.setdefault(listed.name, {}).update({choice.label: None for choice in listed.variants()})
        return {name: list(own) for name, own in labels.items()}

    def runs_on(self, instances: int) -> int:
        """How many runs its algorithms make on so many instances."""
        return instances * sum(self._runs_per_instance(choice, len(self.eps)) for choice in self.algorithms)

    @property
    def fewest_runs(self) -> int:
        """With those for training. A pattern counts as one file, as only the plan looks for them."""
        machines = [m for m in self.m or [DEFAULT_MACHINES] if m > 1]
        per_seed = len(self.n or ()) * sum(
            family.variant_count * (1 if problem.single else len(machines))
            for family in self.families or ()
            for problem in family_named(family.name).problems & set(self.problems or ())
        )
        files = len(self.files or ()) * len(self.m or [None])
        varied = [choice for choice in self.algorithms if entered(choice)[1].variant_count > 1]
        training = len(self.training_seeds or ()) * sum(self._runs_per_instance(one, 1) for one in varied)
        # The library has an instance at least.
        per_level = self.runs_on(max(1, per_seed * len(self.seeds) + files)) + per_seed * training
        return per_level * len(self.noise.sigma) if self.noise else per_level

    def _runs_per_instance(self, choice: Choice, eps_values: int) -> int:
        entrant, listed = entered(choice)
        is_repeated = self.repetitions > 1 and entrant.algorithm.takes_seed
        per_variant = eps_values if entrant.algorithm.takes_eps else 1
        return listed.variant_count * per_variant * (self.repetitions if is_repeated else 1)

    @model_validator(mode="after")
    def _require_a_size_within_limits(self) -> Self:
        """It comes first, as the next check lists the variants."""
        limits.require_few(self.fewest_runs, "runs or more")
        if self.n and any(problem.unrelated for problem in self.problems or ()):
            limits.require_small_matrix(max(self.n), max(self.m or [DEFAULT_MACHINES]))
        return self

    @model_validator(mode="after")
    def _require_one_baseline(self) -> Self:
        if self.baseline:
            variants = self.variants
            labels = [label for own in variants.values() for label in own]
            require_known("baseline", self.baseline, {*variants, *labels})
            if self.baseline not in labels and len(variants[self.baseline]) > 1 and not self.training_seeds:
                raise ValueError(
                    f"the baseline {self.baseline} has several variants. Let training_seeds choose, "
                    f"or name one: {', '.join(variants[self.baseline])}"
                )
        return self

    @model_validator(mode="after")
    def _require_other_instances_for_training(self) -> Self:
        if self.training_seeds and not self.families:
            raise ValueError("training_seeds needs families, from which further instances can be drawn")
        if shared := set(self.training_seeds or ()) & set(self.seeds):
            raise ValueError(f"the seed {min(shared)} is in both seeds and training_seeds")
        return self

    @model_validator(mode="after")
    def _require_one_source(self) -> Self:
        if self.library:
            return self._require_no_other_source()
        grid = {"problems": self.problems, "families": self.families, "n": self.n}
        if self.files and any(grid.values()):
            raise ValueError("give either files, or problems, families and n")
        if not self.files and (missing := [key for key, value in grid.items() if not value]):
            raise ValueError(f"{' and '.join(missing)} must be given, or else files or library")
        if not self.files and (self.read != Reading() or self.known):
            raise ValueError(f"{'known' if self.known else 'read'} applies to files only")
        for family in self.families or ():
            if not family_named(family.name).problems & set(self.problems or ()):
                raise ValueError(f"the family {family.name} has instances of none of these problems")
        if self.m and max(self.m) == 1 and not all(problem.single for problem in self.problems or ()):
            raise ValueError("m is 1, but some of the problems need 2 machines or more")
        return self

    def _require_no_other_source(self) -> Self:
        for key in "families", "n", "m", "seeds", "files", "read", "known":
            if getattr(self, key) != Experiment.model_fields[key].default:
                raise ValueError(f"{key} does not go with library; only problems can narrow it down")
        if self.certificates:
            raise ValueError(
                "the library's references are not run again; `ptas library --certify` checks them"
            )
        return self


class Ledger(Section):
    problems: Problems = list(Problem)
    deltas: Several[Delta] = [0.5, 0.1]
    seeds: Seeds = [0, 1, 2]
    n: Several[JobCount] | None = None

    @model_validator(mode="after")
    def _require_a_size_within_limits(self) -> Self:
        instances = len(self.seeds) + len(self.n or ())
        limits.require_few(len(self.problems) * len(self.deltas) * instances, "measurements or more")
        return self


class Shrinking(Section):
    problems: Problems = [Problem.SINGLE, Problem.IDENTICAL]
    family: FamilyChoice = Choice(name="hariri-potts")
    n: Several[JobCount] = [100, 1000, 10_000, 100_000, 1_000_000]
    deltas: Several[Delta] = [0.5, 0.2, 0.1, 0.05]

    @model_validator(mode="after")
    def _require_one_family(self) -> Self:
        if self.family.variant_count > 1:
            raise ValueError("the options of the family must be single values")
        if lacking := set(self.problems) - family_named(self.family.name).problems:
            raise ValueError(f"the family {self.family.name} has no instances of {min(lacking)}")
        limits.require_few(len(self.problems) * len(self.n) * len(self.deltas), "measurements")
        return self


SearchSize = Annotated[int, Field(ge=1, le=limits.MOST_JOBS_OF_A_SEARCH), BeforeValidator(whole)]


class Adversary(Section):
    algorithm: str
    problem: NamedProblem | None = None
    n: SearchSize | Several[SearchSize] | None = None
    steps: Count | None = None
    seed: Seed = 0
    eps: Eps = 0.05
    m: MachineCount | None = None
    time_limit: Positive | None = None
    unit_weights: bool = False
    releases: bool = True
    against: Annotated[str, AfterValidator(_callable_without_options)] | None = None
    random_instances: Annotated[int, Field(ge=0, le=limits.MOST_RUNS), BeforeValidator(whole)] = 5
    options: dict[str, Any] = {}
    command: Several[JsonValue] | None = None
    start: str | None = None
    largest: Count | None = None
    predictions: Literal["any", "exact"] | None = None

    @model_validator(mode="before")
    @classmethod
    def _fill_in(cls, given: Any) -> Any:
        """A program is called after its command. Without a start, the problem and the size have defaults."""
        if not isinstance(given, dict):
            return given
        defaults: dict[str, Any] = (
            {} if given.get("start") else {"problem": Problem.SINGLE.slug, "n": DEFAULT_SEARCH_SIZE}
        )
        if words := as_list(given.get("command")):
            defaults["algorithm"] = Path(str(words[0])).name
        return defaults | given

    @property
    def entrant(self) -> Entrant:
        return entrant_from(
            self.algorithm, self.options | ({"command": self.command} if self.command else {})
        )

    @property
    def most_steps(self) -> int | None:
        return self.steps or (None if self.time_limit else DEFAULT_STEPS)

    @model_validator(mode="after")
    def _require_its_options(self) -> Self:
        algorithm, terms, _ = self.entrant
        own = {key: value for key, value in self.options.items() if key not in terms}
        converted = algorithm.check_options(own)
        self.options.update({key: _as_stored(own[key], converted[key]) for key in own})
        self.options.update({key: with_numerals(terms[key], str) for key in terms if key in self.options})
        return self

    def checked_options(self) -> dict[str, Any]:
        algorithm, terms, _ = self.entrant
        own = {key: value for key, value in self.options.items() if key not in terms}
        return algorithm.check_options(own)

    @model_validator(mode="after")
    def _require_fitting_machines(self) -> Self:
        if self.m and self.problem and self.problem.single != (self.m == 1):
            raise ValueError(f"m is {self.m}, which does not fit {self.problem}")
        if self.m and self.problem and self.problem.unrelated:
            limits.require_small_matrix(max(as_list(self.n), default=1), self.m)
        return self


class Config(Section):
    name: FileName
    experiments: Several[Experiment]
    ledger: Ledger | None = None
    adversaries: list[Adversary] = []
    batches: Annotated[Count, Field(le=limits.MOST_BATCHES)] = 8
    reference_time_limit: Seconds = 10
    certificates: bool = False
    shrinking: Shrinking | None = None
    data: str | None = None
    reference_eps: Eps = 0.001
    tables: Annotated[list[TableView], OneWillDo()] | None = None
    figures: Annotated[list[FigureView], OneWillDo()] | None = None
    labels: dict[str, Annotated[str, Also(NUMBER)]] | None = None

    @property
    def views(self) -> list[TableView | FigureView]:
        return [*(self.tables or ()), *(self.figures or ())]

    @field_validator("experiments", mode="before")
    @classmethod
    def _require_few_seeds_in_all(cls, given: Any) -> Any:
        """Before each count becomes a list."""
        experiments = [one for one in as_list(given) if isinstance(one, dict)]
        counts = [whole(one.get(key)) for one in experiments for key in ("seeds", "training_seeds")]
        limits.require_few(sum(max(count, 0) for count in counts if isinstance(count, int)), "seeds")
        return given

    @model_validator(mode="after")
    def _require_few_runs_in_all(self) -> Self:
        limits.require_few(sum(experiment.fewest_runs for experiment in self.experiments), "runs or more")
        return self

    @field_validator("tables", "figures", mode="before")
    @classmethod
    def _one_will_do(cls, given: Any) -> Any:
        return [given] if isinstance(given, dict) else given

    @model_validator(mode="after")
    def _require_views_of_these_experiments(self) -> Self:
        taken = set(STANDARD) - set(REPLACEABLE)
        for kind, views in ("table", self.tables), ("figure", self.figures):
            for view in views or ():
                if view.stem.lower() in taken:
                    raise ValueError(f"the report has a {kind} {view.name!r} already; choose another name")
                taken.add(view.stem.lower())
                for name in view.experiment or ():
                    require_known("experiment", name, [experiment.name for experiment in self.experiments])
        return self

    @model_validator(mode="after")
    def _require_distinct_names(self) -> Self:
        names = [experiment.name for experiment in self.experiments]
        if repeated := [name for name in names if names.count(name) > 1]:
            raise ValueError(f"two experiments are called {repeated[0]!r}")
        commands: dict[str, JsonValue] = {}
        for choice in (choice for experiment in self.experiments for choice in experiment.algorithms):
            command = choice.options.get("command")
            if ":" not in choice.name and commands.setdefault(choice.name, command) != command:
                raise ValueError(f"two programs are called {choice.name!r}, but their commands differ")
        if self.name == "published":
            raise ValueError("the name 'published' is kept for the committed study")
        return self


def load_config(given: Mapping[str, Any], source: Path | None = None) -> Config:
    """`source` is the file that it is from. That gives its name, and plug-ins may lie beside it."""
    with naming(str(source or "the config")):
        require_bounded(given)
    open_to_plug_ins(source.parent if source else Path())
    try:
        return Config.model_validate({"name": name_of(given, source), **given})
    except ValidationError as invalid:
        faults = (
            f"{_place(error['loc'])}: {error['msg'].removeprefix('Value error, ')}"
            for error in invalid.errors()
        )
        raise InputError(f"{source or 'the config'}, " + "\n  ".join(faults)) from None


def name_of(given: Mapping[str, Any], source: Path | None) -> str:
    if "name" in given:
        return str(given["name"])
    if not source:
        return "sweep"
    return "".join(c if c.isalnum() or c in ".-" else "_" for c in source.stem).lstrip(".-")


def _place(location: tuple[int | str, ...]) -> str:
    return " ".join(f"#{part + 1}" if isinstance(part, int) else part for part in location) or "top level"
