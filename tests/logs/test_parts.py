import pytest
from hypothesis import given
from hypothesis import strategies as st

from fleet.logs import Row
from fleet.logs.matching import fingerprint
from fleet.logs.parts import KnownPart, pool_rows


def row(number, name="PUMP", unit="hours", interval=None):
    return Row(number, name, 10, unit, interval)


def numbers(rows, known=()):
    return sorted(part.part_numbers for part in pool_rows(rows, known))


def test_dash_numbers_pool_only_with_the_same_name():
    pumps = [
        row("733872-2", "PUMP HOUSING ASSY."),
        row("733872-6", "Pump housing assembly #4"),
        row("733873-2", "PUMP HOUSING ASSY"),
    ]
    filters = [row("AC-529F-221", "FILTER,PRESSURE"), row("AC-529F-6Y1", "FILTER,CASE DRAIN")]
    assert numbers(pumps + filters) == [
        ["733872-2", "733872-6"],
        ["733873-2"],
        ["AC-529F-221"],
        ["AC-529F-6Y1"],
    ]


def test_one_number_is_one_part_however_it_is_named_or_spelt():
    (part,) = pool_rows(
        [row("ab-1", "COLLING"), row("AB-1", "COOLING"), row("AB - 1", "COOLING"), row("AB-1", "")]
    )
    assert (part.name, part.part_numbers) == ("COOLING", ["AB-1"])


def test_dash_numbers_without_names_and_different_units_stay_apart():
    assert numbers([row("A-1", ""), row("A-2", ""), row("A-1", "", "cycles")]) == [["A-1"], ["A-1"], ["A-2"]]


def test_a_row_with_only_a_name_joins_the_one_part_of_that_name():
    assert numbers([row("A-1"), row("")]) == [["A-1"]]
    assert numbers([row("A-1"), row("B-1"), row(""), row("")]) == [[], ["A-1"], ["B-1"]]


def test_the_interval_is_the_commonest_and_then_the_shortest():
    def interval(*intervals):
        return pool_rows([row("A", interval=each) for each in intervals])[0].interval

    assert (interval(400, 200, 400, None), interval(400, 200), interval(None)) == (400, 200, None)


def owners(rows, known):
    found = {each: part.known_id for part in pool_rows(rows, known) for each in part.rows}
    return [found[each] for each in rows]


def test_a_users_split_and_merge_of_known_numbers_win():
    known = [KnownPart(1, "PUMP", "hours", ["A-1", "Z9"]), KnownPart(2, "PUMP", "hours", ["A-2"])]
    assert owners([row("A-1"), row("A-2"), row("Z9", "FAN"), row("A-3")], known) == [1, 2, 1, None]


def test_a_new_dash_number_joins_its_known_part_even_after_a_renaming():
    known = [KnownPart(7, "Housing", "hours", ["A-1"], other_names=["PUMP"]), KnownPart(8, "FAN", "hours")]
    rows = [row("A-2"), row("A-2", unit="cycles"), row("", "fan"), row("", "housing")]
    assert owners(rows, known) == [7, None, 8, 7]


@pytest.mark.parametrize(
    "spelling",
    [
        *("AC529F-221", "ac 529f 221", "AC.529F/221", "AC529F221", "P/N AC-529F-221", "p/n:AC529F221"),
        *("PN AC-529F-221", "P.N. AC-529F-221", "Part No. AC-529F-221", "หมายเลขพัสดุ AC–529F–๒๒๑"),
    ],
)
def test_punctuation_spacing_and_a_prefix_make_no_other_part(spelling):
    assert len(pool_rows([row("AC-529F-221", "FILTER"), row(spelling, "กรอง")])) == 1
    assert owners([row(spelling, "กรอง")], [KnownPart(1, "FILTER", "hours", ["AC-529F-221"])]) == [1]


@pytest.mark.parametrize("other", ["PN1234-11", "NO1234-11", "I234-11", "12341-1"])
def test_what_is_only_alike_stays_apart(other):
    assert len(pool_rows([row("1234-11", "PUMP"), row(other, "VALVE")])) == 2


def test_numbers_cut_at_different_digits_pool_only_by_name():
    rows = [row("1234-11", "PUMP"), row("12341-1", "VALVE"), row("123411", "VALVE"), row("P/N 1234-11", "")]
    assert numbers(rows) == [["1234-11", "P/N 1234-11"], ["12341-1", "123411"]]


def test_names_pool_whatever_their_spacing():
    assert numbers([row("A-1", "O-RING"), row("A-2", "ORING"), row("", "O RING")]) == [["A-1", "A-2"]]
    assert numbers([row("", "FUEL PUMP"), row("", "FUELPUMP")]) == [[]]


def test_stored_parts_that_differ_only_in_punctuation_keep_their_own_rows():
    known = [KnownPart(1, "PUMP", "hours", ["AB-12"]), KnownPart(2, "PUMP", "hours", ["AB12"])]
    known += [KnownPart(3, "O-RING", "hours"), KnownPart(4, "ORING", "hours")]
    rows = [row("AB-12"), row("AB12"), row("AB.12"), row("", "O RING"), row("", "oring")]
    assert owners(rows, known) == [1, 2, 1, 3, 4]


def test_stored_fingerprints_still_match():
    # As the first release gives them.
    assert fingerprint(row("P/N AC-529F-221")) == "d8e94ed03438002d72af81b140839533"
    assert fingerprint(row("", "O-RING ASSY.")) == "d7e9846dee78537cbe7794e641afbef1"


ROWS = st.builds(
    row,
    st.sampled_from(["", "A", "A-1", "a-1", "A-2", "A-3", "B-1", "A1", "P/N B-1", "1-23", "12-3", "123"]),
    st.sampled_from(["PUMP", "PUMP #2", "FAN", "VALVE", "VAL VE"]),
    st.sampled_from(["hours", "cycles"]),
    st.sampled_from([None, 200, 400]),
)


@given(st.lists(ROWS, max_size=12), st.randoms(use_true_random=False))
def test_pooling_keeps_every_row_and_does_not_depend_on_their_order(rows, random):
    def described(parts):
        return [
            (part.name, part.part_numbers, part.unit, part.interval, sorted(map(repr, part.rows)))
            for part in parts
        ]

    parts = pool_rows(rows)
    assert sum(len(part.rows) for part in parts) == len(rows)
    assert described(pool_rows(random.sample(rows, len(rows)))) == described(parts)
