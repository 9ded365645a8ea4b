"""COSMOS Strong Motion Data Format 1.20, from the USGS and the COSMOS data centre.

Each block of numbers is announced by a line with its count and Fortran format. Header values
are counted from 1 in the specification, and so they are here.
"""

import re

from symdyn.core.arguments import Floats
from symdyn.records.channel import Channel, NotAcceleration, refuse_counts, refuse_quantity
from symdyn.records.number_blocks import counted
from symdyn.records.sections import Section, fortran_format, unit_in

_START = r"^.{0,40}\(format v\d\d?\.\d\d? with +\d+ text lines\)"
_DATA_LINE = r"^ {0,9}(\d{1,9}) +([a-z][a-z. ]{0,30}?) *(?:pts|points)\b(.*units.*)"
_INTERVAL_IN_MILLISECONDS, _PEAK = 62, 64
_RAW_INTERVAL_IN_SECONDS = 34


def recognises(head: Section) -> bool:
    return bool(head.lines(0, 1).find(_START))


def read(file: Section) -> list[Channel]:
    channels, refusals = [], []
    for part in file.split(_START):
        try:
            channels.append(_channel(part))
        except NotAcceleration as refusal:  # Velocity and displacement may share the file.
            refusals.append(refusal)
    if not channels:
        raise refusals[0]
    return channels


def _channel(part: Section) -> Channel:
    kind = part.text[:26].lower()
    if quantity := re.search("velocity|displacement|response spectra", kind):
        refuse_quantity(quantity[0])
    line = part.require(_DATA_LINE, "the number of points and the units")
    if quantity := re.search("velocity|displacement", line[2].lower()):
        refuse_quantity(quantity[0])
    if "count" in kind or "count" in line[0].lower():
        refuse_counts()
    reals = dict(enumerate(_real_header(part).tolist(), 1))
    interval = reals.get(_INTERVAL_IN_MILLISECONDS, 0) / 1000
    if interval <= 0 and kind.startswith("uncorrected"):  # Only volume 2 can be decimated.
        interval = reals.get(_RAW_INTERVAL_IN_SECONDS, 0)
    unit = unit_in(line[3].lower().partition("units")[2])
    unknown = part.figure(r"^values used when.*[ ,]<number> *$") or -999.0
    peak = reals.get(_PEAK, unknown)
    channel_number = part.field(r"^sta cha[n:] *(\d{1,4}) *:")
    return Channel(
        counted(_block(part.after(line).until(), line[3]), int(line[1])),
        dt=interval if interval > 0 else None,
        unit=unit,
        label=part.field(r"<scnl> *[^.\s]*\.(\w+)")
        or part.field(r"^sta cha[n:][ \d?]{0,6}:(.{0,80}?)(?:\(|location|$)"),
        number=int(channel_number) if channel_number else None,
        recording=part.field(r"^(statn no.*)") + part.field(r"^rcrd start time:(.{0,20})"),
        stated_peak=peak * unit if unit and peak != unknown else None,
    )


def _real_header(part: Section) -> Floats:
    line = part.require(r"real.header values follow on +(\d{1,3}) +lines(.*)", "its real values")
    return _block(part.after(line).lines(0, int(line[1])), line[2])


def _block(lines: Section, announcement: str) -> Floats:
    layout = fortran_format(announcement)
    return lines.fields(*layout) if layout else lines.numbers()
