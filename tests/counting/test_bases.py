"""Which basis a squadron counts by, and what it is asked for. MTBUR is unit hours over removals."""

from dataclasses import replace
from datetime import date

import pytest

from fleet.counting.assessment import Counting
from fleet.counting.comparison import compare_squadrons
from fleet.counting.from_logs import LogSet
from fleet.logs import ListedPart, ReportedResult
from tests.counting.made import TODAY, hours, installed, log, needs, pump, ranked, row, years

PERIOD = years(2020, 2023)
AGES = [40, 150, 260, 380, 510, 640, 790, 930]
FAILURES = [row(age) for age in AGES]
HOURS = hours(PERIOD, 16_000)


def test_removals_with_hours_give_a_rate_a_share_and_advice():
    found = pump(log(FAILURES, PERIOD), HOURS)
    assert (found.life.basis, found.life.mtbur.value, needs(found)) == ("flying-hours", 32_000 / 8, [])
    # Nearly random, so about 1 − exp(−1,000 / 4,000).
    assert found.life.fails_before_tbo.value == pytest.approx(0.221, abs=0.01)
    assert (found.advice, found.failures_a_year) == ("keep", 2)


def test_the_dae_figures_do_not_change_with_the_hours():
    alone, with_hours = pump(log(FAILURES)), pump(log(FAILURES, PERIOD), HOURS)
    for name in ("beta", "alpha", "delta", "r_squared"):
        assert getattr(with_hours, name) == getattr(alone, name)


@pytest.mark.parametrize(
    ("logs", "need", "mtbur"),
    [
        ([log(FAILURES), HOURS], "period", None),
        ([log(FAILURES, PERIOD)], "flying-hours", None),
        ([log(FAILURES, PERIOD), hours(years(2020, 2021), 8000)], "flying-hours", None),
        ([log(FAILURES, PERIOD), hours(PERIOD, 16_000, quantity=None)], "quantity", None),
        ([log(FAILURES, PERIOD), hours(PERIOD, 16_000, airframe=None)], "airframe-hours", 4000),
        ([log(FAILURES, years(2019, 2023)), HOURS], "hours-gap", pytest.approx(5000, rel=1e-3)),
        ([log([*FAILURES, row(5, removal_date=date(2025, 1, 1))], PERIOD), HOURS], "later-period", 4000),
        ([log(FAILURES, PERIOD), log([row(77)]), HOURS], "period", None),
    ],
)
def test_the_part_asks_for_the_one_thing_that_it_lacks(logs, need, mtbur):
    found = pump(*logs)
    assert (needs(found), found.life.mtbur and found.life.mtbur.value) == ([need], mtbur)


def test_a_log_sent_again_with_its_period_gives_it_to_the_rows_that_it_holds():
    assert pump(log(FAILURES), log(FAILURES, PERIOD), HOURS).life.mtbur.value == 4000


def test_a_gap_between_two_logs_is_not_watched_time():
    logs = log(FAILURES[:4], years(2020, 2020)), log(FAILURES[4:], years(2023, 2023))
    assert pump(*logs, HOURS).life.unit_hours == pytest.approx(32_000 * (366 + 365) / 1461, rel=1e-5)


def test_the_period_of_a_list_of_survivors_is_not_watched_time():
    reached = log([row(1000, failed=False, quantity=20)], years(2010, 2023))
    assert pump(log(FAILURES, PERIOD), reached, HOURS).life.unit_hours == 32_000


def test_a_period_ends_today_at_the_latest():
    found = pump(log(FAILURES, years(2026, 2027)))
    assert found.failures_a_year == pytest.approx(8 * 365.25 / (TODAY - date(2025, 12, 31)).days)


def test_a_listed_part_that_never_failed_gets_a_lower_bound():
    valve = log(parts_list=[ListedPart("300-1", "VALVE", "hours", 500, 1)])
    found = ranked(log([*FAILURES, row(9, number="200-1")], PERIOD), HOURS, valve)["300-1"]
    # 2U / χ²(0.95; 2), which is U / 2.9957.
    assert (found.interval, found.life.mtbur.value) == (500, None)
    assert found.life.mtbur.lower == pytest.approx(16_000 / 2.9957, rel=1e-4)


def test_one_parts_own_log_does_not_clear_the_others():
    valve = log(parts_list=[ListedPart("300-1", "VALVE", "hours", 500, 1)])
    assert list(ranked(log(FAILURES, PERIOD), HOURS, valve)) == ["100-1"]


def test_a_squadron_with_a_list_and_no_log_is_not_a_clean_record():
    other = log([installed(900, quantity=500)], squadron="602")
    assert pump(log(FAILURES, PERIOD), HOURS, other).life == pump(log(FAILURES, PERIOD), HOURS).life


def survivors(units, as_of=date(2023, 12, 31)):
    """The failures were watched for about 3,400 hours, the 22 for about 15,000, and these for 500 each."""
    listed = installed(500, quantity=units, as_of=as_of, install_date=date(as_of.year - 1, 10, 1))
    return log([listed, row(1000, failed=False, quantity=22)])


def test_the_hours_check_the_survivors():
    whole, half = (pump(log(FAILURES, PERIOD), survivors(units), HOURS) for units in (30, 5))
    assert (whole.life.basis, needs(whole), whole.counted_from_new) == ("survivors", [], False)
    assert (half.life.basis, needs(half)) == ("flying-hours", ["list-disagrees"])


@pytest.mark.parametrize(
    ("as_of", "basis", "need"),
    [
        (date(2022, 12, 31), "survivors", "fresh-list"),
        (date(2020, 12, 31), "failures-only", "fresh-list"),
        (date(2026, 6, 30), "failures-only", "later-period"),
    ],
)
def test_a_list_far_from_the_logs_end_is_doubted_and_then_unused(as_of, basis, need):
    found = pump(log(FAILURES, PERIOD), survivors(20, as_of))
    assert (found.life.basis, needs(found)) == (basis, [need])


def test_a_young_fleets_removals_confirm_no_wear_out():
    ages = [900, 1200, 1400, 1500, 1650, 1800, 1900, 2000]

    def verdict(first_year):
        rows = [
            row(age, 5000, install_date=date(2019 if at else first_year, 1, 1)) for at, age in enumerate(ages)
        ]
        return pump(log(rows, years(2019, 2023))).verdict

    # 2,000 hours in 5 years: a fleet that has flown since 2005 has passed 5,000.
    assert (verdict(2019), verdict(2005)) == ("inconclusive", "wear-out")


def test_a_reported_result_keeps_its_own_tbo_beside_too_few_removals():
    report = ReportedResult("100-1", "PUMP", 1.5, 800, 600, "hours", "", 2)
    found = pump(log([row(10), row(20)], reported=[report]))
    assert (found.interval, found.delta, found.reported) == (600, 200, True)


def test_squadrons_are_compared_by_their_rates_or_cannot_be_told():
    def cells(times):
        ages = [age + copy for age in AGES for copy in range(times)]
        logs = (
            log(FAILURES, PERIOD),
            HOURS,
            log(map(row, ages), PERIOD, "602"),
            replace(HOURS, squadron="602"),
        )
        [by_squadron] = compare_squadrons(Counting(LogSet(logs).facts)).values()
        return by_squadron[1]

    assert (cells(5).outcome(0.025), cells(5).by_rates, cells(5).mtbur) == ("different", True, 800)
    assert (cells(1).is_different(0.025), cells(1).alike) == (False, False)


def test_hours_that_match_no_log_are_named():
    found = LogSet([log(FAILURES, PERIOD), replace(HOURS, squadron="602")]).problems
    assert [(index, problem.message.code) for index, problem in found] == [(1, "unused-hours")]


def test_a_log_with_no_title_takes_the_only_squadron_that_the_hours_name():
    untitled = replace(log(FAILURES, PERIOD), squadron="", aircraft_type="")
    assert pump(untitled, HOURS).life.mtbur.value == 4000
