"""Agencies' own spectra of their records, and what sets them apart from the exact ones.

Both agencies take peaks at the samples, after cutting each step into as many equal parts as give a
period ten of them. Doing the same leaves only their rounding.
"""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from symdyn import Record, read_record, response_spectrum, rotd_spectrum
from symdyn.units import STANDARD_GRAVITY

G, INCH = float(STANDARD_GRAVITY), 0.0254


def as_the_agencies_do(ordinate, records, periods):
    values = []
    for period in periods:
        parts = int(np.ceil(10 * records[0].dt / period - 1e-9))
        steps = np.arange(records[0].npts)
        times = np.arange(steps[-1] * parts + 1) / parts
        fine = [
            Record(np.interp(times, steps, each.acceleration), each.dt / parts, units="m/s2")
            for each in records
        ]
        values.append(ordinate(fine, period, "samples")[..., 0])
    return np.transpose(values)


PEER = {
    "psa_360_5pct": lambda pair, t, peak: response_spectrum(pair[0], t, peak=peak).psa,
    "psa_090_5pct": lambda pair, t, peak: response_spectrum(pair[1], t, peak=peak).psa,
    "rotd50_5pct": lambda pair, t, peak: rotd_spectrum(*pair, t, peak=peak).rotd50,
    "rotd50_2pct": lambda pair, t, peak: rotd_spectrum(*pair, t, 0.02, peak=peak).rotd50,
}


@pytest.mark.parametrize("column", PEER)
def test_peer(shared_records, column):
    table = np.genfromtxt(shared_records / "published/RSN8883-psa-g.csv", delimiter=",", names=True)
    names = "peer/RSN8883_14383980_13849360.AT2", "peer/RSN8883_14383980_13849090.AT2"
    pair = [read_record(shared_records / name) for name in names]
    published, periods = table[column] * G, table["period"]
    excess = PEER[column](pair, periods, "continuous") / published - 1
    assert -1e-4 < excess.min() < excess.max() < 0.012
    assert_allclose(as_the_agencies_do(PEER[column], pair, periods), published, rtol=1e-4)


def test_csmip(shared_records):
    text = (shared_records / "published/chan001.v3").read_text()
    head, tail = text.split("Fourier amplitude spectra in")
    periods = np.array(head.split()[-100:], float)[:78]
    values = tail.split("ttSa :")[1].split()[:400]
    published = np.array(values, float).reshape(4, 100)[:, :78] * [[INCH], [INCH], [G], [INCH]]

    def ordinates(records, periods, peak):
        spectrum = response_spectrum(records[0], periods, peak=peak)
        return np.array([spectrum.sd, spectrum.sv, spectrum.sa, spectrum.psv])

    records = [read_record(shared_records / "csmip/chan001.v2")]
    excess = ordinates(records, periods, "continuous") / published - 1
    # The file has three digits.
    assert -0.005 < excess.min() < excess.max() < 0.033
    assert_allclose(as_the_agencies_do(ordinates, records, periods), published, rtol=0.005)
