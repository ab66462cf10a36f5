"""Moving data between parts, for one wing or for the force. All of it works inside `changing_records`."""

from collections.abc import Collection, Mapping

from django.core.exceptions import ValidationError
from django.db.models import Count, Q
from django.utils.translation import gettext as _

from fleet.accounts.models import User
from fleet.logs.likeness import label_of
from fleet.logs.values.identifiers import number_key
from fleet.records.bulk import chunks
from fleet.records.catalogue import current_part
from fleet.records.history import FieldChange, part_change, write_changes
from fleet.records.installed import settle_part
from fleet.records.ledger import Entry
from fleet.records.models import (
    Change,
    ChangeAction,
    Part,
    PartNumber,
    Reach,
    Record,
    Source,
    WingPart,
    data_of_parts,
)
from fleet.records.signals import parts_merged, parts_merged_in_wing
from fleet.records.wing_parts import (
    Arrival,
    add_numbers,
    adopt,
    follow_entries,
    force_parts_for,
    numbers_in_use,
    with_numbers,
)


def require_mergeable(kept: Part, absorbed: Part) -> None:
    if kept == absorbed:
        raise ValidationError({"absorbed": _("Choose another part than this one.")})
    if (kept.unit, kept.origin) != (absorbed.unit, absorbed.origin):
        reason = _("Parts merge only if their ages are in one unit, and real data never joins a sample.")
        raise ValidationError({"absorbed": reason})


def require_splittable(part: Part, numbers: Collection[str]) -> None:
    keys, own = set(map(number_key, numbers)), set(map(number_key, part.part_numbers))
    if not keys or not keys <= own:
        raise ValidationError({"numbers": _("Choose among this part's own numbers.")})
    if keys == own:
        raise ValidationError({"numbers": _("Leave at least one P/N with this part.")})


def merge_in_wing(
    entry: Entry, user: User, wing_id: int, kept_id: int, absorbed_id: int, source: Source | None = None
) -> None:
    """The wing's data moves to the kept part, which keeps its name and TBO. No other wing's ever follows."""
    adopt([kept_id, absorbed_id])
    kept, absorbed = current_part(kept_id, wing_id), current_part(absorbed_id, wing_id)
    if kept == absorbed:
        return
    require_mergeable(kept, absorbed)
    if absorbed.numbers.filter(reach=Reach.PUBLISHED).exists():
        reason = _(
            "Headquarters has published the P/N of “%(part)s”, so a wing cannot merge it into another part. "
            "Merge the other way round, or propose it."
        )
        raise ValidationError({"absorbed": reason % {"part": absorbed.name}})
    old_label, numbers = label_of(absorbed), absorbed.part_numbers
    is_wings_alone = not (
        absorbed.name_published
        or absorbed.interval_published
        or absorbed.entries.exclude(wing=wing_id).exists()
    )
    _entry_for(kept, wing_id).save()
    add_numbers({kept.pk: numbers}, Reach.WING)
    if is_wings_alone:
        _absorb(kept, absorbed)
    else:
        _move_rows(absorbed, kept, wing_id)
        own = _entry_for(absorbed, wing_id)
        _join_entry(own, kept)
        own.numbers, own.merged_into = [], kept
        own.save()
        _drop_unclaimed_numbers(absorbed, numbers)
        parts_merged_in_wing.send(Part, kept=kept, absorbed=absorbed, wing_id=wing_id)
    WingPart.objects.filter(wing=wing_id, part__in=[kept, absorbed]).update(by_hand=True)
    _finish_merge(entry, user, wing_id, kept, absorbed, old_label, source)


def merge_in_force(entry: Entry, user: User, kept: Part, absorbed: Part) -> None:
    """Every wing's data moves, and the kept part's name and the numbers of both are published."""
    require_mergeable(kept, absorbed)
    adopt([kept.pk, absorbed.pk])
    old_label = label_of(absorbed)
    numbers = PartNumber.objects.filter(part__in=[kept, absorbed])
    wings_own = numbers.filter(reach=Reach.WING).values_list("number", flat=True)
    publish_numbers(kept, list(numbers.exclude(reach=Reach.WING).values_list("number", flat=True)))
    add_numbers({kept.pk: list(wings_own)}, Reach.WING)
    if kept.interval is None and absorbed.interval:
        published = kept.interval_published or absorbed.interval_published
        Part.objects.filter(pk=kept.pk).update(interval=absorbed.interval, interval_published=published)
    _absorb(kept, absorbed)
    _finish_merge(entry, user, None, kept, absorbed, old_label)


def _absorb(kept: Part, absorbed: Part) -> None:
    _move_rows(absorbed, kept, None)
    for own in absorbed.entries.filter(merged_into=None):
        _join_entry(own, kept)
    absorbed.entries.all().delete()
    absorbed.numbers.all().delete()
    WingPart.objects.filter(merged_into=absorbed).update(merged_into=kept)
    Part.objects.filter(Q(pk=absorbed.pk) | Q(merged_into=absorbed)).update(merged_into=kept)
    absorbed.merged_into_id = kept.pk
    parts_merged.send(Part, kept=kept, absorbed=absorbed)


def _finish_merge(
    entry: Entry,
    user: User,
    wing_id: int | None,
    kept: Part,
    absorbed: Part,
    old_label: str,
    source: Source | None = None,
) -> None:
    follow_entries([kept.pk, absorbed.pk])
    now = current_part(kept.pk, wing_id)
    merger = part_change(kept.pk, wing_id, "part", old_label, label_of(now))
    write_changes([merger], user, source, ChangeAction.MERGED)
    if now.interval != kept.interval and (wing_id or now.interval_published):
        write_changes([part_change(kept.pk, wing_id, "interval", kept.interval, now.interval)], user, source)
    settle_part(entry, kept.pk)
    entry.touch([absorbed.pk])


def split_off(
    entry: Entry,
    user: User,
    wing_id: int | None,
    part: Part,
    numbers: Collection[str],
    name: str,
    shares: Mapping[int, int],
) -> Part:
    """Move these numbers and their rows to another part, and give it.

    `shares` says, by record, how many of its units move, whatever its number.
    """
    require_splittable(part, numbers)
    adopt([part.pk])
    keys = set(map(number_key, numbers))
    moving = [number for number in part.part_numbers if number_key(number) in keys]
    published = part.numbers.filter(reach=Reach.PUBLISHED).values_list("number", flat=True)
    if wing_id and keys.intersection(map(number_key, published)):
        reason = _("Headquarters has published this P/N as this part's. Propose the split instead.")
        raise ValidationError({"numbers": reason})
    old_label = label_of(part)
    [new_id] = force_parts_for(wing_id, part.origin, [Arrival("", moving, part.unit)]) if wing_id else [None]
    new = Part.objects.filter(pk=new_id or 0).first() or Part.objects.create(
        name=name, unit=part.unit, origin=part.origin
    )
    adopt([new.pk])
    _move_numbers(part, new, wing_id, keys, name)
    _share_records(entry, user, part, new, shares)
    if wing_id:
        add_numbers({new.pk: moving})
        WingPart.objects.filter(wing=wing_id, part__in=[part, new]).update(by_hand=True)
    else:
        interval = _commonest_interval(new, None) or part.interval
        is_published = part.interval_published and interval == part.interval
        Part.objects.filter(pk=new.pk).update(interval=interval, interval_published=is_published)
        publish_numbers(new, moving)
        publish_numbers(part, list(part.numbers.exclude(reach=Reach.WING).values_list("number", flat=True)))
    _finish_split(entry, user, wing_id, old_label, part, new)
    return current_part(new.pk, wing_id)


def gather_numbers(entry: Entry, user: User, part: Part, numbers: Collection[str]) -> None:
    """Publish these numbers as the part's, and bring their rows to it from every other part."""
    keys = set(map(number_key, numbers))
    alike = Part.objects.filter(unit=part.unit, origin=part.origin, merged_into=None).exclude(pk=part.pk)
    stored = PartNumber.objects.filter(part__in=alike).values_list("part", "number")
    for other in alike.filter(pk__in={pk for pk, number in stored if number_key(number) in keys}):
        if keys.issuperset(map(number_key, other.part_numbers)):
            merge_in_force(entry, user, current_part(part.pk), other)
        else:
            adopt([part.pk, other.pk])
            old_label = label_of(other)
            _move_numbers(other, part, None, keys, part.name)
            publish_numbers(
                other, list(other.numbers.exclude(reach=Reach.WING).values_list("number", flat=True))
            )
            publish_numbers(part, list(numbers))
            _finish_split(entry, user, None, old_label, other, part)
    publish_numbers(part, list(numbers))
    published = part_change(part.pk, None, "part", None, label_of(current_part(part.pk)))
    write_changes([published], user, action=ChangeAction.MERGED)
    entry.touch([part.pk])


def publish_numbers(part: Part, numbers: list[str]) -> None:
    """With the name, since a wing that logs one of them for the first time is shown the part."""
    add_numbers({part.pk: numbers}, Reach.PUBLISHED)
    Part.objects.filter(pk=part.pk).update(name_published=True)


def _finish_split(entry: Entry, user: User, wing_id: int | None, old_label: str, *parts: Part) -> None:
    part_ids = [part.pk for part in parts]
    in_use = numbers_in_use(part_ids)
    for own in WingPart.objects.filter(part__in=part_ids, merged_into=None):
        if not own.numbers and (own.part_id, own.wing_id) not in in_use:
            own.delete()
    follow_entries(part_ids)
    splits = [
        part_change(pk, wing_id, "part", old_label, label_of(current_part(pk, wing_id))) for pk in part_ids
    ]
    write_changes(splits, user, action=ChangeAction.SPLIT)
    for part_id in part_ids:
        settle_part(entry, part_id)


def _move_numbers(old: Part, new: Part, wing_id: int | None, keys: set[str], name: str) -> None:
    _move_rows(old, new, wing_id, keys)
    for own in old.entries.filter(**({"wing": wing_id} if wing_id else {})):
        if moving := [number for number in own.numbers if number_key(number) in keys]:
            own.numbers = [number for number in own.numbers if number not in moving]
            own.save(update_fields=["numbers"])
            interval = _commonest_interval(new, own.wing_id) or own.interval
            _join_entry(
                WingPart(wing_id=own.wing_id, name=name, names=[name], numbers=moving, interval=interval), new
            )
    if wing_id:
        _drop_unclaimed_numbers(old, keys)
    else:
        old.numbers.filter(
            pk__in=[each.pk for each in old.numbers.all() if number_key(each.number) in keys]
        ).delete()


def _move_rows(old: Part, new: Part, wing_id: int | None, keys: set[str] | None = None) -> None:
    place = {"part": old} | ({"squadron__wing": wing_id} if wing_id else {})
    for every in data_of_parts():
        rows = every.filter(**place)
        if keys is not None:
            spellings = rows.values_list("part_number", flat=True).distinct()
            rows = rows.filter(part_number__in=[each for each in spellings if number_key(each) in keys])
        rows.update(part=new)
    changes = Change.objects.filter(**place).exclude(squadron=None)
    (changes if keys is None else changes.filter(record__part=new)).update(part=new)
    if keys is None:
        old.none_reached.filter(**place).delete()  # nobody has said it of the two together


def _share_records(entry: Entry, user: User, old: Part, new: Part, shares: Mapping[int, int]) -> None:
    """A record that changes sides against its number loses the number, which would name the other part."""
    for ids in chunks(shares):
        for record in Record.objects.filter(pk__in=ids).select_related("squadron"):
            home, count, moving = record.part_id, record.count, shares[record.pk]
            away_id, leaving = (new.pk, moving) if home == old.pk else (old.pk, count - moving)
            if not leaving:
                continue
            wing_id = record.squadron.wing_id
            if not WingPart.objects.filter(part=away_id, wing=wing_id, merged_into=None).exists():
                _join_entry(
                    _entry_for(current_part(home, wing_id), wing_id),
                    current_part(away_id),
                    copy_numbers=False,
                )
            record.revision = entry.revision
            if leaving < count:
                record.count = count - leaving
                record.save(update_fields=["count", "revision"])
                write_changes(
                    [FieldChange(home, record.pk, record.squadron_id, "count", count, record.count)], user
                )
                record.pk, record.count = None, leaving
            record.part_id, record.part_number = away_id, ""
            record.save()
            record.changes.update(part=away_id)
            if leaving < count:
                added = FieldChange(away_id, record.pk, record.squadron_id, "", None, None)
                write_changes([added], user, action=ChangeAction.ADDED)


def _entry_for(part: Part, wing_id: int) -> WingPart:
    """The wing's entry, or an unsaved one of `part`, which is as the wing knows it."""
    new = WingPart(
        part_id=part.pk, wing_id=wing_id, name=part.name, names=[part.name], interval=part.interval
    )
    return part.entries.filter(wing=wing_id).first() or new


def _join_entry(own: WingPart, part: Part, *, copy_numbers: bool = True) -> None:
    """Add what a wing knows of another part to its entry for this one."""
    joined = part.entries.filter(wing=own.wing_id).first()
    if joined is None or joined.merged_into_id:
        joined = WingPart(
            pk=joined.pk if joined else None, part_id=part.pk, wing_id=own.wing_id, name=own.name
        )
    joined.names = list(dict.fromkeys([*joined.names, *own.names]))
    joined.numbers = with_numbers(joined.numbers, own.numbers if copy_numbers else ())
    if not joined.interval:
        joined.interval, joined.interval_stated = own.interval, own.interval_stated
    joined.save()


def _drop_unclaimed_numbers(part: Part, numbers: Collection[str]) -> None:
    claimed = {number_key(number) for own in part.entries.all() for number in own.numbers}
    keys = set(map(number_key, numbers)) - claimed
    stored = part.numbers.exclude(reach=Reach.PUBLISHED)
    stored.filter(pk__in=[each.pk for each in stored if number_key(each.number) in keys]).delete()


def _commonest_interval(part: Part, wing_id: int | None) -> float | None:
    records = part.records.filter(**({"squadron__wing": wing_id} if wing_id else {}))
    intervals = records.exclude(interval=None).values("interval").annotate(rows=Count("pk"))
    return intervals.order_by("-rows", "interval").values_list("interval", flat=True).first()
