import sys

import numpy as np
import pytest

from symdyn import InputError, InputWarning, read_record, read_records
from tests.records.writers import MOTION

obspy = pytest.importorskip("obspy")
LONG = np.tile(MOTION, 20)


def trace(channel="HNE", data=LONG, **stats):
    header = {"delta": 0.01, "network": "XX", "station": "ABC", "channel": channel}
    return obspy.Trace(data.copy(), header | stats)


def written(folder, traces, kind):
    obspy.Stream(traces).write(str(folder / "record.dat"), format=kind)
    return folder / "record.dat"


def test_a_trace_and_a_stream():
    record = read_record(trace(), units="cm/s2")
    assert (record.name, record.dt) == ("XX.ABC..HNE", 0.01)
    np.testing.assert_allclose(record.acceleration, LONG / 100)
    stream = obspy.Stream([trace(), trace("HNZ", LONG / 2)])
    assert read_record(stream, units="m/s2", channel="HNZ").pga == abs(LONG).max() / 2


@pytest.mark.parametrize("kind", ["MSEED", "SAC", "SACXY"])
def test_files(tmp_path, kind):
    path = written(tmp_path, [trace()], kind)
    record = read_record(path, units="m/s2")
    assert record.dt == pytest.approx(0.01)
    np.testing.assert_allclose(record.acceleration, LONG, atol=1e-6)
    with pytest.raises(InputError, match="--record-units"):
        read_record(path)
    path.write_bytes(path.read_bytes()[:-1000])
    with pytest.raises(InputError, match="cut short"):
        read_record(path, units="m/s2")


def test_sac_says_what_it_holds(tmp_path):
    with pytest.raises(InputError, match="velocity"):
        read_record(written(tmp_path, [trace(sac={"idep": 7})], "SAC"), units="g")
    with pytest.warns(InputWarning, match="nm/s²"):
        record = read_record(written(tmp_path, [trace(sac={"idep": 8})], "SAC"))
    assert record.pga == pytest.approx(abs(LONG).max() * 1e-9)


@pytest.mark.parametrize("dtype", [np.int32, np.float32])
def test_raw_counts(dtype):
    with pytest.raises(InputError, match="raw counts"):
        read_record(trace(data=(1e5 * LONG).round().astype(dtype)), units="g")


def test_gaps(tmp_path):
    pieces = [trace(), trace(starttime=obspy.UTCDateTime(100))]
    for source in (written(tmp_path, pieces, "MSEED"), obspy.Stream(pieces).merge()):
        with pytest.raises(InputError, match="gap"):
            read_records(source, units="m/s2")


def test_a_seismometers_code_gets_a_warning():
    with pytest.warns(InputWarning, match="records velocity"):
        read_record(trace("BHZ"), units="m/s2")


def test_without_obspy_the_extra_is_named(tmp_path, monkeypatch):
    path = written(tmp_path, [trace()], "MSEED")
    monkeypatch.setitem(sys.modules, "obspy", None)
    with pytest.raises(InputError, match=r"symdyn\[obspy\]"):
        read_record(path, units="m/s2")
