"""Messages on columns, and flags that fit only a part of a file, must not lead to a wrong optimum."""

import os
import re
import shutil
import subprocess
from itertools import permutations
from pathlib import Path

import pytest

import ptas
from ptas.files.options import Options
from ptas.files.reader import reading_of

pytestmark = pytest.mark.filterwarnings("ignore::ptas.errors.InputNote")
FOLDER = Path(__file__).with_name("inputs")
SWF = (FOLDER / "header.swf").read_text()
WT40 = (FOLDER / "wt40.txt").read_text()


def read(path, **options):
    return reading_of(path, None, None, Options(**options))


def refusal(path, **options):
    with pytest.raises(ptas.InputError) as raised:
        ptas.read(path, **options)
    return str(raised.value)


def optimum(path, **options):
    instance = ptas.read(path, **options)
    orders = permutations(range(instance.n))
    return min(ptas.check(instance, ptas.Schedule.from_order(instance, order)) for order in orders)


@pytest.mark.parametrize(
    "text",
    [
        WT40,
        "".join(WT40.splitlines(keepends=True)[:3]),
        "20\n" + WT40,
        (FOLDER / "lists.txt").read_text(),
        "Id = 412\nQueued = 1741600080\nWall = 1200\n\nId = 411\nQueued = 1741598100\nWall = 93600\n",
        "jobs: 12\nmachines: 3\nseed: 77\n",
        "7 len 5\n7 due 9\n4 len 3\n4 due 8\n",
        "a=4 7 3\na=9 2 8\na=1 5 5\n",
        "0 5\n1 3\n2 7\n3 4\n",  # ids or releases
        "5 9 1\n3 4 2\n7 6 3\n",  # ids or weights
        "3 2\n5 7\n4 9\n8 2\n",  # a column per machine
        "4 3\n5 7 2 4\n4 9 1 1\n8 2 6 3\n",  # a row per machine
        "4\n5 7 2 4\n4 9 1 1\n8 2 6 3\n9 9 8 7\n1 4 2 2\n",
        "5 0 1\n3 2 0\n0 4 2\n",
        "801|8|00:10:00\n802|1|00:02:00\n803|4|00:05:00\n",
        "4 7\n9 2\n1 5\n",
        "4\n5 7 2 4\n4 9 1 1\n8 2 6 3\n",
        "2 50\n4 7 1\n9 2 3\n",
        "Ankunft,Dauer\n0,9\n1,3\n",
    ],
)
def test_a_job_file_is_described_and_no_columns_are_proposed(saved, text):
    message = refusal(saved(text, "jobs.txt"))
    assert not re.search(r"--columns (?!p=NAME)|--first-line \w", message)
    assert "a header such as id,p,r,w and a row per job" in message


def test_releases_in_the_first_column():
    message = refusal(FOLDER / "release-first.txt")
    assert "there is no header" in message
    assert "Look up what the columns mean" in message
    assert optimum(FOLDER / "release-first.txt", first_line="n", columns="r,p") == 59


@pytest.mark.parametrize(
    ("text", "options", "cause", "rows", "flags"),
    [
        (
            "4 7\n9 2\n",
            {},
            "there is no header",
            ["4 | 7", "9 | 2"],
            ["--columns", "--first-line", "--transposed"],
        ),
        (
            "2 50\n4 7 1\n9 2 3\n",
            {"columns": "p,r,w"},
            "line 1: it has 2 fields where 3 are expected",
            ["2 | 50", "4 | 7 | 1", "9 | 2 | 3"],
            ["--first-line"],
        ),
        ("4 7\n", {"columns": "r,w"}, "lists neither p nor end", ["r | w", "4 | 7"], ["--columns"]),
        (
            "Ankunft,Dauer\n0,9\n",
            {},
            "the header is 'Ankunft', 'Dauer'",
            ["Ankunft | Dauer", "0 | 9"],
            ["--columns p=NAME", "r=NAME", "w=NAME"],
        ),
        (
            "p,w,w\n1,2,3\n",
            {},
            "all mean the weight",
            ["p | w | w", "1 | 2 | 3"],
            ["--columns w=NAME", "NAME#2"],
        ),
    ],
)
def test_a_refusal_has_the_cause_the_first_rows_and_the_flags(saved, text, options, cause, rows, flags):
    first, *rest = refusal(saved(text), **options).splitlines()
    assert cause in first
    assert [line.strip() for line in rest if line.startswith("  ")] == rows
    assert all(flag in "".join(rest) for flag in flags)


def test_the_rows_that_are_shown_are_short_and_printable(saved):
    row = ",".join(["\x1b[2J", "x" * 100, *"7" * 50])
    shown = [line for line in refusal(saved(f"{row}\n" * 100)).splitlines() if line.startswith("  ")]
    assert shown == ["  '\\x1b[2J' | " + "x" * 30 + "… | " + "7 | " * 10 + "…"] * 4


def test_a_refusal_lists_all_columns_of_dates_and_chooses_none(saved):
    message = refusal(saved("p,seen,due,created\n1,2025-03-02,2025-03-09,2025-03-01\n"))
    assert "times in 'seen', 'created'" in message
    assert "r=NAME" in message


@pytest.mark.parametrize(("name", "columns"), [("lists.txt", "w,p"), ("wt40.txt", "p,r,w")])
def test_rows_that_leave_most_numbers_unused_are_refused(name, columns):
    assert "most of the file's numbers" in refusal(FOLDER / name, columns=columns, transposed=True)


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        (WT40, {"columns": "p,w"}, "names 2 of the 20 fields"),
        ("5 3 4\n1 2 2\n", {"columns": "p", "transposed": True}, "holds 3 numbers"),
        ("2\n5 3\n0 1\n1 0\n", {"columns": "p", "transposed": True, "first_line": "n"}, "holds 4 numbers"),
        ("2\n5 0 1\n3 1 1\n1 2\n", {"columns": "p,r,w", "first_line": "n"}, "holds 2 numbers"),
    ],
)
def test_other_unused_numbers_are_refused(saved, text, options, cause):
    assert cause in refusal(saved(text), **options)


def test_numbers_after_the_jobs_can_be_ignored(saved):
    path = saved("2\n5 0 1\n3 1 1\n1 2\n")
    assert ptas.read(path, columns="p,r,w", first_line="n", ignore="rest").p.tolist() == [5, 3]


def test_an_end_mark_gets_no_warning():
    assert not read(FOLDER / "row-per-field.txt", columns="p,r,w", transposed=True, first_line="n").warnings


@pytest.mark.parametrize(
    "text",
    [
        (FOLDER / "condor-history.txt").read_text(),
        (FOLDER / "condor-long.txt").read_text(),
        "000 (412.000.000) 2025-03-10 09:48:00 Job submitted from host\n...\n",
        "OWNER  BATCH_NAME    SUBMITTED   DONE   RUN    IDLE\nuser1  ID: 412  3/10 09:48  _  1  _\n",
    ],
)
def test_htcondor_is_named(saved, text):
    message = refusal(saved(text))
    assert "it is from HTCondor" in message
    assert "--columns" not in message


@pytest.mark.skipif(not shutil.which("awk"), reason="needs awk")
def test_the_export_from_htcondor_makes_a_table(tmp_path):
    printed = "1200.0 1741600080 1\n0.0 1741598200 1\nundefined 1741598200 1\n330.0 1741598100 8\n"
    (tmp_path / "condor_history").write_text(f"#!/bin/sh\ncat <<END\n{printed}END\n")
    (tmp_path / "condor_history").chmod(0o755)
    command = refusal(FOLDER / "condor-history.txt").splitlines()[1]
    assert "-af RemoteWallClockTime QDate RequestCpus |" in command
    path = f"{tmp_path}{os.pathsep}{os.environ['PATH']}"
    subprocess.run(command, shell=True, cwd=tmp_path, check=True, env={"PATH": path})
    reading = read(tmp_path / "jobs.csv", from_first_release=True)
    assert (reading.instance.p.tolist(), reading.instance.r.tolist()) == ([1200, 330], [1980, 0])
    assert "several processors" in reading.warnings[0]


@pytest.mark.parametrize("name", ["RequestCpus", "request_cpus", "CpusProvisioned", "RequestGPUs"])
def test_several_processors_under_the_names_of_htcondor(saved, name):
    path = saved((FOLDER / "condor-af.txt").read_text().replace("RequestCpus", name))
    (warning,) = read(path, columns="p=RemoteWallClockTime,r=QDate").warnings
    assert f"several processors, by {name!r}" in warning


@pytest.mark.parametrize("columns", [None, "p=runtime,r=submit"])
@pytest.mark.parametrize(
    "text",
    [
        SWF,
        SWF.replace("\t", " "),
        SWF.replace("\t", ","),
        "; Version: 2.2\n# " + SWF,
        SWF + "4 50 0 -1" + " -1" * 14 + "\n",
        "job submit runtime\n1 0 600\n2 30 60\n3 40 120\n",
    ],
)
def test_a_log_with_a_header(saved, text, columns):
    assert optimum(saved(text, "log.swf"), columns=columns) == 1110


def test_the_names_of_a_log_count_for_more_than_their_places(saved):
    swapped = saved(SWF.replace("wait\truntime", "runtime\twait"), "log.swf")
    assert ptas.read(swapped).p.tolist() == [0, 0, 0]
    assert ptas.read(FOLDER / "header.swf", columns="p=limit").p.tolist() == [9000] * 3
