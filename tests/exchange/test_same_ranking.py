"""After any edits, and parcels in any order, headquarters' ranking of a squadron is the laptop's."""

from contextlib import suppress
from datetime import date
from random import Random

import pytest
from django.core.exceptions import ValidationError
from hypothesis import Phase, example, given, settings
from hypothesis import strategies as st

from fleet.flying import services as flying
from fleet.flying.models import FlyingHours
from fleet.imports import services as uploads
from fleet.imports.models import Import
from fleet.imports.undoing import undo_upload
from fleet.logs import FlyingRow, ListedPart, Period
from fleet.records import adding, editing, upkeep
from fleet.records.models import Part, Record
from fleet.records.none_reached import state_none_reached
from fleet.records.replacing import replace_unit
from tests.exchange.sites import accept, at_headquarters, at_laptop, ranking, send
from tests.imports.uploading import installed_list, log, removal, store_quickly
from tests.support import DATA

TYPE = "C-130H"
PARTS = ["100-1,PUMP", "100-2,PUMP", "900,FAN", ",HOSE", "P/N 900,BLOWER"]


def one_of(rows, choice):
    rows = list(rows.order_by("pk"))
    if not rows:
        raise ValidationError("There is none.")
    return rows[choice % len(rows)]


def a_part(here, choice):
    return one_of(Part.objects.visible_to(here.engineer), choice)


def upload(here, choice):
    rows = [
        removal(
            number,
            37 * number + choice % 3,
            part=PARTS[(choice + number // 4) % 5],
            interval=f"{1000 + choice // 6 * 200} FH",
        )
        for number in range(1, 8 + choice % 3)
    ]
    store_quickly(
        here.engineer, log(rows, title=f"TCI UNSCHEDULED C-130H {'2020-2021' * (choice % 2)} 601SQDN")
    )


def upload_list(here, choice):
    store_quickly(here.engineer, installed_list(50, 120 + choice, 300, as_of=f"2021-{choice % 9 + 1:02}-20"))


def undo(here, choice):
    accepted = one_of(Import.objects.filter(state="accepted"), choice)
    uploads.undo(accepted, here.engineer)
    undo_upload(accepted.pk, here.engineer)


def type_in(here, choice):
    values = [{"kind": "reached", "count": 5}, {"age": 400, "serial": "I1"}, {"age": 90, "failed": False}]
    adding.add_record(
        here.engineer, here.squadron, a_part(here, choice), values[choice % 3] | {"aircraft_type": TYPE}
    )


def type_list(here, choice):
    units = [{"age": 200, "count": 2, "aircraft": "A1"}, {"age": 820}]
    adding.add_installed_units(
        here.engineer, here.squadron, a_part(here, choice), TYPE, date(2021, 5, 20), units
    )
    state_none_reached(here.engineer, here.squadron, a_part(here, choice), TYPE)


def replace(here, choice):
    unit = one_of(Record.objects.counted().filter(kind="installed"), choice)
    replace_unit(
        here.engineer,
        unit,
        removed_on=date(2021, 11, 1),
        age=unit.age + 60,
        failed=True,
        reason="",
        new_serial="",
    )


def correct(here, choice):
    record = one_of(Record.objects.filter(kind="removal"), choice)
    values = [{"age": 11.5}, {"failed": False}, {"exclusion": "doubled"}, {"part_number": "900"}]
    editing.edit_record(here.engineer, record.pk, record.revision, values[choice % 4])


def change_part(here, choice):
    values = {"interval": 800 + choice} if choice % 3 else {"name": f"NAME {choice}"}
    user = here.admin if choice > 8 else here.engineer
    upkeep.change_part(user, a_part(here, choice).pk, values, logged_interval_was_wrong=choice % 2)


def merge(here, choice):
    upkeep.merge_parts(
        here.admin if choice > 8 else here.engineer, a_part(here, choice).pk, a_part(here, choice + 1).pk
    )


def split(here, choice):
    part = max(
        Part.objects.visible_to(here.engineer).order_by("pk"),
        key=lambda part: len(part.part_numbers),
        default=None,
    )
    if part:
        upkeep.split_part(
            here.admin if choice > 8 else here.engineer, part.pk, part.part_numbers[choice % 2 :][:1], "SPLIT"
        )


def give_hours(here, choice):
    years = Period(date(2020, 1, 1), date(2021, 12, 31))
    row = FlyingRow(years, aircraft_count=4, hours=3000 + 100 * choice, airframe_hours=9000)
    flying.add_hours(here.engineer, here.squadron, TYPE, [row])
    if choice % 2:
        flying.give_period(here.engineer, here.squadron, TYPE, years)


def withdraw_hours(here, choice):
    flying.take_back(here.engineer, FlyingHours, one_of(FlyingHours.objects.all(), choice).pk)


def list_parts(here, choice):
    rows = [
        ListedPart("100-1", "PUMP", "hours", None, 1 + choice % 3),
        ListedPart("555", "VALVE", "hours", 600, 2),
    ]
    flying.list_parts(*((here.admin, None) if choice > 8 else (here.engineer, here.squadron)), TYPE, rows)


EDITS = [upload, upload, upload_list, undo, type_in, type_list, replace, correct, change_part, merge, split]
EDITS += [give_hours, give_hours, withdraw_hours, list_parts, list_parts]
WEEKS = st.lists(
    st.lists(st.tuples(st.sampled_from(EDITS), st.integers(0, 11)), min_size=2, max_size=5),
    min_size=2,
    max_size=3,
)


@pytest.mark.django_db
# Each example takes seconds, and shrinking one would take minutes.
@settings(max_examples=8, phases=[Phase.explicit, Phase.generate])
@given(st.integers(0, 11), WEEKS, st.randoms(use_true_random=False))
@example(
    1,
    [
        [(upload_list, 2), (type_list, 1), (give_hours, 1), (list_parts, 0), (upload, 8), (merge, 1)],
        [(replace, 0), (split, 0), (correct, 3), (change_part, 1), (undo, 0)],
    ],
    Random(1),
)
def test_after_any_edits_and_any_order_of_parcels_the_rankings_are_equal(first, weeks, random):
    parcels = []
    with at_laptop() as here:
        upload(here, first)
        for week in weeks:
            for edit, choice in week:
                with suppress(ValidationError):
                    edit(here, choice)
            parcels.append((send(here), ranking(here.squadron)))
    arrivals = [*range(len(parcels)), random.randrange(len(parcels))]
    random.shuffle(arrivals)
    with at_headquarters() as here:
        others = ranking(here.outsider.squadron)
        for count, place in enumerate(arrivals, 1):
            accept(here, parcels[place][0])
            latest = parcels[max(arrivals[:count])][1]
            for ours, theirs in zip(ranking(here.squadron), latest, strict=True):
                assert {name: (ours[name], theirs[name]) for name in ours if ours[name] != theirs[name]} == {}
        assert ranking(here.outsider.squadron) == others


@pytest.mark.django_db
def test_a_whole_squadron_of_the_simulated_force_has_the_same_lives():
    with at_laptop() as here:
        for name in ("601_removals", "601_installed", "601_reached_tbo", "flying_hours", "parts_list"):
            store_quickly(here.engineer, (DATA / "force" / f"{name}.csv").read_bytes())
        parcel, expected = send(here), ranking(here.squadron)
    assert sum(bool(row["mtbur"] and row["beta"]) for row in expected) >= 4
    with at_headquarters() as here:
        accept(here, parcel)
        assert ranking(here.squadron) == expected


@pytest.mark.django_db
def test_a_failure_stays_in_the_period_of_a_later_file_that_repeats_it():
    with at_laptop() as here:
        upload(here, 0)
        rows = [removal(number, 37 * number) for number in range(1, 4)]
        store_quickly(here.engineer, log(rows, title="TCI UNSCHEDULED C-130H 2020-2021 601SQDN"))
        give_hours(here, 0), list_parts(here, 0)
        parcel, expected = send(here), ranking(here.squadron)
    with at_headquarters() as here:
        accept(here, parcel)
        assert ranking(here.squadron) == expected
