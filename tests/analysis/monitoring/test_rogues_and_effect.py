import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from analysis.monitoring import (
    NO_SERIAL,
    Outcome,
    Tally,
    find_rogue_aircraft,
    find_rogue_serials,
    judge_action,
    rate_ratio,
)


def serial_tests(serials, ages):
    return find_rogue_serials(np.zeros(len(ages), dtype=int), np.array(serials, int), np.array(ages, float))


def test_six_very_short_lives_are_a_rogue_and_six_ordinary_ones_are_not():
    serials = [1] * 6 + [2, *[NO_SERIAL] * 4] * 6 + [3, 3]
    found = serial_tests(serials, [*range(1, 7), *range(100, 3100, 100), 0.1, 0.2])

    assert (found.serial.tolist(), found.failures.tolist()) == ([1, 2], [6, 6])
    assert found.rogue.tolist() == [True, False]


def test_among_many_failures_the_sum_is_gamma_k():
    ages = np.arange(1.0, 20_000)
    found = serial_tests(np.where(np.isin(ages, [1000, 2000, 3000]), 1, NO_SERIAL), ages)
    assert found.p_value[0] == pytest.approx(stats.gamma(3).cdf(-np.log(0.95 * 0.9 * 0.85)), rel=0.03)


@pytest.mark.parametrize(("serials", "ages"), [([], []), ([1] * 4, [1, 2, 3, 4]), ([1, 1, 1, 2], [5] * 4)])
def test_with_nothing_to_rank_against_no_serial_is_tested(serials, ages):
    assert len(serial_tests(serials, ages).serial) == 0


@given(st.permutations(range(12)), st.floats(1e-3, 1e3))
def test_the_order_and_the_unit_of_the_ages_change_nothing(order, scale):
    serials, ages = np.arange(12) % 3, np.array([1, 2, 2, 3, 5, 8, 13, 21, 21, 34, 55, 89])
    shuffled = serial_tests(serials[order], ages[order] * scale)
    assert shuffled.p_value == pytest.approx(serial_tests(serials, ages).p_value)


def test_an_aircraft_is_judged_by_its_hours():
    removals = np.array([[14.0, *[2] * 11]] * 2)
    found = find_rogue_aircraft(removals, np.array([[1.0] * 12, [7.0, *[1] * 11]]))

    assert np.argwhere(found.rogue).tolist() == [[0, 0]]
    assert found.expected[:, 0] == pytest.approx([2, 14])


def test_the_ratios_bounds_are_scipys_exact_binomial_ones():
    share = stats.binomtest(5, 35).proportion_ci(0.9)
    ratio = rate_ratio(Tally(5, 100), Tally(30, 200))
    assert (ratio.value, ratio.lower, ratio.upper) == pytest.approx(
        (1 / 3, *(2 * p / (1 - p) for p in share))
    )


@pytest.mark.parametrize(
    ("after", "alert", "outcome"),
    [
        (Tally(12, 1), Tally(36, 1), Outcome.WORKED),  # back to the usual rate
        (Tally(36, 1), Tally(36, 1), Outcome.NO_EFFECT),
        (Tally(90, 5), Tally(48, 1), Outcome.NO_EFFECT),
        (Tally(170, 10), Tally(48, 1), Outcome.HELPED),
        (Tally(1, 0.1), Tally(36, 1), Outcome.TOO_EARLY),
        (Tally(3, 1), None, Outcome.WORKED),
        (Tally(12, 1), None, Outcome.NO_EFFECT),
        (Tally(0, 0), None, Outcome.TOO_EARLY),
    ],
)
def test_an_action_on_a_part_with_12_removals_a_year(after, alert, outcome):
    assert judge_action(Tally(60, 5), after, alert).outcome == outcome


def test_the_hours_asked_for_are_about_the_fewest_that_tell():
    def outcome(years):
        return judge_action(Tally(60, 5), Tally(6 * years, years)).outcome

    needed = judge_action(Tally(60, 5), Tally(0, 0)).more_exposure
    assert (outcome(0.9 * needed), outcome(needed)) == (Outcome.TOO_EARLY, Outcome.WORKED)


def test_with_too_little_before_no_wait_will_tell():
    assert judge_action(Tally(0, 0), Tally(3, 1)).outcome == Outcome.NO_BASELINE
    assert judge_action(Tally(1, 5), Tally(0, 1)).outcome == Outcome.NO_BASELINE
