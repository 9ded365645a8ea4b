from itertools import combinations

from matplotlib.backends.backend_agg import FigureCanvasAgg


def assert_legible(figure):
    """Every axis is named, and no title, label or legend leaves the figure or meets another."""
    renderer = FigureCanvasAgg(figure).get_renderer()
    figure.draw_without_rendering()
    artists = [*figure.texts, *figure.legends]
    for ax in figure.axes:
        assert not ax.axison or ax.get_xlabel() or ax.get_ylabel()
        artists += [ax.title, ax.xaxis.label, ax.yaxis.label, ax.get_legend()]
        artists += [one for one in ax.texts if one.get_rotation() % 90 == 0]
    boxes = [(one, one.get_window_extent(renderer)) for one in artists if one is not None]
    boxes = [(one, box.padded(-1)) for one, box in boxes if box.width and box.height]
    for one, box in boxes:
        assert figure.bbox.contains(*box.min) and figure.bbox.contains(*box.max), one
    for (first, a), (second, b) in combinations(boxes, 2):
        assert not a.overlaps(b), (first, second)
