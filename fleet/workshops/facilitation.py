"""What a facilitator does to a workshop."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from analysis.messages import InputError, Message, gettext_noop
from fleet.workshops import answering, codes
from fleet.workshops.catalogue import TEST
from fleet.workshops.models import Sheet, Stage, Workshop

_A_DAY = timedelta(days=1)
_PLANNED = ["wing", "school", "kind", "date", "lessons", "exercises"]

NO_TEST = Message("no-test", gettext_noop("MTT 1 has no test. Change the course to MTT 2 and Test first."))
ROOM_CLOSED = Message("room-closed", gettext_noop("The room is closed. Open it with a new code first."))
ALREADY_REVEALED = Message(
    "test-revealed",
    gettext_noop("The solutions are out, so this test cannot open again. Schedule another for a resit."),
)
NOT_CLOSED = Message("test-not-closed", gettext_noop("Close the test before you reveal its solutions."))
HAS_TRAINEES = Message(
    "has-trainees", gettext_noop("Trainees have joined this workshop. Remove them first, or keep it.")
)


def save_plan(workshop: Workshop, *, date_changed: bool) -> None:
    if workshop.pk is None or date_changed:
        workshop.open_until = _expiry(workshop.date)
    workshop.save(update_fields=[*_PLANNED, "open_until"] if workshop.pk else None)


def _expiry(day: date) -> datetime:
    """The end of the day after the workshop, and never less than a day from now."""
    return max(timezone.make_aware(datetime.combine(day + _A_DAY, time(23, 59))), timezone.now() + _A_DAY)


@contextmanager
def _changing(workshop: Workshop) -> Iterator[Workshop]:
    with transaction.atomic():
        current = Workshop.objects.select_for_update().get(pk=workshop.pk)
        yield current
        current.save()


def renew_code(workshop: Workshop) -> None:
    """The old join code stops working. Those who have joined stay in."""
    with _changing(workshop) as current:
        current.code, current.open_until = codes.new_code(), _expiry(current.date)


def close_room(workshop: Workshop) -> None:
    with _changing(workshop) as current:
        _close_test(current)
        current.open_until = timezone.now()


def open_test(workshop: Workshop) -> None:
    with _changing(workshop) as current:
        if not current.has_test:
            raise InputError(NO_TEST)
        if not current.is_open:
            raise InputError(ROOM_CLOSED)
        if current.test_is_revealed:
            raise InputError(ALREADY_REVEALED)
        current.test_stage = Stage.OPEN
        # The room must not expire in the middle of the test.
        current.open_until = max(current.open_until, timezone.now() + _A_DAY)
        _tests(current).update(mark=None, step_marks={})


def close_test(workshop: Workshop) -> None:
    with _changing(workshop) as current:
        _close_test(current)


def _close_test(workshop: Workshop) -> None:
    if workshop.test_is_open:
        workshop.test_stage = Stage.CLOSED
        for sheet in _tests(workshop):
            answering.mark_test(sheet)


def _tests(workshop: Workshop) -> QuerySet[Sheet]:
    return Sheet.objects.filter(trainee__workshop=workshop, key=TEST)


def reveal(workshop: Workshop, key: str) -> None:
    with _changing(workshop) as current:
        if key == TEST and current.test_stage != Stage.CLOSED:
            raise InputError(NOT_CLOSED)
        current.revealed = sorted({*current.revealed, key})


def hide(workshop: Workshop, exercise: str) -> None:
    with _changing(workshop) as current:
        current.revealed = [key for key in current.revealed if key != exercise]


@transaction.atomic
def delete(workshop: Workshop) -> None:
    if Workshop.objects.select_for_update().get(pk=workshop.pk).trainees.exists():
        raise InputError(HAS_TRAINEES)
    workshop.delete()
