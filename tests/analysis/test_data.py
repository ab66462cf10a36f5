import math

import numpy as np
import pytest

from analysis import InputError, LifeData
from tests.analysis.sheets import refusal


@pytest.mark.parametrize(
    ("columns", "code"),
    [
        ({"time": [1, -2]}, "bad-age"),
        ({"time": [1, math.nan]}, "bad-age"),
        ({"time": [1, math.inf]}, "bad-age"),
        ({"failed": [1, 2]}, "bad-state"),
        ({"count": [1, 0]}, "bad-count"),
        ({"count": [1, 1.5]}, "bad-count"),
        ({"last_inspected": [0, 3]}, "bad-last-inspected"),
        ({"entry": [0, 2]}, "bad-entry"),
    ],
)
def test_a_bad_value_is_refused_with_its_row(columns, code):
    with pytest.raises(InputError, match="Row 2") as refused:
        LifeData(**{"time": [1, 2]} | columns)
    assert refused.value.message.code == code


@pytest.mark.parametrize(
    "columns", [{"failed": ["F", "S"]}, {"failed": [True]}, {"time": [[1, 2]]}, {"mode": "ab"}]
)
def test_a_column_of_the_wrong_kind_or_length_is_refused(columns):
    assert refusal(LifeData, **{"time": [1, 2]} | columns) == "bad-column"


def test_the_data_cannot_change_after_validation():
    ages = np.array([1.0, 2.0])
    data = LifeData(ages)
    ages[0] = -1
    assert data.time[0] == 1
    with pytest.raises(ValueError, match="read-only"):
        data.time[0] = -1


def test_blanks_mean_an_exact_age_watched_from_new():
    data = LifeData([5, 6], last_inspected=[None, 6], entry=[math.nan, 0], mode=[None, math.nan])
    assert (data.has_intervals, data.has_entry, data.modes) == (False, False, ())


def test_other_modes_are_suspended_when_last_seen_working():
    data = LifeData([10, 20, 30], last_inspected=[10, 15, 30], mode=["Leak", "Crack", "Crack"]).for_mode(
        " leak"
    )
    assert data.failed.tolist() == [True, False, False]
    assert data.time.tolist() == [10, 15, 30]
