"""Kernels that follow a bilinear oscillator through a record and keep only its peaks."""

import math

import numpy as np

from symdyn.core.arguments import Floats
from symdyn.core.bilinear_step import (
    COLLAPSE_TIME,
    PEAK,
    PEAK_TIME,
    PEAK_VELOCITY,
    Oscillator,
    State,
    advance,
    begin_tally,
    collapse_displacement,
    evaluate,
    expand,
    fastest_rate,
    note_peaks,
    terms_needed,
)
from symdyn.core.compilation import lean_kernel, subroutine

# Some 30,000 cycles. Only an undamped spring with a trace of hardening goes on yielding so long.
_MOST_FREE_STEPS = 200_000
_SETTLED = 1e-9


@lean_kernel
def peaks_of_each(
    acceleration: Floats,
    dt: float,
    table: Floats,
    start: State,
    free_vibration: bool,
    found: Floats,
    series: Floats,
    tally: Floats,
) -> None:
    """Fill rows of `found` with the peak |u|, the peak |u'|, the time and the residual."""
    for i in range(len(table)):
        oscillator = Oscillator(table[i, 0], table[i, 1], table[i, 2], table[i, 3], table[i, 4])
        begin_tally(tally, start)
        residual = np.inf
        if oscillator.stability < 1.0:
            residual = follow(oscillator, acceleration, dt, start, free_vibration, series, tally)
        found[i, 0], found[i, 1] = tally[PEAK], tally[PEAK_VELOCITY]
        found[i, 2], found[i, 3] = tally[PEAK_TIME], residual


@subroutine
def follow(
    oscillator: Oscillator,
    acceleration: Floats,
    dt: float,
    start: State,
    free_vibration: bool,
    series: Floats,
    tally: Floats,
) -> float:
    """Tally the peaks under a record and after it, and return the residual displacement."""
    state = _under_record(oscillator, acceleration, dt, start, series, tally)
    stiffness, _, yield_displacement, hardening, stability = oscillator
    omega = math.sqrt(stiffness * (1.0 - stability))
    h, time = 1.0 / fastest_rate(oscillator), (acceleration.size - 1) * dt
    for _ in range(_MOST_FREE_STEPS):
        u, v, z = state
        if tally[COLLAPSE_TIME] < np.inf:
            return math.copysign(np.inf, u)
        rest = (1.0 - hardening) * (u - z) / (1.0 - stability)
        # While the spring is elastic, the energy of the vibration about `rest` cannot grow.
        amplitude = math.hypot(u - rest, v / omega) - _SETTLED * tally[PEAK]
        settled = amplitude <= 0.0 or (
            abs(rest - (u - z)) + amplitude <= min(yield_displacement, tally[PEAK])
            and omega * amplitude <= tally[PEAK_VELOCITY]
        )
        if settled or not free_vibration:
            break
        state = advance(oscillator, state, 0.0, 0.0, time, h, series, tally)
        time += h
    return rest


@subroutine
def _branch_step(
    series: Floats, c: float, tangent: float, h: float
) -> tuple[float, float, float, float, float, float, float, float]:
    """For x'' + c x' + tangent·x = p: x and x' after h, per unit x, x', p(0) and p(h)."""
    expand(series, 0.0, 1.0, 0.0, c, tangent)
    step_x, step_v, _, _ = evaluate(series, h)
    expand(series, 0.0, 0.0, 1.0 / h, c, tangent)
    ramp_x, ramp_v, _, _ = evaluate(series, h)
    return (
        1.0 - tangent * step_x, step_v, step_x - ramp_x, ramp_x,
        -tangent * step_v, 1.0 - tangent * step_x - c * step_v, step_v - ramp_v, ramp_v,
    )  # fmt: skip


@subroutine
def _under_record(
    oscillator: Oscillator,
    acceleration: Floats,
    dt: float,
    start: State,
    room: Floats,
    tally: Floats,
) -> State:
    """The state at the end of the record or at collapse.

    A step in which provably nothing happens is taken by its branch's linear recurrence, and only
    the others by `advance`. With S the sum of |u''| at the two ends of a step, u' overshoots its
    end values by at most S h/4, and u by at most S h²/8.
    """
    stiffness, c, yield_displacement, hardening, stability = oscillator
    substeps = math.ceil(fastest_rate(oscillator) * dt)
    h = dt / substeps
    series = room[: terms_needed(fastest_rate(oscillator) * h)]
    after_yield, collapse = stiffness * (hardening - stability), collapse_displacement(oscillator)
    tangents = stiffness * (1.0 - stability), after_yield
    branches = _branch_step(series, c, tangents[0], h), _branch_step(series, c, after_yield, h)
    last, share = acceleration.size - 1, 1.0 / substeps
    u, v, z = start
    j = i = 0  # The sample, and the substep after it.
    while j < last and tally[COLLAPSE_TIME] == np.inf:
        yielding = z * v > 0.0 and abs(z) >= yield_displacement
        if yielding:
            x, bias, bound, known = u, -stiffness * (1.0 - hardening) * z, collapse, -1.0
        else:
            x, bias, bound = z, -after_yield * (u - z), yield_displacement
            known = min(bound, tally[PEAK])
        xx, xv, x0, x1, vx, vv, v0, v1 = branches[int(yielding)]
        tangent, fastest = tangents[int(yielding)], tally[PEAK_VELOCITY]
        load = bias - acceleration[j] - (acceleration[j + 1] - acceleration[j]) * (i * share)
        a = load - c * v - tangent * x
        while j < last:
            rise = acceleration[j + 1] - acceleration[j]
            next_load = bias - acceleration[j] - rise * ((i + 1) * share)
            next_x = x0 * load + x1 * next_load + xv * v + xx * x
            next_v = v0 * load + v1 * next_load + vv * v + vx * x
            next_a = next_load - c * next_v - tangent * next_x
            overshoot = 0.25 * h * (abs(a) + abs(next_a))
            if max(abs(v), abs(next_v)) + overshoot > fastest and a * next_a <= 0.0:
                break
            if max(abs(x), abs(next_x)) + 0.5 * h * overshoot > known and (
                v * next_v <= 0.0 or min(abs(v), abs(next_v)) <= overshoot or abs(next_x) >= bound
            ):
                break
            x, v, a, load = next_x, next_v, next_a, next_load
            j, i = (j + 1, 0) if i + 1 == substeps else (j, i + 1)
        u, z = (x, z) if yielding else (u + (x - z), x)
        if j < last:
            slope, time = (acceleration[j] - acceleration[j + 1]) / dt, j * dt + i * h
            u, v, z = advance(oscillator, (u, v, z), load - bias, slope, time, h, series, tally)
            j, i = (j + 1, 0) if i + 1 == substeps else (j, i + 1)
    note_peaks(tally, u, v, min(last * dt, tally[COLLAPSE_TIME]))
    return u, v, z
