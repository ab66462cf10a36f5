"""Small made-up logs, and their rankings."""

from datetime import date

from fleet.counting.from_logs import LogSet
from fleet.logs import FlyingRow, ListedPart, Log, Period, Row

TODAY = date(2026, 12, 21)


def years(first, last):
    return Period(date(first, 1, 1), date(last, 12, 31))


def row(age, interval=1000, number="100-1", unit="hours", **fields):
    return Row(number, "PUMP", age, unit, interval, **fields)


def installed(age, **fields):
    return row(age, failed=False, installed=True, **fields)


def log(rows=(), period=None, squadron="601", **lists):
    return Log(
        "text", None, squadron=squadron, aircraft_type="C-130H", period=period, rows=list(rows), **lists
    )


def hours(period, total, aircraft=10, airframe=20_000, quantity=2, unit="hours", **fields):
    """The short form, and a parts list of the one part."""
    flown = FlyingRow(period, aircraft_count=aircraft, hours=total, airframe_hours=airframe, **fields)
    return log(flying=[flown], parts_list=[ListedPart("100-1", "PUMP", unit, None, quantity)])


def ranked(*logs):
    return {part.part_numbers[0]: part.assessment for part in LogSet(logs, today=TODAY).ranking()}


def pump(*logs):
    return ranked(*logs)["100-1"]


def needs(found):
    return [need.kind for need in found.needs]
