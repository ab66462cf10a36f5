import hashlib
from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fleet.counting.combining import combine_logs
from fleet.counting.removed_units import Logged, ended_units
from fleet.logs import Log, Row
from fleet.logs.matching import KnownRow, fingerprint, match_rows
from tests.logs.writing import SAMPLE_LOGS, read

PUMP = Row(
    "733872-2", "PUMP", 4780.3, "hours", 5000, serial="0185", aircraft="5/31", install_date=date(2016, 2, 14)
)
BARE = Row("A", "", 5, "hours")
INSTALLED = PUMP._replace(age=4000, failed=False, installed=True, as_of=date(2019, 1, 1))
F16 = read(SAMPLE_LOGS[1]).rows


def known(rows):
    return [KnownRow(number, row, fingerprint(row)) for number, row in enumerate(rows)]


def test_the_fingerprint_is_the_same_in_every_release():
    stored = b'["733872-2", "hours", "4780.3", "F", "185", "5/31", "", "2016-02-14", "", ""]'
    assert fingerprint(PUMP) == hashlib.blake2b(stored, digest_size=16).hexdigest()


def test_the_fingerprint_ignores_what_does_not_tell_removals_apart():
    retyped = PUMP._replace(
        name="Pump", serial="185", note="leak", mode="seal", interval=None, sheet="B", row=9
    )
    assert fingerprint(retyped) == fingerprint(PUMP) != fingerprint(PUMP._replace(age=4780.4))


@given(
    st.lists(st.sampled_from([PUMP, BARE, BARE._replace(quantity=3), *F16[:5]]), max_size=12),
    st.integers(0, 12),
)
def test_a_cumulative_file_adds_exactly_what_is_new_look_alikes_included(rows, old):
    matches = match_rows(rows[::-1], known(rows[:old]))
    assert sum(row.quantity for row in matches.new) == sum(row.quantity for row in rows[old:])
    assert (matches.changed, matches.absent) == ([], [])
    assert len(matches.new) + len(matches.duplicates) == len(rows)


def test_a_quantity_that_has_grown_adds_only_the_increase():
    assert match_rows([BARE._replace(quantity=15)], known([BARE._replace(quantity=12)])).new[0].quantity == 3


def test_a_record_edited_since_matches_both_its_file_and_its_export():
    edited = BARE._replace(age=6, failed=False)
    record = [KnownRow(1, edited, fingerprint(BARE))]
    assert [len(match_rows([row], record).duplicates) for row in (BARE, edited)] == [1, 1]


def test_the_same_serial_and_install_date_is_the_same_removal_corrected():
    (change,) = match_rows([PUMP._replace(age=478.3, failed=False)], known([PUMP])).changed
    assert (change.known.id, change.fields) == (0, ("age", "failed"))


def test_a_serial_that_comes_back_is_a_new_removal():
    again = PUMP._replace(age=300, install_date=date(2019, 5, 1))
    assert match_rows([again], known([PUMP])).new == [again]


def test_a_detail_filled_in_is_a_change_and_one_left_out_is_not():
    dated = PUMP._replace(removal_date=date(2020, 1, 1))
    assert match_rows([dated], known([PUMP])).changed[0].fields == ("removal_date",)
    assert len(match_rows([PUMP], known([dated])).duplicates) == 1


def test_without_a_serial_a_new_age_is_a_correction_only_in_a_file_that_repeats_the_rest():
    corrected = F16[7]._replace(age=158.8)
    assert match_rows([corrected], known(F16)).new == [corrected]
    matches = match_rows([*F16[:7], corrected, *F16[8:]], known(F16))
    assert (matches.new, [change.known.id for change in matches.changed]) == ([], [7])


def test_a_cumulative_file_with_a_column_added_or_a_part_number_mended_adds_nothing():
    with_dates = [row._replace(removal_date=date(2020, 1, 1)) for row in F16]
    assert match_rows(with_dates, known(F16)).new == []
    mended = match_rows([F16[0]._replace(part_number="581750-11-2"), *F16[1:]], known(F16))
    assert (mended.new, mended.changed[0].fields) == ([], ("part_number",))


def test_the_same_file_with_only_parts_and_ages_adds_nothing():
    stripped = [Row(row.part_number, row.name, row.age, row.unit) for row in F16]
    assert len(match_rows(stripped, known(F16)).duplicates) == 50


def ended(unit, removal, logged_later=False):
    today = date(2026, 1, 1)
    return ended_units([Logged(unit, (0,), today)], [Logged(removal, (int(logged_later),), today)])


def test_a_removal_ends_the_installed_unit_of_the_same_installation_only():
    undated = INSTALLED._replace(install_date=None)
    earlier = PUMP._replace(install_date=None, removal_date=date(2015, 1, 1))
    assert ended(INSTALLED, PUMP) == {0: 0}
    assert ended(INSTALLED, PUMP._replace(install_date=date(2010, 1, 1))) == {}
    assert ended(undated, earlier) == {}
    assert ended(undated, earlier._replace(removal_date=date(2020, 1, 1))) == {0: 0}
    assert [ended(undated, PUMP, logged_later=later) for later in (False, True)] == [{}, {0: 0}]


def log(rows, squadron=""):
    return Log("text", "utf-8", squadron=squadron, rows=list(rows))


def test_files_of_one_squadron_count_once_and_those_of_two_count_twice():
    def count(*squadrons):
        return len(combine_logs([log(F16, squadron) for squadron in squadrons]).rows)

    assert (count("102", "102"), count("102", ""), count("", "102"), count("102", "103")) == (50, 50, 50, 100)


def test_a_later_file_corrects_an_earlier_one_and_says_so():
    combined = combine_logs([log([PUMP]), log([PUMP._replace(age=478.3)])])
    assert ([row.age for row in combined.rows], combined.duplicates) == ([478.3], 1)
    assert [(index, problem.message.code) for index, problem in combined.problems] == [(1, "changed-row")]


def test_the_newer_list_of_installed_units_replaces_the_older_in_either_order():
    newer = INSTALLED._replace(age=4500, as_of=date(2020, 1, 1))
    for lists in ([[INSTALLED], [newer]], [[newer], [INSTALLED]]):
        assert combine_logs([log(rows) for rows in lists]).rows == [newer]


def test_an_installed_unit_removed_since_counts_once():
    assert combine_logs([log([INSTALLED]), log([PUMP], "601")]).rows == [PUMP]


@pytest.mark.parametrize("installed", [False, True])
def test_a_row_sent_again_with_other_punctuation_in_its_part_number_is_known(installed):
    row = Row("AC-529F-221", "VALVE", 5, "hours", failed=not installed, installed=installed)
    matches = match_rows([row._replace(part_number="P/N AC529F-221")], [KnownRow(1, row)])
    assert (matches.new, matches.changed, len(matches.duplicates)) == ([], [], 1)
