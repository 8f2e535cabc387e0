"""A sweep as its Snakefile sees it. This runs in Snakemake's own process, so it loads no solver or plug-in.

It only reads how Snakemake was called, and changes nothing in it.
"""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from ptas_bench.sweep.execution.progress_bar import Progress
from ptas_bench.sweep.fork_server import ENVIRONMENT, SERVED, start_servers
from ptas_bench.sweep.layout import STEP_FAILED, TERMINAL, Work

_LAUNCH = [sys.executable, "-P", "-m", "ptas_bench.sweep.launch"]


class Sweep:
    """`outline` is what planning/outline.py says of the config: the folders, the batches and their needs."""

    def __init__(self, workflow: Any, config: Mapping[str, Any]) -> None:
        self._workflow, self._began = workflow, time.time()
        self._terminal = sys.stdout if os.environ.get(TERMINAL) else sys.stderr
        if workflow.is_main_process:
            start_servers()
        self.outline = self._outline(config)
        self.work = Work(Path(self.outline["work"]))
        self.results = self.work.results
        self.config_file = self.work.config(self.outline["config_key"])
        self.summary_file = self.config_file.with_name("summary.txt")
        self._lock = FileLock(self.results / "work" / ".lock", timeout=0, thread_local=False)

    def batches(self, rule: str) -> list[str]:
        return list(self.outline["runs"][rule])

    def command(self, server: str) -> str:
        """What a rule's shell calls, before the name of its step."""
        settings = [f"{name}={value}" for name, value in ENVIRONMENT.items()]
        return " ".join([*settings, shlex.join([*_LAUNCH, server, SERVED[server]])])

    def begin(self, rules: Mapping[str, str]) -> None:
        """If jobs are about to run, take the folder, and forget what was saved by the rules that are forced.

        `rules` maps our names of rules to Snakemake's, which differ in a module. An input function calls
        this, because `onstart` is not called for a module.
        """
        workflow = self._workflow
        is_running = workflow.executor_plugin is not None and not (workflow.dryrun or workflow.touch)
        if not (workflow.is_main_process and is_running) or self._lock.is_locked:
            return
        try:
            self._lock.acquire()
        except Timeout:
            sys.exit(
                f"error: another sweep is running in {self.results}; wait for it, or choose another `name`"
            )
        for rule, its_name in rules.items():
            if workflow.dag_settings.forceall or its_name in workflow.dag_settings.forcerun:
                shutil.rmtree(self.work.saved(rule), ignore_errors=True)
                for batch in self.outline["runs"].get(rule, ()):
                    self.work.progress(rule, batch).unlink(missing_ok=True)

    def show_progress(self) -> None:
        threading.Thread(
            target=Progress(self.work, self.outline["runs"]).show, args=[self._terminal], daemon=True
        ).start()

    def show_summary(self) -> None:
        if self.summary_file.exists():
            print(self.summary_file.read_text(encoding="utf-8"), file=self._terminal, flush=True)

    def show_failure(self) -> None:
        """Once more, since Snakemake's own account has followed it."""
        for log in self.results.glob("logs/*.log"):
            text = log.read_text(errors="replace") if log.stat().st_mtime >= self._began else ""
            if cause := re.search(r"^error: .*", text, re.MULTILINE | re.DOTALL):
                print(f"\n{STEP_FAILED} Its log is {log}.\n{cause[0]}", file=sys.stderr, flush=True)
                return

    def _outline(self, config: Mapping[str, Any]) -> dict[str, Any]:
        settings = self._workflow.config_settings
        request = {"files": settings.configfiles, "assignments": settings.config_args}
        if self._workflow.modifier.parent_modifier is not None:  # we are a module
            request |= {"handed_in": config, "files_of_that_workflow": self._workflow.configfiles}
        request["is_for_one_job"] = not self._workflow.is_main_process
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "request.json").write_text(json.dumps(request, default=str))
            command = [*_LAUNCH, "runs", SERVED["runs"], "outline", folder]
            # What a plug-in prints when it is imported must not get into the output of --dag.
            if exit_code := subprocess.call(command, env=os.environ | ENVIRONMENT, stdout=sys.stderr):
                sys.exit(exit_code)
            outline: dict[str, Any] = json.loads(Path(folder, "outline.json").read_text())
        return outline
