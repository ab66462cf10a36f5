"""A quick version of `benchmarks.lives`. With 250 parts a share of 5% is uncertain by 1.4 points."""

import pytest

from analysis.decisions.lives import Batch
from benchmarks.lives.__main__ import BATHTUB
from benchmarks.lives.counted import HOURS, REMOVALS, SHORT_FORM, SURVIVORS, counted
from benchmarks.lives.fleets import Cell, Truth, simulate
from benchmarks.lives.measures import forecasts, measure

PARTS = 250


def measured(way, *cell, parts=PARTS):
    logs = simulate(Cell(*cell), parts)
    return measure(logs, counted(logs, way))


@pytest.mark.parametrize("way", [SURVIVORS, HOURS])
@pytest.mark.parametrize(("fleet", "log_length"), [("young", 1), ("old", 0.25), ("scrambled", 4)])
def test_a_random_part_is_seldom_misjudged_and_its_bounds_hold(way, fleet, log_length):
    found = measured(way, fleet, log_length, 10, Truth(1, 0.4))
    assert max(found.infant, found.wear_out) <= 0.08
    assert 0.85 <= found.held <= 0.96
    assert found.median == pytest.approx(1, abs=0.1)
    assert found.withheld <= 0.03


@pytest.mark.parametrize(("way", "log_length"), [(REMOVALS, 0.25), (REMOVALS, 1), (SHORT_FORM, 0.25)])
def test_a_young_fleet_gives_no_false_verdicts_from_thin_records(way, log_length):
    found = measured(way, "young", log_length, 30, Truth(1, 0.5))
    assert max(found.infant, found.wear_out) <= 0.08


def test_flying_hours_find_real_patterns():
    assert measured(HOURS, "young", 1, 30, Truth(0.5, 0.3), parts=60).infant >= 0.85
    assert measured(HOURS, "young", 0.25, 30, Truth(3, 0.6), parts=60).wear_out >= 0.85


def test_good_parts_earn_an_extension_and_bathtub_and_borderline_parts_do_not():
    assert measured(SURVIVORS, "old", 4, 10, Truth(1, 0.02), parts=60).extended >= 0.7
    assert measured(SURVIVORS, "old", 4, 10, BATHTUB, parts=150).extended <= 0.1
    assert measured(SURVIVORS, "old", 4, 10, Truth(1, 0.095)).unsafe < 0.02


@pytest.mark.parametrize("way", [SURVIVORS, HOURS])
def test_next_years_failures_are_forecast_within_a_tenth(way):
    cell = Cell("young", 1, 30, Truth(2, 0.5))
    logs = simulate(cell, 25)
    real = simulate(cell, 500).failures_next_year.mean()
    assert forecasts(logs, counted(logs, way))[0] == pytest.approx(real, rel=0.1)


def test_a_forecast_counts_with_a_beta_that_is_as_often_too_low_as_too_high():
    fit = Batch.of(counted(simulate(Cell("young", 0.25, 5, Truth(1, 0.4)), 1500), SURVIVORS)).fit
    too_high = [
        (each[fit.reading[fit.fitted]] > 1).mean() for each in (fit.region.middle[0], fit.region.best[0])
    ]
    assert too_high[0] == pytest.approx(0.5, abs=0.04)  # three standard errors
    assert too_high[1] > 0.57
