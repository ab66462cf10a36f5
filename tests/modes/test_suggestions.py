import pytest

from fleet.modes.words import modes_in
from fleet.records.ledger import current_revision
from fleet.records.models import Change, Record
from tests.factories import add_records, make_part
from tests.people import client_of
from tests.results.shown import words


@pytest.mark.parametrize(
    ("note", "modes"),
    [
        ("LEAK AT FWD PUMP 601SQDN 30/10/2017", ["Leak"]),
        ("น้ำมันรั่วที่ซีล", ["Leak"]),
        ("พบรอยแตกร้าว", ["Crack"]),
        ("ไฟรั่ว", ["Electrical fault"]),
        ("แรงดันต่ํา", ["Low pressure"]),
        ("eng not start valve and pump housing broken", ["Broken"]),
        ("will not start", ["Inoperative"]),
        ("cracked, leaking", ["Crack", "Leak"]),
        ("no oil leak, shaft worn", ["Wear"]),
        ("no leaks or cracks", []),
        ("leak check OK", []),
        ("leak test failed", ["Leak"]),
        ("ไม่พบการรั่วซึม แต่สั่น", ["Vibration"]),
        ("thrust bearing, CANN FROM A/C101", []),
    ],
)
def test_a_note_names_the_modes_that_were_found(note, modes):
    assert list(modes_in(note)) == modes


@pytest.fixture
def noted(engineer, outsider):
    part = make_part()
    for age, note in enumerate(["oil leak", "รั่ว", "cracked, leaking", "<b>unknown</b> leak", "routine"], 1):
        add_records(part, engineer.squadron, [100 * age], note=note)
    add_records(part, engineer.squadron, [700], note="leak", failure_mode="LEAK")
    add_records(part, outsider.squadron, [900], note="their leak")
    return f"/parts/{part.pk}/modes/", dict(Record.objects.values_list("age", "pk"))


def accept(user, url, revision=None, **ticked):
    fields = {f"records-{mode}": ids for mode, ids in ticked.items()} | {
        "name-Leak": "LEAK",
        "name-Crack": "Crack",
    }
    return client_of(user).post(
        url, fields | {"revision": current_revision() if revision is None else revision}
    )


def modes():
    return dict(Record.objects.exclude(failure_mode="").values_list("age", "failure_mode"))


def test_the_page_offers_own_unnamed_failures_under_the_spelling_in_use(engineer, noted):
    response = client_of(engineer).get(noted[0])
    assert "a mode for 4 of your 5 failures" in words(response)
    assert response.text.count(" checked") == 3
    assert 'name="name-Leak" value="LEAK"' in response.text
    assert "their leak" not in response.text
    assert "<b>unknown" not in response.text


def test_accepted_modes_are_stored_with_their_history(engineer, noted):
    url, ids = noted
    assert accept(engineer, url, Leak=[ids[100], ids[200]], Crack=[ids[300]]).status_code == 302
    assert modes() == {100: "LEAK", 200: "LEAK", 300: "Crack", 700: "LEAK"}
    assert Change.objects.filter(field="failure_mode", user=engineer).count() == 3


def test_a_refused_choice_stores_nothing(engineer, noted):
    url, ids = noted
    assert "has one mode" in words(accept(engineer, url, Leak=[ids[300]], Crack=[ids[300]]))
    assert "Look at them again" in words(accept(engineer, url, Leak=[ids[100], ids[900]]))
    Record.objects.filter(age=300).update(revision=current_revision())
    assert accept(engineer, url, current_revision() - 1, Leak=[ids[100]], Crack=[ids[300]]).status_code == 409
    assert modes() == {700: "LEAK"}
