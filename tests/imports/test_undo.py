import pytest
from django.db import transaction
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from fleet.imports import services
from fleet.imports.clearing import clear_origin
from fleet.imports.undoing import undo_upload
from fleet.jobs.running import run_waiting_jobs
from fleet.ranking.findings import new_finding, save_finding
from fleet.ranking.models import Finding
from fleet.records.adding import add_record
from fleet.records.editing import edit_record
from fleet.records.models import Aircraft, Part, PartNumber, Record, ReportedResult
from fleet.records.upkeep import change_part, merge_parts
from fleet.samples import LOGS
from tests.factories import make_part
from tests.imports.uploading import (
    HEADER,
    account,
    act,
    ages,
    installed_list,
    log,
    page_of,
    removal,
    removals,
    store,
    store_quickly,
)
from tests.people import api_of, client_of


@pytest.mark.parametrize("name", ["c130h_601sqn.csv", "c130h_reported_results.csv"])
def test_undo_leaves_nothing_but_who_and_when_and_the_file_can_come_again(engineer, name):
    content = (LOGS / name).read_bytes()
    upload = store(engineer, content)

    assert "undone by engineer" in act(engineer, upload, "undo")
    assert upload.undone_at >= upload.accepted_at
    assert not any(model.objects.exists() for model in (Record, ReportedResult, Part, PartNumber, Aircraft))
    assert account(store(engineer, content)) == account(upload)


def test_rows_that_a_later_file_also_holds_pass_to_it(engineer):
    first = store(engineer, log(removals(1, 2, 3)))
    later = store(engineer, log(removals(4, 2, 1)), "next-year.csv")

    assert "next-year.csv" in page_of(engineer, first)
    assert "a later upload also holds them: 2." in act(engineer, first, "undo")
    assert set(Record.objects.values_list("age", "source", "row")) == {
        (400, later.pk, 3),
        (200, later.pk, 4),
        (100, later.pk, 5),
    }
    act(engineer, later, "undo")
    assert ages() == []


def test_units_that_make_up_a_later_files_greater_quantity_stay(engineer):
    first = store(engineer, log([removal(1) + ",2"], HEADER + ",Quantity"))
    store(engineer, log([removal(1) + ",3"], HEADER + ",Quantity"))
    act(engineer, first, "undo")

    assert sum(Record.objects.values_list("count", flat=True)) == 3


def test_changes_to_older_records_are_taken_back_except_where_corrected_since(engineer):
    store(engineer, log(removals(1, 2, 3)))
    rows = [removal(1, 110, "worn") + ",F", removal(2, 220) + ",F", removal(3, 1000) + ",S"]
    later = store(engineer, log(rows, HEADER + ",F/S"))
    corrected = Record.objects.get(age=220)
    edit_record(engineer, corrected.pk, corrected.revision, {"age": 230})
    act(engineer, later, "undo")

    assert ages() == [100, 230, 300]
    assert set(Record.objects.values_list("note", "kind", "failed", "stated_survivor")) == {
        ("", "removal", True, None)
    }


def test_a_change_that_a_still_later_file_repeats_stands_until_that_is_undone_too(engineer):
    _first, second, third = (store(engineer, log([removal(1, age)])) for age in (100, 110, 110))

    act(engineer, second, "undo")
    assert ages() == [110]
    act(engineer, third, "undo")
    assert ages() == [100]


def test_the_older_list_of_installed_units_comes_back(engineer):
    store(engineer, installed_list(10, 20, as_of="2020-06-30"))
    act(engineer, store(engineer, installed_list(50, as_of="2021-06-30")), "undo")

    assert ages() == [10, 20]


def test_an_interval_that_only_the_undone_file_gave_goes_with_it(engineer):
    mistaken = store(engineer, log([removal(1, interval="500 FH")]))
    store(engineer, log([removal(2, interval="5000 FH")]))
    act(engineer, mistaken, "undo")

    assert Part.objects.get().interval == 5000


def add_finding(user, part):
    return save_finding(new_finding(part, user), user, root_cause="Seal fitted dry")


def test_a_finding_waits_unseen_for_its_part_and_the_mistaken_tbo_does_not(engineer):
    mistaken = store(engineer, log([removal(1, interval="500 FH")]))
    part = add_finding(engineer, Part.objects.get()).part
    act(engineer, mistaken, "undo")
    run_waiting_jobs()
    assert client_of(engineer).get(f"/parts/{part.pk}/").status_code == 404
    assert "PUMP" not in client_of(engineer).get("/").text
    assert api_of(engineer).get("/api/v1/findings/").json()["results"] == []

    store(engineer, log([removal(1, interval="5000 FH")]))
    assert "Seal fitted dry" in client_of(engineer).get(f"/parts/{part.pk}/").text
    assert Part.objects.get().interval == 5000


@pytest.mark.parametrize("way", ["typed", "corrected", "mended by a file"])
def test_a_hidden_part_takes_the_tbo_of_the_record_that_brings_it_back(engineer, way):
    others = [removal(number, part="300,VALVE") for number in (2, 3, 4)]
    store_quickly(engineer, log([removal(5, part="200,MOTOR"), *others]))
    mistaken = store_quickly(engineer, log([removal(1, interval="500 FH")]))
    part = add_finding(engineer, Part.objects.get(name="PUMP")).part
    mistaken.refresh_from_db()
    act(engineer, mistaken, "undo")

    if way == "typed":
        typed = {"part_number": "100-1", "unit": "hours", "aircraft_type": "C-130H"}
        add_record(engineer, engineer.squadron, None, typed | {"age": 500, "interval": 1000})
    elif way == "corrected":
        record = Record.objects.get(age=500)
        edit_record(engineer, record.pk, record.revision, {"part_number": "100-1"})
    else:
        store_quickly(engineer, log([removal(5), *others]))
    assert list(part.records.values_list("age", "part__interval")) == [(500, 1000)]


def test_a_finding_outlives_a_file_that_mends_its_parts_number(engineer):
    others = [removal(number, part="300,VALVE") for number in (2, 3, 4)]
    store(engineer, log([removal(1), *others]))
    add_finding(engineer, Part.objects.get(name="PUMP"))
    mending = store(engineer, log([removal(1, part="200,MOTOR"), *others]))
    assert account(mending) == (0, 1, 3, 0)
    act(engineer, mending, "undo")

    assert Finding.objects.get().part == Record.objects.get(age=100).part


def test_a_name_and_tbo_set_by_hand_are_there_when_the_log_comes_again(engineer):
    upload = store(engineer, log(removals(1)))
    change_part(engineer, Part.objects.get().pk, {"name": "FUEL PUMP", "interval": 1200})
    act(engineer, upload, "undo")
    store(engineer, log(removals(1)))

    assert list(Record.objects.values_list("part__name", "part__interval")) == [("FUEL PUMP", 1200)]


@pytest.mark.parametrize("undone", [[1], [0, 1]])
def test_a_merge_holds_when_the_logs_come_again(engineer, undone):
    contents = [log([removal(1)]), log([removal(2, part="200,MOTOR")])]
    uploads = [store(engineer, content) for content in contents]
    kept = merge_parts(engineer, Part.objects.get(name="PUMP").pk, Part.objects.get(name="MOTOR").pk)
    for index in undone:
        act(engineer, uploads[index], "undo")
    for index in undone:
        store(engineer, contents[index])

    assert list(Record.objects.values_list("part", flat=True)) == [kept.pk, kept.pk]


def test_a_finding_about_a_simulated_part_does_not_pass_to_the_next_simulation(headquarters):
    add_finding(headquarters, make_part(origin="simulated"))
    clear_origin("simulated", headquarters)

    assert not Part.objects.exists()


@settings(max_examples=8, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    files=st.lists(st.lists(st.integers(1, 4), min_size=1, max_size=5), min_size=2, max_size=4),
    undone=st.lists(st.integers(0, 3), unique=True, min_size=1),
)
def test_after_any_undoing_each_removal_counts_as_often_as_in_the_remaining_file_with_most(
    engineer, files, undone
):
    with transaction.atomic():
        uploads = [store_quickly(engineer, log(removals(*numbers))) for numbers in files]
        for upload in (uploads[index] for index in undone if index < len(files)):
            services.undo(upload, engineer)
            undo_upload(upload.pk, engineer)
        left = ages()
        transaction.set_rollback(True)

    remaining = [numbers for index, numbers in enumerate(files) if index not in undone]
    most = {number: max((each.count(number) for each in remaining), default=0) for number in range(1, 5)}
    assert left == [100 * number for number in most for _ in range(most[number])]
