from datetime import date, time

import pytest

from fleet.accounts.models import Role
from fleet.workshops import timetable
from fleet.workshops.catalogue import EXERCISES, LESSONS
from fleet.workshops.models import Kind, Visit, Workshop
from tests.people import client_of, make_user
from tests.workshops.room import Attendee, schedule


@pytest.mark.parametrize("kind", Kind)
def test_a_ready_made_plan_fits_half_a_day(kind):
    day = timetable.timetable_of(Workshop(kind=kind, **timetable.PLANS[kind]))
    assert (day.slots[0].starts, day.ends <= time(12), day.fits_half_a_day) == (time(8, 30), True, True)
    titles = [str(slot.title) for slot in day.slots]
    assert titles.count("Break") == 1
    assert (titles[-1] == "The test") == (kind == Kind.MTT_2)


def test_a_new_workshop_starts_from_mtt_1_and_a_long_plan_says_so(facilitator):
    client = client_of(facilitator)
    assert client.get("/workshops/new/").context["form"]["exercises"].value()[0] == "gearbox-failures"
    everything = schedule(facilitator, lessons=list(LESSONS), exercises=list(EXERCISES))
    assert "more than half a day" in client.get(f"/workshops/{everything.pk}/").text
    assert "08:30" in Attendee(everything).get("/room/").text


def test_a_commanders_visit_has_its_week_in_the_calendar(facilitator, headquarters, squadron):
    client = client_of(facilitator)
    visit = {"wing": squadron.wing_id, "date": "2020-12-23", "visitor": "Deputy Director"}
    assert client.post("/workshops/visits/new/", visit).url == "/workshops/?year=2021"
    held = schedule(facilitator, date=date(2020, 11, 8), wing=squadron.wing, school="")
    [unit] = client_of(headquarters).get("/workshops/?year=2021").context["units"]
    # The second week of the second month, and the fourth of the third.
    assert {week: planned for week, planned in enumerate(unit.weeks) if planned} == {
        5: [held],
        11: [Visit.objects.get()],
    }

    address, colleague = (
        f"/workshops/visits/{Visit.objects.get().pk}/",
        make_user("colleague", Role.FACILITATOR),
    )
    assert client_of(colleague).post(address, {"delete": ""}).status_code == 404
    client.post(address, {"delete": ""})
    assert not Visit.objects.exists()
