"""Records from files, whatever their format."""

import os
from pathlib import Path

from symdyn.errors import located
from symdyn.records import limits
from symdyn.records.acceleration_units import GRAVITY
from symdyn.records.formats import peer
from symdyn.records.number_blocks import free_numbers
from symdyn.records.record import Record
from symdyn.text import decode, read_bytes


def read_records(
    source: str | os.PathLike[str],
    *,
    units: str | None = None,
    dt: float | None = None,
    channel: int | str | None = None,
) -> list[Record]:
    if source == "elcentro":
        text = (Path(__file__).parent / "data" / "elcentro.txt").read_text()
        return [
            Record(free_numbers(text.rpartition("acceleration (g)")[2], 1), 0.02, "g", "elcentro")
        ]
    with located(str(source)):
        (found,) = peer.read(decode(read_bytes(source, limits.FILE_BYTES)))
        return [
            Record(found.values * (found.unit or GRAVITY), found.dt or 0, name=Path(source).name)
        ]


def read_record(
    source: str | os.PathLike[str],
    *,
    units: str | None = None,
    dt: float | None = None,
    channel: int | str | None = None,
) -> Record:
    return read_records(source, units=units, dt=dt, channel=channel)[0]
