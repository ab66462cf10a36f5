"""Flying hours between any two days. Expected values are by hand."""

from datetime import date, timedelta

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fleet.counting.flown import Flown, latest_rows
from fleet.counting.periods import joined
from fleet.counting.usage import aged
from fleet.logs import FlyingRow, Period
from tests.counting.made import years

JANUARY = Period(date(2021, 1, 1), date(2021, 1, 31))


def flew(year, aircraft, hours, **fields):
    return FlyingRow(years(year, year), aircraft, hours=hours, **fields)


def test_periods_that_touch_join_and_a_gap_stays():
    periods = [years(2019, 2020), years(2015, 2016), years(2016, 2017), years(2021, 2021)]
    assert joined(periods) == [years(2015, 2017), years(2019, 2021)]


def test_a_later_month_corrects_its_share_of_an_earlier_year():
    usage = Flown([flew(2021, "A1", 365), FlyingRow(JANUARY, "a1", hours=100)]).usage("hours")
    assert usage.total([years(2021, 2021)]) == pytest.approx(100 + 334)


def test_hours_by_aircraft_replace_the_short_form_and_keep_its_airframe_hours():
    whole = FlyingRow(years(2021, 2022), aircraft_count=2, hours=1460, airframe_hours=5730)
    usage = Flown([whole, flew(2022, "A1", 100), flew(2022, "A2", 300)]).usage("hours")
    assert usage.total([years(2021, 2022)]) == pytest.approx(730 + 400)
    # On average they have 5,730 hours at the end of 2022, and flew 200 in it.
    assert usage.airframe_spans([years(2022, 2022)]) == pytest.approx(
        np.array([[5530, 5630, 1, 1], [5530, 5830, 1, 1]])
    )


def test_airframe_hours_given_alone_join_the_hours_given_before():
    alone = FlyingRow(years(2021, 2021), aircraft_count=1, airframe_hours=9000)
    usage = Flown([flew(2021, "A1", 400), alone]).usage("hours")
    assert usage.airframe_spans([years(2021, 2021)]).tolist() == [[8600, 9000, 1, 1]]


def test_a_file_of_apu_hours_leaves_the_flying_hours_standing():
    flown = Flown([flew(2021, "A1", 400), flew(2021, "A1", None, apu_hours=90)])
    assert [flown.usage(unit).total([years(2021, 2021)]) for unit in ("hours", "apu-hours")] == [400, 90]
    assert flown.usage("landings") is None


def test_a_calendar_item_needs_only_the_aircraft_and_their_time_in_service():
    usage = Flown([FlyingRow(years(2021, 2024), aircraft_count=6, years_in_service=30)]).usage("months")
    spans = usage.airframe_spans([years(2021, 2024)])
    assert usage.total([years(2021, 2024)]) == pytest.approx(6 * 48)
    assert (spans[:, 1].mean(), spans[:, 2].sum()) == pytest.approx((360, 6))


def test_a_missing_year_is_a_gap():
    usage = Flown([flew(2021, "A1", 365), flew(2023, "A1", 365)]).usage("hours")
    assert usage.covered_share([years(2021, 2023)]) == pytest.approx(2 / 3)


def test_an_installed_unit_ages_with_its_own_aircraft_as_far_as_the_hours_go():
    usage = Flown([flew(2021, "A1", 365), flew(2021, "A2", 730)]).usage("hours")
    as_of = np.full(3, float(JANUARY.end.toordinal()))
    lines = usage.lines_of(["A1", "A2", "unknown"])
    ages = aged(np.full(3, 10.0), as_of, lines, usage, date(2030, 1, 1).toordinal())
    assert ages == pytest.approx([10 + 334, 10 + 668, 10 + 501])


@st.composite
def flying_rows(draw):
    start = date(2020, 1, 1) + timedelta(draw(st.integers(0, 60)))
    period = Period(start, start + timedelta(draw(st.integers(0, 40))))
    return FlyingRow(period, draw(st.sampled_from(["A1", "A2", ""])), hours=float(draw(st.integers(0, 99))))


@given(st.lists(flying_rows(), min_size=1, max_size=6))
def test_each_day_counts_once_by_the_latest_row_that_covers_it(rows):
    by_day = {}
    for each in rows:
        for day in range(each.period.start.toordinal(), each.period.end.toordinal() + 1):
            others = {name: hours for name, hours in by_day.get(day, {}).items() if name and each.aircraft}
            by_day[day] = others | {each.aircraft: each.hours / each.period.days}
    kept = latest_rows(rows)
    assert latest_rows(kept) == kept
    assert sum(each.hours for each in kept) <= sum(sum(day.values()) for day in by_day.values()) + 1e-6
    if all(each.aircraft for each in rows):
        assert sum(each.hours for each in kept) == pytest.approx(
            sum(sum(day.values()) for day in by_day.values())
        )
