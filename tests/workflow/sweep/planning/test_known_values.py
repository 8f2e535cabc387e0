"""Tables of known values as authors write them. Smith's rule is optimal on all these jobs."""

import gzip
from pathlib import Path

import pandas as pd
import pytest

import laboratory
from ptas import InputError
from ptas_bench.sweep.execution.generating import generate, instances_of, known_by_case
from ptas_bench.sweep.layout import Work
from ptas_bench.sweep.repeating import differences
from ptas_bench.sweep.repeating.restoring import Repeat

pytestmark = pytest.mark.usefixtures("in_a_folder_of_its_own")
COSTS_5, COSTS_14 = "p\n3\n1\n", "p\n3\n1\n5\n"
A_AND_B = {"a.txt": COSTS_5, "b.txt": COSTS_14}
NAMESAKES = {"few/1.txt": COSTS_5, "more/1.txt": COSTS_14}
UNRELATED = {"m2/1.txt": "p1,p2\n1,9\n9,2\n", "m3/1.txt": "p1,p2,p3\n1,9,9\n9,9,3\n"}
DOTTED = {"rho1.5.txt": "p\n2\n1\n", "rho1.txt": "p\n4\n4\n"}


def config_of(table, files, **keys):
    for name, text in {"known.csv": table, **files}.items():
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).write_bytes(gzip.compress(text.encode()) if name.endswith(".gz") else text.encode())
    experiment = {"name": "e", "files": list(files), "known": "known.csv", "algorithms": "smith"} | keys
    return {"batches": 1, "experiments": [experiment]}


def before_any_run(table, files=A_AND_B, **keys):
    """Each instance's value, with a star if it is optimal, and the notes."""
    plan, work = laboratory.planned(config_of(table, files, **keys)), Work(Path("work"))
    work.folder.mkdir()
    notes = generate(plan, work)
    known, _ = known_by_case(plan, instances_of(work))
    rows = [known.get(("e", key)) for key in plan.cases]
    return " ".join(f"{row.value:g}{'*' * row.is_optimal}" if row else "-" for row in rows), notes


@pytest.mark.parametrize(
    ("table", "values"),
    [
        ("instance,bks\na,5\nb,-\n", "5 -"),
        ("instance,optimum,best\na,5,6\nb,–,14\n", "5* 14"),
        ("instance,best\na,5*\nb,**14**\n", "5* 14"),
        ("instance,best\na,**5***\nb,\\textbf{14}$^*$\n", "5* 14*"),
        ("instance,optimum\na,5*\nb,14*\n", "5* 14*"),
        ("instance,optimum\na,5\nb,14*\n", "5 14"),
        ("Name,UB,Optimal\na,5,Yes\nb,14*,no\n", "5* 14"),
        ("Name,UB,Optimal\na,5,1\nb,14,1\nTotal,19,2\n", "5* 14*"),
        ("Name,UB,status\na,5,optimal\nb,14,time limit\n", "5* 14"),
        ("Name,Optimal\na,5\nb,n/a\n", "5* -"),
        ("Name,Opt (%),#opt,Best (s),Best\na,7,8,9,5\nb,20,20,20,14\n", "5 14"),
        ("| Name | **BKS** |\n|---|---|\n| **a** | **5** |\n| b | 14 |\n", "5 14"),
        ("Name;best\na;5,0*\nb;14,5\n", "5* 14.5"),
        ("Name,best\na,5\na,5\n", "5 -"),
    ],
)
def test_as_authors_write_it(table, values):
    assert before_any_run(table)[0] == values


@pytest.mark.parametrize(
    ("table", "files", "values"),
    [
        ("instance,best\nrho1,12\n", DOTTED, "- 12"),
        ("instance,best\na,5\nb.txt,14\n", {"a.txt.gz": COSTS_5, "b.txt.gz": COSTS_14}, "5 14"),
        ("instance,best\nfew/1,5\nmore\\1.txt,14\n", NAMESAKES, "5 14"),
        ("instance,best\n1,5\nmore/1,14\n", NAMESAKES, "5 14"),
        ("folder,instance,best\nmore,1,14\nfew,1,5\n", NAMESAKES, "5 14"),
        ("n,instance,best\n2,1,-\n3,1,14\n", NAMESAKES, "- 14"),
        ("n,m,instance,best\n2,1,1,5\n3,2,1,10\n", NAMESAKES, "5 10"),
        ("m,instance,best\n3,1,4\n2,1,3\n", UNRELATED, "3 4"),
        ("m,instance,best\n2,1,3\n", UNRELATED, "3 -"),
        ("m,instance,best\n3,1,4\n2,1,3\n", {"m2/1.txt": UNRELATED["m2/1.txt"]}, "3"),
    ],
)
def test_files_are_told_apart(table, files, values):
    assert before_any_run(table, files)[0] == values


@pytest.mark.parametrize(
    ("table", "known", "values"),
    [
        (
            "Set,Ours,best,Closed\na,5,7,y\nb,14,20,n\n",
            {"columns": {"file": "Set", "best": "ours", "optimal": "Closed"}},
            "5* 14",
        ),
        ("Name,best\na,5*\nb,14\n", {"columns": {"optimal": ""}}, "5 14"),
        ("Name,Opt\na,5*\nb,14\n", {"columns": {"optimum": "Opt"}}, "5* 14*"),
        ('Name,best\na,"5,000"\n', {"decimal": "."}, "5000 -"),
    ],
)
def test_the_config_says_how_to_read_it(table, known, values):
    assert before_any_run(table, known={"file": "known.csv"} | known)[0] == values


def test_notes_say_how_a_star_was_read_and_what_has_no_row():
    _, (star, lacking) = before_any_run("instance,n,best\na,2,5*\nb,4,14\n")
    assert "taken as a proven optimum" in star
    assert "no row for 1 instance, such as b.txt (3 jobs on 1 machine)" in lacking


@pytest.mark.parametrize(
    ("table", "files", "keys", "cause"),
    [
        ("instance,best\n1,5\n1,14\n", NAMESAKES, {}, "line 2 and line 3 differ, and both fit few/1.txt"),
        ("instance,best\n1,14\n", NAMESAKES, {}, "line 2: it fits both few/1.txt .* and more/1.txt"),
        ("instance,best\na,5\n", A_AND_B, {"m": [1, 2]}, "fits both .*1 machine.* and .*2 machines"),
        ("instance,m,best\na,2,4\nb,,10\n", A_AND_B, {}, "line 3: the number of machines is missing"),
        ("instance,Obj,Optimal\na,5,1\nb,14,0\n", A_AND_B, {}, "'Optimal' holds only flags"),
        ("instance,UB,UB\na,5,6\n", A_AND_B, {}, "each of the columns 'UB', 'UB' could be `best`"),
        ("instance,UB\na,5\nb,0\n", A_AND_B, {}, "line 3: 0 cannot be a value of b.txt"),
        ("instance,UB\na,-1\n", A_AND_B, {}, "write - for an open instance"),
        ("instance,UB\na,5 (6)\n", A_AND_B, {}, "line 2: 'UB' is .* not a number"),
        ('instance,UB\na,"5,000"\n', A_AND_B, {}, "thousands separator.*decimal: "),
        ("instance,m,UB\na,1.5,5\n", A_AND_B, {}, "'m' is '1.5'"),
        ("instance,opt,UB\na,7,5\n", A_AND_B, {}, "below the optimum"),
        ("instance,n,UB\na,9,5\n", A_AND_B, {}, "none of the files.* 'a', n = 9"),
        (
            "file,UB\na,5\n",
            A_AND_B,
            {"known": {"file": "known.csv", "columns": {"best": "Z"}}},
            "no column 'Z'",
        ),
        ("file,UB\na,5\n", A_AND_B, {"known": {"file": "known.csv", "columns": {"bets": "UB"}}}, "'best'"),
    ],
)
def test_an_unclear_table_is_refused_before_any_run(table, files, keys, cause):
    with pytest.raises(InputError, match=cause):
        before_any_run(table, files, **keys)


@pytest.mark.parametrize(
    ("table", "files", "values", "optima"),
    [
        ("instance,best\nrho1.5,4\nrho1,12\n", DOTTED, [4, 12], []),
        ("n,instance,best\n2,1,5\n3,1,14\n", NAMESAKES, [5, 14], []),
        ("Name,n,m,LB,UB,Optimal\na,2,1,5,5,1\nb,3,1,12,14,0\n", A_AND_B, [5, 14], [5]),
        ("instance,optimum\na,1.23457e+06\n", {"a.txt": "p\n1234567\n"}, [1234570], [1234570]),
    ],
    ids=["dotted names", "same name", "optimal flag", "exponent"],
)
def test_a_sweep_meets_the_values_and_finds_no_false_claim(table, files, values, optima):
    done = laboratory.sweep(config_of(table, files))
    runs = done.runs
    assert (runs["known_value"].tolist(), runs["known_optimum"].dropna().tolist()) == (values, optima)
    assert ((runs["cost"] - runs["known_value"]).abs() <= runs["known_rounding"]).all()
    assert pd.concat([runs, done.table("references")])["violation"].isna().all()


def test_beyond_half_of_the_last_digit_the_claim_is_false():
    runs = laboratory.sweep(config_of("name,opt\na,1.23457e+06\n", {"a.txt": "p\n1234564\n"})).runs
    assert "below the known optimum" in runs["violation"][0]


def test_a_repeat_keeps_the_table_its_columns_and_the_folders_of_files_outside(tmp_path, monkeypatch):
    files = {str(tmp_path / name): text for name, text in NAMESAKES.items()}
    known = {"file": str(tmp_path / "known.csv"), "columns": {"best": "Z"}}
    first = laboratory.sweep(config_of("name,Z\nfew/1,5\nmore/1,14\n", files, known=known)).folder.absolute()
    Path("known.csv").unlink()
    repeat = Repeat(first, None)
    config = repeat.restore(tmp_path / "again")
    monkeypatch.chdir("again")
    again = laboratory.sweep(config)
    assert again.runs["known_value"].tolist() == [5, 14]
    assert differences.of_the_runs(first, again.folder, repeat.manifest)[1] == []
    (first / "source/files" / repeat.config["experiments"][0]["known"]["file"]).unlink()
    assert "known" not in Repeat(first, None).restore(tmp_path / "without").read_text()
