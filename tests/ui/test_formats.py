from datetime import date

import pytest
from django.utils import translation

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
