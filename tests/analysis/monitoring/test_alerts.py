import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from analysis.monitoring import (
    alert_level,
    discoveries,
    explains_rise,
    failures_from_new,
    find_alerts,
    removal_rate,
)
from analysis.monitoring.scatter import SCATTERS, scattered_tail


def alerts_of(*rows, exposure=None, part=None):
    removals = np.array(rows, dtype=float)
    exposure = np.ones(removals.shape) if exposure is None else np.array(exposure, dtype=float)
    return find_alerts(removals, exposure, np.arange(len(rows)) if part is None else np.array(part))


@given(st.lists(st.floats(0, 1), min_size=1, max_size=30))
def test_discoveries_are_those_of_scipys_adjusted_p_values(p_values):
    adjusted = stats.false_discovery_control(p_values)
    clear = np.abs(adjusted - 0.1) > 1e-9
    assert (discoveries(np.array([*p_values, np.nan]))[:-1] == (adjusted <= 0.1))[clear].all()


@pytest.mark.parametrize(("place", "law"), [(0, stats.binom(40, 0.25)), (4, stats.betabinom(40, 5, 15))])
def test_the_tail_is_scipys_binomial_or_beta_binomial(place, law):
    # At a scatter of 3 the concentration is 40 / 2, split 1 to 3.
    tail = scattered_tail(
        np.array([22.0]), np.array([40.0]), np.array([0.25]), np.eye(len(SCATTERS))[[place]]
    )
    assert tail[0] == pytest.approx(law.sf(21))


def test_a_tripled_rate_alerts_and_a_steady_one_does_not():
    found = alerts_of([1] * 60 + [3] * 12, [1] * 72)

    assert found.raised[:, 1].tolist() == [True, False]
    assert (found.removals[0, 1], found.expected[0, 1]) == (36, 12)


def test_a_burst_is_no_alert_for_a_part_whose_past_has_bursts():
    last_year = [0] * 9 + [0, 12, 0]
    found = alerts_of([0, 0, 0, 0, 0, 0, 0, 0, 0, 10] * 6 + last_year, [1] * 60 + last_year)

    assert found.raised[:, 0].tolist() == [False, True]
    assert found.scatter[0] > 5


def test_a_month_without_its_log_is_missing_and_not_good():
    found = alerts_of([1] * 60 + [4] * 6 + [0] * 6, exposure=[[1] * 66 + [0] * 6])

    assert np.isnan(found.p_value[0, 0])
    assert (found.raised[0, 1], found.expected[0, 1]) == (True, 6)


def test_a_worse_squadron_that_begins_its_log_is_no_rise():
    exposure = [[1] * 72, [0] * 60 + [1] * 12]
    assert not alerts_of([1] * 72, [0] * 60 + [9] * 12, exposure=exposure, part=[0, 0]).raised.any()


def test_no_parts_give_no_alerts():
    assert find_alerts(np.zeros((0, 5)), np.zeros((0, 5)), np.zeros(0, dtype=int)).raised.shape == (0, 2)


def test_the_rate_and_the_familiar_level_by_hand():
    rates = removal_rate([1, 2, 3, 0], [1000, 1000, 1000, 0])

    assert np.isnan(rates[3])
    assert (alert_level(rates), alert_level(rates, 3), alert_level(rates[:2])) == (4, 5, None)


def test_failures_from_new_of_a_random_part_are_hours_over_its_mean_life():
    hours = np.array([500.0, 3000, 9000])
    assert failures_from_new(1, 2000, 800, hours) == pytest.approx(hours / 2000, rel=0.01)
    assert failures_from_new(1, 2000, None, hours) == pytest.approx(hours / 2000, rel=0.02)


def test_wear_out_in_a_young_fleet_explains_its_rise_but_not_a_greater_one():
    expected = 200 * np.diff(failures_from_new(3, 4000, 5000, np.arange(61) * 40.0))[None]
    removals = np.diff(np.round(expected.cumsum()), prepend=0)[None]

    assert alerts_of(removals[0]).raised.any()
    assert explains_rise(removals, expected, 12)
    assert not explains_rise(removals * np.r_[[1] * 48, [3] * 12], expected, 12)
