from datetime import date

import pytest

from fleet.flying import selectors
from fleet.flying.models import FlyingHours, Listing
from fleet.flying.selectors import Fleet
from fleet.flying.writing import Writer, withdraw
from fleet.imports.clearing import clear_origin
from fleet.logs import FlyingRow, ListedPart, Period
from fleet.records.ledger import changing_records
from fleet.records.models import AircraftType, Part, Source
from tests.imports.uploading import log, removal, removals, store_quickly

YEAR = Period(date(2020, 1, 1), date(2020, 12, 31))
PUMP = ListedPart("100-1", "PUMP", "hours", 1000, 2, "29", 500.0)


@pytest.fixture
def type_id(db):
    return AircraftType.objects.create(name="C-130H").pk


def write(what, *arguments, source=None):
    with changing_records(None) as entry:
        return getattr(Writer(entry, None, source), what)(*arguments)


def test_headquarters_list_holds_for_all_and_an_engineers_for_their_wing(
    squadron, sister_squadron, other_squadron, type_id, django_assert_num_queries
):
    write("parts", squadron.pk, type_id, [ListedPart("100-1", "", "", quantity_per_aircraft=4)])
    write("parts", None, type_id, [PUMP])

    ids = [squadron.pk, sister_squadron.pk, other_squadron.pk]
    with django_assert_num_queries(2):
        lists = selectors.parts_lists(ids)
    rows = [lists[Fleet(pk, type_id, "real")][Part.objects.get().pk] for pk in ids]
    assert [(row.quantity_per_aircraft, row.cost) for row in rows] == [(4, 500), (4, 500), (2, 500)]


def test_hours_come_by_upload_oldest_first_and_origins_stay_apart(squadron, type_id):
    first, second = (
        [FlyingRow(YEAR, "A1", hours=300), FlyingRow(YEAR, "A2", hours=1)],
        [FlyingRow(YEAR, "A2")],
    )
    simulated = Source.objects.create(squadron=squadron, name="made up", origin="simulated")
    write("hours", squadron.pk, type_id, first)
    write("hours", squadron.pk, type_id, second)
    write("hours", squadron.pk, type_id, second, source=simulated)

    real = {Fleet(squadron.pk, type_id, "real"): [first, second]}
    assert selectors.flying_hours([squadron.pk]) == real | {(squadron.pk, type_id, "simulated"): [second]}
    clear_origin("simulated", None)
    assert selectors.flying_hours([squadron.pk]) == real


def test_every_change_puts_the_fleets_parts_behind_and_no_others(engineer, outsider, type_id):
    store_quickly(engineer, log(removals(1)))
    store_quickly(outsider, log([removal(1, part="200-1,VALVE")]))
    write("parts", None, type_id, [ListedPart("300-1", "FAN", "hours")])

    def behind(change):
        before = dict(Part.objects.values_list("name", "revision"))
        with changing_records(engineer) as entry:
            change(entry, Writer(entry, engineer))
        return {part.name for part in Part.objects.all() if part.revision > before[part.name]}

    fleet = engineer.squadron_id, type_id
    assert behind(lambda _, writer: writer.period(*fleet, YEAR)) == {"PUMP", "FAN"}
    assert behind(lambda _, writer: writer.hours(*fleet, [FlyingRow(YEAR, hours=9)])) == {"PUMP", "FAN"}
    assert behind(lambda entry, _: withdraw(entry, engineer, FlyingHours.objects.all())) == {"PUMP", "FAN"}
    assert behind(lambda _, writer: writer.parts(*fleet, [PUMP])) == {"PUMP"}
    assert behind(lambda entry, _: withdraw(entry, engineer, Listing.objects.filter(name="FAN"))) == {"FAN"}
