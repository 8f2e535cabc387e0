"""Where an experiment does less than its writer may think."""

from collections.abc import Iterator

from ptas.files.messages import WARNING
from ptas_bench.programs.program import Program
from ptas_bench.sweep.freshness.given_files import is_too_large
from ptas_bench.sweep.planning.config import Experiment, entered
from ptas_bench.sweep.planning.entrants import Entrant


def notes_on(experiment: Experiment) -> Iterator[str]:
    where = f"in the experiment {experiment.name!r}"
    entrants = [entrant for entrant, _ in map(entered, experiment.algorithms)]
    if experiment.files and experiment.seeds != [0]:
        yield f"{WARNING}{where} seeds has no effect on job files; repetitions gives several runs"
    if 1 in (experiment.m or ()) and (
        several := [one for one in experiment.problems or () if not one.single]
    ):
        is_covered = len(several) < len(experiment.problems or ())
        yield (
            f"{'' if is_covered else WARNING}{where} m = 1 is left out for {', '.join(several)}; "
            "one machine is the problem single or single-preemptive"
        )
    if experiment.training_seeds and all(len(labels) == 1 for labels in experiment.variants.values()):
        yield f"{where} no algorithm has several variants, so training_seeds has nothing to choose"
    if experiment.repetitions > 1:
        once = [entrant.algorithm for entrant in entrants if not entrant.algorithm.takes_seed]
        if len(once) < len(entrants):  # nobody expects the built-in rules to vary
            once = [algorithm for algorithm in once if algorithm.is_plug_in]
        for name in dict.fromkeys(algorithm.name for algorithm in once):
            yield f"{where} {name} takes no seed, so it runs once whatever the repetitions"
    for entrant in entrants:
        yield from _on_a_program(entrant)


def _on_a_program(entrant: Entrant) -> Iterator[str]:
    if isinstance(program := entrant.algorithm, Program):
        yield from (f"{program.name}: {note}" for note in program.command.notes())
        for folder in filter(is_too_large, filter(None, program.command.paths)):
            yield f"{WARNING}{program.name}: {folder} is too large to watch; list what counts under needs"
