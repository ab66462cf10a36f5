"""Rows that were read as written but deserve a look. Nothing here alters a row."""

from collections.abc import Iterator, Sequence

from analysis.messages import Message, gettext_noop
from fleet.logs.fields import Field
from fleet.logs.parts import Part, pool_rows
from fleet.logs.results import Period, Row
from fleet.logs.values.cells import each_distinct, text_of
from fleet.logs.values.states import doubts_failure
from fleet.logs.values.units import unit_label

Flag = tuple[Row, Field, Message]

_ZERO_AGE = Message(
    "zero-age",
    gettext_noop("The age is 0. The row is kept, but it cannot enter a Weibull fit. Check the age."),
)
_DATES_REVERSED = Message(
    "dates-reversed", gettext_noop("The removal date is before the install date. Check both dates.")
)


def flags_of(rows: Sequence[Row]) -> Iterator[Flag]:
    hints = each_distinct((row.note for row in rows), _note_flag)
    for row, hint in zip(rows, hints, strict=True):
        if row.age == 0:
            yield row, Field.AGE, _ZERO_AGE
        elif row.interval and (row.age >= row.interval if row.failed else row.age > row.interval):
            yield row, Field.AGE, _past_interval(row)
        if hint and row.failed:
            yield row, Field.NOTE, hint
        if row.removal_date and row.install_date and row.removal_date < row.install_date:
            yield row, Field.REMOVAL_DATE, _DATES_REVERSED
    yield from _conflicts(rows)


def outside_period(rows: Sequence[Row], period: Period | None) -> Iterator[Flag]:
    if period is None:
        return
    template = gettext_noop(
        "The removal date is outside the log's period, %(start)s to %(end)s. Check the date and the period."
    )
    message = Message("outside-period", template, {"start": str(period.start), "end": str(period.end)})
    for row in rows:
        if row.removal_date and not period.start <= row.removal_date <= period.end:
            yield row, Field.REMOVAL_DATE, message


def _note_flag(note: str) -> Message | None:
    words = doubts_failure(note)
    template = gettext_noop(
        "The note says “%(words)s”, so the unit may not have failed. It counts as a failure "
        "unless you mark it S."
    )
    return Message("no-failure-note", template, {"words": words}) if words else None


def _past_interval(row: Row) -> Message:
    if row.failed:
        template = gettext_noop(
            "The age, %(age)s, is at or past the interval, %(interval)s. It counts as a "
            "failure unless you mark it S."
        )
    else:
        template = gettext_noop("The age, %(age)s, is past the interval, %(interval)s. Check both.")
    return Message("past-interval", template, {"age": f"{row.age:.10g}", "interval": f"{row.interval:.10g}"})


def _conflicts(rows: Sequence[Row]) -> Iterator[Flag]:
    parts = pool_rows(rows)
    largest_with_number: dict[str, Part[Row]] = {}
    for part in sorted(parts, key=lambda part: len(part.rows)):
        largest_with_number |= dict.fromkeys(part.number_keys, part)
    for part in parts:
        template = gettext_noop(
            "The interval is %(interval)s here, but %(usual)s in other rows of this part, and that is used."
        )
        for row in part.rows:
            if row.interval and part.interval and row.interval != part.interval:
                values = {"interval": text_of(row.interval), "usual": text_of(part.interval)}
                yield row, Field.INTERVAL, Message("conflicting-interval", template, values)
        other = next(
            (each for key in part.number_keys if (each := largest_with_number[key]) is not part), None
        )
        if other:
            template = gettext_noop(
                "This part is in %(unit)s here, but in %(other)s in other rows. The two are fitted apart."
            )
            message = Message(
                "conflicting-unit", template, {"unit": unit_label(part.unit), "other": unit_label(other.unit)}
            )
            yield from ((row, Field.INTERVAL, message) for row in part.rows)
