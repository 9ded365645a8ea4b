"""The median and the largest, over all directions, of an oscillator's peak under two components.

The peak along a direction is how far the orbit (u₁, u₂) reaches that way, so only its convex hull
counts. The reaches are kept in a table, lifted to their median so far: that changes neither result,
and a part of the orbit nearer to the origin than the median can then be passed over unseen. What is
left is searched exactly, one direction at a time, as `elastic_kernel` does for one component.
"""

from typing import NamedTuple

import numpy as np

from symdyn.core.arguments import Floats
from symdyn.core.compilation import inlined, lean_kernel, subroutine
from symdyn.core.elastic_blocks import (
    BLOCK,
    CEILINGS,
    CONTINUOUS,
    START_U,
    START_V,
    STRETCH,
    SUMMARY_ROWS,
    Loading,
    block_end,
    start_stretch,
    step_block,
    summary_table,
)
from symdyn.core.elastic_bounds import Ends, rough_step_ceilings, step_ceilings
from symdyn.core.elastic_search import TIE, free_peak, step_peak
from symdyn.core.elastic_step import (
    OSCILLATOR_ROWS,
    STIFFNESS,
    THETA,
    ZETA,
    advance,
    tabulate,
    tabulate_parts,
)
from symdyn.core.lanes import (
    LANES,
    Lanes,
    align_stack,
    bit_count,
    exceeding,
    lane_table,
    larger,
    load,
    lowest_bit,
    spread,
    square_root,
    store,
)

ANGLES = 180
_ANGLE_ROWS = -(-ANGLES // LANES)
# A point of the orbit reaches at least this part of its radius along 92 of the 180 directions.
_SURE_MEDIAN = 0.69

# Further rows of the table of oscillators: the median so far; how far the orbit can stray from the
# chord of the step in hand; and that step's `Ends` for the first component, then for the second.
_MEDIAN, _STRAY, _FIRST = range(OSCILLATOR_ROWS, OSCILLATOR_ROWS + 3)
_SECOND = _FIRST + 6
_U, _V, _U_NEXT, _V_NEXT, _P, _P_NEXT = range(6)


class Room(NamedTuple):
    """The tables that the kernel works in."""

    table: Floats
    fine: Floats
    """The same oscillators over a part of a step."""
    single: Floats
    """One of them in every lane, for lanes that are directions."""
    reaches: Floats
    directions: Floats
    summaries: tuple[Floats, Floats]


def directions() -> Floats:
    """Cosines, and under them sines."""
    angles = np.radians(np.arange(ANGLES))
    return np.array([np.cos(angles), np.sin(angles)])


def room_for(loading: Loading) -> Room:
    table, fine, single = (lane_table(_SECOND + 6) for _ in range(3))
    padded = lane_table(2 * _ANGLE_ROWS)
    padded.reshape(2, -1)[:, :ANGLES] = directions()
    summaries = summary_table(loading), summary_table(loading)
    return Room(table, fine, single, lane_table(LANES * _ANGLE_ROWS), padded, summaries)


@lean_kernel
def find_rotd(
    loadings: tuple[Loading, Loading],
    thetas: Floats,
    zetas: Floats,
    stride: int,
    results: Floats,
    room: Room,
) -> None:
    """Fill each row of `results` with the median and the largest peak |u|."""
    align_stack()
    table, reaches, extremes = room.table, room.reaches, loadings[0].extremes
    for group in range(0, len(thetas), LANES):
        filled = tabulate(thetas, zetas, group, table)
        parts = tabulate_parts(table, room.fine)
        for lane in range(LANES):
            table[_MEDIAN, lane] = 0.0 if lane < filled else np.inf
            for slot in range(_ANGLE_ROWS * LANES):
                reach = 0.0 if slot < ANGLES else np.inf
                reaches[lane * _ANGLE_ROWS + slot // LANES, slot % LANES] = reach
        count = 0
        for first in range(0, len(extremes), STRETCH):
            top = spread(0.0)
            for component in range(2):
                (samples, limits), summary = loadings[component], room.summaries[component]
                count = start_stretch(limits, first, summary)
                for i in range(count):
                    row = i * SUMMARY_ROWS
                    top = larger(
                        top, step_block(samples, limits, first + i, table, summary, row)[0]
                    )
            if stride <= 1:
                store(table, _MEDIAN, larger(load(table, _MEDIAN), _SURE_MEDIAN * top))
            # The samples come first: they are cheap, and leave little for the search to do.
            for searching in range(2 if stride == CONTINUOUS else 1):
                for i in range(count):
                    row = i * SUMMARY_ROWS + CEILINGS
                    tops = load(room.summaries[0], row), load(room.summaries[1], row)
                    if _beyond_median(tops[0], tops[1], table):
                        _scan_block(loadings, first + i, stride, searching, parts, room)
                for lane in range(filled):
                    _lift_to_median(table, lane, reaches)
        for lane in range(filled):
            if stride == CONTINUOUS:
                _search_free_vibration(lane, count * SUMMARY_ROWS, room)
            middle = _ranked(reaches, lane, ANGLES // 2 - 1) + _ranked(reaches, lane, ANGLES // 2)
            results[group + lane, 0] = 0.5 * middle
            results[group + lane, 1] = _ranked(reaches, lane, ANGLES - 1)


@inlined
def _beyond_median(one: Lanes, other: Lanes, table: Floats) -> int:
    median = load(table, _MEDIAN)
    return exceeding(one * one + other * other, median * median)


@inlined
def _ends(table: Floats, u: Lanes, v: Lanes, p: float, p_next: float) -> Ends:
    u_next, v_next = advance(table, u, v, p, p_next)
    return u, v, u_next, v_next, spread(p), spread(p_next)


@inlined
def _keep(table: Floats, row: int, ends: Ends) -> None:
    for item in range(6):
        store(table, row + item, ends[item])


@inlined
def _along(directions: Floats, angles: int, table: Floats, item: int, lane: int) -> Lanes:
    """An item of one oscillator's `Ends`, along each direction of a row."""
    cosine, sine = load(directions, angles), load(directions, _ANGLE_ROWS + angles)
    return cosine * table[_FIRST + item, lane] + sine * table[_SECOND + item, lane]


@subroutine
def _scan_block(
    loadings: tuple[Loading, Loading],
    block: int,
    stride: int,
    searching: int,
    parts: int,
    room: Room,
) -> None:
    """Step through a block, and take in each sample or search each step that passes the median."""
    align_stack()
    table, reaches, row = room.table, room.reaches, block % STRETCH * SUMMARY_ROWS
    first, second = loadings[0].samples, loadings[1].samples
    u1, v1 = load(room.summaries[0], row + START_U), load(room.summaries[0], row + START_V)
    u2, v2 = load(room.summaries[1], row + START_U), load(room.summaries[1], row + START_V)
    for i in range(block * BLOCK, block_end(first, block)):
        one = _ends(table, u1, v1, first[i], first[i + 1])
        other = _ends(table, u2, v2, second[i], second[i + 1])
        u1, v1, u2, v2 = one[_U_NEXT], one[_V_NEXT], other[_U_NEXT], other[_V_NEXT]
        if searching:
            if _beyond_median(step_ceilings(table, one)[0], step_ceilings(table, other)[0], table):
                _keep(table, _FIRST, one)
                _keep(table, _SECOND, other)
                _search_step(parts, room)
        elif stride <= 1 or (i + 1) % stride == 0:
            hopeful = _beyond_median(u1, u2, table)
            store(table, _FIRST + _U, u1)
            store(table, _SECOND + _U, u2)
            while hopeful:
                lane = lowest_bit(hopeful)
                hopeful &= hopeful - 1
                for angles in range(_ANGLE_ROWS):
                    at = lane * _ANGLE_ROWS + angles
                    reach = abs(_along(room.directions, angles, table, _U, lane))
                    store(reaches, at, larger(reach, load(reaches, at)))


@subroutine
def _search_step(parts: int, room: Room) -> None:
    table, fine, h = room.table, room.fine if parts > 1 else room.table, 1 / parts
    u1, v1 = load(table, _FIRST + _U), load(table, _FIRST + _V) * h
    u2, v2 = load(table, _SECOND + _U), load(table, _SECOND + _V) * h
    p1, p2 = table[_FIRST + _P, 0] * h * h, table[_SECOND + _P, 0] * h * h
    rise1 = (table[_FIRST + _P_NEXT, 0] * h * h - p1) * h
    rise2 = (table[_SECOND + _P_NEXT, 0] * h * h - p2) * h
    for _ in range(parts):
        one, other = _ends(fine, u1, v1, p1, p1 + rise1), _ends(fine, u2, v2, p2, p2 + rise2)
        u1, v1, u2, v2 = one[_U_NEXT], one[_V_NEXT], other[_U_NEXT], other[_V_NEXT]
        p1, p2 = p1 + rise1, p2 + rise2
        hopeful = _beyond_median(step_ceilings(fine, one)[0], step_ceilings(fine, other)[0], table)
        if hopeful:
            stray1 = rough_step_ceilings(fine, one)[0] - larger(abs(one[_U]), abs(u1))
            stray2 = rough_step_ceilings(fine, other)[0] - larger(abs(other[_U]), abs(u2))
            store(fine, _STRAY, square_root(stray1 * stray1 + stray2 * stray2))
            _keep(fine, _FIRST, one)
            _keep(fine, _SECOND, other)
        while hopeful:
            _search_directions(
                lowest_bit(hopeful), fine, room.single, room.reaches, room.directions
            )
            hopeful &= hopeful - 1


@inlined
def _search_directions(
    lane: int, table: Floats, single: Floats, reaches: Floats, directions: Floats
) -> None:
    tabulated = False
    for angles in range(_ANGLE_ROWS):
        at = lane * _ANGLE_ROWS + angles
        floor = load(reaches, at) * (1 + TIE)
        u = _along(directions, angles, table, _U, lane)
        u_next = _along(directions, angles, table, _U_NEXT, lane)
        if not exceeding(larger(abs(u), abs(u_next)) + table[_STRAY, lane], floor):
            continue
        if not tabulated:
            for row in range(STIFFNESS, ZETA + 1):
                store(single, row, spread(table[row, lane]))
            tabulated = True
        ends = (
            u,
            _along(directions, angles, table, _V, lane),
            u_next,
            _along(directions, angles, table, _V_NEXT, lane),
            _along(directions, angles, table, _P, lane),
            _along(directions, angles, table, _P_NEXT, lane),
        )
        hopeful = exceeding(step_ceilings(single, ends)[0], floor)
        _keep(single, _FIRST, ends)
        while hopeful:
            angle = lowest_bit(hopeful)
            hopeful &= hopeful - 1
            u0, v0 = single[_FIRST + _U, angle], single[_FIRST + _V, angle]
            u1, v1 = single[_FIRST + _U_NEXT, angle], single[_FIRST + _V_NEXT, angle]
            p, p_next = single[_FIRST + _P, angle], single[_FIRST + _P_NEXT, angle]
            step = table[THETA, lane], table[ZETA, lane], u0, v0, p, p_next - p, 1.0, 0.0
            value, _ = step_peak(step, u1, v1, reaches[at, angle])
            if value > reaches[at, angle]:
                reaches[at, angle] = value


@inlined
def _search_free_vibration(lane: int, row: int, room: Room) -> None:
    (one, other), table, reaches = room.summaries, room.table, room.reaches
    for degrees in range(ANGLES):
        angles, angle = degrees // LANES, degrees % LANES
        cosine, sine = room.directions[angles, angle], room.directions[_ANGLE_ROWS + angles, angle]
        u = cosine * one[row + START_U, lane] + sine * other[row + START_U, lane]
        v = cosine * one[row + START_V, lane] + sine * other[row + START_V, lane]
        at = lane * _ANGLE_ROWS + angles
        step = table[THETA, lane], table[ZETA, lane], u, v, 0.0, 0.0, 1.0, 0.0
        value, _ = free_peak(step, reaches[at, angle])
        if value > reaches[at, angle]:
            reaches[at, angle] = value


@inlined
def _lift_to_median(table: Floats, lane: int, reaches: Floats) -> None:
    median = _ranked(reaches, lane, ANGLES // 2 - 1)
    table[_MEDIAN, lane] = median
    for at in range(lane * _ANGLE_ROWS, (lane + 1) * _ANGLE_ROWS):
        store(reaches, at, larger(load(reaches, at), median))


@subroutine
def _ranked(reaches: Floats, lane: int, rank: int) -> float:
    """The reach that has `rank` others below it: the largest with no more than that many."""
    low, high = 0.0, np.inf
    for i in range(ANGLES):
        # Neighbouring reaches are alike, so a scattered order closes the bracket sooner.
        degrees = i * 67 % ANGLES
        trial = reaches[lane * _ANGLE_ROWS + degrees // LANES, degrees % LANES]
        if low < trial < high:
            below = 0
            for at in range(lane * _ANGLE_ROWS, (lane + 1) * _ANGLE_ROWS):
                below += bit_count(exceeding(trial, load(reaches, at)))
            low, high = (trial, high) if below <= rank else (low, trial)
    return low
