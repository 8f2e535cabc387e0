"""From an entry of `figures` to its figure."""

from collections.abc import Callable, Iterator

import pandas as pd

from ptas import InputError
from ptas_bench.drawing.pictures import Picture
from ptas_bench.presentation import figure_style as style
from ptas_bench.report.analysis.labels import Labels
from ptas_bench.report.analysis.notes import joined
from ptas_bench.report.analysis.selection import algorithms_in, chosen
from ptas_bench.report.engine.aggregation import Details, no_details
from ptas_bench.report.engine.narrowing import narrowed
from ptas_bench.report.engine.plots import scales
from ptas_bench.report.engine.plots.distributions import Boxes, Ecdf, Scatter, Shares
from ptas_bench.report.engine.plots.layer import Layer, Setting
from ptas_bench.report.engine.plots.lines import Lines, Overlaid
from ptas_bench.report.engine.plots.point_labels import Label, have_room, name_points
from ptas_bench.sweep.planning.views import FigureView

KINDS: dict[str, Callable[[pd.DataFrame, FigureView, Setting], Layer]] = {
    "line": Lines,
    "box": Boxes,
    "scatter": Scatter,
    "ecdf": Ecdf,
    "shares": Shares,
}
SLOPES = "The numbers are log–log slopes, fitted to the three greatest n without runs at a limit."


def plot(runs: pd.DataFrame, view: FigureView, labels: Labels, details: Details = no_details) -> Picture:
    """Its `caption` says what it shows. It has no axes if there is nothing to show."""
    setting = Setting(labels, details, algorithms_in(chosen(runs)))
    with style.themed(view.width):
        layers = [layer for layer in _layers(runs, view, setting) if len(layer.points)]
        return _drawn(layers, view) if layers else style.panels([], "", "")[0]


def _layers(runs: pd.DataFrame, view: FigureView, setting: Setting) -> Iterator[Layer]:
    own = narrowed(runs, view)
    if own["cost"].notna().any() or (len(own) and view.y == "failed"):
        yield KINDS[view.kind](own, view, setting)
    if view.overlay:
        above = view.model_copy(update=dict(view.overlay) | {"band": "none"})
        if (own := narrowed(runs, above))["cost"].notna().any():
            layer = Overlaid(own, above, setting, view.overlay.label)
            if not layer.has_ticks_at_its_points:
                raise InputError(f"an overlay needs an axis of numbers as x, and {view.x} is none")
            yield layer


def _drawn(layers: list[Layer], view: FigureView) -> Picture:
    main, points = layers[0], pd.concat(layer.points for layer in layers)
    titles = list(dict.fromkeys(title for layer in layers for title in layer.points.sort_index()["panel"]))
    columns = 3 if len(titles) > style.MOST_PANELS_IN_PAIRS else main.columns
    figure, _ = style.panels(titles, main.x_label, main.y_label, columns)
    axes = dict(zip(titles, figure.axes, strict=True))
    ends: dict[str, list[Label]] = {title: [] for title in titles}
    for layer in layers:
        for title, own in layer.points.groupby("panel"):
            ends[str(title)] += layer.draw(axes[str(title)], own)

    if view.share_y:
        for axis in figure.axes[1:]:  # before any has a scale, which matplotlib would hand on only in part
            axis.sharey(figure.axes[0])
    is_count = main.value.statistic in ("tally", "count")
    for title, axis in axes.items():
        own = points[points["panel"] == title]
        if view.kind in ("ecdf", "shares"):
            axis.set_ylim(-style.SHARE_MARGIN, 1 + style.SHARE_MARGIN)
        elif not view.share_y or axis is figure.axes[0]:
            scales.scale_y(axis, points if view.share_y else own, view.y_scale, is_count)
        if not main.names:
            places = (points if main.has_ticks_at_its_points else own)["x"].to_numpy(float)
            scales.scale_x(axis, places, view.x_scale, main.has_ticks_at_its_points)
    if main.names:
        scales.name_the_places(figure, main.names)

    named = {axes[title]: own for title, own in ends.items() if own and axes[title].get_xscale() == "log"}
    is_annotated = bool(named) and all(have_room(axis, own) for axis, own in named.items())
    for axis, own_ends in named.items() if is_annotated else ():
        name_points(axis, own_ends)
    has_slopes = is_annotated and isinstance(main, Lines) and main.has_slopes
    caption = joined(
        *(sentence for sentence, applies in main.remarks().items() if applies),
        "The axis is logarithmic in ratio − 1." if "excess" in (view.x_scale, view.y_scale) else "",
        SLOPES if has_slopes else "",
        style.on_grey(figure),
        main.grouped.note([main.value]),
        *(sentence for layer in layers[1:] for sentence, applies in layer.remarks().items() if applies),
    )
    return style.finish(figure, caption, with_legend=has_slopes or not is_annotated)
