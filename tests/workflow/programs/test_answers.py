"""Programs as people write them need no adapter, and nothing that they hand in is dropped in silence."""

import sys

import pytest

import ptas
import ptas_bench
from contest import BEST, BETTER, DRAFT, plan_of, shell_script, swept
from shell import ptas as command

pytestmark = pytest.mark.usefixtures("five")
SMITH = (
    "import sys; rows = [list(map(float, line.split())) for line in sys.stdin][1:]; "
    "print('M1:', *sorted(range(1, 6), key=lambda j: rows[j - 1][2] / rows[j - 1][1]))"
)


def row_of(entry, **keys):
    return swept(entry, time_limit=10, **keys)[0].iloc[0]


def printing(text, **keys):
    return {"name": "mine", "command": ["printf", text], **keys}


@pytest.mark.parametrize(
    "text",
    [
        f"{BEST}\n",
        f"89\nM1: {BEST}\n",
        f"# cost 89\nM1: {BEST}\n",
        f"M1: {BEST}\ncost 89\n",
        f"M1: {DRAFT}\nM1: {BETTER}\nM1: {BEST}",
        f"starting\nM1: {BEST}\nnodes visited: 12\nM1: {DRAFT}\n",
        BEST.replace(" ", "\n"),
    ],
)
def test_a_schedule_is_read_whether_it_is_written_or_printed(text):
    for entry in printing(text), shell_script(f'printf "{text}" > "$1"'):
        row = row_of(entry)
        assert (row.cost, row.status, row.reason) == (89, "feasible", "")


def test_each_appended_schedule_is_a_point_of_the_curve():
    lines = "; sleep 0.1; ".join(f'echo "M1: {order}" >> "$1"' for order in (DRAFT, BETTER, BEST))
    assert swept(shell_script(lines))[1].cost.tolist() == [180, 107, 89]


def test_a_last_version_that_is_refused_gives_a_warning_with_its_cause():
    script = f'echo "M1: {DRAFT}" > "$1"; sleep 0.3; echo "M1: 3 2 4 5" > "$1"'
    row = row_of(shell_script(script))
    assert row.cost == 180
    assert row.reason.startswith("warning: its last schedule is refused") and "job 1 is not" in row.reason
    with pytest.warns(UserWarning, match="its last schedule is refused.*job 1 is not"):
        ptas_bench.run(shell_script(script)["command"], ptas.read("jobs.csv"))


def test_a_stated_cost_that_no_schedule_has_gives_a_warning():
    assert "it states the cost 88" in row_of(printing(f"cost 88\nM1: {BEST}\n")).reason


def test_jobs_may_count_from_zero_if_the_config_says_so():
    refused = row_of(printing("M1: 2 1 3 4 0"))
    assert refused.status == "error" and "set first_job to 0" in refused.reason
    assert row_of(printing("M1: 2 1 3 4 0", first_job=0)).cost == 89


def test_a_bare_order_is_refused_on_several_machines():
    row = row_of(printing(f"{BEST}\n"), m=2)
    assert row.status == "error" and "does not say which machine" in row.reason


def test_a_filter_reads_the_jobs_from_standard_input(five):
    assert row_of({"name": "mine", "command": [sys.executable, "-c", SMITH], "stdin": "{jobs}"}).cost == 107
    (five / "filter.py").write_text(SMITH)
    solve = "solve", "jobs.csv", "--command"
    refusal = command(*solve, f"{sys.executable} filter.py < {{jobs}} > {{schedule}}", folder=five, code=2)
    assert "stdin" in refusal.stderr
    assert "107" in command(*solve, f"{sys.executable} filter.py", "--stdin", "{jobs}", folder=five).stdout


def test_a_word_that_became_a_path_is_noted_and_can_stay_text(five):
    (five / "smith").mkdir()
    script = f'if [ "$0" = smith ]; then echo {BETTER}; else echo {DRAFT}; fi'
    jobs = ptas.read("jobs.csv")
    with pytest.warns(UserWarning, match="write {text:smith} to keep it as text"):
        assert ptas_bench.run(["sh", "-c", script, "smith"], jobs).cost == 180
    assert ptas_bench.run(["sh", "-c", script, "{text:smith}"], jobs).cost == 107


def test_seeds_on_job_files_point_to_repetitions():
    (note,) = plan_of("smith", seeds=3).notes
    assert "seeds has no effect on job files; repetitions" in note


def test_an_option_called_seed_gives_a_run_per_seed():
    script = f"case $0 in 1) echo {DRAFT};; 2) echo {BETTER};; 3) echo {BEST};; esac"
    runs, _ = swept({"name": "mine", "command": ["sh", "-c", script, "{seed}"], "seed": [1, 2, 3]})
    assert runs.cost.tolist() == [180, 107, 89]


@pytest.mark.parametrize("keys", [{"stdin": "jobs.csv"}, {"first_job": 2}, {"grace": -1}, {"grace": "long"}])
def test_a_wrong_setting_is_refused(keys):
    with pytest.raises(ptas.InputError, match=f"{next(iter(keys))} of mine is"):
        plan_of(printing(BEST, **keys))
