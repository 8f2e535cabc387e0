"""Plug-ins are found by path, whatever else has their name."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import plug_ins
from laboratory import sweep

OWN = {
    "baselines:f": "baselines.py",
    "ptas:f": "ptas.py",
    "random:f": "random.py",
    "time:f": "time.py",
    "mine:f": "mine.py",
    "numpy:f": "beside/numpy.py",
    "my.rules:f": "my/rules.py",
    "json.rules:f": "json/rules.py",
}
RULE = """
import ptas, sibling
def f(instance):
    return ptas.Schedule.from_order(instance, [0]), {bound}
"""


def test_any_file_name_will_do_and_an_edit_is_seen(tmp_path, monkeypatch):
    folder = tmp_path / "lab"
    for bound, file in enumerate(OWN.values()):
        (folder / file).parent.mkdir(parents=True, exist_ok=True)
        (folder / file).write_text(RULE.format(bound=bound))
    (folder / "sibling.py").touch()
    (folder / "jobs.csv").write_text("p\n100\n")
    algorithms = [*OWN, "smith", "plug_ins:in_input_order"]
    (folder / "beside/a.yaml").write_text(
        f"experiments: {{name: a, files: jobs.csv, algorithms: {algorithms}}}"
    )

    def seconds_in(folder):
        monkeypatch.chdir(folder)
        runs = sweep(Path("beside/a.yaml")).runs.set_index("algorithm")
        assert runs["lower_bound"][list(OWN)].tolist() == list(range(len(OWN)))
        return runs["wall_seconds"]

    before = seconds_in(folder)
    folder = folder.rename(tmp_path / "moved")
    for file in "baselines.py", "time.py":
        (folder / file).write_text((folder / file).read_text() + "# edited\n")
    edited = seconds_in(folder)
    assert set(before.index[before != edited]) == {"baselines:f", "time:f"}

    (folder / "sibling.py").write_text("# edited\n")
    assert set(before.index[seconds_in(folder) != edited]) == set(OWN)


def test_python_m_works_among_files_named_like_our_modules(tmp_path, saved):
    for name in "baselines", "ptas", "random", "typer":
        shutil.copy(plug_ins.__file__, tmp_path / f"{name}.py")
    command = [sys.executable, "-m", "ptas_bench", "solve", saved("p\n2\n1\n"), "--json", "--algorithm"]
    for algorithm, cost in ("baselines:in_input_order", 5), ("smith", 4):
        done = subprocess.run([*command, algorithm], cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        assert json.loads(done.stdout)["cost"] == cost


def test_a_script_works_beside_a_file_named_baselines(tmp_path):
    shutil.copy(plug_ins.__file__, tmp_path / "baselines.py")
    code = (
        "import ptas, ptas_bench\nfor name in 'smith', 'baselines:in_input_order':\n"
        "    print(ptas_bench.run(name, ptas.Instance([2, 1])).cost)"
    )
    done = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, capture_output=True, text=True)
    assert done.stdout.split() == ["4.0", "5.0"], done.stderr
