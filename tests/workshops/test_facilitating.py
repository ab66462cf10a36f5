import csv
import io
from datetime import date

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from fleet.accounts.models import Role
from fleet.workshops import facilitation
from fleet.workshops.models import Workshop
from fleet.workshops.views import staff
from tests.people import client_of, make_user
from tests.workshops.room import Attendee, box_at, schedule

PLAN = {"kind": "mtt1", "date": "2020-11-04", "lessons": ["shape"], "exercises": ["rivets"]}


def rows_of(response):
    return list(csv.reader(io.StringIO(response.getvalue().decode("utf-8-sig"))))


def test_a_workshop_is_for_a_wing_or_a_school_and_not_both(facilitator, squadron):
    client = client_of(facilitator)
    for unit in ({}, {"wing": squadron.wing_id, "school": "FTS"}):
        assert "but not both" in client.post("/workshops/new/", PLAN | unit).text
    for unit in ({"wing": squadron.wing_id}, {"school": "FTS"}, {"school": " fts "}):
        client.post("/workshops/new/", PLAN | unit)
    assert [each.unit_name for each in Workshop.objects.open().order_by("pk")] == ["Wing 6", "FTS", "FTS"]


@pytest.mark.parametrize("day", ["0001-01-01", "9999-12-31", "soon"])
def test_an_impossible_date_is_refused(facilitator, day):
    response = client_of(facilitator).post("/workshops/new/", PLAN | {"school": "FTS", "date": day})
    assert list(response.context["form"].errors) == ["date"]


def test_only_its_facilitator_and_administrators_run_a_workshop(
    facilitator, administrator, headquarters, engineer
):
    workshop = schedule(facilitator)
    attendee, path = Attendee(workshop), f"/workshops/{workshop.pk}/"
    colleague = make_user("colleague", Role.FACILITATOR)
    for client in map(client_of, (colleague, engineer, headquarters)):
        for page in ("edit/", "board/", "solutions/rivets/"):
            assert client.get(path + page).status_code == 404
        for action in ("act/", "trainees/1/remove/"):
            assert client.post(path + action, {"action": "open-test"}).status_code == 404
    for user in (colleague, engineer):
        assert client_of(user).get(path + "?download=marks.csv").status_code == 404
    assert client_of(colleague).get("/workshops/").context["count"] == 0
    assert client_of(engineer).get("/workshops/").status_code == 404
    assert workshop.short_code in client_of(administrator).get(path).text
    read_only = client_of(headquarters).get(path).text
    assert "trainee A" in read_only
    assert workshop.short_code not in read_only
    assert attendee.trainee.grouped_resume_code not in read_only


def test_the_calendar_runs_from_october_to_september_with_attendance_and_results(
    facilitator, headquarters, squadron, other_squadron
):
    for day in (date(2020, 9, 30), date(2020, 10, 1), date(2021, 10, 1)):
        schedule(facilitator, date=day, kind="mtt1")
    tested = schedule(facilitator, date=date(2021, 9, 30), wing=squadron.wing, school="")
    facilitation.open_test(tested)
    for steps in (10, 5):
        attendee = Attendee(tested)
        attendee.open("rivets")
        attendee.solve(attendee.open("test"), steps)
    Attendee(tested)
    facilitation.close_test(tested)
    client = client_of(headquarters)
    units = client.get("/workshops/?year=2021").context["units"]
    months = {unit.name: [place for place, held in enumerate(unit.weeks) if held] for unit in units}
    assert months == {"Wing 1": [], "Wing 6": [47], "Flying Training School": [0]}
    assert rows_of(client.get("/workshops/?year=2021&download=workshops.csv"))[2][-3:] == ["3", "2", "75.0"]
    for column in ("unit_name", "facilitator", "mean_mark"):
        assert "75.0" in client.get(f"/workshops/?year=2021&workshops-sort={column}").text
    assert "100.0" in client.get(f"/workshops/{tested.pk}/?marks-sort=-mark").text
    assert client.get("/workshops/?year=99999").status_code == 404


def test_exported_marks_keep_names_as_text_and_tell_absence_from_zero(facilitator):
    workshop = schedule(facilitator)
    facilitation.open_test(workshop)
    Attendee(workshop, "=1+1").open("test")
    Attendee(workshop, "ผู้เข้าอบรม ข")
    facilitation.close_test(workshop)
    rows = rows_of(client_of(facilitator).get(f"/workshops/{workshop.pk}/?download=marks.csv"))
    assert [row[:4] for row in rows[1:]] == [["1", "'=1+1", "0", "0.0"], ["2", "ผู้เข้าอบรม ข", "0", ""]]
    assert rows[1][-3:] == ["Flying Training School", str(workshop.date), "MTT 2 and Test"]


def test_marks_and_resume_codes_are_only_on_their_own_tabs(facilitator, headquarters):
    workshop = schedule(facilitator)
    facilitation.open_test(workshop)
    attendee = Attendee(workshop)
    attendee.solve(attendee.open("test"), 7)
    facilitation.close_test(workshop)
    telling = {"mark": ">70.0<", "paper": "/trainees/1/test/", "code": attendee.trainee.grouped_resume_code}

    def shown(user, tab):
        text = client_of(user).get(f"/workshops/{workshop.pk}/", {"tab": tab}).text
        return {name for name, sign in telling.items() if sign in text}

    assert shown(facilitator, "") == shown(facilitator, "timetable") == set()
    assert shown(facilitator, "results") == {"mark", "paper"}
    assert shown(facilitator, "trainees") == {"code"}
    assert shown(headquarters, "") == shown(headquarters, "trainees") == {"mark"}


def test_the_board_counts_mistakes_and_shows_no_answer_or_mark(facilitator):
    workshop, client = schedule(facilitator), client_of(facilitator)
    attendee = Attendee(workshop, "<i>trainee A</i>")
    sheet = attendee.open("rivets")
    attendee.send(sheet, {box_at(sheet, "order", 49): "2", box_at(sheet, "order", 82): "3"})
    attendee.send(sheet, {box_at(sheet, "order", 10): "987.65"})
    facilitation.open_test(workshop)
    paper = attendee.open("test")
    attendee.solve(paper, 7)
    intercept = float(attendee.solve(paper, 8)["boxes"]["intercept"]["text"].replace("−", "-"))
    attendee.send(paper, {"intercept": str(-intercept), "share": "63"})
    facilitation.close_test(workshop)
    board = client.get(f"/workshops/{workshop.pk}/board/")
    assert board.context["mistakes"] == [("Suspensions ignored", 1)]
    assert "&lt;i&gt;trainee A" in board.text
    shown = board.text.replace(board.context["qr_code"], "")
    assert not [text for text in ("987.65", "73.3", attendee.trainee.grouped_resume_code) if text in shown]
    facilitation.reveal(workshop, "test")
    assert len(client.get(f"/workshops/{workshop.pk}/board/").context["mistakes"]) == 2


def test_the_board_costs_the_same_queries_for_one_trainee_as_for_five(facilitator):
    workshop, client, counts = schedule(facilitator), client_of(facilitator), []
    for joiners in (1, 4):
        for _ in range(joiners):
            Attendee(workshop).open("rivets")
        with CaptureQueriesContext(connection) as queries:
            client.get(f"/workshops/{workshop.pk}/board/")
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_the_qr_code_holds_the_rooms_address_and_the_long_code(facilitator, settings, monkeypatch):
    workshop, encoded, make_qr = schedule(facilitator), [], staff.segno.make_qr
    monkeypatch.setattr(staff.segno, "make_qr", lambda text: encoded.append(text) or make_qr(text))
    client, path = client_of(facilitator), f"/workshops/{workshop.pk}/board/"
    assert "--room" in client.get(path, SERVER_NAME="localhost").text
    settings.PUBLIC_URL = "http://room.example:8000"
    assert "--room" not in client.get(path, SERVER_NAME="localhost").text
    assert encoded[-1] == f"http://room.example:8000/join/?code={workshop.long_code}"


def test_actions_out_of_turn_are_refused_with_their_reason(facilitator):
    workshop, client = schedule(facilitator), client_of(facilitator)
    Attendee(workshop)

    def act(**posted):
        return client.post(f"/workshops/{workshop.pk}/act/", posted, follow=True).text

    act(action="open-test")
    assert "Close the test before" in act(reveal="test")
    assert "cannot change" in client.post(f"/workshops/{workshop.pk}/edit/", PLAN | {"school": "FTS"}).text
    act(action="close-room")
    assert "Open it with a new code" in act(action="open-test")
    act(action="renew-code")
    act(reveal="test")
    act(hide="test")
    assert "cannot open again" in act(action="open-test")
    assert "Remove them first" in act(action="delete")
    client.post(f"/workshops/{workshop.pk}/trainees/1/remove/")
    act(action="delete")
    assert not Workshop.objects.exists()
