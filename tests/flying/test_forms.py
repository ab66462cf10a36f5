import re
from datetime import date

import pytest

from fleet.flying import hours, selectors
from fleet.flying.models import FlyingHours, Listing, LogPeriod
from fleet.records.models import AircraftType, Part
from tests.imports.uploading import TITLE, act, hours_table, log, removals, store_quickly, text_of
from tests.people import client_of

SHORT_FORM = {"aircraft_type": "C-130H", "period": "2015-2020", "aircraft_count": 12, "hours_a_year": 400}
POSITIONS = "Part_Number,Description,Position,Interval,TSO"


def send(user, address, **fields):
    """Gives the text of the form's preview, if it had one, and of the page after saving."""
    client, previewed = client_of(user), ""
    response = client.post(address, fields)
    if response.status_code == 200 and (seen := re.search(r'name="seen" value="(\w+)"', text_of(response))):
        previewed, response = text_of(response), client.post(address, fields | {"seen": seen[1]})
    return previewed, text_of(client.get(response.url) if response.status_code == 302 else response)


def total(squadron):
    return hours.total_hours(hours.counting_rows(*selectors.flying_hours([squadron.pk]).values()))


def test_the_short_form_shows_its_sum_before_it_saves(engineer):
    assert "Nothing is saved yet" in text_of(client_of(engineer).post("/flying/add-hours/", SHORT_FORM))
    assert not FlyingHours.objects.exists()

    previewed, page = send(engineer, "/flying/add-hours/", **SHORT_FORM, airframe_hours=12000)
    assert "In 2015 – 2020, 12 aircraft flew 28,800 hours in all." in previewed  # 12 × 400 × 6
    row = FlyingHours.objects.get()
    assert (row.hours, row.aircraft_count, row.airframe_hours, "28,800" in page) == (28800, 12, 12000, True)


def test_calendar_items_need_only_the_aircraft_and_their_time_in_service(engineer):
    send(engineer, "/flying/add-hours/", **SHORT_FORM | {"hours_a_year": "", "years_in_service": 30})

    row = FlyingHours.objects.get()
    assert (row.hours, row.aircraft_count, row.years_in_service) == (None, 12, 30)


@pytest.mark.parametrize(
    ("wrong", "reason"),
    [
        ({"airframe_hours": 500}, "One aircraft flies 2,400 hours in these years"),
        ({"hours_a_year": 9000}, "8760"),
        ({"hours_a_year": "nan"}, "Enter a number"),
        ({"period": "2398-2399"}, "period"),
    ],
)
def test_the_short_form_refuses_what_cannot_be(engineer, wrong, reason):
    _, page = send(engineer, "/flying/add-hours/", **SHORT_FORM | wrong)

    assert re.search(rf'role="alert">[^<]*{reason}', page)
    assert not FlyingHours.objects.exists()


def test_typed_hours_say_what_they_replace_and_can_be_withdrawn(engineer, squadron):
    store_quickly(engineer, hours_table(("A1", 2020, 300), ("A1", 2021, 100)))

    previewed, _ = send(engineer, "/flying/add-hours/", **SHORT_FORM)
    assert ("go from 400 to 28,900" in previewed, total(squadron)) == (True, 28900)
    typed = FlyingHours.objects.get(source=None)
    client_of(engineer).post(f"/flying/hours/{typed.pk}/withdraw/")
    history = client_of(engineer).get(f"/flying/{squadron.pk}/{typed.aircraft_type_id}/?tab=history")
    assert (total(squadron), "Withdrawn" in text_of(history)) == (400, True)


def test_the_form_opens_on_the_years_of_the_log(engineer):
    store_quickly(engineer, log(removals(1), title=f"{TITLE} 2015-2020"))

    page = text_of(client_of(engineer).get("/flying/add-hours/"))
    assert ('value="2015-2020"' in page, 'value="C-130H"' in page) == (True, True)


def test_a_part_asks_for_the_period_of_its_log_which_then_goes_with_the_log(engineer):
    upload = store_quickly(engineer, log(removals(1, 2, 3)))
    address = f"/flying/add-period/?part={Part.objects.get().pk}"
    form = client_of(engineer).get(address).context["form"]
    assert (form["source"].value(), form["only_parts"].value()) == (upload.pk, "100-1")

    send(engineer, address, aircraft_type="C-130H", source=upload.pk, period="2558-2563", only_parts="100-1")
    first = LogPeriod.objects.get()
    _, page = send(engineer, f"/flying/add-period/?replaces={first.pk}", period="2016-2020", only_parts="")
    now = LogPeriod.objects.standing().get()
    assert (now.start, now.only_parts, now.source_id) == (date(2016, 1, 1), [], upload.pk)
    assert "2015 – 2020" in page  # as history
    act(engineer, upload, "undo")
    assert not LogPeriod.objects.standing().exists()


def test_a_period_that_leaves_out_logged_failures_is_questioned(engineer):
    upload = store_quickly(
        engineer, log(["100-1,PUMP,1000 FH,10,2021-03-01"], "P/N,Description,TBO,TSO,Removal date")
    )

    previewed, _ = send(
        engineer, "/flying/add-period/", aircraft_type="C-130H", source=upload.pk, period="2020"
    )
    assert "1 failure of this log is dated outside 2020." in previewed


def test_quantity_is_suggested_from_positions_and_never_assumed(engineer, squadron):
    rows = [
        f"100-1,PUMP,{place},1000 FH,{age}" for age, place in enumerate(["#1", "ENG 1", "#3", "#4", "N/A"], 1)
    ]
    store_quickly(engineer, log(rows, POSITIONS))
    address = f"/parts-list/add/?part={Part.objects.get().pk}&aircraft_type={AircraftType.objects.get().pk}"
    assert address.replace("&", "&amp;") in text_of(client_of(engineer).get("/parts-list/"))

    opened = client_of(engineer).get(address)
    assert "suggest at least 3 on each aircraft" in text_of(opened)
    assert (opened.context["form"]["quantity_per_aircraft"].value(), Listing.objects.count()) == (None, 0)
    previewed, _ = send(engineer, address, aircraft_type="C-130H", quantity_per_aircraft=2, cost=90)
    assert "Nothing is saved yet" in previewed
    send(engineer, address, aircraft_type="C-130H", quantity_per_aircraft=4)
    [[listed]] = (each.values() for each in selectors.parts_lists([squadron.pk]).values())
    assert (listed.part_number, listed.quantity_per_aircraft, listed.cost) == ("100-1", 4, 90)


def test_headquarters_types_a_part_for_all_wings(headquarters, outsider):
    typed = {"part_number": "300-1", "name": "FAN", "unit": "hours", "quantity_per_aircraft": 2}
    send(headquarters, "/parts-list/add/", aircraft_type="F-16A", **typed)

    assert "FAN" in text_of(client_of(outsider).get("/parts-list/"))
    assert (
        client_of(outsider).post(f"/flying/listing/{Listing.objects.get().pk}/withdraw/").status_code == 404
    )


def test_a_fleets_page_names_the_logged_years_that_have_no_hours(engineer, squadron):
    store_quickly(engineer, log(removals(1), title=f"{TITLE} 2015-2020"))
    store_quickly(engineer, hours_table(("A1", 2016, 300), ("A1", 2017, 300)))

    page = text_of(client_of(engineer).get(f"/flying/{squadron.pk}/{AircraftType.objects.get().pk}/"))
    assert "The logs also cover 2015, 2018 – 2020, which has no flying hours." in page
    assert 'value="2015-2015"' in text_of(client_of(engineer).get("/flying/add-hours/"))


def test_a_fleet_is_ready_only_with_hours_for_the_whole_period(engineer):
    def ready(period):
        send(
            engineer,
            "/flying/add-hours/",
            **SHORT_FORM | {"squadron": engineer.squadron_id, "period": period},
        )
        return client_of(engineer).get("/flying/").context["ready"]

    store_quickly(engineer, log(["100-1,PUMP,1,1000 FH,5"], POSITIONS, "TCI UNSCHEDULED C-130H 2015-2020"))
    assert [ready("2018-2020"), ready("2015-2017")] == [0, 1]
