import pytest

from fleet.imports.preview_lists import PreviewList
from fleet.records.models import Record
from tests.imports.uploading import account, act, ages, log, page_of, preview, removal, save, store
from tests.people import api_of


def flagged_rows(upload):
    return [each["row"] for each in PreviewList(upload, "problems")]


@pytest.mark.parametrize(
    ("written", "correction"),
    [
        (removal(2, 33000), {"field": "age", "value": "330"}),
        (removal(2, "about ten"), {"field": "age", "value": "10"}),
        (removal(2, note="CANN FROM 5/31"), {"field": "state", "value": "S"}),
    ],
    ids=["flagged", "rejected", "marked S"],
)
def test_a_row_corrected_in_a_preview_is_said_to_be_so_next_year(engineer, written, correction):
    first = preview(engineer, log([removal(1), written]))
    assert flagged_rows(first) == [4]
    save(engineer, first, sheet="", row=4, **correction)
    stored = list(Record.objects.order_by("pk").values_list("age", "failed"))

    second = preview(engineer, log([removal(3), removal(1), written]))
    assert (account(second), flagged_rows(second)) == ((1, 0, 2, 0), [])
    assert "already corrected, and stay so: 1" in page_of(engineer, second)
    save(engineer, second)
    act(engineer, first, "undo")
    assert list(Record.objects.order_by("pk").values_list("age", "failed"))[:2] == stored


@pytest.mark.parametrize("edit", [{"age": 330}, {"exclusion": "A test rig"}])
def test_so_is_a_row_whose_record_was_put_right_by_hand(engineer, edit):
    content = log([removal(1, 33000), removal(2, 44000)])
    store(engineer, content)
    record = Record.objects.get(age=33000)
    assert (
        api_of(engineer)
        .patch(f"/api/v1/records/{record.pk}/", edit | {"revision": record.revision})
        .status_code
        == 200
    )

    again = preview(engineer, content)
    assert flagged_rows(again) == [4]
    [said] = api_of(engineer).get(f"/api/v1/imports/{again.pk}/corrected/").json()["results"]
    assert (said["row"], said["record"]) == (3, record.pk)


def test_another_squadrons_corrections_and_undone_ones_mend_nothing(engineer, outsider):
    content = log([removal(1), removal(2, "about ten")])
    first = preview(engineer, content)
    save(engineer, first, sheet="", row=4, field="age", value="10")
    assert (ages(), account(preview(outsider, content))) == ([10, 100], (1, 0, 0, 1))

    act(engineer, first, "undo")
    assert account(preview(engineer, content)) == (1, 0, 0, 1)
