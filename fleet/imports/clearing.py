"""Removing all the samples, or all the simulated data."""

from contextlib import suppress

from django.db.models import ProtectedError

from fleet.accounts.models import Squadron, User, Wing
from fleet.flying.models import STATEMENTS
from fleet.imports.models import Import
from fleet.imports.services import forget
from fleet.imports.undoing import delete_in_shares
from fleet.jobs.queue import enqueue
from fleet.records.ledger import changing_records
from fleet.records.models import Aircraft, AircraftType, Origin, Part, Record, ReportedResult, Source
from fleet.records.simulated import SIMULATED
from fleet.records.unused import forget_unused_aircraft

CLEAR_JOB = "clear-origin"
_MOST_RECORDS_AT_ONCE = 20_000


def remove_all(origin: Origin, user: User) -> bool:
    """Whether they are gone already; a great many are left to a job."""
    if Record.objects.filter(part__origin=origin).count() > _MOST_RECORDS_AT_ONCE:
        enqueue(CLEAR_JOB, {"origin": origin.value, "user_id": user.pk}, owner=user)
        return False
    clear_origin(origin, user)
    return True


def clear_origin(origin: str, user: User | None) -> None:
    if origin == Origin.REAL:
        raise ValueError("Real records are removed only by undoing their uploads.")
    with changing_records(user) as entry:
        entry.touch(Part.objects.filter(origin=origin).values_list("pk", flat=True))
        delete_in_shares(Record.objects.filter(part__origin=origin))
        delete_in_shares(ReportedResult.objects.filter(part__origin=origin))
        for statements in STATEMENTS:
            statements.objects.filter(origin=origin).delete()
        # Their findings go too: the next simulation has the same numbers, but other parts.
        delete_in_shares(Part.objects.filter(origin=origin))
        forget_unused_aircraft(Aircraft.objects.all())
        for upload in Import.objects.filter(source__origin=origin):
            forget(upload)
        Source.objects.filter(origin=origin).delete()
        # The samples' squadrons are real ones, and stay.
        for model in (Squadron, Wing, AircraftType) if origin == Origin.SIMULATED else ():
            for named in model.objects.filter(name__startswith=f"{SIMULATED} "):
                with suppress(ProtectedError):  # it has been given a user, or real records
                    named.delete()
