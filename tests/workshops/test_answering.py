import json
import re

import pytest

from fleet.workshops import answering, facilitation
from fleet.workshops.catalogue import WORKED_EXERCISES
from fleet.workshops.marking import papers
from fleet.workshops.marking.problems import Problem
from tests.people import client_of
from tests.workshops.room import Attendee, box_at, schedule


@pytest.fixture
def workshop(facilitator):
    return schedule(facilitator)


@pytest.fixture
def attendee(workshop):
    return Attendee(workshop)


@pytest.fixture
def paper(workshop, attendee):
    facilitation.open_test(workshop)
    return attendee.open("test")


@pytest.mark.parametrize("key", ["rivets", "gearbox-failures", "pump-housing"])
def test_an_exercise_can_be_worked_to_its_end(attendee, key):
    attendee.solve(attendee.open(key))
    assert "You have finished" in attendee.get(f"/room/exercises/{key}/").text


def test_a_half_typed_answer_is_saved_but_marked_only_when_finished(attendee):
    sheet = attendee.open("rivets")
    key = box_at(sheet, "order", 49)
    assert attendee.send(sheet, {key: "2"}, finished=False).json()["boxes"][key]["verdict"] == ""
    assert attendee.open("rivets").answers[key]["text"] == "2"
    assert "ignored the suspensions" in attendee.send(sheet, {key: "2"}).json()["boxes"][key]["feedback"]


def test_a_late_or_repeated_retry_changes_nothing(attendee):
    sheet = attendee.open("rivets")
    key = box_at(sheet, "order", 49)
    for text, stamp in [("7", 20), ("7", 20), ("6", 10)]:
        attendee.send(sheet, {key: text}, stamp=stamp)
    assert attendee.open("rivets").answers[key] == {"text": "7", "stamp": 20, "verdict": "wrong", "misses": 1}


def test_a_later_step_stays_shut_and_a_stuck_trainee_is_shown_the_present_one(attendee):
    sheet = attendee.open("rivets")
    assert attendee.get("/room/exercises/rivets/?step=alpha").context["step"].key == "order"
    assert attendee.send(sheet, {"beta": "1.929"}).json()["boxes"] == {}
    attendee.post(f"/room/sheets/{sheet.pk}/show/order/")
    assert attendee.open("rivets").steps_done == 0
    for text in "678":
        state = attendee.send(sheet, {box_at(sheet, "order", 10): text}).json()
    assert state["showable"] == ["order"]
    attendee.post(f"/room/sheets/{sheet.pk}/show/order/")
    assert attendee.get("/room/exercises/rivets/").context["step"].key == "reverse"


def test_a_solution_is_seen_only_while_it_is_revealed(workshop, attendee):
    path = "/room/exercises/rivets/solution/"
    assert attendee.get(path).status_code == 404
    facilitation.reveal(workshop, "rivets")
    assert "96.89" in attendee.get(path).text
    facilitation.hide(workshop, "rivets")
    assert attendee.get(path).status_code == 404


def test_only_what_the_facilitator_picked_can_be_opened(facilitator):
    attendee = Attendee(schedule(facilitator, kind="mtt1", lessons=["shape"], exercises=["rivets"]))
    for path in ("lessons/design", "exercises/gearbox", "exercises/final", "exercises/test", "test"):
        assert attendee.get(f"/room/{path}/").status_code == 404


@pytest.mark.parametrize(
    "body",
    ["", "[]", "[" * 10_000, b"\xff", '{"beta": 1}', '{"beta": {"text": 1, "stamp": 1, "finished": true}}'],
    ids=range(6),
)
def test_a_malformed_save_is_refused(attendee, body):
    sheet = attendee.open("rivets")
    assert (
        attendee.post(f"/room/sheets/{sheet.pk}/", body, content_type="application/json").status_code == 400
    )


def test_characters_that_a_database_cannot_hold_are_dropped(attendee, paper):
    assert attendee.send(paper, {"beta": "1\0.5\ud800"}).json()["boxes"]["beta"]["text"] == "1.5"


def test_there_is_no_paper_until_the_test_opens(attendee):
    assert "has not opened" in attendee.get("/room/test/").text
    assert not attendee.trainee.sheets.exists()


def test_an_open_test_tells_the_browser_neither_answers_nor_verdicts(workshop, attendee, paper):
    page = attendee.get("/room/test/").text
    assert workshop.secret not in page
    assert set(re.findall(r"\d+\.\d+", page)) <= {"0.3", "0.4", "36.8", "63.2"}
    problem = Problem.from_json(paper.problem)
    assert re.findall(r'name="x-(\d)"', page) == [str(place) for place in sorted(problem.failures)]

    def reply(text):
        state = attendee.send(paper, {"beta": text}).json()
        return re.sub(r"[\d.]+", "", json.dumps(state))

    assert reply(f"{problem.values['beta']:.3f}") == reply("99.999")
    facilitation.reveal(workshop, "rivets")
    assert attendee.post(f"/room/sheets/{paper.pk}/show/beta/").status_code == 404


def test_closing_marks_the_test_and_revealing_shows_the_mark(workshop, attendee, paper):
    attendee.solve(paper, 7)
    attendee.send(paper, {"share": "63", "alpha": "1"}, finished=False)
    facilitation.close_test(workshop)
    paper.refresh_from_db()
    assert paper.mark == 73.3  # seven steps of 10, and one of the last step's three boxes
    assert "73.3" not in attendee.get("/room/test/").text
    assert "right" not in attendee.send(paper, {}).text
    facilitation.reveal(workshop, "test")
    assert "73.3 out of 100" in attendee.get("/room/test/").text


def test_an_answer_after_the_close_is_refused_until_the_test_opens_again(workshop, attendee, paper):
    facilitation.close_test(workshop)
    state = attendee.send(paper, {"share": "63"}).json()
    assert (state["open"], state["boxes"]) == (False, {})
    facilitation.open_test(workshop)
    attendee.send(paper, {"share": "63"})
    facilitation.close_test(workshop)
    assert attendee.trainee.sheets.get().mark == 3.3


def test_stored_numbers_and_marks_outlive_a_change_of_generator_and_marker(
    workshop, facilitator, attendee, paper, monkeypatch
):
    attendee.solve(paper)
    monkeypatch.setattr(papers, "draw_paper", lambda *_: WORKED_EXERCISES["rivets"].problem())
    assert attendee.open("test").problem == paper.problem
    facilitation.close_test(workshop)
    monkeypatch.setattr(answering, "mark", lambda *_: {})
    facilitation.close_test(workshop)
    facilitation.close_room(workshop)
    page = client_of(facilitator).get(f"/workshops/{workshop.pk}/trainees/1/test/").text
    assert "100 out of 100" in page


def test_a_point_is_plotted_when_its_median_rank_is_right(attendee):
    sheet = attendee.open("rivets")
    assert attendee.solve(sheet, 3)["points"]["x"] == []
    # The DAE's table: 0.2545 at 49 minutes.
    medians = {box_at(sheet, "median", 49): "0.2545", box_at(sheet, "median", 30): "0.5"}
    assert attendee.send(sheet, medians).json()["points"]["x"] == [49]


@pytest.mark.parametrize("key", ["rivets", "rivets-failures"])
def test_a_problem_ends_with_both_results_side_by_side(attendee, key):
    attendee.solve(attendee.open(key))
    page = attendee.get(f"/room/exercises/{key}/").text
    assert all(figure in page for figure in ("1.929", "96.89", "2.015", "81.16"))  # the DAE's


def test_the_marked_paper_is_in_the_order_of_the_working_and_names_its_workshop(workshop, attendee, paper):
    facilitation.close_test(workshop)
    facilitation.reveal(workshop, "test")
    page = attendee.get("/room/test/")
    assert [line.right for line in page.context["review"][0].lines] == list("12345678")
    assert "Flying Training School" in page.text
