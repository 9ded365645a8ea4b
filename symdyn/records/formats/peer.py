"""PEER Ground Motion Database files (.AT2), with every generation of header."""

import re

from symdyn.records.channel import Channel, refuse_quantity
from symdyn.records.number_blocks import counted, number
from symdyn.records.sections import Section, unit_in

_COUNT_AND_STEP = (
    r"^ *(?:NPTS *= *(\d{1,12})[ ,]+DT *= *<number>(?![\d.]|,\d)"
    r"|(\d{1,12})[ ,]+<number>[ ,]+NPTS[ ,]+DT)"
)
_DESCRIPTION = r"^ *(acceleration|velocity|displacement) +(?:time|in units)(.*)"
_END_MARK = r"(?i)\n[ *]*+end\b[ a-z*]*+\s*+\Z"


def recognises(head: Section) -> bool:
    top = head.lines(0, 8)
    return bool(top.find(_COUNT_AND_STEP) and top.find(f"{_DESCRIPTION}|^ *PEER "))


def read(file: Section) -> list[Channel]:
    size = file.require(_COUNT_AND_STEP, "NPTS and DT")
    header = Section(file.text[: size.start()])
    description = header.find(_DESCRIPTION)
    if description and description[1].lower() != "acceleration":
        refuse_quantity(description[1].lower(), "Use the .AT2 file of the same record.")
    title = header.until(_DESCRIPTION).text.strip().rpartition("\n")[2]
    recording, _, component = title.rpartition(",")
    if end := re.search(_END_MARK, file.text[-200:]):
        file = Section(file.text[: -len(end[0])] + "\n", file.line)
    in_milliseconds = re.match(r"(?i) *ms", file.text[size.end() : size.end() + 20])
    return [
        Channel(
            counted(file.numbers(below=size), int(size[1] or size[3])),
            dt=number(size[2] or size[4]) / (1000 if in_milliseconds else 1),
            unit=unit_in(description[2]) if description else None,
            label=re.sub(r"\(.*", "", component).strip() if recording else "",
            recording=recording.strip(),
        )
    ]
