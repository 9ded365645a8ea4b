"""PEER Ground Motion Database files (.AT2), with every generation of header."""

import re

from symdyn.errors import InputError
from symdyn.records.acceleration_units import folded, units_within
from symdyn.records.channel import Channel, refuse_quantity
from symdyn.records.number_blocks import NUMBER, counted, free_numbers, number

_COUNT_AND_STEP = re.compile(
    rf"^ *(?:NPTS *= *(\d{{1,12}})[ ,]+DT *= *({NUMBER})(?![\d.]|,\d)"
    rf"|(\d{{1,12}})[ ,]+({NUMBER})[ ,]+NPTS[ ,]+DT).*\n?",
    re.IGNORECASE | re.MULTILINE,
)
_HEADER_SIZE = 2000


def recognises(head: str) -> bool:
    match = _COUNT_AND_STEP.search(head[:_HEADER_SIZE].expandtabs())
    return bool(match and re.search("TIME (?:HISTORY|SERIES)|PEER", head[: match.end()].upper()))


def read(text: str) -> list[Channel]:
    text = text.expandtabs() if "\t" in text else text
    match = _COUNT_AND_STEP.search(text)
    if not match:
        raise InputError("the PEER header has no line with NPTS and DT. Download it again.")
    *titles, description = ["", "", *filter(str.strip, text[: match.start()].split("\n"))]
    description = folded(description)
    if kind := re.match("velocity|displacement", description):
        refuse_quantity(kind[0], "Use the .AT2 file of the same record.")
    units = units_within(description.partition("units of")[2])
    values = free_numbers(text[match.end() :], text.count("\n", 0, match.end()) + 1)
    return [
        Channel(
            counted(values, int(match[1] or match[3])),
            dt=number(match[2] or match[4]),
            unit=units[0][1] if units else None,
            label=re.sub(r"\(.*", "", titles[-1].rpartition(",")[2]).strip(),
        )
    ]
