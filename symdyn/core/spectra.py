"""Elastic response spectra."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from symdyn.core.arguments import (
    Floats,
    Motion,
    checked_choice,
    checked_damping,
    checked_motion,
    checked_periods,
)
from symdyn.core.elastic import oscillator_peaks
from symdyn.core.elastic_kernel import CONTINUOUS
from symdyn.core.sinc import parts_a_step, resampled

# A period shorter than this many time steps is zero.
RIGID = 1e-50


@dataclass(frozen=True)
class Spectrum:
    """Ordinates in SI units: arrays (periods,), or (dampings, periods) for a list of dampings."""

    period: Floats
    damping: float | Floats
    sd: Floats
    """Peak displacement D relative to the ground."""
    psv: Floats
    """Pseudo-velocity ωD."""
    psa: Floats
    """Pseudo-acceleration ω²D."""
    sv: Floats
    """Peak velocity relative to the ground."""
    sa: Floats
    """Peak total acceleration."""


def default_periods() -> Floats:
    """200 periods from 0.02 to 10 s, evenly spaced on a log axis."""
    return np.geomspace(0.02, 10, 200)


def oscillator_grid(periods: Floats, damping: Floats) -> tuple[Floats, Floats]:
    """ω and ζ, each in the shape of a spectrum's ordinates."""
    omega, zeta = np.empty((2, *damping.shape, len(periods)))
    omega[...], zeta[...] = 2 * np.pi / periods, damping[..., None]
    return omega, zeta


def response_spectrum(
    record: Motion,
    periods: ArrayLike | None = None,
    damping: ArrayLike = 0.05,
    *,
    peak: str = "continuous",
    interpolation: str = "linear",
) -> Spectrum:
    """Peak responses of u'' + 2ζωu' + ω²u = −a(t) from rest, with ω = 2π/T.

    `periods` are in seconds, in any order; T = 0 gives psa = sa = PGA. `damping` is a fraction of
    critical, or a list of them. The record is zero after its last sample.

    peak="continuous" looks between the samples and into the free vibration after the end, and
    "samples" only at the record's own instants. interpolation="linear" joins the samples with
    straight lines, and "sinc" treats the record as band-limited.
    """
    samples, dt = checked_motion(record)
    periods = default_periods() if periods is None else checked_periods(periods)
    damping = checked_damping(damping)
    continuous = checked_choice("peak", peak, ("continuous", "samples")) == "continuous"
    if checked_choice("interpolation", interpolation, ("linear", "sinc")) == "linear":
        ordinates = _ordinates(samples, dt, periods, damping, CONTINUOUS if continuous else 1)
    else:
        ordinates = np.empty((5, *damping.shape, len(periods)))
        parts = parts_a_step(periods, dt, len(samples))
        for count in sorted(set(parts.tolist())):
            ordinates[..., parts == count] = _ordinates(
                resampled(samples, count),
                dt / count,
                periods[parts == count],
                damping,
                CONTINUOUS if continuous else count,
            )
    return Spectrum(periods, damping if damping.ndim else float(damping), *ordinates)


def _ordinates(samples: Floats, dt: float, periods: Floats, damping: Floats, stride: int) -> Floats:
    """sd, psv, psa, sv and sa, along the first axis."""
    ordinates = np.zeros((5, *damping.shape, len(periods)))
    moving = periods > RIGID * dt
    omega, zeta = oscillator_grid(periods[moving], damping)
    peaks = oscillator_peaks(samples, dt, omega, zeta, stride)
    sd = peaks.displacement
    ordinates[..., moving] = sd, omega * sd, omega**2 * sd, peaks.velocity, peaks.acceleration
    if not moving.all():
        ordinates[2::2, ..., ~moving] = np.abs(samples[:: stride or 1]).max()
    return ordinates
