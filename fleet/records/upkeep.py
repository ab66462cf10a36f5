"""Looking after a part: its name and TBO, merging it with another, and splitting it.

An engineer's change binds their own wing. Headquarters' binds the force, and is thereby published.
"""

from collections.abc import Collection, Mapping

from django.core.exceptions import ValidationError
from django.db.models import Q, QuerySet
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _

from fleet.accounts.models import User
from fleet.audit.trail import Action, record
from fleet.counting.survivors import has_reached
from fleet.logs.likeness import label_of
from fleet.records import regrouping
from fleet.records.bulk import chunks
from fleet.records.catalogue import current_part
from fleet.records.history import FieldChange, part_change, write_changes
from fleet.records.installed import settle_part
from fleet.records.ledger import Entry, changing_records
from fleet.records.models import ChangeAction, Part, Record, RecordKind, RecordQuerySet, WingPart, wing_of
from fleet.records.wing_parts import adopt, enter_number, follow_entries, wing_intervals

Details = Mapping[str, str | float | None]


def parts_in_care_of(user: User) -> QuerySet[Part]:
    parts = Part.objects.visible_to(user)
    return parts if user.can_advise else parts.none()


def change_part(
    user: User, pk: int, values: Details, *, logged_interval_was_wrong: bool = False, publish: bool = False
) -> Part:
    """Set `name`, `interval` or both. Records keep the TBO that they ran under, unless it was wrong.

    With `publish`, headquarters also publishes those of the values that it has not changed.
    """
    wing_id = wing_of(user)
    with changing_records(user) as entry:
        part = get_object_or_404(parts_in_care_of(user), pk=pk)
        adopt([pk])
        changed = {name: new for name, new in values.items() if getattr(part, name) != new}
        write_changes(
            [part_change(pk, wing_id, name, getattr(part, name), changed[name]) for name in changed], user
        )
        if "interval" in changed and not logged_interval_was_wrong:
            _keep_old_interval(user, part)
        if wing_id:
            _set_for_wing(user, wing_id, part, changed)
        else:
            _set_for_force(user, part, values if publish else changed)
        if changed or publish:
            entry.touch([pk])
            note_publication(user, part)
        now = current_part(pk, wing_id)
        if logged_interval_was_wrong and "interval" in changed:
            correct_interval(user, entry, records_in_care(user, part), part.interval, now)
    return now


def publish_details(user: User, entry: Entry, part: Part, values: Details) -> bool:
    """As headquarters, also for a part with no data, inside `changing_records`. Whether anything is new."""
    changed = {name: new for name, new in values.items() if getattr(part, name) != new}
    if not changed and all(getattr(part, f"{name}_published") for name in values):
        return False
    adopt([part.pk])
    write_changes(
        [part_change(part.pk, None, name, getattr(part, name), changed[name]) for name in changed], user
    )
    if "interval" in values:
        _keep_old_interval(user, part)
    _set_for_force(user, part, values)
    entry.touch([part.pk])
    return True


def _keep_old_interval(user: User, part: Part) -> None:
    """A record that was logged with no TBO ran under its wing's."""
    blank = records_in_care(user, part).filter(interval=None)
    own = wing_intervals([part.pk])
    for wing_id in list(blank.values_list("squadron__wing", flat=True).distinct()):
        blank.filter(squadron__wing=wing_id).update(interval=own.get((part.pk, wing_id), part.interval))


def _set_for_wing(user: User, wing_id: int, part: Part, values: Details) -> None:
    reason = _("Headquarters has published this for every wing. Propose the change instead.")
    if bound := [name for name in values if getattr(part, f"{name}_published")]:
        raise ValidationError(dict.fromkeys(bound, reason))
    if not values:
        return
    enter_number(wing_id, part, "", None, user)
    own = WingPart.objects.get(part=part, wing=wing_id)
    names = list(dict.fromkeys([*own.names, values.get("name", own.name)]))
    WingPart.objects.filter(pk=own.pk).update(
        **values, names=names, by_hand=True, interval_stated=own.interval_stated or "interval" in values
    )
    follow_entries([part.pk])


def _set_for_force(user: User, part: Part, values: Details) -> None:
    as_they_stood = [
        part_change(part.pk, None, name, None, value)
        for name, value in values.items()
        if getattr(part, name) == value and not getattr(part, f"{name}_published")
    ]
    write_changes(as_they_stood, user, action=ChangeAction.PUBLISHED)
    if "name" in values and part.name_published:
        for own in part.entries.all():
            own.names = list(dict.fromkeys([*own.names, part.name]))
            own.save(update_fields=["names"])
    Part.objects.filter(pk=part.pk).update(**values, **{f"{name}_published": True for name in values})


def records_in_care(user: User, part: Part) -> RecordQuerySet:
    """Those that the user's change to the part reaches."""
    return Record.objects.visible_to(user).filter(part=part)


def correct_interval(
    user: User, entry: Entry, records: RecordQuerySet, wrong: float | None, part: Part
) -> None:
    corrected = list(
        records.filter(Q(interval=wrong) | Q(interval=None), failed=False).values_list("pk", flat=True)
    )
    records = records.filter(interval=wrong)
    corrections = [("interval", records)]
    if wrong and part.interval:
        # "12 reached TBO" took its age from the TBO; an age that came from a log is the log's own.
        corrections.insert(0, ("age", records.filter(kind=RecordKind.REACHED, source=None, age=wrong)))
    for name, rows in corrections:
        changes = [
            FieldChange(part.pk, pk, squadron_id, name, wrong, part.interval)
            for pk, squadron_id in rows.values_list("pk", "squadron")
        ]
        write_changes(changes, user)
        rows.update(**{name: part.interval}, revision=entry.revision)
    _follow_with_kinds(entry, corrected, part)
    settle_part(entry, part.pk)


def _follow_with_kinds(entry: Entry, record_ids: list[int], part: Part) -> None:
    """A log's unfailed removal has reached the TBO or not by its age, unless a person has said which."""
    for ids in chunks(record_ids):
        removed = Record.objects.filter(pk__in=ids, failed=False, stated_survivor=None).exclude(
            kind=RecordKind.INSTALLED
        )
        reached = [
            pk for pk, age in removed.values_list("pk", "age") if has_reached(False, age, part.interval)
        ]
        removed.filter(pk__in=reached, kind=RecordKind.REMOVAL).update(
            kind=RecordKind.REACHED, revision=entry.revision
        )
        removed.exclude(pk__in=reached).filter(kind=RecordKind.REACHED).update(
            kind=RecordKind.REMOVAL, revision=entry.revision
        )


def merge_parts(user: User, kept_pk: int, absorbed_pk: int) -> Part:
    """Move everything of the absorbed part to the kept one, which keeps its name and TBO."""
    wing_id = wing_of(user)
    with changing_records(user) as entry:
        kept = get_object_or_404(parts_in_care_of(user), pk=kept_pk)
        absorbed = get_object_or_404(parts_in_care_of(user), pk=absorbed_pk)
        regrouping.require_mergeable(kept, absorbed)
        if wing_id:
            regrouping.merge_in_wing(entry, user, wing_id, kept.pk, absorbed.pk)
        else:
            regrouping.merge_in_force(entry, user, kept, absorbed)
        note_publication(user, kept)
    return current_part(kept_pk, wing_id)


def split_part(
    user: User, pk: int, numbers: Collection[str], name: str, survivors: Mapping[int, int] | None = None
) -> Part:
    """Make a new part of these part numbers, with their records, and give it.

    `survivors` says, by record, how many units of `undivided_survivors` move. The rest follow their number.
    """
    with changing_records(user) as entry:
        part = get_object_or_404(parts_in_care_of(user), pk=pk)
        counts = dict(undivided_survivors(user, part).values_list("pk", "count")) if survivors else {}
        for record_id, count in (survivors or {}).items():
            if not 0 <= count <= counts.get(record_id, -1):
                reason = _("Record %(number)s is not among the survivors to divide, or has fewer units.")
                raise ValidationError({"survivors": reason % {"number": record_id}})
        note_publication(user, part)
        return regrouping.split_off(entry, user, wing_of(user), part, numbers, name, survivors or {})


def undivided_survivors(user: User, part: Part) -> RecordQuerySet:
    """Those that were given for the part as a whole: typed in, or with no number."""
    records = records_in_care(user, part).counted().filter(failed=False)
    typed = Q(source=None) & ~Q(kind=RecordKind.REMOVAL)
    return records.filter(typed | Q(part_number="")).order_by("pk")


def note_publication(user: User, part: Part) -> None:
    if user.reads_all_wings:
        record(Action.CATALOGUE, label_of(part), user=user)
