"""A ranking's row from records with no period and no hours."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analysis import LifeData, fit
from analysis.decisions import judge
from fleet.counting.assessment import assess
from fleet.counting.facts import Facts, PartFacts
from fleet.counting.unit_table import Units
from fleet.ranking.notes import cautions
from tests.ranking.fleets import RIVET_FAILURES


def assessed(*rows):
    """Each row is (squadron, age, failed, interval)."""
    squadron, age, failed, interval = zip(*rows, strict=True)
    units = Units.of(age, squadron=squadron, failed=failed, interval=interval)
    return assess(Facts({0: PartFacts("RIVET", [], "hours")}, units))[0]


def failures(ages, squadron=1, interval=100):
    return [(squadron, age, True, interval) for age in ages]


def test_squadrons_with_and_without_survivors_pool_each_by_its_own_basis():
    first = [*failures([30, 49, 82]), (1, 100, False, 100)]
    assert (assessed(*first).survivors_known, assessed(*first).life.basis) == (True, "survivors")
    pooled = assessed(*first, *failures([90, 96], squadron=2))
    assert (pooled.survivors_known, pooled.life.basis, pooled.life.failures) == (False, "mixed", 5)


def test_a_failure_at_age_zero_is_counted_but_not_fitted():
    found = assessed(*failures([0, *RIVET_FAILURES]))
    assert (found.failures, found.failures_at_zero) == (6, 1)
    assert found.beta == pytest.approx(2.014639082)  # the DAE's rivets, failures only


def test_two_failures_give_a_reason_and_no_figure():
    found = assessed(*failures([30, 49]))
    assert (found.beta, found.verdict, found.reason.code) == (None, "", "too-few-failures")


def test_failures_under_a_shorter_tbo_are_not_taken_for_infant_mortality():
    # Evenly spread ages are what random failures of a long-lived part look like, under either TBO.
    short, long = np.linspace(1, 99, 40), np.linspace(10, 990, 40)
    assert judge(LifeData([*short, *long]), interval=1000, complete=False).verdict == "infant-mortality"
    found = assessed(*failures(short), *failures(long, interval=1000))
    assert (found.verdict, found.mixed_intervals) == ("inconclusive", True)


def test_one_mistyped_tbo_costs_the_verdict_only_that_row():
    found = assessed(*failures(RIVET_FAILURES), *failures([7], interval=10))
    alone = judge(LifeData(RIVET_FAILURES), interval=100, complete=False)
    assert (found.interval, found.beta_lower) == (100, pytest.approx(alone.lower, rel=1e-5))


def test_records_with_no_dates_count_from_new_and_earn_no_extension():
    # 3 of 403 units fail: were they all watched from new, the part would have room for a longer TBO.
    found = assessed(*failures([20, 50, 80]), *[(1, 100, False, 100)] * 400)
    assert (found.counted_from_new, found.advice, found.life.rule) == (True, "keep", "keep-needs-period")


row = st.tuples(st.integers(1, 2), st.integers(0, 300), st.booleans(), st.sampled_from([None, 200, 300]))


@given(st.lists(row, min_size=1, max_size=25), st.randoms())
def test_row_order_changes_nothing_and_the_verdict_agrees_with_its_bounds(rows, random):
    found, shuffled = assessed(*rows), assessed(*random.sample(rows, len(rows)))
    assert found == shuffled
    assert found.failures + found.suspensions == len(rows)
    if found.verdict:
        includes_one = (found.beta_lower or 0) <= 1 <= (found.beta_upper or np.inf)
        assert includes_one == (found.verdict == "inconclusive")


def test_a_line_that_contradicts_the_survivors_carries_a_caution():
    # 90 of 100 units reach 1,000 hours, where the line through the 10 early failures leaves few.
    found = assessed(*failures(np.linspace(50, 200, 10), interval=1000), *[(1, 1000, False, 1000)] * 90)
    assert [caution.code for caution in cautions(found)][:1] == ["contradicts-survivors"]


@given(
    st.lists(
        st.tuples(st.integers(0, 60), st.booleans(), st.sampled_from([1, 1, 3, 40])), min_size=4, max_size=15
    )
)
def test_the_sieve_loses_no_contradiction(rows):
    age, failed, count = zip(*rows, strict=True)
    facts = Facts({0: PartFacts("RIVET", [], "hours")}, Units.of(age, failed=failed, count=count))
    if (found := assess(facts)[0]).beta:
        assert found.contradiction == fit(LifeData(age, failed, count), ungroup=True).contradiction
