import pytest

from fleet.samples import EXAMPLES as FOLDER
from fleet.studies.examples import EXAMPLES
from fleet.studies.models import Study
from fleet.studies.published import published_rows
from tests.people import api_of, client_of
from tests.results.shown import words
from tests.studies.made import make_study, send
from tests.support import DATA

# As each publisher prints it, or as tests/data/examples_expected.json has it where the source is rough.
PUBLISHED = {
    "pump-housing": "β 1.21 Characteristic life α 2,456 hours",
    "rivets": "α 96.89 minutes",
    "specimens": "α 29.54 hours",
    "main-gearbox": "α 849.2 hours",
    "grinder-wheels": "Kotwal's formula gives 5,563 cycles",
    "press-dies": "B10 life 1,73",
    "sensor-a": "β 1.47",
    "sensor-b": "β 0.87",
    "tv-warranty": "About 743 of the 10,000 units (7.43%) are expected to fail by month 12.",
    "normal-fourteen": "σ 33.54 hours",
    "normal-five": "μ 28.8 hours 21.81 to 35.79",
    "normal-six": "μ 12,752 hours",
    "normal-eight": "σ 18.57 hours",
    "normal-suspended": "μ 48.07 hours",
    "normal-intervals": "σ 7.74",
    "grouped": "α 170.2 hours",
    "mixed-censoring": "α 41.7 hours",
}


def test_every_shipped_example_is_offered():
    assert {each.slug for each in EXAMPLES} == {path.stem.replace("_", "-") for path in FOLDER.glob("*.csv")}


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.slug)
def test_an_example_opens_with_its_publishers_figure_and_credit(viewer, example):
    text = words(client_of(viewer).get(f"/studies/{example.slug}/"))
    assert PUBLISHED[example.slug] in text
    assert example.credit in text
    assert ("Why they differ" in text) != ("no figure to compare" in text)


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.slug)
def test_a_figure_that_differs_from_its_publishers_says_why(example):
    for row in published_rows(example.slug, example.as_study()):
        assert row["note"], row
        assert row["same"] or row["note"] not in ("Without the suspensions.", "Maximum likelihood"), row


def test_a_comparison_leads_with_the_ages_observed_and_claims_nothing_past_them(engineer):
    a, b = (
        make_study(engineer, name=name, sheet=(DATA / f"cases/design_{name}.csv").read_text())
        for name in "ab"
    )
    text = words(client_of(engineer).get(f"/studies/compare/?first={a.pk}&second={b.pk}"))
    assert (
        "b lasts longer than a within the ages observed: by age 1,000, 7.5% of its units had failed" in text
    )
    assert "Nothing is concluded from the mean life ratio" in text
    assert "times the other's" not in text
    perfect = make_study(engineer, name="New", sheet="time,state,count\n1000,S,80")
    assert "New lasts longer" in words(
        client_of(engineer).get(f"/studies/compare/?first={a.pk}&second={perfect.pk}")
    )
    compared = api_of(engineer).get(f"/api/v1/studies/{a.pk}/comparison/?other={perfect.pk}").json()
    assert (compared["observed"]["favoured"], compared["second"], compared["longer"]) == (
        "second",
        None,
        None,
    )


def test_a_copy_of_an_example_keeps_its_credit_and_the_method_on_screen(engineer):
    client_of(engineer).post("/studies/sensor-a/copy/?method=mle")
    study = Study.objects.get()
    assert (study.origin, study.method.method, study.failures) == ("sample", "mle", 6)
    assert "Kotwal" in study.credit


def test_the_two_sensors_differ_at_no_level(viewer):
    text = words(client_of(viewer).get("/studies/compare/?first=sensor-a&second=sensor-b"))
    assert "These data do not show a difference" in text
    assert "Mean life ratio 1.37 Degrees of freedom 55" in text  # 654.7 / 477.4, and 5 × 11
    assert text.count("Not significant") == 3


def test_a_design_that_lasts_ten_times_as_long_is_confirmed(engineer):
    longer = make_study(engineer, name="Steel", sheet="3100\n4200\n4900\n5400\n6000\n7100")
    text = words(client_of(engineer).get(f"/studies/compare/?first=sensor-a&second={longer.pk}"))
    assert "Steel lasts longer" in text
    assert "significant at 99% confidence" in text


@pytest.mark.parametrize(
    ("other", "reason"), [("rivets", "different units"), ("pump-housing", "lacks its survivors")]
)
def test_a_comparison_that_would_mislead_is_not_tested(viewer, other, reason):
    text = words(client_of(viewer).get(f"/studies/compare/?first=sensor-a&second={other}"))
    assert reason in text
    assert "Mean life ratio" not in text


def test_pasted_warranty_counts_give_the_published_median_ranks_and_survive_an_edit(engineer):
    sheet = (FOLDER / "tv_warranty.csv").read_text("utf-8")
    study = make_study(engineer, url="/studies/new-warranty/", sheet=sheet, warranty_months=12)
    text = words(client_of(engineer).get(f"{study.get_absolute_url()}?months=24"))
    assert "1 3,894 30 6,136 1.630 48.9 0.486%" in text
    assert "by month 24" in text
    assert "&gt;4\t1403\t0" in client_of(engineer).get(f"/studies/{study.pk}/edit/").text


def test_warranty_counts_that_predict_nothing_are_not_saved(engineer):
    response = send(engineer, "/studies/new-warranty/", sheet="1,100,2\n2,100,0", warranty_months=12)
    assert "failures in at least two periods" in words(response)
    assert not Study.objects.exists()


def test_the_rivets_minutes_are_in_the_readers_language(viewer):
    client = client_of(viewer)
    client.post("/language/", {"language": "th"})
    assert "96.89 นาที" in words(client.get("/studies/rivets/"))
