"""The largest strength at which a record demands a given ductility.

The demand is not monotonic in the strength, so strengths are scanned from the elastic one down, on
cheap estimates. Wherever an estimate comes near the target, or the estimates have a crest that
might reach it between two strengths, the exact solver decides. It also finds the final value.
"""

import math
from typing import NamedTuple

import numpy as np

from symdyn.core.arguments import Floats
from symdyn.core.bilinear_peak_kernel import follow
from symdyn.core.bilinear_step import PEAK, PEAK_VELOCITY, Oscillator, begin_tally
from symdyn.core.compilation import lean_kernel, subroutine
from symdyn.core.lanes import LANES
from symdyn.core.strength_scan import BLOCK, estimate_ductilities

# Each strength in the scan is this much below the last: f_y/f_o = (1 − RESOLUTION)^place.
RESOLUTION = 0.01
_CREST_HALVINGS = 6
# The demand at the answer is at least the target, and less than this share above it.
TOLERANCE = 1e-4

_ANGLE = 0.25
_MARGIN = 0.01
_WEAKEST = 1e-12


class Problem(NamedTuple):
    acceleration: Floats
    dt: float
    omega: float
    viscosity: float
    hardening: float
    elastic_peak: float
    ductility: float
    series: Floats
    tally: Floats


@lean_kernel
def largest_strengths(
    acceleration: Floats,
    dt: float,
    cases: Floats,
    hardening: float,
    found: Floats,
    lanes: Floats,
    series: Floats,
    tally: Floats,
) -> None:
    """For rows (ω, 2ζω, elastic peak, ductility) of `cases`, find (f_y/f_o, peak, residual)."""
    for i in range(len(cases)):
        omega, viscosity, peak, ductility = cases[i, 0], cases[i, 1], cases[i, 2], cases[i, 3]
        problem = Problem(
            acceleration, dt, omega, viscosity, hardening, peak, ductility, series, tally
        )
        found[i, 0] = found[i, 1] = found[i, 2] = np.nan
        _search(problem, lanes, found[i])


@subroutine
def _strength(place: float) -> float:
    return math.exp(place * math.log1p(-RESOLUTION))


@subroutine
def _excess(problem: Problem, place: float, best: Floats) -> float:
    """The exact demand over the target, less 1. `best` keeps the largest strength to reach it."""
    strength, tally = _strength(place), problem.tally
    limit = strength * problem.elastic_peak
    oscillator = Oscillator(problem.omega**2, problem.viscosity, limit, problem.hardening, 0.0)
    rest = 0.0, 0.0, 0.0
    begin_tally(tally, rest)
    tally[PEAK_VELOCITY] = np.inf  # Not wanted, so never worth a close look.
    residual = follow(
        oscillator, problem.acceleration, problem.dt, rest, limit > 0.0, problem.series, tally
    )
    excess = tally[PEAK] / (limit * problem.ductility) - 1.0
    if excess >= 0.0 and not best[0] > strength:
        best[0], best[1], best[2] = strength, tally[PEAK], residual
    return excess


@subroutine
def _search(problem: Problem, lanes: Floats, best: Floats) -> None:
    # Estimates of the excess at the two places before this one.
    older = old = 1.0 / problem.ductility - 1.0
    short, short_excess = 0.0, old  # The last place known to fall short.
    for place in range(1, int(math.log(_WEAKEST) / math.log1p(-RESOLUTION))):
        lane = (place - 1) % BLOCK
        if lane == 0:
            for i in range(BLOCK):
                lanes[i // LANES, i % LANES] = _strength(place + float(i)) * problem.elastic_peak
            estimate_ductilities(
                problem.acceleration, problem.dt, problem.omega, problem.viscosity,
                problem.hardening, _ANGLE, problem.ductility, lanes,
            )  # fmt: skip
        estimate = lanes[lane // LANES, lane % LANES] / problem.ductility - 1.0

        reached, excess = float(place), -1.0
        if older < old >= estimate and 2.0 * old - min(older, estimate) > -_MARGIN:
            reached, excess = _climb(problem, place - 1.0, old - min(older, estimate), best)
        if excess < 0.0 and estimate > -_MARGIN:
            reached, excess = float(place), _excess(problem, float(place), best)
            if excess < 0.0:
                short, short_excess = reached, excess
        if excess >= 0.0:
            while short != math.ceil(reached) - 1.0:
                above = math.ceil(reached) - 1.0
                above_excess = _excess(problem, above, best)
                if above_excess < 0.0 or above <= 0.0:
                    short, short_excess = above, above_excess
                else:
                    reached, excess = above, above_excess
            _close_in(problem, short, short_excess, reached, excess, best)
            return
        older, old = old, estimate


@subroutine
def _climb(problem: Problem, place: float, drop: float, best: Floats) -> tuple[float, float]:
    """Climb a crest that is `drop` above a neighbour, until it reaches the target or cannot."""
    top, reach = _excess(problem, place, best), 1.0
    for _ in range(_CREST_HALVINGS):
        if top >= 0.0 or top + 2.0 * drop + _MARGIN * reach < 0.0:
            break
        reach *= 0.5
        centre, lowest = place, top
        for side in (centre - reach, centre + reach):
            excess = _excess(problem, side, best)
            if excess >= 0.0:
                return side, excess
            lowest = min(lowest, excess)
            if excess > top:
                place, top = side, excess
        drop = top - lowest
    return place, top


@subroutine
def _close_in(
    problem: Problem, short: float, below: float, reached: float, above: float, best: Floats
) -> None:
    """False position, Illinois's way, between a place that falls short and one that does not."""
    aim = 0.5 * TOLERANCE
    low, high, side = below - aim, above - aim, 0
    for _ in range(60):
        if above < TOLERANCE or reached - short < 1e-10:
            break
        place = short + (reached - short) * low / (low - high)
        excess = _excess(problem, place, best)
        if excess >= 0.0:
            reached, above, high = place, excess, excess - aim
            low, side = (0.5 * low if side > 0 else low), 1
        else:
            short, low = place, excess - aim
            high, side = (0.5 * high if side < 0 else high), -1
