"""A spectrum of straight branches on four-way log axes."""

import math
from dataclasses import dataclass

import numpy as np

from symdyn.core.arguments import Floats


@dataclass(frozen=True)
class FourWaySpectrum:
    """A = PGA up to T_a; the least of A, ωV and ω²D from T_b to T_e; D = PGD from T_f on.

    The two transitions are straight on log axes. Values are in SI units.
    """

    pga: float
    pgd: float
    acceleration: float
    velocity: float
    displacement: float
    ta: float
    tb: float
    te: float
    tf: float

    def corners(self) -> dict[str, float]:
        tc = 2 * math.pi * self.velocity / self.acceleration
        td = 2 * math.pi * self.displacement / self.velocity
        if tc > td:  # The velocity branch lies above the point where the other two meet.
            tc = td = math.sqrt(tc * td)
        tc, td = (min(max(corner, self.tb), self.te) for corner in (tc, td))
        periods = self.ta, self.tb, tc, td, self.te, self.tf
        return {f"T_{letter}": period for letter, period in zip("abcdef", periods, strict=True)}

    def psa(self, periods: Floats) -> Floats:
        knots = np.array(list(self.corners().values()))
        omega = 2 * np.pi / knots
        heights = np.minimum(
            self.acceleration, np.minimum(omega * self.velocity, omega**2 * self.displacement)
        )
        heights[0], heights[-1] = self.pga, omega[-1] ** 2 * self.pgd
        logs = np.interp(np.log(np.maximum(periods, self.ta)), np.log(knots), np.log(heights))
        return np.exp(logs) * (self.tf / np.maximum(periods, self.tf)) ** 2
