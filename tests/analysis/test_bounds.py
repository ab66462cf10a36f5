import math

import numpy as np
import pytest
from scipy import optimize, stats

from analysis import BOUND_KINDS, LifeData, Weibull, Weibull3, fit
from analysis.likelihood import log_likelihood
from benchmarks.bounds_coverage import SCENARIOS, miss_rates
from tests.analysis.sheets import codes, example, refusal, sample


def ends(estimate):
    return [estimate.lower, estimate.upper]


def test_calibrated_normal_bounds_are_the_exact_t_and_chi_squared_bounds():
    data = example("normal_five")
    bounds, deviation = fit(data, "normal", "mle").bounds(), data.time.std(ddof=1)
    mean = stats.t.interval(0.9, 4, data.time.mean(), deviation / math.sqrt(5))
    assert ends(bounds.parameters["mu"]) == pytest.approx(mean, rel=0.02)
    assert ends(bounds.parameters["sigma"]) == pytest.approx(
        deviation * np.sqrt(4 / stats.chi2.ppf([0.95, 0.05], 4)), rel=0.03
    )


@pytest.mark.parametrize(("suspended_at", "freedom"), [(90, 8), (200, 9)])
def test_calibrated_exponential_bounds_are_the_chi_squared_bounds(suspended_at, freedom):
    # 2r degrees of freedom for a test stopped at a failure, and 2r + 1 for one stopped later.
    data = sample([10, 35, 50, 90], [suspended_at] * 6)
    expected = stats.chi2.ppf([0.05, 0.95], freedom) / (2 * data.time.sum())
    assert ends(fit(data, "exponential", "mle").bounds().parameters["rate"]) == pytest.approx(
        expected, rel=0.03
    )


def test_calibrated_bounds_on_beta_match_the_published_pivot():
    # Thoman, Bain and Antle 1969: for n = 10 the 5% and 95% points of the estimate over β.
    beta = fit(example("grinder_wheels"), method="mle").bounds().parameters["beta"]
    assert [beta.value / beta.upper, beta.value / beta.lower] == pytest.approx([0.738, 1.807], rel=0.02)


def test_calibrated_bounds_hold_with_many_survivors_at_one_interval():
    scenario = next(each for each in SCENARIOS if each.name == "TBO at B5, 100 units")
    regression, likelihood, _ = 1 - miss_rates(scenario, samples=150).sum(axis=2)
    # Three standard errors of 150 samples.
    assert [*regression, *likelihood] == pytest.approx([0.9] * 4, abs=0.075)


def test_the_same_data_gives_the_same_bounds_in_any_order_and_unit():
    data = example("press_dies")
    first = fit(data).bounds()
    second = fit(LifeData(data.time[::-1] * 60, data.failed[::-1])).bounds()
    assert ends(second.parameters["beta"]) == pytest.approx(ends(first.parameters["beta"]))
    assert ends(second.b_life(10)) == pytest.approx([60 * end for end in ends(first.b_life(10))])


def test_ungrouped_rows_are_calibrated_as_single_records():
    grouped, single = fit(LifeData([3, 8], count=[2, 3]), ungroup=True), fit(LifeData([3, 3, 8, 8, 8]))
    assert grouped.bounds().parameters == single.bounds().parameters


def test_fisher_bounds_use_the_published_variances():
    # ReliaSoft, Normal Distribution Examples: Var μ = 62.5 and Var σ = 31.25.
    parameters = fit(example("normal_fourteen"), "normal", "mle").bounds("fisher").parameters
    deviates, sigma = stats.norm.ppf([0.05, 0.95]), parameters["sigma"].value
    assert ends(parameters["mu"]) == pytest.approx(45 + deviates * math.sqrt(62.5))
    assert ends(parameters["sigma"]) == pytest.approx(sigma * np.exp(deviates * math.sqrt(31.25) / sigma))


@pytest.mark.parametrize("data", [example("rivets"), example("mixed_censoring"), sample([500], [600, 1000])])
def test_at_a_likelihood_ratio_bound_the_profile_has_fallen_by_half_chi_squared(data):
    result = fit(data, method="mle")
    for life in ends(result.bounds("likelihood-ratio").b_life(10)):

        def fall(log_beta, life=life):
            beta = math.exp(log_beta)
            return result.log_likelihood - log_likelihood(
                Weibull(beta, life / (-math.log(0.9)) ** (1 / beta)), data
            )

        least = optimize.minimize_scalar(fall, bounds=(-3, 3), method="bounded").fun
        assert least == pytest.approx(stats.chi2.ppf(0.9, 1) / 2, abs=1e-3)


def test_the_contour_is_closed_and_lies_at_chi_squared_with_two_degrees_of_freedom():
    result = fit(example("rivets"), method="mle")
    contour = result.contour(0.95)
    heights = [log_likelihood(Weibull(*pair), result.data) for pair in zip(*contour.values(), strict=True)]
    assert heights == pytest.approx([result.log_likelihood - stats.chi2.ppf(0.95, 2) / 2] * len(heights))
    assert contour["beta"][0] == contour["beta"][-1]
    assert refusal(fit(result.data, "exponential").contour) == "no-contour"


@pytest.mark.parametrize("kind", BOUND_KINDS)
def test_one_side_at_95_is_that_end_of_two_sides_at_90(kind):
    result = fit(example("rivets"), method="mle")
    both = result.bounds(kind).b_life(10)
    assert ends(result.bounds(kind, 0.95, "lower").b_life(10)) == pytest.approx([both.lower, None])
    assert ends(result.bounds(kind, 0.95, "upper").b_life(10)) == pytest.approx([None, both.upper])


@pytest.mark.parametrize("kind", BOUND_KINDS)
def test_bounds_on_life_and_on_reliability_draw_one_band_within_0_and_1(kind):
    bounds = fit(example("rivets"), method="mle").bounds(kind)
    band = bounds.reliability(np.linspace(0, 1000, 120))
    assert (
        (band.lower >= 0) & (band.lower <= band.value) & (band.value <= band.upper) & (band.upper <= 1)
    ).all()
    if kind != "fisher":
        assert bounds.cdf(bounds.b_life(10).lower).upper == pytest.approx(0.1)


def test_rank_bounds_match_the_published_table():
    # Kotwal's 5% and 95% ranks for a sample of 10.
    lower, upper = fit(example("grinder_wheels")).points.rank_bounds()
    assert lower[[0, 4, 9]] == pytest.approx([0.0051, 0.2224, 0.7411], abs=1e-4)
    assert upper[[0, 4, 9]] == pytest.approx([0.2589, 0.6965, 0.9949], abs=1e-4)


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (example("mixed_censoring"), "calibration-needs-ages"),
        (LifeData([3, 5, 9], entry=[1, 0, 0]), "calibration-needs-ages"),
        (LifeData([3, 5, 9], count=[10**6] * 3), "too-many-to-calibrate"),
    ],
)
def test_where_calibration_cannot_apply_the_bounds_given_are_named(data, reason):
    bounds = fit(data, method="mle").bounds()
    assert (bounds.requested, bounds.kind) == ("calibrated", "likelihood-ratio")
    assert bounds.notes[0].values["reason"].code == reason


def test_a_big_fleet_with_few_failures_is_still_calibrated():
    ages = np.random.default_rng(1).uniform(0, 1000, 50_000)
    assert fit(sample([300, 550, 700, 900], ages), method="mle").bounds().kind == "calibrated"


def test_likelihood_bounds_on_a_regression_reach_its_line_and_say_so():
    bounds = fit(example("sensor_a")).bounds("likelihood-ratio")
    assert bounds.parameters["beta"].lower == bounds.parameters["beta"].value
    assert "bounds-around-likelihood" in codes(bounds.notes)


def test_a_bound_that_the_data_do_not_set_is_endless():
    # 4 of 10 failed by age 10 and 5 of 10 by age 20, which a β of 0 explains nearly as well.
    result = fit(LifeData([10, 10, 20, 20], [1, 0, 1, 0], [4, 6, 5, 5], [0] * 4), method="mle")
    bounds = result.bounds()
    assert (bounds.parameters["beta"].lower, bounds.mean_life.upper) == (0, math.inf)
    assert bounds.mean_life.to_json()["upper"] is None
    assert "open-bounds" in codes(bounds.notes)
    assert refusal(result.contour) == "open-contour"


def test_three_parameter_bounds_allow_for_the_unknown_minimum_life():
    data = LifeData(Weibull3(2.5, 100, 200).quantile((np.arange(60) + 0.5) / 60))
    result = fit(data, "weibull3", "mle")
    parameters = result.bounds().parameters
    for gamma in ends(parameters["gamma"]):
        profile = fit(data.after(gamma), method="mle").log_likelihood
        assert result.log_likelihood - profile == pytest.approx(stats.chi2.ppf(0.9, 1) / 2, abs=1e-4)
    known = fit(data.after(result.parameters["gamma"]), method="mle").bounds("likelihood-ratio")
    assert parameters["beta"].upper > 1.1 * known.parameters["beta"].upper


def test_without_a_likelihood_peak_a_three_parameter_regression_has_no_bounds():
    bounds = fit(example("grinder_wheels"), "weibull3").bounds()
    assert (bounds.kind, codes(bounds.notes), ends(bounds.b_life(10))) == (
        "none",
        ["no-bounds"],
        [None, None],
    )


def test_impossible_requests_are_refused():
    result = fit(example("rivets"))
    assert refusal(result.bounds, confidence=90) == "bad-confidence"
    assert refusal(result.bounds, "exact") == "bad-option"
    assert refusal(result.bounds().reliability, -1) == "bad-query-age"
