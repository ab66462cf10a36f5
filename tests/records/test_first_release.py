"""Rows as the first release left them, through the migration that gives each wing its entries."""

from importlib import import_module

import pytest
from django.apps import apps

from fleet.records.models import Change, Part, Source
from fleet.records.selectors import part_history, stated_intervals
from tests.factories import add_records, make_part
from tests.records.test_wings import log, seen_by


def migrate():
    import_module("fleet.records.migrations.0004_fill_wing_catalogue").fill(apps, None)


@pytest.fixture
def shared(squadron, other_squadron):
    part = make_part(interval=500)
    part.numbers.create(number="100-2")
    add_records(part, squadron, [5], interval=None)
    add_records(part, other_squadron, [6], part_number="100-2")
    return part


def test_a_tbo_and_a_number_from_another_wings_upload_stay_that_wings(engineer, outsider, shared):
    source = Source.objects.create(squadron=outsider.squadron, name="theirs.csv")
    Change.objects.create(part=shared, source=source, user=outsider, field="interval", new=500)
    migrate()
    assert (seen_by(engineer), seen_by(outsider)) == (
        [("PUMP", 0, ["100-1"], 1)],
        [("PUMP", 500, ["100-2"], 1)],
    )
    assert [part_history(user, shared).count() for user in (engineer, outsider)] == [0, 1]
    assert stated_intervals([shared.pk]) == {}


def test_what_headquarters_had_set_is_published(engineer, headquarters, shared):
    Change.objects.create(part=shared, user=headquarters, field="interval", old=400, new=500)
    migrate()
    assert seen_by(engineer) == [("PUMP", 500, ["100-1"], 1)]
    assert stated_intervals([shared.pk]) == {(shared.pk, None): 500}


def test_an_engineers_merge_goes_on_binding_their_wing_alone(engineer, outsider, squadron):
    kept = make_part()
    kept.numbers.create(number="900")
    Part.objects.create(name="FAN", unit="hours", merged_into=kept)
    add_records(kept, squadron, [5], part_number="100-1")
    merger = {"action": "merged", "field": "part", "old": "FAN (900)", "new": "PUMP (100-1, 900)"}
    Change.objects.create(part=kept, user=engineer, **merger)
    migrate()
    assert log(engineer, "900", "FAN") == log(engineer, "", "FAN") == kept.pk
    assert log(outsider, "900", "FAN") != kept.pk == log(outsider, "100-1", "PUMP")
