"""Uploads and `fleetlife rank` count the same installed units. Expected values: docs/records.md."""

from datetime import date
from typing import NamedTuple

import pytest
from django.db import transaction
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from fleet.counting.combining import combine_logs
from fleet.logs import read_log
from fleet.records.models import Record
from tests.imports.uploading import log, store_quickly

MARCH, JUNE, JULY = date(2020, 3, 13), date(2020, 6, 13), date(2020, 7, 13)
HEADER = "Part_Number,Interval,Status,TSO,Serial_Number,A/C,Position,Install Date,Aircraft type,"
HEADER += "Removal Date,As-of Date"


class Line(NamedTuple):
    state: str
    age: int
    serial: str = "S1"
    aircraft: str = ""
    position: str = ""
    installed_on: date | str = ""
    aircraft_type: str = "C-130H"
    day: date | str = ""

    def __str__(self):
        dates = ("", self.day) if self.state == "installed" else (self.day, "")
        return ",".join(map(str, ("100-1", "1000 FH", *self[:-1], *dates)))


def counted(user, files):
    """The installed units that count: after uploading the files in turn, and by the command."""
    contents = [log(map(str, lines), HEADER) for lines in files]
    with transaction.atomic():
        for content in contents:
            store_quickly(user, content)
        stored = sorted(Record.objects.counted().filter(kind="installed").values_list("age", "serial"))
        transaction.set_rollback(True)
    rows = combine_logs(list(map(read_log, contents))).rows
    return stored, sorted((row.age, row.serial) for row in rows if row.installed)


UNIT, REMOVAL = Line("installed", 100, day=JUNE), Line("F", 150)
ON_AIRCRAFT = UNIT._replace(serial="", aircraft="A1")
FROM_AIRCRAFT = REMOVAL._replace(serial="", aircraft="A1")
CASES = {
    "an undated removal after the list": ([[UNIT], [REMOVAL]], []),
    "an undated removal before the list": ([[REMOVAL], [UNIT]], [100]),
    "an undated removal in the list's file": ([[UNIT, REMOVAL]], [100]),
    "the same, with an undated list": ([[UNIT._replace(day=""), REMOVAL]], [100]),
    "the same list again is no newer": ([[UNIT], [REMOVAL], [UNIT]], []),
    "a corrected removal is no newer": (
        [[REMOVAL], [UNIT], [REMOVAL._replace(aircraft="A1")]],
        [100],
    ),
    "a corrected removal keeps the details that its later file lacks": (
        [
            [UNIT._replace(aircraft="A1")],
            [REMOVAL._replace(aircraft="A2")],
            [REMOVAL._replace(position="#1")],
        ],
        [100],
    ),
    "an old file again does not take a correction back": (
        [[UNIT], *([REMOVAL._replace(age=age, day=JULY)] for age in (50, 150, 50))],
        [],
    ),
    "a file with both a row and its supposed correction holds two removals": (
        [
            [UNIT],
            *([REMOVAL._replace(age=age, day=JULY) for age in ages] for ages in ([150], [50], [150, 50])),
        ],
        [],
    ),
    "another type's later list shields nothing": (
        [[UNIT], [REMOVAL], [UNIT._replace(age=70, serial="S2", aircraft_type="F-16")]],
        [70],
    ),
    "one removal ends one unit, the nearest in age": (
        [[ON_AIRCRAFT._replace(age=50, day=date(2020, 6, 14)), ON_AIRCRAFT], [FROM_AIRCRAFT]],
        [50],
    ),
    "another type's aircraft of the same number": (
        [[ON_AIRCRAFT], [FROM_AIRCRAFT._replace(aircraft_type="F-16")]],
        [100],
    ),
    "a serial moved and then removed": (
        [[UNIT._replace(aircraft="A1")], [REMOVAL._replace(aircraft="A2", day=JULY)]],
        [],
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_both_count_the_right_units(engineer, case):
    files, expected = CASES[case]
    assert [[age for age, _serial in units] for units in counted(engineer, files)] == [expected, expected]


def test_a_file_of_several_squadrons_has_its_turn_for_each(administrator, engineer, outsider):
    rows = [f"{UNIT},102", f"{UNIT},601"]
    store_quickly(administrator, log(rows, HEADER + ",Squadron"))
    for user in (engineer, outsider):
        store_quickly(user, log([str(REMOVAL)], HEADER))

    assert not Record.objects.counted().filter(kind="installed").exists()


def lines(state, ages):
    # Few values, so that units and removals often meet.
    choices = (
        [state],
        ages,
        ["S1", "S2", ""],
        ["A1", "A2", ""],
        ["", "#1"],
        ["", "", date(2019, 1, 13)],
        ["C-130H", "C-130H", "F-16"],
        ["", "", MARCH, JUNE, date(2020, 6, 20), JULY],
    )
    return st.builds(Line, *map(st.sampled_from, choices))


FILES = st.lists(lines("installed", [100, 200]) | lines("F", [250, 150, 50]), min_size=1, max_size=4)


@settings(max_examples=30, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(files=st.lists(FILES, min_size=2, max_size=3), order=st.lists(st.integers(0, 2), max_size=1))
def test_both_count_the_same_units_of_any_files(engineer, files, order):
    again = [files[index] for index in order if index < len(files)]
    stored, ranked = counted(engineer, files + again)
    assert stored == ranked
