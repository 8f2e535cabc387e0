"""How figures look: one colour and marker per algorithm, and the axes that they share."""

import math
import re
import textwrap
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib
import numpy as np
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.lines import Line2D
from matplotlib.textpath import text_to_path
from matplotlib.ticker import FixedLocator, FuncFormatter, LogLocator, NullLocator
from matplotlib.transforms import Bbox
from numpy.typing import ArrayLike

from ptas.problems import Problem
from ptas_bench.algorithms import ALGORITHMS
from ptas_bench.drawing.pictures import Picture
from ptas_bench.presentation.problem_names import ON_FLOW, with_subscripts

# The colour-blind safe palettes of Okabe and Ito and of Paul Tol. Markers tell near colours apart.
_COLOURS = (
    "0072B2 E69F00 56B4E9 999999 D55E00 661100 009E73 999933 CC79A7 "
    "44AA99 AA4499 882255 AA4466 CC6677 332288 000000 DDAA33 117733 004488 BB5566 6699CC 997700 994455 "
    "225555 666633 EE7733 33BBEE EE3377 762A83"
)
_MARKERS = "osDv^<Pp>XhHd*8XoD*sv^P<h>pdX"
_LOOKS = dict(zip(ALGORITHMS, zip(_COLOURS.split(), _MARKERS, strict=True), strict=True))
EXCESS_FLOOR = 1e-4
DECADES_BELOW_THE_FLOOR = 0.6
"""The length of a ratio axis's linear part."""
LEAST_SPAN = 30
HEADROOM = 1.6
"""The factors by which such an axis at least spans the excess, and by which it passes the greatest."""
LEAST_RANGE = 1e-8
MOST_COLOURS = 6
MOST_MARKERS = 15
MARKERS_ON_A_LONG_LINE = 4
SHARE_MARGIN = 0.03
MOST_PANELS_IN_PAIRS = 8
OTHERS = "the others"
RANGES = "Where the optimum is unknown, a bar rises from the marker to the most that the value can be."
POINTS_PER_INCH = 72
TEXT_WIDTH = 6.3
"""Inches, which is A4 with margins of 2.5 cm."""
SMALLEST_TYPE = 8
TITLE_TYPE = 10
"""A subscript has 70 % of this size, which leaves it 7 pt."""
INCHES_PER_CHARACTER = 0.0092
"""For each point of the type's size, with room for wide letters."""
LEAST_PANEL_WIDTH = 2.0
PANEL_HEIGHTS = 3.1, 2.05, 1.75
"""In inches, for one, two and more panels in a row."""
INCHES_AROUND_A_PANEL = 0.6
"""What its ticks, labels and title take of its width and of its height."""
LEGEND_LINE = 0.17
LEGEND_HANDLE = 0.5
"""In inches: the height of a line of the legend, and what an entry takes beside its text."""
_OWN_COLOURS = "D55E00 009E73 CC79A7 0072B2 E69F00 332288 56B4E9 882255 999933 000000 44AA99"
_OWN_MARKERS = "osD^vPX<>*"
_UNLABELLED = re.compile(r"_(child\d+|container\d+|nolegend_)|")


@contextmanager
def themed(width: float | None = None) -> Iterator[None]:
    """Our look, for a text of this width, without changing the look of the user's own figures."""
    with matplotlib.rc_context():
        settings: dict[str, Any] = {"text.parse_math": False, "grid.color": "0.92"}
        settings |= {"axes.titlesize": TITLE_TYPE, "figure.figsize": (width or TEXT_WIDTH, PANEL_HEIGHTS[0])}
        settings |= {"xtick.major.size": 0, "ytick.major.size": 0}
        for text in "font.size", "axes.labelsize", "legend.fontsize", "xtick.labelsize", "ytick.labelsize":
            settings[text] = SMALLEST_TYPE
        sns.set_theme("paper", "whitegrid", font="DejaVu Sans", color_codes=False, rc=settings)
        yield


def look(algorithm: str, among: Iterable[str] = ()) -> dict[str, Any]:
    """A built-in algorithm always looks the same. Any other differs from all the names that it is `among`."""
    if algorithm in _LOOKS:
        colour, marker = _LOOKS[algorithm]
        return {"color": f"#{colour}", "marker": marker}
    names = [*among, algorithm]
    taken = {_LOOKS[name][0] for name in names if name in _LOOKS}
    colours = [colour for colour in _OWN_COLOURS.split() if colour not in taken] or _OWN_COLOURS.split()
    place = [name for name in names if name not in _LOOKS].index(algorithm)
    lap, turn = divmod(place, len(colours))  # a colour comes back with another marker
    return {"color": f"#{colours[turn]}", "marker": _OWN_MARKERS[(turn + lap) % len(_OWN_MARKERS)]}


def with_failures(name: str, failed: int) -> str:
    return f"{name} ({failed:,} failed)" if failed else name


def panels(
    titles: Sequence[str], x_label: str, y_label: str, columns: int = 3
) -> tuple[Picture, Iterator[Axes]]:
    """A figure of the text's width, with at most so many `columns`."""
    width = matplotlib.rcParams["figure.figsize"][0]
    rows = max(1, math.ceil(len(titles) / min(columns, max(1, int(width / LEAST_PANEL_WIDTH)))))
    columns = max(1, math.ceil(len(titles) / rows))
    titles = [wrapped(title, width / columns, TITLE_TYPE) for title in titles]
    extra_lines = max((title.count("\n") for title in titles), default=0)
    height = PANEL_HEIGHTS[min(columns, len(PANEL_HEIGHTS)) - 1] + extra_lines * LEGEND_LINE
    figure = Picture((width, height * rows), layout=ConstrainedLayoutEngine(hspace=0.04, wspace=0.04))
    axes = [figure.add_subplot(rows, columns, k + 1) for k in range(len(titles))]
    x_label = wrapped(x_label, width / columns - INCHES_AROUND_A_PANEL / 2)
    y_label = wrapped(y_label, height - INCHES_AROUND_A_PANEL / 2)
    for k, axis in enumerate(axes):
        axis.set_title("\n".join(map(as_in_print, titles[k].split("\n"))), parse_math=True)
        axis.set(xlabel=x_label if k + columns >= len(axes) else "", ylabel="" if k % columns else y_label)
    if not titles:
        figure.text(0.5, 0.5, "This sweep has no runs for this figure.", ha="center")
    return figure, iter(axes)


def wrapped(text: str, inches: float, size: float = SMALLEST_TYPE) -> str:
    """In as many lines as it needs. A problem's name stays whole, as it prints shorter than it is written."""
    most = max(1, int(inches / (INCHES_PER_CHARACTER * size)))
    lines = [
        line.replace(ON_FLOW, "\nflow time") if with_subscripts(line, "") != line else line
        for line in text.split("\n")
    ]
    return "\n".join(
        line if line in list(Problem) else textwrap.fill(line, most) for line in "\n".join(lines).split("\n")
    )


def as_in_print(line: str) -> str:
    """A problem's name gets its subscripts. All other text stays text."""
    return with_subscripts(line.replace("$", r"\$"), r"$_{\mathrm{j}}$")


def in_small_print(text: str) -> str:
    """As `as_in_print`, with a letter for the subscripts, which as a formula would be too small."""
    return with_subscripts(text, "ⱼ")


def finish(figure: Picture, note: str, with_legend: bool = True) -> Picture:
    """One legend below all panels, for which the figure grows. The note becomes its caption."""
    artists: list[Any] = [artist for axis in figure.axes for artist in [*axis.lines, *axis.containers]]
    entries = {label: one for one in artists if not _UNLABELLED.fullmatch(label := str(one.get_label()))}
    labels = sorted(entries, key=lambda label: _is_grey(entries[label]))
    if labels and with_legend:
        _add_legend(figure, [entries[label] for label in labels], labels)
    for axis in figure.axes:
        _thin_out_ticks(axis)
    figure.caption = " ".join(note.split())
    return figure


def _is_grey(artist: Any) -> bool:
    """Then it explains a mark, and names no single algorithm."""
    return isinstance(artist, Line2D) and str(artist.get_color()).startswith("0.")


def on_grey(figure: Picture) -> str:
    is_any_grey = any(line.get_label() == OTHERS for axis in figure.axes for line in axis.lines)
    return "Only the main algorithms have a colour. The table of ratios has them all." if is_any_grey else ""


def _add_legend(figure: Figure, handles: list[Any], labels: list[str]) -> None:
    width, height = figure.get_size_inches()
    labels = [wrapped(label, width - LEGEND_HANDLE) for label in labels]
    widest = max(inches_wide(line) for label in labels for line in label.split("\n"))
    rows = math.ceil(len(labels) / max(1, int(width / (widest + LEGEND_HANDLE))))
    columns = math.ceil(len(labels) / rows)
    stand_ins = [""] * len(labels)  # matplotlib would drop a label that begins with an underscore
    legend = figure.legend(
        handles, stand_ins, loc="outside lower center", ncols=columns, frameon=False, columnspacing=1.2
    )
    for text, label in zip(legend.get_texts(), labels, strict=True):
        text.set(text=label, parse_math=False)
    lines = rows + sum(label.count("\n") for label in labels)
    figure.set_size_inches(width, height + lines * LEGEND_LINE)


def _thin_out_ticks(axis: Axes) -> None:
    """On a logarithmic x-axis, leave out each number that would run into the one before it."""
    if axis.get_xscale() == "linear":
        return
    left, right = axis.get_xlim()
    ticks = [tick for tick in axis.get_xticks() if left <= tick <= right]
    labels = axis.xaxis.get_major_formatter().format_ticks(ticks)
    to_shares = axis.transScale + axis.transLimits
    taken_up_to = -math.inf
    for k, tick in enumerate(ticks):
        middle = to_shares.transform((tick, 1))[0] * panel_inches(axis)[0]
        half = inches_wide(f"{labels[k]}.") / 2
        if middle - half < taken_up_to:
            labels[k] = ""
        else:
            taken_up_to = middle + half
    axis.set_xticks(ticks, labels)


def panel_inches(axis: Axes) -> tuple[float, float]:
    """The panel's width and height, as they will about be once the figure is laid out."""
    place, figure = axis.get_subplotspec(), axis.figure
    assert place and isinstance(figure, Figure)
    rows, columns = place.get_gridspec().get_geometry()
    width, height = figure.get_size_inches() / (columns, rows) - INCHES_AROUND_A_PANEL
    return float(width), float(height)


def inches_wide(line: str) -> float:
    font = FontProperties(family=["DejaVu Sans"], size=SMALLEST_TYPE)
    with warnings.catch_warnings(action="ignore", category=UserWarning):  # letters that the font lacks
        return (
            float(text_to_path.get_text_width_height_descent(line, font, ismath=False)[0]) / POINTS_PER_INCH
        )


def draw_ranges(axis: Axes, x: ArrayLike, low: ArrayLike, high: ArrayLike, **style: Any) -> None:
    """A marker where a value is known, and a bar between its two estimates where it is not."""
    across, bottom, top = (np.asarray(values, float) for values in (x, low, high))
    known = np.isclose(bottom, top, rtol=LEAST_RANGE, atol=LEAST_RANGE)
    style = {"linestyle": "-" if len(across) > 1 else "", "markersize": 4, "alpha": 0.9, "mew": 0} | style
    style["markeredgecolor"] = style["color"]
    if len(across) > MOST_MARKERS:
        style["markevery"] = len(across) // MARKERS_ON_A_LONG_LINE
    sns.lineplot(x=across, y=bottom, ax=axis, estimator=None, sort=False, legend=False, **style)
    axis.vlines(across[~known], bottom[~known], top[~known], color=style["color"], linewidth=1.5)
    if not known.all():
        axis.plot(across[~known], top[~known], "_", color=style["color"], markersize=6, markeredgewidth=1.5)


def log_scale(axis: Axes, which: str) -> None:
    getattr(axis, f"set_{which}scale")("log")
    ruler = getattr(axis, f"{which}axis")
    low, high = sorted(ruler.get_view_interval())
    ruler.set_major_locator(LogLocator(subs=(1,) if high > 40 * low else (1, 2, 5), numticks=7))
    ruler.set_major_formatter(FuncFormatter(lambda value, _: tick_text(value)))
    ruler.set_minor_locator(NullLocator())


def tick_text(value: float) -> str:
    """Large numbers as powers of ten, which do not run into each other."""
    digit, _, exponent = f"{value:.0e}".partition("e")
    if value < 10_000 or not math.isclose(value, float(f"{value:.0e}")):
        return f"{value:.10g}"
    raised = str(int(exponent)).translate(str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹"))
    return f"10{raised}" if digit == "1" else f"{digit}·10{raised}"


def ratio_scale(axis: Axes, which: str) -> None:
    """For data that holds ratio − 1: logarithmic above the floor, and labelled with the ratio."""
    data = Bbox.union([one.dataLim for one in getattr(axis, f"get_shared_{which}_axes")().get_siblings(axis)])
    top = max(getattr(data, f"{which}max"), 10 * EXCESS_FLOOR)
    least = min(getattr(data, f"{which}min"), top / LEAST_SPAN)
    getattr(axis, f"set_{which}scale")("symlog", linthresh=EXCESS_FLOOR, linscale=DECADES_BELOW_THE_FLOOR)
    getattr(axis, f"set_{which}lim")(least / 2 if least > EXCESS_FLOOR else -EXCESS_FLOOR / 4, HEADROOM * top)
    ruler = getattr(axis, f"{which}axis")
    ruler.set_major_locator(FixedLocator([0, *(10.0**k for k in range(-4 if which == "y" else -3, 7))]))
    ruler.set_minor_locator(NullLocator())
    ruler.set_major_formatter(FuncFormatter(lambda value, _: f"{1 + value:g}"))
