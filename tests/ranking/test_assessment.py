import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analysis import LifeData
from analysis.decisions import judge
from fleet.counting.assessment import assess
from fleet.counting.unit_table import Units
from tests.ranking.fleets import RIVET_FAILURES


def units(*rows):
    """Each row is (squadron, age, failed, interval); every suspension is a survivor."""
    squadron, age, failed, interval = zip(*rows, strict=True)
    ones, survivor = [1] * len(rows), [not each for each in failed]
    return Units.from_columns(
        [ones, squadron, ones, age, failed, ones, interval, survivor, [False] * len(rows)]
    )


def failures(ages, squadron=1, interval=100):
    return [(squadron, age, True, interval) for age in ages]


def test_survivors_from_one_squadron_do_not_make_a_pooled_part_complete():
    first = [*failures([30, 49, 82]), (1, 100, False, 100)]
    assert assess(units(*first))[1].survivors_known
    pooled = assess(units(*first, *failures([90, 96], squadron=2)))[1]
    assert not pooled.survivors_known
    assert pooled.beta_lower == judge(LifeData(RIVET_FAILURES), interval=100, complete=False).lower


def test_a_failure_at_age_zero_is_counted_but_not_fitted():
    found = assess(units(*failures([0, *RIVET_FAILURES])))[1]
    assert (found.failures, found.failures_at_zero) == (6, 1)
    assert found.beta == pytest.approx(2.014639082)  # the DAE's rivets, failures only


def test_two_failures_give_a_reason_and_no_figure():
    found = assess(units(*failures([30, 49])))[1]
    assert (found.beta, found.verdict, found.reason.code) == (None, "", "too-few-failures")


def test_failures_under_a_shorter_tbo_are_not_taken_for_infant_mortality():
    # Evenly spread ages are what random failures of a long-lived part look like, under either TBO.
    short, long = np.linspace(1, 99, 40), np.linspace(10, 990, 40)
    assert judge(LifeData([*short, *long]), interval=1000, complete=False).verdict == "infant-mortality"
    found = assess(units(*failures(short), *failures(long, interval=1000)))[1]
    assert (found.verdict, found.mixed_intervals) == ("inconclusive", True)


def test_one_mistyped_tbo_costs_the_verdict_only_that_row():
    found = assess(units(*failures(RIVET_FAILURES), *failures([7], interval=10)))[1]
    assert found.beta_lower == judge(LifeData(RIVET_FAILURES), interval=100, complete=False).lower


row = st.tuples(st.integers(1, 2), st.integers(0, 300), st.booleans(), st.sampled_from([None, 200, 300]))


@given(st.lists(row, min_size=1, max_size=25), st.randoms())
def test_row_order_changes_nothing_and_the_verdict_agrees_with_its_bounds(rows, random):
    found, shuffled = assess(units(*rows))[1], assess(units(*random.sample(rows, len(rows))))[1]
    assert found == shuffled
    assert found.failures + found.suspensions == len(rows)
    if found.verdict:
        includes_one = (found.beta_lower or 0) <= 1 <= (found.beta_upper or np.inf)
        assert includes_one == (found.verdict == "inconclusive")
