from datetime import date

from fleet.flying.writing import Writer
from fleet.jobs.running import run_waiting_jobs
from fleet.logs import FlyingRow, ListedPart, Period
from fleet.records.ledger import changing_records
from fleet.records.models import AircraftType
from tests.factories import add_records, make_part
from tests.people import client_of
from tests.ranking.fleets import WATER_SEPARATOR, add_simulated

FIVE_YEARS = Period(date(2016, 1, 1), date(2020, 12, 31))


def supply(squadron, period=False, hours=False, listed=()):
    """`listed` has a part and its cost for each row of the parts list."""
    fleet = squadron.pk, AircraftType.objects.get().pk
    with changing_records(None) as entry:
        writer = Writer(entry, None)
        if period:
            writer.period(*fleet, FIVE_YEARS)
        if hours:
            writer.hours(
                *fleet, [FlyingRow(FIVE_YEARS, aircraft_count=10, hours=15_000, airframe_hours=9_000)]
            )
        for part, cost in listed:
            writer.part(
                *fleet, part, ListedPart(part.numbers.get().number, part.name, "hours", 400, 1, cost=cost)
            )
    run_waiting_jobs()


def concerns(user):
    return client_of(user).get("/attention/").context["attention"].concerns


def two_bad_parts(squadron):
    often, seldom = make_part("OFTEN", "O-1", 400), make_part("SELDOM", "S-1", 400)
    add_records(often, squadron, WATER_SEPARATOR * 3)
    add_records(seldom, squadron, WATER_SEPARATOR)
    return often, seldom


def test_parts_come_by_failures_a_year_until_every_cost_is_known(squadron, viewer):
    often, seldom = two_bad_parts(squadron)
    add_records(make_part("EVENLY SPREAD", "E-1"), squadron, range(25, 1000, 50))
    supply(squadron, period=True, listed=[(seldom, 900)])
    # 21 and 7 failures in five years.
    found = [(each.row.name, round(each.row.failures_a_year, 1)) for each in concerns(viewer)]
    assert found == [("OFTEN", 4.2), ("SELDOM", 1.4)]
    supply(squadron, listed=[(often, 100)])
    assert [(each.row.name, round(each.cost_a_year, -1)) for each in concerns(viewer)] == [
        ("SELDOM", 1260),
        ("OFTEN", 420),
    ]


def test_a_part_that_often_fails_at_random_is_watched_and_needs_no_action(squadron, viewer):
    add_simulated(make_part("SHORT"), squadron, alpha=400, beta=1, units=100, seed=1)
    attention = client_of(viewer).get("/attention/").context["attention"]
    assert (attention.concerns, [each.row.name for each in attention.watched]) == ([], ["SHORT"])


def test_what_settles_most_parts_comes_first_with_a_button_for_its_own_squadron_only(
    squadron, sister_squadron, engineer
):
    often, _ = two_bad_parts(squadron)
    add_records(often, sister_squadron, [5])
    wanted = client_of(engineer).get("/attention/").context["wanted"]
    assert [(each.squadron, each.kind, each.parts, bool(each.url)) for each in wanted] == [
        ("601 Squadron", "period", 2, True),
        ("602 Squadron", "period", 1, False),
    ]
    assert client_of(engineer).get(wanted[0].url).status_code == 200


def test_a_flag_stays_open_until_the_removal_is_marked_s_or_given_a_mode(squadron, viewer):
    def flagged():
        return [pk for each in client_of(viewer).get("/attention/").context["wanted"] for pk in each.records]

    part = make_part()
    add_records(part, squadron, [10, 20], note="LEAK")
    (robbed,) = add_records(part, squadron, [30], note="CANN FROM 106")
    (late,) = add_records(part, squadron, [1000])
    assert flagged() == [robbed.pk, late.pk]
    part.records.filter(pk=robbed.pk).update(failed=False)
    part.records.filter(pk=late.pk).update(failure_mode="leak")
    assert flagged() == []


def test_the_first_steps_tick_off_and_go_with_the_first_result(squadron, engineer, viewer):
    def done():
        steps = client_of(engineer).get("/").context["steps"]
        assert not steps or client_of(engineer).get(steps.next_step.url).status_code == 200
        return steps and steps.done

    add_records(make_part("SAMPLE", "X-1", origin="sample"), squadron, WATER_SEPARATOR)
    assert done() == 0
    often, _ = two_bad_parts(squadron)
    assert done() == 1
    assert client_of(viewer).get("/").context["steps"] is None
    supply(squadron, period=True, hours=True)
    assert done() == 2
    supply(squadron, listed=[(often, None)])
    assert done() is None
