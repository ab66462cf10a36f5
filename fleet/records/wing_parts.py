"""Each wing's own catalogue. What writes here works inside `changing_records`.

A wing's rows are pooled against its own entries and what headquarters has published. Only then does a part
that is new to the wing join another wing's part of that number, so that headquarters can fit them together.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from copy import copy
from typing import Any, NamedTuple, Protocol, TypeVar

from django.db.models import Count

from fleet.accounts.models import Squadron, User
from fleet.logs.parts import KnownPart, pool_rows
from fleet.logs.values.identifiers import bare_stem_key, number_key, part_key
from fleet.records.bulk import chunks
from fleet.records.history import FieldChange, part_change, write_changes
from fleet.records.models import (
    HEADQUARTERS,
    ChangeAction,
    Part,
    PartNumber,
    Reach,
    Record,
    ReportedResult,
    Source,
    WingPart,
    data_of_parts,
)

AnyRows = TypeVar("AnyRows", bound=Iterable[Any])
_ROWS_A_STATEMENT = 500


class Arriving(Protocol):
    """A pooled Part, or an Arrival."""

    @property
    def name(self) -> str: ...
    @property
    def part_numbers(self) -> Sequence[str]: ...
    @property
    def unit(self) -> str: ...
    @property
    def interval(self) -> float | None: ...
    @property
    def known_id(self) -> int | None: ...


class Arrival(NamedTuple):
    name: str
    part_numbers: Sequence[str]
    unit: str
    interval: float | None = None
    known_id: int | None = None


class _Spelling(NamedTuple):
    part_number: str
    name: str
    unit: str
    place: int
    interval: None = None


def enter_parts(
    wing_id: int, origin: str, arrivals: Sequence[Arriving], user: User | None, source: Source | None = None
) -> list[Part]:
    """The part of each arrival, as the wing knows it, now with its numbers, and its TBO if it had none.

    The arrivals were pooled against `known_parts(origin, wing_id)`. For HEADQUARTERS they are published.
    """
    joined = force_parts_for(wing_id, origin, arrivals)
    made = {
        place: Part(name=each.name, unit=each.unit, interval=each.interval, origin=origin)
        for place, each in enumerate(arrivals)
        if not joined[place]
    }
    adopt(filter(None, joined))
    Part.objects.bulk_create(made.values(), _ROWS_A_STATEMENT)
    part_ids = [part_id or made[place].pk for place, part_id in enumerate(joined)]
    numbers: dict[int, list[str]] = defaultdict(list)
    for part_id, each in zip(part_ids, arrivals, strict=True):
        numbers[part_id] += each.part_numbers
    if wing_id == HEADQUARTERS:
        _publish_names(dict(zip(part_ids, arrivals, strict=True)), set(joined), user, source)
        add_numbers(numbers, Reach.PUBLISHED)
    else:
        write_changes(_write_entries(wing_id, list(zip(part_ids, arrivals, strict=True))), user, source)
        add_numbers(numbers)
        follow_entries(filter(None, joined))
    parts = _known_parts(wing_id, part_ids)
    return [parts[part_id] for part_id in part_ids]


def enter_number(wing_id: int, part: Part, number: str, interval: float | None, user: User | None) -> Part:
    """As `enter_parts`, for one record of a part that is chosen already."""
    arrival = Arrival(part.name, [number] if number else [], part.unit, interval, part.pk)
    return enter_parts(wing_id, part.origin, [arrival], user)[0]


def force_parts_for(wing_id: int, origin: str, arrivals: Sequence[Arriving]) -> list[int | None]:
    """The part that each would join, if any. Two that the wing keeps apart never join one."""
    joined = [each.known_id for each in arrivals]
    spellings = [
        _Spelling(number, "" if each.name == number else each.name, each.unit, place)
        for place, each in enumerate(arrivals)
        if not each.known_id
        for number in each.part_numbers or [""]
    ]
    claims: Counter[tuple[int, int]] = Counter()
    for pooled in pool_rows(spellings, _open_parts(wing_id, origin)) if spellings else ():
        claims.update((row.place, pooled.known_id) for row in pooled.rows if pooled.known_id)
    taken = set(joined)
    for place, part_id in sorted(claims, key=lambda claim: (-claims[claim], claim)):
        if not joined[place] and part_id not in taken:
            joined[place] = part_id
            taken.add(part_id)
    return joined


def _open_parts(wing_id: int, origin: str) -> list[KnownPart]:
    """The parts that the wing lacks, as they were logged: without what any wing has done to them by hand."""
    entries = WingPart.objects.filter(part__origin=origin)
    own = entries.filter(wing=wing_id, merged_into=None).values("part")
    numbers: dict[int, list[str]] = defaultdict(list)
    names: dict[int, list[str]] = defaultdict(list)
    open_numbers = PartNumber.objects.filter(part__origin=origin).exclude(reach=Reach.WING)
    for part_id, number in open_numbers.values_list("part", "number"):
        numbers[part_id].append(number)
    for part_id, own_names in entries.values_list("part", "names"):
        names[part_id] += own_names[:1]
    parts = Part.objects.filter(origin=origin, merged_into=None).exclude(pk__in=own).order_by("-pk")
    return [
        KnownPart(pk, name if published or not names[pk] else names[pk][0], unit, numbers[pk], names[pk])
        for pk, name, unit, published in parts.values_list("pk", "name", "unit", "name_published")
    ]


def _write_entries(wing_id: int, arrivals: list[tuple[int, Arriving]]) -> list[FieldChange]:
    entries = {each.part_id: each for each in entries_of({part_id for part_id, _each in arrivals}, wing_id)}
    history, changed = [], {}
    for part_id, each in arrivals:
        entry = entries.get(part_id)
        if entry is None or entry.merged_into_id:
            entry = entries[part_id] = changed[part_id] = WingPart(
                pk=entry.pk if entry else None,
                part_id=part_id,
                wing_id=wing_id,
                name=each.name,
                names=[each.name],
                interval=each.interval,
            )
        elif entry.interval is None and each.interval and not entry.part.interval_published:
            history.append(part_change(part_id, wing_id, "interval", None, each.interval))
            entry.interval, entry.interval_stated, changed[part_id] = each.interval, False, entry
        if (numbers := with_numbers(entry.numbers, each.part_numbers)) != entry.numbers:
            entry.numbers, changed[part_id] = numbers, entry
    for entry in changed.values():
        if entry.pk:
            entry.save()
    WingPart.objects.bulk_create([each for each in changed.values() if not each.pk], _ROWS_A_STATEMENT)
    return history


def _publish_names(
    arrivals: dict[int, Arriving], older: Collection[int | None], user: User | None, source: Source | None
) -> None:
    """Every wing sees a part that headquarters lists, and must see it under headquarters' own name."""
    history = []
    for ids in chunks(arrivals):
        unpublished = Part.objects.filter(pk__in=ids, name_published=False)
        for pk, name in list(unpublished.values_list("pk", "name")):
            if pk in older and name != arrivals[pk].name:
                history.append(part_change(pk, None, "name", name, arrivals[pk].name))
                Part.objects.filter(pk=pk).update(name=arrivals[pk].name)
        unpublished.update(name_published=True)
    write_changes(history, user, source, ChangeAction.PUBLISHED)


def with_numbers(numbers: Iterable[str], more: Iterable[str]) -> list[str]:
    """Each number once, in the spelling that came first."""
    spellings: dict[str, str] = {}
    for number in (*numbers, *more):
        spellings.setdefault(number_key(number), number)
    return sorted(filter(None, spellings.values()))


def add_numbers(wanted: dict[int, list[str]], reach: Reach | None = None) -> None:
    """Give parts, by id, the numbers that they lack. One that no rule would bring there is one wing's."""
    stored: dict[int, dict[str, PartNumber]] = defaultdict(dict)
    for ids in chunks(wanted):
        for each in PartNumber.objects.filter(part__in=ids):
            stored[each.part_id][number_key(each.number)] = each
    made, published = [], []
    for part_id, numbers in wanted.items():
        open_numbers = [each.number for each in stored[part_id].values() if each.reach != Reach.WING]
        keys, stems = set(map(part_key, open_numbers)), set(map(bare_stem_key, open_numbers))
        for number in with_numbers((), numbers):
            if known := stored[part_id].get(number_key(number)):
                published += [known.pk] if reach == Reach.PUBLISHED else []
                continue
            by_rule = (
                not keys or part_key(number) in keys or (reach is None and bare_stem_key(number) in stems)
            )
            own_reach = reach if reach == Reach.PUBLISHED else Reach.LOGGED if by_rule else Reach.WING
            made.append(PartNumber(part_id=part_id, number=number, reach=own_reach))
    PartNumber.objects.bulk_create(made, _ROWS_A_STATEMENT)
    for ids in chunks(published):
        PartNumber.objects.filter(pk__in=ids).update(reach=Reach.PUBLISHED)


def entries_of(part_ids: Iterable[int], wing_id: int | None = None) -> list[WingPart]:
    entries = WingPart.objects.select_related("part")
    entries = entries if wing_id is None else entries.filter(wing=wing_id)
    return [each for ids in chunks(set(part_ids)) for each in entries.filter(part__in=ids)]


def _known_parts(wing_id: int, part_ids: Iterable[int]) -> dict[int, Part]:
    parts = Part.objects.known_to(wing_id).prefetch_related("numbers")
    return {part.pk: part for ids in chunks(set(part_ids)) for part in parts.filter(pk__in=ids)}


def numbers_in_use(part_ids: Iterable[int]) -> dict[tuple[int, int | None], set[str]]:
    """By part and wing, for each wing that has data of the part. A row with no number gives ""."""
    used = defaultdict(set)
    for ids in chunks(set(part_ids)):
        for rows in data_of_parts():
            named = rows.filter(part__in=ids).values_list("part", "squadron__wing", "part_number")
            for part_id, wing_id, number in named.order_by().distinct():
                used[part_id, wing_id].add(number)
    return dict(used)


def adopt(part_ids: Iterable[int]) -> None:
    """Before a part that is the same to all gets an entry, each wing that has it gets one."""
    for ids in chunks(set(part_ids)):
        parts = Part.objects.filter(pk__in=ids, entries=None).in_bulk()
        entries = []
        for (part_id, wing_id), numbers in numbers_in_use(parts).items():
            if wing_id:
                part = parts[part_id]
                own = {"name": part.name, "names": [part.name], "interval": part.interval}
                entries.append(
                    WingPart(part=part, wing_id=wing_id, numbers=with_numbers((), sorted(numbers)), **own)
                )
        WingPart.objects.bulk_create(entries, _ROWS_A_STATEMENT)


def follow_entries(part_ids: Iterable[int]) -> None:
    """Until it publishes, headquarters sees a name and a TBO that some wing has; a logged one, if it can."""
    of_part = defaultdict(list)
    for entry in sorted(entries_of(part_ids), key=lambda entry: entry.by_hand):
        if not entry.merged_into_id:
            of_part[entry.part].append(entry)
    for part, entries in of_part.items():
        for name in ("name", "interval"):
            values = [value for entry in entries if (value := getattr(entry, name))] or [None]
            if not getattr(part, f"{name}_published") and getattr(part, name) not in values:
                Part.objects.filter(pk=part.pk).update(**{name: values[0]})


def withdraw_intervals(
    given: Collection[tuple[int, int, float | None]], user: User | None, source: Source | None
) -> None:
    """`given` has the part, squadron and TBO of rows that are gone.

    A TBO that only those rows gave a wing yields to that of its remaining rows, or to none.
    """
    wings = dict(Squadron.objects.values_list("pk", "wing"))
    gone = {(part_id, wings[squadron_id], interval) for part_id, squadron_id, interval in given}
    history = []
    for ids in chunks({part_id for part_id, _wing, _interval in gone}):
        remaining: dict[tuple[int, int], Counter[float | None]] = defaultdict(Counter)
        for rows in (Record.objects.filter(part__in=ids), ReportedResult.objects.filter(part__in=ids)):
            counts = rows.values_list("part", "squadron__wing", "interval").annotate(Count("pk"))
            for part_id, wing_id, interval, count in counts:
                remaining[part_id, wing_id][interval] += count
        for entry in entries_of(ids):
            place, old = (entry.part_id, entry.wing_id), entry.interval
            if old and (*place, old) in gone and old not in remaining[place] and not entry.interval_stated:
                entry.interval = next((each for each, _count in remaining[place].most_common() if each), None)
                entry.save(update_fields=["interval"])
                if not entry.part.interval_published:
                    history.append(part_change(*place, "interval", old, entry.interval))
        follow_entries(ids)
    write_changes(history, user, source)


def carry_entries(squadron: Squadron, former_wing_id: int) -> None:
    """A squadron that moves takes its names and TBOs along, for the parts that its new wing lacks."""
    numbers = defaultdict(list)
    for rows in data_of_parts():
        for part_id, number in rows.filter(squadron=squadron).values_list("part", "part_number").distinct():
            numbers[part_id].append(number)
    arrivals: list[tuple[int, Arriving]] = [
        (entry.part_id, Arrival(entry.name, numbers[entry.part_id], entry.part.unit, entry.interval))
        for entry in entries_of(numbers, former_wing_id)
    ]
    _write_entries(squadron.wing_id, arrivals)


def wing_intervals(part_ids: Iterable[int]) -> dict[tuple[int, int], float | None]:
    """By part and wing, where the wing's own TBO applies. Elsewhere it is the part's."""
    entries = WingPart.objects.filter(part__interval_published=False)
    return {
        (part_id, wing_id): interval
        for ids in chunks(set(part_ids))
        for part_id, wing_id, interval in entries.filter(part__in=ids).values_list("part", "wing", "interval")
    }


def with_own_parts(rows: AnyRows) -> AnyRows:
    """Give each row's `part` the name and TBO that its squadron's wing knows, in one query."""
    entries = WingPart.objects.values_list("part", "wing__squadrons", "name", "interval")
    own = {
        (part_id, squadron_id): (name, interval)
        for ids in chunks({row.part_id for row in rows})
        for part_id, squadron_id, name, interval in entries.filter(part__in=ids)
    }
    for row in rows:
        if known := own.get((row.part_id, row.squadron_id)):
            row.part = part = copy(row.part)  # rows of several wings may share one instance
            part.name = part.name if part.name_published else known[0]
            part.interval = part.interval if part.interval_published else known[1]
    return rows
