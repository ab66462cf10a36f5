"""What cannot be true of flying hours, and what is missing from them: for files and forms alike."""

import itertools
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import timedelta
from typing import NamedTuple

from analysis.messages import Message, gettext_noop
from fleet.logs.fields import Field
from fleet.logs.results import FlyingRow, Severity
from fleet.logs.values.cells import squash
from fleet.logs.values.identifiers import number_key, squadron_key
from fleet.logs.values.periods import Period

_DAY = timedelta(days=1)
_LARGEST_FLEET = 200  # for a row that does not say how many aircraft flew its hours
_MOST_COUNTS_A_DAY = 200  # landings, cycles or starts of one aircraft
_USUAL_HOURS_A_DAY = 16
_OLDEST_AIRFRAME = 200_000
_Placed = tuple[int, FlyingRow]


class FlyingFault(NamedTuple):
    place: int  # among the rows given
    message: Message
    severity: Severity  # LISTED: the row cannot be used. FLAG: it can, but is worth a look
    field: Field


def check_flying(rows: Sequence[FlyingRow]) -> list[FlyingFault]:
    """Of two rows that overlap, the later in `rows` is at fault: put the stored ones first."""
    faults = []
    fleets: dict[tuple[str, str], dict[str, list[_Placed]]] = defaultdict(lambda: defaultdict(list))
    for place, row in enumerate(rows):
        if impossible := next(impossibilities(row), None):
            faults.append(FlyingFault(place, impossible[1], Severity.LISTED, impossible[0]))
            continue
        fleet = fleets[squadron_key(row.squadron), squash(row.aircraft_type)]
        aircraft = number_key(row.aircraft)
        rivals = [fleet[aircraft], fleet[""]] if aircraft else list(fleet.values())
        if other := next((each for rival in rivals for _, each in rival if _overlap(row, each)), None):
            faults.append(FlyingFault(place, _overlap_message(row, other), Severity.LISTED, Field.PERIOD))
            continue
        fleet[aircraft].append((place, row))
        faults += _unusual_hours(place, row)
    for fleet in fleets.values():
        whole = [row.period for _, row in fleet[""]]
        named = [row.period for aircraft, placed in fleet.items() if aircraft for _, row in placed]
        for aircraft, placed in fleet.items():
            faults += _breaks(sorted(placed, key=lambda each: each[1].period), whole if aircraft else named)
    return sorted(faults, key=lambda fault: fault.place)


def _dates(period: Period) -> dict[str, str]:
    return {"start": period.start.isoformat(), "end": period.end.isoformat()}


def _figure(value: float) -> str:
    return f"{round(value, 1):,.10g}"


def impossibilities(row: FlyingRow) -> Iterator[tuple[Field, Message]]:
    if row.period.days < 1:
        template = gettext_noop("The period ends on %(end)s, before it starts on %(start)s. Correct it.")
        yield Field.PERIOD_END, Message("period-reversed", template, _dates(row.period))
        return
    aircraft_days = row.period.days * (1 if row.aircraft else row.aircraft_count or _LARGEST_FLEET)
    figures = [
        (Field.FLYING_HOURS, row.hours, 24 * aircraft_days),
        (Field.APU_HOURS, row.apu_hours, 24 * aircraft_days),
        (Field.LANDINGS, row.landings, _MOST_COUNTS_A_DAY * aircraft_days),
        (Field.CYCLES, row.cycles, _MOST_COUNTS_A_DAY * aircraft_days),
        (Field.STARTS, row.starts, _MOST_COUNTS_A_DAY * aircraft_days),
        (Field.AIRFRAME_HOURS, row.airframe_hours, _OLDEST_AIRFRAME),
    ]
    template = gettext_noop(
        "%(value)s is not possible from %(start)s to %(end)s. Enter a number from 0 to %(most)s."
    )
    for name, value, most in figures:
        if value is not None and not 0 <= value <= most:
            values = {"value": _figure(value), "most": _figure(most), **_dates(row.period)}
            yield name, Message("impossible-hours", template, values)
    if row.aircraft and row.hours and row.airframe_hours is not None and row.airframe_hours < row.hours - 1:
        template = gettext_noop(
            "The airframe hours, %(airframe)s, are fewer than the %(hours)s hours flown. "
            "Enter the airframe hours at the end of the period."
        )
        values = {"airframe": _figure(row.airframe_hours), "hours": _figure(row.hours)}
        yield Field.AIRFRAME_HOURS, Message("airframe-below-hours", template, values)


def _overlap(one: FlyingRow, other: FlyingRow) -> bool:
    return one.period.start <= other.period.end and other.period.start <= one.period.end


def _overlap_message(row: FlyingRow, other: FlyingRow) -> Message:
    if row.aircraft and other.aircraft:
        template = gettext_noop(
            "Aircraft %(aircraft)s already has hours from %(start)s to %(end)s, so they would count twice. "
            "Correct the period or the aircraft."
        )
    else:
        template = gettext_noop(
            "The aircraft type already has hours from %(start)s to %(end)s, so they would count twice. "
            "Give each period once: by aircraft, or for all together."
        )
    return Message("hours-overlap", template, {"aircraft": row.aircraft, **_dates(other.period)})


def _unusual_hours(place: int, row: FlyingRow) -> Iterator[FlyingFault]:
    count = 1 if row.aircraft else row.aircraft_count
    if count and row.hours and (daily := row.hours / count / row.period.days) > _USUAL_HOURS_A_DAY:
        template = gettext_noop(
            "An aircraft would have flown %(hours)s hours every day from %(start)s to %(end)s. Check them."
        )
        message = Message("unusual-hours", template, {"hours": _figure(daily), **_dates(row.period)})
        yield FlyingFault(place, message, Severity.FLAG, Field.FLYING_HOURS)


def _breaks(placed: list[_Placed], otherwise_given: list[Period]) -> Iterator[FlyingFault]:
    """Between one aircraft's rows, in order of time."""
    for (_, before), (place, row) in itertools.pairwise(placed):
        between = Period(before.period.end + _DAY, row.period.start - _DAY)
        if between.days > 0:
            if not any(between.start <= each.start <= between.end for each in otherwise_given):
                template = gettext_noop(
                    "No hours are given from %(start)s to %(end)s. Add them, or 0 if nothing was flown."
                )
                message = Message("hours-gap", template, _dates(between))
                yield FlyingFault(place, message, Severity.FLAG, Field.PERIOD)
        elif row.aircraft and row.airframe_hours is not None and before.airframe_hours is not None:
            rise = row.airframe_hours - before.airframe_hours
            if rise < 0 or (row.hours is not None and abs(rise - row.hours) > max(2, 0.05 * row.hours)):
                template = gettext_noop(
                    "The airframe hours go from %(before)s to %(after)s by %(end)s, which does not agree "
                    "with the hours flown. Check both."
                )
                values = {"before": _figure(before.airframe_hours), "after": _figure(row.airframe_hours)}
                message = Message("airframe-disagrees", template, values | _dates(row.period))
                yield FlyingFault(place, message, Severity.FLAG, Field.AIRFRAME_HOURS)
