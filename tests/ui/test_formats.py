from datetime import date

import pytest
from django.utils import translation

from analysis.messages import Message
from fleet.ui import formats
from fleet.ui.forms import DateField


@pytest.mark.parametrize(
    ("value", "decimals", "text"),
    [
        (2456.2222, None, "2,456"),
        (109.7018, None, "109.7"),
        (0.7, None, "0.7"),
        (999.99, None, "1,000"),
        (-2543.7778, 1, "−2,543.8"),
        (-0.001, 1, "0.0"),
        (6.5157e-26, None, "6.516e-26"),
        (float("nan"), None, "–"),
        (None, 2, "–"),
    ],
)
def test_numbers_are_rounded_to_what_matters(value, decimals, text):
    assert formats.number(value, decimals) == text


def test_thai_readers_see_buddhist_years():
    assert formats.day(date(2016, 6, 22)) == "22 Jun 2016"
    with translation.override("th"):
        assert formats.day(date(2016, 6, 22)) == "22 มิ.ย. 2559"


def test_a_buddhist_leap_day_typed_into_a_date_field_is_understood():
    assert DateField().clean("2559-02-29") == date(2016, 2, 29)


@pytest.mark.parametrize(
    ("value", "text"),
    [(2456.2, "2,460"), (109.7, "110"), (0.04911, "0.0491"), (-90.34, "−90.3"), (None, "–")],
)
def test_an_estimate_has_three_significant_digits(value, text):
    assert formats.rough(value) == text


@pytest.mark.parametrize(
    ("value", "text"),
    [(0, "0%"), (0.0004, "<0.1%"), (0.034, "3.4%"), (0.126, "13%"), (0.997, ">99%"), (1, "100%")],
)
def test_a_share_never_rounds_to_none_or_all(value, text):
    assert formats.share(value) == text


def test_a_life_far_past_the_records_is_only_said_to_be_long():
    assert formats.life(785_598, "hours", oldest=2_400) == "over 20,000\N{NO-BREAK SPACE}hours"
    assert formats.life(7_856, "hours", oldest=5_400) == "7,860\N{NO-BREAK SPACE}hours"


def test_thai_sentences_are_kept_apart():
    assert formats.sentences("One.", "", "Two.") == "One. Two."
    with translation.override("th"):
        assert formats.sentences("หนึ่ง", "สอง") == "หนึ่ง\N{EM SPACE}สอง"


def test_the_ages_in_advice_get_their_unit_and_bounds_on_beta_get_none():
    advice = Message("advice", "%(percent)s%% fail by %(b_life)s.", {"percent": "10", "b_life": "1,200"})
    assert formats.say(advice, "cycles") == "10% fail by 1,200\N{NO-BREAK SPACE}cycles."
    bounds = Message("bounds", "%(lower)s to %(upper)s", {"lower": "0.5", "upper": "1.4"})
    assert formats.say(bounds, "cycles") == "0.5 to 1.4"
