"""Where a sweep's steps leave what only they need. The Snakefile loads this, so it imports nothing slow.

results/NAME/work/
    plan-KEY/    the plan, and the output of each job; there is only the current one
    saved/RULE/  the results of all earlier starts
    shown/       what `snakemake --report` shows
"""

from pathlib import Path
from typing import NamedTuple

COLLECTED = "runs.csv", "references.csv", "progress.csv", "training.csv", "files.csv", "records.csv"
COMPLETIONS = "completions.npz"
CONFIG_FILE_KEY = "config_file"
"""`ptas sweep` names its config by `--config` with this key, so that only our own reader meets the file."""
TERMINAL = "PTAS_TERMINAL"
"""`ptas sweep` sets this variable to 1, so that our messages go to that stream, apart from Snakemake's."""
STEP_FAILED = "A step of the sweep failed."


class Work(NamedTuple):
    """The files of one plan. A batch may also be a wildcard."""

    folder: Path

    @property
    def results(self) -> Path:
        return self.folder.parents[1]

    @property
    def plan(self) -> Path:
        return self.folder / "plan.json"

    @property
    def outline(self) -> Path:
        return self.folder / "outline.json"

    @property
    def instances(self) -> Path:
        return self.folder / "instances.jsonl"

    @property
    def collected(self) -> Path:
        return self.folder / "collected.jsonl"

    @property
    def logs_of_programs(self) -> Path:
        return self.saved("written-by-programs")

    def rows(self, rule: str, batch: int | str) -> Path:
        return self.folder / f"{rule}-{batch}.jsonl"

    def study(self, name: str) -> Path:
        return self.folder / f"study-{name}.jsonl"

    def all_rows(self) -> list[Path]:
        return sorted([*self.folder.glob("run-*.jsonl"), *self.folder.glob("reference-*.jsonl")])

    def progress(self, rule: str, batch: int | str) -> Path:
        """How far a job has come, for the progress bar."""
        return self.folder / f"{rule}-{batch}.count"

    def config(self, key: str) -> Path:
        """With its tables and figures, which are no part of the plan."""
        return self.folder / f"config-{key}" / "config.json"

    @property
    def shown(self) -> Path:
        """Copies of the tables and figures for Snakemake's report, which must find them under any plan."""
        return self.folder.parent / "shown"

    def saved(self, rule: str) -> Path:
        return self.folder.parent / "saved" / rule


def draft_of(file: Path) -> Path:
    """Where a file of the results waits for the rule that puts it in place."""
    return Path(".snakemake", "ptas-bench", file)


def project_folder() -> Path:
    """Where the Snakefile, the configs and the profiles are: inside the wheel, or in the checkout."""
    package = Path(__file__).parents[1]
    return package / "bundle" if (package / "bundle").is_dir() else package.parents[1]
