import csv
import io
from datetime import UTC, datetime

import pytest
from django.test import Client

from fleet.audit.models import Event
from fleet.audit.trail import Action, record
from fleet.cli.main import main
from tests.imports.uploading import act, log, removals, store
from tests.people import PASSWORD, api_of, client_of


def trail(administrator, **filters):
    """Event, user, address, subject and details, as downloaded, the oldest first."""
    answer = client_of(administrator).get("/audit/", filters | {"download": "audit.csv"})
    rows = list(csv.reader(io.StringIO(answer.getvalue().decode("utf-8-sig"))))
    return [row[1:] for row in reversed(rows[1:])]


def test_sign_ins_are_kept_with_who_and_from_where_and_no_password(engineer, administrator):
    browser = Client(REMOTE_ADDR="127.0.0.9")
    for password in ("a guess", PASSWORD):
        browser.post("/sign-in/", {"username": "engineer", "password": password})
    browser.post("/sign-out/")
    assert trail(administrator, user="Engineer") == [
        ["Sign-in failed", "engineer", "127.0.0.9", "/sign-in/", ""],
        ["Signed in", "engineer", "127.0.0.9", "", ""],
        ["Signed out", "engineer", "127.0.0.9", "", ""],
    ]


def test_a_change_of_role_keeps_both_values_and_outlives_the_user(viewer, administrator):
    browser = client_of(administrator)
    browser.post(f"/users/{viewer.pk}/", {"username": "viewer", "role": "headquarters", "is_active": "on"})
    browser.post(f"/users/{viewer.pk}/delete/")
    by = ["Change of a user", "administrator", "127.0.0.1", "viewer"]
    assert trail(administrator, action="user") == [
        [*by, "Role: Viewer → Headquarters; Wing: Wing 6 → –"],
        [*by, "Deleted"],
    ]


def test_a_change_that_is_refused_is_not_told_as_done(administrator):
    assert client_of(administrator).post(f"/users/{administrator.pk}/delete/").status_code == 302
    assert trail(administrator, action="user") == []


def test_a_squadrons_move_is_kept(squadron, other_squadron, administrator):
    form = {"name": squadron.name, "wing": other_squadron.wing_id}
    client_of(administrator).post(f"/units/squadrons/{squadron.pk}/", form)
    assert trail(administrator, action="unit")[0][3:] == ["601 Squadron", "Wing: Wing 6 → Wing 1"]


def test_an_upload_is_followed_from_its_arrival_to_its_undoing(engineer, administrator):
    act(engineer, store(engineer, log(removals(1, 2, 3)), "บันทึก.csv"), "undo")
    assert [row[:3] for row in trail(administrator, subject="บันทึก")] == [
        [event, "engineer", "127.0.0.1"] for event in ("File uploaded", "Upload accepted", "Upload undone")
    ]


def test_every_file_that_leaves_is_kept_whether_by_page_or_by_token(engineer, administrator):
    rows = [{"time": age} for age in (30, 49, 82)]
    program = api_of(engineer)
    study = program.post("/api/v1/studies/", {"name": "หมุด", "rows": rows}).json()["id"]
    program.get(f"/api/v1/exports/studies/{study}/")
    client_of(engineer).get("/records/?search=pump&download=records.xlsx")
    client_of(engineer).get("/records/")
    by_token, by_page = trail(administrator, action="export")
    assert (by_token[1], by_token[3][:4]) == ("engineer", "หมุด")
    assert by_page[1:] == [
        "engineer",
        "127.0.0.1",
        "records.xlsx",
        "/records/?search=pump&download=records.xlsx",
    ]


def test_the_command_line_is_named_as_the_computers_user(engineer, administrator):
    main(["password", "engineer"])
    [[_event, user, address, subject, details]] = trail(administrator, action="password")
    assert (user[0], user[-1], address, subject, details) == ("(", ")", "", "engineer", "Password reset")


def test_days_are_those_of_the_time_zone(administrator):
    for hour in (16, 17):  # midnight in Bangkok is 17:00 UTC
        Event.objects.create(action="backup", subject=hour, at=datetime(2024, 3, 1, hour, tzinfo=UTC))
    for day, subject in (("2024-03-01", "16"), ("2567-03-02", "17")):
        assert [row[3] for row in trail(administrator, since=day, until=day)] == [subject]
    assert len(trail(administrator, action="backup", since="0001-01-01", until="9999-12-31")) == 2


def test_a_wrong_filter_is_named_and_shows_nothing(administrator):
    page = client_of(administrator).get("/audit/", {"since": "soon"})
    assert "Enter a valid date" in page.text
    assert not page.context["events"].rows


@pytest.mark.parametrize("text", ["=1+1", "<b>x</b>", "a\nb\0", "%(x)s", "x" * 999])
def test_any_name_stays_text(administrator, text):
    record(Action.UPLOAD, text, text, user=text)
    assert "<b>x" not in client_of(administrator).get("/audit/").text
    [row] = trail(administrator, action="upload")
    assert not any(cell.startswith("=") or "\n" in cell for cell in row)
