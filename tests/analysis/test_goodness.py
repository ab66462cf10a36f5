import numpy as np
import pytest
from scipy import optimize, stats

from analysis import LifeData, Weibull, compare_distributions, fit, kaplan_meier, plot_hints
from tests.analysis.sheets import codes, example, sample

FRACTIONS = (np.arange(40) + 0.5) / 40


def test_kaplan_meier_and_its_bounds_agree_with_scipy():
    data = sample([2, 5, 5, 11, 23], [3, 5, 13, 30])
    curve = kaplan_meier(data)
    twin = stats.ecdf(stats.CensoredData.right_censored(data.time, ~data.failed)).sf
    interval = twin.confidence_interval(0.9, method="log-log")
    assert curve.reliability == pytest.approx(twin.evaluate(curve.time))
    assert curve.lower == pytest.approx(interval.low.evaluate(curve.time))
    assert curve.upper == pytest.approx(interval.high.evaluate(curve.time))


def test_a_unit_is_at_risk_only_after_its_entry():
    # By hand: 2 at risk at age 4, and 3 at age 8.
    curve = kaplan_meier(LifeData([4, 8, 9, 9], [1, 1, 0, 0], entry=[0, 0, 4, 6]))
    assert curve.reliability == pytest.approx([1 / 2, 1 / 3])


def test_inspection_data_steps_to_the_shares_found_failed():
    # Inspected once each: 2 of 10 had failed by age 10, and 6 of 10 by age 20.
    data = LifeData([10, 10, 20, 20], [1, 0, 1, 0], [2, 8, 6, 4], [0] * 4)
    assert kaplan_meier(data).reliability == pytest.approx([0.8, 0.4], abs=1e-4)
    assert fit(data, method="mle").points.probability == pytest.approx([0.2, 0.6], abs=1e-4)


def test_inspection_data_with_entry_ages_get_plot_points():
    # By hand: 2 of 10 fail by 10. Then the other 8 and 12 newcomers are at risk, and 5 of them fail by 20.
    data = LifeData(
        [10, 20, 20, 20, 20], [1, 1, 0, 1, 0], [2, 3, 5, 2, 10], [0, 10, 20, 10, 20], [0, 0, 0, 10, 10]
    )
    assert kaplan_meier(data).reliability == pytest.approx([0.8, 0.6], abs=1e-4)
    assert fit(data, method="mle").points.probability == pytest.approx([0.2, 0.4], abs=1e-4)


def test_turnbulls_estimate_with_overlapping_intervals_and_entries_is_the_likeliest():
    # Failed in (0, 20], in (10, 30] after entering at 10, and in (0, 10]; two more ran past 30.
    data = LifeData([20, 30, 10, 30], [1, 1, 1, 0], [1, 1, 1, 2], [0, 10, 0, 30], [0, 10, 0, 0])

    def unlikeliness(hazards):
        r10, r20, r30 = np.cumprod(1 - hazards)
        return -np.log((1 - r20) * (1 - r30 / r10) * (1 - r10) * r30**2)

    best = optimize.minimize(unlikeliness, [0.3] * 3, bounds=[(1e-9, 0.99)] * 3, tol=1e-12).x
    assert kaplan_meier(data).at(np.array([10, 20, 30])) == pytest.approx(np.cumprod(1 - best), abs=1e-3)


def test_a_lone_early_failure_does_not_end_the_curve_of_those_who_entered_later():
    data = LifeData([5, 30, 40, 50, 60], [1, 1, 1, 0, 0], entry=[0, 20, 20, 20, 20])
    result = fit(data, "exponential", "mle")
    assert (kaplan_meier(data).start, kaplan_meier(data).reliability.tolist()) == (20, [0.75, 0.5])
    # Halfway up each step, after the share that the model has failing before age 20.
    assert 1 - result.points.probability == pytest.approx(
        np.array([0.875, 0.625]) * result.model.reliability(20)
    )


def test_scores_agree_with_scipy():
    data = example("pump_housing")
    score = next(each for each in compare_distributions(data) if each.distribution == "normal")
    twin = stats.norm(*stats.norm.fit(data.time))
    assert score.aicc == pytest.approx(-2 * twin.logpdf(data.time).sum() + 4 + 12 / (31 - 3))
    assert score.distance == pytest.approx(stats.kstest(data.time, twin.cdf).statistic)


def test_the_true_distribution_comes_first_and_a_wrong_one_is_rejected():
    scores = compare_distributions(LifeData(stats.lognorm(1.2).ppf((np.arange(150) + 0.5) / 150)))
    assert (scores[0].distribution, scores[0].delta_aicc) == ("lognormal", 0)
    assert scores[0].p_value > 0.5
    assert next(each for each in scores if each.distribution == "normal").p_value < 0.01
    assert sum(each.weight or 0 for each in scores) == pytest.approx(1)


def test_a_distribution_that_cannot_be_scored_comes_last_with_its_reason():
    first, *others = compare_distributions(sample([3, 5, 9]))
    assert first.distribution == "exponential"
    assert all(score.aicc is None and score.reason for score in others)


@pytest.mark.parametrize(
    ("ages", "hint"),
    [
        (Weibull(2, 100).quantile(FRACTIONS), []),
        (
            np.minimum(Weibull(0.6, 300).quantile(FRACTIONS), Weibull(6, 100).quantile(FRACTIONS)),
            ["mixed-modes"],
        ),
        (np.outer([1, 6], Weibull(4, 100).quantile(FRACTIONS)).ravel(), ["mixed-populations"]),
        (100 + Weibull(1.2, 100).quantile(FRACTIONS), ["minimum-life"]),
        ([1, 100, 101, 102, 103], []),
    ],
)
def test_a_bend_gets_the_hint_for_its_shape(ages, hint):
    assert codes(fit(LifeData(ages)).hints) == hint


def test_straight_censored_plots_seldom_get_a_hint():
    lives, ends = np.random.default_rng(1).weibull(1.5, (2, 200, 24))
    alarms = sum(
        bool(plot_hints(LifeData(np.minimum(*pair), pair[0] < pair[1])))
        for pair in zip(lives, ends, strict=True)
    )
    # 5% of 200, and two standard errors.
    assert alarms <= 16
