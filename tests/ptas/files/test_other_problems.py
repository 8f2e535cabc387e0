"""Files that hold more than our problems have, and error cells, in every format that is read."""

import json
import zipfile

import pandas as pd
import pytest

import ptas
from ptas.files.options import Options
from ptas.files.reader import reading_of
from ptas.problems import Problem
from ptas_bench.families import FAMILIES

pytestmark = pytest.mark.filterwarnings("ignore::ptas.errors.InputNote")
JOBS = {"id": ["a", "b", "c"], "p": [5, 1, 2], "w": [1, 4, 3]}
SHEET = [list(JOBS), *zip(*JOBS.values(), strict=True)]


@pytest.fixture(
    params=["csv", "turned", "records", "arrays", "inner", "by field", "by job", "xlsx", "sheets", "frame"]
)
def with_column(request, saved, workbook):
    def write(name, cells):
        columns = JOBS | {name: cells}
        frame = pd.DataFrame(columns, dtype=object)
        rows = [list(columns), *zip(*columns.values(), strict=True)]
        return {
            "csv": lambda: saved(frame.to_csv(index=False)),
            "turned": lambda: saved(frame.T.to_csv(header=False)),
            "records": lambda: saved(frame.to_json(orient="records")),
            "arrays": lambda: saved(json.dumps(columns)),
            "inner": lambda: saved(json.dumps({"jobs": columns})),
            "by field": lambda: saved(frame.to_json()),
            "by job": lambda: saved(frame.set_index("id").to_json(orient="index")),
            "xlsx": lambda: workbook(Jobs=rows),
            "sheets": lambda: workbook(
                Jobs=[row[:2] for row in rows], More=[(row[0], *row[2:]) for row in rows]
            ),
            "frame": lambda: frame,
        }[request.param]()

    return write


def refusal(source, **options):
    with pytest.raises(ptas.InputError) as error:
        ptas.read(source, **options)
    return str(error.value)


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("depends_on", [None, "a", None]),
        ("Deadline", [5, 9, 9]),
        ("setup_time", [0, 2, 0]),
        ("machine_speed", [1, 4, 1]),
        ("Instance", [1, 1, 2]),
    ],
)
def test_another_problem_is_refused_until_it_is_ignored(with_column, name, cells):
    source = with_column(name, cells)
    assert f"--ignore {name}" in refusal(source)
    instance = ptas.read(source, ignore=[name])
    assert (instance.p.tolist(), instance.w.tolist()) == (JOBS["p"], JOBS["w"])


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("depends_on", [None, "-", "none"]),
        ("deadline", [None, "inf", None]),
        ("setup", [0, 0.0, 0]),
        ("speed", [1, 1.0, 1]),
        ("instance", ["x", "x", "x"]),
        ("due date", ["2026-03-02", "2026-03-03", "2026-03-04"]),
        ("remark", ["Invoice 2024", "Invoice 2025", "Order 1234"]),
    ],
)
def test_a_column_that_constrains_nothing_is_read(with_column, name, cells):
    assert ptas.read(with_column(name, cells), 3).p.tolist() == JOBS["p"]


@pytest.mark.parametrize(
    ("text", "name", "best"),
    [
        ("id,p,depends_on\nbuild,5,\ntest,1,build\n", "depends_on", 7),
        ("id,p,w,deadline\na,5,1,5\nb,1,4,9\nc,2,3,9\n", "deadline", 21),
        ('{"p": [2, 3, 4], "w": [1, 1, 1], "setup": [[0, 9, 1], [1, 0, 9], [9, 1, 0]]}', "setup", 16),
        ('{"p": [8, 6, 4, 2], "machines": 2, "speeds": [1, 4]}', "speeds", 26),
        ("Instance,ProcessingTime,ReleaseDate\n1,2,0\n1,3,0\n2,4,0\n2,1,0\n", "Instance", 20),
        ("task,duration (h),received\na,8,2026-03-02 08:00\nb,1,2026-03-03 08:00\n", "received", 10),
        ("id,p,predecessors\n0,1,\n1,2,0\n", "predecessors", 4),
        ("p,setup1,setup2\n1,0,3\n2,4,0\n", "setup", 4),
        ("speeds,1,4\nid,p\na,1\nb,2\n", "speeds", 4),
        ("deadline,,5\nid,a,b\np,1,2\n", "deadline", 4),
        ('{"p": [1, 2], "predecessors": [[], [0]]}', "predecessors", 4),
        ('{"p": [1, 2], "precedences": [[1, 2]]}', "precedences", 4),
        ('{"p": [1, 2], "speeds": [1, 1]}', "speeds", 4),
        ('{"p": {"a": 1, "b": 2}, "speeds": {"M1": 1, "M2": 3}}', "speeds", 4),
        ('{"a": {"p": 1}, "b": {"p": 2}, "setups": {"a": {"b": 3}}}', "setups", 4),
        ('{"instance": {"p": [1, 2], "m": 2, "deadline": 1}}', "deadline", 3),
        ('{"jobs": [{"p": 1, "deps": []}, {"p": 2, "deps": [1]}]}', "deps", 4),
        ('{"jobs": [{"p": 1, "limits": {"deadline": 1}}, {"p": 2}]}', "limits", 4),
        ('{"jobs": [{"p": 1}, {"p": 2}], "machines": [{"speed": 2}]}', "machines", 4),
    ],
)
def test_the_optimum_without_what_is_ignored(saved, text, name, best):
    assert f"--ignore {name}" in refusal(saved(text))
    reading = reading_of(saved(text), None, None, Options(ignore=name))
    assert ptas.optimum(reading.instance).cost == best
    assert reading.how.endswith(f"without {name!r}")


def test_dates_that_are_named_as_releases(saved):
    path = saved("task,duration (h),received\na,8,2026-03-02 08:00\nb,1,2026-03-03 08:00\n")
    assert [ptas.optimum(ptas.read(path, columns=r)).cost for r in ("r=received", "r=")] == [33, 10]


def test_dates_without_a_name(saved):
    assert "the unnamed column 2 holds times" in refusal(saved("p,\n1,2026-03-02\n2,2026-03-03\n"))
    assert ptas.read(saved("1,2026-03-02\n2,2026-03-03\n"), columns="p,_").r.tolist() == [0, 0]
    assert "--ignore index" in refusal(pd.DataFrame({"p": [1, 2]}, pd.date_range("2026-03-02", periods=2)))


def test_an_unknown_name_cannot_be_ignored(saved):
    assert "no column, key or sheet 'dedline'" in refusal(saved("p,deadline\n1,2\n"), ignore="dedline")


def test_a_field_that_is_listed_as_a_deadline(saved):
    assert "--ignore deadline" in refusal(saved("5 7\n3 9\n"), columns="p,deadline")
    assert ptas.read(saved("5 7\n3 9\n"), columns="p,deadline", ignore="deadline").p.tolist() == [5, 3]


def test_instances_in_a_list_or_an_index(saved):
    assert "weight is '[1, 2]'" in refusal(saved('[{"p": [1, 2], "w": [1, 2]}, {"p": [3, 4], "w": [2, 1]}]'))
    assert "several instances" in refusal(saved('{"instance1": {"p": [1, 2]}, "instance2": {"p": [3, 4]}}'))
    frame = pd.DataFrame(JOBS | {"instance": [1, 1, 2]}).set_index(["instance", "id"])
    assert "--ignore instance" in refusal(frame)


@pytest.mark.parametrize(
    ("sheet", "rows", "name"),
    [
        ("Precedence", [["a", "b"]], "Precedence"),
        ("Setups", [["", "a", "b"], ["a", 0, 2], ["b", 1, 0]], "Setups"),
        ("Deadlines", [["job", "deadline"], ["a", 7]], "Deadlines"),
        ("Machines", [["machine", "speed"], [1, 1], [2, 4]], "speed"),
        ("Machines", [["machine", 1, 2], ["speed", 1, 4]], "speed"),
        ("Second", [["id", "p"], ["x", 7]], "Second"),
    ],
)
def test_another_sheet(workbook, sheet, rows, name):
    path = workbook(Jobs=SHEET, **{sheet: rows})
    assert f"--ignore {name}" in refusal(path)
    assert ptas.read(path, ignore=name).p.tolist() == JOBS["p"]


def test_sheets_that_constrain_nothing(workbook):
    legend = [["p", "the processing time"], ["w", "the weight"]]
    path = workbook(Jobs=SHEET, Legend=legend, Setups=[["", "a"], ["a", 0]], Precedence=[])
    assert ptas.read(path).p.tolist() == JOBS["p"]


def test_a_job_may_be_called_setup(workbook):
    path = workbook(Jobs=[["job", "p"], ["setup", 2]], Weights=[["job", "w"], ["setup", 3]])
    assert ptas.read(path).w.tolist() == [3]


def test_a_log_keeps_its_model_and_a_warning(saved):
    log = saved("JobID|Elapsed|Start|Dependency\n1|01:00:00|2025-01-01T10:00:00|afterok:7\n")
    dependencies, releases = reading_of(log, None, None, Options()).warnings
    assert "'Dependency' were left out" in dependencies
    assert "released at 0" in releases


def test_a_window_of_a_file_with_deadlines(saved):
    options = {"file": str(saved("p,r,deadline\n4,0,9\n")), "ignore": "deadline"}
    assert FAMILIES["log-window"].generate(Problem.IDENTICAL, 1, 2, 0, options).p.tolist() == [4]


@pytest.mark.parametrize(
    ("rows", "options"),
    [
        ([["p"], [3], ["#N/A"], [2]], {}),
        ([["p"], [3], [2], ["#N/A"]], {}),
        ([["p", 3, "#N/A", 2]], {}),
        ([["#N/A", "#N/A"], [3, 0], [2, 1]], {"columns": "p,r"}),
        ([["#N/A", 3, 2], ["#N/A", 0, 1]], {"columns": "p,r", "transposed": True}),
        ([["p", "submit"], [3, "#N/A"]], {}),
    ],
)
def test_an_error_cell_is_refused_wherever_it_stands(workbook, saved, rows, options):
    assert "#N/A" in refusal(workbook(Jobs=rows), **options)
    assert "#N/A" in refusal(saved("\n".join(",".join(map(str, row)) for row in rows)), **options)


@pytest.mark.parametrize("part", ["content.xml", "xl/workbook.bin"])
def test_ods_and_xlsb_are_refused(tmp_path, part):
    with zipfile.ZipFile(tmp_path / "jobs", "w") as archive:
        archive.writestr(part, "")
    assert "save the sheet as xlsx or CSV" in refusal(tmp_path / "jobs")


def test_xls_is_refused(saved):
    assert "save the sheet as xlsx or CSV" in refusal(saved(b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "jobs.xls"))
