"""Reviews, forecasts and comparisons from survivors with entry ages, and from flying hours."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, stats

from analysis import InputError, LifeData
from analysis.decisions import (
    FAILURES_ONLY,
    FLYING_HOURS,
    SHORTER,
    SURVIVORS,
    Airframes,
    Positions,
    Terms,
    Watched,
    compare_groups,
    compare_lives,
    comparison_outcome,
    difference_note,
    estimate_lives,
    forecast_life,
    outcome_note,
    review_life,
)
from analysis.decisions.positions import likely_ages
from tests.analysis.decisions.test_lives import AGES, any_force, case, flown, life_of, rows_of
from tests.support import DATA

EVEN = np.linspace(25, 975, 20)


def good_part(**more):
    return Watched.of_survivors(LifeData([*EVEN, 1000], [1] * 20 + [0], [1] * 20 + [980]), 1000, **more)


def test_only_survivors_with_a_known_period_earn_an_extension():
    lives = map(life_of, (good_part(), good_part(dated=False), flown(EVEN, 9000, 10_000, 990)))
    assert [(each.advice, each.rule, each.lacks) for each in lives] == [
        ("extend", "extend", None),
        ("keep", "keep-needs-period", "period"),
        ("keep", "keep-needs-survivors", "survivors"),
    ]
    assert "counted-from-new" in [each.code for each in review_life(good_part(dated=False)).cautions]


def test_units_that_fail_on_installation_count_against_an_extension():
    data = LifeData([0, *EVEN, 1000], [1] * 21 + [0], [150] + [1] * 20 + [980])
    assert life_of(Watched.of_survivors(data, 1000)).advice == "keep"


@pytest.mark.parametrize(("beta", "advice"), [(0.4, "root-cause"), (1, "keep"), (3, "shorten")])
def test_flying_hours_alone_give_advice(beta, advice):
    ages = 1000 * (np.log1p(-0.3 * (np.arange(30) + 0.5) / 30) / np.log(0.7)) ** (1 / beta)
    assert review_life(flown(ages, 9000, 10_000, 85)).advice == advice


@pytest.mark.parametrize("dated", [True, False])
def test_a_bathtub_part_is_kept_and_the_reason_names_the_second_mode(dated):
    rows = rows_of(DATA / "cases" / "bathtub_log.csv")
    ages, counts = ([float(row[key]) for row in rows] for key in ("TSO", "Quantity"))
    data = LifeData(ages, [row["Status"] == "F" for row in rows], counts)
    review = review_life(Watched.of_survivors(data, 1000, dated=dated))
    assert (review.advice, review.reasons[1].code) == ("keep", "keep-second-mode")
    assert review.b_life.lower > review.inspection_threshold == 1000


def test_a_threshold_past_the_oldest_age_is_marked():
    data = LifeData([*EVEN / 2, 500], [1] * 20 + [0], [1] * 20 + [2000])
    review = review_life(Watched.of_survivors(data, 1000))
    assert (review.inspection_threshold, review.threshold_extrapolated, review.extrapolated) == (
        1000,
        True,
        True,
    )


def test_200_units_without_a_failure_show_a_reliability_of_98_5_percent():
    review = review_life(Watched.of_survivors(case("no_failures.csv"), 1000))
    assert review.reliability_at_interval.lower == pytest.approx(0.05 ** (1 / 200))
    assert (review.advice, review.model, review.reasons[1].values["reliability"]) == ("keep", None, "98.5")


def test_the_bound_without_failures_counts_only_the_ages_that_were_watched():
    late = LifeData([1000, 500], [0, 0], [200, 40], entry=[500, 0])
    assert life_of(Watched.of_survivors(late, 1000)).fails_before_tbo.upper == pytest.approx(
        1 - 0.05 ** (1 / 40), rel=1e-5
    )
    assert life_of(Watched.of_survivors(LifeData([600], [0], [200]), 1000)).fails_before_tbo is None


def test_an_assumed_beta_lets_a_part_with_no_failure_be_reviewed():
    watched = Watched.of_survivors(case("no_failures.csv"), 1000)
    review = review_life(watched, assumed_beta=2)
    # Weibayes: α ≥ 1,000 √(200 / ln 20), and B10 = α √(−ln 0.9).
    assert review.b_life.lower == pytest.approx(1000 * np.sqrt(-200 * np.log(0.9) / np.log(20)))
    assert (review.advice, review.suggested_interval, review.reasons[0].code) == (
        "extend",
        1250,
        "review-assumed-beta",
    )
    strict = review_life(watched, assumed_beta=2, b_percent=1)
    assert strict.advice == "keep" and all(map(str, strict.reasons))


def test_an_assumed_beta_never_overrules_the_records_or_stands_in_for_survivors():
    assert review_life(good_part(), assumed_beta=9).assumed_beta is None
    with pytest.raises(InputError, match="survivors"):
        review_life(flown([], 9000, 10_000, 900), assumed_beta=2)


@settings(max_examples=8, deadline=None)
@given(st.integers(0, 10**6))
def test_the_review_gives_the_advice_of_the_ranking(seed):
    watched = any_force(seed)
    for part, life in list(estimate_lives(watched).items())[:5]:
        try:
            review = review_life(watched.of_part(part))
        except InputError as refusal:
            assert (life.advice, life.why) == (None, refusal.message)
        else:
            assert (review.advice, review.suggested_interval) == (life.advice, life.suggested_interval)
            assert (review.headline, review.reasons[1]) == (life.headline, life.why)


def test_the_mid_life_log_forecasts_as_many_failures_as_it_had():
    watched = Watched.of_survivors(case("window_with_entry.csv"), 1000)
    units = {"ages": [100, 300, 500, 700, 900], "count": [128, 124, 120, 116, 112]}
    total = forecast_life(watched, **units, usage_per_month=250 / 12, runs=400).failures.total
    assert total.value == pytest.approx(20, abs=0.6)
    # The count and the fit each add a variance of about 20.
    assert (total.lower, total.upper) == pytest.approx((11, 31), abs=2)


def test_a_steady_fleet_with_no_list_goes_on_at_its_rate():
    year = forecast_life(
        flown(EVEN, 9000, 10_000, 100), positions=Positions([10_000], 500 / 12, 100), runs=1000
    )
    assert year.failures.total.value == pytest.approx(10, rel=0.04)
    # Each failure goes with R / F units that reach the TBO.
    share = year.life.fails_before_tbo.value
    assert year.scheduled.total.value == pytest.approx(10 * (1 - share) / share, rel=0.04)
    assert len(year.risk) == 0


def test_a_young_fleet_with_no_list_ages_with_its_airframes():
    ages = 500 * ((np.arange(20) + 0.5) / 20) ** (1 / 3)
    year = forecast_life(flown(ages, 0, 500, 1000), positions=Positions([500], 250 / 12, 1000), runs=200)
    assert year.failures.total.value == pytest.approx(1000 * np.diff(year.model.cdf([500, 750]))[0], rel=0.04)
    assert year.scheduled.total.upper == 0
    assert "forecast-extrapolated" in [each.code for each in year.cautions]


@pytest.mark.parametrize(("beta", "alpha"), [(0.5, 9000), (0.5, 50), (4, 600)])
def test_steady_ages_have_a_density_in_proportion_to_reliability(beta, alpha):
    runs, law = 20_000, stats.weibull_min(beta, scale=alpha)
    parameters = np.full(runs, float(beta)), np.full(runs, np.log(alpha))
    ages = likely_ages(np.random.default_rng(0), Positions([None], 1), *parameters, 1000, settles_early=False)
    mean = integrate.quad(lambda age: age * law.sf(age), 0, 1000)[0] / integrate.quad(law.sf, 0, 1000)[0]
    assert ages.mean() == pytest.approx(mean, rel=0.03)


def test_a_rate_without_a_line_is_forecast_as_constant():
    year = forecast_life(flown([300, 500], 9000, 10_000, 50), positions=Positions([None], 1000 / 12, 50))
    assert year.failures.total.value == pytest.approx(2, rel=0.06)
    assert year.cautions[0].code == "forecast-constant-rate"


@pytest.mark.parametrize(
    ("watched", "code"),
    [
        (Watched(LifeData(AGES), 0, Terms([0], FAILURES_ONLY, 1000)), "needs-hours"),
        (flown([], 9000, 10_000, 50), "needs-failures"),
        (Watched(LifeData(AGES), 0, Terms([0, 1], SURVIVORS)), "not-one-part"),
    ],
)
def test_a_plan_that_cannot_be_made_says_what_is_missing(watched, code):
    for plan in (review_life, lambda each: forecast_life(each, ages=[5], usage_per_month=1)):
        with pytest.raises(InputError) as refusal:
            plan(watched)
        assert refusal.value.message.code == code


def wings(failures, positions):
    """Old fleets that each flew 1,000 hours an aircraft, with their failures spread evenly."""
    ages = np.concatenate([(np.arange(count) + 0.5) * 1000 / max(count, 1) for count in failures])
    term = np.arange(len(failures))
    watched = Watched(
        LifeData(ages),
        term.repeat(failures),
        Terms(0 * term, FLYING_HOURS, 1000),
        Airframes(term, 9000, 10_000, positions),
    )
    found = compare_lives(watched, term)
    return found, [
        comparison_outcome(*each, 0.05 / found.tests) for each in zip(found.p_value, found.alike, strict=True)
    ]


def test_flying_hours_find_the_wing_that_fails_three_times_as_often():
    found, outcomes = wings([90, 30, 60, 30], [1000, 1000, 2000, 1000])
    assert outcomes == ["different", "alike", "alike", "alike"]
    assert (found.direction[0], found.ratio[0], found.expected[0]) == pytest.approx((SHORTER, 3, 42))
    assert found.p_value[0] == pytest.approx(2 * stats.binom.sf(89, 210, 0.2), rel=0.2)
    assert "hours" in str(difference_note(SHORTER, found.with_survivors[0], found.by_rates[0]))


def test_wings_with_few_failures_cannot_be_told_apart_and_are_not_called_alike():
    found, outcomes = wings([3, 2, 0], 100)
    assert outcomes == ["untold"] * 3
    assert found.observed.tolist() == [3, 2, 0]
    assert "lack of data" in str(outcome_note("untold"))


def test_failure_ages_alone_never_show_wings_alike():
    data = LifeData(np.linspace(1, 999, 400))
    found = compare_groups(data, [0] * 400, [0, 1] * 200, interval=1000, complete=False)
    assert found.tests == 2 and not found.alike.any()


def test_the_log_rank_count_leaves_out_the_ages_before_entry():
    # Wing B's 9 units enter at 150. So A has all the risk at 100, 2 / 11 of it at 200 and 1 / 10 at 300.
    data = LifeData([100, 200, 300, 400], [1, 1, 1, 0], [1, 1, 1, 9], entry=[0, 0, 0, 150])
    found = compare_groups(data, [0] * 4, list("AAAB"), interval=None, complete=True)
    assert found.expected[0] == pytest.approx(1 + 2 / 11 + 1 / 10)


@settings(max_examples=15, deadline=None)
@given(st.integers(0, 10**6))
def test_any_records_can_be_compared(seed):
    watched = any_force(seed)
    found = compare_lives(watched, np.arange(len(watched.terms)) % 3)
    tested = np.isfinite(found.p_value)
    assert ((found.p_value[tested] >= 0) & (found.p_value[tested] <= 1)).all()
    assert (found.ratio_lower <= found.ratio_upper)[found.by_rates].all()


def test_airframes_known_by_their_mean_do_not_all_reach_the_tbo_in_one_month():
    watched = flown(EVEN * 0.9, 0, 900, 500)
    exact, mean = (
        forecast_life(watched, positions=Positions([900], 30, 100, rough), runs=200).scheduled.expected
        for rough in (False, True)
    )
    assert exact.max() > 90 and mean.max() < 10
