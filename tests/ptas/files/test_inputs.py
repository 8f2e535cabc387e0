"""Small files in the shapes that people publish or save, each with the optimum that it stands for."""

from pathlib import Path

import pytest

import ptas
from ptas.errors import InputNote
from ptas.files.options import Options
from ptas.files.schedules import read_schedule

pytestmark = pytest.mark.filterwarnings("ignore::ptas.errors.InputNote")
FOLDER = Path(__file__).with_name("inputs")


@pytest.mark.parametrize(
    ("name", "options", "machines", "best"),
    [
        ("submit-time.csv", {}, 1, 153),
        ("total-row.csv", {}, 1, 40),
        ("date-serials.csv", {}, 1, 480),
        ("utc-offsets.csv", {"unit": "hours"}, 1, 3),
        ("hidden-sheet.xlsx", {}, 1, 10),
        ("weights-on-second-sheet.xlsx", {}, 1, 522),
        ("textbook.csv", {}, 1, 38),
        ("sacct.txt", {"unit": "hours"}, 1, 30),
        ("sacct.txt", {}, 1, 30 * 3600),
        ("timedelta.csv", {"unit": "seconds"}, 1, 108_059),
        ("start-and-end.csv", {"columns": "r=creation_time,end=deletion_time"}, 1, 23),
        ("impossible-row.swf", {}, 1, 19),
        ("partial-runs.swf", {}, 1, 17 + 117),
        ("far-blank-cell.xlsx", {}, 1, 10),
        ("spaces.txt", {}, 1, 40),
        ("jobs-in-columns.csv", {}, 1, 40),
        ("count-then-rows.dat", {"first_line": "n,m,alpha", "columns": "p,r,w"}, 2, 34),
        ("row-per-field.txt", {"first_line": "n", "columns": "p,r,w", "transposed": True}, 1, 40),
        ("two-sheets.xlsx", {}, 2, 23),
        ("arrays.json", {}, 2, 23),
        ("no-releases.csv", {}, 1, 19_035),
    ],
)
def test_the_optimum(name, options, machines, best):
    instance = ptas.read(FOLDER / name, **options)
    assert (instance.machines, ptas.optimum(instance).cost) == (machines, best)


@pytest.mark.parametrize(
    ("name", "note"),
    [
        ("total-row.csv", "line 5, 'Total', is a row of totals"),
        ("sacct.txt", "2 jobs were read, and these were skipped: 2 job steps, 1 that never ran"),
        ("impossible-row.swf", "1 with an unknown run time, 1 with an impossible run time"),
        ("submit-time.csv", "the columns 'gpus', 'model', 'gap' were not used"),
        ("two-sheets.xlsx", "'Times' and 'Weights' were joined"),
    ],
)
def test_the_note(name, note):
    with pytest.warns(InputNote, match=note):
        ptas.read(FOLDER / name)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("uncalculated.xlsx", "cell B2 of sheet 'Sheet1' is a formula with no stored result"),
        (
            "start-and-end.csv",
            "(?s)'name', 'creation_time', 'deletion_time'.*--columns.*end=NAME",
        ),
        ("count-then-rows.dat", "(?s)no header.*--columns.*--first-line"),
        ("row-per-field.txt", "(?s)no header.*--columns.*--first-line.*--transposed"),
    ],
)
def test_the_refusal(name, message):
    with pytest.raises(ptas.InputError, match=message):
        ptas.read(FOLDER / name)


def test_a_plan_as_sequences():
    instance = ptas.read(FOLDER / "plan-jobs.csv", 2)
    assert ptas.check(instance, read_schedule(FOLDER / "plan-as-sequences.csv", instance, Options())) == 63


def test_the_hybrid_leaves_no_job_waiting_beside_an_idle_machine():
    assert ptas.solve(ptas.read(FOLDER / "idle-machines.csv", 2), hybrid=True).flow_time == 9546
    assert ptas.solve(ptas.read(FOLDER / "no-releases.csv"), hybrid=True).cost == 19_035


def test_many_unrelated_machines():
    assert ptas.optimum(ptas.read(FOLDER / "many-machines.csv")).cost == 15_045
