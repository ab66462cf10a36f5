"""The simulated force, whose true lives are in truth.tsv, and a log of one year in mid-life."""

import csv
import json
from contextlib import redirect_stdout
from functools import cache
from io import StringIO

import pytest

from fleet.cli.main import main
from fleet.counting.assessment import Counting
from fleet.counting.from_logs import LogSet
from fleet.logs import ReadOptions, parse_period, read_log
from tests.support import DATA, ROOT

FORCE, CASES = DATA / "force", DATA / "cases"
REMOVALS = ("*_removals.csv",)
WITH_HOURS = (*REMOVALS, "flying_hours.csv", "parts_list.csv")
WITH_SURVIVORS = (*REMOVALS, "*_reached_tbo.csv", "*_installed.csv")
YEAR = "2025-12-01:2026-12-01"


def rank(*words):
    with redirect_stdout(StringIO()) as printed:
        assert main(["rank", *map(str, words), "--json"]) == 0
    return {part["part_numbers"][0]: part for part in json.loads(printed.getvalue())["parts"]}


def files(patterns):
    return [path for pattern in patterns for path in sorted(FORCE.glob(pattern))]


@cache
def force(patterns):
    return rank(*files(patterns))


def test_hours_give_nearly_the_lives_that_the_survivors_give():
    assert len(force(WITH_HOURS)) == 12
    for number, part in force(WITH_HOURS).items():
        by_hours, by_survivors = part["life"], force(WITH_SURVIVORS)[number]["life"]
        assert (by_hours["basis"], by_survivors["basis"]) == ("flying-hours", "survivors")
        for name, tolerance in {"fails_before_tbo": 0.07, "mtbur": 0.07, "beta": 0.12}.items():
            assert by_hours[name]["value"] == pytest.approx(by_survivors[name]["value"], rel=tolerance)


@pytest.mark.parametrize("patterns", [WITH_HOURS, WITH_SURVIVORS])
def test_the_bounds_hold_the_true_shares(patterns):
    with (FORCE / "truth.tsv").open() as table:
        steady = [each for each in csv.DictReader(table, delimiter="\t") if each["rate_in_last_year"] == "1"]
    shares = [(force(patterns)[each["part_number"]]["life"]["fails_before_tbo"], each) for each in steady]
    held = [share["lower"] <= float(each["fails_before_tbo"]) <= share["upper"] for share, each in shares]
    assert sum(held) >= len(held) - 2


@pytest.mark.parametrize("patterns", [REMOVALS, WITH_HOURS, WITH_SURVIVORS])
def test_the_young_fleets_random_part_is_not_called_wear_out(patterns):
    assert force(patterns)["200373-1"]["verdict"] == "inconclusive"


def test_removals_alone_give_no_share_and_no_advice():
    for part in force(REMOVALS).values():
        assert (part["life"]["fails_before_tbo"], part["advice"], part["needs"]) == (
            None,
            None,
            ["flying-hours"],
        )


def test_the_real_logs_keep_their_verdicts():
    parts = rank(*(ROOT / "fleet/samples/logs").glob("*sqn.csv"))
    # The water separator, the start fuel nozzle, the wick and the pump housing, as docs/verdicts.md has them.
    verdicts = [parts[number]["verdict"] for number in ("746451-5", "27910-9", "752003-7", "733872-2")]
    assert verdicts == ["infant-mortality", "wear-out", "inconclusive", "inconclusive"]


def test_a_year_in_mid_life_is_not_taken_for_whole_lives():
    [part] = rank(CASES / "window_log.csv", "--period", YEAR).values()
    assert (part["verdict"], part["advice"]) == ("inconclusive", "keep")
    # The maximum likelihood fit of window_with_entry.csv, which has the exact entry ages.
    assert part["life"]["fails_before_tbo"]["value"] == pytest.approx(0.126, abs=0.001)
    [unknown] = rank(CASES / "window_log.csv").values()
    assert (unknown["advice"] == "extend", unknown["needs"]) == (False, ["period"])


def test_entry_ages_are_worked_back_from_the_dates():
    facts = LogSet([read_log(CASES / "window_log.csv", ReadOptions(period=parse_period(YEAR)))]).facts
    spans = Counting(facts).bases.exposure.spans
    with (CASES / "window_with_entry.csv").open() as table:
        exact = [float(each["entry"]) for each in csv.DictReader(table)]
    assert sorted(spans.entry) == pytest.approx(sorted(exact), abs=1)
