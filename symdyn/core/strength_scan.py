"""Estimates of the ductility demand on many strengths of one period at once.

These only tell the exact solver where to look. The step is branch-free, so it runs on vector
registers: a central difference whose coefficients are those of the exact elastic recurrence. With
d the change of u over a step, and P the load averaged over the two steps around an instant,

    d ← exp(−c h) d + K (P/ω² − α u − (1 − α) z),    u ← u + d,    z ← z + d, held within ±u_y.

Its error comes from the steps in which the spring yields or unloads, and is a few parts in 1,000.
"""

import math

from symdyn.core.arguments import Floats
from symdyn.core.compilation import inlined, subroutine
from symdyn.core.lanes import LANES, Lanes, larger, load, smaller, spread, store

# Each step waits on the one before, so it takes two sets of lanes to keep the processor busy.
ROWS = 2
BLOCK = ROWS * LANES

LaneState = tuple[Lanes, Lanes, Lanes, Lanes]  # d, u, z and the peak |u|


@inlined
def _step(
    state: LaneState, limit: Lanes, push: float, coefficients: tuple[float, float, float]
) -> LaneState:
    d, u, z, peak = state
    decay, linear, hysteretic = coefficients
    d = (push + decay * d - linear * u) - hysteretic * z
    u = u + d
    return d, u, smaller(larger(z + d, 0.0 - limit), limit), larger(peak, abs(u))


@subroutine
def _spring_coefficient(omega: float, c: float, h: float) -> float:
    """K = (1 − λ₁)(1 − λ₂), for the two roots λ of the exact elastic recurrence."""
    half, square = 0.5 * c * h, (0.5 * c * h) ** 2 - (omega * h) ** 2
    root = math.sqrt(abs(square))
    if square >= 0.0:
        return math.expm1(root - half) * math.expm1(-root - half)
    return math.expm1(-half) ** 2 + 4.0 * math.exp(-half) * math.sin(0.5 * root) ** 2


@subroutine
def estimate_ductilities(
    acceleration: Floats,
    dt: float,
    omega: float,
    c: float,
    hardening: float,
    angle: float,
    ductility: float,
    table: Floats,
) -> None:
    """Replace the yield displacements in a lane table with their demands, in steps of `angle`/ω."""
    substeps = math.ceil((omega + c) * dt / angle)
    h, share = dt / substeps, 1.0 / substeps
    spring = _spring_coefficient(omega, c, h)
    coefficients = math.exp(-c * h), spring * hardening, spring * (1.0 - hardening)
    gain = -spring / omega**2
    upper_limit, lower_limit = load(table, 0), load(table, 1)
    upper = lower = spread(0.0), spread(0.0), spread(0.0), spread(0.0)

    # The load jumps at both ends, so the first and the last instant feel only one step of it.
    left = gain * acceleration[0]
    carried = 0.0
    for j in range(1, acceleration.size):
        right = gain * acceleration[j]
        rise = (right - left) * share
        push = carried + 0.5 * left + rise * (1.0 / 6.0)
        for _ in range(substeps):
            upper = _step(upper, upper_limit, push, coefficients)
            lower = _step(lower, lower_limit, push, coefficients)
            left += rise
            push = left
        left, carried = right, 0.5 * right - rise * (1.0 / 6.0)
    # A cycle, and the time in which the yield force stops a slide of this ductility.
    for _ in range(math.ceil((2.0 * math.pi + math.sqrt(2.0 * ductility)) / (omega * h))):
        upper = _step(upper, upper_limit, carried, coefficients)
        lower = _step(lower, lower_limit, carried, coefficients)
        carried = 0.0
    store(table, 0, upper[3] / upper_limit)
    store(table, 1, lower[3] / lower_limit)
