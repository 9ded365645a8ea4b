"""Records as loggers, spreadsheets and other programs pass them on."""

from datetime import datetime, timedelta

import numpy as np
import pint
import pytest

from symdyn import InputError, Record, read_record, read_records
from tests.records import writers
from tests.records.writers import DT, MOTION


def assert_is_the_motion(record, motion=MOTION):
    assert record.dt == pytest.approx(DT, rel=1e-9)
    np.testing.assert_allclose(record.acceleration, motion, atol=2e-5)


def stamped(form, start, separator=","):
    moments = (start + timedelta(seconds=DT * i) for i in range(len(MOTION)))
    rows = (f"{at:{form}}{separator}{a:.3f}\n" for at, a in zip(moments, MOTION, strict=True))
    return f"time{separator}acc (m/s2)\n" + "".join(rows)


@pytest.mark.parametrize(
    "form",
    [
        "%Y-%m-%d %H:%M:%S.%f",
        "%d/%m/%Y %H:%M:%S.%f",
        "%m/%d/%Y %I:%M:%S.%f %p",
        "%d.%m.%y %H:%M:%S.%f",
        "%d %b %Y %H:%M:%S.%f",
    ],
)
@pytest.mark.parametrize("day", [(3, 4), (3, 12), (3, 15), (4, 30), (12, 31)])
def test_dates_through_midnight(saved, form, day):
    assert_is_the_motion(read_record(saved(stamped(form, datetime(2024, *day, 23, 59, 59)))))


@pytest.mark.parametrize("separator", ["\t", ";"])
def test_dates_with_decimal_commas(saved, separator):
    text = stamped("%d-%m-%Y %H:%M:%S.%f", datetime(2024, 3, 15), separator)
    assert_is_the_motion(read_record(saved(text.replace(".", ","))))


def test_a_dated_first_row_with_no_value_is_a_gap(saved):
    lines = stamped("%Y-%m-%d %H:%M:%S.%f", datetime(2024, 3, 15), "\t").split("\n")
    lines[1] = lines[1].rpartition("\t")[0] + "\t"
    with pytest.raises(InputError, match=r"line 2: .*gap"):
        read_record(saved("\n".join(lines)))


def rows(pattern):
    return "".join(pattern.format(t=DT * i, a=a) + "\n" for i, a in enumerate(MOTION))


FORMS = {
    "a note of two lines": "time,acc (m/s2),note\n"
    + rows("{t:.2f},{a},x").replace("x", '"first\nsecond"', 1),
    "names of two lines": '"time\n(s)","acc\n(m/s2)"\n' + rows("{t:.2f},{a}"),
    "inch marks in titles": 'a 6" pipe\ntime,acc (m/s2)\n' + rows("{t:.2f},{a}") + '# 8" pipe',
    "a label of two words first": "site,acc (m/s2),time\n" + rows("Hill top,{a},{t:.2f}"),
    "count and step above tabs": f"{len(MOTION)} {DT}\n" + rows("{t:.2f}\t{a}"),
    "PEER with an end mark": writers.peer() + "*** End of Data ***\n",
    "PEER in milliseconds": writers.peer(size="NPTS= 203, DT= 10 MSEC"),
}


@pytest.mark.parametrize("form", FORMS)
def test_forms(saved, form):
    units = None if form.startswith("PEER") else "m/s2"
    assert_is_the_motion(read_record(saved(FORMS[form]), units=units))


def test_a_peer_file_with_decimal_commas(saved):
    assert_is_the_motion(read_record(saved(writers.peer().replace(".", ","))))


def test_lines_are_counted_past_a_cell_of_two(saved):
    with pytest.raises(InputError, match="line 5: 'x'"):
        read_record(saved(FORMS["names of two lines"].replace(f",{MOTION[1]}", ",x", 1)))


def test_counts_below_a_title_are_still_k_nets(saved):
    record = read_record(saved("From the data centre\n" + writers.knet()))
    assert_is_the_motion(record, MOTION - MOTION.mean())


def test_a_table_may_quote_its_origin_time_and_station(saved):
    assert_is_the_motion(
        read_record(saved("Origin time: noon\nStation code: A\n" + writers.table()))
    )


@pytest.mark.parametrize("join", ["\x1a", "\0" * 9, "\f", "\ufeff"])
def test_joined_files_keep_every_channel(saved, join):
    assert len(read_records(saved(writers.csmip_v2() + join + writers.csmip_v2()))) == 2


def test_pint_quantities():
    assert_is_the_motion(Record(pint.Quantity(100 * MOTION, "cm/s^2"), pint.Quantity(10, "ms")))
    with pytest.raises(InputError, match="gram"):
        Record(pint.Quantity(MOTION, "g"), DT)
