import csv

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from analysis import InputError, LifeData, Weibull
from analysis.decisions import expected_failures, forecast, planning_fit, sum_forecasts
from analysis.decisions._renewal import removal_rate
from benchmarks.forecast_coverage import KINDS, trials
from tests.support import outside_file

# So many failures that β = 1 and α = 1,000 are as good as known.
RANDOM = LifeData(stats.expon(scale=1000).ppf((np.arange(4000) + 0.5) / 4000))
FEW = LifeData([300, 520, 700, 910, 1000], [1, 1, 1, 1, 0], [1, 1, 1, 1, 12])
NEVER_FAILS = LifeData(np.array([99, 100, 101, 102]) * 1e6)


def ahead(data=FEW, ages=(0, 400, 900), **changes):
    options = {"complete": True, "usage_per_month": 50, "interval": 1000, "runs": 400}
    return forecast(data, ages, **options | changes)


def test_the_bearing_cages_are_forecast_5_058_failures_in_300_hours():
    # Abernethy, Breneman, Medlin and Reinman (1983); Meeker and Escobar (1998) give 5.058.
    with outside_file("life/bearing_cage.csv").open(encoding="utf-8") as file:
        rows = [(float(row["time"]), row["state"] == "F", int(row["count"])) for row in csv.DictReader(file)]
    data = LifeData(*zip(*rows, strict=True))
    installed = data.select(~data.failed)
    result = ahead(data, installed.time, count=installed.count, usage_per_month=25, interval=None)
    assert expected_failures(result.fit.model, installed.time, 300, installed.count) == pytest.approx(
        5.058, abs=5e-4
    )
    # Replacements add a few thousandths.
    assert result.failures.total.value == pytest.approx(5.06, abs=0.01)


def test_the_simple_forecast_matches_hand_algebra():
    # From 100 to 200 the hazard of β 2, α 100 rises from 1 to 4; from new, from 0 to 1.
    expected = 3 * (1 - np.exp(-3)) + (1 - np.exp(-1))
    assert expected_failures(Weibull(2, 100), [100, 0], 100, [3, 1]) == pytest.approx(expected)


def test_random_failures_with_replacements_are_a_poisson_process():
    # 20 positions × 3,000 hours / 1,000 hours a failure, whatever the ages and the interval.
    result = ahead(RANDOM, [0, 700], count=10, usage_per_month=250, runs=2000)
    total = result.failures.total
    assert result.failures.monthly.value == pytest.approx([5] * 12, abs=0.2)
    assert (total.lower, total.upper) == pytest.approx(stats.poisson(60).ppf([0.05, 0.95]), abs=1)
    assert result.failures.cumulative.upper[-1] == total.upper


def test_spares_meet_a_poisson_demand_with_the_chosen_chance():
    result = ahead(RANDOM, [0], count=20, interval=None, runs=2000)
    assert result.spares(0.9) == pytest.approx(stats.poisson(12).ppf(0.9), abs=1)
    assert result.spares(0.9, turnaround_months=12) == result.spares(0.9)
    # Back within the month's end, the need is the worst of 12 Poisson months: 0.9^(1/12) each.
    assert result.spares(0.9, turnaround_months=0) == pytest.approx(
        stats.poisson(1).ppf(0.9 ** (1 / 12)), abs=1
    )


def test_scheduled_removals_fall_in_the_month_when_the_interval_is_reached():
    result = ahead(
        NEVER_FAILS, [0.0, 0.25, 0.4, 0.1], usage_per_month=[0.1, 0.1, 0.1, 0], interval=0.3, months=6
    )
    # Due at months 3 and 6; 0.5 and 3.5; at once, 3 and 6; and never.
    assert result.scheduled.monthly.value == pytest.approx([2, 0, 2, 1, 0, 2])
    assert list(result.scheduled.monthly.lower) == list(result.scheduled.monthly.upper) == [2, 0, 2, 1, 0, 2]
    assert "units-overdue" in [caution.code for caution in result.cautions]


def test_few_failures_widen_the_range_beyond_chance_alone():
    total = ahead(ages=[0], count=300).failures.total
    assert total.upper - total.lower > 2 * 3.3 * np.sqrt(total.value)


def test_a_unit_about_to_be_changed_is_not_the_most_at_risk():
    result = ahead(ages=[0, 995, 400])
    assert list(result.most_at_risk(2)) == [2, 0]
    assert result.risk[1] == pytest.approx(1 - np.divide(*result.fit.model.reliability([1000, 995])))


def test_ages_beyond_the_record_are_marked_as_extrapolation():
    assert "forecast-extrapolated" in [caution.code for caution in ahead(interval=None).cautions]
    assert "forecast-extrapolated" not in [caution.code for caution in ahead().cautions]


def test_the_same_records_in_another_order_give_the_same_forecast():
    reordered = ahead(FEW.select(slice(None, None, -1)), (900, 0, 400))
    assert np.array_equal(reordered.removals.futures, ahead().removals.futures)


def test_the_range_holds_the_outcome_about_nine_times_in_ten():
    results = [(trial.forecast.failures.total, trial.failures) for trial in trials(KINDS[3], 250, runs=200)]
    assert 0.85 <= np.mean([total.lower <= real <= total.upper for total, real in results]) <= 0.96


def test_a_fleets_parts_add_up_as_independent():
    part = ahead(RANDOM, [0], count=20, interval=None, runs=1000)
    fleet = sum_forecasts(part for _ in range(9)).failures
    assert fleet.total.value == pytest.approx(9 * part.failures.total.value)
    assert fleet.futures.sum(axis=1).std() == pytest.approx(
        3 * part.failures.futures.sum(axis=1).std(), rel=0.1
    )


@pytest.mark.parametrize("months", [(), (6, 12)])
def test_nothing_or_unlike_forecasts_cannot_be_added(months):
    with pytest.raises(InputError):
        sum_forecasts(ahead(months=each) for each in months)


@given(st.lists(st.integers(50, 5000), min_size=3, max_size=6, unique=True), st.sampled_from([None, 2000]))
def test_any_small_sample_gives_an_ordered_forecast(failure_ages, interval):
    result = ahead(LifeData(failure_ages), [0, 40, 6000], interval=interval, runs=200)
    monthly = result.removals.monthly
    assert (monthly.value >= 0).all()
    assert (monthly.lower <= monthly.upper).all()
    assert result.spares(0.5) <= result.spares(0.95) == pytest.approx(result.removals.total.upper, abs=1)


def test_failures_alone_are_refused_with_what_is_missing():
    with pytest.raises(InputError, match="reached the interval, and the ages of those still installed"):
        planning_fit(FEW, complete=False)


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"complete": False}, "survivors-missing"),
        ({"data": LifeData([0, 5, 9, 20], [1, 1, 1, 0])}, "too-few-failures"),
        ({"data": LifeData([5, 9, 20], last_inspected=[0, 1, 2])}, "planning-inexact-ages"),
        ({"ages": []}, "no-installed-units"),
        ({"ages": [np.nan]}, "bad-amount"),
        ({"usage_per_month": -1}, "bad-amount"),
        ({"usage_per_month": [1, 2]}, "bad-list"),
        ({"interval": 0}, "bad-amount"),
        ({"months": 121}, "outside-limits"),
        ({"months": 1.5}, "outside-limits"),
        ({"count": 10_000}, "too-many-units"),
        ({"usage_per_month": 1e9}, "too-many-removals"),
    ],
)
def test_a_request_that_cannot_be_met_names_its_reason(changes, code):
    with pytest.raises(InputError) as refusal:
        ahead(**changes)
    assert refusal.value.message.code == code


@pytest.mark.parametrize(
    "changes",
    [
        # A unit lasts at most the TBO of 1,000, so each position has at least 6,000 removals.
        {"usage_per_month": 50_000},
        # At least 1,200 removals × 30 positions × 2,000 runs = 72 million.
        {"usage_per_month": 10_000, "count": 10, "runs": 2000},
        # A mean life of 1,000 gives 12,000 failures a position.
        {"data": RANDOM, "interval": None, "usage_per_month": 100_000},
    ],
)
def test_too_many_removals_are_refused_before_any_is_simulated(monkeypatch, changes):
    monkeypatch.delattr("analysis.decisions.forecasting.renewals")
    with pytest.raises(InputError) as refusal:
        ahead(months=120, **changes)
    assert refusal.value.message.code == "too-many-removals"


@pytest.mark.parametrize(
    ("beta", "alpha", "interval", "rate"),
    [
        (1, 100, np.inf, 1 / 100),  # the exponential's own rate
        (1, 100, 50, 1 / (100 * -np.expm1(-0.5))),  # 1 / ∫ exp(−t / 100) up to 50
        (2, 100, np.inf, 1 / (50 * np.sqrt(np.pi))),  # 1 / (α Γ(1.5))
        (5000, 100, 50, 1 / 50),  # every unit reaches the TBO
        (0.02, 1e300, 50, 1 / 50),
    ],
)
def test_the_rate_of_removals_is_one_over_the_mean_life(beta, alpha, interval, rate):
    assert removal_rate(np.array([beta]), np.log([alpha]), interval, 1e6) == pytest.approx([rate], rel=1e-4)
