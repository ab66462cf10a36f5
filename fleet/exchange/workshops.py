"""A workshop's parcel: who attended, their sheets and their marks. Its codes and its secret stay behind."""

import hashlib
from typing import Any

from django.utils import timezone

from analysis.messages import Message, gettext_noop
from fleet.accounts.models import Wing
from fleet.exchange.copying import Copier, checked, pack, rows_of, unpack
from fleet.workshops.models import Sheet, Stage, Trainee, Workshop

_TEST_OPEN = Message(
    "test-still-open",
    gettext_noop(
        "The test was still open when the parcel was made, so it has no marks. Ask for a later parcel."
    ),
)
_NO_SUCH_WING = gettext_noop("There is no wing “%(wing)s” here, so the calendar shows it as a school.")


def mark_of(workshop: Workshop) -> str:
    """The same in every parcel of the workshop, and in no other's."""
    return hashlib.sha256(f"parcel {workshop.secret}".encode()).hexdigest()[:32]


def contents_of_workshop(workshop: Workshop) -> dict[str, Any]:
    trainees = rows_of(workshop.trainees.all())
    present = {row["id"] for row in trainees}
    sheets = rows_of(Sheet.objects.filter(trainee__workshop=workshop))
    return {
        "wing": workshop.wing.name if workshop.wing else "",
        "workshops": pack(rows_of(Workshop.objects.filter(pk=workshop.pk))),
        "trainees": pack(trainees),
        "sheets": pack([row | {"id": str(row["id"])} for row in sheets if row["trainee"] in present]),
    }


def store_workshop(copier: Copier, contents: dict[str, Any] | None) -> None:
    """With no contents, take the workshop away."""
    tables = {"workshops": Workshop, "trainees": Trainee, "sheets": Sheet}
    sent = {name: unpack(model, contents[name]) if contents else [] for name, model in tables.items()}
    wing_name = checked(Workshop._meta.get_field("school"), contents["wing"]) if contents else ""
    wing = Wing.objects.filter(name__iexact=wing_name).first()
    for row in sent["workshops"]:
        # Nobody joins the copy.
        row["open_until"] = min(row["open_until"], copier.parcel.made_at, timezone.now())
        if row["test_stage"] == Stage.OPEN:
            row["test_stage"] = Stage.CLOSED
            copier.notes.append(_TEST_OPEN)
        if wing_name and not wing:
            row["school"] = wing_name
            copier.notes.append(Message("no-such-wing", _NO_SUCH_WING, {"wing": wing_name}))
    workshops = copier.copy("workshops", Workshop, sent["workshops"], wing_id=wing and wing.pk)
    # By number, which a workshop never gives twice; and the old rows go first, as two may not share one.
    numbers = {row["id"]: row["number"] for row in sent["trainees"]}
    stored = Trainee.objects.filter(workshop__in=workshops.values())
    before = set(stored.values_list("number", flat=True))
    marks_before = _marks(workshops)
    stored.delete()
    made = Trainee.objects.bulk_create(
        Trainee(**copier.resolved(Trainee, row, {"workshop": workshops})) for row in sent["trainees"]
    )
    trainees = {"trainee": {their_id: each.pk for their_id, each in zip(numbers, made, strict=True)}}
    Sheet.objects.bulk_create(Sheet(**copier.resolved(Sheet, row, trainees)) for row in sent["sheets"])
    _count(copier, "trainees", dict.fromkeys(before), dict.fromkeys(numbers.values()))
    _count(copier, "marks", marks_before, _marks(workshops))
    copier.finish()


def _marks(workshops: dict[Any, int]) -> dict[Any, Any]:
    marked = Sheet.objects.filter(trainee__workshop__in=workshops.values()).exclude(mark=None)
    return dict(marked.values_list("trainee__number", "mark"))


def _count(copier: Copier, table: str, old: dict[Any, Any], new: dict[Any, Any]) -> None:
    counts = copier.counts[table]
    counts.update("new" if key not in old else "same" if old[key] == new[key] else "changed" for key in new)
    counts["removed"] = len(old.keys() - new.keys())
