import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from analysis import InputError, LifeData, Normal, Weibull
from analysis.decisions import best_replacement_age, cost_rate, review_interval


def fleet(beta, alpha, interval=1000, units=400):
    """Lives at evenly spaced quantiles, stopped at the interval."""
    lives = stats.weibull_min(beta, scale=alpha).ppf((np.arange(units) + 0.5) / units)
    return LifeData(np.minimum(lives, interval or np.inf), lives < (interval or np.inf))


def review(beta, alpha, interval=1000, **options):
    return review_interval(fleet(beta, alpha, interval), interval=interval, complete=True, **options)


def test_the_sources_best_replacement_age_is_83_12():
    # Shashank Kotwal & Associates: β 3, α 150, costs 2 and 8.
    assert best_replacement_age(Weibull(3, 150), 2, 8) == pytest.approx(83.12, abs=0.005)


@pytest.mark.parametrize("beta", [0.3, 1, 3, 40])
@pytest.mark.parametrize("age", [1, 140, 900])
def test_the_cost_rate_matches_numerical_integration(beta, age):
    law = stats.weibull_min(beta, scale=150)
    service = integrate.quad(law.sf, 0, age, points=[min(age, 150)])[0]
    expected = (2 * law.sf(age) + 8 * law.cdf(age)) / service
    assert cost_rate(Weibull(beta, 150), age, 2, 8) == pytest.approx(expected, rel=1e-6)


@given(st.floats(1.5, 30), st.floats(1e-3, 1e6), st.floats(2, 1e6))
def test_the_best_age_beats_its_neighbours(beta, alpha, failure_cost):
    model = Weibull(beta, alpha)
    before, best, after = cost_rate(
        model, best_replacement_age(model, 1, failure_cost) * np.array([0.99, 1, 1.01]), 1, failure_cost
    )
    assert before > best < after


@pytest.mark.parametrize(("beta", "failure_cost"), [(1, 8), (0.5, 8), (3, 2), (1.01, 3)])
def test_no_best_age_exists_where_running_to_failure_is_as_cheap(beta, failure_cost):
    assert best_replacement_age(Weibull(beta, 150), 2, failure_cost) is None


def test_costs_need_a_weibull():
    with pytest.raises(InputError, match="Weibull"):
        best_replacement_age(Normal(100, 10), 2, 8)


@pytest.mark.parametrize(
    ("beta", "alpha", "interval", "costs", "advice", "rule"),
    [
        (0.5, 5000, 1000, None, "root-cause", "root-cause"),
        (1, 1000, 1000, None, "keep", "keep-without-wear-out"),
        (1, 1000, None, None, "keep", "keep-without-interval"),
        (1, 30_000, 1000, None, "extend", "extend"),
        (3, 1200, 1000, None, "shorten", "shorten-for-reliability"),
        (3, 1200, None, None, "shorten", "set-an-interval"),
        (3, 2150, 1000, None, "keep", "keep-meets-target"),
        (3, 2150, 1000, 100, "shorten", "shorten-for-cost"),
        (3, 3200, 1000, None, "extend", "extend"),
        (3, 3200, 1000, 17, "keep", "keep-for-cost"),
    ],
)
def test_each_rule_gives_its_advice(beta, alpha, interval, costs, advice, rule):
    result = review(beta, alpha, interval, planned_cost=costs and 1, failure_cost=costs)
    assert (result.advice, result.reasons[1].code) == (advice, rule)
    assert all(map(str, (result.headline, *result.reasons, *result.cautions)))
    assert result.cautions[-1].code == "not-an-approval"


def test_the_figures_match_the_true_weibull():
    result = review(3, 1200)
    assert result.reliability_at_interval.value == pytest.approx(np.exp(-((1000 / 1200) ** 3)), abs=0.005)
    assert (
        result.suggested_interval
        == result.b_life.value
        == pytest.approx(1200 * (-np.log(0.9)) ** (1 / 3), rel=0.01)
    )
    assert (
        0.85 * result.b_life.value < result.inspection_threshold == result.b_life.lower < result.b_life.value
    )
    assert not result.extrapolated


def test_an_extension_is_one_small_step_and_is_marked_as_extrapolation():
    result = review(1, 30_000, planned_cost=1, failure_cost=5)
    assert (result.suggested_interval, result.extrapolated) == (1250, True)
    assert list(result.costs.extrapolated) == list(result.costs.age > 1000)


def test_a_fleet_that_never_neared_its_interval_gets_no_extension():
    assert review_interval(fleet(1, 30_000, 600, 2000), interval=1000, complete=True).advice == "keep"


def test_a_shorter_interval_that_costs_more_says_so():
    assert review(2, 1200, planned_cost=1, failure_cost=2).reasons[-1].code == "costs-more"


def test_without_an_interval_todays_cost_is_that_of_running_to_failure():
    costs = review(3, 150, None, planned_cost=2, failure_cost=8).costs
    assert costs.present_cost == pytest.approx(8 / costs.model.mean)
    assert costs.best_age == pytest.approx(83.12, rel=0.01)
    assert costs.best_cost == pytest.approx(costs.cost.min())


@given(
    st.lists(st.integers(1, 999), min_size=3, max_size=7, unique=True),
    st.integers(1, 60),
    st.floats(0.5, 1e4),
)
def test_a_shorter_interval_is_never_advised_without_confirmed_wear_out(ages, survivors, failure_cost):
    data = LifeData([*ages, 1000], [1] * len(ages) + [0], [1] * len(ages) + [survivors])
    result = review_interval(data, interval=1000, complete=True, planned_cost=1, failure_cost=failure_cost)
    assert (result.advice == "shorten") == ((result.suggested_interval or 1000) < 1000)
    if result.judgement.verdict != "wear-out":
        assert result.advice != "shorten"
        assert result.costs.best_age is None


@pytest.mark.parametrize(
    ("options", "code"),
    [
        ({"complete": False}, "survivors-missing"),
        ({"planned_cost": 1}, "one-cost"),
        ({"planned_cost": 0, "failure_cost": 5}, "bad-amount"),
        ({"b_percent": 0}, "outside-limits"),
    ],
)
def test_a_review_that_cannot_be_made_names_its_reason(options, code):
    with pytest.raises(InputError) as refusal:
        review_interval(fleet(3, 1200), **{"interval": 1000, "complete": True} | options)
    assert refusal.value.message.code == code
