"""The parts that a squadron's parcel names, and which parts they are at headquarters.

The squadron's own merges and splits hold there for its records, except against what has been published.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import asdict, dataclass
from typing import Any

from analysis.messages import Message, gettext_noop
from fleet.accounts.models import Squadron
from fleet.exchange.copying import Copier, Row, checked
from fleet.logs.parts import number_key, part_key
from fleet.logs.values.identifiers import bare_stem_key
from fleet.records.bulk import chunks
from fleet.records.models import HEADQUARTERS, Origin, Part, PartNumber, Reach, Record, WingPart
from fleet.records.selectors import stated_intervals
from fleet.records.wing_parts import (
    Arrival,
    add_numbers,
    enter_parts,
    entries_of,
    follow_entries,
    force_parts_for,
    with_numbers,
)

_LIST_BEHIND = gettext_noop(
    "Parts for which the site lacks a name, TBO or P/N that is published here: %(count)s. What is published "
    "holds here. Send the site the parts list, so that its ranking is the same."
)


@dataclass(frozen=True)
class SentPart:
    id: int
    name: str
    logged_name: str
    unit: str
    interval: float | None
    interval_stated: bool
    numbers: list[str]
    # Those that are here by the site's own choice, which binds no other wing.
    merged_numbers: list[str]

    def check(self) -> None:
        texts = (self.name, self.logged_name, *self.numbers, *self.merged_numbers)
        check_of_a_part(
            [("unit", self.unit), ("interval", self.interval), *(("name", each) for each in texts)]
        )


def check_of_a_part(values: Iterable[tuple[str, Any]]) -> None:
    """Each must fit the field of that name as it is. A P/N has the limits of a name."""
    for name, value in values:
        if name not in ("unit", "name", "interval") or checked(Part._meta.get_field(name), value) != value:
            raise ValueError(name)


def sent_parts(part_ids: Collection[int], wing_id: int) -> list[Row]:
    stated = {part_id for part_id, wing in stated_intervals(part_ids) if wing in (None, wing_id)}
    logged_names = {own.part_id: own.names[0] for own in entries_of(part_ids, wing_id) if own.names}
    sent = []
    for ids in chunks(sorted(part_ids)):
        for part in (
            Part.objects.known_to(wing_id).filter(pk__in=ids).prefetch_related("numbers").order_by("pk")
        ):
            keys = set(map(number_key, part.part_numbers))
            first = min(
                (each for each in part.numbers.all() if number_key(each.number) in keys),
                key=lambda each: (each.reach == Reach.WING, each.pk),
                default=None,
            )
            merged = {number_key(each.number) for each in part.numbers.all() if each.reach == Reach.WING}
            main = [
                number
                for number in part.part_numbers
                if first
                and (
                    part_key(number) == part_key(first.number)
                    or (
                        bare_stem_key(number) == bare_stem_key(first.number)
                        and number_key(number) not in merged
                    )
                )
            ]
            others = [number for number in part.part_numbers if number not in main]
            name = logged_names.get(part.pk, part.name)
            sent.append(
                asdict(
                    SentPart(
                        part.pk, part.name, name, part.unit, part.interval, part.pk in stated, main, others
                    )
                )
            )
    return sent


class PartsHere:
    """Finds or makes the part here for each that was sent, and gives the wing the site's names and TBOs."""

    def __init__(self, copier: Copier, squadron: Squadron, rows: Sequence[Row]) -> None:
        self.copier, self.squadron = copier, squadron
        self.sent = {each.id: each for each in (SentPart(**row) for row in rows)}
        for each in self.sent.values():
            each.check()
        published = PartNumber.objects.filter(reach=Reach.PUBLISHED, part__origin=Origin.REAL).order_by(
            "-part"
        )
        self.published: dict[tuple[str, str], int] = {}
        for unit, number, part_id in published.values_list("part__unit", "number", "part"):
            self.published[unit, number_key(number)] = part_id
            self.published.setdefault((unit, f" {part_key(number)}"), part_id)
        self.ids = self._enter()
        copier.relink("parts", {str(their_id): pk for their_id, pk in self.ids.items()})

    def of_row(self, row: Row) -> int:
        """For a row with `part` and `part_number`."""
        return self._published_as(self.sent[row["part"]], row["part_number"]) or self.ids[row["part"]]

    def regrouped(self) -> set[int]:
        """Our parts that are not just one of the site's."""
        theirs_of = defaultdict(set)
        for each in self.sent.values():
            for our_id in self._all_of(each):
                theirs_of[our_id].add(each.id)
        return {
            pk
            for pk, theirs in theirs_of.items()
            if len(theirs) > 1 or len(self._all_of(self.sent[min(theirs)])) > 1
        }

    def as_at_the_site(self) -> set[int]:
        """The site's ids of the parts that have the same records here, and no other TBO set for them."""
        regrouped, stated = self.regrouped(), stated_intervals(self.ids.values())
        return {
            their_id
            for their_id, pk in self.ids.items()
            if pk not in regrouped
            and stated.get((pk, None), stated.get((pk, self.squadron.wing_id)))
            in (None, self.sent[their_id].interval)
        }

    def _all_of(self, sent: SentPart) -> set[int]:
        numbers = (*sent.numbers, *sent.merged_numbers)
        return {self.ids[sent.id], *filter(None, (self._published_as(sent, number) for number in numbers))}

    def _published_as(self, sent: SentPart, number: str) -> int | None:
        exact = self.published.get((sent.unit, number_key(number)))
        return exact or self.published.get((sent.unit, f" {part_key(number)}")) if self.published else None

    def _enter(self) -> dict[int, int]:
        wing_id, sent = self.squadron.wing_id, list(self.sent.values())
        arrivals = []
        for each in sent:
            known_id = next(filter(None, (self._published_as(each, number) for number in each.numbers)), None)
            numbers = [
                number for number in each.numbers if self._published_as(each, number) in (None, known_id)
            ]
            arrivals.append(Arrival(each.logged_name, numbers, each.unit, each.interval, known_id))
        joined = force_parts_for(HEADQUARTERS, Origin.REAL, arrivals)
        # A part that the rules give no place keeps the one that an earlier parcel made for it.
        earlier = self.copier.links("parts")
        free = dict(Part.objects.filter(merged_into=None, entries__wing=wing_id).values_list("pk", "unit"))
        taken = {*joined, *self.published.values()}
        for place, each in enumerate(sent):
            if (
                not joined[place]
                and free.get(pk := earlier.get(str(each.id), 0)) == each.unit
                and pk not in taken
            ):
                joined[place] = pk
            elif not joined[place]:
                joined[place] = Part.objects.create(
                    name=each.logged_name, unit=each.unit, interval=each.interval
                ).pk
        arrivals = [
            each._replace(known_id=pk, interval=None) for each, pk in zip(arrivals, joined, strict=True)
        ]
        parts = enter_parts(wing_id, Origin.REAL, arrivals, self.copier.user)
        self.ids = {each.id: part.pk for each, part in zip(sent, parts, strict=True)}
        self._follow_the_site()
        return self.ids

    def _follow_the_site(self) -> None:
        wing_id = self.squadron.wing_id
        sisters = Record.objects.filter(squadron__wing=wing_id).exclude(squadron=self.squadron)
        shared = set(sisters.values_list("part", flat=True).distinct())
        entries = {
            own.part_id: own
            for own in entries_of({pk for each in self.sent.values() for pk in self._all_of(each)}, wing_id)
        }
        merged: dict[int, list[str]] = defaultdict(list)
        behind = self.regrouped()
        # Backwards, so that of several which are one part here, the oldest gives the name.
        for each in reversed(self.sent.values()):
            for part_id in self._all_of(each):
                own = entries.setdefault(part_id, WingPart(part_id=part_id, wing_id=wing_id, name=each.name))
                every = (*each.numbers, *each.merged_numbers)
                numbers = [n for n in every if (self._published_as(each, n) or self.ids[each.id]) == part_id]
                merged[part_id] += numbers
                own.numbers, own.merged_into = with_numbers(own.numbers, numbers), None
                own.names = list(dict.fromkeys([*own.names, each.logged_name, each.name]))
                # Another squadron of the wing may have given its own, which only a person's choice overrules.
                if part_id not in shared or each.name != each.logged_name:
                    own.name = each.name
                if part_id not in shared or each.interval_stated or own.interval is None:
                    own.interval, own.interval_stated = each.interval, each.interval_stated
                own.save()
                part = own.part
                if (part.name_published and part.name != each.name) or (
                    part.interval_published
                    and (part.interval, bool(part.interval)) != (each.interval, each.interval_stated)
                ):
                    behind.add(part_id)
        add_numbers(merged, Reach.WING)
        follow_entries(entries)
        if behind:
            self.copier.notes.append(Message("parts-list-behind", _LIST_BEHIND, {"count": len(behind)}))
