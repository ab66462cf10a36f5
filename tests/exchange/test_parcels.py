import json
from dataclasses import replace

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from hypothesis import given
from hypothesis import strategies as st

from analysis.messages import InputError
from fleet.accounts.models import Role, User
from fleet.audit.models import Event
from fleet.exchange import envelope, receiving, sending, sites
from fleet.exchange.models import Parcel, Site
from fleet.flying.services import list_parts
from fleet.logs import ListedPart
from fleet.ranking.findings import new_finding, save_finding
from fleet.ranking.models import Finding
from fleet.records import upkeep
from fleet.records.editing import edit_record
from fleet.records.models import NoneReached, Part, Record
from fleet.records.none_reached import holding, state_none_reached
from fleet.workshops import facilitation
from fleet.workshops.models import Workshop
from tests.exchange.sites import LAPTOP_KEY, accept, at_headquarters, at_laptop, preview, ranking, send, work
from tests.imports.uploading import act, installed_list, log, removal, removals, store_quickly
from tests.people import api_of, client_of, make_user
from tests.workshops.room import Attendee, schedule

pytestmark = pytest.mark.django_db


def ages(here):
    return sorted(Record.objects.counted().filter(squadron=here.squadron).values_list("age", flat=True))


def numbered(number):
    return Record.objects.filter(part_number=number).latest("pk").part_id


def contents(parcel):
    return envelope.contents_of(parcel, "")


@pytest.fixture
def weeks():
    """The second parcel has an undo, a correction and a finding."""
    with at_laptop() as here:
        store_quickly(here.engineer, log(removals(1, 2, 3)))
        mistake = store_quickly(here.engineer, log([removal(9, part="900,FAN")]))
        first = send(here)
        act(here.engineer, mistake, "undo")
        record = Record.objects.get(age=100)
        edit_record(here.engineer, record.pk, record.revision, {"age": 110})
        save_finding(new_finding(record.part, here.engineer), here.engineer, root_cause="รั่ว <seal>")
        return first, send(here)


def test_a_preview_says_what_would_change_and_stores_nothing(weeks):
    with at_headquarters() as here:
        accept(here, weeks[0])
        users, kept = User.objects.count(), Record.objects.get(squadron=here.squadron, age=100)
        parcel = preview(here, weeks[1])
        counts = parcel.summary["counts"]
        assert (counts["records"], counts["findings"]["new"]) == ({"changed": 1, "same": 2, "removed": 1}, 1)
        assert (ages(here), User.objects.count()) == ([100, 200, 300, 900], users)
        client = client_of(here.admin)
        assert "will be taken away here: 1" in client.get(f"/parcels/received/{parcel.pk}/").text

        client.post(f"/parcels/received/{parcel.pk}/", {"action": "accept"})
        assert (work(parcel).summary["counts"], ages(here)) == (counts, [110, 200, 300])
        assert "engineer (601 laptop)" in client.get(f"/records/{kept.pk}/").text
        finding = Finding.objects.get()
        assert (finding.root_cause, finding.wing, finding.part_id) == (
            "รั่ว <seal>",
            here.squadron.wing,
            kept.part_id,
        )
        assert not finding.updated_by.is_active and not finding.updated_by.has_usable_password()
        assert not Part.objects.filter(name="FAN").exists()


def test_a_late_or_repeated_parcel_changes_nothing_and_says_so(weeks):
    with at_headquarters() as here:
        latest, late = accept(here, weeks[1]), accept(here, weeks[0])
        assert accept(here, weeks[1]) == latest and ages(here) == [110, 200, 300]
        assert "this one changes nothing" in client_of(here.admin).get(f"/parcels/received/{late.pk}/").text


def test_undoing_goes_back_a_parcel_and_at_last_to_what_was_entered_here(weeks):
    with at_headquarters() as here:
        store_quickly(here.engineer, log(removals(1, 7), title="TCI UNSCHEDULED C-130H 2020-2021 601SQDN"))
        own = ranking(here.squadron)
        first, second = (accept(here, each) for each in weeks)
        assert [note["code"] for note in first.summary["notes"]] == ["own-set-aside"]
        assert ages(here) == [110, 200, 300]
        for parcel, expected in ((second, [100, 200, 300, 900]), (first, [100, 700])):
            receiving.undo(here.admin, parcel)
            assert (work(parcel).state, ages(here)) == ("undone", expected)
        assert ranking(here.squadron) == own and not Finding.objects.exists()
        accept(here, weeks[1])
        assert ages(here) == [110, 200, 300]


SMALL = envelope.seal(
    envelope.Label("site", "squadron", "601", "601", 1, "2026-01-01T00:00:00+00:00", "a"),
    {"a": 1},
    LAPTOP_KEY,
)


def test_a_change_to_any_one_byte_or_a_cut_anywhere_is_refused_by_name():
    assert envelope.verified_label(SMALL, "week.parcel").subject == "601"
    for at in range(len(SMALL)):
        for damaged in (
            SMALL[:at],
            *(SMALL[:at] + bytes([SMALL[at] ^ bit]) + SMALL[at + 1 :] for bit in (1, 32)),
        ):
            with pytest.raises(InputError, match=r"week\.parcel") as refusal:
                envelope.verified_label(damaged, "week.parcel")
            assert refusal.value.message.code in ("parcel-damaged", "not-a-parcel")


@given(st.binary(max_size=60))
def test_other_bytes_are_refused(tail):
    for content in (tail, b"FleetLife parcel 1\n" + tail, SMALL + b"\n" + tail):
        with pytest.raises(InputError):
            envelope.verified_label(content, "x")


def resealed(parcel, key=LAPTOP_KEY, body=None, **label):
    return envelope.seal(replace(envelope.verified_label(parcel, ""), **label), body or contents(parcel), key)


def test_a_parcel_that_its_site_may_not_send_is_refused_by_name_and_audited(weeks):
    with at_headquarters() as here:
        refused = {
            "says that it is from “601 laptop”, but no site here has its key": resealed(weeks[0], "33" * 32),
            "holds the data of “102 Squadron”": resealed(
                weeks[0], subject="102 Squadron", title="102 Squadron"
            ),
            "is from “601 laptop”, which may not send this kind": resealed(weeks[0], kind="parts-list"),
            "was made by a newer FleetLife": resealed(weeks[0], kind="something-new"),
            "is the card of the site": resealed(weeks[0], kind="card"),
            "was signed with this site": send(here),
            "has been damaged or altered": weeks[0][:-9],
            "is not a FleetLife parcel": log(removals(1)),
        }
        client = client_of(here.admin)
        for words, content in refused.items():
            page = client.post("/parcels/received/", {"file": SimpleUploadedFile("week.parcel", content)})
            assert f"“week.parcel” {words}" in page.text
        assert (
            Event.objects.filter(subject="week.parcel").count() == len(refused)
            and not Parcel.objects.exists()
        )


def test_a_site_revoked_after_the_preview_stores_nothing(weeks):
    with at_headquarters() as here:
        parcel = preview(here, weeks[0])
        sites.revoke(here.admin, here.other)
        receiving.accept(here.admin, parcel)
        assert (work(parcel).refusal["code"], ages(here)) == ("site-revoked", [])


def test_signed_contents_that_do_not_fit_are_refused_whole(weeks):
    good = contents(weeks[0])
    faults = [
        {"age": [-1] * 4},
        {"age": [1]},
        {"part": [999] * 4},
        {"kind": ["?"] * 4},
        {"serial": ["x" * 201] * 4},
    ]
    faults += [{"note": ["\0"] * 4}, {"age": ["inf"] * 4}, {"source": [0] * 4}, {"colour": ["red"] * 4}]
    with at_headquarters() as here:
        bodies = [[1], {"records": {}}, *(good | {"records": good["records"] | fault} for fault in faults)]
        codes = [preview(here, resealed(weeks[0], body=body)).refusal["code"] for body in bodies]
        assert codes == ["parcel-unreadable"] * 10 + ["parcel-newer"] and ages(here) == []


def test_a_parcel_that_unpacks_past_the_limit_is_refused(weeks, monkeypatch):
    monkeypatch.setattr(envelope, "MAX_CONTENTS_BYTES", 100)
    with at_headquarters() as here:
        assert preview(here, weeks[0]).refusal["code"] == "parcel-too-large"


def test_a_card_is_trusted_only_with_its_fingerprint(weeks):
    with at_laptop() as here:
        client = client_of(here.admin)
        card = b"".join(client.post("/parcels/sites/", {"form": "card"}).streaming_content)
        fingerprint = client.get("/parcels/sites/").context["identity"].fingerprint
        assert LAPTOP_KEY.encode() not in card
    with at_headquarters() as here:
        Site.objects.all().delete()
        for typed, trusted in (("0000", 0), (fingerprint.lower(), 1)):
            form = {"form": "add", "file": SimpleUploadedFile("card", card), "fingerprint": typed}
            client_of(here.admin).post("/parcels/sites/", form | {"squadrons": here.squadron.pk})
            assert Site.objects.count() == trusted
        api = api_of(here.admin)
        added = api.post(
            "/api/v1/parcels/", {"file": SimpleUploadedFile("a", weeks[0])}, format="multipart"
        ).json()
        assert api.post(f"/api/v1/parcels/{added['id']}/accept/").status_code == 400
        parcel = work(Parcel.objects.get())
        api.post(f"/api/v1/parcels/{parcel.pk}/accept/")
        work(parcel)
        shown = api.get(f"/api/v1/parcels/{parcel.pk}/").json()
        assert (shown["state"], shown["counts"][0]["new"]) == ("accepted", 4)


def test_a_parcel_holds_no_other_squadrons_rows_and_no_samples():
    with at_headquarters() as here:
        store_quickly(here.engineer, log([*removals(1), removal(2, part="5,SAMPLE")]))
        Part.objects.filter(name="SAMPLE").update(origin="sample")
        text = json.dumps(contents(send(here)))
        assert "PUMP" in text and not any(each in text for each in ("THEIR", "SAMPLE", "outsider", "F-16"))


def test_the_laptops_merge_binds_no_other_wing_at_headquarters():
    with at_laptop() as here:
        store_quickly(here.engineer, log([removal(1, part="800,VALVE"), removal(2, part="900,FAN")]))
        upkeep.merge_parts(here.admin, numbered("800"), numbered("900"))
        parcel = send(here)
    with at_headquarters() as here:
        accept(here, parcel)
        store_quickly(here.outsider, log([removal(3, part="900,FAN")], title="TCI F-16A 102SQDN"))
        assert numbered("900") != numbered("800")


def test_headquarters_decisions_hold_there_and_travel_back_with_its_parts_list():
    parts = ["100-1,PUMP", "100-2,PUMP", "27910-9,NOZZLE", "2791O-9,NOZZLE", "900,FAN", ",HOSE"]
    own_log = log([removal(at + 1, part=parts[at % 6]) for at in range(18)])
    with at_laptop() as here:
        store_quickly(here.engineer, own_log)
        first, second = send(here), send(here)
    with at_headquarters() as here:
        accept(here, first)
        upkeep.change_part(here.admin, numbered("100-1"), {"name": "MAIN PUMP"})
        upkeep.split_part(here.admin, numbered("100-2"), ["100-2"], "NEW PUMP")
        upkeep.merge_parts(here.admin, numbered("27910-9"), numbered("2791O-9"))
        upkeep.change_part(here.admin, numbered("900"), {"interval": 1500})
        upkeep.change_part(here.admin, numbered(""), {"name": "FUEL HOSE"})
        upkeep.change_part(here.admin, numbered("77"), {"interval": 50})
        rows = [
            ListedPart("100-1", "MAIN PUMP", "hours", 1000, 4),
            ListedPart("555", "VALVE", "hours", 600, 2),
        ]
        list_parts(here.admin, None, "C-130H", rows)
        expected = ranking(here.squadron)
        assert [note["code"] for note in accept(here, second).summary["notes"]] == ["parts-list-behind"]
        assert ranking(here.squadron) == expected
        parts_list = sending.parcel_of(here.admin, site=here.other.pk).content
        assert "THEIR" not in json.dumps(contents(parts_list))
    with at_laptop() as here:
        store_quickly(here.engineer, own_log)
        with pytest.raises(InputError, match="was made for the site"):
            preview(here, resealed(parts_list, "22" * 32, subject="44" * 32))
        accept(here, parts_list)
        assert ranking(here.squadron) == expected
        again = accept(here, resealed(parts_list, "22" * 32, number=2**62)).summary["counts"]
        assert (again["published"], again["listings"]) == ({"same": 6}, {"same": 2, "removed": 0})
        assert contents(send(here))["listings"] == {}


def test_a_statement_that_none_has_reached_the_tbo_travels_and_lapses_under_another_tbo():
    with at_laptop() as here:
        store_quickly(here.engineer, log(removals(1, 2)))
        store_quickly(here.engineer, installed_list(50, 850, as_of="2021-05-20"))
        state_none_reached(here.engineer, here.squadron, Part.objects.get(), "C-130H")
        first, second = send(here), send(here)
    with at_headquarters() as here:
        accept(here, first)
        assert len(holding(NoneReached.objects.all())) == 1
        upkeep.change_part(here.admin, numbered("100-1"), {"interval": 900})
        accept(here, second)
        assert holding(NoneReached.objects.all()) == []


def test_a_workshops_attendance_and_marks_reach_the_calendar():
    with at_laptop() as here:
        teacher = make_user("teacher", Role.FACILITATOR)
        workshop = schedule(teacher, wing=here.squadron.wing)
        trainees = [Attendee(workshop, name) for name in ("trainee A", "trainee B")]
        facilitation.open_test(workshop)
        early = sending.parcel_of(teacher, workshop=workshop.pk).content
        trainees[0].solve(trainees[0].open("test"))
        facilitation.close_test(workshop)
        late = sending.parcel_of(teacher, workshop=workshop.pk).content
        marks = client_of(here.admin).get(f"/workshops/{workshop.pk}/?download=marks.csv").getvalue()
        secrets = (workshop.secret, workshop.code, trainees[0].trainee.resume_code)
        assert not any(each in json.dumps(contents(late)) for each in secrets)
    for order in ((early, late), (late, early, late)):
        with at_headquarters() as here:
            accepted = [accept(here, each) for each in order]
            copy, client = Workshop.objects.get(), client_of(here.admin)
            assert (copy.wing, copy.is_open) == (here.squadron.wing, False)
            assert client.get(f"/workshops/{copy.pk}/?download=marks.csv").getvalue() == marks
            assert client.get("/workshops/").context["attendance"] == 2
            for parcel in sorted(set(accepted), key=lambda each: -each.number):
                receiving.undo(here.admin, parcel)
                work(parcel)
            assert not Workshop.objects.exists()


def test_the_pages_say_why_no_parcel_can_arrive_yet():
    with at_laptop() as here:
        client = client_of(here.admin)
        assert "No site is trusted" not in client.get("/parcels/received/").text
        assert "May send nothing" not in client.get("/parcels/sites/").text
        sites.trust(here.admin, here.other)
        assert "May send nothing" in client.get("/parcels/sites/").text
        sites.revoke(here.admin, here.other)
        assert "No site is trusted" in client.get("/parcels/received/").text
