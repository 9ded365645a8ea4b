"""A slow reference for elastic peaks, which shares no formula with the kernels.

SciPy's matrix exponential carries the state (ωu, u', a, a') from sample to sample, and a dense grid
of times inside every step, and after the last, stands in for continuous time.
"""

from itertools import pairwise

import numpy as np
from scipy.linalg import expm

# Records whose peaks hide between samples, at a jump, across a block's edge or after the end.
AWKWARD = {
    "two samples": np.array([1.0, -0.5]),
    "spike": np.eye(70)[32],
    "first sample only": np.eye(40)[0],
    "last sample only": np.eye(33)[-1],
    "step": np.repeat([0.0, 1.0], [31, 35]),
    "constant": np.ones(65),
    "alternating": (-1.0) ** np.arange(97),
    "growing sine": np.linspace(0, 1, 130) * np.sin(np.arange(130) * 0.9),
    "noise": np.random.default_rng(0).normal(size=200),
}


def _generator(omega, zeta):
    return np.array(
        [[0, omega, 0, 0], [-omega, -2 * zeta * omega, -1, 0], [0, 0, 0, 1], [0, 0, 0, 0.0]]
    )


def _propagators(omega, zeta, span, points):
    """Times from 0 to `span`, and the matrices that carry a state to them."""
    generator = _generator(omega, zeta)
    matrices = np.eye(4)[None]
    while len(matrices) < points:
        leap = expm(generator * (span * len(matrices) / points))
        matrices = np.concatenate([matrices, matrices @ leap])
    matrices = np.concatenate([matrices[:points], expm(generator * span)[None]])
    return np.linspace(0, span, points + 1), matrices


def _grid(omega, zeta, span, fineness):
    """A grid that follows every cycle, and is finer still where a fast mode dies out."""
    cycles = omega * span * np.sqrt(max(0, 1 - zeta**2))
    grids = [_propagators(omega, zeta, span, int(fineness * max(1, cycles)))]
    while (span := span / 4) * omega * zeta > 0.1:
        grids.append(_propagators(omega, zeta, span, 2 * fineness))
    return [np.concatenate(parts) for parts in zip(*grids, strict=True)]


def sample_states(acceleration, dt, omega, zeta):
    """The state at each sample, as a column. The last holds no load."""
    states = np.zeros((len(acceleration), 4))
    states[:-1, 2], states[:-1, 3] = acceleration[:-1], np.diff(acceleration) / dt
    step = expm(_generator(omega, zeta) * dt)[:2]
    for i in range(len(acceleration) - 1):
        states[i + 1, :2] = step @ states[i]
    return states.T


def dense_response(acceleration, dt, omega, zeta, fineness=64):
    """Pieces (time, u, u', total acceleration) that together cover all time."""
    states = sample_states(np.asarray(acceleration, dtype=float), dt, omega, zeta)
    starts = np.arange(states.shape[1]) * dt
    free_span = (30 if zeta > 0.9 else 8) / omega
    for span, columns in (dt, slice(0, -1)), (free_span, slice(-1, None)):
        times, matrices = _grid(omega, zeta, span, fineness if span == dt else 4 * fineness)
        width = max(1, 500_000 // len(times))
        for i in range(0, len(starts[columns]), width):
            some = states[:, columns][:, i : i + width]
            spring, velocity = matrices[:, 0] @ some, matrices[:, 1] @ some
            total = -omega * (spring + 2 * zeta * velocity)
            yield times[:, None] + starts[columns][i : i + width], spring / omega, velocity, total


def brute_peaks(acceleration, dt, omega, zeta, fineness=64):
    """max |u|, |u'| and |total acceleration|."""
    pieces = dense_response(acceleration, dt, omega, zeta, fineness)
    return np.max([[np.abs(y).max() for y in piece[1:]] for piece in pieces], axis=0)


def brute_rotated_peaks(first, second, dt, omega, zeta, fineness=64):
    """max |u| along each whole degree from 0 to 179."""
    angles = np.radians(np.arange(180))
    directions = np.column_stack([np.cos(angles), np.sin(angles)])
    peaks = np.zeros(180)
    pieces = (dense_response(part, dt, omega, zeta, fineness) for part in (first, second))
    for one, other in zip(*pieces, strict=True):
        orbit = np.array([one[1].ravel(), other[1].ravel()])
        orbit = orbit[:, np.hypot(*orbit) >= peaks.min()]
        for i in range(0, orbit.shape[1], 10_000):
            peaks = np.maximum(peaks, np.abs(directions @ orbit[:, i : i + 10_000]).max(axis=1))
    return peaks


def overdamped_peaks(acceleration, dt, omega, zeta):
    """As `brute_peaks`, from two first-order modes, whose rates are too far apart for `expm`."""
    fast = omega * (zeta + np.sqrt(zeta**2 - 1))
    rates = np.array([[omega**2 / fast], [fast]])
    spans = [(-a, (a - b) / dt, dt) for a, b in pairwise(acceleration)] + [(0, 0, 50 / fast)]
    modes, peaks = np.zeros((2, 1)), np.zeros(3)
    for load, slope, span in spans:
        time = np.append(np.geomspace(1e-3 / fast, span, 2000), np.linspace(0, span, 500))
        held = -np.expm1(-rates * time) / rates
        ramped = np.where(rates * time < 1e-6, time**2 / 2, (time - held) / rates)
        modes = modes[:, -1:] * np.exp(-rates * time) + load * held + slope * ramped
        u, v = modes[0] - modes[1], -rates[0] * modes[0] + fast * modes[1]
        responses = np.array([u, v, omega**2 * u + 2 * zeta * omega * v]) / (fast - rates[0])
        peaks = np.maximum(peaks, abs(responses).max(axis=1))
    return peaks
