"""A file as people save it gives the clean file's jobs."""

import datetime as dt
import gzip
import json
import warnings
from math import inf

import pandas as pd
import pytest
import xlsxwriter

import ptas
from ptas.errors import InputNote

pytestmark = pytest.mark.filterwarnings("ignore::ptas.errors.InputNote")
CLEAN = "id,p,r,w\nFräse,2.5,0,3\nSäge,4,1.5,1\n"
JOBS = (("Fräse", "Säge"), [2.5, 4], [0, 1.5], [3, 1])


def content(instance):
    return tuple(instance.ids), instance.p.tolist(), instance.r.tolist(), instance.w.tolist()


FORMS = {
    "clean": CLEAN,
    "utf-8 with BOM": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 without BOM": CLEAN.encode("utf-16-be"),
    "cp1252": CLEAN.encode("cp1252"),
    "gzip": gzip.compress(CLEAN.encode()),
    "tabs": CLEAN.replace(",", "\t"),
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "quoted decimal commas": 'id,p,r,w\nFräse,"2,5",0,3\nSäge,4,"1,5",1\n',
    "sep line": "sep=;\n" + CLEAN.replace(",", ";"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "title": "Week 12, shop floor\n\n" + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n\n,,,\n"),
    "trailing separators": CLEAN.replace("\n", ",,\n"),
    "spaces": CLEAN.replace(",", " , "),
    "index and extra columns": ",id,p,r,w,note\n0,Fräse,2.5,0,3,x\n1,Säge,4,1.5,1,y\n",
    "order and case": "WEIGHT,Release Date,Job,Processing Time\n3,0,Fräse,2.5\n1,1.5,Säge,4\n",
    "the paper's names": CLEAN.replace("id,p,r,w", "j,p_j,r_j,w_j"),
    "planners' names": CLEAN.replace("id,p,r,w", "job,duration,arrival,weight"),
    "json": json.dumps([{"id": "Fräse", "p": 2.5, "w": 3}, {"id": "Säge", "p": 4, "r": 1.5}]),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_text_file(saved, form):
    assert content(ptas.read(saved(FORMS[form]))) == JOBS


@pytest.mark.parametrize("plain_jobs", [0, 30_000])
@pytest.mark.parametrize(
    ("page", "ids"),
    [
        ("cp1250", ("Cięcie", "Łączenie", "Wiertło")),
        ("cp1251", ("Токарный станок", "Фрезерный станок", "Сверлильный станок")),
        ("cp1253", ("Κοπή", "Τόρνος", "Συσκευασία")),
        ("cp932", ("切断", "組み立て", "ポンプ")),
        ("cp949", ("절단", "용접", "조립")),
    ],
)
def test_another_code_page(saved, page, ids, plain_jobs):
    text = "id;p\n" + "".join(f"{job};1\n" for job in (*range(plain_jobs), *ids))
    with pytest.warns(InputNote, match=f"read as {page}.*--encoding"):
        assert ptas.read(saved(text.encode(page))).ids[plain_jobs:] == ids


@pytest.mark.parametrize("job", ["a", "0©x", "0d´Arc"])
def test_a_guessed_code_page_keeps_microseconds(saved, job):
    text = f"id|p(µs)|r(ms)|w\n{job}|12|5|2\n"
    assert ptas.read(saved(text.encode("cp1252"))).r[0] == 5000


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32"])
@pytest.mark.parametrize("ids", [("ÄÖÜ",), ("5€", "90°", "m²"), ("coding: cp1251", "é"), ("切断", "😀")])
def test_unicode_is_never_taken_for_a_code_page(saved, ids, encoding):
    text = "id,p\n" + "".join(f"{job},1\n" for job in ids)
    with warnings.catch_warnings(action="error"):
        assert ptas.read(saved(text.encode(encoding))).ids == ids


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be"])
def test_utf_16_that_is_valid_utf_8_too(saved, encoding):
    assert ptas.read(saved("id,p\na,1\n".encode(encoding))).ids == ("a",)


@pytest.mark.parametrize("plain_jobs", [0, 5000])
@pytest.mark.parametrize("job", ["Pièce", "Cañón", "Søren"])
def test_a_few_accents_are_western_with_a_note(saved, job, plain_jobs):
    text = "id,p\n" + "".join(f"{k},1\n" for k in range(plain_jobs)) + f"{job},1\n"
    with pytest.warns(InputNote, match="read as cp1252.*--encoding"):
        assert ptas.read(saved(text.encode("cp1252"))).ids[-1] == job


def test_a_stated_encoding_wins(saved):
    assert ptas.read(saved("id,p\nCięcie,1\n".encode("cp1250")), encoding="cp1250").ids == ("Cięcie",)
    assert ptas.read(saved("id,p\né,1\n"), encoding="cp1252").ids == ("Ã©",)


def test_a_workbook_with_a_cover_sheet_a_title_and_dates(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "jobs.xlsx", {"default_date_format": "yyyy-mm-dd hh:mm"}) as book:
        book.add_worksheet("cover").write(0, 0, "Plan")
        sheet = book.add_worksheet("jobs")
        sheet.write(0, 0, "Week 12")
        sheet.write_row(2, 1, ["job", "duration (h)", "release date", "weight"])
        sheet.write_row(3, 1, ["Fräse", 2.5, dt.datetime(2025, 3, 1, 23), 3])
        sheet.write_row(4, 1, ["Säge", 4, dt.datetime(2025, 3, 2, 0, 30), 1])
    assert content(ptas.read(tmp_path / "jobs.xlsx")) == JOBS


def test_a_data_frame():
    frame = pd.DataFrame({"Duration": JOBS[1], "r": JOBS[2], "w": JOBS[3]}, index=list(JOBS[0]))
    assert content(ptas.read(frame)) == JOBS


def test_defaults_and_ids_as_text(saved):
    assert content(ptas.read(saved("p\n2\n3\n"))) == (("1", "2"), [2, 3], [0, 0], [1, 1])
    assert ptas.read(saved("id,p\n007,1\n1e3,1\nNA,1\n")).ids == ("007", "1e3", "NA")


def test_a_time_per_machine(saved):
    assert ptas.read(saved("p2,p1\ninf,4\n1,0\n")).p.tolist() == [[4, inf], [0, 1]]


def test_json_holds_machines_and_preemption(saved):
    path = saved('{"machines": 3, "preemptive": true, "jobs": [{"p": 1}]}')
    assert (ptas.read(path).machines, ptas.read(path).preemptive) == (3, True)
    assert (ptas.read(path, 2, False).machines, ptas.read(path, 2, False).preemptive) == (2, False)


@pytest.mark.parametrize(
    ("first", "second", "options"),
    [
        ("2025-03-01 23:00", "2025-03-02T00:30", {}),
        ("08:00", "09:30", {}),
        ("11:00 am", "12:30 pm", {}),
        ("31.03.2025 23:00", "01.04.2025 00:30", {}),
        ("01/03/2025 23:00", "02/03/2025 00:30", {"day_first": True}),
        ("2025-03-01T10:00+01:00", "2025-03-01T10:30Z", {}),
    ],
)
def test_releases_as_dates_or_clock_times(saved, first, second, options):
    path = saved(f"p,r\n5,{second}\n5,{first}\n")
    assert ptas.read(path, unit="minutes", **options).r.tolist() == [90, 0]


def test_late_releases_get_a_note_and_a_way_to_move_the_origin(saved):
    path = saved("p,r\n5,1700000000\n5,1700000003\n")
    with pytest.warns(InputNote, match="--from-first-release"):
        assert ptas.read(path).r[0] == 1.7e9
    assert ptas.read(path, from_first_release=True).r.tolist() == [0, 3]


def test_an_unused_column_is_named(saved):
    with pytest.warns(InputNote, match="'wieght' was not used; did you mean 'weight'"):
        ptas.read(saved("p,wieght\n1,5\n"))


@pytest.mark.parametrize("pack", [str.encode, lambda text: gzip.compress(text.encode())])
def test_a_cluster_log(saved, pack):
    records = [(1, 0, 5, 30, 8), (2, 4, 0, -1, 1), (3, 9, 0, 0, 1), (4, -1, 0, 7, 1)]
    log = "; Version: 2.2\n" + "".join(" ".join(map(str, record)) + " -1" * 13 + "\n" for record in records)
    with pytest.warns(InputNote) as notes:
        assert content(ptas.read(saved(pack(log), "log.swf"))) == (("1", "3"), [30, 0], [0, 9], [1, 1])
    assert "2 skipped: 1 with an unknown run time, 1 with an unknown submit time" in str(notes[0].message)
    assert "used several processors" in str(notes[1].message)


def test_a_row_of_totals_is_left_out_with_a_note(saved):
    with pytest.warns(InputNote, match="'Total', is a row of totals"):
        assert ptas.read(saved("id,p\na,1\nb,2\nTotal,3\n")).ids == ("a", "b")
