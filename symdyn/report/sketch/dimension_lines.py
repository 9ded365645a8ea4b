"""Chains of labelled dimensions beside a drawing."""

from collections.abc import Iterable
from itertools import groupby, pairwise

import sympy as sp

from symdyn.report.sketch.lettering import Lettering, size_of
from symdyn.report.sketch.scene import Scene, carried

Mark = tuple[float, sp.Expr]
_CLEARANCE = 20.0


def _spans(marks: Iterable[Mark], lettering: Lettering) -> list[tuple[float, float, str]]:
    """From each mark to the next. Equal spans too short for their label are counted as one."""
    ordered = sorted({round(at, 3): value for at, value in marks}.items(), key=lambda mark: mark[0])
    steps = [(a, b, sp.expand(end - start)) for (a, start), (b, end) in pairwise(ordered)]
    spans = []
    for length, group in groupby(steps, key=lambda step: step[2]):
        run = list(group)
        text = lettering.length(length, with_value=len(steps) == 1)
        if len(run) > 1 and run[0][1] - run[0][0] < 24:
            spans.append((run[0][0], run[-1][1], f"{len(run)} × {text}"))
        else:
            spans += [(a, b, text) for a, b, _ in run]
    return spans


def dimension_line(scene: Scene, lettering: Lettering, marks: Iterable[Mark], way: complex) -> None:
    """`marks` pair a position on the page with its expression. `way` is 1 for a chain under the
    drawing, and 1j for one at its left.
    """
    spans = _spans(marks, lettering)
    if not spans:
        return
    scene.write_names()
    low, _ = scene.bounds()
    outward = -1j if way == 1 else -1
    line = scene.still(1j * (low.imag - _CLEARANCE) if way == 1 else low.real - _CLEARANCE)
    scene.add(carried(line, [way * spans[0][0], way * spans[-1][1]], "guide"))
    for at in sorted({end for span in spans for end in span[:2]}):
        scene.add(carried(line, [way * at + 3 * outward, way * at - 13 * outward], "guide"))
        scene.add(carried(line, [way * at - 2.2 - 2.2j, way * at + 2.2 + 2.2j], "tick"))
    stride = 1 + len(spans) // 30
    for start, end, text in spans[::stride]:
        fits_above = way == 1 and size_of(text).real + 6 < end - start
        scene.name(text, line[0] + way * (start + end) / 2, -outward if fits_above else outward)
    scene.write_names()
