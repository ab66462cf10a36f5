"""Expected values follow by hand from the rules in docs/records.md."""

from datetime import UTC, date, datetime

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from fleet.records.installed import settle_installed
from fleet.records.models import Aircraft, AircraftType, Record, Source
from tests.factories import add_records

MARCH, JUNE, JULY = date(2020, 3, 1), date(2020, 6, 1), date(2020, 7, 1)


def upload(squadron):
    return Source.objects.create(squadron=squadron, name="list.xlsx")


def counted_ages(part, squadron):
    settle_installed(squadron.pk, [part.pk])
    units = part.records.counted().filter(kind="installed", squadron=squadron)
    return sorted(units.values_list("age", flat=True))


def test_the_newest_list_counts_whatever_the_order_of_upload(part, squadron):
    add_records(part, squadron, installed=[30, 40], observed_on=JUNE, source=upload(squadron))
    add_records(part, squadron, installed=[10, 20], observed_on=MARCH, source=upload(squadron))
    assert counted_ages(part, squadron) == [30, 40]


def test_taking_the_newer_list_away_brings_the_older_back(part, squadron):
    add_records(part, squadron, installed=[10], observed_on=MARCH)
    add_records(part, squadron, installed=[30], observed_on=JUNE)
    assert counted_ages(part, squadron) == [30]
    Record.objects.filter(age=30).update(exclusion="typed on the wrong part")
    assert counted_ages(part, squadron) == [10]


def test_on_one_date_a_later_upload_replaces_and_the_form_adds(part, squadron):
    add_records(part, squadron, installed=[5], observed_on=JUNE)
    add_records(part, squadron, installed=[10], observed_on=JUNE, source=upload(squadron))
    add_records(part, squadron, installed=[20], observed_on=JUNE, source=upload(squadron))
    add_records(part, squadron, installed=[30], observed_on=JUNE)
    assert counted_ages(part, squadron) == [5, 20, 30]


def test_a_serial_typed_again_on_the_same_date_counts_once(part, squadron):
    add_records(part, squadron, installed=[10], serial="a 1", observed_on=JUNE, source=upload(squadron))
    add_records(part, squadron, installed=[12], serial="A1", observed_on=JUNE)
    assert counted_ages(part, squadron) == [12]


def test_lists_of_other_squadrons_and_aircraft_types_stand_apart(part, squadron, sister_squadron):
    add_records(part, squadron, installed=[10], observed_on=MARCH)
    add_records(part, squadron, installed=[20], observed_on=JUNE, aircraft_type="F-16")
    add_records(part, sister_squadron, installed=[30], observed_on=JULY)
    assert counted_ages(part, squadron) == [10, 20]


@pytest.mark.parametrize(
    ("removal", "still_counts"),
    [
        ({"failures": [150], "removed_on": JULY}, False),
        ({"failures": [900], "removed_on": MARCH}, True),  # overhauled and installed again
        ({"failures": [100], "removed_on": JUNE}, False),
        ({"failures": [150]}, False),
        ({"failures": [50]}, True),
        ({"reached": 1, "removed_on": JULY}, False),
        ({"failures": [150], "removed_on": JULY, "exclusion": "a double entry"}, True),
    ],
)
def test_a_serial_removed_since_the_list_is_not_counted_twice(part, squadron, removal, still_counts):
    add_records(part, squadron, installed=[100], serial="77", observed_on=JUNE)
    add_records(part, squadron, serial="77", **removal)
    assert counted_ages(part, squadron) == ([100] if still_counts else [])


@pytest.fixture
def aircraft(squadron):
    aircraft_type = AircraftType.objects.create(name="C-130H")
    return Aircraft.objects.create(squadron=squadron, aircraft_type=aircraft_type, number="1/23")


def test_without_a_serial_the_aircraft_and_position_decide(part, squadron, aircraft):
    for age, position in ((100, "#1"), (110, "#2")):
        add_records(part, squadron, installed=[age], aircraft=aircraft, position=position, observed_on=JUNE)
    add_records(part, squadron, [150], aircraft=aircraft, position="#2", removed_on=JULY)
    assert counted_ages(part, squadron) == [100]


def test_one_removal_accounts_for_one_of_an_aircrafts_units(part, squadron, aircraft):
    add_records(part, squadron, installed=[50, 140, 400], aircraft=aircraft, observed_on=JUNE)
    add_records(part, squadron, [150], aircraft=aircraft, removed_on=JULY)
    assert counted_ages(part, squadron) == [50, 400]


def test_another_serial_from_the_same_position_is_another_unit(part, squadron, aircraft):
    add_records(part, squadron, installed=[100], serial="1", aircraft=aircraft, position="#1")
    add_records(part, squadron, [150], serial="2", aircraft=aircraft, position="#1")
    assert counted_ages(part, squadron) == [100]


def test_a_serial_moved_to_another_aircraft_and_then_removed_counts_once(part, squadron, aircraft):
    add_records(
        part, squadron, installed=[100], serial="77", aircraft=aircraft, position="#1", observed_on=JUNE
    )
    add_records(part, squadron, [150], serial="77", position="#3", removed_on=JULY)
    assert counted_ages(part, squadron) == []


def test_an_undated_removal_uploaded_before_the_lists_day_did_not_happen_since(part, squadron):
    log = Source.objects.create(squadron=squadron, name="log.xlsx", added_at=datetime(2020, 3, 1, tzinfo=UTC))
    add_records(part, squadron, [900], serial="77", source=log)
    add_records(part, squadron, installed=[100], serial="77", observed_on=JUNE)
    assert counted_ages(part, squadron) == [100]


ENTRIES = st.tuples(st.sampled_from([MARCH, JUNE, JULY]), st.sampled_from(["", "1", "2"]), st.booleans())


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=15)
@given(st.lists(ENTRIES, min_size=1, max_size=6))
def test_settling_step_by_step_ends_as_settling_once(part, squadron, entries):
    Record.objects.all().delete()
    for age, (day, serial, is_installed) in enumerate(entries):
        values = (
            {"installed": [age], "observed_on": day}
            if is_installed
            else {"failures": [age], "removed_on": day}
        )
        add_records(part, squadron, serial=serial, **values)
        stepwise = counted_ages(part, squadron)
    Record.objects.update(superseded=False)
    assert counted_ages(part, squadron) == stepwise
    counted = Record.objects.counted().filter(kind="installed")
    serials = [unit.serial for unit in counted if unit.serial]
    assert len({unit.observed_on for unit in counted}) <= 1
    assert len(serials) == len(set(serials))
