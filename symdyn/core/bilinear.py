"""Exact peaks of bilinear oscillators under a ground motion, with no history kept."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from symdyn.core.arguments import Floats, checked_samples, finite_array
from symdyn.core.bilinear_step import (
    COLLAPSE_TIME,
    PEAK,
    PEAK_TIME,
    PEAK_VELOCITY,
    Oscillator,
    advance,
    collapse_displacement,
    evaluate,
    expand,
    fastest_rate,
    new_series,
    new_tally,
)
from symdyn.core.compilation import kernel
from symdyn.core.threads import in_slices
from symdyn.errors import InputError

MOST_SUBSTEPS = 200_000
# Some 30,000 cycles. Only an undamped spring with a trace of hardening goes on yielding so long.
_MOST_FREE_STEPS = 200_000
_SETTLED = 1e-9

State = tuple[float, float, float]


@dataclass(frozen=True, eq=False)
class BilinearPeaks:
    """One entry an oscillator. A collapse makes `displacement` and `residual` infinite."""

    displacement: Floats
    velocity: Floats
    time: Floats  # Of the peak displacement, or of the collapse.
    residual: Floats  # Signed: where the oscillator comes to rest.
    force: Floats  # The peak spring force per unit mass.
    collapsed: NDArray[np.bool_]


def bilinear_peaks(
    acceleration: ArrayLike,
    dt: float,
    omega: ArrayLike,
    zeta: ArrayLike,
    yield_acceleration: ArrayLike,
    hardening: ArrayLike = 0.0,
    stability: ArrayLike = 0.0,
) -> BilinearPeaks:
    """Peaks of u'' + 2ζωu' + f_s(u)/m − θω²u = −a(t), from rest, in SI units.

    ω² = k/m is the spring's first stiffness without P-delta, `yield_acceleration` is f_y/m,
    `hardening` the share of k that is left after yield, and `stability` is θ = kG/k. They broadcast
    to one entry an oscillator. Peaks are over continuous time, the free vibration after the
    record included. With θ ≥ 1 the oscillator has collapsed at t = 0.
    """
    samples, dt = checked_samples(acceleration, dt)
    table = _checked_oscillators(omega, zeta, yield_acceleration, hardening, stability)
    stiffness, viscosity, yield_displacement, ratio, theta = table.T
    rate = np.sqrt(stiffness * (1 + np.maximum(-theta, 0))) + viscosity
    refuse_too_stiff(rate.max(initial=0.0), dt)

    found = np.empty((len(table), 4))
    in_slices(
        lambda part: _peaks_of_each(samples, dt, table[part], found[part]),
        len(table),
        16 * samples.size,
        lanes=1,
    )
    peak, velocity, time, residual = found.T.copy()
    collapsed = np.isinf(residual)
    # Kinematic hardening keeps the largest force on the first-loading curve.
    force = stiffness * np.minimum(peak, ratio * peak + (1 - ratio) * yield_displacement)
    peak[collapsed] = np.inf
    return BilinearPeaks(peak, velocity, time, residual, force, collapsed)


def checked_hardening(hardening: ArrayLike) -> Floats:
    ratio = finite_array("hardening", hardening)
    if (wrong := ratio[(ratio < 0) | (ratio > 1)]).size:
        cure = f" If you mean {wrong[0]:g} %, write {wrong[0] / 100:g}." if wrong[0] > 1 else ""
        raise InputError(
            "hardening is the stiffness after yield as a fraction of the stiffness before it, "
            f"from 0 to 1, but {wrong[0]:g} was given.{cure}"
        )
    return ratio


def refuse_too_stiff(rate: float, dt: float) -> None:
    if rate * dt > MOST_SUBSTEPS:
        raise InputError(
            f"A spring that yields is followed in at most {MOST_SUBSTEPS:,} parts of a time step, "
            f"so with dt = {dt:g} s its period must be above "
            f"{2 * math.pi * dt / MOST_SUBSTEPS:.2g} s × (1 + 2ζ). Treat a stiffer one as rigid."
        )


def _checked_oscillators(
    omega: ArrayLike,
    zeta: ArrayLike,
    yield_acceleration: ArrayLike,
    hardening: ArrayLike,
    stability: ArrayLike,
) -> Floats:
    """One row an oscillator, with the fields of Oscillator."""
    given = (
        finite_array("omega", omega),
        finite_array("zeta", zeta),
        finite_array("yield_acceleration", yield_acceleration),
        checked_hardening(hardening),
        finite_array("stability", stability),
    )
    try:
        w, z, strength, ratio, theta = np.broadcast_arrays(*map(np.atleast_1d, given))
    except ValueError:
        w = z = strength = ratio = theta = np.empty((0, 0))
    if w.ndim != 1:
        raise InputError("The oscillators' properties must be numbers or lists of one length.")
    if (w <= 0).any() or (strength <= 0).any():
        raise InputError("omega and the yield strength must be above zero.")
    if (z < 0).any():
        raise InputError("damping must be zero or more.")
    return np.column_stack([w**2, 2 * z * w, strength / w**2, ratio, theta])


@kernel()
def _peaks_of_each(acceleration: Floats, dt: float, table: Floats, found: Floats) -> None:
    for i in range(len(table)):
        oscillator = Oscillator(table[i, 0], table[i, 1], table[i, 2], table[i, 3], table[i, 4])
        tally, residual = new_tally(), np.inf
        if oscillator.stability < 1.0:
            residual = follow(oscillator, acceleration, dt, tally)
        found[i, 0], found[i, 1] = tally[PEAK], tally[PEAK_VELOCITY]
        found[i, 2], found[i, 3] = tally[PEAK_TIME], residual


@kernel()
def follow(oscillator: Oscillator, acceleration: Floats, dt: float, tally: Floats) -> float:
    """Tally the peaks under a record and after it, and return the residual displacement."""
    state = _under_record(oscillator, acceleration, dt, tally)
    stiffness, c, yield_displacement, hardening, stability = oscillator
    omega = math.sqrt(stiffness * (1.0 - stability))
    h, series = 1.0 / fastest_rate(oscillator), new_series(1.0)
    time, with_energy = (acceleration.size - 1) * dt, acceleration.size < 0
    for _ in range(_MOST_FREE_STEPS):
        u, v, z = state
        if tally[COLLAPSE_TIME] < np.inf:
            return math.copysign(np.inf, u)
        rest = (1.0 - hardening) * (u - z) / (1.0 - stability)
        # While the spring is elastic, the energy of the vibration about `rest` cannot grow.
        amplitude = math.hypot(u - rest, v / omega) - _SETTLED * tally[PEAK]
        reach = abs(rest - (u - z)) + amplitude
        if amplitude <= 0.0 or (
            reach <= min(yield_displacement, tally[PEAK])
            and omega * amplitude <= tally[PEAK_VELOCITY]
        ):
            break
        state = advance(oscillator, state, 0.0, 0.0, time, h, series, tally, with_energy)
        time += h
    return rest


@kernel()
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


@kernel(fastmath={"contract"})
def _under_record(oscillator: Oscillator, acceleration: Floats, dt: float, tally: Floats) -> State:
    """The state at the end of the record or at collapse.

    A step in which provably nothing happens is taken by its branch's linear recurrence, and only
    the others by `advance`. With S the sum of |u''| at the two ends of a step, u' overshoots its
    end values by at most S h/4, and u by at most S h²/8.
    """
    stiffness, c, yield_displacement, hardening, stability = oscillator
    substeps = math.ceil(fastest_rate(oscillator) * dt)
    h = dt / substeps
    series = new_series(fastest_rate(oscillator) * h)
    after_yield, collapse = stiffness * (hardening - stability), collapse_displacement(oscillator)
    tangents = stiffness * (1.0 - stability), after_yield
    branches = _branch_step(series, c, tangents[0], h), _branch_step(series, c, after_yield, h)
    last, share, with_energy = acceleration.size - 1, 1.0 / substeps, acceleration.size < 0
    u = v = z = 0.0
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
            u, v, z = advance(
                oscillator, (u, v, z), load - bias, slope, time, h, series, tally, with_energy
            )
            j, i = (j + 1, 0) if i + 1 == substeps else (j, i + 1)
    tally[PEAK_VELOCITY] = max(tally[PEAK_VELOCITY], abs(v))
    return u, v, z
