"""What the core accepts, checked once at its door."""

from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

from symdyn.errors import InputError

Floats = NDArray[np.float64]

# Overdamped oscillators are in range, but 2, 5 and 10 are far more often per cent.
LARGEST_DAMPING_RATIO = 2.0


class Motion(Protocol):
    """A ground motion: samples in m/s², `dt` seconds apart, linear between them."""

    @property
    def acceleration(self) -> Floats: ...

    @property
    def dt(self) -> float: ...


def finite_array(name: str, values: ArrayLike) -> Floats:
    """`values` as floats, of any shape, with nothing missing."""
    try:
        array = np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be numbers.") from None
    if not np.isfinite(array).all():
        raise InputError(f"{name} must be finite, but NaN or infinity is among the values.")
    return array
