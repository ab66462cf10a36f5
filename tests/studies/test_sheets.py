import html
import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from hypothesis import given
from hypothesis import strategies as st

from analysis import LifeData
from fleet.logs.datasheet import read_data_sheet
from fleet.logs.options import ReadOptions
from fleet.studies import limits
from fleet.studies.columns import as_text, life_columns
from fleet.studies.models import Study
from tests.people import client_of
from tests.results.shown import words
from tests.studies.made import RIVETS, make_study, send


def test_a_pasted_sheet_is_saved_and_fitted(engineer):
    study = make_study(engineer, sheet=RIVETS.replace(",", "\t"), unit="minutes")
    assert (study.failures, study.suspensions) == (5, 3)
    assert "α is 96.89 minutes" in words(client_of(engineer).get(study.get_absolute_url()))


def test_cells_typed_as_the_help_shows_them_are_read(engineer):
    columns = make_study(engineer, sheet="time, state, count\n30, F, 1\n100, S, 5").columns
    assert columns == {"time": [30, 100], "failed": [True, False], "count": [1, 5]}


def test_an_uploaded_sheet_names_its_own_unit(engineer):
    study = make_study(engineer, sheet="", file=SimpleUploadedFile("a.csv", b"TSO (cycles)\n5\n9\n"))
    assert (study.unit, study.columns["time"]) == ("cycles", [5, 9])


@pytest.mark.parametrize(
    ("fields", "error"),
    [
        ({"sheet": "time,state\n10,F\nten,F\n30,F"}, "Row 3"),
        ({"sheet": "\n\ntime,state\n10,F\n20,X"}, "Row 5"),
        ({"sheet": "  "}, "Paste or type the data, or choose a file."),
        ({"sheet": "", "file": SimpleUploadedFile("a.pdf", b"%PDF-1.4")}, "PDF format"),
        ({"sheet": RIVETS, "file": SimpleUploadedFile("a.csv", b"1\n2")}, "both typed data and a file"),
        ({"sheet": "time,mode\n1," + "m" * 201}, "longer than 200 characters"),
        ({"sheet": RIVETS, "interval": "0"}, "greater than or equal"),
    ],
)
def test_a_bad_sheet_is_explained_and_what_was_typed_is_kept(engineer, fields, error):
    response = send(engineer, **fields)
    assert error in words(response)
    assert fields["sheet"] in response.text
    assert not Study.objects.exists()


def test_a_column_that_is_not_used_is_named(engineer):
    client = client_of(engineer)
    fields = {"name": "A", "sharing": "private", "sheet": "time,colour\n1,red\n2,blue"}
    assert "“colour” is not used" in words(client.post("/studies/new/", fields, follow=True))


def test_entry_ages_start_with_a_method_that_can_take_them(engineer):
    assert make_study(engineer, sheet="time,entry\n10,2\n25,0\n31,9").method.method == "mle"


def test_rows_and_studies_have_limits(engineer, monkeypatch):
    monkeypatch.setattr(limits, "MOST_STUDIES", 1)
    monkeypatch.setattr(limits, "MOST_ROWS", 8)
    assert "holds at most" in words(send(engineer, sheet=RIVETS + "101,S"))
    make_study(engineer)
    assert "reached the limit" in words(send(engineer))
    assert Study.objects.count() == 1


def test_editing_replaces_the_data_only_if_new_data_are_given(engineer):
    study = make_study(engineer)
    url = f"/studies/{study.pk}/edit/"
    assert "10\tS\n30\tF" in client_of(engineer).get(url).text
    assert make_study(engineer, url=url, name="Renamed", sheet="").columns == study.columns
    assert make_study(engineer, url=url, sheet="time\n1.234\n2.345").columns["time"] == [1.234, 2.345]


def test_a_method_is_saved_and_a_study_deleted(engineer):
    study, client = make_study(engineer), client_of(engineer)
    client.post(f"/studies/{study.pk}/method/?method=rrx")
    assert "β is 2.02" in words(client.get(study.get_absolute_url()))  # the DAE's regression on X
    client.post(f"/studies/{study.pk}/delete/")
    assert not Study.objects.exists()


def test_names_and_modes_stay_text(engineer):
    study = make_study(engineer, name="<b>A</b>", unit="<i>u", sheet="time,mode\n1,<u>x\n2,<u>x\n4,y")
    for url in (
        study.get_absolute_url(),
        "/studies/",
        f"/studies/compare/?first={study.pk}&second={study.pk}",
    ):
        page = client_of(engineer).get(url).text
        assert "&lt;b&gt;A" in page
        assert not any(
            tag in page for tag in ("<b>A", "<i>u", "<u>x", "\\u003Ci\\u003Eu", "\\u003Cb\\u003EA")
        )


ROW = st.tuples(
    st.floats(1e-6, 1e17),
    st.booleans(),
    st.integers(1, 1000),
    st.sampled_from(["", "leak", 'a "b", c', "รั่ว"]),
)


@given(st.lists(ROW, min_size=1, max_size=8), st.sampled_from([0, 0.5, 1]))
def test_the_text_offered_for_editing_reads_back_as_the_same_data(rows, share_seen):
    time, failed, count, mode = zip(*rows, strict=True)
    columns = life_columns(LifeData(time, failed, count, [age * share_seen for age in time], mode=mode))
    read = read_data_sheet(as_text(columns).encode(), ReadOptions(encoding="utf-8", decimal_mark="point"))
    assert life_columns(read.data) == columns


def test_one_column_of_times_may_have_any_header(engineer):
    assert make_study(engineer, sheet="Actuator\n212.4\n388\n455.7").columns["time"] == [212.4, 388, 455.7]


def test_two_columns_become_two_studies_and_are_compared(engineer, monkeypatch):
    sheet = "Brass\tSteel\n105\t3100\n422\t4200\n446\t4900\n660\t5400\n413\t6000\n\t7100"
    response = send(engineer, name="Bush", sheet=sheet, unit="hours")
    assert "Bush: Steel lasts longer than Bush: Brass" in words(client_of(engineer).get(response.url))
    brass, steel = Study.objects.order_by("pk")
    assert (brass.failures, steel.failures, steel.unit) == (5, 6, "hours")
    assert "a study holds one" in words(send(engineer, f"/studies/{brass.pk}/edit/", sheet=sheet))
    monkeypatch.setattr(limits, "MOST_STUDIES", 3)
    assert "reached the limit" in words(send(engineer, sheet=sheet))
    assert Study.objects.count() == 2


def test_state_words_that_are_not_certain_are_asked_about_once(engineer):
    sheet = "time,state\n10,K1\n20,K1\n35,K1\n40,K2"
    response = send(engineer, sheet=sheet)
    assert "(rows: 3)" in words(response)
    assert not Study.objects.exists()
    first, second = (
        html.unescape(name) for name in re.findall(r'<select name="(answer:[^"]*)"', response.text)[:2]
    )
    study = make_study(engineer, sheet=sheet, **{first: "failed", second: "suspended"})
    assert study.columns["failed"] == [True, True, True, False]
