import pytest

from contest import FIVE
from ptas_bench.plug_ins.module_lookup import open_to_plug_ins


@pytest.fixture
def five(tmp_path, monkeypatch):
    """The working folder, with five jobs in jobs.csv."""
    (tmp_path / "jobs.csv").write_text(FIVE)
    monkeypatch.chdir(tmp_path)
    open_to_plug_ins(tmp_path)
    return tmp_path
