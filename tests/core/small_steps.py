"""A slow reference for yielding oscillators: leapfrog in very short steps, with no events."""

import numba
import numpy as np


@numba.njit
def _leapfrog(load, h, stiffness, c, limit, hardening, stability, u, v, history):
    z = min(max(u, -limit), limit)
    for i in range(len(load)):
        force = stiffness * (hardening * u + (1 - hardening) * z)
        push = 0.5 * h * (load[i] - force + stability * stiffness * u)
        if i:
            v = (v + push) / (1 + 0.5 * h * c)
        history[0, i], history[1, i], history[2, i] = u, v, force
        v += push - 0.5 * h * c * v
        u, z = u + h * v, min(max(z + h * v, -limit), limit)


def small_steps(
    ground, dt, omega, zeta, strength, hardening=0, stability=0, *, parts=400, start=(0, 0), after=0
):
    """u, u' and f_s/m at `parts` instants a sample, and for `after` seconds of free vibration."""
    h = dt / parts
    load = -np.interp(np.arange((len(ground) - 1) * parts + 1) / parts, range(len(ground)), ground)
    if after:
        load[-1] /= 2
        load = np.append(load, np.zeros(int(after / h)))
    history = np.empty((3, len(load)))
    numbers = h, omega**2, 2 * zeta * omega, strength / omega**2, hardening, stability, *start
    _leapfrog(load, *map(float, numbers), history)
    return history


def shaking(seed, count=120):
    """A short rough record with a peak of 1 m/s², which starts and ends with a jump."""
    samples = np.random.default_rng(seed).normal(size=count)
    return samples / abs(samples).max()
