"""Logs and workbooks that do not mean what they seem to, and the messages on those that are refused."""

import re
import shutil
import subprocess
from pathlib import Path

import pandas as pd
import pytest
import xlsxwriter

import ptas
from ptas.files.options import Options
from ptas.files.reader import reading_of

pytestmark = pytest.mark.filterwarnings("ignore::ptas.errors.InputNote")
FOLDER = Path(__file__).with_name("inputs")
P, R = [600, 120, 300], [0, 60, 90]
DAY = "2025-02-03T"


def read(path, **options):
    return reading_of(path, None, None, Options(**options))


def numbers(path, **options):
    instance = read(path, **options).instance
    return instance.p.tolist(), instance.r.tolist()


def refusal(path, **options):
    with pytest.raises(ptas.InputError) as raised:
        ptas.read(path, **options)
    return str(raised.value)


@pytest.mark.parametrize(
    ("name", "options", "best"),
    [
        ("sacct-cut-ids.txt", {}, 1740),
        ("two-exports.txt", {}, 1740),
        ("cputime.txt", {}, 1740),
        ("suspended.txt", {}, 1740),
        ("suspended.txt", {"columns": "start=Start,end=End"}, 1740),
        ("batsim.json", {}, 1740),
        ("bar-in-name.txt", {}, 1740),
        ("sacct-tres.txt", {}, 32),
        ("extra-fields.swf", {}, 1740),
        ("remarks.owf", {"columns": "id,r,start,end,_"}, 1740),
        ("ruled.txt", {}, 1740),
        ("side-by-side.xlsx", {"columns": "p=p#2,r=r#2"}, 1770),
    ],
)
def test_the_optimum(name, options, best):
    assert ptas.optimum(ptas.read(FOLDER / name, **options)).cost == best


@pytest.mark.parametrize(
    "text",
    [
        "| id | p | r |\n|:--|--:|:-:|\n| a | 600 | 0 |\n| b | 120 | 60 |\n| c | 300 | 90 |\n",
        "|p|r|\n|-|-|\n|600|0|\n|120|60|\n|300|90|\n",
        "+-----+----+\n| p   | r  |\n+-----+----+\n| 600 | 0  |\n| 120 | 60 |\n| 300 | 90 |\n+-----+----+\n",
        "  p  | r\n-----+----\n 600 |  0\n 120 | 60\n 300 | 90\n(3 rows)\n",
        "┌─────┬────┐\n│ p   │ r  │\n├─────┼────┤\n│ 600 │ 0  │\n│ 120 │ 60 │\n│ 300 │ 90 │\n└─────┴────┘\n",
        "p,r\n-------\n600,0\n120,60\n300,90\n",
        # The first export saw job 2 while it ran.
        f"JobID|Submit|Elapsed|State\n1|{DAY}08:00:00|10:00|COMPLETED\n2|{DAY}08:01:00|00:30|RUNNING\n"
        f"2|{DAY}08:01:00|02:00|COMPLETED\n3|{DAY}08:01:30|05:00|FAILED\n3|{DAY}08:01:30|05:00|FAILED\n",
        f"JobID|Submit|AllocCPUS|CPUTimeRAW\n1|{DAY}08:00:00|2|1200\n2|{DAY}08:01:00|1|120\n"
        f"3|{DAY}08:01:30|4|1200\n",
        f"JobID|Partition|Submit|Elapsed\n71000000_10|a|{DAY}08:00:00|10:00\n71000000_10+||{DAY}08:00:00|10:00\n"
        f"71000000_11+|a|{DAY}08:01:00|02:00\n71000000_11+|a|{DAY}08:01:30|05:00\n",
        f"JobID|Submit|Elapsed|JobName|\n1|{DAY}08:00:00|10:00|a|b|c|\n2|{DAY}08:01:00|02:00|d|\n"
        f"3|{DAY}08:01:30|05:00|e|\n",
        f"JobID|JobName|Submit|Comment|Elapsed\n1|a|{DAY}08:00:00|x|y|10:00\n2|b|c|{DAY}08:01:00||02:00\n"
        f"3|d|{DAY}08:01:30||05:00\n",
        '{"jobs": [{"subtime": 0, "walltime": 600, "profile": "long"}, {"subtime": 60, "profile": "2"}, '
        '{"subtime": 90, "walltime": -1, "profile": "5"}], '
        '"profiles": {"long": {"delay": 9000}, "2": {"delay": 120}, "5": {"delay": 300}}}',
    ],
)
def test_the_same_three_jobs(saved, text):
    assert numbers(saved(text)) == (P, R)


def test_a_job_cancelled_before_its_start_is_skipped():
    assert numbers(FOLDER / "cancelled.swf") == ([100, 2.5, 90], [0, 10, 40])


def test_durations_of_over_a_day_in_a_clock_format():
    assert numbers(FOLDER / "long-durations.xlsx", unit="hours")[0] == [1.5, 30, 0.25]


@pytest.mark.parametrize("from_1904", [False, True])
def test_long_durations_under_both_of_a_spreadsheets_calendars(tmp_path, from_1904):
    with xlsxwriter.Workbook(tmp_path / "jobs.xlsx", {"date_1904": from_1904}) as book:
        sheet = book.add_worksheet()
        sheet.write(0, 0, "p")
        sheet.write_column(1, 0, [2, 1.25, 0.5, 70.5], book.add_format({"num_format": "h:mm"}))
    assert numbers(tmp_path / "jobs.xlsx", unit="days")[0] == [2, 1.25, 0.5, 70.5]


@pytest.mark.parametrize(
    ("source", "warning"),
    [
        ("start-before-submit.txt", "job 8 .* clocks changed .* TZ=UTC"),
        ("resaved-zeros.xlsx", "cell C2 .* force a recalculation"),
        ("one-stored-value.xlsx", "cell C2 .* force a recalculation"),
        ("wide.swf", "several processors.*cannot run as it is, and only its lower bound carries over"),
        ("cputime.txt", "several processors, by 'NCPUS'"),
        (
            f"JobID|Submit|Start|End|Elapsed\n1|{DAY}01:00:00|{DAY}01:30:00|{DAY}03:30:00|01:00:00\n",
            "clocks changed",
        ),
        ("JobID|Elapsed\n71000000_11+|01:00:00\n", "cut ids .* --parsable2"),
        ("JobID|Elapsed|AllocTRES\n1|01:00:00|billing=16,cpu=16,node=1\n", "several processors"),
        ("JobID|Elapsed|NodeList\n1|01:00:00|node[01-04]\n", "several processors"),
        ("JobID|CPUTime\n1|01:00:00\n", "p is the CPU time"),
        ("id,walltime\na,3600\n", "the time requested"),
        ("p,num_gpus\n1,1\n2,8\n", "several processors"),
        ("1 0 0 5 1" + " -1" * 13 + "\n2 0 0 5 1" + " -1" * 11 + " 1 0\n", "'preceding job'"),
    ],
)
def test_the_warning(saved, source, warning):
    (found,) = read(saved(source) if "\n" in source or "{" in source else FOLDER / source).warnings
    assert re.search(warning, found)


@pytest.mark.parametrize(
    "text",
    [
        "p,cpus,dependencies\n1,1,\n2,1,none\n3,1,[]\n4,1,0\n",
        "p,node,processor\n1,3,2\n",
        "Process,CPU time\nA,4\n",
        "length,execution\n1,local\n",
        (FOLDER / "sacct-tres.txt").read_text(),
        (FOLDER / "batsim.json").read_text(),
        (FOLDER / "suspended.txt").read_text(),
    ],
)
def test_no_false_alarm(saved, text):
    assert read(saved(text)).warnings == []


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        ("depends.csv", {}, "--ignore Dependencies"),
        ("no-cell-names.xlsx", {}, "cell C2 .* force a recalculation"),
        ("error-row.xlsx", {}, "row 3: 'p' is the error #N/A"),
        ("clocks-back.txt", {}, "line 3: it ends 2,400 seconds before it starts; if the clocks changed"),
        ("5,0\n#N/A,#N/A\n3,1\n", {"columns": "p,r"}, "line 2: processing time is '#N/A'"),
        ("p,r\n5,0\n-,-\n3,1\n", {}, "line 3: processing time is '-'"),
        ("JobID|Elapsed|Timelimit\n1|01:00|09:00\nJobID|Timelimit|Elapsed\n", {}, "line 3: another export"),
        ("JobID|Account|Elapsed\n1|a|b|01:00\n", {}, "line 2: it has 4 fields.*holds a bar"),
        ('{"jobs": [{"walltime": 5, "profile": "a"}], "profiles": {"a": {"cpu": 1}}}', {}, "no fixed delay"),
    ],
)
def test_the_refusal(saved, source, options, message):
    assert re.search(
        message, refusal(saved(source) if "\n" in source or "{" in source else FOLDER / source, **options)
    )


@pytest.mark.parametrize(
    ("source", "options", "best"),
    [
        ("sacct-no-header.txt", {"columns": "_,_,_,_,r,p"}, 5790),
        ("parameters.xlsx", {"columns": "p=work t,r=ready t"}, 1740),
        ("side-by-side.xlsx", {"columns": "p=p#1,r=r#1"}, 1740),
        ("1 600 0\n2 120 60\n3 300 90\n", {"columns": "_,p,r"}, 1740),
        ("0 600\n60 120\n90 300\n", {"columns": "r,p"}, 1740),
        (
            "name,created,time limit,effort\na,2025-01-01 8:00,9,600\nb,2025-01-01 8:01,9,120\n",
            {"columns": "p=effort,r=created", "unit": "seconds"},
            960,
        ),
    ],
)
def test_the_flag_that_a_refusal_names_settles_it(saved, source, options, best):
    path = saved(source) if "\n" in source else FOLDER / source
    assert "--columns" in refusal(path)
    assert ptas.optimum(ptas.read(path, **options)).cost == best


def test_unused_dates_are_refused_until_they_are_named(saved):
    path = saved("Dauer,created\n1,2025-03-01 10:00:00\n2,2025-03-01 10:00:05\n")
    assert re.search("'created'.*add r=NAME to --columns", refusal(path, columns="p=Dauer"))
    assert numbers(path, columns="p=Dauer,r=created", unit="seconds") == ([1, 2], [0, 5])


@pytest.mark.parametrize(
    "text",
    [
        "7 3 9 4 1\n2 8 1 5 5\n6 1 4 9 2\n",
        "801|00:10:00|01:00:00\n802|00:02:00|01:00:00\n",
        "a,b,c\n7,3,9\n2,8,1\n",
        "name,minutes\na,-5\n",
        "name,timestamp,run\na,1,801\nb,2,802\nc,3,803\n",
    ],
)
def test_without_a_processing_time_the_first_rows_are_shown(saved, text):
    message = refusal(saved(text))
    assert " | ".join(re.split("[ ,|]", text.splitlines()[1])) in message
    assert "with --columns" in message


SUBMITTED = [1738569600 + r for r in R]
SGE = "".join(
    f"all.q:n1:g:u:job:{k}:sge:0:{r}:{r + 5}:{r + 5 + p}:0:0:{p}" + ":0" * 20 + ":1:0\n"
    for k, (p, r) in enumerate(zip(P, SUBMITTED, strict=True))
)
LSF = "".join(
    f'"JOB_FINISH" "10.1" {r + 5 + p} {k} 500 33554450 1 {r} 0 0 {r + 5} "u" "normal"\n'
    for k, (p, r) in enumerate(zip(P, SUBMITTED, strict=True))
)


@pytest.mark.skipif(not shutil.which("awk"), reason="needs awk")
@pytest.mark.parametrize(
    ("system", "log"), [("PBS", (FOLDER / "pbs.log").read_text()), ("LSF", LSF), ("SGE", SGE)]
)
def test_another_systems_log_is_named_with_a_command_that_makes_a_table(saved, tmp_path, system, log):
    message = refusal(saved(log, "LOG"))
    assert system in message
    subprocess.run(message.splitlines()[1], shell=True, cwd=tmp_path, check=True)
    assert numbers(tmp_path / "jobs.csv", from_first_release=True) == (P, R)


def test_parquet_is_read_or_its_package_is_named():
    try:
        pd.read_parquet(FOLDER / "jobs.parquet")
    except ImportError:
        assert "pip install pyarrow" in refusal(FOLDER / "jobs.parquet")
    else:
        assert numbers(FOLDER / "jobs.parquet") == (P, R)
