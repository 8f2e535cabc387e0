"""Each way in which something that went into a saved run can change."""

import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import numpy as np
import pytest

import ptas
import ptas_bench
from contest import FIVE, config_of
from laboratory import sweep
from ptas_bench.sweep.execution import generating
from ptas_bench.sweep.freshness import fingerprints
from ptas_bench.sweep.planning import planner

pytestmark = pytest.mark.usefixtures("five_jobs")
BY_RELEASE, BACKWARDS = 180, 194
HEAD = "import glob, importlib, os, pathlib, numpy as np, ptas\n"
RULE = "def rule(instance):\n    return ptas.Schedule.from_order(instance, np.arange(5)[:: int({sign})])\n"
FAMILIES = """
import os, random
import numpy as np, ptas
SCALE = np.random.randint(1, 1000)
def unseeded(n):
    return ptas.Instance(SCALE * np.random.randint(1, 100, n), [random.random() for _ in range(n)])
def from_sizes(n, rng):
    return ptas.Instance(rng.choice(np.loadtxt("sizes.txt"), n) * int(os.environ["FACTOR"]))
"""


@pytest.fixture
def five_jobs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    Path("jobs.csv").write_text(FIVE)


def write(files):
    for name, text in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text)


def swept(*algorithms, **keys):
    return sweep(config_of(*algorithms, time_limit=20, **keys))


def of_a_family(family, *algorithms):
    grid = {"name": "a", "problems": "single", "families": family, "n": 8, "seeds": 3}
    return sweep({"batches": 2, "experiments": [grid | {"algorithms": list(algorithms)}]})


@pytest.mark.parametrize(
    ("at_the_top", "sign", "before", "after"),
    [
        ("", "np.loadtxt('model')", {"model": "+1"}, {"model": "-1"}),
        ("SIGN = open('model').read()", "SIGN", {"model": "+1"}, {"model": "-1"}),
        ("", "importlib.import_module('one').SIGN", {"one.py": "SIGN = +1"}, {"one.py": "SIGN = -1"}),
        (
            "import pkg.util",
            "pkg.SIGN",
            {"pkg/__init__.py": "SIGN = +1", "pkg/util.py": ""},
            {"pkg/__init__.py": "SIGN = -1"},
        ),
        ("", "-1 if pathlib.Path('flag').exists() else 1", {}, {"flag": ""}),
        ("", "-1 if glob.glob('models/*.txt') else 1", {"models/a.md": ""}, {"models/b.txt": ""}),
        ("try: from fast import SIGN\nexcept ImportError: SIGN = 1", "SIGN", {}, {"fast.py": "SIGN = -1"}),
        ("", "-1 if os.access('flag', os.R_OK) else 1", {}, {"flag": ""}),
        (
            "import subprocess",
            "subprocess.check_output(['sh', '-e', 'sign.sh'])",
            {"sign.sh": "echo +1"},
            {"sign.sh": "echo -1"},
        ),
        (
            "import numba\nfrom one import SIGN\n@numba.njit(cache=True)\ndef sign(): return SIGN",
            "sign()",
            {"one.py": "SIGN = +1"},
            {"one.py": "SIGN = -1"},
        ),
    ],
    ids=[
        "data",
        "on import",
        "importlib",
        "package",
        "exists",
        "glob",
        "optional",
        "access",
        "script",
        "numba",
    ],
)
def test_a_plug_in_runs_again_after_a_change_to_what_it_looked_at(at_the_top, sign, before, after):
    write(before | {"own.py": f"{HEAD}{at_the_top}\n{RULE.format(sign=sign)}"})
    first = swept("own:rule", "smith").runs
    assert first["cost"][0] == BY_RELEASE
    write({"unrelated.py": ""})
    assert not swept("own:rule", "smith").had_work
    write(after)
    second = swept("own:rule", "smith").runs
    assert (second["cost"][0], second["seconds"][1]) == (BACKWARDS, first["seconds"][1])
    assert not swept("own:rule", "smith").had_work


@pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")
def test_a_c_extension_that_is_built_again():
    source = """#include <Python.h>
    static PyModuleDef def = {PyModuleDef_HEAD_INIT, "built"};
    PyMODINIT_FUNC PyInit_built(void) {
        PyObject *module = PyModule_Create(&def);
        PyModule_AddIntConstant(module, "sign", SIGN);
        return module;
    }"""
    write({"built.c": source, "own.py": f"{HEAD}import built\n{RULE.format(sign='built.sign')}"})
    for sign, cost in (1, BY_RELEASE), (-1, BACKWARDS):
        flags = "-shared", "-fPIC", f"-DSIGN={sign}", f"-I{sysconfig.get_path('include')}"
        subprocess.run(["cc", *flags, "built.c", "-o", "built.so"], check=True)
        assert swept("own:rule").runs["cost"][0] == cost


def test_what_a_plug_in_writes_itself_is_no_input():
    body = """
import subprocess, tempfile
def sign():
    if not os.path.exists("calls.log"):
        os.makedirs("out", exist_ok=True)
    print("called", file=open("calls.log", "a"))
    pathlib.Path("scratch").write_text(str(os.getpid())), open("scratch").read()
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["sh", "-c", "echo 1 > answer"], cwd=folder)
        return open(f"{folder}/answer").read()
"""
    write({"own.py": HEAD + body + RULE.format(sign="sign()")})
    assert [swept("own:rule").had_work for _ in range(2)] == [True, False]


def test_a_file_that_is_edited_and_restored_while_a_plug_in_reads_it():
    body = """
import subprocess
def sign():
    subprocess.run(["sh", "-c", "[ -e edited ] || echo -1 > model"])
    read = open("model").read()
    subprocess.run(["sh", "-c", "[ -e edited ] || echo 1 > model; touch edited"])
    return read
"""
    write({"own.py": HEAD + body + RULE.format(sign="sign()"), "model": "1\n"})
    assert [swept("own:rule").runs["cost"][0] for _ in range(2)] == [BACKWARDS, BY_RELEASE]


def test_a_copy_of_the_project_depends_on_its_own_files(tmp_path, tmp_path_factory, monkeypatch):
    sign = "pathlib.Path(__file__).with_name('model').read_text()"
    write({"own.py": HEAD + RULE.format(sign=sign), "model": "1"})
    swept("own:rule")
    monkeypatch.chdir(shutil.copytree(tmp_path, tmp_path_factory.mktemp("other") / "copy"))
    write({"model": "-1"})
    assert swept("own:rule").runs["cost"][0] == BACKWARDS


@pytest.mark.parametrize("change", ["file", "environment"])
def test_a_users_family_is_made_again_at_every_start(monkeypatch, change):
    write({"own.py": FAMILIES, "sizes.txt": "10 20 30"})
    monkeypatch.setenv("FACTOR", "1")
    before = of_a_family("own:from_sizes", "smith").runs
    assert not of_a_family("own:from_sizes", "smith").had_work
    if change == "file":
        write({"sizes.txt": "100 200 300"})
    else:
        monkeypatch.setenv("FACTOR", "10")
    done = of_a_family("own:from_sizes", "smith")
    assert done.runs["cost"].tolist() == done.runs["reference"].tolist() == (10 * before["cost"]).tolist()
    assert {f"instances/{path.name}" for path in done.folder.glob("instances/*")} == set(
        done.runs["instance"]
    )


def test_a_family_that_forgets_to_seed_has_one_instance_per_seed():
    write({"own.py": FAMILIES})
    before = of_a_family("own:unseeded", "smith").runs["instance_digest"].tolist()
    shutil.rmtree("results")
    assert of_a_family("own:unseeded", "smith", "spt").runs["instance_digest"].tolist() == 2 * before
    assert len(set(before)) == 3


def test_generate_seeds_a_users_family_and_leaves_the_callers_generator():
    write({"drawing.py": FAMILIES.replace("SCALE * ", "")})
    done = of_a_family("drawing:unseeded", "smith")
    ptas_bench.generate("drawing:unseeded")
    np.random.seed(5)
    instance = ptas_bench.generate("drawing:unseeded", "single", n=8, seed=2)
    assert np.random.random() == np.random.RandomState(5).random()
    assert instance.r.tolist() == ptas.read(done.folder / done.runs["instance"][2]).r.tolist()


def test_the_same_jobs_in_another_spelling_or_file_run_nothing_again():
    before = swept("smith").runs
    write({"other.csv": FIVE.replace(",", ";")})
    after = swept("smith", files="other.csv").runs
    assert (after["family"][0], after["seconds"][0]) == ("other.csv", before["seconds"][0])


def test_a_job_file_that_is_edited_after_the_plan_is_refused(monkeypatch):
    def edit_and_generate(plan, work):
        write({"jobs.csv": "p\n1\n"})
        generating.generate(plan, work)

    with monkeypatch.context() as patch, pytest.raises(ptas.InputError, match=r"jobs\.csv changed while"):
        patch.setattr("laboratory.generate", edit_and_generate)
        swept("spt")
    write({"jobs.csv": FIVE})
    assert swept("spt").runs["cost"][0] == ptas_bench.run("spt", ptas.read("jobs.csv")).cost


@pytest.mark.parametrize("file", ["instances/*", "runs.csv", "certificates/*"])
@pytest.mark.parametrize(
    "harm", [Path.unlink, lambda path: path.write_text("p\n1\n")], ids=["gone", "edited"]
)
def test_a_result_that_was_harmed_is_written_again(file, harm):
    keys = {"certificates": True, "reference_time_limit": 5}
    (path,) = swept("spt", **keys).folder.glob(file)
    harm(path)
    done = swept("spt", **keys)
    assert done.had_work
    assert path.read_bytes() != b"p\n1\n"


@pytest.mark.parametrize(
    "change",
    [
        {"eps": 0.2},
        {"time_limit": 21},
        {"memory_limit": 900},
        {"objective": "flow"},
        {"seeds": [1]},
        {"algorithms": {"name": "ptas", "prices": False}},
    ],
    ids=lambda change: next(iter(change)),
)
def test_each_setting_is_part_of_the_key(change):
    """The family has the same jobs for every seed."""
    grid = {"name": "a", "problems": "single", "families": "long-job", "n": 5, "algorithms": "ptas"}
    runs = sweep(
        {"experiments": [grid, grid | {"name": "b"}, grid | {"name": "c"} | change], "batches": 1}
    ).runs
    assert runs["instance_digest"].nunique() == 1
    assert runs["wall_seconds"].duplicated().tolist() == [False, True, False]


@pytest.mark.parametrize(("library", "runs_again"), [("ortools", True), ("seaborn", False)])
def test_an_upgrade_of_a_library(monkeypatch, library, runs_again):
    before = swept("smith").runs["wall_seconds"][0]
    monkeypatch.setattr(planner, "versions", lambda: fingerprints.versions() | {library: "99"})
    done = swept("smith")
    assert done.had_work
    assert (done.runs["wall_seconds"][0] != before) == runs_again


def test_an_edit_to_our_own_code(monkeypatch, tmp_path):
    write({"package/rule.py": "1"})
    monkeypatch.setattr(fingerprints, "OUR_FOLDERS", [str(tmp_path / "package")])
    before = swept("smith").runs["wall_seconds"][0]
    write({"package/rule.py": "2"})
    assert swept("smith").runs["wall_seconds"][0] != before


def test_half_a_line_in_a_journal_costs_only_its_run():
    first = swept("smith", "spt")
    before = first.runs["wall_seconds"].tolist()
    (journal,) = first.work.saved("run").rglob("*.jsonl")
    journal.write_bytes(journal.read_bytes()[:-20])
    after = swept("smith", "spt", "lp").runs["wall_seconds"].tolist()
    assert (after[0] == before[0], after[1] == before[1]) == (True, False)
    assert swept("smith", "spt").runs["wall_seconds"].tolist() == after[:2]


def test_a_study_follows_what_its_plug_in_read():
    rule = "import ptas_bench\n@ptas_bench.priority\ndef rule(jobs):\n    return SIGN * jobs.p / jobs.w\n"
    write({"own.py": f"SIGN = int(open('model').read())\n{rule}"})
    search = {"algorithm": "own:rule", "n": 2, "steps": 20, "releases": False, "random_instances": 0}
    found = []
    for sign in "1", "-1", "1":
        write({"model": sign})
        done = sweep(config_of("smith") | {"adversaries": [search]})
        instance = ptas.read(done.folder / "instances/worst-1.json")
        found.append((done.work.study("adversaries").read_text().splitlines()[1], instance.p.tolist()))
    assert found[0] == found[2] != found[1]


def test_completion_times_are_kept_beside_the_runs():
    done = swept("smith", "ptas", "qp", eps=[0.5, 0.1])
    with np.load(done.folder / "completions.npz") as kept:
        assert (kept["algorithm"].tolist(), kept["jobs"].tolist()) == (["smith", "ptas", "ptas"], [5] * 3)
        costs = kept["times"].reshape(3, 5) @ ptas.read("jobs.csv").w
    assert costs.tolist() == done.runs["cost"][:3].tolist()
