"""ObsPy traces, and miniSEED and SAC files through ObsPy."""

import io
import re
import warnings
from collections import Counter
from collections.abc import Iterable
from typing import Any

import numpy as np

from symdyn.errors import InputError, excerpt
from symdyn.records import limits
from symdyn.records.channel import Channel, refuse_counts, refuse_quantity

_SAC_HEADER_BYTES = 632
_SAC_VERSIONS = (b"\6\0\0\0", b"\0\0\0\6", b"\7\0\0\0", b"\0\0\0\7")
_SAC_QUANTITIES = {6: "displacement", 7: "velocity", 50: "volts"}
_SAC_ACCELERATION = 8
_LARGEST_WHOLE_ACCELERATION = 5000  # Whole numbers beyond 5 g in gal can only be counts.


def file_format(data: bytes) -> str | None:
    """ObsPy's name for the format of `data`, if it is one of its own."""
    if re.match(rb"[\d \0]{6}[DRQM][ \0]", data) and b"\0" in data[8:64]:
        return "MSEED"
    if len(data) >= _SAC_HEADER_BYTES and data[304:308] in _SAC_VERSIONS:
        return "SAC"
    if re.match(rb"(?:[-+ .\deE]{75}\r?\n){14}(?:[- \d]{50}\r?\n){8}", data[:2000]):
        return "SACXY"
    return None


def read(data: bytes, name: str, has_units: bool) -> list[Channel]:
    try:
        import obspy
    except ImportError:
        raise InputError(
            "miniSEED and SAC files need ObsPy. Install it: pip install 'symdyn[obspy]'."
        ) from None
    try:
        with warnings.catch_warnings(record=True) as complaints:
            warnings.simplefilter("always")
            headers = obspy.read(io.BytesIO(data), format=name, headonly=True)
            limits.check_samples(sum(trace.stats.npts for trace in headers))
            traces = obspy.read(io.BytesIO(data), format=name)
        for complaint in complaints:
            if "MSEED" in complaint.category.__name__:  # ObsPy skips a damaged block and goes on.
                raise ValueError(complaint.message)
        if name == "MSEED" and len(data) % min(t.stats.mseed.record_length for t in traces):
            raise ValueError("its last block is incomplete")
    except InputError:
        raise
    except Exception as error:  # ObsPy raises bare Exceptions.
        raise InputError(
            f"this {name} file is damaged or cut short ({excerpt(error, 120)}). Download it again."
        ) from None
    return from_traces(traces, has_units)


def is_trace(source: object) -> bool:
    return hasattr(source, "stats") and hasattr(source, "data")


def from_traces(traces: Iterable[Any], has_units: bool) -> list[Channel]:
    traces = list(traces)
    limits.check_channels(len(traces))
    for code, pieces in Counter(trace.id for trace in traces).items():
        if pieces > 1:
            raise InputError(
                f"{excerpt(code)} is in {pieces} pieces, with a gap or an overlap between them. "
                "Merge them in ObsPy, or cut the record before the gap."
            )
    return [_channel(trace, has_units) for trace in traces]


def _channel(trace: Any, has_units: bool) -> Channel:
    stats = trace.stats
    quantity = stats.get("sac", {}).get("idep")
    if quantity in _SAC_QUANTITIES:
        refuse_quantity(_SAC_QUANTITIES[quantity])
    if trace.data.dtype.kind != "f":
        refuse_counts()
    values = np.ma.filled(trace.data.astype(np.float64), np.nan)
    if (values == values.round()).all() and (abs(values) > _LARGEST_WHOLE_ACCELERATION).any():
        refuse_counts()
    cautions = []
    # SAC prescribes nm/s², but many writers keep other units, so the user's word comes first.
    in_nanometres = quantity == _SAC_ACCELERATION and not has_units
    if in_nanometres:
        cautions.append("read in nm/s², as SAC prescribes; --record-units gives other units")
    if stats.calib != 1:
        cautions.append(f"its calibration factor of {stats.calib:g} was not applied")
    processed = any(
        "ACC" in step or "differentiate" in step for step in stats.get("processing", [])
    )
    if re.fullmatch("[BHES]H.", stats.channel) and not (processed or quantity == _SAC_ACCELERATION):
        cautions.append(f"{stats.channel} is the code of a seismometer, which records velocity")
    return Channel(
        values,
        dt=float(stats.delta),
        unit=1e-9 if in_nanometres else None,
        label=stats.channel,
        recording=trace.id[:-1] if stats.station else "",
        cautions=tuple(cautions),
    )
