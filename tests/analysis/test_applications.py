"""Weibayes, two designs and warranty prediction. The cases are Shashank Kotwal & Associates'."""

import math

import numpy as np
import pytest

from analysis import LifeData, compare_designs, fit, predict_warranty, r90c90, r90c90_of, weibayes
from tests.analysis.sheets import case, example, refusal, sample

TELEVISIONS = ([1, 2, 3, 4], [3894, 2340, 1255, 1108], [30, 20, 14, 11])


def test_r90c90_of_the_grinder_wheels():
    assert r90c90(example("grinder_wheels")) == pytest.approx(5562.6, abs=0.05)


def test_r90c90_of_five_failures_allows_for_the_doubt_about_beta():
    result = fit(case("r90c90_five"))
    # Independently: the pivot (fitted − true ln B10) × fitted β of 50,000 standard samples.
    y, z10 = np.log(-np.log1p(-(np.arange(1, 6) - 0.3) / 5.4)), math.log(-math.log(0.9))
    x = np.log(np.sort(np.random.default_rng(7).standard_exponential((50_000, 5)), axis=1))
    centred = x - x.mean(axis=1, keepdims=True)
    beta = centred @ y / (centred**2).sum(axis=1)
    pivot = (x.mean(axis=1) + (z10 - y.mean()) / beta - z10) * beta
    bound = result.model.b_life(10) * math.exp(-np.quantile(pivot, 0.9) / result.model.beta)
    assert bound == pytest.approx(408, rel=0.02)
    assert r90c90_of(result) == (pytest.approx(bound, rel=0.02), pytest.approx(512.7, abs=0.05))


def test_weibayes_estimates_what_the_likelihood_cannot():
    # By hand: Σ t² = 500² + 300², and χ²(0.9; 4) = 7.77944.
    result = weibayes(sample([500], [300]), beta=2)
    assert result.model.alpha == pytest.approx(math.sqrt(340_000))
    assert result.lower_model.alpha == pytest.approx(math.sqrt(680_000 / 7.77944))
    assert weibayes(sample([500] * 5), beta=2).degrees_of_freedom == 10


def test_weibayes_refuses_what_it_cannot_take():
    assert refusal(weibayes, example("mixed_censoring"), 2) == "weibayes-with-intervals"
    assert refusal(weibayes, sample([], [0]), 2) == "no-time-survived"
    assert refusal(weibayes, sample([1]), math.nan) == "bad-beta"


def test_the_two_sensors_do_not_differ_at_any_level():
    comparison = compare_designs(fit(example("sensor_a")), fit(example("sensor_b")))
    assert comparison.mean_lives == pytest.approx((477.4, 654.7), abs=0.05)
    assert (comparison.longer, comparison.degrees_of_freedom) == (1, 55)
    assert comparison.mean_life_ratio == pytest.approx(654.7 / 477.4, rel=1e-3)
    assert [(level.confidence, level.significant) for level in comparison.levels] == [
        (0.9, False),
        (0.95, False),
        (0.99, False),
    ]


def test_a_design_that_lasts_five_times_longer_differs_at_every_level():
    data = example("pump_housing")
    first, second = fit(LifeData(data.time * 5)), fit(data)
    comparison = compare_designs(first, second)
    assert all(level.significant for level in comparison.levels)
    # With equal β the chance is α₁^β / (α₁^β + α₂^β).
    assert comparison.chance_first_outlasts == pytest.approx(1 / (1 + 5**-first.model.beta), abs=1e-5)


def test_the_television_warranty_is_predicted():
    prediction = predict_warranty(*TELEVISIONS, warranty_months=12, older_units=1403)
    assert [period.following for period in prediction.periods] == [6136, 3786, 2525, 1414]
    assert 100 * prediction.points.probability == pytest.approx([0.486, 1.01, 1.56, 2.33], rel=3e-3)
    assert prediction.model.beta == pytest.approx(1.1196, abs=5e-5)
    assert round(prediction.expected_failures) == 743


def test_a_period_without_failures_only_removes_its_units():
    # By hand: 31 / 22 for the first failure, then (31 − 31 / 22) / 3 for each of two more.
    prediction = predict_warranty([3, 1, 2], [10, 10, 10], [2, 1, 0], 6)
    orders = [period.order_number for period in prediction.periods]
    assert orders == pytest.approx([31 / 22, None, 31 / 22 + 2 * (31 - 31 / 22) / 3])


@pytest.mark.parametrize(
    ("table", "code"),
    [
        (([1, 1], [5, 5], [1, 1], 12), "bad-months"),
        (([1, 2], [5, 5], [1, 6], 12), "bad-warranty-counts"),
        (([1, 2], [5, 5], [1], 12), "bad-warranty-table"),
        (([1, 2], [5, 5], [1, 0], 12), "too-few-periods"),
        (([1, 2], [5, 5], [1, 1], 0), "bad-warranty"),
    ],
)
def test_a_bad_warranty_table_is_refused(table, code):
    assert refusal(predict_warranty, *table) == code
