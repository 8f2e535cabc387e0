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
        ("4 2\np r w\n5 0 1\n3 2 2\n", "skipped as a title.*--first-line"),
        ("elapsed\n59:30\n1:01:10\n", "was read as hours and minutes"),
        ("p,r\n1h,25/01/31\n2h,25/02/01\n", "with the year last"),
        ("p,release date\n1,20250131\n", "dates without separators"),
        ("p (ms),r\n1,1735725600\n", "may hold Unix times"),
        ("p,Received\n1,45658\n2,45659\n", "'Received'.*r=NAME to --columns"),
        ("p,submitted\n1,Friday\n", "'submitted' holds no times"),
        ("p,interarrival time\n1,3\n", "add them up"),
        ("JobName|Elapsed\nsim|01:00:00\nbatch|01:00:00\n", "without JobID"),
        ('{"p": {"a": 1, "b": 2}, "w": [1, 2]}', "the key 'w'"),
    ],
)
def test_the_other_reading_gets_a_warning(saved, text, message):
    with pytest.warns(InputNote, match=f"WARNING.*{message}"):
        ptas.read(saved(text))
