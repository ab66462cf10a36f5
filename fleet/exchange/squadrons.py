"""A squadron's parcel: all of its real data as it stands, so that the latest parcel is all that matters."""

from collections.abc import Iterable
from typing import Any

from django.db.models import Q

from analysis.messages import Message, gettext_noop
from fleet.accounts.models import Squadron
from fleet.exchange.copying import Copier, Row, checked, pack, rows_of, unpack
from fleet.exchange.models import Copy, ParcelKind
from fleet.exchange.squadron_parts import PartsHere, sent_parts
from fleet.flying.models import LISTING_FIELDS, FlyingHours, Listing, LogPeriod
from fleet.flying.selectors import parts_lists
from fleet.flying.writing import touch_fleet, withdraw
from fleet.imports.additions import aircraft_ids
from fleet.imports.models import Sighting
from fleet.ranking.models import Finding
from fleet.records import none_reached
from fleet.records.bulk import chunks
from fleet.records.history import FieldChange, write_changes
from fleet.records.installed import settle_installed
from fleet.records.models import (
    Aircraft,
    AircraftType,
    Change,
    NoneReached,
    Origin,
    Record,
    ReportedResult,
    Source,
    data_of_parts,
)
from fleet.records.unused import forget_unused

MODELS: dict[str, Any] = {
    "files": Source,
    "records": Record,
    "corrections": Change,
    "reported": ReportedResult,
    "periods": LogPeriod,
    "hours": FlyingHours,
    "listings": Listing,
    "findings": Finding,
    "statements": NoneReached,
}
_STATEMENTS = ("periods", "hours", "listings")
SET_ASIDE = "Replaced by a parcel"

_OWN_SET_ASIDE = gettext_noop(
    "This squadron also has data that was entered here: records, %(records)s; periods, hours and rows of "
    "parts lists, %(others)s. It would count twice, so it is excluded or withdrawn. Undoing the parcel "
    "brings it back."
)
_OWN_REPORTED = gettext_noop("Reported results that were uploaded here for this squadron stay: %(count)s.")


def contents_of_squadron(squadron: Squadron) -> dict[str, Any]:
    """Call it inside `changing_records`, so that all the tables are of one moment."""
    real = {"squadron": squadron, "part__origin": Origin.REAL}
    tables = {
        "records": rows_of(Record.objects.filter(**real)),
        "corrections": rows_of(Change.objects.filter(**real).exclude(record=None)),
        "reported": rows_of(ReportedResult.objects.filter(**real)),
        "periods": rows_of(LogPeriod.objects.filter(squadron=squadron, origin=Origin.REAL)),
        "hours": rows_of(FlyingHours.objects.filter(squadron=squadron, origin=Origin.REAL)),
        "listings": _own_listings(squadron),
    }
    _trace_to_files_with_periods(squadron, tables["records"])
    holding = none_reached.holding(NoneReached.objects.filter(**real))
    tables["statements"] = rows_of(NoneReached.objects.filter(pk__in=[each.pk for each in holding]))
    part_ids = {row["part"] for name in ("records", "reported", "listings") for row in tables[name]}
    findings = rows_of(Finding.objects.filter(Q(wing=None) | Q(wing=squadron.wing_id)))
    tables["findings"] = [
        row | {"alert": _sent_alert(row["alert"])} for row in findings if row["part"] in part_ids
    ]
    source_ids = {row.get("source") for rows in tables.values() for row in rows}
    tables["files"] = [
        row for row in rows_of(Source.objects.filter(origin=Origin.REAL)) if row["id"] in source_ids
    ]
    return {name: pack(rows) for name, rows in tables.items()} | {
        "parts": sent_parts(part_ids, squadron.wing_id)
    }


def _own_listings(squadron: Squadron) -> list[Row]:
    """The parts list as it applies to the squadron, wherever the site has added to headquarters'."""
    from_headquarters = Copy.objects.filter(topic=ParcelKind.PARTS_LIST, table="listings").values("our_id")
    own = Listing.objects.standing().filter(
        Q(squadron=None) | Q(squadron__wing=squadron.wing_id), origin=Origin.REAL
    )
    own = own.exclude(pk__in=from_headquarters).exclude(part=None)
    type_ids = dict(AircraftType.objects.values_list("name", "pk"))
    latest = {(type_ids[row["aircraft_type"]], row["part"]): row for row in rows_of(own)}
    lists = {
        fleet[1]: listed for fleet, listed in parts_lists([squadron.pk]).items() if fleet[2] == Origin.REAL
    }
    return [
        row
        | {name: getattr(lists[type_id][part_id], name) for name in LISTING_FIELDS}
        | {"id": f"{type_id} {part_id}"}
        for (type_id, part_id), row in latest.items()
    ]


def _trace_to_files_with_periods(squadron: Squadron, records: list[Row]) -> None:
    """An undated failure lies in a period if any file with one holds it, but only one file can travel."""
    dated = set(
        LogPeriod.objects.standing()
        .filter(squadron=squadron)
        .exclude(source=None)
        .values_list("source", flat=True)
    )
    seen = Sighting.objects.filter(record__squadron=squadron, upload__in=dated).order_by("-pk")
    traces = {pk: trace for pk, *trace in seen.values_list("record", "upload", "sheet", "row")}
    for row in records:
        if (
            row["id"] in traces
            and row["failed"]
            and not row["removed_on"]
            and row["source"] not in (None, *dated)
        ):
            row["source"], row["sheet"], row["row"] = traces[row["id"]]


def _sent_alert(alert: Row | None) -> Row | None:
    """Its filters hold this site's ids."""
    if not alert:
        return None
    aircraft_type = AircraftType.objects.filter(pk=alert["filters"].get("aircraft_type")).first()
    return alert | {"filters": {"aircraft_type": aircraft_type.name} if aircraft_type else {}}


def store_squadron(copier: Copier, contents: dict[str, Any] | None) -> None:
    """With no contents, take away all that its parcels brought."""
    squadron: Any = copier.parcel.squadron
    sent = {name: unpack(model, contents[name]) if contents else [] for name, model in MODELS.items()}
    _touch(copier, squadron)
    parts = PartsHere(copier, squadron, contents["parts"] if contents else [])
    here = {"squadron_id": squadron.pk}
    files = {"source": copier.copy("files", Source, sent["files"], site=copier.parcel.site.name, **here)}

    for name in ("records", "reported", "listings"):
        for row in sent[name]:
            row["part"] = parts.of_row(row)
    record_ids = _copy_records(copier, squadron, sent["records"], files)
    part_of = {row["id"]: row["part"] for row in sent["records"]}
    corrections = [row | {"part": part_of[row["record"]]} for row in sent["corrections"]]
    copier.copy("corrections", Change, corrections, files | {"record": record_ids}, **here)
    for name in ("reported", *_STATEMENTS):
        copier.copy(name, MODELS[name], sent[name], files, **here)
    _copy_findings(copier, squadron, sent["findings"], parts)
    copier.finish()

    if contents:
        _set_own_aside(copier, squadron)
    settle_installed(squadron.pk, parts.regrouped() if contents else _bring_own_back(copier))
    _copy_statements(copier, squadron, sent["statements"], parts)
    _touch(copier, squadron)
    forget_unused(copier.entry.part_ids)


def _touch(copier: Copier, squadron: Squadron) -> None:
    for rows in data_of_parts():
        copier.entry.touch(
            rows.filter(squadron=squadron, part__origin=Origin.REAL).values_list("part", flat=True).distinct()
        )
    for model in (LogPeriod, FlyingHours):
        for type_id in set(model.objects.filter(squadron=squadron).values_list("aircraft_type", flat=True)):
            touch_fleet(copier.entry, squadron.pk, type_id, Origin.REAL)


def _copy_records(
    copier: Copier, squadron: Squadron, rows: list[Row], files: dict[str, Any]
) -> dict[Any, int]:
    number = Aircraft._meta.get_field("number")
    for row in rows:
        row["aircraft"] = (
            (squadron.pk, copier.type_id(row["aircraft_type"]), row["aircraft"]) if row["aircraft"] else None
        )
    named = {row["aircraft"] for row in rows} - {None}
    aircraft = aircraft_ids((*each[:2], checked(number, each[2])) for each in named)
    ended = {row["id"]: unit for row in rows if (unit := row.pop("ended_unit", None))}
    ids = copier.copy("records", Record, rows, files | {"aircraft": aircraft}, squadron_id=squadron.pk)
    for removal, unit in ended.items():
        Record.objects.filter(pk=ids[removal]).update(ended_unit=ids.get(unit))
    return ids


def _copy_findings(copier: Copier, squadron: Squadron, rows: list[Row], parts: PartsHere) -> None:
    for row in rows:
        if alert := row.get("alert"):
            filters = {
                name: copier.type_id(value)
                for name, value in alert["filters"].items()
                if name == "aircraft_type"
            }
            row["alert"] = alert | {"filters": {"wing": squadron.wing_id, "squadron": squadron.pk, **filters}}
    ids = copier.copy("findings", Finding, rows, {"part": parts.ids}, wing_id=squadron.wing_id)
    for row in rows:
        Finding.objects.filter(pk=ids[row["id"]]).update(
            updated_at=row["updated_at"]
        )  # saving has set it to now


def _copy_statements(copier: Copier, squadron: Squadron, rows: list[Row], parts: PartsHere) -> None:
    """Only those that held at the site were sent. One lapses where its part is not the same here."""
    NoneReached.objects.filter(squadron=squadron, part__origin=Origin.REAL).delete()
    unchanged = parts.as_at_the_site()
    for row in rows:
        if row["part"] in unchanged:
            values = copier.resolved(NoneReached, row, {"part": parts.ids})
            none_reached.renew(NoneReached(squadron=squadron, **values))


def _set_own_aside(copier: Copier, squadron: Squadron) -> None:
    def own(table: str) -> Any:
        return (
            MODELS[table]
            .objects.filter(squadron=squadron)
            .exclude(pk__in=copier.copies(table).values("our_id"))
        )

    record_ids = list(
        own("records").filter(part__origin=Origin.REAL, exclusion="").values_list("pk", flat=True)
    )
    _set_exclusion(copier, record_ids, "", SET_ASIDE)
    copier.set_aside("records", record_ids)
    others = 0
    for table in _STATEMENTS:
        rows = own(table).standing().filter(origin=Origin.REAL)
        copier.set_aside(table, list(rows.values_list("pk", flat=True)))
        others += withdraw(copier.entry, copier.user, rows)
    if record_ids or others:
        copier.notes.append(
            Message("own-set-aside", _OWN_SET_ASIDE, {"records": len(record_ids), "others": others})
        )
    if count := own("reported").filter(part__origin=Origin.REAL).count():
        copier.notes.append(Message("own-reported", _OWN_REPORTED, {"count": count}))


def _bring_own_back(copier: Copier) -> set[int]:
    """Gives the parts of the records."""
    for table in _STATEMENTS:
        for ids in chunks(copier.take_back(table)):
            # Not those of an upload that has been undone meanwhile.
            rows = MODELS[table].objects.filter(pk__in=ids, source__upload__undone_at=None)
            rows.update(withdrawn_at=None, withdrawn_by=None)
    return _set_exclusion(copier, copier.take_back("records"), SET_ASIDE, "")


def _set_exclusion(copier: Copier, record_ids: Iterable[int], old: str, new: str) -> set[int]:
    changes = []
    for ids in chunks(record_ids):
        records = Record.objects.filter(pk__in=ids, exclusion=old)
        changes += [
            FieldChange(*row, "exclusion", old, new) for row in records.values_list("part", "pk", "squadron")
        ]
        records.update(exclusion=new, revision=copier.entry.revision)
    write_changes(changes, copier.user)
    return {change.part_id for change in changes}
