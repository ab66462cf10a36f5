from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fleet.logs import likeness, read_log
from fleet.logs.likeness import probable_doubles
from fleet.logs.parts import KnownPart, pool_rows
from tests.support import DATA


def part(number, name, unit="hours"):
    return KnownPart(0, name, unit, [number] if number else [])


def parts_of(paths):
    return pool_rows([row for path in paths for row in read_log(path.read_bytes()).rows])


def test_of_twelve_pairs_of_spellings_seven_pool_and_five_are_asked_about():
    # The first word of a name, ZA to ZL, says which rows are truly of one part.
    parts = parts_of(sorted(DATA.glob("cases/spellings_*.csv")))
    assert [each.name[:2] for each in parts if len(each.rows) == 4] == [
        "ZA",
        "ZB",
        "ZE",
        "ZF",
        "ZH",
        "ZK",
        "ZL",
    ]
    found = [
        (parts[one].name[:2], parts[other].name[:2], why.code) for one, other, why in probable_doubles(parts)
    ]
    assert sorted(found) == [
        ("ZC", "ZC", "same-stem"),
        ("ZD", "ZD", "same-stem"),
        ("ZG", "ZG", "look-alike-characters"),
        ("ZI", "ZI", "stock-number"),
        ("ZJ", "ZJ", "no-number"),
    ]


def test_the_real_logs_and_the_simulated_force_cost_no_question():
    samples = DATA.parent.parent / "fleet" / "samples" / "logs"
    assert probable_doubles(parts_of([*samples.glob("*sqn.csv"), *DATA.glob("force/*_removals.csv")])) == []


@pytest.mark.parametrize(
    ("number", "name", "code"),
    [
        ("738372-2", "PUMP HOUSING", "mistyped-number"),
        ("738372-2", "", "mistyped-number"),
        ("73387-2", "HOUSING, PUMP", "mistyped-number"),
        ("733872-6", "เรือนปั๊ม", "same-stem"),
        ("733872-6", "PUMP", "same-stem"),
        ("7338722", "FAN", "same-number"),
        ("", "PUMP HOUSNIG", "no-number"),
        ("738372-2", "FUEL VALVE", None),
        ("733872-6", "PUMP SHAFT", None),
        ("550011-2", "PUMP HOUSING ASSY.", None),
        ("", "FAN HOUSING", None),
    ],
)
def test_what_is_like_a_pump_housing(number, name, code):
    found = probable_doubles([part(number, name)], [part("1", "FAN"), part("733872-2", "PUMP HOUSING ASSY.")])
    assert [(each.first, each.second, each.reason.code) for each in found] == ([(0, 1, code)] if code else [])


def test_parts_in_different_units_are_never_doubles():
    assert probable_doubles([part("100-1", "PUMP"), part("100-1", "PUMP", "cycles")]) == []


PARTS = st.builds(
    part,
    st.text("12O0-", max_size=7).filter(lambda number: not number or number.strip("-")),
    st.sampled_from(["PUMP", "PUMPS", "OIL PUMP", "VALVE", "VALEV", ""]),
)


@given(st.lists(PARTS, max_size=8))
def test_the_search_by_keys_finds_what_comparing_every_pair_would(parts):
    keys = list(map(likeness._keys, parts))
    every = {
        pair for pair in combinations(range(len(parts)), 2) if likeness._reason(*(keys[at] for at in pair))
    }
    assert {each[:2] for each in probable_doubles(parts)} == every
