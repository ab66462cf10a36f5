from datetime import date

from django.utils import timezone

from fleet.records.history import differences, write_changes
from fleet.records.models import Aircraft, Change, Part, Record
from fleet.records.unused import forget_unused
from tests.factories import add_records, make_part


def test_a_change_keeps_who_when_and_both_values(engineer, squadron):
    [record] = add_records(make_part(), squadron, [100.5])
    values = {"age": 120.0, "removed_on": date(2020, 1, 2), "note": "ชำรุด", "failed": False, "count": 1}
    write_changes(differences(record, values), engineer)
    assert list(Change.objects.order_by("pk").values_list("field", "old", "new")) == [
        ("age", 100.5, 120.0),
        ("removed_on", None, "2020-01-02"),
        ("note", "", "ชำรุด"),
        ("failed", True, False),
    ]
    change = Change.objects.first()
    assert change.user == engineer
    assert abs((timezone.now() - change.made_at).total_seconds()) < 600


def test_what_no_record_names_is_forgotten(squadron):
    kept, emptied = make_part(), make_part("VALVE", "200")
    kept.numbers.create(number="100-2")
    alias = make_part("PUMP ASSY", "", merged_into=kept)
    make_part("VALVE ASSY", "", merged_into=emptied)
    [record] = add_records(kept, squadron, [10])
    Aircraft.objects.create(squadron=squadron, aircraft_type=record.aircraft_type, number="1")
    forget_unused([kept.pk, emptied.pk, alias.pk])
    assert set(Part.objects.all()) == {kept, alias}
    assert [number.number for number in kept.numbers.all()] == ["100-1"]
    assert (Aircraft.objects.count(), Record.objects.count()) == (0, 1)
