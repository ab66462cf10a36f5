"""Looking after a part: its name and TBO, merging it with another, and splitting it."""

from collections.abc import Collection

from django.core.exceptions import ValidationError
from django.db.models import Count, Exists, OuterRef, QuerySet
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _

from fleet.accounts.models import User
from fleet.logs.values.identifiers import number_key
from fleet.records.catalogue import remember_number
from fleet.records.history import FieldChange, write_changes
from fleet.records.installed import settle_installed
from fleet.records.ledger import Entry, changing_records
from fleet.records.models import Change, ChangeAction, Part, Record, RecordKind, ReportedResult
from fleet.records.signals import parts_merged


def parts_in_care_of(user: User) -> QuerySet[Part]:
    """A change to a part changes every wing's figures, so an engineer has only those of their wing alone."""
    parts = Part.objects.visible_to(user)
    if user.reads_all_wings:
        return parts
    if not user.can_advise:
        return parts.none()
    for rows in (Record.objects.all(), ReportedResult.objects.all()):
        parts = parts.exclude(Exists(rows.filter(part=OuterRef("pk")).exclude(squadron__wing=user.wing_id)))
    return parts


def change_part(
    user: User, pk: int, values: dict[str, str | float | None], *, logged_interval_was_wrong: bool = False
) -> Part:
    """Set `name`, `interval` or both. Records keep the TBO that they ran under, unless it was wrong."""
    with changing_records(user) as entry:
        part = get_object_or_404(parts_in_care_of(user), pk=pk)
        changes = [
            FieldChange(part.pk, None, None, name, getattr(part, name), new)
            for name, new in values.items()
            if getattr(part, name) != new
        ]
        old_interval = part.interval
        if changes:
            Part.objects.filter(pk=pk).update(**values)
            part.refresh_from_db()
            write_changes(changes, user)
            entry.touch([pk])
        if logged_interval_was_wrong and part.interval != old_interval:
            _correct_interval(user, entry, part, old_interval)
    return part


def _correct_interval(user: User, entry: Entry, part: Part, wrong: float | None) -> None:
    records = part.records.filter(interval=wrong)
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
    _settle(entry, part)


def merge_parts(user: User, kept_pk: int, absorbed_pk: int) -> Part:
    """Move everything of the absorbed part to the kept one, which keeps its name and TBO."""
    with changing_records(user) as entry:
        kept = get_object_or_404(parts_in_care_of(user), pk=kept_pk)
        absorbed = get_object_or_404(parts_in_care_of(user), pk=absorbed_pk)
        if kept == absorbed:
            raise ValidationError({"absorbed": _("Choose another part than this one.")})
        if (kept.unit, kept.origin) != (absorbed.unit, absorbed.origin):
            reason = _("Parts merge only if their ages are in one unit, and real data never joins a sample.")
            raise ValidationError({"absorbed": reason})
        old_label = part_label(absorbed)
        for number in absorbed.numbers.all():
            remember_number(kept, number.number)
        absorbed.numbers.all().delete()
        absorbed.records.update(part=kept)
        absorbed.reported.update(part=kept)
        absorbed.none_reached.all().delete()  # nobody has said it of the two together
        absorbed.changes.exclude(squadron=None).update(part=kept)
        absorbed.absorbed.update(merged_into=kept)
        absorbed.merged_into = kept
        absorbed.save(update_fields=["merged_into"])
        merger = FieldChange(kept.pk, None, None, "part", old_label, part_label(kept))
        write_changes([merger], user, action=ChangeAction.MERGED)
        if kept.interval is None and absorbed.interval:
            write_changes([FieldChange(kept.pk, None, None, "interval", None, absorbed.interval)], user)
            kept.interval = absorbed.interval
            kept.save(update_fields=["interval"])
        _settle(entry, kept)
        entry.touch([absorbed.pk])
        parts_merged.send(Part, kept=kept, absorbed=absorbed)
    return kept


def split_part(user: User, pk: int, numbers: Collection[str], name: str) -> Part:
    """Make a new part of these part numbers, with their records, and give it."""
    with changing_records(user) as entry:
        part = get_object_or_404(parts_in_care_of(user), pk=pk)
        keys = set(map(number_key, numbers))
        own = {number.pk: number_key(number.number) for number in part.numbers.all()}
        if not keys or not keys <= set(own.values()):
            raise ValidationError({"numbers": _("Choose among this part's own numbers.")})
        if keys == set(own.values()):
            raise ValidationError({"numbers": _("Leave at least one P/N with this part.")})
        old_label = part_label(part)
        new = Part.objects.create(name=name, unit=part.unit, origin=part.origin)
        part.numbers.filter(pk__in=[each for each, key in own.items() if key in keys]).update(part=new)
        for rows in (part.records.all(), part.reported.all()):
            spellings = rows.values_list("part_number", flat=True).distinct()
            rows.filter(part_number__in=[each for each in spellings if number_key(each) in keys]).update(
                part=new
            )
        Change.objects.filter(part=part, record__part=new).update(part=new)
        new.interval = _commonest_interval(new) or part.interval
        new.save(update_fields=["interval"])
        splits = [
            FieldChange(each.pk, None, None, "part", old_label, part_label(each)) for each in (part, new)
        ]
        write_changes(splits, user, action=ChangeAction.SPLIT)
        _settle(entry, part)
        _settle(entry, new)
    return new


def part_label(part: Part) -> str:
    numbers = ", ".join(number.number for number in part.numbers.all())
    return f"{part.name} ({numbers})" if numbers else part.name


def _commonest_interval(part: Part) -> float | None:
    intervals = part.records.exclude(interval=None).values("interval").annotate(rows=Count("pk"))
    return intervals.order_by("-rows", "interval").values_list("interval", flat=True).first()


def _settle(entry: Entry, part: Part) -> None:
    installed = part.records.filter(kind=RecordKind.INSTALLED)
    for squadron_id in list(installed.values_list("squadron", flat=True).distinct()):
        settle_installed(squadron_id, [part.pk])
    entry.touch([part.pk])
