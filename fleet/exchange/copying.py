"""Packing a table's rows, and making the rows here the same as those of a parcel.

Every plain field of a model travels, so a new field needs no change here. A reference travels as a name,
or as the sender's id, and is looked up on arrival.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from django.db import models
from django.db.models import QuerySet

from analysis.messages import Message
from fleet.accounts.models import User
from fleet.exchange.models import Copy, Parcel
from fleet.imports.undoing import delete_in_shares
from fleet.records.bulk import chunks, insert_rows
from fleet.records.catalogue import aircraft_type_named
from fleet.records.ledger import Entry
from fleet.records.models import Aircraft, AircraftType
from fleet.rest.parsers import UNSTORABLE

Row = dict[str, Any]
Packed = dict[str, list[Any]]

_NAMED_BY = {User: "username", AircraftType: "name", Aircraft: "number"}
# They say where a row stands at its own site, or are secrets of that site.
_STAYS = {
    "id",
    "revision",
    "squadron",
    "wing",
    "origin",
    "site",
    "code",
    "resume_code",
    "secret",
}
# A row that differs only in these is not counted as changed.
_BOOKKEEPING = {"source_id", "part_id", "record_id", "ended_unit_id"}
_ROWS_A_STATEMENT = 500


class UnknownColumn(Exception):
    """The sender has a field that this version lacks, and taking the rest would lose it."""


def _fields(model: type[models.Model]) -> dict[str, Any]:
    return {each.name: each for each in model._meta.concrete_fields if each.name not in _STAYS}


def rows_of(rows: QuerySet[Any]) -> list[Row]:
    """Oldest first, each with its `id`."""
    fields = _fields(rows.model)
    lookups = [
        f"{name}__{_NAMED_BY[each.related_model]}" if each.related_model in _NAMED_BY else name
        for name, each in fields.items()
    ]
    return [
        dict(zip(("id", *fields), row, strict=True))
        for row in rows.order_by("pk").values_list("pk", *lookups)
    ]


def pack(rows: Sequence[Row]) -> Packed:
    """By column, which compresses well."""
    return {name: [row[name] for row in rows] for name in (rows[0] if rows else ())}


def unpack(model: type[models.Model], packed: Packed) -> list[Row]:
    """With each value as its field holds it. References are as they were sent."""
    fields = _fields(model)
    if unknown := packed.keys() - fields.keys() - {"id"}:
        raise UnknownColumn(*unknown)
    columns = [
        column
        if name == "id" or fields[name].is_relation or isinstance(fields[name], models.JSONField)
        else list(map(cache(lambda value, name=name: checked(fields[name], value)), column))
        for name, column in packed.items()
    ]
    return [dict(zip(packed, values, strict=True)) for values in zip(*columns, strict=True)]


def checked(field: Any, sent: Any) -> Any:
    value = None if sent is None else field.to_python(sent)
    field.run_validators(value)
    is_unknown_choice = field.choices and value and value not in dict(field.flatchoices)
    is_unstorable = isinstance(value, str) and UNSTORABLE.search(value)
    if is_unknown_choice or is_unstorable or (isinstance(value, float) and not math.isfinite(value)):
        raise ValueError(field.name)
    return value


@dataclass
class Copier:
    """Works inside `changing_records`. Call `finish` last: until then, rows that have gone still stand."""

    parcel: Parcel
    entry: Entry
    user: User
    counts: dict[str, Counter[str]] = field(default_factory=lambda: defaultdict(Counter))
    notes: list[Message] = field(default_factory=list)
    _gone: list[tuple[type[models.Model], list[int]]] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.type_id: Callable[[str], int] = cache(self._type_id)
        self.person_id: Callable[[str | None], int | None] = cache(self._person_id)

    def links(self, table: str) -> dict[str, int]:
        """Our ids, by the sender's."""
        return dict(self.copies(table).values_list("their_id", "our_id"))

    def copies(self, table: str) -> QuerySet[Copy]:
        return Copy.objects.filter(topic=self.parcel.topic, table=table)

    def relink(self, table: str, links: Mapping[str, int]) -> None:
        if links != self.links(table):
            self.copies(table).delete()
            rows = ((self.parcel.topic, table, *link) for link in links.items())
            insert_rows(Copy, ["topic", "table", "their_id", "our_id"], rows)

    def copy(
        self,
        table: str,
        model: Any,
        rows: Sequence[Row],
        references: Mapping[str, Mapping[Any, int | None]] | None = None,
        **fixed: Any,
    ) -> dict[Any, int]:
        """Make the table's copies just these rows, in this order. Gives our ids by the sender's.

        `references` has, by field, our ids by the values sent. `fixed` values are given to every row.
        """
        linked, counts = self.links(table), self.counts[table]
        wanted = {row["id"]: self.resolved(model, row, references or {}) | fixed for row in rows}
        names = list(next(iter(wanted.values()), ()))
        stored = {
            row["pk"]: row
            for ids in chunks(linked.values())
            for row in model.objects.filter(pk__in=ids).values("pk", *names)
        }
        stamp = {"revision": self.entry.revision} if hasattr(model, "revision") else {}
        ours: dict[Any, int] = {}
        made: dict[Any, models.Model] = {}
        last = 0
        for their_id, values in wanted.items():
            old = stored.get(linked.get(str(their_id)))
            differing = {name for name in names if old and old[name] != values[name]}
            counts["new" if not old else "changed" if differing - _BOOKKEEPING else "same"] += 1
            # Which of two rows came later can decide which counts, so ids keep the sender's order.
            if made or not old or old["pk"] < last:
                made[their_id] = model(**values, **stamp)
            else:
                ours[their_id] = last = old["pk"]
                if differing:
                    model.objects.filter(pk=last).update(
                        **{name: values[name] for name in differing}, **stamp
                    )
        model.objects.bulk_create(made.values(), _ROWS_A_STATEMENT)
        ours |= {their_id: row.pk for their_id, row in made.items()}
        counts["removed"] = len(stored) - counts["changed"] - counts["same"]
        self._gone.append((model, sorted(stored.keys() - ours.values())))
        self.relink(table, {str(their_id): pk for their_id, pk in ours.items()})
        return ours

    def resolved(self, model: Any, row: Row, references: Mapping[str, Mapping[Any, int | None]]) -> Row:
        values = {}
        for name, value in row.items():
            if name == "id":
                continue
            related = model._meta.get_field(name).related_model
            if related is User:
                value = self.person_id(value)
            elif related is AircraftType:
                value = self.type_id(value)
            elif name in references and value is not None:
                value = references[name][value]
            values[f"{name}_id" if related else name] = value
        return values

    def set_aside(self, table: str, ids: Collection[int]) -> None:
        """Remember rows of this site's own that were taken out of use, so that undoing brings them back."""
        table = f"{table} set aside"
        self.relink(table, self.links(table) | {str(pk): pk for pk in ids})

    def take_back(self, table: str) -> list[int]:
        ids = list(self.links(f"{table} set aside").values())
        self.relink(f"{table} set aside", {})
        return ids

    def finish(self) -> None:
        for model, gone in reversed(self._gone):
            for ids in chunks(gone):
                delete_in_shares(model._default_manager.filter(pk__in=ids))
        self._gone.clear()

    def _type_id(self, name: str) -> int:
        return aircraft_type_named(checked(AircraftType._meta.get_field("name"), name)).pk

    def _person_id(self, username: str | None) -> int | None:
        """A stand-in who cannot sign in, so that the history here still says who."""
        if username is None:
            return None
        name = f"{checked(User._meta.get_field('full_name'), username)[:130]}@site-{self.parcel.site_id}"
        person = User.objects.filter(username=name).first()
        if person is None:
            person = User(username=name, full_name=f"{username} ({self.parcel.site})"[:150], is_active=False)
            person.set_unusable_password()
            person.save()
        return person.pk
