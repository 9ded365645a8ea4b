"""Peaks of many oscillators: a pass over every block, then a search of those that can hold one."""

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
    block_end,
    can_leap,
    largest,
    leap_block,
    start_stretch,
    step_block,
)
from symdyn.core.elastic_bounds import Responses, quick_step_ceilings, step_ceilings
from symdyn.core.elastic_search import TIE, Step, free_peak, step_peak
from symdyn.core.elastic_step import (
    DAMPING,
    OSCILLATOR_ROWS,
    STIFFNESS,
    THETA,
    ZETA,
    advance,
    tabulate,
    tabulate_leap,
    tabulate_parts,
)
from symdyn.core.lanes import LANES, align_stack, exceeding, larger, load, lowest_bit, spread, store

# Further rows of the table of oscillators: the ends of the step in hand, and for each of the three
# responses the floor that a ceiling must pass to be worth a search, and the peak found so far.
_U, _V, _U_NEXT, _V_NEXT, _FLOORS = range(OSCILLATOR_ROWS, OSCILLATOR_ROWS + 5)
_PEAKS, _TIME = _FLOORS + 3, _FLOORS + 6
TABLE_ROWS = _TIME + 1

# Floors start this far under the sampled peaks, so that the search comes upon them and their times.
_SLACK = 1e-8


@lean_kernel
def find_peaks(
    samples: Floats,
    extremes: Floats,
    thetas: Floats,
    zetas: Floats,
    stride: int,
    peaks: Floats,
    table: Floats,
    fine: Floats,
    summaries: Floats,
) -> None:
    """Fill each row of `peaks` with max |u|, |v| and |k u + c v|, and the time of the first.

    The time is found only if `stride` is CONTINUOUS.
    """
    for group in range(0, len(thetas), LANES):
        filled = tabulate(thetas, zetas, group, table)
        parts = tabulate_parts(table, fine)
        of_parts = fine if parts > 1 else table
        for row in range(_FLOORS, TABLE_ROWS):
            store(table, row, spread(0.0))
        for response in range(3):
            for lane in range(filled, LANES):
                table[_FLOORS + response, lane] = np.inf
        count = 0
        for first in range(0, len(extremes), STRETCH):
            count = start_stretch(extremes, first, summaries)
            _summarize(samples, extremes, first, count, stride <= 1, table, summaries)
            for block in range(count):
                if _block_above_floors(summaries, block * SUMMARY_ROWS, table):
                    _scan_block(samples, first + block, stride, parts, table, of_parts, summaries)
        store(table, _U, load(summaries, count * SUMMARY_ROWS + START_U))
        store(table, _V, load(summaries, count * SUMMARY_ROWS + START_V))
        for lane in range(filled):
            for response in range(3):
                floor = table[_FLOORS + response, lane]
                if stride == CONTINUOUS:
                    value, time = free_peak(_step(table, lane, response, 0.0, 0.0, 1), floor)
                    _offer(table, lane, response, value, len(samples) - 1 + time)
                # With no search, or a peak that rounding hid from it, the floor is the peak.
                found = table[_PEAKS + response, lane]
                peaks[group + lane, response] = floor if floor > found * (1 + 2 * TIE) else found
            peaks[group + lane, 3] = table[_TIME, lane]


@subroutine
def _summarize(
    samples: Floats,
    extremes: Floats,
    first: int,
    count: int,
    every_sample_counts: bool,
    table: Floats,
    summaries: Floats,
) -> None:
    """Leap over the blocks if that pays, then step through those that are still in doubt."""
    align_stack()
    leapt, top = 0, (spread(0.0), spread(0.0), spread(0.0))
    if can_leap(table) and every_sample_counts:
        tabulate_leap(table)
        leapt = count if (first + count) * BLOCK < len(samples) else count - 1
        for i in range(leapt):
            sampled = leap_block(samples, extremes, first + i, table, summaries, i * SUMMARY_ROWS)
            top = largest(top, sampled)
        _raise_floors(top, _SLACK, table)
    for i in range(count):
        if i >= leapt or _block_above_floors(summaries, i * SUMMARY_ROWS, table):
            sampled = step_block(samples, extremes, first + i, table, summaries, i * SUMMARY_ROWS)
            top = largest(top, sampled)
    if every_sample_counts:
        _raise_floors(top, _SLACK, table)


@inlined
def _raise_floors(sampled: Responses, slack: float, table: Floats) -> None:
    store(table, _FLOORS, larger(load(table, _FLOORS), sampled[0] * (1 - slack)))
    store(table, _FLOORS + 1, larger(load(table, _FLOORS + 1), sampled[1] * (1 - slack)))
    store(table, _FLOORS + 2, larger(load(table, _FLOORS + 2), sampled[2] * (1 - slack)))


@inlined
def _above_floors(ceilings: Responses, table: Floats) -> int:
    """A bit for each response and lane whose ceiling is above its floor."""
    return (
        exceeding(ceilings[0], load(table, _FLOORS))
        | exceeding(ceilings[1], load(table, _FLOORS + 1)) << LANES
        | exceeding(ceilings[2], load(table, _FLOORS + 2)) << 2 * LANES
    )


@inlined
def _block_above_floors(summaries: Floats, row: int, table: Floats) -> int:
    row += CEILINGS
    ceilings = load(summaries, row), load(summaries, row + 1), load(summaries, row + 2)
    return _above_floors(ceilings, table)


@subroutine
def _scan_block(
    samples: Floats,
    block: int,
    stride: int,
    parts: int,
    table: Floats,
    fine: Floats,
    summaries: Floats,
) -> None:
    """Step through a block again, and search each step that can hold a peak."""
    align_stack()
    row = block % STRETCH * SUMMARY_ROWS
    u, v = load(summaries, row + START_U), load(summaries, row + START_V)
    for i in range(block * BLOCK, block_end(samples, block)):
        p, p_next = samples[np.uint64(i)], samples[np.uint64(i + 1)]
        u_next, v_next = advance(table, u, v, p, p_next)
        ends = u, v, u_next, v_next, spread(p), spread(p_next)
        if stride != CONTINUOUS:
            if (i + 1) % stride == 0:
                total = load(table, STIFFNESS) * u_next + load(table, DAMPING) * v_next
                _raise_floors((abs(u_next), abs(v_next), abs(total)), 0.0, table)
        elif _above_floors(quick_step_ceilings(table, ends), table) and (
            parts == 1 or _above_floors(step_ceilings(table, ends), table)
        ):
            store(table, _U, u)
            store(table, _V, v)
            _search_step(i, p, p_next - p, parts, table, fine)
        u, v = u_next, v_next


@subroutine
def _search_step(
    index: int, p: float, rise: float, parts: int, table: Floats, fine: Floats
) -> None:
    h = 1 / parts
    u, v, p, rise = load(table, _U), load(table, _V) * h, p * h * h, rise * h * h * h
    for part in range(parts):
        u_next, v_next = advance(fine, u, v, p, p + rise)
        top = step_ceilings(fine, (u, v, u_next, v_next, spread(p), spread(p + rise)))
        hopeful = _above_floors((top[0], top[1] * parts, top[2] * (parts * parts)), table)
        if hopeful:
            store(table, _U, u)
            store(table, _V, v)
            store(table, _U_NEXT, u_next)
            store(table, _V_NEXT, v_next)
        while hopeful:
            bit = lowest_bit(hopeful)
            hopeful &= hopeful - 1
            response, lane = bit // LANES, bit % LANES
            step = _step(table, lane, response, p, rise, parts)
            floor = table[_FLOORS + response, lane]
            value, time = step_peak(step, table[_U_NEXT, lane], table[_V_NEXT, lane], floor)
            _offer(table, lane, response, value, index + (part + time) * h)
        u, v, p = u_next, v_next, p + rise


@inlined
def _step(table: Floats, lane: int, response: int, p: float, rise: float, parts: int) -> Step:
    a, b = (1.0, 0.0) if response == 0 else (0.0, 1.0)
    if response == 2:
        a, b = table[STIFFNESS, lane], table[DAMPING, lane]
    theta, zeta = table[THETA, lane] / parts, table[ZETA, lane]
    return theta, zeta, table[_U, lane], table[_V, lane], p, rise, a, b * parts


@inlined
def _offer(table: Floats, lane: int, response: int, value: float, time: float) -> None:
    if value > table[_FLOORS + response, lane]:
        table[_FLOORS + response, lane] = value * (1 + TIE)
        table[_PEAKS + response, lane] = value
        if response == 0:
            table[_TIME, lane] = time
