"""A run as a person watches it: progress, Ctrl-C, and the summary in plain words."""

import math
import shutil
import signal
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from ptas import Instance, Result
from ptas.budget import Budget
from ptas.files.reader import Reading
from ptas.result import status_of
from ptas.runtime.kernel import compilation
from ptas.wording import counted


@contextmanager
def watched(
    time_limit: float, memory_limit: float | None = None, objective: str = "completion"
) -> Iterator[Budget]:
    """A budget that the first Ctrl-C cancels. The second one stops the program."""
    shown = False
    next_at = 1.0
    name = "flow time" if objective == "flow" else "cost"

    def show(value: float, bound: float) -> None:
        nonlocal shown, next_at
        if budget.elapsed > next_at:
            shown = True
            next_at = budget.elapsed + 0.1
            line = f"{budget.elapsed:.0f} s: {name} {rounded(value)}, within {percent(value, bound)}"
            if budget.parts and budget.parts[1] > 1:
                line += ", {:,} of {:,} parts done".format(*budget.parts)
            line = f"{line}. Ctrl-C takes it."[: shutil.get_terminal_size().columns - 1]
            print(f"\r\033[K{line}", end="", file=sys.stderr, flush=True)

    def cancel(*_: object) -> None:
        budget.cancel()
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    budget = Budget(time_limit, memory_limit, on_progress=show if sys.stderr.isatty() else None)
    announce_compiling()
    before = signal.signal(signal.SIGINT, cancel)
    try:
        yield budget
    finally:
        signal.signal(signal.SIGINT, before)
        if shown:
            print("\r\033[K", end="", file=sys.stderr)


@contextmanager
def also_noted(notes: list[str]) -> Iterator[None]:
    """Add the warnings of this block to `notes` as they are shown, so that the summary repeats them."""
    show = warnings.showwarning

    def show_and_note(message: Warning | str, *details: Any, **more: Any) -> None:
        notes.append(str(message))
        show(message, *details, **more)

    warnings.showwarning = show_and_note
    try:
        yield
    finally:
        warnings.showwarning = show


def announce_compiling() -> None:
    compilation.announce = lambda: print("note: compiling, which takes up to a minute, once", file=sys.stderr)


def percent(cost: float, bound: float) -> str:
    """Rounded up, as it is a guarantee."""
    if cost <= bound or bound <= 0:
        return "0 %" if cost <= bound else "an unknown factor"
    gap = 100 * (cost / bound - 1)
    step = 10.0 ** (math.floor(math.log10(gap or 1e-14)) - 2)
    return f"{math.ceil(gap / step) * step:,.6g} %"


def rounded(number: float, towards: Callable[[float], int] = round) -> str:
    """To whole units or six digits, whichever says more. A bound is rounded down, to stay one."""
    if not 1e-4 <= number < 1e15:
        return f"{number:.6g}"
    places = max(0, 5 - math.floor(math.log10(number)))
    text = f"{towards(number * 10**places) / 10**places:,.{places}f}"
    return text.rstrip("0").rstrip(".") if places else text


def how_read(read: Reading) -> dict[str, str]:
    """A warning stands here too, as the notes on standard error scroll past."""
    return {"read as": read.how} | ({"WARNING": "; ".join(read.warnings)} if read.warnings else {})


def summary(instance: Instance, result: Result, objective: str = "completion") -> dict[str, str]:
    size = f"{counted(instance.n, 'job')} on {counted(instance.machines, 'machine')}"
    flow, flow_bound = result.flow_time or 0.0, result.flow_bound or 0.0
    lines = {
        "problem": f"{instance.problem}, {size}",
        "cost": rounded(result.cost),
        "weighted flow time": rounded(flow),
    }
    if instance.preemptive:
        lines["preemptions"] = f"{result.schedule.preemptions:,}"
    if result.lower_bound is None:
        return lines | {"proven gap": "none: this algorithm gives no lower bound"}
    gaps = {"cost": (result.cost, result.lower_bound), "flow time": (flow, flow_bound)}
    # The gap in cost can be a far greater gap in flow time.
    if status_of(flow, flow_bound, None) != "optimal":
        lines["weighted flow time"] += f", at best {rounded(flow_bound, math.floor)}"
    aim, other = reversed(gaps) if objective == "flow" else gaps
    value, bound = gaps[aim]
    shown = rounded(value) if result.status == "optimal" else rounded(bound, math.floor)
    if aim != "cost":
        shown += " on flow time"
    lines["lower bound"] = f"{shown}, by {result.proof}" if result.proof else shown
    lines["proven gap"] = (
        f"none: this is the best possible {aim}" if result.status == "optimal" else _gap(aim, *gaps[aim])
    )
    if status_of(*gaps[other], None) != "optimal":
        lines[f"gap in {other}"] = _gap(other, *gaps[other])
    return lines


def as_claimed(lines: dict[str, str]) -> dict[str, str]:
    """Nothing has checked a plug-in's bound."""
    return {name.replace("proven", "claimed"): text for name, text in lines.items()} | {
        "unproven": "the bound, the gap and the status are the plug-in's own word; `ptas check` proves a gap"
    }


def hidden_waiting(result: Result, eps: float) -> dict[str, str]:
    """A line for when release dates are most of the cost, and eps is not proven for the flow time."""
    flow = result.flow_time or 0.0
    if result.lower_bound is None or 2 * flow > result.cost or status_of(flow, result.flow_bound or 0.0, eps):
        return {}
    share = math.floor(1000 * (1 - flow / result.cost)) / 10
    cause = f"release dates make up {share:g} % of the cost and hide the waiting"
    return {"note": f"{cause}; --objective flow puts eps on flow time"}


def _gap(name: str, value: float, bound: float) -> str:
    return f"at most {percent(value, bound)} above the best possible {name}"


def effort(result: Result, algorithm: str, seconds: float) -> dict[str, str]:
    status = f"{result.status} ({result.stopped_by})" if result.stopped_by else result.status
    lines = {"status": f"{status}, by {algorithm} in {seconds:.2f} s"}
    if result.precision is not None:
        items = counted(result.items or 0, "item")
        states = counted(result.states or 0, "state")
        lines["last step"] = f"δ = {result.precision:.3g}, {items}, {states}"
    if result.loss is not None:
        lines["proven loss"] = f"a factor of {result.loss:.6g} at most"
    return lines


def print_lines(lines: dict[str, str]) -> None:
    for name, text in lines.items():
        print(f"{name:<20}{text}")
