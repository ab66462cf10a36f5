"""Headquarters' parcel for one site: its parts lists, and the names, TBOs and P/Ns that it has published."""

from collections import defaultdict
from dataclasses import asdict, dataclass
from typing import Any

from django.db.models import Q

from fleet.exchange.copying import Copier, pack, rows_of, unpack
from fleet.exchange.models import Site
from fleet.exchange.squadron_parts import check_of_a_part
from fleet.flying.models import Listing
from fleet.logs.parts import number_key, part_key
from fleet.records.models import Origin, Part, PartNumber, Reach, WingPart
from fleet.records.regrouping import gather_numbers, merge_in_force
from fleet.records.unused import forget_unused
from fleet.records.upkeep import publish_details
from fleet.records.wing_parts import add_numbers


@dataclass(frozen=True)
class PublishedPart:
    id: int
    unit: str
    details: dict[str, Any]  # `name`, `interval` or both
    numbers: list[str]
    # By which the site knows the part, where headquarters has published no number.
    site_numbers: list[str]
    site_names: list[str]

    def check(self) -> None:
        texts = [("name", each) for each in (*self.numbers, *self.site_numbers, *self.site_names)]
        check_of_a_part([("unit", self.unit), *self.details.items(), *texts])


def contents_of_parts_list(site: Site) -> dict[str, Any]:
    """It holds nothing of any other wing but what is published."""
    listings = rows_of(
        Listing.objects.standing().filter(squadron=None, origin=Origin.REAL).exclude(part=None)
    )
    entries = defaultdict(list)
    for own in WingPart.objects.filter(wing__in=site.squadrons.values("wing"), merged_into=None):
        entries[own.part_id].append(own)
    listed = {row["part"] for row in listings}
    published = Part.objects.filter(Q(name_published=True) | Q(interval_published=True), origin=Origin.REAL)
    parts = []
    for part in published.filter(merged_into=None).prefetch_related("numbers").order_by("pk"):
        numbers = [each.number for each in part.numbers.all() if each.reach == Reach.PUBLISHED]
        if numbers or entries[part.pk] or part.pk in listed:
            details = {
                name: getattr(part, name)
                for name in ("name", "interval")
                if getattr(part, f"{name}_published")
            }
            own_numbers = [number for own in entries[part.pk] for number in own.numbers]
            own_names = [name for own in entries[part.pk] for name in own.names]
            parts.append(asdict(PublishedPart(part.pk, part.unit, details, numbers, own_numbers, own_names)))
    sent = {part["id"] for part in parts}
    return {
        "parts": parts,
        "listings": pack([row | {"source": None} for row in listings if row["part"] in sent]),
    }


def store_parts_list(copier: Copier, contents: dict[str, Any] | None) -> None:
    """With no contents, take away the lists. What was published stays, since records have moved by it."""
    rows = unpack(Listing, contents["listings"]) if contents else []
    brought = Listing.objects.filter(pk__in=copier.copies("listings").values("our_id")).exclude(part=None)
    copier.entry.touch(brought.values_list("part", flat=True))
    publisher = _Publisher(copier)
    listed = {row["part"] for row in rows}
    parts = [PublishedPart(**each) for each in (contents["parts"] if contents else [])]
    # Those with published numbers first: they may take numbers from the rest.
    ids = {
        each.id: publisher.publish(each, each.id in listed)
        for each in sorted(parts, key=lambda each: not each.numbers)
    }
    copier.copy("listings", Listing, rows, {"part": ids, "source": {}})
    copier.finish()
    copier.entry.touch(brought.values_list("part", flat=True))
    forget_unused(copier.entry.part_ids - set(ids.values()))


class _Publisher:
    def __init__(self, copier: Copier) -> None:
        self.copier = copier
        self.taken: set[int] = set()
        self._read_numbers()

    def _read_numbers(self) -> None:
        self.stored: dict[tuple[str, str], list[PartNumber]] = defaultdict(list)
        for each in (
            PartNumber.objects.filter(part__origin=Origin.REAL).select_related("part").order_by("part")
        ):
            self.stored[each.part.unit, part_key(each.number)].append(each)

    def publish(self, sent: PublishedPart, is_listed: bool) -> int | None:
        """Gives the part's id here, if it has one or needs one."""
        sent.check()
        copier, counts = self.copier, self.copier.counts["published"]
        spellings = self._spellings(sent.unit, sent.numbers)
        held = [
            each
            for each in (*spellings, *self._spellings(sent.unit, sent.site_numbers))
            if each.reach != Reach.WING
        ]
        # A number that was split off at headquarters must not take the part that it has left.
        candidates = [each.part_id for each in held if each.part_id not in self.taken] or self._by_name(sent)
        part = Part.objects.filter(pk__in=candidates[:1]).first()
        if part is None and not (sent.numbers or is_listed):
            return None
        is_new = part is None
        part = part or Part.objects.create(name=sent.details["name"], unit=sent.unit)
        self.taken.add(part.pk)
        published = {
            number_key(each.number)
            for each in spellings
            if each.part_id == part.pk and each.reach == Reach.PUBLISHED
        }
        numbers = [*sent.numbers, *(each.number for each in spellings)]
        has_changed = publish_details(copier.user, copier.entry, part, sent.details)
        if any(each.part_id != part.pk for each in spellings):
            gather_numbers(copier.entry, copier.user, part, numbers)
            self._read_numbers()
            has_changed = True
        elif not published.issuperset(map(number_key, numbers)):
            add_numbers({part.pk: numbers}, Reach.PUBLISHED)
            has_changed = True
        # A part with no number can have been merged only by its name.
        for other in Part.objects.filter(pk__in=self._by_name(sent)) if sent.numbers else ():
            merge_in_force(copier.entry, copier.user, Part.objects.get(pk=part.pk), other)
            has_changed = True
        counts["new" if is_new else "changed" if has_changed else "same"] += 1
        return part.pk

    def _spellings(self, unit: str, numbers: list[str]) -> list[PartNumber]:
        """But not one that an earlier part of this parcel has as its own."""
        found = [each for number in numbers for each in self.stored.get((unit, part_key(number)), ())]
        exact = set(map(number_key, numbers))
        return [each for each in found if number_key(each.number) in exact or each.part_id not in self.taken]

    def _by_name(self, sent: PublishedPart) -> list[int]:
        names = [*sent.site_names, *([] if sent.numbers else [sent.details.get("name", "")])]
        parts = Part.objects.filter(origin=Origin.REAL, unit=sent.unit, merged_into=None, numbers=None)
        named = parts.filter(name__in=names)
        return [pk for pk in named.order_by("pk").values_list("pk", flat=True) if pk not in self.taken]
