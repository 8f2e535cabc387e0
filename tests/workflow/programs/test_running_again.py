"""A program runs again when what it was given has changed, and not because of what it wrote itself."""

import sys

import pytest

from contest import BEST, DRAFT, config_of, swept
from laboratory import sweep


def cost_of(entry):
    return swept(entry, time_limit=10)[0].cost.item()


def test_a_changed_folder_argument_runs_it_again(five):
    (five / "classes").mkdir()
    entry = {"name": "mine", "command": ["sh", "-c", 'cat "$0"/order', "./classes"]}
    for order, cost in (DRAFT, 180), (BEST, 89):
        (five / "classes/order").write_text(order)
        assert cost_of(entry) == cost


def test_a_changed_module_beside_a_script_runs_it_again(five):
    (five / "main.py").write_text("from rule import ORDER\nprint(ORDER)")
    for order, cost in (DRAFT, 180), (BEST, 89):
        (five / "rule.py").write_text(f"ORDER = '{order}'")
        assert cost_of({"name": "mine", "command": [sys.executable, "-B", "main.py"]}) == cost


def test_its_own_log_lets_the_sweep_finish_and_runs_nothing_again(five):
    (five / "solver").mkdir()
    (five / "solver/search.sh").write_text(f"echo started >> solver/search.log; echo {BEST}")
    entry = {"name": "mine", "command": ["sh", "solver/search.sh"], "needs": ["solver"]}
    assert cost_of(entry) == cost_of(entry) == 89
    assert (five / "solver/search.log").read_text() == "started\n"


def test_a_log_named_as_an_argument_runs_nothing_again(five):
    command = ["sh", "-c", f'echo {{seed}} >> "$0"; echo {BEST}', str(five / "calls.log")]
    config = config_of({"name": "mine", "command": command}, repetitions=3, time_limit=10)
    assert [sweep(config).had_work for _ in range(2)] == [True, False]
    assert len((five / "calls.log").read_text().split()) == 3


@pytest.mark.parametrize("edited", ["order", "new"])
@pytest.mark.parametrize("during", range(2))
def test_an_edit_to_what_it_needs_during_a_sweep_leaves_no_mixed_rows(five, edited, during):
    """The program stands in for the user, once."""
    (five / "data").mkdir()
    (five / "data/order").write_text(DRAFT)
    count = five / "count"
    script = f"cat data/new || cat data/order; echo >> {count}; "
    script += f"[ $(wc -l < {count}) != {during + 1} ] || echo {BEST} > data/{edited} # {{seed}}"
    config = config_of({"name": "mine", "command": ["sh", "-c", script], "needs": "data"}, repetitions=2)
    first = sweep(config)
    assert first.runs["cost"][0] == 180
    assert "data changed while the sweep ran" in first.notes[-1]
    assert sweep(config).runs["cost"].tolist() == [89, 89]
    assert not sweep(config).had_work


def test_a_folder_that_it_needs_is_followed_through_links(five):
    for name in "data", "elsewhere":
        (five / name).mkdir()
    (five / "data/linked").symlink_to(five / "elsewhere")
    (five / "elsewhere/back").symlink_to(five / "data")
    for order, cost in (DRAFT, 180), (BEST, 89):
        (five / "elsewhere/order").write_text(order)
        assert (
            cost_of({"name": "mine", "command": ["sh", "-c", "cat data/linked/order"], "needs": "data"})
            == cost
        )
