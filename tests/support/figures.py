"""Whether all that a figure draws can be seen."""

import numpy as np
from matplotlib.collections import PathCollection

from ptas_bench.report import standard

OF_ONE_SEED = [name for name, entry in standard.FIGURES.items() if standard.source_of(entry) == "runs"]
OF_ONE_SEED.remove("differences")


def points_of(axis):
    for line in axis.lines:
        yield from line.get_transform().transform(line.get_xydata().astype(float))
    for collection in axis.collections:
        if isinstance(collection, PathCollection):
            yield from axis.transData.transform(collection.get_offsets())
            continue
        for path in collection.get_paths():  # a band may reach down to 0, which a logarithmic axis has not
            yield from axis.transData.transform(path.vertices[path.vertices[:, 1] > 0])
    for bar in axis.patches:
        yield from bar.get_window_extent().get_points()


def assert_in_view(figure):
    figure.draw_without_rendering()
    assert figure.axes
    for axis in figure.axes:
        points = [point for point in points_of(axis) if not np.isnan(point).any()]
        assert points
        assert all(axis.bbox.padded(0.5).contains(*point) for point in points), axis.get_title()
        assert_on_one_scale(axis, figure.axes[0])


def assert_on_one_scale(axis, first):
    """Where two panels share their y-axis, a value has the same height in both."""
    if axis.get_shared_y_axes().joined(axis, first):
        middle = 1, np.mean(first.get_ylim())
        ours, theirs = ((one.transScale + one.transLimits).transform(middle)[1] for one in (axis, first))
        assert np.isclose(ours, theirs), axis.get_title()
