"""The last release, unpacked from the git history, so that it can be timed beside today's code in one run."""

import io
import os
import subprocess
import sys
import tarfile
from functools import cache
from pathlib import Path

COMMIT = "180ec38"
FOLDER = Path("build/released").absolute()


@cache
def environment_of_the_release() -> dict[str, str]:
    """In this, `python -P` imports the release, with today's libraries. Its kernels are compiled."""
    if not (FOLDER / "Snakefile").exists():
        archive = subprocess.run(["git", "archive", COMMIT], check=True, capture_output=True).stdout
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(FOLDER, filter="data")
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(FOLDER), str(FOLDER / "workflow")])}
    subprocess.run([sys.executable, "-P", "-m", "ptas_bench.warmup"], env=environment, check=True)
    return environment
