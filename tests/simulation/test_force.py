import csv
from datetime import date

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from analysis import LifeData, fit
from fleet.cli.main import main
from fleet.logs import read_log
from fleet.simulation import paperwork
from fleet.simulation.demonstration import demonstration_force
from fleet.simulation.sizing import FLEET_AGES, Wishes, sized_force

TODAY = date(2026, 3, 9)


def hours_at(force, day):
    airframes = force.airframes
    return np.array([np.interp(day, airframes.edges, hours) for hours in airframes.hours])


def entry_ages(force):
    units, start = force.units, force.period.start.toordinal()
    ended = np.array(
        [
            np.interp(day, force.airframes.edges, force.airframes.hours[aircraft])
            for day, aircraft in zip(units.removed, units.aircraft, strict=True)
        ]
    )
    return np.maximum(units.age - (ended - hours_at(force, start)[units.aircraft]), 0)


@settings(max_examples=25)
@given(
    st.integers(1, 99),
    st.integers(1, 12),
    st.integers(10, 300),
    st.sampled_from(FLEET_AGES),
    st.integers(0, 9),
)
def test_any_size_is_met_exactly_with_one_unit_in_every_position(wings, parts, each, age, seed):
    force = sized_force(Wishes(wings, parts, parts * each + seed, seed, fleet_age=age), TODAY)

    plan, units = force.plan, force.units
    positions = sum(
        part.quantity * squadron.aircraft
        for part in plan.parts
        for squadron in plan.squadrons
        if squadron.aircraft_type == part.aircraft_type
    )
    assert (len(units), np.isinf(units.removed).sum()) == (parts * each + seed, positions)
    assert force.period.end == date(2026, 2, 28)
    assert (units.removed >= force.period.start.toordinal()).all()
    assert (units.installed <= units.removed).all()


def test_the_watched_ages_add_up_to_the_flying_hours_times_the_quantity():
    force = sized_force(Wishes(2, 1, 600), TODAY)
    flown = force.airframes.hours[:, -1] - hours_at(force, force.period.start.toordinal())

    watched = (force.units.age - entry_ages(force)).sum()
    assert watched == pytest.approx(flown.sum() * force.plan.parts[0].quantity, rel=1e-3)


@pytest.mark.parametrize(("age", "least", "most"), [("old", 15_000, 30_000), ("young", 1, 5000)])
def test_old_and_young_airframes(age, least, most):
    hours = sized_force(Wishes(2, 3, 600, fleet_age=age), TODAY).airframes.hours[:, -1]
    assert least < hours.min() <= hours.max() < most


def test_fits_with_entry_ages_find_the_truth_and_the_wing_with_half_the_life():
    force = sized_force(Wishes(2, 1, 8000, seed=3, short_life_wing=2), TODAY)
    [true], units, entry = force.plan.parts, force.units, entry_ages(force)

    assert (entry > 1).any()
    for squadron, factor in enumerate((1, 0.5)):
        own = (force.airframes.squadron[units.aircraft] == squadron) & (entry < units.age)
        found = fit(LifeData(units.age[own], units.failed[own], entry=entry[own]), method="mle").parameters
        assert (found["beta"], found["alpha"]) == pytest.approx((true.beta, factor * true.alpha), rel=0.1)


def test_the_demonstration_has_a_rogue_a_worsening_part_and_every_shop_result():
    force = demonstration_force(TODAY)
    logged, units = list(paperwork.logged_units(force)), force.units

    lives = [unit.age for unit in logged if unit.serial == "SIM0000000"]
    assert (len(lives), max(lives) < 10) == (6, True)
    removed = units.removed[units.failed & (units.part == 3)]
    last_year = (removed >= force.airframes.edges[-13]).sum()
    assert last_year > 2 * (len(removed) - last_year) / 5
    assert {unit.shop_result for unit in logged if unit.failed} == {"confirmed", "no-fault-found", "pending"}


def test_the_files_are_read_back_whole_with_no_database(tmp_path, capsys):
    folder = tmp_path / "force"
    words = ["simulate", "--wings", "2", "--parts", "3", "--records", "300", "--files", str(folder)]

    assert main(words) == 0
    logs = [read_log(path.read_bytes()) for path in sorted(folder.glob("9*.csv"))]
    assert sum(len(log.rows) for log in logs) == 300
    assert not any(log.listed or log.questions for log in logs)
    assert {log.squadron for log in logs} == {"901", "902"}
    assert len(list(csv.DictReader((folder / "truth.tsv").read_text().splitlines(), delimiter="\t"))) == 3

    assert main(words) == 1
    assert "is not empty" in capsys.readouterr().err
    assert main([*words, "--wings", "1", "--replace", "--no-flying-hours"]) == 0
    assert {path.name[:3] for path in folder.iterdir()} == {"901", "par", "tru"}


def test_the_demonstration_takes_no_options_that_shape_a_force(tmp_path, capsys):
    assert main(["simulate", "--demonstration", "--parts", "3", "--files", str(tmp_path)]) == 1
    assert "one fixed force" in capsys.readouterr().err
