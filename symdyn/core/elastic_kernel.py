"""Peaks of many oscillators: a pass over every block, then a search of those that can hold one."""

from numba.cpython.unsafe.numbers import trailing_zeros

from symdyn.core.arguments import Floats
from symdyn.core.compilation import inlined, lean_kernel, subroutine
from symdyn.core.elastic_blocks import (
    BLOCK,
    CEILINGS,
    START_U,
    START_V,
    STRETCH,
    SUMMARY_ROWS,
    block_end,
    summarize,
)
from symdyn.core.elastic_bounds import Responses, step_ceilings
from symdyn.core.elastic_search import TIE, Step, free_peak, step_peak
from symdyn.core.elastic_step import DAMPING, OSCILLATOR_ROWS, STIFFNESS, THETA, advance, tabulate
from symdyn.core.lanes import LANES, exceeding, larger, load, spread, store

# Further rows of the table of oscillators: the ends of the step in hand, and for each of the three
# responses the floor that a ceiling must pass to be worth a search.
_U, _V, _U_NEXT, _V_NEXT, _FLOORS = range(OSCILLATOR_ROWS, OSCILLATOR_ROWS + 5)
TABLE_ROWS = _FLOORS + 3

CONTINUOUS = 0


@lean_kernel
def find_peaks(
    samples: Floats,
    extremes: Floats,
    thetas: Floats,
    zetas: Floats,
    stride: int,
    peaks: Floats,
    table: Floats,
    summaries: Floats,
) -> None:
    """Raise each row of `peaks`, from zeros, to max |u|, |v| and |k u + c v|, and the time of |u|.

    `stride` is CONTINUOUS, or n to look at every n-th sample only.
    """
    for group in range(0, len(thetas), LANES):
        tabulate(thetas, zetas, group, table)
        for response in range(3):
            for lane in range(LANES):
                spare = group + lane >= len(thetas)
                table[_FLOORS + response, lane] = 1e300 if spare else 0.0
        count = 0
        for first in range(0, len(extremes), STRETCH):
            count = STRETCH if first + STRETCH < len(extremes) else len(extremes) - first
            sampled = summarize(samples, extremes, first, count, table, summaries)
            if stride <= 1:
                # Just under the sampled peaks, so that the search comes upon them and their times.
                for response in range(3):
                    floor = load(table, _FLOORS + response)
                    store(table, _FLOORS + response, larger(floor, sampled[response] * (1 - TIE)))
                    # Rounding can hide a sampled peak of a very stiff oscillator from the search.
                    for lane in range(_filled_lanes(zetas, group)):
                        if table[_FLOORS + response, lane] > peaks[group + lane, response] * (
                            1 + 2 * TIE
                        ):
                            peaks[group + lane, response] = table[_FLOORS + response, lane]
            for block in range(first, first + count):
                row = (block - first) * SUMMARY_ROWS
                top = row + CEILINGS
                ceilings = load(summaries, top), load(summaries, top + 1), load(summaries, top + 2)
                if not _above_floors(ceilings, table):
                    continue
                u, v = load(summaries, row + START_U), load(summaries, row + START_V)
                for i in range(block * BLOCK, block_end(samples, block)):
                    p, p_next = samples[i], samples[i + 1]
                    u_next, v_next = advance(table, u, v, p, p_next)
                    ceilings = step_ceilings(table, u, v, u_next, v_next, spread(p), spread(p_next))
                    hopeful = _above_floors(ceilings, table)
                    if hopeful and (stride == CONTINUOUS or (i + 1) % stride == 0):
                        store(table, _U, u)
                        store(table, _V, v)
                        store(table, _U_NEXT, u_next)
                        store(table, _V_NEXT, v_next)
                        _search(hopeful, p, p_next, i, stride, zetas, group, table, peaks)
                    u, v = u_next, v_next
        if stride == CONTINUOUS:
            store(table, _U, load(summaries, count * SUMMARY_ROWS + START_U))
            store(table, _V, load(summaries, count * SUMMARY_ROWS + START_V))
            _search_free_vibration(len(samples) - 1, zetas, group, table, peaks)


@inlined
def _filled_lanes(zetas: Floats, group: int) -> int:
    return LANES if group + LANES < len(zetas) else len(zetas) - group


@inlined
def _above_floors(ceilings: Responses, table: Floats) -> int:
    """A bit for each response and lane whose ceiling is above its floor."""
    return (
        exceeding(ceilings[0], load(table, _FLOORS))
        | exceeding(ceilings[1], load(table, _FLOORS + 1)) << LANES
        | exceeding(ceilings[2], load(table, _FLOORS + 2)) << 2 * LANES
    )


@inlined
def _step(table: Floats, lane: int, zeta: float, response: int, p: float, rise: float) -> Step:
    a, b = (1.0, 0.0) if response == 0 else (0.0, 1.0)
    if response == 2:
        a, b = table[STIFFNESS, lane], table[DAMPING, lane]
    return table[THETA, lane], zeta, table[_U, lane], table[_V, lane], p, rise, a, b


@subroutine
def _search(
    hopeful: int,
    p: float,
    p_next: float,
    index: int,
    stride: int,
    zetas: Floats,
    group: int,
    table: Floats,
    peaks: Floats,
) -> None:
    while hopeful:
        bit = trailing_zeros(hopeful)
        hopeful &= hopeful - 1
        response, lane = bit // LANES, bit % LANES
        step = _step(table, lane, zetas[group + lane], response, p, p_next - p)
        u_next, v_next = table[_U_NEXT, lane], table[_V_NEXT, lane]
        floor = table[_FLOORS + response, lane]
        if stride == CONTINUOUS:
            value, time = step_peak(step, u_next, v_next, floor)
        else:
            value, time = abs(step[6] * u_next + step[7] * v_next), 1.0
        if value > floor:
            table[_FLOORS + response, lane] = value * (1 + TIE)
            peaks[group + lane, response] = value
            if response == 0:
                peaks[group + lane, 3] = index + time


@subroutine
def _search_free_vibration(
    index: int, zetas: Floats, group: int, table: Floats, peaks: Floats
) -> None:
    for lane in range(_filled_lanes(zetas, group)):
        for response in range(3):
            floor = table[_FLOORS + response, lane]
            step = _step(table, lane, zetas[group + lane], response, 0.0, 0.0)
            value, time = free_peak(step, floor)
            if value > floor:
                peaks[group + lane, response] = value
                if response == 0:
                    peaks[group + lane, 3] = index + time
