import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from analysis import InputError, LifeData
from analysis.decisions import LONGER, SHORTER, compare_groups, difference_note, difference_threshold
from benchmarks.wing_differences import REPORTING, compare_simulated


def compare_one_part(data, groups, interval=None, complete=True):
    return compare_groups(data, np.zeros(len(data)), groups, interval=interval, complete=complete)


def test_three_failures_before_three_others_match_hand_algebra():
    # Wing A's share of the units at risk at its three failures is 3/6, 2/5 and 1/4; after that, nothing.
    table = compare_one_part(LifeData([1, 2, 3, 4, 5, 6]), list("AAABBB"))
    assert table.expected == pytest.approx([1.15, 4.85])
    assert table.p_value == pytest.approx([2 * stats.binom.sf(2, 6, 1.15 / 6)] * 2)
    assert (list(table.group_ids), list(table.direction)) == (["A", "B"], [SHORTER, LONGER])


@pytest.mark.parametrize(("few", "many"), [(1, 200), (2, 50), (3, 1000), (5, 5), (8, 300)])
@pytest.mark.parametrize("order", [1, -1])
def test_the_far_tail_is_never_lighter_than_the_exact_permutation_test(few, many, order):
    # All of a small group failing first, or last, is one of C(n, k) equally likely orders.
    table = compare_one_part(LifeData(np.arange(1, few + many + 1)[::order]), [0] * few + [1] * many)
    assert table.p_value[0] / 2 >= 0.99 / math.comb(few + many, few)


def test_a_wing_is_not_marked_for_reporting_its_survivors():
    ages = np.linspace(10, 390, 40)
    data = LifeData([*ages, *ages, 400], [1] * 80 + [0], [1] * 80 + [5000])
    table = compare_one_part(data, [1] * 40 + [2] * 41, 400, [False] * 40 + [True] * 41)
    assert list(table.p_value) == [1, 1]
    assert not table.with_survivors.any()


def test_a_wing_is_not_marked_for_its_shorter_interval():
    ages = np.linspace(4, 400, 100)
    table = compare_one_part(
        LifeData([*ages, *ages[:50]]), [1] * 100 + [2] * 50, [400] * 100 + [201] * 50, False
    )
    assert list(table.p_value) == [1, 1]


def test_a_wing_with_many_survivors_and_no_failures_lives_longer():
    data = LifeData([100, 400, 400], [1, 0, 0], [20, 80, 100])
    table = compare_one_part(data, [1, 1, 2], 400)
    assert table.p_value[1] == pytest.approx(2 * 0.5**20)
    assert table.direction[1] == LONGER


@pytest.mark.parametrize(("ages", "groups"), [([1, 2, 3], [1, 1, 1]), ([1, 2], [1, 2]), ([], [])])
def test_a_lone_group_or_too_few_failures_gives_no_test(ages, groups):
    table = compare_one_part(LifeData(ages), groups)
    assert (table.tests, table.different.any(), table.direction.any()) == (0, False, False)


@pytest.mark.parametrize("reporting", REPORTING)
def test_a_wing_with_half_the_life_is_found_and_the_others_are_left_alone(reporting):
    table = compare_simulated(10, 64, reporting, beta=3, first_wing_life=0.5)
    assert list(table.different) == list(table.group_ids == 0)
    assert (table.direction[table.different] == SHORTER).all()


@pytest.mark.parametrize("reporting", REPORTING)
def test_equal_wings_of_unequal_size_and_interval_are_left_alone(reporting):
    table = compare_simulated(1000, [1, 2, 3, 12] * 3, reporting, intervals=[600, 1000, 1500] * 4)
    assert not table.different.any()
    assert 0.01 < np.mean(table.p_value <= 0.05) <= 0.05


@given(
    st.lists(
        st.tuples(st.integers(0, 9), st.booleans(), st.integers(1, 20), st.integers(0, 2), st.integers(0, 3)),
        min_size=1,
    )
)
def test_a_parts_p_values_do_not_depend_on_other_parts_or_on_row_order(rows):
    age, failed, count, part, wing = np.array(rows).T
    data, last = LifeData(age, failed, count), np.flatnonzero(part == part.max())[::-1]
    table = compare_groups(data, part, wing, interval=8, complete=wing < 2)
    alone = compare_one_part(data.select(last), wing[last], 8, wing[last] < 2)
    assert table.p_value[table.part_ids == part.max()] == pytest.approx(alone.p_value, nan_ok=True)


def test_the_threshold_shares_one_chance_in_twenty_among_the_tests():
    assert (difference_threshold(0), difference_threshold(500)) == (0.05, 0.0001)


def test_a_difference_in_failure_ages_alone_warns_of_a_newer_fleet():
    assert "newer fleet" in str(difference_note(SHORTER, False))


def test_inspection_data_is_refused():
    with pytest.raises(InputError, match="exact ages"):
        compare_one_part(LifeData([1, 2, 3], last_inspected=[0, 1, 2]), [1, 1, 2])
