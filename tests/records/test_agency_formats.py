import json

import numpy as np
import pytest

from symdyn import InputError, InputWarning, read_record, read_records
from tests.records import writers
from tests.records.writers import AGENCIES, DT, MOTION


def assert_is_the_motion(record, motion=MOTION):
    assert record.dt == pytest.approx(DT, rel=1e-12)
    np.testing.assert_allclose(record.acceleration, motion, atol=2e-5)


def test_the_bundled_record_is_chopras_el_centro():
    record = read_record("elcentro")
    assert (record.name, record.npts, record.dt) == ("elcentro", 1560, 0.02)
    assert record.pga == pytest.approx(0.31882 * 9.80665, rel=1e-12)
    assert record.time[np.abs(record.acceleration).argmax()] == pytest.approx(2.04)


def test_real_files_agree_with_their_manifest(shared_records):
    for name, channels in json.loads((shared_records / "manifest.json").read_text()).items():
        found = [(r.npts, r.dt, r.pga) for r in read_records(shared_records / name)]
        stated = [(c["npts"], c["dt"], pytest.approx(c["pga"], rel=1e-4)) for c in channels]
        assert found == stated, name


def test_real_files_of_other_quantities_are_refused(shared_records):
    with pytest.raises(InputError, match="displacement, not acceleration"):
        read_record(shared_records / "peer" / "IELC180.DT2", units="g")
    with pytest.raises(InputError, match="response spectra"):
        read_record(shared_records / "published" / "chan001.v3")


@pytest.mark.parametrize("agency", AGENCIES)
@pytest.mark.parametrize(
    "save_as",
    [
        lambda text: text,
        lambda text: text.replace("\n", "\r\n") + "\x1a" * 40,
        lambda text: text.replace("\n", "\r"),
        lambda text: text.encode("utf-16"),
        lambda text: "\ufeff\n\n" + text + "\n\n",
        lambda text: text.upper(),
        lambda text: text.replace("E+", "D+").replace("E-", "D-"),
        lambda text: "".join(f"{line:<80}\n" for line in text.splitlines()),
    ],
)
def test_each_format_however_it_was_saved(saved, agency, save_as):
    expected = MOTION - MOTION.mean() if agency == "knet" else MOTION
    assert_is_the_motion(read_record(saved(save_as(AGENCIES[agency]()))), expected)


@pytest.mark.parametrize("agency", AGENCIES)
@pytest.mark.parametrize("lines_kept", [0.2, 0.45, 0.9])
def test_a_file_cut_short_is_refused(saved, agency, lines_kept):
    lines = AGENCIES[agency](np.tile(MOTION, 10)).splitlines(keepends=True)
    with pytest.raises(InputError, match=r"cut short"):
        read_record(saved("".join(lines[: int(lines_kept * len(lines))])))


@pytest.mark.parametrize("agency", AGENCIES)
def test_a_file_cut_inside_its_last_number_is_not_misread(saved, agency):
    motion = MOTION[:101]
    lines = AGENCIES[agency](motion).splitlines(keepends=True)
    last = max(i for i, line in enumerate(lines) if line.strip()[-1:].isdigit())
    if agency in ("csmip_v2", "geonet"):
        last -= 2 * (14 if agency == "csmip_v2" else 11)  # Back to the acceleration.
    with pytest.raises(InputError, match=r"cut short"):
        read_record(saved("".join(lines[: last + 1]).rstrip()[:-4]))


@pytest.mark.parametrize("agency", AGENCIES)
@pytest.mark.parametrize(("word", "cause"), [("NaN", "gap"), ("***", "not a number")])
def test_a_spoilt_value_names_its_line(saved, agency, word, cause):
    lines = AGENCIES[agency](np.tile(MOTION, 5)).split("\n")
    start = lines[70].rstrip().rfind(" ") if agency != "esm" else -1
    width = len(lines[70]) - max(start, 0) if agency in ("peer", "knet", "esm") else None
    width = width or {"csmip_v1": 9, "geonet": 8, "bhrc": 13}.get(agency, 10)
    lines[70] = lines[70][:-width] + word.rjust(width)
    with pytest.raises(InputError, match=f"line 71: .*{cause}"):
        read_record(saved("\n".join(lines)))


@pytest.mark.parametrize(
    "size", ["NPTS=  203, DT= .01000 SEC", "203    0.0100    NPTS, DT", "npts=203 dt=1.0E-2"]
)
def test_every_generation_of_peer_header(saved, size):
    assert_is_the_motion(read_record(saved(writers.peer(size=size))))


def test_peer_values_may_touch_and_zeros_may_pad_the_last_line(saved):
    text = writers.peer().replace(" -", "-").rstrip() + "  0.0  0.0\n"
    assert_is_the_motion(read_record(saved(text)))
    with pytest.raises(InputError, match="holds 205 samples, but its header says 203"):
        read_record(saved(writers.peer() + "0.1 0.1\n"))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (writers.peer(kind="VELOCITY"), "velocity"),
        (writers.smc(kind="4 DISPLACEMENT"), "displacement"),
        (writers.esm(kind="VELOCITY", units="cm/s"), "velocity"),
        (writers.esm(kind="ACCELERATION RESPONSE SPECTRUM"), "spectrum"),
        (writers.cosmos(kind="Velocity data", units="cm/sec(05)"), "velocity"),
        (writers.cosmos(kind="Raw acceleration counts", units="counts (50)"), "raw counts"),
    ],
    ids=range(6),
)
def test_other_quantities_are_refused_even_with_units(saved, text, cause):
    with pytest.raises(InputError, match=cause):
        read_record(saved(text), units="g", dt=0.01)


@pytest.mark.parametrize(
    "text",
    [
        writers.csmip_v1(old=True),
        writers.smc(precise=True),
        writers.smc(kind="1 UNCORRECTED ACCELEROGRAM", times=DT * np.arange(203)),
        writers.geonet(corrected=False),
        writers.cosmos(kind="Uncorrected acceleration", units="g (02)", scale=1 / 9.80665),
        writers.cosmos() + writers.cosmos(kind="Velocity data", units="cm/sec(05)"),
        writers.esm(MOTION / 100, units="m/s^2"),
    ],
    ids=range(7),
)
def test_variants_of_the_formats(saved, text):
    record = read_record(saved(text))
    assert record.dt == DT
    np.testing.assert_allclose(record.acceleration, MOTION, atol=1e-4)


def test_unevenly_digitized_film_is_honoured(saved):
    times = np.cumsum(np.resize([0.004, 0.011, 0.007], 203)) - 0.004
    with pytest.warns(InputWarning, match="uneven time steps .* honoured exactly"):
        record = read_record(saved(writers.csmip_digitized(times, MOTION)))
    np.testing.assert_allclose(
        np.interp(times, record.time, record.acceleration), MOTION, atol=6e-4
    )


def test_a_step_that_csmips_data_line_rounds(saved):
    lines = writers.csmip_v2().replace("at .01 sec", "at .003 sec").split("\n")
    lines[39] = lines[39][:40] + "  .0025000" + lines[39][50:]
    assert read_record(saved("\n".join(lines))).dt == 0.0025


def test_kik_net_names_its_sensors(saved):
    assert read_record(saved(writers.knet(direction="6"))).channel == "UD2"


def test_samples_that_contradict_the_headers_peak_get_a_warning(saved):
    with pytest.warns(InputWarning, match="header says 0.3 m/s²"):
        read_record(saved(writers.csmip_v2(peak=30.0)))


def test_the_files_own_units_and_step_outrank_the_flags(saved):
    with pytest.warns(InputWarning) as told:
        assert_is_the_motion(read_record(saved(writers.peer()), units="gal", dt=0.02))
    assert [str(warning.message).endswith("was not used") for warning in told] == [True, True]
    assert_is_the_motion(read_record(saved(writers.peer()), units="G", dt=0.01))


class TestChannels:
    @pytest.fixture
    def path(self, saved):
        return saved(writers.csmip_v2(channels=[(4, "360 Deg"), (5, " Up"), (6, " 90 Deg")]))

    @pytest.mark.parametrize(
        ("channel", "share"),
        [(5, 2), ("6", 3), (2, 2), ("up", 2), ("vertical", 2), (90, 3), ("090", 3), ("360 deg", 1)],
    )
    def test_by_number_or_name(self, path, channel, share):
        assert_is_the_motion(read_record(path, channel=channel), MOTION / share)

    def test_several_are_listed_and_never_guessed(self, path):
        with pytest.raises(InputError, match=r"--channel.* 4 \(360 Deg\), 5 \(Up\), 6 \(90 Deg\)"):
            read_record(path)
        assert [r.name for r in read_records(path, channel="6,4")] == [
            "record.dat:90 Deg",
            "record.dat:360 Deg",
        ]

    @pytest.mark.parametrize("channel", [0, 7, -1, "east", "deg", 1.5, ""])
    def test_a_wrong_one_is_refused(self, path, channel):
        with pytest.raises(InputError, match="channel"):
            read_record(path, channel=channel)
