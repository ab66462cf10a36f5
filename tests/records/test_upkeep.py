from datetime import date

import pytest
from django.core.exceptions import ValidationError
from django.http import Http404

from fleet.records.catalogue import pooled_part, visible_part
from fleet.records.editing import edit_record
from fleet.records.models import Record, ReportedResult, Source
from fleet.records.selectors import part_history
from fleet.records.signals import parts_merged
from fleet.records.upkeep import change_part, merge_parts, parts_in_care_of, split_part
from tests.factories import add_records, make_part


@pytest.fixture
def twin(squadron):
    twin = make_part("OIL PUMP", "900", interval=800)
    add_records(twin, squadron, [7, 8])
    return twin


def report(part, squadron, record):
    source = Source.objects.create(squadron=squadron, name="results.csv")
    return ReportedResult.objects.create(
        part=part,
        squadron=squadron,
        aircraft_type=record.aircraft_type,
        beta=1,
        alpha=2,
        source=source,
        row=2,
    )


def test_only_those_who_advise_and_see_a_part_look_after_it(
    engineer, viewer, outsider, headquarters, part, record
):
    users = (engineer, headquarters, viewer, outsider)
    assert [part in parts_in_care_of(user) for user in users] == [True, True, False, False]
    with pytest.raises(Http404):
        change_part(outsider, part.pk, {"name": "MINE"})


def test_records_keep_the_tbo_that_they_ran_under(engineer, part, record):
    assert change_part(engineer, part.pk, {"interval": 1200}).interval == 1200
    assert Record.objects.get().interval == 1000
    assert list(part.changes.values_list("field", "old", "new")) == [("interval", 1000, 1200)]


def test_a_mistaken_tbo_is_corrected_wherever_it_was_logged(engineer, part, squadron):
    add_records(part, squadron, [10], reached=3)
    add_records(part, squadron, [20], interval=900)
    change_part(engineer, part.pk, {"interval": 2000}, logged_interval_was_wrong=True)
    assert sorted(Record.objects.values_list("age", "interval")) == [(10, 2000), (20, 900), (2000, 2000)]
    assert part.changes.exclude(record=None).count() == 3


def test_a_merge_moves_everything_and_tells_the_packages_above(engineer, squadron, part, record, twin):
    reported = report(twin, squadron, record)
    heard = []

    def listen(kept, absorbed, **_):
        heard.append((kept, absorbed, absorbed.records.count()))

    parts_merged.connect(listen)
    merge_parts(engineer, part.pk, twin.pk)
    parts_merged.disconnect(listen)
    assert heard == [(part, twin, 0)]
    assert sorted(part.records.values_list("age", "interval")) == [(7, 800), (8, 800), (100.5, 1000)]
    assert part.reported.get() == reported
    assert visible_part(engineer, twin.pk) == part
    assert part.changes.get().old == "OIL PUMP (900)"


def test_later_rows_follow_a_merge_and_a_renaming(engineer, part, record, twin):
    merge_parts(engineer, part.pk, twin.pk)
    change_part(engineer, part.pk, {"name": "MAIN PUMP"})
    rows = [("900", ""), ("", "Oil pump"), ("100-7", "PUMP")]
    assert [pooled_part(number, name, "hours", None) for number, name in rows] == [part] * 3


def test_a_link_follows_a_part_through_two_merges(engineer, squadron, part, record, twin):
    last = make_part("LAST", "5")
    add_records(last, squadron, [1])
    merge_parts(engineer, part.pk, twin.pk)
    merge_parts(engineer, last.pk, part.pk)
    assert visible_part(engineer, twin.pk) == last


@pytest.mark.parametrize("difference", [{"unit": "cycles"}, {"origin": "sample"}])
def test_parts_of_another_unit_or_origin_never_merge(engineer, squadron, part, record, difference):
    other = make_part("OTHER", "5", **difference)
    add_records(other, squadron, [1])
    with pytest.raises(ValidationError, match="one unit"):
        merge_parts(engineer, part.pk, other.pk)


def test_a_split_undoes_a_merge_lists_of_installed_units_included(engineer, squadron, part, twin):
    add_records(part, squadron, installed=[1], observed_on=date(2021, 1, 1))
    add_records(twin, squadron, installed=[2], observed_on=date(2020, 1, 1))
    merge_parts(engineer, part.pk, twin.pk)
    assert Record.objects.get(age=2).superseded
    new = split_part(engineer, part.pk, ["900"], "OIL PUMP")
    assert (new.interval, sorted(each.age for each in new.records.counted())) == (800, [2, 7, 8])
    assert pooled_part("900", "PUMP", "hours", None) == new


@pytest.mark.parametrize("numbers", [["100-1"], ["404"], []])
def test_a_split_takes_some_of_the_parts_own_numbers_but_not_all(engineer, part, record, numbers):
    with pytest.raises(ValidationError):
        split_part(engineer, part.pk, numbers, "NEW")


def test_a_parts_history_hides_other_wings_records(
    engineer, outsider, headquarters, part, record, other_squadron
):
    [theirs] = add_records(part, other_squadron, [5])
    edit_record(outsider, theirs.pk, 0, {"note": "ours alone"})
    change_part(headquarters, part.pk, {"name": "OIL PUMP"})
    assert [change.field for change in part_history(engineer, part)] == ["name"]
    assert [change.field for change in part_history(headquarters, part)] == ["name", "note"]
