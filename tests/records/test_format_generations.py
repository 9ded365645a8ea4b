"""Older and odder layouts that the agencies have distributed."""

import numpy as np
import pytest

from symdyn import InputError, InputWarning, read_record
from tests.records import writers
from tests.records.test_agency_formats import assert_is_the_motion
from tests.records.writers import DT, MOTION

FILM = "1 UNCORRECTED ACCELEROGRAM"


@pytest.mark.parametrize(
    ("text", "label"),
    [
        (writers.peer_rotated(), "SN"),
        (writers.peer(size="NPTS=    203, dt=  .01000", component="WE"), "WE"),
        (writers.peer(component="230 (ABC STATION 7, FREE FIELD)"), "230"),
        (writers.peer(station="PLANT (BASEMENT)", component="SOUTH"), "SOUTH"),
        (writers.peer_retitled(), ""),
        (writers.cosmos_first_version(label="UP"), "UP"),
        (writers.cosmos_first_version(label="0 deg"), "0 deg"),
        (writers.cosmos().replace("(8F10.5)", "(8(1PE10.4))"), "340 deg"),
        (writers.cosmos(intervals=(DT, -999)), "340 deg"),
        (writers.itaca(), "WE"),
    ],
    ids=range(10),
)
def test_headers(saved, text, label):
    record = read_record(saved(text))
    assert_is_the_motion(record)
    assert record.channel == label


@pytest.mark.parametrize("quantity", ["Velocities in cm/s", "Displacements in cm"])
def test_a_rotated_peer_file_of_another_quantity_is_refused(saved, quantity):
    with pytest.raises(InputError, match="not acceleration"):
        read_record(saved(writers.peer_rotated(quantity=quantity)), units="g")


def test_cosmos_step_is_checked_against_the_duration(saved):
    with pytest.warns(InputWarning, match="lasts about 2 s"):
        read_record(saved(writers.cosmos(intervals=(-999, DT))))  # Seconds, not milliseconds.
    with pytest.raises(InputError, match="time step"):
        read_record(saved(writers.cosmos(intervals=(0.001, -999))))


def test_numbers_wider_than_their_format_keep_their_exponents(saved):
    header, _, _ = writers.cosmos().partition("(8F10.5)")
    text = header + "(1E14.6)\n" + writers.block(100 * MOTION, "15.6E", 1)
    assert_is_the_motion(read_record(saved(text)))


def test_card_numbers_beside_the_fields_are_left_out(saved):
    lines = writers.csmip_v1().splitlines()
    lines[28:-1] = [f"{line:<72}{n:8d}" for n, line in enumerate(lines[28:-1])]
    assert_is_the_motion(read_record(saved("\n".join(lines))))


@pytest.mark.parametrize("count", [200, 203])
def test_smc_film_ends_with_a_stray_line(saved, count):
    times = DT * np.arange(count)
    text = writers.smc(MOTION[:count], FILM, times=times)
    stray = " 1.5000E+0-7.0000E+1" * 4 + "\n"
    record = read_record(saved(text + stray))
    np.testing.assert_allclose(record.acceleration, MOTION[:count], atol=1e-4)
    assert "stray line" in record.notes[-1]
    with pytest.raises(InputError, match="header"):
        read_record(saved(text + 2 * stray))


def test_smc_film_may_count_its_pairs(saved):
    text = writers.smc(kind=FILM, times=DT * np.arange(203)).replace("   406", "   203")
    np.testing.assert_allclose(read_record(saved(text)).acceleration, MOTION, atol=1e-4)


def test_a_table_that_credits_geonets_institute_is_a_table(saved):
    assert_is_the_motion(read_record(saved("From GNS Science\n" + writers.table())))


def test_csmip_times_beyond_100_seconds_touch_their_neighbours(saved):
    record = read_record(saved(writers.csmip_digitized(99 + DT * np.arange(203), MOTION)))
    assert record.dt == DT
    np.testing.assert_allclose(record.acceleration, MOTION, atol=6e-4)
