"""A preview does not show counts that the record has since overtaken."""

import pytest

from fleet.records.editing import edit_record
from fleet.records.models import Record
from tests.imports.uploading import (
    HEADER,
    account,
    act,
    log,
    page_of,
    preview,
    removal,
    removals,
    run_upload_jobs,
    store,
)
from tests.people import api_of, client_of

STALE = "Records have changed since this preview was made"


def is_stale(user, upload):
    """Its page, the list of uploads and the API say the same."""
    page = page_of(user, upload)
    stale = api_of(user).get(f"/api/v1/imports/{upload.pk}/").json()["is_stale"]
    assert (STALE in page, "Parts found" not in page) == (stale, stale)
    assert ("Out of date" in client_of(user).get("/uploads/").text) == stale
    return stale


def test_it_says_so_after_another_upload_is_accepted_and_one_press_refreshes_it(engineer):
    waiting = preview(engineer, log(removals(1, 2, 3)))
    assert not is_stale(engineer, waiting)
    store(engineer, log(removals(1, 2)))
    assert is_stale(engineer, waiting)
    assert "adds 3 new rows" not in page_of(engineer, waiting)

    assert "adds 1 new row" in act(engineer, waiting, "answer")
    assert not is_stale(engineer, waiting)


def test_it_says_so_after_another_upload_is_undone_and_accepting_compares_again(engineer):
    earlier = store(engineer, log(removals(1, 2)))
    waiting = preview(engineer, log(removals(1, 2)))
    act(engineer, earlier, "undo")
    assert is_stale(engineer, waiting)
    assert "nothing new" not in page_of(engineer, waiting)

    act(engineer, waiting, "accept")
    assert (account(waiting), is_stale(engineer, waiting)) == ((2, 0, 0, 0), False)


def test_empty_options_refresh_it_by_api(engineer):
    waiting = preview(engineer, log(removals(1, 2)))
    store(engineer, log(removals(1)))
    api, address = api_of(engineer), f"/api/v1/imports/{waiting.pk}/"
    api.post(f"{address}options/", {}, format="json")
    run_upload_jobs()

    answer = api.get(address).json()
    assert (answer["is_stale"], answer["preview"]["new"]) == (False, 1)


def test_it_says_so_after_a_correction_by_hand(engineer):
    store(engineer, log(removals(1)))
    waiting = preview(engineer, log([removal(1, 110)]))
    record = Record.objects.get()
    edit_record(engineer, record.pk, record.revision, {"age": 120})

    assert is_stale(engineer, waiting)


def test_another_squadrons_upload_and_one_with_nothing_new_leave_it_alone(engineer, outsider):
    store(engineer, log(removals(1)))
    waiting = preview(engineer, log(removals(2)))
    store(engineer, log(removals(1)))
    assert not is_stale(engineer, waiting)
    store(outsider, log(removals(2)))
    assert not is_stale(engineer, waiting)


@pytest.mark.parametrize("mixed_waits", [True, False])
def test_a_file_of_several_squadrons_concerns_each(administrator, engineer, outsider, mixed_waits):
    mixed = administrator, log([removal(1) + ",601", removal(2) + ",102"], HEADER + ",Squadron")
    own = outsider, log(removals(2))
    (user, content), other = (mixed, own) if mixed_waits else (own, mixed)
    earlier = store(*other)
    waiting = preview(user, content)
    act(other[0], earlier, "undo")

    assert is_stale(user, waiting)
