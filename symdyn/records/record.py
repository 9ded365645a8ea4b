"""A ground motion."""

import copy
import math
import warnings
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from symdyn.core.arguments import Floats
from symdyn.errors import InputError, InputWarning, excerpt
from symdyn.records.acceleration_units import GRAVITY, required_size

# The strongest ground motion on record is a little over 4 g.
_LARGEST_LIKELY_PEAK = 5 * GRAVITY
_LARGEST_PEAK = 1e30


class Record:
    """One channel of ground acceleration, evenly sampled from t = 0.

    `acceleration` is a read-only copy in m/s², whatever `units` it was given in, and `dt` is in
    seconds. `channel` is the file's own label for it. `notes` say what was done to the samples,
    such as resampling, scaling or filtering.
    """

    def __init__(
        self,
        acceleration: ArrayLike,
        dt: float,
        units: str = "m/s2",
        name: str = "record",
        *,
        channel: str = "",
        notes: Iterable[str] = (),
    ) -> None:
        self.acceleration = _samples(acceleration, required_size(units))
        self.dt = time_step(dt)
        self.name = str(name)
        self.channel = channel
        self.notes = tuple(notes)
        if self.pga > _LARGEST_LIKELY_PEAK:
            warnings.warn(
                f"{excerpt(name, 200)}: a peak of {self.pga / GRAVITY:.4g} g is implausible for "
                "a ground motion. Check the units.",
                InputWarning,
                stacklevel=2,
            )

    @property
    def npts(self) -> int:
        return len(self.acceleration)

    @property
    def time(self) -> Floats:
        return np.arange(self.npts) * self.dt

    @property
    def duration(self) -> float:
        """From the first sample to the last, in seconds."""
        return (self.npts - 1) * self.dt

    @property
    def pga(self) -> float:
        """Peak ground acceleration, max |a|, in m/s²."""
        return _peak(self.acceleration)

    def _changed(self, acceleration: Floats, note: str) -> "Record":
        changed = copy.copy(self)
        changed.acceleration = _samples(acceleration, 1.0)
        changed.notes = (*self.notes, note)
        return changed

    def __repr__(self) -> str:
        return (
            f"<Record {self.name!r}: {self.npts} samples at {self.dt:g} s, "
            f"PGA {self.pga / GRAVITY:.4g} g>"
        )


def time_step(dt: object) -> float:
    """`dt` as a float, if it can be a time step in seconds."""
    try:
        step = float(dt)  # type: ignore[arg-type]
    except (TypeError, ValueError, OverflowError):
        step = math.nan
    if not 1e-12 <= step <= 1e6:
        raise InputError(
            f"the time step is {excerpt(dt)}. It must be a positive number of seconds, "
            "such as 0.01."
        )
    return step


def _peak(values: Floats) -> float:
    return float(max(abs(values.max()), abs(values.min())))


def _samples(values: ArrayLike, unit: float) -> Floats:
    try:
        if np.iscomplexobj(values):
            raise TypeError
        samples = np.array(values, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        raise InputError("the acceleration must be a list or array of real numbers.") from None
    if samples.ndim != 1 or len(samples) < 2:
        raise InputError(
            f"the acceleration has the shape {samples.shape}. A record is one channel, "
            "with at least two samples."
        )
    if np.ma.is_masked(values):
        samples[np.ma.getmaskarray(values)] = np.nan
    if not _peak(samples) < _LARGEST_PEAK:
        first = int(np.argmin(np.abs(samples) < _LARGEST_PEAK))
        raise InputError(
            f"sample {first + 1} is {samples[first]:g}: a gap, NaN or a missing-value mark. "
            "Fill the gap, or cut the record before it."
        )
    samples *= unit
    samples.flags.writeable = False
    return samples
