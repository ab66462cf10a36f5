"""Freezing a ranking as a review, and seeing what has moved since."""

import math
from dataclasses import dataclass
from typing import Any

from django.conf import settings
from django.db import transaction
from django.utils import timezone, translation

from fleet.accounts.models import User
from fleet.jobs.kinds import Progress
from fleet.jobs.queue import enqueue
from fleet.ranking.evidence import load_evidence
from fleet.ranking.fit_sets import Ranking
from fleet.ranking.models import PartFit, RankedPart, Review, ReviewRow
from fleet.ranking.own_jobs import require_room
from fleet.ranking.rows import has_data, ranked_rows
from fleet.ranking.selection import Selection
from fleet.ranking.snapshots import DESCRIBING_FIELDS, pack, snapshots, unpack
from fleet.records.ledger import batches, current_revision
from fleet.records.models import Part, Record

FREEZE_JOB = "freeze-review"
_FITTED_FIELDS = ("age", "failed", "count", "interval")


def start_review(name: str, selection: Selection, user: User) -> Review:
    scope = {}
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            scope[language] = selection.describe()
    with transaction.atomic():
        require_room(FREEZE_JOB, user)
        review = Review.objects.create(name=name, filters=selection.to_json(), scope=scope, created_by=user)
        review.job = enqueue(FREEZE_JOB, {"review_id": review.pk}, owner=user)
        review.save(update_fields=["job"])
    return review


def freeze(review: Review, progress: Progress) -> None:
    """Fit from the records themselves, going back over parts that change meanwhile, to catch one moment."""
    rows: dict[int, ReviewRow] = {}
    seen = -1
    while seen != (revision := current_revision()):
        shares = list(batches(Part.objects.filter(revision__gt=seen).values_list("pk", flat=True)))
        for done, part_ids in enumerate(shares):
            progress(done / len(shares))
            evidence = load_evidence(review.selection, part_ids, DESCRIBING_FIELDS)
            records = snapshots(evidence)
            for part_id, row in ranked_rows(evidence).items():
                rows.pop(part_id, None)
                if has_data(row):
                    packed = pack(records.get(part_id, []))
                    rows[part_id] = ReviewRow(review=review, part_id=part_id, records=packed, **row)
        existing = set(Part.objects.values_list("pk", flat=True))
        rows = {part_id: row for part_id, row in rows.items() if part_id in existing}
        seen = revision
    with transaction.atomic():
        if Review.objects.filter(pk=review.pk, frozen_at=None).update(frozen_at=timezone.now()):
            ReviewRow.objects.bulk_create(rows.values(), batch_size=200)


@dataclass(frozen=True)
class Move:
    """A part whose figures differ from the review's. It may be new since, or gone."""

    part_id: int
    name: str
    then: RankedPart | None
    now: RankedPart | None
    place_then: int | None
    place_now: int | None


def moves(review: Review, ranking: Ranking) -> list[Move]:
    """Changed verdicts and advice first, then by how far β moved."""
    then: dict[int, ReviewRow] = {row.part_id: row for row in review.rows.defer("records")}
    now: dict[int, PartFit] = {fit.part_id: fit for fit in ranking.fits}
    places_then, places_now = _places(then), _places(now)
    found = []
    for part_id in then.keys() | now.keys():
        old, new = then.get(part_id), now.get(part_id)
        if _figures(old) != _figures(new) or _life_has_moved(old, new):
            name = str(new or old)
            found.append(Move(part_id, name, old, new, places_then.get(part_id), places_now.get(part_id)))
    return sorted(found, key=_weight)


def move_of(review: Review, part_id: int) -> Move | None:
    """One part then and now, whether or not it moved; None if it is in neither."""
    then = review.rows.defer("records").filter(part=part_id).first()
    row = ranked_rows(load_evidence(review.selection, [part_id])).get(part_id)
    now = PartFit(**row) if row and has_data(row) else None
    return Move(part_id, str(now or then), then, now, None, None) if then or now else None


def record_changes(review: Review, part_id: int) -> list[dict[str, Any]]:
    """The part's records that were added, taken out or changed: `change`, and the record `then` and `now`."""
    row = review.rows.filter(part=part_id).first()
    then = {record["id"]: record for record in (unpack(row.records) if row else [])}
    evidence = load_evidence(review.selection, [part_id], DESCRIBING_FIELDS)
    now = {record["id"]: record for record in snapshots(evidence).get(part_id, [])}
    existing = set(Record.objects.filter(part=part_id).values_list("pk", flat=True))
    changes = []
    for record_id in sorted(then.keys() | now.keys()):
        old, new = then.get(record_id), now.get(record_id)
        if not old or not new or any(old[name] != new[name] for name in _FITTED_FIELDS):
            change = "changed" if old and new else "added" if new else "removed"
            changes.append(
                {
                    "change": change,
                    "record": new or old,
                    "then": old,
                    "now": new,
                    "exists": record_id in existing,
                }
            )
    return changes


def _places(rows: dict[int, Any]) -> dict[int, int]:
    fitted = sorted((row.beta, row.name, part_id) for part_id, row in rows.items() if row.beta)
    return {part_id: place for place, (_beta, _name, part_id) in enumerate(fitted, start=1)}


def _figures(row: RankedPart | None) -> tuple[Any, ...]:
    if row is None:
        return ()
    # The last digits of a sum depend on the order in which the database returns rows.
    fitted = [value and f"{value:.9g}" for value in (row.beta, row.alpha)]
    return row.failures, row.suspensions, row.verdict, row.interval, row.survivors_known, *fitted


def _life_has_moved(then: RankedPart | None, now: RankedPart | None) -> bool:
    """A review from before lives were estimated has none to compare."""
    if not (then and now and then.stored_life):
        return False
    return any(getattr(then, name) != getattr(now, name) for name in ("advice", "fails_before_tbo", "mtbur"))


def _weight(move: Move) -> tuple[bool, float, str]:
    (old_verdict, old_beta), (new_verdict, new_beta) = (
        (row.verdict, row.beta) if row else ("", None) for row in (move.then, move.now)
    )
    shift = abs(math.log(new_beta / old_beta)) if old_beta and new_beta else 0
    advised_anew = bool(move.then and move.now and move.then.life and move.then.advice != move.now.advice)
    return old_verdict == new_verdict and not advised_anew, -shift, move.name
