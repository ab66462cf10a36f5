"""An export says which suspensions are survivors, so its verdicts hold wherever it is read."""

import io

import pytest

from fleet.counting.combining import combine_logs
from fleet.counting.from_logs import rank_rows
from fleet.imports.rejecting import reject_unstorable
from fleet.logs import read_log
from fleet.records.editing import edit_many, edit_record
from fleet.records.models import Record
from fleet.reports.workbook import logged_workbook
from tests.imports.uploading import HEADER, account, act, log, preview, removal, removals, store
from tests.people import client_of
from tests.reports.workbooks import body, opened

EXPORTS = {
    "workbook": lambda client: client.post("/workbook/"),
    "records as Excel": lambda client: client.get("/records/", {"download": "records.xlsx"}),
    "records as CSV": lambda client: client.get("/records/", {"download": "records.csv"}),
}


def exported(user, form="workbook", language="en"):
    client = client_of(user)
    client.cookies["django_language"] = language
    return body(EXPORTS[form](client))


def survivors():
    return sorted(record.age for record in Record.objects.all() if record.is_survivor)


def survivors_known(content):
    [part] = rank_rows(read_log(content).rows)
    return part.assessment.survivors_known


@pytest.fixture
def marked(engineer):
    """Seven early removals, of which three are then marked S: enough to pass for a report of survivors."""
    upload = store(engineer, log(removals(*range(1, 8))))
    edit_many(engineer, Record.objects.filter(age__gte=500), {"failed": False})
    return upload


@pytest.mark.parametrize("language", ["en", "th"])
@pytest.mark.parametrize("form", EXPORTS)
def test_an_s_marked_by_hand_is_no_survivor_to_the_command_or_another_database(
    engineer, marked, form, language
):
    content = exported(engineer, form, language)
    assert not survivors_known(content)
    assert account(preview(engineer, content)) == (0, 0, 7, 0)

    act(engineer, marked, "undo")
    store(engineer, content)
    assert (Record.objects.filter(failed=False).count(), survivors()) == (3, [])


def test_the_commands_own_workbook_passes_the_mark_on(engineer, marked):
    assert not survivors_known(logged_workbook(rank_rows(read_log(exported(engineer)).rows), "again"))


def test_a_later_log_that_corrects_their_ages_does_not_make_survivors_of_them(engineer, marked):
    later = log([removal(number, 100 * number + 1) + ",S" for number in (5, 6, 7)], HEADER + ",F/S")
    [part] = rank_rows(combine_logs([read_log(exported(engineer)), read_log(later)]).rows)
    assert account(store(engineer, later)) == (0, 3, 0, 0)
    assert (survivors(), part.assessment.survivors_known) == ([], False)


def test_a_survivor_stays_one_whatever_its_note_has_come_to_say(engineer):
    upload = store(engineer, log([removal(1) + ",F", removal(2, 1000) + ",S"], HEADER + ",F/S"))
    reached = Record.objects.get(age=1000)
    edit_record(engineer, reached.pk, reached.revision, {"note": "no fault found"})
    content = exported(engineer)

    act(engineer, upload, "undo")
    store(engineer, content)
    assert survivors() == [1000]


def test_a_workbook_from_before_the_column_opens_and_is_known_as_an_export(engineer, marked):
    workbook, content = opened(exported(engineer)), io.BytesIO()
    workbook["1 All removals"].delete_cols(19)  # the first 18 are the earlier layout
    workbook.save(content)

    assert account(preview(engineer, content.getvalue())) == (0, 0, 7, 0)
    assert reject_unstorable(read_log(content.getvalue()), engineer.squadron, engineer)[0].exported
