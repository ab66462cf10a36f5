from datetime import date

import pytest
from django.core.exceptions import ValidationError

from fleet.counting.installed_lists import Entry, replaced_entries
from fleet.logs import Row
from fleet.records.adding import add_installed_units, current_list
from fleet.records.editing import edit_record
from fleet.records.models import Record
from fleet.records.replacing import logged_replacements, replace_unit
from tests.people import api_of

LISTED, REMOVED = date(2021, 1, 1), date(2021, 6, 1)


def listing(user, part, day, *units):
    return add_installed_units(user, user.squadron, part, "C-130H", day, units)


def replace(user, unit, **values):
    usual = {"removed_on": REMOVED, "age": 450, "failed": True, "reason": "leak", "new_serial": "NEW"}
    return replace_unit(user, unit, **usual | values)


def installed():
    return sorted(Record.objects.counted().filter(kind="installed").values_list("age", "count"))


def test_the_new_unit_takes_exactly_that_units_place_on_the_list(engineer, part):
    first, _second = listing(
        engineer, part, LISTED, {"age": 100, "aircraft": "5/31"}, {"age": 300, "aircraft": "5/31"}
    )
    removal, new = replace(engineer, first, shop_result="pending")
    assert installed() == [(0, 1), (300, 1)]
    assert (removal.failed, removal.failure_mode, removal.shop_result, str(new.aircraft)) == (
        True,
        "leak",
        "pending",
        "5/31",
    )
    assert current_list(part, engineer.squadron, "C-130H").as_of == LISTED
    with pytest.raises(ValidationError, match="no longer on the list"):
        replace(engineer, first)
    replace(engineer, new, removed_on=date(2021, 7, 1), age=20, new_age=7)
    assert installed() == [(7, 1), (300, 1)]


def test_one_of_several_comes_off_and_returns_if_the_removal_is_excluded(engineer, part):
    [three] = listing(engineer, part, LISTED, {"age": 100, "count": 3})
    removal, _new = replace(engineer, three)
    assert installed() == [(0, 1), (100, 2)]
    edit_record(engineer, removal.pk, removal.revision, {"exclusion": "a mistake"})
    assert installed() == [(0, 1), (100, 1), (100, 2)]


@pytest.mark.parametrize(
    ("day", "ages"), [(date(2021, 3, 1), [0, 900]), (REMOVED, [900]), (date(2021, 9, 1), [900])]
)
def test_only_a_list_that_should_hold_the_new_unit_replaces_it(engineer, part, day, ages):
    replace(engineer, *listing(engineer, part, LISTED, {"age": 100, "serial": "A"}))
    listing(engineer, part, day, {"age": 900, "serial": "B"})
    assert [age for age, _count in installed()] == ages


@pytest.mark.parametrize(("age", "kind", "stated"), [(950, "reached", True), (450, "removal", False)])
def test_a_unit_that_had_not_failed_is_a_survivor_only_near_its_tbo(engineer, part, age, kind, stated):
    removal, _new = replace(engineer, *listing(engineer, part, LISTED, {"age": 100}), failed=False, age=age)
    assert (removal.kind, removal.stated_survivor, removal.note) == (kind, stated, "leak")


def test_in_an_export_a_unit_fitted_since_is_no_newer_list():
    assert (
        replaced_entries([Entry("C", 1, LISTED, "A"), Entry("C", 1, REMOVED, "B", False, REMOVED)]) == set()
    )


@pytest.mark.parametrize(
    ("logged", "is_the_same"),
    [
        ({"serial": "a1", "age": 462}, True),
        ({"serial": "A1", "age": 900, "install_date": date(2020, 1, 1)}, True),
        ({"aircraft": "5/31", "position": "NO. 2", "removal_date": date(2021, 6, 3)}, True),
        ({"serial": "A1", "age": 900}, False),
        ({"serial": "A1", "removal_date": date(2022, 6, 1)}, False),
        ({"serial": "A1", "install_date": date(2021, 8, 1)}, False),
        ({"serial": "B2", "aircraft": "5/31", "position": "#2"}, False),
        ({"aircraft": "5/31", "position": "#3"}, False),
    ],
)
def test_which_row_of_a_later_log_is_the_same_removal(logged, is_the_same):
    row = Row("100-1", "PUMP", 450, "hours")
    made = row._replace(
        serial="A1", aircraft="5/31", position="#2", install_date=date(2020, 1, 1), removal_date=REMOVED
    )
    assert logged_replacements([row._replace(**logged)], [made]) == ({0: 0} if is_the_same else {})


def test_the_shops_result_leaves_a_failure_a_failure(engineer, record):
    api = api_of(engineer)
    api.post("/api/v1/records/bulk/", {"ids": [record.pk], "shop_result": "no-fault-found"})
    shown = api.get(f"/api/v1/records/{record.pk}/").json()
    assert (shown["shop_result"], shown["failed"]) == ("no-fault-found", True)
