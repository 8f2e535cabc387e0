"""The same three jobs under other names, in other layouts and with other ways to write a time."""

import inspect
import json

import pandas as pd
import pytest
import xlsxwriter

import ptas
from ptas.errors import InputNote
from ptas.files.options import Options
from ptas.files.reader import reading_of
from ptas.files.schedules import read_schedule
from ptas_bench.cli.flags import _READING
from ptas_bench.sweep.planning.config import Reading

pytestmark = pytest.mark.filterwarnings("ignore::ptas.errors.InputNote")
P, R, W = [9, 3, 1], [0, 1, 2], [1, 4, 2]
FRAME = pd.DataFrame({"p": P, "r": R, "w": W})
LIST = {"columns": "p,r,w"}


def numbers(instance):
    return instance.p.tolist(), instance.r.tolist(), instance.w.tolist()


def table(header, delimiter=",", end=""):
    return "\n".join([header, *(delimiter.join(map(str, row)) for row in zip(P, R, W, strict=True)), end])


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (table("Burst Time,Arrival Time,Weight"), {}),
        (table("execution_time,submitted_at,job weight"), {}),
        (table("duration_s,submit_time_s,w"), {}),
        ("runtime_min,SubmitTimeSeconds,w\n9,0,1\n3,60,4\n1,120,2\n", {}),
        ("duration (h),r,w\n9:00,0,1\n3:00,1,4\n1:00,2,2\n", {}),
        ("p,submit,r,w\n9,7,0,1\n3,7,1,4\n1,7,2,2\n", {}),
        (table("Dauer,Ankunft,Gewicht"), {"columns": "p=Dauer, r=ankunft,w=Gewicht"}),
        (table("Plan\nDauer;r;w", ";"), {"columns": {"p": "Dauer"}}),
        ("from,to,w\n0,9,1\n1,4,4\n2,3,2\n", {"columns": "r=from,end=to"}),
        ("r,began,ended,w\n0,5,14,1\n1,14,17,4\n2,3,4,2\n", {"columns": "start=began,end=ended"}),
        (
            "in,out,w\n2024-05-02 09:00,2024-05-02 18:00,1\n2024-05-02 10:00,2024-05-02 13:00,4\n"
            "2024-05-02 11:00,2024-05-02 12:00,2\n",
            {"columns": "r=in,end=out", "unit": "hours"},
        ),
        *((table("", delimiter), LIST) for delimiter in (",", ";", "\t", " ", "   ", ", ", "|")),
        (table("# a remark", " "), {"columns": ["p", "r", "w"]}),
        (table("foo bar baz", " "), LIST),
        (table("3", " ", "-1"), LIST | {"first_line": "n"}),
        (table("3 0.5\np,r,w"), {"first_line": "n,alpha"}),
        (table("3\np r w", " "), {"first_line": "n"}),
        ("p 3\nn 9 0 1\nn 3 1 4\nn 1 2 2\n", {"first_line": "p,n", "columns": "n,p,r,w"}),
        ("p 3\nn 9 0 1\nn 3 1 4\nn 1 2 2\n", LIST | {"first_line": "n"}),
        ("9 0,0 1\n3 1,0 4\n1 2,0 2\n", LIST),
        ("9,3,1\n0,1,2\n1,4,2\n", LIST | {"transposed": True}),
        ("3\n9 3\n1 0\n1 2\n1 4\n2\n", LIST | {"transposed": True, "first_line": "n"}),
        ("p 9 3 1\nr 0 1 2\nw 1 4 2\n", {}),
        ("Shop\n;a;b;c\nw;1;4;2\nProcessing time;9;3;1\nr;0;1;2\n", {}),
        ("Dauer,9,3,1\nr,0,1,2\nw,1,4,2\n", {"columns": "p=Dauer"}),
        (table("Processing Time  Release Date  Weight", "   "), {}),
        (table("Burst Time Arrival Time Weight", " "), {}),
        (table("A title\n# p r w", " "), {}),
        ("   p  r   w\n---- -- ---\n   9  0   1\n   3  1   4\n   1  2   2\n", {}),
        (table("p,r,w", end="13,,7"), {}),
        (
            "id,p,r,w\na,9,0,1\nb,3,1,4\nSubtotal,12,,5\nc,1,2,2\nGrand total:,13,,7\nAverage,4.33,1,2.33\n",
            {},
        ),
        ("id,p,r,w\na,9,0,1\nb,3,1,4\nc,1,2,2\n,13,3,7\n", {}),
        ("id,p,r,w\na,9,0,1\nsum,3,1,4\nTotal recall,1,2,2\n", {}),
        (json.dumps({"durations": P, "release_dates": R, "weights": W, "num_jobs": 3}), {}),
        (json.dumps({"instance": {"p": P, "r": R, "w": W}}), {}),
        (json.dumps({"jobs": dict(zip("abc", FRAME.to_dict("records"), strict=True))}), {}),
        *((FRAME.to_json(orient=orient), {}) for orient in ("columns", "index", "split", "records")),
    ],
)
def test_the_same_jobs(saved, text, options):
    assert numbers(ptas.read(saved(text), **options)) == (P, R, W)


@pytest.mark.parametrize(
    ("written", "minutes"),
    [
        ("1-00:00:00", 1440),
        ("2-01:30", 2970),
        ("1 day, 6:00:00", 1800),
        ("2 days, 0:00:30", 2880.5),
        ("0 days 00:00:09", 0.15),
        ("0 days 00:00:01.500000", 0.025),
        ("30 min", 30),
        ("1h 30m", 90),
        ("1,5 h", 90),
        ("2 hours and 5 minutes", 125),
        ("90s", 1.5),
        ("PT1H30M", 90),
    ],
)
def test_durations(saved, written, minutes):
    assert ptas.read(saved(f'id,p\na,0\nb,"{written}"\n'), unit="minutes").p.tolist() == [0, minutes]


def test_timedeltas_and_timestamps_of_a_data_frame():
    frame = FRAME.assign(p=pd.to_timedelta(P, "s"), r=pd.Timestamp("2025-01-01") + pd.to_timedelta(R, "s"))
    assert numbers(ptas.read(frame)) == (P, R, W)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("UTC+01:00", "UTC+02:00"),
        ("GMT+0100", "GMT+0200 (Central European Summer Time)"),
        ("UTC-5", "UTC-4"),
        ("CET", "CEST"),
    ],
)
def test_time_zones_mean_what_people_mean(saved, first, second):
    path = saved(f"p,r\n1,2025-03-30 01:30 {first}\n1,Sun Mar 30 2025 03:30:00 {second}\n")
    assert ptas.read(path, unit="hours").r.tolist() == [0, 1]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (
            "Prozess,Ankunft,Dauer\nP1,0,9\nP2,1,3\n",
            {},
            "(?s)'Prozess', 'Ankunft', 'Dauer'.*--columns p=NAME",
        ),
        ("Job,Ankunft,Dauer\nP1,0,9\nP2,1,3\n", {}, "'Job', 'Ankunft', 'Dauer'"),
        ("Plan\nwhat,how long\na,7\nb,9\n", {}, "header is 'what', 'how long'"),
        (table("a,b,c"), {"columns": "p=d"}, "no column 'd'.*'a', 'b', 'c'"),
        (table("a,b,c"), {"columns": "q=a"}, "the field 'q'"),
        (table("a,b,c"), {"columns": "p=a,end=b"}, "either p, or end"),
        (table("a,b,c"), {"columns": "p=a,r"}, "either pairs"),
        (table("3", " "), LIST, "(?s)line 1: it has 1 fields.*--first-line"),
        (table("4", " "), LIST | {"first_line": "n"}, "announces 4 jobs, but holds 3"),
        (table("2", " "), LIST | {"first_line": "n"}, "announces 2 jobs, but holds 3"),
        ("id p r w\na 9 0 1\nb 3 4\n", {}, "line 3: it has 3 fields"),
        ("p,release date\n1,45730.5\n2,45731.25\n", {}, "day numbers.*--unit"),
        ("p (min),Submit Time\n1,45730.375\n2,45730.5\n", {}, "may hold a spreadsheet's day numbers"),
        ("P1,0,9\nP2,1,3\n", {}, "(?s)there is no header.*--columns"),
        ("p 2\nn 4 1\nn 3 1\n", {}, "(?s)there is no header.*--columns.*--first-line"),
        ("p,r\n30 min,5\n", {}, "plain numbers beside it need a unit"),
        ("p\n30 min\n45\n", {}, "line 3: processing time is '45'"),
        ("p (h),r\n1,2025-03-30 01:30 NZST\n1,2025-03-30 01:30 NZDT\n", {}, "NZDT and NZST"),
        ('{"p": [1, 2], "w": [1]}', {}, "differ in length"),
    ],
)
def test_what_cannot_be_told_is_refused(saved, text, options, message):
    with pytest.raises(ptas.InputError, match=message):
        ptas.read(saved(text), **options)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (table("3 2 0.6", " "), LIST, "WARNING: line 1 was read as a job"),
        (table("p,r,w", end="13,3,7"), {}, "WARNING: line 5 .* is the sum of the others"),
        ("id,p\na,1\nb,2\nTotal,7\n", {}, "'Total', was read as a job"),
    ],
)
def test_what_may_be_misread_is_said(saved, text, options, message):
    with pytest.warns(InputNote, match=message):
        ptas.read(saved(text), **options)


def test_it_says_how_the_file_was_read(saved):
    path = saved("Elapsed,Submit\n1:00,2025-01-01\n")
    how = reading_of(path, None, None, Options(unit="hours")).how
    assert how == "p = 'Elapsed', r = 'Submit' from the earliest, w = 1 by default; times in hours"


@pytest.mark.parametrize(
    "text",
    [
        "JobID|Submit|Start|End|State|\n7_1|{0}0|{0}0|{0}9|COMPLETED|\n7_1.0|{0}0|{0}0|{0}9|COMPLETED|\n"
        "7_1.extern|{0}0|{0}0|{0}9|COMPLETED|\n8|{0}1|{0}2|{0}5|FAILED|\n9|{0}1|None|{0}5|CANCELLED by 3|\n"
        "7_[2-9]|{0}0|Unknown|Unknown|PENDING|\n",
        "JobIDRaw|Submit|ElapsedRaw|State\n7|{0}0|9|COMPLETED\n7.batch|{0}0|9|COMPLETED\n8|{0}1|3|TIMEOUT\n"
        "9|{0}1|0|PENDING\n",
        "JobID|Submit|Elapsed\n7|{0}0|00:09\n8|{0}1|00:03\n8.0|{0}1|00:03\n",
    ],
)
def test_sacct(saved, text):
    assert numbers(ptas.read(saved(text.format("2024-05-02T09:00:0")))) == ([9, 3], [0, 1], [1, 1])


def test_partial_executions_without_a_record_of_the_whole_are_added_up(saved):
    records = [(1, 0, 60, 2), (2, 7, 10, 1), (1, -1, 40, 3)]
    log = "".join(
        f"{job} {r} 0 {p} 1 -1 -1 1 -1 -1 {status}" + " -1" * 7 + "\n" for job, r, p, status in records
    )
    assert numbers(ptas.read(saved(log, "log.swf"))) == ([100, 10], [0, 7], [1, 1])


def test_sheets_are_joined_by_job_and_not_by_row(workbook):
    times = [["Job", "Duration"], ["a", 9], ["b", 3], ["c", 1]]
    releases, weights = (
        [["Job", "b", "a", "c"], ["Release", 1, 0, 2]],
        [["Job", "Value"], ["c", 2], ["a", 1], ["b", 4]],
    )
    assert numbers(ptas.read(workbook(Times=times, More=releases, Weights=weights))) == (P, R, W)
    with pytest.raises(ptas.InputError, match="job 'b' is on only one of the sheets"):
        ptas.read(workbook(Times=times, Weights=weights[:3]))


@pytest.mark.parametrize(
    "weights",
    [
        [["Order", "weight"], ["c", 2], ["a", 1], ["b", 4]],
        [["c", 2], ["a", 1], ["b", 4]],
        [["c", "a", "b"], [2, 1, 4]],
        [["weight"], [1], [4], [2]],
    ],
)
def test_sheets_are_joined_whatever_the_jobs_are_called(workbook, weights):
    times = [["Order", "p"], ["a", 9], ["b", 3], ["c", 1]]
    assert ptas.read(workbook(Times=times, Weights=weights)).w.tolist() == W


def test_a_sheet_of_weights_that_cannot_be_joined_is_refused(workbook):
    path = workbook(Times=[["job", "p"], ["a", 9]], More=[["job", "w"], ["z", 2]])
    with pytest.raises(ptas.InputError, match=r"the sheet 'More' seems to hold weights.*--ignore More"):
        ptas.read(path)
    assert ptas.read(path, ignore="More").w.tolist() == [1]


@pytest.mark.parametrize(
    "times",
    [
        [["Machine\\Job", "J1", "J2", "J3"], ["M1", 9, 3, 1], ["M2", 5, 6, 2]],
        [["Job", "J1", "J2", "J3"], ["Machine 1", 9, 3, 1], ["Machine 2", 5, 6, 2]],
        [["Job\\Machine", 1, 2], ["J1", 9, 5], ["J2", 3, 6], ["J3", 1, 2]],
    ],
)
def test_a_matrix_of_times(workbook, times):
    instance = ptas.read(workbook(Weights=[["Job", "Weight"], ["J1", 1], ["J2", 4], ["J3", 2]], Times=times))
    assert numbers(instance) == ([[9, 5], [3, 6], [1, 2]], [0] * 3, W)


def test_only_formulas_that_are_needed_must_have_results(workbook, tmp_path):
    rows = [["id", "p", "remark"], ["a", 9, "=B2*2"], ["b", 3, "=B3*2"], ["Total", "=SUM(B2:B3)"]]
    assert ptas.read(workbook(Jobs=rows)).p.tolist() == [9, 3]
    with xlsxwriter.Workbook(tmp_path / "stored.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write(0, 0, "p")
        sheet.write_formula(1, 0, "=2+3", None, 5)
        sheet.write_formula(2, 0, "=2-2", None, 0)
    assert ptas.read(tmp_path / "stored.xlsx").p.tolist() == [5, 0]


@pytest.mark.parametrize(
    "plan",
    [
        "machine,jobs\n1,a b\n2,c\n",
        "machine;sequence\nM1;a -> b\nM2;c\n",
        "machine,jobs\n1,a,b\n2,c\n",
        "job,machine\nc,2\na,1\nb,1\n",
        "job,machine,position\nb,1,2\nc,2,1\na,1,1\n",
        "Machine 1,Machine 2\na,c\nb,\n",
        "position,Machine 1,Machine 2\n2,b,\n1,a,c\n",
        "machine,job,Sequence No\n1,b,2\n2,c,1\n1,a,1\n",
        "machine,1st,2nd\n1,a,b\n2,c,\n",
        "Machine 1: a, b\nMachine 2: c\n",
        "M1,a,b\nM2,c\n",
        '{"sequences": [["a", "b"], ["c"]], "cost": 63}',
        "job,machine,end\na,1,9\nb,1,12\nc,2,3\n",
        '[["a", "b"], ["c"]]',
        '{"M1": ["a", "b"], "M2": ["c"]}',
    ],
)
def test_a_plan_without_start_times(saved, plan):
    instance = ptas.Instance(P, R, W, 2, ids="abc")
    assert ptas.check(instance, read_schedule(saved(plan, "plan.txt"), instance, Options())) == 63


def test_the_flags_and_the_config_keys_are_the_options_of_read():
    options = {
        name for name, one in inspect.signature(ptas.read).parameters.items() if one.kind is one.KEYWORD_ONLY
    }
    assert (
        options
        == set(_READING)
        == set(Reading.model_fields) - {"preemptive"}
        == set(Options.__dataclass_fields__)
    )
