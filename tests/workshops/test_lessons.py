import itertools

import numpy as np
import pytest
from django.utils.html import escape

from fleet.workshops.catalogue import LESSONS
from fleet.workshops.lessons import answer, ideas
from tests.people import client_of
from tests.workshops.room import Attendee, schedule

JSON = {"Accept": "application/json"}


def test_any_user_and_any_trainee_can_read_every_lesson(viewer, facilitator, client):
    user, attendee = client_of(viewer), Attendee(schedule(facilitator))
    for key, lesson in LESSONS.items():
        assert escape(str(lesson.title)) in user.get(f"/lessons/{key}/").text
        assert escape(str(lesson.title)) in attendee.get(f"/room/lessons/{key}/").text
        assert client.get(f"/room/lessons/{key}/").url == "/join/"


def test_the_bathtub_passes_through_its_four_zones_in_order():
    shown = ideas.bathtub()
    assert [zone for zone, _ in itertools.groupby(shown["zones"])] == [0, 1, 2, 3]
    assert min(shown["rates"][0], shown["rates"][-1]) > 3 * min(shown["rates"])


def test_switching_rivets_refits_them(viewer):
    def texts(*failed):
        return (
            client_of(viewer).get("/lessons/suspensions/", {"failed": failed}, headers=JSON).json()["texts"]
        )

    as_tested = texts(1, 3, 4, 5, 6)
    assert (as_tested["beta"], as_tested["alpha"]) == ("1.93", "96.89\xa0minutes")  # the DAE's result
    assert float(texts(*range(8))["alpha"].split()[0]) < 96.89
    assert float(texts(0, 1, 3, 4, 5, 6)["beta"]) < 1.3
    assert "no fit" in texts(1, 3)["note"]


def test_delta_goes_negative_when_the_survivors_are_left_out():
    def deltas(with_survivors):
        return ideas.samples(100, 50, 1, with_survivors=with_survivors)["figures"]["draws"]["data"][0]["y"]

    assert max(deltas(False)) < 0 < min(deltas(True))
    assert sorted(deltas(True))[25] == pytest.approx(500, abs=150)


def test_a_further_draw_keeps_the_earlier_ones():
    few, more = (ideas.samples(30, draws, 5, with_survivors=True)["figures"]["draws"] for draws in (3, 4))
    assert more["data"][0]["x"][:3] == pytest.approx(few["data"][0]["x"])


def test_a_sample_beyond_the_limits_is_refused(viewer):
    query = {"units": 10**9, "draws": 1, "seed": 1}
    assert client_of(viewer).get("/lessons/samples/", query, headers=JSON).status_code == 400


def test_the_bathtubs_zones_are_named_on_the_chart():
    labels = [
        each["text"].replace("<br>", " ")
        for each in ideas.bathtub()["figures"]["bathtub"]["layout"]["annotations"]
    ]
    assert [label.split()[0] for label in labels] == ["Infant", "Random", "Early", "Rapid"]


def test_the_method_adjusts_ranks_and_straightens_the_curve(viewer):
    def shown(units, logarithms):
        query = {"units": units, "logarithms": logarithms}
        return client_of(viewer).get("/lessons/method/", query, headers=JSON).json()

    # The DAE's table has adjusted ranks of 1.125 and 2.4375.
    assert "rises by 1.125" in shown(2, 0)["texts"]["why_rank"]
    assert "is suspended" in shown(3, 0)["texts"]["why_rank"]
    assert "to 2.438" in shown(4, 0)["texts"]["why_rank"]
    line = shown(8, 2)["figures"]["working"]["data"][0]
    assert np.diff(line["y"]) / np.diff(line["x"]) == pytest.approx(1.9294, abs=0.01)


@pytest.mark.parametrize(
    ("part", "verdict", "advice"),
    [("A", "infant-mortality", "root-cause"), ("B", "inconclusive", "keep"), ("C", "wear-out", "shorten")],
)
def test_flying_hours_give_each_simulated_part_its_share_and_its_action(part, verdict, advice):
    alone, with_hours = answer.assessed(part, False), answer.assessed(part, True)
    assert (alone.verdict, alone.life.fails_before_tbo, alone.delta < 0) == (verdict, None, True)
    assert (with_hours.verdict, with_hours.advice) == (verdict, advice)
    assert with_hours.life.fails_before_tbo.value == pytest.approx(0.3, abs=0.01)
