"""Schedules that say in several ways when a piece ends."""

import pytest

import ptas
from ptas.files.options import Options
from ptas.files.schedules import is_name_of_a_column, read_schedule

pytestmark = pytest.mark.filterwarnings("ignore::ptas.errors.InputNote")


def cost(path, preemptive=False):
    instance = ptas.Instance([4, 1], [0, 1], None, 1, preemptive, ids="ab")
    return ptas.check(instance, read_schedule(path, instance, Options()))


@pytest.mark.parametrize(
    "text",
    [
        "job,start,duration\nb,1,1\na,2,3\n",
        "job,start time,finish time\nb,1,2\na,2,5\n",
        "job,begin,stop_s\nb,1,2\na,2,5\n",
        "job,completed at,p\nb,2,1\na,5,3\n",
        "job,start,flow time\nb,1,1\na,2,5\n",
        "job,start,end,p\nb,1,2,1\na,2,5,4\n",
        "job,position,duration\na,2,3\nb,1,1\n",
        '[{"job": "b", "start": 1, "length": 1}, {"job": "a", "start": 2, "length": 3}]',
    ],
)
def test_a_job_that_ran_too_briefly_is_invalid(saved, text):
    with pytest.raises(ptas.InvalidResult, match=r"job a.*(75|3)"):
        cost(saved(text))


@pytest.mark.parametrize(
    "text",
    [
        "job,start,duration\na,0,1\nb,1,1\na,2,3\n",
        "job,start time,finish time\na,0,1\nb,1,2\na,2,5\n",
        "job,end,duration\na,1,1\nb,2,1\na,5,3\n",
        "job,duration\na,1\nb,1\na,3\n",
        "job,completion,p,start,duration\na,5,4,0,1\nb,2,1,1,1\na,5,4,2,3\n",
        "job,start,end,flow,finished,score\na,0,1,5,no,9\nb,1,2,1,yes,9\na,2,5,5,yes,9\n",
        "job,start,duration,end\na,0,0.1,0.1\na,0.1,0.7,0.8\na,0.8,0.2,1\nb,1,1,2\na,2,3,5\n",
    ],
)
def test_pieces(saved, text):
    assert cost(saved(text), preemptive=True) == 7


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("job,start,end,duration\nb,1,2,1\na,2,6,3\n", "line 3: 'end' is 6, but .* from 2 to 5"),
        ("job,start,end,duration\nb,1,2,1\na,2,6,5\n", "line 3: 'duration' is 5, but .* from 2 to 6"),
        ("job,start,end,finish\nb,1,2,2\na,2,6,7\n", "line 3: 'finish' is 7"),
        ("job,start,end,end\nb,1,2,2\na,2,6,5\n", "line 3: 'end' is 6"),
        ("job,start,begin\nb,1,1\na,2,3\n", "line 3: 'begin' is 3"),
        ("job,start,duration\nb,1,1\na,2,\n", "line 3: duration is missing"),
        ("job,start,Dauer\nb,1,1\na,2,3\n", "'Dauer' may say when a job runs"),
        ("job,start\nb,1,2\na,2,5\n", "column 3 may say when"),
        ("job,start,end,actual finish\nb,1,2,2\na,2,6,5\n", "'actual finish' may say when"),
        ("job,time\nb,1\na,2\n", "'time' may say when"),
        ('{"schedule": [{"job": "b"}, {"job": "a"}], "ends": [2, 5]}', "'ends' stands apart"),
        ('[{"jobs": ["b", "a"], "ends": [2, 5]}]', "'ends1' may say when"),
    ],
)
def test_times_that_disagree_or_are_not_understood_are_refused(saved, text, message):
    with pytest.raises(ptas.InputError, match=message):
        cost(saved(text))


def test_columns_about_the_jobs_may_stand_beside_a_start(saved):
    assert cost(saved(",job,r,w,due,start,cost\n0,b,1,1,9,1,2\n1,a,0,1,9,2,6\n")) == 8


def test_a_program_may_print_a_header_with_durations():
    assert is_name_of_a_column("duration")
    assert not is_name_of_a_column("finished")
