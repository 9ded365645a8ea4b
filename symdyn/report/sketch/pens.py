"""How each kind of line is drawn, in Matplotlib and in the live page alike."""

from typing import NamedTuple

from symdyn.report.plots.canvas import BLUE, COLOURS, INK, RED

SHAPE_COLOURS = (BLUE, *COLOURS[2:5])
SHAPE_DASHES = ((4, 2), (1.2, 1.6), (6, 1.6, 1.2, 1.6), (8, 3))


class Pen(NamedTuple):
    colour: str
    width: float
    layer: int
    fill: str = "none"


PENS = {
    "plate": Pen(INK, 1.3, 1, "#ececec"),
    "guide": Pen("#555555", 0.5, 2),
    "tick": Pen(INK, 0.9, 2),
    "hatch": Pen(INK, 0.5, 2),
    "line": Pen(INK, 0.9, 3),
    "support": Pen(INK, 0.9, 3, "#ffffff"),
    "link": Pen(INK, 1.8, 4),
    "member": Pen(INK, 2.4, 4),
    "bar": Pen(INK, 3.8, 4),
    "mass": Pen(INK, 1.0, 5, "#b5b5b5"),
    "load": Pen(RED, 1.0, 6),
    "base": Pen(RED, 0.4, 6),
    "load head": Pen(RED, 0.4, 6, RED),
    "coordinate": Pen(BLUE, 1.0, 7),
    "coordinate head": Pen(BLUE, 0.4, 7, BLUE),
    "hinge": Pen(INK, 1.0, 8, "#ffffff"),
}
