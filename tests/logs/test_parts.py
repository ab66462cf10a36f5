from hypothesis import given
from hypothesis import strategies as st

from fleet.logs import Row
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


ROWS = st.builds(
    row,
    st.sampled_from(["", "A", "A-1", "a-1", "A-2", "A-3", "B-1"]),
    st.sampled_from(["PUMP", "PUMP #2", "FAN", "VALVE"]),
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
