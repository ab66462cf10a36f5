import pytest
from scipy import stats

from analysis import LifeData, compare_designs, compare_observed, fit
from tests.analysis.sheets import case, example, refusal, sample


def censored(data):
    ages, failed = (column.repeat(data.count.astype(int)) for column in (data.time, data.failed))
    return stats.CensoredData.right_censored(ages, ~failed)


@pytest.mark.parametrize(
    ("first", "second", "failed", "below"),
    [
        ("design_a", "design_b", (16 / 80, 6 / 80), 0.05),
        ("design_old", "design_new", (16 / 80, 3 / 80), 0.01),
    ],
)
def test_the_design_with_fewer_failures_wins_by_scipys_log_rank_test(first, second, failed, below):
    found = compare_observed(case(first), case(second))
    assert found.p_value == pytest.approx(stats.logrank(censored(case(first)), censored(case(second))).pvalue)
    assert (found.favoured, found.age, found.failed) == (1, 1000, pytest.approx(failed))
    assert found.p_value < below
    assert str(found.sentence("One", "Two")).startswith("Two lasts longer than One within the ages observed")


def test_nothing_is_claimed_from_mean_lives_far_past_the_data():
    found = compare_designs(fit(case("design_a")), fit(case("design_b")))
    assert (found.longer, found.extrapolated) == (0, True)
    assert found.mean_life_ratio > 8
    assert not any(level.significant for level in found.levels)


def test_a_design_with_no_failures_can_win():
    assert compare_observed(LifeData([1000], [False], [80]), case("design_old")).favoured == 0
    assert refusal(compare_observed, sample([], [5]), sample([], [9])) == "no-shared-ages"


def test_a_few_units_are_judged_by_shuffling_them():
    # By hand: 2 of the 20 ways to split six units set them this far apart.
    found = compare_observed(sample([1, 2, 3]), sample([4, 5, 6]))
    assert found.p_value == pytest.approx(0.1, abs=0.01)
    assert not compare_observed(example("sensor_a"), example("sensor_b")).significant


def test_one_inspection_of_each_is_the_chi_squared_test_of_two_shares():
    def inspected(failed):
        return LifeData([100, 100], [True, False], [failed, 80 - failed], [0, 0])

    pearson = stats.chi2_contingency([[16, 64], [4, 76]], correction=False).statistic
    found = compare_observed(inspected(16), inspected(4))
    assert (found.favoured, found.p_value) == (1, pytest.approx(stats.chi2.sf(pearson * 159 / 160, 1)))


def test_units_are_compared_only_at_ages_when_both_were_watched():
    young, old = LifeData([10, 20, 30], [1, 1, 0]), LifeData([60, 70, 80], [1, 1, 0], entry=[50] * 3)
    assert refusal(compare_observed, young, old) == "no-shared-ages"
