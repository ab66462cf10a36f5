from itertools import islice

import numpy as np
import pytest
from scipy import stats

from analysis import DISTRIBUTIONS, METHODS, FitOptions, LifeData, Weibull, Weibull3, fit, solve_weibull
from analysis.ranks import rank_quantile
from analysis.reliasoft import iterations, reliasoft_points
from tests.analysis.sheets import codes, example, refusal, sample


def test_one_failure_among_longer_survivors_has_an_estimate_and_a_caution():
    # Solved independently with SciPy, as is the next test's figure.
    result = fit(sample([500], [200, 400, 600, 800, 1000]), method="mle")
    assert result.parameters == pytest.approx({"beta": 2.3002, "alpha": 1424.5}, rel=5e-5)
    assert "very-few-failures" in codes(result.cautions)


def test_equal_failures_with_longer_survivors_have_an_estimate():
    result = fit(sample([500] * 5, [300, 600, 800, 900, 1000]), method="mle")
    assert result.parameters["beta"] == pytest.approx(2.4793, rel=5e-5)


@pytest.mark.parametrize("distribution", ["weibull", "normal", "lognormal"])
@pytest.mark.parametrize(
    ("data", "method", "code"),
    [
        (sample([500] * 5), "mle", "no-spread"),
        (sample([500], [100, 500]), "mle", "no-spread"),
        (sample([0.1] * 7, [9]), "rry", "one-failure-age"),
        (sample([0.1] * 7, [9]), "rrx", "one-failure-age"),
        (sample([], [1, 2]), "mle", "no-failures"),
        (sample([]), "rry", "no-failures"),
        (sample([500, 500 + 1e-10]), "mle", "out-of-range"),
        (sample([500, 500 + 1e-10]), "rry", "out-of-range"),
        (LifeData([10, 20], last_inspected=[0, 10]), "mle", "no-spread"),
        (LifeData([10, 20], last_inspected=[0, 0]), "mle", "no-time-survived"),
        # Fewer are found failed at 20 than at 10.
        (LifeData([10, 10, 20, 20], [1, 0, 1, 0], [5, 5, 1, 9], [0] * 4), "mle", "no-maximum"),
        (LifeData([10, 20, 30], last_inspected=[0, 0, 30]), "rry", "ranking-needs-ages"),
        (LifeData([10, 20, 30], entry=[5, 0, 0]), "rry", "regression-with-entry"),
    ],
)
def test_data_without_an_estimate_gets_a_named_reason(data, distribution, method, code):
    assert refusal(fit, data, distribution, method) == code


def test_ungrouping_a_huge_count_is_refused_before_it_takes_memory():
    data = LifeData([1, 2], count=[10**9, 10**9])
    assert refusal(fit, data, ungroup=True) == "too-many-points"
    assert len(fit(data, method="mle", ungroup=True).points) == 2


def test_reliasoft_ranking_states_its_limit():
    data = LifeData([2, 4], count=[10**4] * 2, last_inspected=[1, 2])
    assert refusal(fit, data, ungroup=True) == "ranking-too-long"


def test_an_unknown_option_is_refused():
    assert refusal(fit, sample([1, 2]), method="guess") == "bad-option"


@pytest.mark.parametrize("distribution", ["weibull", "exponential", "normal", "lognormal"])
def test_a_suspension_at_age_zero_leaves_the_likelihood_alone(distribution):
    with_it, without = (fit(sample([3, 5, 9], extra), distribution, "mle") for extra in ([0, 7], [7]))
    assert with_it.parameters == pytest.approx(without.parameters)
    assert with_it.log_likelihood == pytest.approx(without.log_likelihood)


@pytest.mark.parametrize("method", METHODS)
def test_a_failure_at_age_zero_is_left_out_of_a_fit_on_log_time_and_named(method):
    result = fit(sample([0, 3, 5, 9]), method=method)
    assert result.parameters == fit(sample([3, 5, 9]), method=method).parameters
    assert "failure-at-zero" in codes(result.cautions)
    assert result.points.row.tolist() == [1, 2, 3]


def test_the_exponential_counts_a_failure_at_age_zero_and_only_watched_time():
    # By hand: 3 failures in 0 + 4 + 6 + 10 hours.
    result = fit(LifeData([0, 4, 8, 10], [1, 1, 1, 0], entry=[0, 0, 2, 0]), "exponential", "mle")
    assert result.parameters["rate"] == pytest.approx(3 / 20)
    assert result.log_likelihood == pytest.approx(3 * np.log(3 / 20) - 3)


@pytest.mark.parametrize("distribution", ["weibull", "exponential", "normal", "lognormal"])
def test_every_kind_of_row_enters_the_likelihood_and_the_fit_beats_its_neighbours(distribution):
    data = LifeData(
        [10, 20, 30, 45, 60, 70],
        [1, 0, 1, 1, 1, 1],
        count=[1, 3, 2, 1, 1, 1],
        last_inspected=[10, 20, 0, 25, 60, 0],
        entry=[0, 5, 0, 0, 15, 40],
    )

    def by_hand(model):
        survive = model.reliability
        chances = [
            model.pdf(10),
            (survive(20) / survive(5)) ** 3,
            model.cdf(30) ** 2,
            survive(25) - survive(45),
            model.pdf(60) / survive(15),
            1 - survive(70) / survive(40),
        ]
        return np.log(chances).sum()

    result = fit(data, distribution, "mle")
    assert result.log_likelihood == pytest.approx(by_hand(result.model))
    for name, value in result.parameters.items():
        for factor in (0.9999, 1.0001):
            assert by_hand(
                DISTRIBUTIONS[distribution](**result.parameters | {name: value * factor})
            ) < by_hand(result.model)


def test_a_hairline_interval_fits_as_an_exact_age():
    ages = np.array([3.0, 5, 9])
    hairline = fit(LifeData(ages, last_inspected=ages * (1 - 1e-14)), method="mle")
    assert hairline.parameters == pytest.approx(fit(LifeData(ages), method="mle").parameters)


def test_the_vectorised_solver_agrees_with_scipy_and_marks_hopeless_samples():
    ages, failed = np.array([[3.0, 5, 9, 12], [7, 7, 7, 7]]), np.array([True, False, True, True])
    beta, _, alpha = stats.weibull_min.fit(stats.CensoredData.right_censored(ages[0], ~failed), floc=0)
    estimates = np.array(solve_weibull(ages, failed))
    assert estimates[:, 0] == pytest.approx([beta, alpha], rel=1e-4)
    assert np.isnan(estimates[:, 1]).all()


def test_reliasoft_ranking_reproduces_its_published_tables():
    # ReliaSoft, Special Analysis Methods, tables B.4, B.7 and B.8.
    points = reliasoft_points(Weibull(1.91367089, 43.91657736), example("mixed_censoring"), "exact")
    assert points.time == pytest.approx([10, 39.169, 40, 42.837, 50], abs=1e-3)
    assert points.adjusted_rank == pytest.approx(
        [1.419411, 5.602405, 7.651035, 9.811641, 11.173181], rel=1e-5
    )
    assert points.probability == pytest.approx(
        [0.0825889, 0.3952894, 0.5487781, 0.7106217, 0.8124983], abs=2e-4
    )


def test_reliasoft_ranking_reproduces_its_published_iterations():
    # The first estimate, then table B.10.
    steps = islice(iterations(example("mixed_censoring"), FitOptions(method="rrx", ranks="exact")), 6)
    beta, alpha = zip(*(model.parameters.values() for model, _ in steps), strict=True)
    assert beta == pytest.approx([1.91367089, 1.845638, 1.830621, 1.828010, 1.828030, 1.828383], rel=1e-5)
    assert alpha == pytest.approx(
        [43.91657736, 42.576422, 42.039743, 41.830615, 41.749708, 41.71799], rel=1e-5
    )


def test_regression_recovers_a_minimum_life_from_points_on_its_curve():
    truth = Weibull3(1.8, 300, 120)
    result = fit(LifeData(truth.quantile((np.arange(1, 13) - 0.3) / 12.4)), "weibull3")
    assert result.parameters == pytest.approx(truth.parameters, rel=1e-5)
    assert "doubtful-minimum-life" in codes(result.cautions)


def test_a_plot_that_bends_upward_has_no_minimum_life():
    result = fit(example("sensor_a"), "weibull3")
    assert result.parameters == pytest.approx(fit(example("sensor_a")).parameters | {"gamma": 0})
    assert "no-minimum-life" in codes(result.cautions)


def test_a_likelihood_that_only_rises_towards_the_first_failure_gives_no_minimum_life():
    assert refusal(fit, example("grinder_wheels"), "weibull3", "mle") == "minimum-life-has-no-peak"
    assert refusal(fit, example("mixed_censoring"), "weibull3") == "minimum-life-with-intervals"
    assert refusal(fit, sample([1, 2]), "weibull3") == "minimum-life-needs-ages"


def test_a_normal_fit_counts_a_failure_at_age_zero_in_any_unit():
    assert fit(sample([0, 2e60]), "normal", "mle").parameters == pytest.approx({"mu": 1e60, "sigma": 1e60})


def test_a_normal_fit_with_negative_lives_says_so():
    assert "negative-lives" in codes(fit(example("normal_eight"), "normal").cautions)


@pytest.mark.parametrize("probability", [0.05, 0.5, 0.95])
def test_exact_ranks_among_a_billion_units_are_scipys(probability):
    rank, units = np.array([1, 1e7, 2e7, 4e8, 9.8e8, 1e9]), 1e9
    expected = stats.beta(rank, units - rank + 1).ppf(probability)
    assert rank_quantile(rank, units, probability) == pytest.approx(expected, rel=1e-10, abs=0)
