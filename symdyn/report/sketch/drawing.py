"""A model's scene, and that scene on a Matplotlib axis."""

from collections.abc import Callable
from itertools import chain, groupby, repeat

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.figure import Figure
from matplotlib.path import Path

from symdyn.mechanics.derivation import Derivation
from symdyn.report.plots.labelling import literal
from symdyn.report.sketch.building import BuildingSketcher
from symdyn.report.sketch.lettering import FONT_SIZE, font, size_of, symbol
from symdyn.report.sketch.lumped import FrameSketcher, OscillatorSketcher
from symdyn.report.sketch.member import MemberSketcher
from symdyn.report.sketch.pens import PENS, SHAPE_COLOURS, SHAPE_DASHES
from symdyn.report.sketch.rigid import RigidSketcher
from symdyn.report.sketch.scene import Scene
from symdyn.report.sketch.sketcher import Sketcher

_SKETCHERS: dict[str, Callable[[Derivation], Sketcher]] = {
    "rigid": RigidSketcher,
    "building": BuildingSketcher,
    "frame": FrameSketcher,
    "oscillator": OscillatorSketcher,
}
_MARGIN = 8 + 8j
_KEY_LINE = 26.0


def scene_of(derivation: Derivation) -> Scene:
    sketcher = _SKETCHERS.get(derivation.model.kind, MemberSketcher)(derivation)
    sketcher.draw()
    scene = sketcher.scene
    scene.write_names()
    _add_key(scene, derivation)
    return scene


def _add_key(scene: Scene, derivation: Derivation) -> None:
    """Under the drawing, what each dashed shape is."""
    low, high = scene.bounds()
    shown = derivation.coordinates[: len(scene.weights)]
    rows = []
    for one, formula in zip(shown, chain(scene.formulas, repeat("")), strict=False):
        meaning = literal(one.meaning, 56)
        if formula and meaning.startswith("the amplitude"):
            meaning = rf"the amplitude of $\psi$ = {formula}"
        rows.append((symbol(one.name), meaning + ", plotted across the member" * scene.is_graph))
    indent = max(size_of(name).real for name, _ in rows) + 8
    width = _KEY_LINE + 6 + indent + max(size_of(meaning).real for _, meaning in rows)
    for index, (name, meaning) in enumerate(rows):
        start = (low.real + high.real - width) / 2 + 1j * (low.imag - 18 - 16 * index)
        scene.key_lines.append(start + np.array([0, _KEY_LINE]))
        scene.reserve(scene.key_lines[-1])
        for text, offset in ((name, 6), (meaning, 6 + indent)):
            scene.write_at(text, start + _KEY_LINE + offset + size_of(text).real / 2)
    if scene.size > len(shown):
        rest = f"The other {scene.size - len(shown)} coordinates are not shown displaced."
        scene.write_at(rest, (low.real + high.real) / 2 + 1j * (start.imag - 16), "guide")


def _frame(scene: Scene) -> tuple[complex, complex]:
    low, high = scene.bounds()
    return low - _MARGIN, high + _MARGIN


def draw_scene(ax: Axes, scene: Scene) -> None:
    """Lines and letters keep their proportion to the drawing, at the axis's present size."""
    low, high = _frame(scene)
    ax.set(xlim=(low.real, high.real), ylim=(low.imag, high.imag), aspect="equal")
    ax.set_axis_off()
    ax.apply_aspect()
    zoom = ax.bbox.width * 72 / ax.figure.dpi / (high - low).real
    for name, strokes in groupby(
        sorted(scene.strokes, key=lambda one: one.pen), lambda one: one.pen
    ):
        pen = PENS[name]
        paths = [Path(np.column_stack([one.points.real, one.points.imag])) for one in strokes]
        look = {"edgecolors": pen.colour, "facecolors": pen.fill, "linewidths": pen.width * zoom}
        lines = PathCollection(paths, zorder=pen.layer, capstyle="round", joinstyle="round", **look)  # type: ignore[arg-type]
        ax.add_collection(lines, autolim=False)
    shapes = zip(scene.weights, scene.key_lines, SHAPE_COLOURS, SHAPE_DASHES, strict=False)
    for weight, key, colour, dashes in shapes:
        for points in [key, *(one.points + one.places[:, 1:] @ weight for one in scene.outlines)]:
            ax.plot(
                points.real, points.imag, color=colour, lw=1.2 * zoom, dashes=dashes, zorder=4.5
            )
    for label in scene.labels:
        ax.text(
            label.centre.real,
            label.centre.imag - 0.26 * FONT_SIZE,
            label.text,
            color=PENS[label.pen].colour,
            fontproperties=font(FONT_SIZE * zoom),
            ha="center",
            va="baseline",
            zorder=9,
            usetex=False,
        )


def fill_figure(figure: Figure, scene: Scene) -> None:
    """Size the figure to the drawing, one point to a point."""
    low, high = _frame(scene)
    figure.set_layout_engine("none")
    figure.set_size_inches((high - low).real / 72, (high - low).imag / 72)
    draw_scene(figure.add_axes((0, 0, 1, 1)), scene)
