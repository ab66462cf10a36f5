import json
from datetime import date

import numpy as np
import pytest
from scipy import stats

from fleet.cli.main import main
from fleet.samples import LOGS
from fleet.simulation.files import write_files
from fleet.simulation.force import fly
from fleet.simulation.plans import PartPlan, Plan, SquadronPlan
from tests.support import DATA

FORCE = DATA / "force"
FILES = [*sorted(FORCE.glob("*_removals.csv")), FORCE / "flying_hours.csv", FORCE / "parts_list.csv"]


def monitor(capsys, *words):
    assert main(["monitor", *map(str, words), "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def alerted(found):
    return [part["part_numbers"] for part in found["parts"] if part["alert"]]


def test_the_part_whose_rate_tripled_in_2025_alerts_and_no_other(capsys):
    found = monitor(capsys, *FILES)

    assert (alerted(found), found["rogue_serials"]) == ([["200151-1"]], [])
    rows = [row.split(",") for row in (FORCE / "flying_hours.csv").read_text().splitlines()]
    hours = 4 * sum(float(row[4]) for row in rows if row[1] == "C-130H")
    valve = found["parts"][0]
    assert (valve["removals"], valve["unit_hours"]) == (65, pytest.approx(hours))
    bounds = 2 * hours / stats.chi2.ppf([0.95, 0.05], [132, 130])
    assert list(valve["mtbur"].values()) == pytest.approx([hours / 65, *bounds])


def test_the_survivors_change_nothing(capsys):
    assert monitor(capsys, *sorted(FORCE.glob("*.csv")))["parts"] == monitor(capsys, *FILES)["parts"]


def test_before_the_rise_nothing_alerts_nor_in_a_year_that_has_no_log(capsys):
    earlier = monitor(capsys, *FILES, "--as-of", "2024-12-31")
    later = monitor(capsys, *FILES, "--as-of", "2027-01-31", "--today", "2027-02-01")

    assert alerted(earlier) == alerted(later) == []
    assert sum(part["removals"] for part in earlier["parts"]) < sum(
        part["removals"] for part in later["parts"]
    )
    assert {part["last_12_months"]["months_watched"] for part in later["parts"]} == {0}


def test_a_serial_with_six_very_short_lives_is_found_with_no_hours(tmp_path, capsys):
    ages = np.random.default_rng(1).uniform(50, 1000, 30).round()
    rows = [f"100-1,PUMP,S{place % 10},1000 FH,{age}" for place, age in enumerate(ages)]
    rows += [
        f"100-1,PUMP,{serial},1000 FH,{age}"
        for serial, age in zip(["R 7", "r7"] * 3, range(3, 9), strict=True)
    ]
    path = tmp_path / "log.csv"
    path.write_text("\n".join(["Part_Number,Description,Serial_Number,Interval,TSO", *rows]))

    found = monitor(capsys, path)
    [rogue], [pump] = found["rogue_serials"], found["parts"]
    assert (rogue["part_numbers"], rogue["serial"], rogue["failures"]) == (["100-1"], "R 7", 6)
    assert (pump["removals"], pump["unit_hours"], pump["mtbur"], pump["alert"]) == (36, None, None, False)


def test_wear_out_in_a_young_fleet_alerts_and_is_put_down_to_age(tmp_path, capsys):
    squadron = SquadronPlan("Young", "Wing", "901", "T-50TH", 24, is_young=True)
    gearbox = PartPlan("GEARBOX", "1-1", "T-50TH", 5000, 4, 3500, 4)
    valve = PartPlan("VALVE", "2-1", "T-50TH", 600, 1, 3000, 4, rate_in_last_year=3)
    write_files(fly(Plan([squadron], [gearbox, valve]), date.today()).last_months(72), tmp_path)

    found = monitor(capsys, *sorted(tmp_path.glob("*.csv")))
    assert {part["name"]: part["rise"]["explained_by_age"] for part in found["parts"]} == {
        "GEARBOX": True,
        "VALVE": False,
    }


def test_the_table_says_what_is_lacking_and_hours_alone_give_no_result(capsys):
    assert main(["monitor", str(LOGS / "c130h_601sqn.csv")]) == 0
    assert "for lack of flying hours (give their file too): 31" in capsys.readouterr().out
    assert main(["monitor", str(FORCE / "flying_hours.csv")]) == 1
    assert "no early removal" in capsys.readouterr().err
