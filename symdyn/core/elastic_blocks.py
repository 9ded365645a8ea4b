"""The first pass over a record: every step of `LANES` oscillators, summed up block by block.

This is where the time goes. Nothing is kept of a block but the state at its start and the ceilings
of its responses, from which a second pass picks the few blocks that can hold a peak.
"""

import math
from typing import NamedTuple

import numpy as np

from symdyn.core.arguments import Floats
from symdyn.core.compilation import lean_kernel, subroutine
from symdyn.core.elastic_bounds import Responses, block_ceilings
from symdyn.core.elastic_step import DAMPING, NEGLIGIBLE, STIFFNESS, advance
from symdyn.core.lanes import lane_table, larger, load, spread, store, zero_below

BLOCK = 32
# Blocks go by in stretches, whose summaries stay in the processor's cache for the second pass.
STRETCH = 1024

# Rows of a block's summary: u and v at its start, then the three ceilings.
START_U, START_V, CEILINGS = range(3)
SUMMARY_ROWS = 5


class Loading(NamedTuple):
    """A record, and the largest |sample| and |rise| of each of its blocks."""

    samples: Floats
    extremes: Floats


def blocked(samples: Floats) -> Loading:
    # Numba compiles once for arrays that can be written and once more for those that cannot.
    samples = samples.view()
    samples.flags.writeable = False
    extremes = np.empty((-(-(len(samples) - 1) // BLOCK), 2))
    _find_extremes(samples, extremes)
    return Loading(samples, extremes)


def safe_unit(largest: float) -> float:
    """A power of two to divide samples by, so that squares neither overflow nor vanish."""
    if largest == 0 or 1e-30 < largest < 1e30:
        return 1.0
    return math.ldexp(0.5, math.frexp(largest)[1])


def summary_table(loading: Loading) -> Floats:
    """Room for the blocks of a stretch, and for the state that follows them."""
    return lane_table((min(len(loading.extremes), STRETCH) + 1) * SUMMARY_ROWS)


@lean_kernel
def _find_extremes(samples: Floats, extremes: Floats) -> None:
    for block in range(len(extremes)):
        largest, rise = abs(samples[block * BLOCK]), 0.0
        for i in range(block * BLOCK, block_end(samples, block)):
            size, change = abs(samples[i + 1]), abs(samples[i + 1] - samples[i])
            largest = size if size > largest else largest
            rise = change if change > rise else rise
        extremes[block, 0], extremes[block, 1] = largest, rise


@subroutine
def block_end(samples: Floats, block: int) -> int:
    """The index of a block's last sample, which is also the first of the next."""
    end = (block + 1) * BLOCK
    return end if end < len(samples) else len(samples) - 1


@subroutine
def summarize(
    samples: Floats, extremes: Floats, first: int, count: int, table: Floats, summaries: Floats
) -> Responses:
    """Summarize `count` blocks from `first` on, and return the largest responses at their samples.

    A record starts at rest. A later stretch starts from the state that the one before left.
    """
    k, c = load(table, STIFFNESS), load(table, DAMPING)
    u = v = peak_u = peak_v = peak_total = spread(0.0)
    if first:
        u = load(summaries, STRETCH * SUMMARY_ROWS + START_U)
        v = load(summaries, STRETCH * SUMMARY_ROWS + START_V)
    for block in range(first, first + count):
        row = (block - first) * SUMMARY_ROWS
        u, v = zero_below(u, NEGLIGIBLE), zero_below(v, NEGLIGIBLE)
        store(summaries, row + START_U, u)
        store(summaries, row + START_V, v)
        p = samples[block * BLOCK]
        total = k * u + c * v
        top_u, top_v, top_total, curvature = abs(u), abs(v), abs(total), abs(p - total)
        for i in range(block * BLOCK, block_end(samples, block)):
            p_next = samples[np.uint64(i + 1)]
            u, v = advance(table, u, v, p, p_next)
            p = p_next
            total = k * u + c * v
            top_u, top_v = larger(abs(u), top_u), larger(abs(v), top_v)
            top_total = larger(abs(total), top_total)
            curvature = larger(abs(p - total), curvature)
        ceilings = block_ceilings(
            table,
            (top_u, top_v, top_total),
            curvature,
            spread(extremes[block, 0]),
            spread(extremes[block, 1]),
        )
        store(summaries, row + CEILINGS, ceilings[0])
        store(summaries, row + CEILINGS + 1, ceilings[1])
        store(summaries, row + CEILINGS + 2, ceilings[2])
        peak_u, peak_v = larger(peak_u, top_u), larger(peak_v, top_v)
        peak_total = larger(peak_total, top_total)
    store(summaries, count * SUMMARY_ROWS + START_U, u)
    store(summaries, count * SUMMARY_ROWS + START_V, v)
    return peak_u, peak_v, peak_total
