import gzip

import pytest

import ptas
from ptas.files.formats import decoding


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("title\n\np,w\n1,1\n\n-3,1\n", "jobs.csv, line 6: processing time is -3; it must be 0 or more"),
        ("p,w\n1,1\n2,\n", "line 3: weight is missing"),
        ("p,r\n1,soon\n", "line 2: release date is 'soon', which is not a number"),
        ("p,w\n1,nan\n", "line 2: weight is 'nan'"),
        ("id,p\na,1\nb,1\na,2\n", r"line 4: its id is repeated.*\(job a\)"),
        ("id,w\na,1\n", "no processing time"),
        ("id,p\n", "no jobs"),
        ('{"jobs": []}', "no jobs"),
        ("", "empty"),
        ("p,duration\n1,2\n", "'p', 'duration' all mean the processing time"),
        ("p1,p3\n1,2\n", "skip or repeat"),
        ("id,p1,p2\nlathe,inf,inf\n", r"line 2: .*nowhere \(job lathe\)"),
        ('p,w\n"1,234",1\n', "line 2: '1,234' may have a decimal mark or a thousands separator"),
        ("p,w\n1,5,2\n3,1\n", "line 2: '2' stands past the last column"),
        ("p,w\n1e200,1e200\n", "line 2: 1e.200 is so large that the cost overflows"),
        ("p\n1e999\n", "line 2: .*1e999.*overflows"),
        ("p,r\n1,2025-03-01\n", "--unit"),
        ("p (h),r\n1,03/04/2025\n", "--day-first or --month-first"),
        ('{"jobs": [{"p": 1, "p": 2}]}', "'p' is repeated"),
        ('{"format": 2, "jobs": []}', "format 2"),
        ('{"jobs": [\n{"p": 1]}', "line 2: it is not valid JSON"),
        (b"\x89PNG\r\n\x1a\n" + bytes(range(256)), "not a text file"),
        (b"id,p\na\0b,1\nc,22\n", "not a text file"),
        ("w,p,id\n".encode("utf-8-sig") + "5,1,Säge\n".encode("cp1252"), "not a text file in one encoding"),
        (b"PK\x03\x04 cut off", "not a readable workbook"),
        (gzip.compress(b"p\n1\n" * 99, mtime=0)[:-9], "damaged"),
    ],
)
def test_bad_input_names_the_file_the_line_and_the_value(saved, text, message):
    with pytest.raises(ptas.InputError, match=message) as refusal:
        ptas.read(saved(text))
    assert "jobs.csv" in str(refusal.value)


def test_a_stated_decimal_mark_settles_the_doubt(saved):
    path = saved('p,w\n"1,234",1\n')
    assert [ptas.read(path, decimal=mark).p[0] for mark in ",."] == [1.234, 1234]


def test_a_machine_count_against_the_columns(saved):
    with pytest.raises(ptas.InputError, match="machines is 3, but the jobs have processing times for 2"):
        ptas.read(saved("p1,p2\n1,2\n"), machines=3)


def test_a_missing_file(tmp_path):
    with pytest.raises(ptas.InputError, match="No such file"):
        ptas.read(tmp_path / "absent.csv")


@pytest.mark.parametrize(("pack", "verb"), [(bytes, "holds"), (gzip.compress, "unpacks to")])
def test_the_size_limit_also_holds_for_what_a_file_unpacks_to(saved, monkeypatch, pack, verb):
    monkeypatch.setattr(decoding, "MAX_BYTES", 2**20)
    with pytest.raises(ptas.InputError, match=f"{verb} more than the limit of 1 MB"):
        ptas.read(saved(pack(b"p\n" + b"1\n" * 2**20)))


def test_too_many_rows(saved):
    with pytest.raises(ptas.InputError, match="limit of 5,000,000 jobs"):
        ptas.read(saved("p\n" + "1\n" * 5_100_000))
