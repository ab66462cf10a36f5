import pytest

from fleet.samples import EXAMPLES as FOLDER
from fleet.studies.examples import EXAMPLES
from fleet.studies.models import Study
from tests.people import client_of
from tests.results.shown import words
from tests.studies.made import make_study, send

# As each publisher prints it, or as tests/data/examples_expected.json has it where the source is rough.
PUBLISHED = {
    "pump-housing": "β 1.21 Characteristic life α 2,456 hours",
    "rivets": "α 96.89 minutes",
    "specimens": "α 29.54 hours",
    "main-gearbox": "α 849.2 hours",
    "grinder-wheels": "R90C90 is 5,563 cycles",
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
