"""Undoing an upload, so that the record is as if only the other uploads had been made."""

from collections import Counter
from typing import Any

from django.db.models import Exists, OuterRef, QuerySet, Subquery
from django.utils import timezone

from fleet.accounts.models import User
from fleet.flying.writing import withdraw_source
from fleet.imports.amending import Amendments
from fleet.imports.models import Import, ImportQuerySet, ImportState, Sighting
from fleet.imports.staleness import note_change
from fleet.records.bulk import chunks
from fleet.records.installed import settle_installed
from fleet.records.ledger import Entry, changing_records
from fleet.records.models import Record, ReportedResult
from fleet.records.unused import forget_unused
from fleet.records.wing_parts import withdraw_intervals

_KINDS: dict[str, type[Record | ReportedResult]] = {"record": Record, "reported": ReportedResult}


def undo_upload(upload_id: int, user: User) -> None:
    """Does nothing if the upload is undone already."""
    with changing_records(user) as entry:
        upload = Import.objects.select_for_update().filter(pk=upload_id, state=ImportState.UNDOING).first()
        if upload is None:
            return
        take_back(upload, entry, user)
        upload.state = ImportState.UNDONE
        upload.save()


def take_back(upload: Import, entry: Entry, user: User) -> None:
    """All that an accepted upload did. The caller sets its state, and saves it."""
    amendments = Amendments(entry, user, upload.source)
    upload.summary["shared_with"] = sharing_rows(upload)
    outcome = Counter(removed=withdraw_source(entry, user, upload.source))
    intervals: set[tuple[int, int, float | None]] = set()
    for column, model in _KINDS.items():
        own: QuerySet[Any] = model.objects.filter(source=upload.pk)
        intervals.update(own.values_list("part", "squadron", "interval").distinct())
        outcome["restored"] += _take_back_changes(upload, column, amendments)
        upload.sightings.filter(**{f"{column}__isnull": False}).delete()
        outcome["handed_over"] += _hand_over(own, column)
        outcome["removed"] += delete_in_shares(own)
    entry.touch(part_id for part_id, _squadron, _interval in intervals)
    amendments.finish()
    withdraw_intervals(intervals, user, upload.source)
    for squadron in (upload.source.squadron, *upload.other_squadrons.all()):
        entry.touch(settle_installed(squadron.pk, entry.part_ids))
    forget_unused(entry.part_ids)
    note_change(upload, entry)
    upload.summary["undo"] = dict(outcome)
    upload.undone_by, upload.undone_at = user, timezone.now()


def sharing_rows(upload: Import) -> list[int]:
    """The ids of the uploads, earlier or later, whose files hold some of the same rows."""
    earlier = upload.sightings.values_list("record__source", flat=True).distinct()
    later = later_uploads(upload).values_list("pk", flat=True)
    return sorted({*earlier, *later, *upload.summary.get("shared_with", ())} - {None, upload.pk})


def later_uploads(upload: Import) -> ImportQuerySet:
    """Those whose files also hold some of this upload's rows, and would take them over."""
    sharing = [
        pk
        for column in _KINDS
        for pk in Sighting.objects.filter(**{f"{column}__source": upload.pk})
        .values_list("upload", flat=True)
        .distinct()
    ]
    return Import.objects.filter(pk__in=sharing).exclude(pk=upload.pk).order_by("accepted_at")


def delete_in_shares(rows: QuerySet[Any]) -> int:
    """Django loads what it deletes, so a million rows go a few at a time."""
    ids = list(rows.values_list("pk", flat=True))
    for share in chunks(ids):
        rows.model.objects.filter(pk__in=share).only("pk").delete()
    return len(ids)


def _take_back_changes(upload: Import, column: str, amendments: Amendments) -> int:
    restored = 0
    made = upload.sightings.filter(**{f"{column}__isnull": False}, changed__isnull=False)
    for sighting in list(made.select_related(column)):
        stored, changed = getattr(sighting, column), sighting.changed or {}
        later = stored.sightings.filter(pk__gt=sighting.pk).exclude(upload=upload).order_by("pk")
        heir = next((each for each in later if _stands_by(each, sighting)), None)
        if heir is None:
            amendments.take_back(stored, changed)
            restored += 1
        else:
            # The later file says so too, or says otherwise; the change is now its to take back.
            inherited = heir.changed or {}
            heir.changed = inherited | {
                name: [old, inherited.get(name, (old, new))[1]] for name, (old, new) in changed.items()
            }
            heir.save(update_fields=["changed"])
    return restored


def _stands_by(later: Sighting, earlier: Sighting) -> bool:
    return bool(later.changed) or later.fingerprint == earlier.fingerprint


def _hand_over(own: QuerySet[Any], column: str) -> int:
    """Rows that a later file also holds were counted as its duplicates. They become its records."""
    first = Sighting.objects.filter(**{column: OuterRef("pk")}).order_by("pk")
    taken = {"source": "upload", "sheet": "sheet", "row": "row"}
    return own.filter(Exists(first)).update(
        **{name: Subquery(first.values(field)[:1]) for name, field in taken.items()}
    )
