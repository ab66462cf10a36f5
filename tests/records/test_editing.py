import threading
from datetime import date

import pytest
from django.core.exceptions import ValidationError
from django.db import connection
from django.http import Http404

from fleet.jobs.models import Job
from fleet.records import editing
from fleet.records.adding import add_record
from fleet.records.editing import StaleEdit, StaleSelection, edit_many, edit_record
from fleet.records.ledger import current_revision
from fleet.records.models import Aircraft, Change, Part, Record
from tests.factories import add_records, make_part


def edit(user, record, **values):
    record.refresh_from_db()
    return edit_record(user, record.pk, record.revision, values)


def add(user, **values):
    return add_record(
        user, user.squadron, None, {"aircraft_type": "C-130H", "age": 10, "unit": "hours"} | values
    )


def test_a_correction_keeps_the_old_value_and_refits_that_part_alone(engineer, squadron, part, record):
    add_records(make_part("VALVE", "200"), squadron, [5])
    edit(engineer, record, age=120, serial="A1")
    assert list(Change.objects.values_list("field", "old", "new", "user")) == [
        ("age", 100.5, 120, engineer.pk)
    ]
    assert [job.arguments for job in Job.objects.filter(state="queued")] == [{"part_ids": [part.pk]}]


def test_saving_the_same_values_changes_nothing(engineer, record):
    before = current_revision()
    edit(engineer, record, age=100.5, aircraft="", aircraft_type="C-130H")
    assert (current_revision(), Change.objects.count()) == (before, 0)


def test_of_two_simultaneous_edits_one_is_saved_and_one_refused(transactional_db, engineer, record):
    outcomes, start = {}, threading.Barrier(2)

    def correct(age):
        start.wait()
        try:
            outcomes["saved"] = edit_record(engineer, record.pk, 0, {"age": age}).age
        except StaleEdit as stale:
            outcomes["refused"] = stale.clashes
        finally:
            connection.close()

    threads = [threading.Thread(target=correct, args=[age]) for age in (1, 2)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert outcomes["refused"] == [("age", outcomes["saved"], 3 - outcomes["saved"])]
    assert (Record.objects.get().age, Change.objects.count()) == (outcomes["saved"], 1)


def test_an_early_removal_marked_s_is_no_survivor(engineer, record):
    assert not edit(engineer, record, failed=False).is_survivor
    with pytest.raises(ValidationError, match="below the TBO"):
        edit(engineer, record, kind="reached")


def test_a_unit_that_reached_tbo_can_be_marked_f_and_put_back(engineer, part, squadron):
    [record] = add_records(part, squadron, reached=1)
    failed = edit(engineer, record, failed=True, kind="reached")
    assert (failed.kind, failed.is_survivor) == ("removal", False)
    restored = edit(engineer, record, kind="reached")
    assert (restored.failed, restored.is_survivor) == (False, True)


@pytest.mark.parametrize(
    "values",
    [
        {"failed": True},
        {"kind": "removal"},
        {"removed_on": date(2020, 1, 1)},
        {"observed_on": date(2999, 1, 1)},
    ],
)
def test_an_installed_unit_refuses_what_only_a_removal_has(engineer, part, squadron, values):
    [unit] = add_records(part, squadron, installed=[10])
    with pytest.raises(ValidationError) as refusal:
        edit(engineer, unit, **values)
    assert refusal.value.error_dict.keys() == values.keys()


def test_dates_out_of_order_are_refused_but_a_logs_own_do_not_block_a_correction(engineer, part, squadron):
    [record] = add_records(part, squadron, [5], installed_on=date(2020, 2, 1), removed_on=date(2020, 1, 1))
    assert edit(engineer, record, age=6).age == 6
    with pytest.raises(ValidationError, match="before the install date"):
        edit(engineer, record, removed_on=date(2020, 1, 2))


def test_a_corrected_part_number_takes_the_record_and_its_history_to_that_part(engineer, part, record):
    valve = make_part("VALVE", "200")
    assert edit(engineer, record, part_number="200").part == valve
    assert set(valve.changes.values_list("field", "old")) == {("part_number", "100-1"), ("part", "PUMP")}
    assert not part.numbers.exists()


def test_a_mistyped_aircraft_is_forgotten_once_corrected(engineer, record):
    edit(engineer, record, aircraft="5/13")
    edit(engineer, record, aircraft="5/31")
    assert [aircraft.number for aircraft in Aircraft.objects.all()] == ["5/31"]


def test_excluding_a_removal_lets_the_listed_unit_count_again(engineer, part, squadron):
    add_records(part, squadron, installed=[5], serial="7", observed_on=date(2020, 1, 1))
    removal = add(engineer, part_number="100-1", serial="7", removed_on=date(2020, 2, 1))
    assert [each.age for each in Record.objects.counted()] == [10]
    edit(engineer, removal, exclusion="another unit")
    assert [each.age for each in Record.objects.counted()] == [5]


def test_only_the_squadrons_engineer_corrects_its_records(outsider, viewer, headquarters, record):
    for user in (outsider, viewer, headquarters):
        with pytest.raises(Http404):
            edit(user, record, age=1)


def test_an_added_record_pools_as_a_logs_row_would(engineer, part, record):
    dash = add(engineer, part_number="100-2", part_name="pump", aircraft_type="c130h")
    assert (dash.part, dash.interval, dash.aircraft_type, dash.failed) == (
        part,
        1000,
        record.aircraft_type,
        True,
    )
    assert [number.number for number in part.numbers.all()] == ["100-1", "100-2"]
    assert add(engineer, part_number="100-1", unit="cycles").part != part


def test_an_added_record_never_joins_a_sample(engineer):
    make_part(origin="sample")
    assert add(engineer, part_number="100-1").part.origin == "real"


def test_a_refused_record_leaves_no_new_part_behind(engineer):
    with pytest.raises(ValidationError):
        add(engineer, part_number="9", removed_on=date(2999, 1, 1))
    assert not Part.objects.exists()


def test_a_failure_mode_goes_to_the_users_own_removals_only(engineer, part, squadron, sister_squadron):
    add_records(part, squadron, [1, 2], reached=3)
    add_records(part, sister_squadron, [4])
    assert edit_many(engineer, Record.objects.all(), {"failure_mode": "leak"}) == (2, 2)
    assert sorted(each.age for each in Record.objects.filter(failure_mode="leak")) == [1, 2]
    assert list(Change.objects.values_list("old", "new")) == [("", "leak")] * 2
    assert edit_many(engineer, Record.objects.all(), {"failure_mode": "leak"}).changed == 0


def test_a_change_to_many_is_refused_whole_if_one_has_changed_since(engineer, part, squadron):
    first, _second = add_records(part, squadron, [1, 2])
    seen = current_revision()
    edit(engineer, first, failure_mode="crack")
    with pytest.raises(StaleSelection):
        edit_many(engineer, Record.objects.all(), {"failure_mode": "leak"}, seen)
    assert not Record.objects.filter(failure_mode="leak").exists()


def test_a_change_to_many_has_a_limit(engineer, part, squadron, monkeypatch):
    monkeypatch.setattr(editing, "MAX_BULK_RECORDS", 1)
    add_records(part, squadron, [1, 2])
    with pytest.raises(ValidationError, match="At most 1 "):
        edit_many(engineer, Record.objects.all(), {"failed": False})
