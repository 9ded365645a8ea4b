import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from symdyn import InputError, InputWarning, Record, read_record, response_spectrum, rotd_spectrum
from tests.core.brute_force import AWKWARD, brute_rotated_peaks

DT = 0.01
ANGLES = np.radians(np.arange(180))


def record(samples, dt=DT):
    return Record(samples, dt, units="m/s2")


def assert_matches_brute_force(first, second, periods, damping):
    spectrum = rotd_spectrum(record(first), record(second), periods, damping)
    for i, omega in enumerate(2 * np.pi / np.array(periods)):
        peaks = omega**2 * brute_rotated_peaks(first, second, DT, omega, damping)
        found = spectrum.rotd50[i], spectrum.rotd100[i]
        assert_allclose(found, [np.median(peaks), peaks.max()], rtol=5e-4)


@pytest.mark.parametrize("damping", [0, 0.05, 0.9])
@pytest.mark.parametrize("name", ["two samples", "spike", "constant", "alternating"])
def test_awkward_pairs(name, damping):
    first = AWKWARD[name]
    second = 0.4 * AWKWARD["noise"][: len(first)]
    assert_matches_brute_force(first, second, [0.003, DT, 0.03, 0.2, 50], damping)


@given(
    st.lists(st.tuples(st.integers(-9, 9), st.integers(-9, 9)), min_size=2, max_size=70),
    st.floats(-2.5, 2),
    st.floats(0, 0.99),
)
def test_any_pair(samples, log_period, damping):
    assert_matches_brute_force(*np.array(samples, float).T, [10**log_period], damping)


@pytest.mark.parametrize(
    ("repeats", "options"),
    [
        (1, {}),
        (1, {"peak": "samples"}),
        (0.1, {"interpolation": "sinc"}),
        (0.1, {"interpolation": "sinc", "peak": "samples"}),
        (24, {}),
    ],
)
def test_it_is_the_median_and_the_largest_of_the_rotated_spectra(repeats, options):
    first = np.resize(read_record("elcentro").acceleration, int(1560 * repeats))
    first, second = np.linspace(0.5, 1, len(first)) * [first, np.roll(first, 77)]
    periods, dampings = [*np.geomspace(10, 0.02, 19), 0][: -1 if options else None], [0.05, 0.0]
    rotated = [
        response_spectrum(record(c * first + s * second), periods, dampings, **options).psa
        for c, s in zip(np.cos(ANGLES), np.sin(ANGLES), strict=True)
    ]
    spectrum = rotd_spectrum(record(first), record(second), periods, dampings, **options)
    assert_allclose(spectrum.rotd50, np.median(rotated, axis=0), rtol=1e-8)
    assert_allclose(spectrum.rotd100, np.max(rotated, axis=0), rtol=1e-8)


@pytest.mark.parametrize("scale", [0, 1e-200, 1])
def test_motion_along_one_line(scale):
    periods, samples = [0, 1e-13, 1e-6, 0.05, 1, 1000], AWKWARD["noise"]
    spectrum = rotd_spectrum(record(0 * samples), record(scale * samples), periods)
    along = scale * response_spectrum(record(samples), periods).psa
    assert_allclose(spectrum.rotd100, along, rtol=1e-8)
    assert_allclose(spectrum.rotd50, along / np.sqrt(2), rtol=1e-8)


def test_the_shorter_component_is_continued_with_zeros():
    first, second = AWKWARD["noise"], AWKWARD["spike"]
    with pytest.warns(InputWarning, match="200 and 70 samples"):
        spectrum = rotd_spectrum(record(first), record(second))
    padded = rotd_spectrum(record(first), record(np.pad(second, (0, 130))))
    assert_array_equal(spectrum.rotd50, padded.rotd50)


def test_the_components_need_one_time_step():
    with pytest.raises(InputError, match="same time step"):
        rotd_spectrum(record([0, 1]), record([0, 1], 0.02))
