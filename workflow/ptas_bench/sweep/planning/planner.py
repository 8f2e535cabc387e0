"""From a config to its plan."""

import os
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any

from ptas import InputError
from ptas.files.sources import naming
from ptas_bench.algorithms import algorithm_named
from ptas_bench.families import family_named
from ptas_bench.plug_ins.module_lookup import source_of
from ptas_bench.registry import Entry, require_known
from ptas_bench.sweep.columns import (
    AXES,
    DERIVED_AXES,
    DETAILS,
    FURTHER_COLUMNS,
    MEASURES,
    NAMES,
    free_name,
    option_columns,
    single_value,
    value_named,
)
from ptas_bench.sweep.freshness.fingerprints import code_digest, versions
from ptas_bench.sweep.planning.cases import Case, cases_of, known_values, noisy
from ptas_bench.sweep.planning.config import Config, Experiment, entered
from ptas_bench.sweep.planning.config_file import described
from ptas_bench.sweep.planning.notes import notes_on
from ptas_bench.sweep.planning.plan import Block, Contestant, Plan, Role, Study
from ptas_bench.sweep.planning.searches import search_of, start_file
from ptas_bench.sweep.planning.views import FigureView, TableView


def plan_for(config: Config, source: Path | None = None) -> Plan:
    """`source` is the config's file."""
    plan = _Planner(config, source).plan()
    _require_known_axes(config, plan)
    return plan


class _Planner:
    def __init__(self, config: Config, source: Path | None) -> None:
        self._config, self._source = config, source
        self._folder = (source.parent if source else Path()).resolve()
        self._data = Path(config.data).expanduser().resolve() if config.data else None
        if self._data and not self._data.is_dir():
            raise InputError(f"the folder of data, {config.data}, does not exist")
        self._cases: dict[str, Case] = {}
        self._with_a_reference: set[tuple[object, ...]] = set()

    def plan(self) -> Plan:
        config = self._config
        blocks = [block for experiment in config.experiments for block in self._blocks_of(experiment)]
        entrants = [
            entered(choice)[0] for experiment in config.experiments for choice in experiment.algorithms
        ]
        entrants += [search.entrant for search in config.adversaries]
        return Plan(
            name=config.name,
            config_file=described(self._source),
            config_folder=self._folder,
            data=self._data,
            code=code_digest(),
            versions=versions(),
            cases=self._cases,
            batches=min(config.batches, sum(not case.noise for case in self._cases.values())),
            blocks=blocks,
            known={
                one.name: known_values(one.known, self._folder, self._data)
                for one in config.experiments
                if one.known
            },
            baselines={one.name: one.baseline for one in config.experiments if one.baseline},
            studies=dict(self._studies()),
            with_needs=sorted({entrant.algorithm.name for entrant in entrants if entrant.needs}),
            notes=[note for experiment in config.experiments for note in notes_on(experiment)],
        )

    def _blocks_of(self, experiment: Experiment) -> Iterator[Block]:
        cases = self._cases_of(experiment)
        yield from self._contests(experiment, "rated", cases, experiment.variants)
        yield from self._references(experiment, cases)
        varied = [name for name, labels in experiment.variants.items() if len(labels) > 1]
        if experiment.training_seeds and varied:
            own = {"seeds": experiment.training_seeds, "eps": [min(experiment.eps)]}
            training = experiment.model_copy(update=own)
            yield from self._contests(training, "training", self._cases_of(training), varied)

    def _cases_of(self, experiment: Experiment) -> list[Case]:
        cases = {case.key: case for case in cases_of(experiment, self._folder, self._data)}
        self._cases |= cases
        return list(cases.values())

    def _contests(
        self, experiment: Experiment, role: Role, cases: list[Case], names: Collection[str]
    ) -> Iterator[Block]:
        levels = {level.key: level for case in cases for level in noisy(case, experiment.noise)}
        self._cases |= levels
        planned: set[str] = set()
        for entrant, listed in map(entered, experiment.algorithms):
            if listed.name not in names:
                continue
            algorithm = entrant.algorithm
            facts = {
                "terms": entrant.terms,
                "given_files": entrant.given_files,
                "source": _source_of(algorithm),
                "takes_eps": algorithm.takes_eps,
                "is_online": algorithm.is_online,
                "sees_noise": algorithm.is_plug_in or bool(algorithm.with_predictions),
            }
            variants = (Contestant.model_validate(one.model_dump() | facts) for one in listed.variants())
            new = {one.key: one for one in variants if one.key not in planned}
            planned |= new.keys()
            is_repeated = experiment.repetitions > 1 and algorithm.takes_seed
            yield Block(
                experiment=experiment.name,
                role=role,
                contestants=list(new.values()),
                cases=list(levels),
                eps=list(dict.fromkeys(experiment.eps)) if algorithm.takes_eps else [None],
                repetitions=experiment.repetitions if is_repeated else 1,
                time_limit=experiment.time_limit,
                memory_limit=experiment.memory_limit,
                objective=experiment.objective,
                is_shown_by_job=any(
                    view.of == "jobs" and experiment.name in (view.experiment or [experiment.name])
                    for view in self._config.views
                ),
            )

    def _references(self, experiment: Experiment, cases: list[Case]) -> Iterator[Block]:
        """The eps of a reference counts only where the optimum is out of reach."""

        def setting(key: str) -> Any:
            own = getattr(experiment, key)
            return getattr(self._config, key) if own is None else own

        if not setting("reference_time_limit") or experiment.library:
            return
        terms = {
            "time_limit": setting("reference_time_limit"),
            "memory_limit": experiment.memory_limit,
            "objective": experiment.objective,
            "with_certificate": setting("certificates"),
        }
        eps = setting("reference_eps")
        wanted = {(case.key, eps, *terms.values()): case.key for case in cases}
        new = [key for reference, key in wanted.items() if reference not in self._with_a_reference]
        self._with_a_reference |= wanted.keys()
        optimum = Contestant(name="optimum")
        yield Block(
            experiment=experiment.name, role="reference", contestants=[optimum], cases=new, eps=[eps], **terms
        )

    def _studies(self) -> Iterator[tuple[str, Study]]:
        config = self._config
        if config.ledger:
            yield "ledger", Study(settings=config.ledger.model_dump())
        if config.shrinking:
            sources = [_source_of(family_named(config.shrinking.family.name))]
            yield "shrinking", Study(settings=config.shrinking.model_dump(), sources=sources)
        if config.adversaries:
            study = Study(settings=[search.model_dump() for search in config.adversaries])
            for number, wanted in enumerate(config.adversaries, 1):
                search_of(wanted, number, self._folder, self._data)  # which refuses a mistake now
                start = start_file(wanted, self._folder, self._data)
                study.given_files += [
                    *wanted.entrant.given_files,
                    *([os.path.relpath(start)] if start else []),
                ]
                rivals = [algorithm_named(wanted.against)] if wanted.against else []
                study.sources += map(_source_of, [wanted.entrant.algorithm, *rivals])
            yield "adversaries", study


def _source_of(entry: Entry) -> str | None:
    """None unless it is a user's function."""
    if ":" not in entry.name:
        return None
    return os.path.relpath(path) if (path := source_of(entry.module)) else entry.module


def _require_known_axes(config: Config, plan: Plan) -> None:
    columns = option_columns(_options_in(plan, None))
    for view in config.views:
        own = _options_in(plan, view.experiment)
        options = [columns[owner, option] for owner in own for option in own[owner]]
        further = [free_name(name, list(columns.values()), "run") for name in FURTHER_COLUMNS]
        details = [free_name(name, list(columns.values()), "job") for name in DETAILS[view.of]]
        axes = [*AXES, *options, *further, *DERIVED_AXES]
        names = _names_in(plan, view.experiment) | {"experiment": {one.name for one in config.experiments}}
        with naming(f"the {'table' if isinstance(view, TableView) else 'figure'} {view.name}"):
            for value in view.measured:
                (single_value if view.shows_single_runs else value_named)(
                    value, [*options, *further, *details]
                )
            for axis in view.axes:
                if not (isinstance(view, FigureView) and view.has_a_value_as_x(axes) and axis == view.x):
                    require_known("axis", axis, [*axes, *details])
            for column in [*view.having, *filter(None, [view.broadest])]:
                require_known("column", column, [*axes, *MEASURES])
            for axis, wanted in view.where.items():
                require_known("axis", axis, axes)
                for name in wanted if axis in names else ():
                    require_known(axis, str(name), names[axis])


def _options_in(plan: Plan, experiments: list[str] | None) -> dict[str, Collection[str]]:
    return {
        owner: {option for choice in choices.values() for option in choice.options}
        for owner, choices in plan.choices(experiments).items()
    }


def _names_in(plan: Plan, experiments: list[str] | None) -> dict[str, set[str]]:
    """What `where` may say of families and algorithms."""
    names = {}
    for owner, choices in plan.choices(experiments).items():
        names[NAMES[owner]] = {choice.name for choice in choices.values()}
        names[owner] = {*choices, *names[NAMES[owner]]}
    return names
