"""The exact step of a linear oscillator under a load that is linear in time.

The elastic kernels count time in steps of the record, so that with θ = ω dt, k = θ² and c = 2ζθ

    u'' + c u' + k u = p + s τ          0 ≤ τ ≤ 1

where p is a sample and s the rise to the next. Times dt², u is a displacement.
"""

import math

from symdyn.core.arguments import Floats
from symdyn.core.compilation import inlined, subroutine
from symdyn.core.lanes import LANES, Lanes, load

# Rows of a table of oscillators. The first eight are the matrix of a step.
STIFFNESS, DAMPING, FLEXIBILITY, THETA, SLOWNESS = range(8, 13)
OSCILLATOR_ROWS = 13

# Far below any response that matters, and far above the subnormal numbers, which are slow.
NEGLIGIBLE = 1e-140

_RECIPROCALS = tuple(1 / max(n, 1) for n in range(32))


@subroutine
def impulse_integrals(theta: float, zeta: float, time: float) -> tuple[float, float, float, float]:
    """The response g to a unit impulse, and its first three integrals from 0 to `time`.

    The textbook's closed form cancels for small θτ and near ζ = 1. There, a power series gives the
    values over a fraction of the time, which is then doubled.
    """
    k, c = theta * theta, 2 * zeta * theta
    if zeta < 0.5 and theta * time > 1:
        damped = theta * math.sqrt(1 - zeta * zeta)
        decay = math.exp(-zeta * theta * time)
        if decay < NEGLIGIBLE:
            decay = 0.0
        g = decay * math.sin(damped * time) / damped
        g1 = (1 - decay * math.cos(damped * time) - 0.5 * c * g) / k
        g2 = (time - g - c * g1) / k
        return g, g1, g2, (0.5 * time * time - g1 - c * g2) / k

    h, doublings = time, 0
    while (c if c > theta else theta) * h > 1:
        h, doublings = 0.5 * h, doublings + 1
    # The n-th derivative of g at 0, times h^(n-1), follows from the two before it.
    before, derivative, weight = 0.0, 1.0, 1.0
    g = g1 = g2 = g3 = 0.0
    for n in range(1, 24):
        term = derivative * weight
        g += term
        term *= _RECIPROCALS[n + 1]
        g1 += term
        term *= _RECIPROCALS[n + 2]
        g2 += term
        g3 += term * _RECIPROCALS[n + 3]
        before, derivative = derivative, -c * h * derivative - k * h * h * before
        weight *= _RECIPROCALS[n + 1]
        if (abs(derivative) + k * h * h * abs(before)) * weight < 1e-17:
            break
    g, g1, g2, g3 = g * h, g1 * h * h, g2 * h * h * h, g3 * h * h * h * h
    for _ in range(doublings):
        twice_held = 2 - k * g1
        g3 = 2 * g3 + g2 * (2 * h - k * g2) + g1 * g1
        g2 = g2 * twice_held + g1 * (g + h)
        g1 = g1 * twice_held + g * g
        g *= 2 * (twice_held - 1) - c * g
        if abs(g) < NEGLIGIBLE:
            g = 0.0
        h *= 2
    return g, g1, g2, g3


@inlined
def state_at(
    theta: float, zeta: float, u: float, v: float, p: float, s: float, time: float
) -> tuple[float, float]:
    """Displacement and velocity a `time` after (u, v)."""
    g, g1, g2, _ = impulse_integrals(theta, zeta, time)
    k, c = theta * theta, 2 * zeta * theta
    force = p - k * u
    return u + v * g + force * g1 + s * g2, v + (force - c * v) * g + (s - k * v) * g1


@subroutine
def tabulate(thetas: Floats, zetas: Floats, first: int, table: Floats) -> None:
    """Fill a table with the oscillators from `first` on. Spare lanes repeat the last one."""
    for lane in range(LANES):
        index = first + lane if first + lane < len(thetas) else len(thetas) - 1
        theta, zeta = thetas[index], zetas[index]
        k, c = theta * theta, 2 * zeta * theta
        g, g1, g2, _ = impulse_integrals(theta, zeta, 1.0)
        table[0, lane], table[1, lane] = 1 - k * g1, g
        table[2, lane], table[3, lane] = g1 - g2, g2
        table[4, lane], table[5, lane] = -k * g, 1 - k * g1 - c * g
        table[6, lane], table[7, lane] = g - g1, g1
        table[STIFFNESS, lane], table[DAMPING, lane], table[FLEXIBILITY, lane] = k, c, 1 / k
        table[THETA, lane], table[SLOWNESS, lane] = theta, 1 / theta


@inlined
def advance(table: Floats, u: Lanes, v: Lanes, p: float, p_next: float) -> tuple[Lanes, Lanes]:
    """One whole step in every lane. The loads come first, since they wait for nothing."""
    u_forced = load(table, 2) * p + load(table, 3) * p_next
    v_forced = load(table, 6) * p + load(table, 7) * p_next
    return (
        load(table, 0) * u + (load(table, 1) * v + u_forced),
        load(table, 4) * u + (load(table, 5) * v + v_forced),
    )
