import pytest

from fleet.jobs.running import run_waiting_jobs
from fleet.ranking import reviews
from fleet.ranking.models import Review
from fleet.ranking.selection import Selection
from fleet.records.ledger import changing_records
from fleet.records.unused import forget_unused
from tests.factories import add_records, make_part
from tests.people import api_of, client_of
from tests.ranking.fleets import RIVET_FAILURES, WATER_SEPARATOR


@pytest.fixture
def parts(squadron):
    rivet, separator = make_part("RIVET", "R-1", 100), make_part("SEPARATOR", "S-1", 400)
    add_records(rivet, squadron, RIVET_FAILURES)
    add_records(separator, squadron, WATER_SEPARATOR)
    return rivet, separator


@pytest.fixture
def review(parts, headquarters):
    created = api_of(headquarters).post("/api/v1/reviews/", {"name": "First quarter"})
    run_waiting_jobs()
    return Review.objects.get(pk=created.json()["id"])


def listed(user, review, what):
    return api_of(user).get(f"/api/v1/reviews/{review.pk}/{what}/").json()["results"]


def test_a_review_stays_as_it_was_and_names_the_records_that_moved_a_part(
    review, parts, headquarters, squadron
):
    rivet = parts[0]
    frozen = listed(headquarters, review, "parts")
    assert listed(headquarters, review, "moves") == []
    rivet.records.filter(age=30).update(age=3)
    rivet.records.filter(age=49).update(exclusion="typed twice")
    add_records(rivet, squadron, [70])
    assert listed(headquarters, review, "parts") == frozen
    (move,) = listed(headquarters, review, "moves")
    assert (move["name"], move["then"]["beta"]) == ("RIVET", pytest.approx(2.014639082))  # the DAE's rivets
    changes = [
        (each["change"], *(each[side] and each[side]["age"] for side in ("then", "now")))
        for each in listed(headquarters, review, f"moves/{rivet.pk}")
    ]
    assert changes == [("changed", 30, 3), ("removed", 49, None), ("added", None, 70)]
    assert "30</span> → <b>3<" in client_of(headquarters).get(f"/reviews/{review.pk}/parts/{rivet.pk}/").text


def test_a_review_outlives_a_part_and_its_records(review, parts, headquarters):
    gone = parts[1].pk
    with changing_records(None) as entry:
        parts[1].records.all().delete()
        forget_unused([gone])
        entry.touch([gone])
    assert [part["name"] for part in listed(headquarters, review, "parts")] == ["SEPARATOR", "RIVET"]
    assert [(move["name"], move["now"]) for move in listed(headquarters, review, "moves")] == [
        ("SEPARATOR", None)
    ]
    assert (
        client_of(headquarters).get(f"/reviews/{review.pk}/parts/{gone}/").text.count("No longer counted")
        == 7
    )


def test_freezing_twice_changes_nothing(review, parts, squadron):
    add_records(parts[0], squadron, [70])
    reviews.freeze(review, lambda fraction: None)
    assert review.rows.get(name="RIVET").failures == 5


def test_a_change_made_while_freezing_is_caught_whole(parts, headquarters, squadron, monkeypatch):
    review = Review.objects.create(
        name="Busy", filters=Selection().to_json(), scope={}, created_by=headquarters
    )
    pack = reviews.pack

    def change_meanwhile(records):
        monkeypatch.setattr(reviews, "pack", pack)
        add_records(parts[0], squadron, [70])
        return pack(records)

    monkeypatch.setattr(reviews, "pack", change_meanwhile)
    reviews.freeze(review, lambda fraction: None)
    assert review.rows.get(name="RIVET").failures == 6


def test_a_name_is_used_once(review, headquarters):
    assert "already exists" in client_of(headquarters).post("/reviews/", {"name": review.name}).text


def test_only_headquarters_reads_or_freezes_reviews(review, parts, engineer):
    client = client_of(engineer)
    for address in (
        "/reviews/",
        f"/reviews/{review.pk}/",
        f"/reviews/{review.pk}/parts/{parts[0].pk}/",
        "/api/v1/reviews/",
    ):
        assert client.get(address).status_code == 404
    assert api_of(engineer).post("/api/v1/reviews/", {"name": "Mine"}).status_code == 404


def test_a_user_may_have_three_reviews_waiting(headquarters, administrator):
    def start(user, name):
        return api_of(user).post("/api/v1/reviews/", {"name": name})

    # The limit that docs/headquarters.md states.
    assert [start(headquarters, name).status_code for name in "ABC"] == [202] * 3
    assert start(headquarters, "D").json()["error"]["code"] == "too-many-jobs"
    assert "3 of these waiting" in client_of(headquarters).post("/reviews/", {"name": "D"}).text
    assert start(administrator, "E").status_code == 202
    run_waiting_jobs()
    assert start(headquarters, "D").status_code == 202


def test_a_review_opens_with_the_changed_parts_and_keeps_the_rankings_order(squadron, headquarters):
    steep, flat = make_part("A STEEP", "1-1"), make_part("B FLAT", "2-1")
    add_records(steep, squadron, [400, 450, 500])
    add_records(flat, squadron, [1, 50, 900])
    address = client_of(headquarters).post("/reviews/", {"name": "Q1"}).url
    run_waiting_jobs()
    page = client_of(headquarters).get(address).context
    assert (page["tabs"].current, [row.name for row in page["ranked"].data]) == (
        "ranking",
        ["B FLAT", "A STEEP"],
    )
    add_records(steep, squadron, [10])
    page = client_of(headquarters).get(address).context
    assert (page["tabs"].current, [move.name for move in page["moves"].data]) == ("moves", ["A STEEP"])
