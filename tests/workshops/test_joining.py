from datetime import timedelta

import pytest
from django.test import Client
from django.utils import timezone

from fleet.workshops import facilitation, joining
from fleet.workshops.models import Trainee, Workshop, WrongCodes
from tests.people import client_of
from tests.workshops.room import Attendee, box_at, schedule


@pytest.fixture
def workshop(facilitator):
    return schedule(facilitator)


def try_code(client, code):
    return client.post("/join/", {"code": code, "name": "trainee A"})


def test_a_code_may_be_typed_in_small_letters_with_spaces_or_whole(workshop):
    for code in (workshop.short_code.lower().replace("-", " "), workshop.long_code):
        assert try_code(Client(), code).url == "/room/"
    for part_of_it in (workshop.code[:7], "-", "%%%%%%%%"):
        assert "wrong or has expired" in try_code(Client(), part_of_it).text


def test_two_trainees_of_one_name_have_their_own_work(workshop):
    first, second = Attendee(workshop), Attendee(workshop)
    sheet = first.open("rivets")
    first.send(sheet, {box_at(sheet, "order", 10): "1"})
    assert second.open("rivets").answers == {}
    assert second.send(sheet, {box_at(sheet, "order", 30): "2"}).status_code == 404
    assert first.trainee.grouped_resume_code not in second.get("/room/").text


def test_pressing_join_again_makes_no_second_trainee(workshop):
    try_code(Attendee(workshop), workshop.short_code)
    assert Trainee.objects.count() == 1


def test_the_resume_code_that_the_facilitator_looks_up_opens_the_work_elsewhere(workshop, facilitator):
    phone, laptop = Attendee(workshop), Client()
    sheet = phone.open("rivets")
    phone.solve(sheet, 1)
    code = phone.trainee.grouped_resume_code
    assert code in client_of(facilitator).get(f"/workshops/{workshop.pk}/?tab=trainees").text
    laptop.post("/join/", {"resume_code": code})
    assert laptop.get("/room/exercises/rivets/").context["step"].key == "reverse"
    assert phone.get("/room/").status_code == 200


def test_leaving_kills_the_cookie(workshop):
    attendee = Attendee(workshop)
    cookie = attendee.cookies["trainee"].value
    attendee.post("/room/leave/")
    attendee.cookies["trainee"] = cookie
    assert attendee.get("/room/").url == "/join/"


def test_codes_and_cookies_expire_and_a_new_code_lets_the_same_trainees_back(workshop):
    attendee = Attendee(workshop)
    Workshop.objects.update(open_until=timezone.now())
    assert "expired" in try_code(Client(), workshop.long_code).text
    assert "expired" in Client().post("/join/", {"resume_code": attendee.trainee.resume_code}).text
    assert attendee.get("/room/").url == "/join/"
    facilitation.renew_code(workshop)
    assert attendee.get("/room/").status_code == 200
    assert "expired" in try_code(Client(), workshop.long_code).text


def test_a_browser_that_guesses_must_wait_but_its_neighbour_need_not(workshop):
    guesser = Client()
    for _ in range(joining.GUESSES_A_BROWSER):
        try_code(guesser, "00000000")
    assert try_code(guesser, workshop.short_code).status_code == 429
    assert try_code(Client(), workshop.short_code).url == "/room/"
    WrongCodes.objects.update(since=timezone.now() - timedelta(minutes=6))
    assert try_code(guesser, workshop.short_code).url == "/room/"


def test_a_guesser_without_cookies_loses_short_codes_and_locks_nobody_out(workshop, monkeypatch):
    monkeypatch.setattr(joining, "GUESSES_AN_ADDRESS", 3)
    present = Attendee(workshop)
    for _ in range(3):
        try_code(Client(), "00000000")
    assert try_code(Client(), workshop.short_code).status_code == 429
    assert try_code(Client(), workshop.long_code).url == "/room/"
    assert Client().post("/join/", {"resume_code": present.trainee.resume_code}).url == "/room/"
    assert present.get("/room/").status_code == 200


def test_a_full_room_says_so(workshop, monkeypatch):
    monkeypatch.setattr(joining, "MOST_TRAINEES", 1)
    Attendee(workshop)
    assert "at most" in try_code(Client(), workshop.short_code).text


@pytest.mark.parametrize("name", ["", "\u200b", "a\0b", "a" * 61])
def test_an_unusable_name_joins_nobody(workshop, name):
    assert Client().post("/join/", {"code": workshop.code, "name": name}).context["join_form"].errors["name"]
    assert not Trainee.objects.exists()


def test_a_trainee_is_no_user_and_a_user_is_no_trainee(workshop, administrator):
    attendee = Attendee(workshop)
    for path in ("/workshops/", f"/workshops/{workshop.pk}/board/", "/records/", "/jobs/", "/lessons/"):
        assert attendee.get(path).url.startswith("/sign-in/")
    assert attendee.get("/api/v1/jobs/").status_code in (401, 403)
    assert client_of(administrator).get("/room/").url == "/join/"
    attendee.force_login(administrator, backend="django.contrib.auth.backends.ModelBackend")
    assert "/workshops/" not in attendee.get("/room/").text.replace("/js/workshops/", "")
