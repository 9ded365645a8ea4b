"""Ceilings that the response cannot pass between samples, in the terms of `elastic_step`.

Within a step u is a straight line plus a free vibration h, so u'' and all its derivatives are free
vibrations too. The energy k h² + h'² of a free vibration never grows, whatever the damping, which
limits |h| and |h'| for the rest of the step. Two ceilings follow for any response y:

    slow oscillators    |y| ≤ the larger of its ends + max |y''| / 8
    stiff oscillators   |y| ≤ the larger end of its straight line + max |h|

Each function gives the lower of the two for u, for v = u', and for k u + c v, which is the total
acceleration.
"""

from symdyn.core.arguments import Floats
from symdyn.core.compilation import inlined
from symdyn.core.elastic_step import DAMPING, FLEXIBILITY, SLOWNESS, STIFFNESS, THETA
from symdyn.core.lanes import Lanes, larger, load, smaller, square_root

Responses = tuple[Lanes, Lanes, Lanes]


@inlined
def _ceilings(
    table: Floats, ends: Responses, lines: Responses, curvature: Lanes, jerk: Lanes, swing: Lanes
) -> Responses:
    """`curvature` limits |u''| at a step's start; `jerk` |u'''| and `swing` |h'| throughout."""
    slowness = load(table, SLOWNESS)
    curvature = smaller(curvature + jerk, jerk * slowness)
    snap = load(table, DAMPING) * jerk + load(table, STIFFNESS) * curvature
    return (
        smaller(ends[0] + 0.125 * curvature, lines[0] + swing * slowness),
        smaller(ends[1] + 0.125 * jerk, lines[1] + swing),
        smaller(ends[2] + 0.125 * snap, lines[2] + curvature),
    )


@inlined
def step_ceilings(
    table: Floats, u: Lanes, v: Lanes, u_next: Lanes, v_next: Lanes, p: Lanes, p_next: Lanes
) -> Responses:
    """Ceilings over one step, from the states and loads at its ends."""
    k, c, flexibility = load(table, STIFFNESS), load(table, DAMPING), load(table, FLEXIBILITY)
    total = k * u + c * v
    u2 = p - total
    u3 = p_next - p - c * u2 - k * v
    line_v = (p_next - p) * flexibility
    line_u = (p - c * line_v) * flexibility
    free_u, free_v = u - line_u, v - line_v
    ends = (
        larger(abs(u), abs(u_next)),
        larger(abs(v), abs(v_next)),
        larger(abs(total), abs(k * u_next + c * v_next)),
    )
    lines = larger(abs(line_u), abs(line_u + line_v)), abs(line_v), larger(abs(p), abs(p_next))
    jerk = square_root(k * u2 * u2 + u3 * u3)
    swing = square_root(k * free_u * free_u + free_v * free_v)
    return _ceilings(table, ends, lines, abs(u2), jerk, swing)


@inlined
def block_ceilings(
    table: Floats, sampled: Responses, curvature: Lanes, p: Lanes, rise: Lanes
) -> Responses:
    """Ceilings over many steps, from the largest responses, |u''|, |p| and |s| at their samples."""
    k, c, flexibility = load(table, STIFFNESS), load(table, DAMPING), load(table, FLEXIBILITY)
    line_v = rise * flexibility
    line_u = (p + c * line_v) * flexibility
    free_v = sampled[1] + line_v
    jerk = (load(table, THETA) + c) * curvature + k * free_v
    swing = (curvature + c * free_v) * load(table, SLOWNESS) + free_v
    return _ceilings(table, sampled, (line_u, line_v, p), curvature, jerk, swing)
