"""A sweep of one batch on jobs.csv in the working folder, without Snakemake."""

import laboratory
import ptas_bench

FIVE = "p,r,w\n10,0,1\n1,1,1\n2,1,5\n4,3,2\n3,8,3\n"
DRAFT, BETTER, BEST = "1 2 3 4 5", "3 2 5 4 1", "3 2 4 5 1"
"""Orders of those jobs that cost 180, 107 and 89."""


def shell_script(text, **keys):
    """In the script, $1 is the schedule."""
    return {"name": "mine", "command": ["sh", "-c", text, "sh", "{schedule}"], **keys}


def config_of(*algorithms, **keys):
    experiment = {"name": "a", "files": "jobs.csv", "algorithms": list(algorithms), "time_limit": 0.3} | keys
    return {"name": "trial", "batches": 1, "reference_time_limit": 0, "experiments": [experiment]}


def plan_of(*algorithms, **keys):
    return laboratory.planned(config_of(*algorithms, **keys))


def swept(*algorithms, **keys):
    done = laboratory.sweep(config_of(*algorithms, **keys))
    return done.runs.fillna({"reason": ""}), ptas_bench.load_progress(done.folder)
