import gc
import shlex
import sys
import threading
from pathlib import Path

from ptas_bench.sweep.fork_server import ENVIRONMENT, start_servers

is_module = workflow.modifier.parent_modifier is not None
if workflow.is_main_process and not (is_module or workflow.non_local_exec or workflow.dryrun):
    start_servers()  # first of all, so that they load while we do

from ptas import InputError
from ptas_bench.sweep.contents import FIGURES, TABLES
from ptas_bench.sweep.execution.slurm import follow_jobs_safely
from ptas_bench.sweep.planning.config import load_config
from ptas_bench.sweep.planning.config_file import config_from, project_folder, read_config_file
from ptas_bench.sweep.planning.fingerprints import source_digest
from ptas_bench.sweep.execution.messages import saved_failures, show_summary
from ptas_bench.sweep.planning.plan import Plan
from ptas_bench.sweep.execution.progress_bar import watch
from ptas_bench.sweep.steps import described

given = Path(workflow.overwrite_configfiles[-1]) if workflow.overwrite_configfiles else None
if is_module and "experiments" not in config:  # any config file is then the other workflow's own
    given = None
default = project_folder() / "config" / "config.yaml"
try:
    typed = config
    if not is_module:
        typed = config_from(workflow.overwrite_configfiles, workflow.config_settings.config_args)
    if given is None and "experiments" not in typed:
        typed, given = read_config_file(default) | typed, default
    PLAN = Plan(load_config(typed, given), (given or default).parent)
except InputError as error:
    print(f"error: {error}", file=sys.stderr)
    sys.exit(1)

OUT = PLAN.folder.as_posix()
PLAN_FILE = f"{OUT}/work/plan.{PLAN.key}.json"
ALL_TABLES = [*TABLES, *(table.name for table in PLAN.config.tables or ())]
ALL_FIGURES = [*FIGURES, *(figure.name for figure in PLAN.config.figures or ())]
LAUNCH = " ".join(f"{name}={value}" for name, value in ENVIRONMENT.items())
LAUNCH += f" {shlex.quote(sys.executable)} -P -m ptas_bench.sweep.launch"
STEP = f"{LAUNCH} runs ptas_bench.sweep.steps"


if workflow.is_main_process and (SAVED_FAILURES := saved_failures(PLAN)):
    print(SAVED_FAILURES, file=sys.stderr)


def at_the_start():
    """--verbose and --printshellcmds keep Snakemake's own lines instead of the progress."""
    follow_jobs_safely(workflow.executor_settings)
    PLAN.summary_file.unlink(missing_ok=True)
    if not (workflow.output_settings.verbose or workflow.output_settings.printshellcmds):
        watch(PLAN, logger)


def at_the_end():
    show_summary(PLAN, with_notes=workflow.non_local_exec)
    gc.freeze()  # collecting all that we have loaded would only delay the exit
    if not is_module:
        for thread in threading.enumerate():
            if isinstance(thread, threading.Timer):  # the scheduler's last one would delay it by a second
                thread.cancel()
