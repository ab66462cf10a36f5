from datetime import date

from hypothesis import given
from hypothesis import strategies as st

from fleet.imports.usable_rows import UsableRows
from fleet.logs import Row
from fleet.logs.matching import fingerprint

ROWS = st.builds(
    Row,
    st.sampled_from(["1-1", ""]),
    st.sampled_from(["PUMP", "ปั๊ม"]),
    st.sampled_from([0.0, 1.0, 4780.3]),
    st.just("hours"),
    failed=st.booleans(),
    removal_date=st.sampled_from([None, date(2020, 2, 29)]),
    survivor=st.sampled_from([None, False]),
)


@given(st.lists(ROWS, max_size=4), st.integers(0, 4))
def test_rows_and_their_fingerprints_outlast_the_wait_for_acceptance(tmp_path_factory, rows, compared):
    rows = [row._replace(row=number) for number, row in enumerate(rows, 1)]
    usable, path = UsableRows(rows, [], 1, {}, False), tmp_path_factory.getbasetemp() / "rows.jsonl"
    usable.keep_fingerprints(rows[:compared])
    usable.save(path)
    loaded = UsableRows.load(path)
    assert loaded.rows == rows
    assert list(map(loaded.fingerprint_of, rows)) == list(map(fingerprint, rows))
