"""Files that have a second, wrong reading."""

import pytest

import ptas
from ptas.errors import InputNote

pytestmark = pytest.mark.filterwarnings("ignore::ptas.errors.InputNote")
HOURS = {"unit": "hours"}
JOBS = "job,p\nA,5\nB,3\nC,4\n"
SWF = "1 0 0 3600 1" + " -1" * 13 + "\n2 1800 0 7200 1" + " -1" * 13 + "\n"
SACCT = "JobID|JobName|Submit|Elapsed\n1|{}|2025-01-01T10:00:00|01:00:00\n{}|2025-01-01T10:30:00|02:00:00\n"


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("Process,P1,P2\nArrival time,0,0.5\nBurst time,1,2\nPriority,2,1\n", {}),
        ("Job,P1,P2\np,1,2\nr,0,0.5\n", {}),
        ("duration_s,arrival_ms\n1,0\n2,500\n", {}),
        ("duration_ms,arrival_s\n1,0\n2,0.0005\n", {}),
        (SWF, HOURS),
        ("; Version: 2.2\n" + SWF, HOURS),
        ("p (h),submit_time\n1,1735725600\n2,1735727400\n", {}),
        ("p,submit_time\n1,1735725600000\n2,1735727400000\n", HOURS),
        ("p,submit_time\n1,202501312345\n2,202502010015\n", HOURS),
        ("p,r\n1,2025-01-01 10.15\n2,2025-01-01 10.45\n", HOURS),
        ("p,r\n1,31/Jan/2025:10:00:00 +0100\n2,31/Jan/2025:09:30:00 +0000\n", HOURS),
        ("duration (mm:ss),r\n01:00,0\n02:00,0.5\n", {"unit": "minutes"}),
        ("job submit time duration\nA 2025-01-01 10:00 1:00:00\nB 2025-01-01 10:30 2:00:00\n", HOURS),
        ("job duration (min) r\nA 1 0\nB 2 0.5\n", {}),
        (SACCT.format('"a', '2|b"'), HOURS),
        (SACCT.format("requeued", "1|requeued"), HOURS),
        (SACCT.format("a", "JobID|JobName|Submit|Elapsed\n2|b"), HOURS),
        (
            "JobID|Submit|CPUTimeRAW\n1|2025-01-01T10:00|3600\n2|2025-01-01T10:30|7200\n",
            HOURS | {"columns": "p=CPUTimeRAW"},
        ),
        ("#1,1,0\n# a remark\n#2,2,0.5\n", {"columns": "id,p,r"}),
        ('{"schema": {}, "data": [{"p": 1, "r": 0}, {"p": 2, "r": 0.5}]}', {}),
    ],
)
def test_two_jobs_half_a_unit_apart(saved, text, options):
    instance = ptas.read(saved(text), **options)
    assert (instance.p.tolist(), instance.r.tolist()) == ([1, 2], [0, 0.5])


@pytest.mark.parametrize(
    ("text", "p"),
    [
        (JOBS + "Total,12\nAverage,4\nMax,5\n", [5, 3, 4]),
        (JOBS + "Min,3\nMax,5\n", [5, 3, 4]),
        (JOBS + "Total,12\nExported on Monday,\n", [5, 3, 4]),
        (JOBS + "Max,5\n", [5, 3, 4, 5]),
        ("id,p\nload,1\nsum-rows,2\nsave,3\n", [1, 2, 3]),
        ("id,p\nload,1\nmean,2\nsave,3\n", [1, 2, 3]),
        ("id,p\ncheck,2\nload,3\nsum,5\nplot,1\n", [2, 3, 5, 1]),
        ("id,length,elapsed\na,1,5\nb,2,7\n", [1, 2]),
        ("id,length,execution,at\na,1,local,Berlin\nb,2,remote,Paris\n", [1, 2]),
        ("JobID,p,State\n1,3,PENDING\n2,4,PENDING\n", [3, 4]),
        ("id,p1,p2\np,1,2\nq,3,4\nr,5,6\n", [[1, 2], [3, 4], [5, 6]]),
        ("Machine/Job,P1,P2,P3\nM1,5,3,4\nM2,6,2,7\n", [[5, 6], [3, 2], [4, 7]]),
        ("Machine/Job,cut,weld,paint\nM1,5,3,4\nM2,6,2,7\nTotal,11,5,11\n", [[5, 6], [3, 2], [4, 7]]),
        ('{"p": {"M1": [5, 3, 4], "M2": [6, 2, 7]}, "w": [1, 2, 3]}', [[5, 6], [3, 2], [4, 7]]),
    ],
)
def test_which_rows_and_columns_are_the_jobs(saved, text, p):
    assert ptas.read(saved(text)).p.tolist() == p


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (JOBS + "Max,5\n", "'Max', was read as a job"),
        ("id,p\ncheck,2\nload,3\nsum,5\nplot,1\n", "though it adds up"),
        ("length,elapsed\n1,5\n", "not 'elapsed'.*p=NAME to --columns"),
        ("2025\np r w\n5 0 1\n3 2 2\n", "skipped as a title.*--first-line"),
        ("elapsed\n59:30\n1:01:10\n", "was read as hours and minutes"),
        ("p,r\n1h,25/01/31\n2h,25/02/01\n", "with the year last"),
        ("p (ms),r\n1,1735725600\n", "may hold Unix times"),
        ("p,submitted\n1,Friday\n", "'submitted' holds no times"),
        ("JobName|Elapsed\nsim|01:00:00\nbatch|01:00:00\n", "without JobID"),
    ],
)
def test_the_other_reading_gets_a_warning(saved, text, message):
    with pytest.warns(InputNote, match=f"WARNING.*{message}"):
        ptas.read(saved(text))


@pytest.mark.parametrize(
    ("text", "message", "options"),
    [
        (
            "2 3\np r w\n5 0 1\n3 2 2\n",
            "line 1: it seems to count the jobs.*--first-line",
            {"first_line": "n,m"},
        ),
        ("p,release date\n5,20250131\n3,20250201\n", "dates without separators.*--unit", {"unit": "days"}),
        ("p,release date\n5,45730\n3,45731\n", "day numbers.*--unit", {"unit": "days"}),
        ("p,Received\n5,45658\n3,45659\n", "'Received'.*r=NAME to --columns", {"columns": "r="}),
        ("p,eingang\n5,01.03.2025 08:00\n3,\n", "'eingang'.*--ignore eingang", {"ignore": "eingang"}),
        ("p,in\n5,unknown\n3,3 March 2025\n", "'in'.*--ignore in", {"ignore": "in"}),
        ("p,creation_time\n5,17\n3,0\n", "'creation_time'.*r=NAME", {"columns": "r=creation_time"}),
        ("p,interarrival time\n5,3\n3,1\n", "add them up", {"columns": "r="}),
        ('{"p": {"a": 5, "b": 3}, "w": [1, 2]}', "the key 'w'.*--ignore w", {"ignore": "w"}),
    ],
)
def test_a_reading_that_would_be_wrong_is_refused_until_an_option_settles_it(saved, text, message, options):
    with pytest.raises(ptas.InputError, match=message):
        ptas.read(saved(text))
    assert ptas.read(saved(text), **options).p.tolist() == [5, 3]


def test_a_clock_time_under_a_header_in_minutes(saved):
    with pytest.raises(ptas.InputError, match=r"line 2: .*\(mm:ss\)"):
        ptas.read(saved("duration (min)\n5:30\n"))
    assert [ptas.read(saved(f"duration ({form})\n5:30\n")).p[0] for form in ("mm:ss", "h:mm")] == [
        330,
        19_800,
    ]
