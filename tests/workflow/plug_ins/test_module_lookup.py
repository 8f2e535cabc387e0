"""Plug-ins are found by path. Each case has a process of its own, as imports cannot be undone."""

import json
import shutil
import subprocess
import sys

import plug_ins

PROBE = """
import json, sys
from pathlib import Path
from ptas_bench.algorithms import algorithm_named
from ptas_bench.plug_ins.module_lookup import open_to_plug_ins
from ptas_bench.sweep.planning.fingerprints import source_digest

open_to_plug_ins(Path("beside"))
found = map(algorithm_named, sys.argv[1:])
print(json.dumps({one.name: [one.function.__doc__, source_digest(one.module)] for one in found}))
"""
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
OURS = ["smith", "baselines.rules:smith", "plug_ins:raises"]


def probe(folder):
    code = f"import sys; sys.path.append({plug_ins.__file__.rpartition('/')[0]!r})\n{PROBE}"
    done = subprocess.run([sys.executable, "-BPc", code, *OWN, *OURS], cwd=folder, capture_output=True)
    assert done.returncode == 0, done.stderr.decode()
    return json.loads(done.stdout)


def test_any_file_name_will_do_and_an_edit_is_seen(tmp_path):
    folder = tmp_path / "lab"
    for file in OWN.values():
        (folder / file).parent.mkdir(parents=True, exist_ok=True)
        (folder / file).write_text(f"import ptas, sibling\nptas.Instance\ndef f(instance): {file!r}\n")
    (folder / "sibling.py").touch()
    before = probe(folder)
    assert {name: before[name][0] for name in OWN} == OWN

    folder = folder.rename(tmp_path / "moved")
    for file in "baselines.py", "time.py":
        (folder / file).write_text((folder / file).read_text() + "# edited\n")
    edited = probe(folder)
    assert {name for name in before if before[name] != edited[name]} == {"baselines:f", "time:f"}

    (folder / "sibling.py").write_text("# edited\n")
    assert {name for name, found in probe(folder).items() if found != edited[name]} == set(OWN)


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
