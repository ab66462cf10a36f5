"""A squadron's files in round figures, dated from the present month so that the tests never grow old."""

from datetime import date, timedelta

from django.utils import timezone

from fleet.monitoring.months import month_after
from fleet.records.models import Record
from tests.imports.uploading import log, store_quickly


def month(ago):
    return month_after(timezone.localdate(), -ago)


def month_end(ago):
    return month(ago - 1) - timedelta(days=1)


def hours_file(first, last, aircraft=("A1", "A2"), hours=30):
    """From so many months ago to so many."""
    rows = [f"{name},{month(ago):%Y-%m},{hours}" for name in aircraft for ago in range(first, last - 1, -1)]
    return log(rows, "Aircraft,Month,Flying hours", "FLYING HOURS C-130H")


def parts_file(*rows):
    header = "Part_Number,Description,Interval,Quantity per aircraft,ATA chapter"
    return log(rows or ["100-1,PUMP,1000 FH,2,29", "200-1,VALVE,500 FH,1,36"], header, "PARTS LIST C-130H")


def installed_file(as_of, *rows):
    header = "Part_Number,Description,Aircraft,Position,Serial_Number,Interval,TSO,As-of date"
    return log([f"{row},{as_of}" for row in rows], header, "INSTALLED UNITS C-130H")


def removal(ago, part="100-1,PUMP", age=300, serial="", aircraft="A1", result="", day=10):
    interval = "1000 FH" if "PUMP" in part else "500 FH"
    return f"{part},{serial},{aircraft},{interval},{age},{month(ago).replace(day=day)},{result}"


def removals_file(first, last, rows):
    header = "Part_Number,Description,Serial_Number,Aircraft,Interval,TSO,Removal Date,Shop result"
    return log(rows, header, f"TCI UNSCHEDULED C-130H {month(first)} to {month_end(last)}")


def listed_squadron(engineer):
    """Two aircraft at 30 hours a month, whose hours and list both end a month before last month's end."""
    store_quickly(engineer, hours_file(13, 2))
    units = [
        "100-1,PUMP,A1,1,P1,1000 FH,900",
        "100-1,PUMP,A1,2,P2,1000 FH,100",
        "200-1,VALVE,A2,1,V1,500 FH,480",
    ]
    store_quickly(engineer, installed_file(month_end(2), *units))


def worsening_log(first=48, last=1, rise_ends=1):
    """The pump fails every other month, but 3 times a month in the year up to `rise_ends`."""
    pumps = [
        removal(ago, age=17 * ago + 29 * each, aircraft=f"A{1 + (ago // 2 + each) % 2}", day=5 + each)
        for ago in range(first, last - 1, -1)
        for each in range(3 if rise_ends <= ago < rise_ends + 12 else ago % 2)
    ]
    valves = [
        removal(ago, "200-1,VALVE", 9 * ago, aircraft=f"A{1 + ago % 2}") for ago in range(first, last - 1, -3)
    ]
    return removals_file(first, last, pumps + valves)


def installed(serial) -> Record:
    return Record.objects.counted().get(kind="installed", serial=serial)


def days_since(day: date):
    return (timezone.localdate() - day).days
