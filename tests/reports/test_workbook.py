import io
import json
import zipfile
from collections import Counter

import pytest
from django.utils import translation
from hypothesis import given, settings
from hypothesis import strategies as st

from fleet.cli.main import main
from fleet.counting.from_logs import rank_rows
from fleet.logs import Row, read_log
from fleet.reports.workbook import logged_workbook, writing
from fleet.samples import LOGS
from tests.reports.workbooks import opened

F16 = LOGS / "f16_102sqn.csv"


def without_places(rows):
    return Counter(row._replace(sheet="", row=0) for row in rows)


@pytest.fixture(scope="module")
def f16():
    return logged_workbook(rank_rows(read_log(F16).rows), "F-16")


def test_the_workbook_has_the_ten_items(f16):
    workbook = opened(f16)
    _, everything, used, by_frequency, by_beta, *parts = workbook.worksheets
    # The DAE's workshop: 14 parts with 50 removals, of which 7 parts with 39 are fitted.
    assert [sheet.max_row - 1 for sheet in (everything, used, by_frequency, by_beta)] == [50, 39, 14, 14]
    assert [cell.value for cell in by_frequency["F"][1:5]] == [12, 7, 6, 4]
    assert [cell.value for cell in by_beta["H"][1:3]] == pytest.approx([0.381525, 0.918643], abs=1e-6)
    assert len(parts) == 7
    for sheet in parts:
        headings = [cell.value.split(".")[0] for cell in sheet["A"] if cell.font.sz == 12]
        assert headings == ["5", "6", "7", "8", "9", "10"]
    assert (
        sum(name.startswith("xl/charts/chart") for name in zipfile.ZipFile(io.BytesIO(f16)).namelist())
        == 7 * 5
    )


def test_the_contents_state_scope_method_verdicts_and_cautions(f16):
    text = " ".join(str(cell) for row in opened(f16)["Contents"].iter_rows(values_only=True) for cell in row)
    for words in (
        "Scope: F-16",
        "Made: ",
        "DAE method",
        "Infant mortality confirmed",
        "Fewer than 6",
        "understate",
    ):
        assert words in text


@pytest.mark.parametrize("language", ["en", "th"])
def test_it_reads_back_as_the_same_records(language):
    rows = read_log(F16).rows
    with translation.override(language):
        again = read_log(logged_workbook(rank_rows(rows), "F-16"))
    assert again.rows_read == 50
    assert without_places(again.rows) == without_places(rows)


NAMES = [
    "=1+1",
    "{=1+1}",
    "<r><t>x</t></r>",
    "'a'",
    "History",
    "Contents",
    "a/b:c*[d]?",
    "X" * 40,
    "X" * 41,
    "ปั๊ม",
    "😀" * 31,
    "A1",
    "R1C1",
]


@settings(max_examples=10)
@given(
    st.lists(
        st.sampled_from(NAMES) | st.text(min_size=1).map(str.strip).filter(str.isprintable).filter(len),
        min_size=1,
        max_size=4,
    )
)
def test_any_part_name_gives_a_valid_sheet_and_stays_text(names):
    rows = [
        Row(f"{place}-1", name, age, "hours", 100, note=name)
        for place, name in enumerate(names)
        for age in (1, 5, 9)
    ]
    workbook = opened(logged_workbook(rank_rows(rows), names[0]), values=False)
    assert len({title.lower() for title in workbook.sheetnames}) == 5 + len(names)
    assert all(
        len(title.encode("utf-16-le")) <= 62 and title.lower() != "history" for title in workbook.sheetnames
    )
    notes = workbook["1 All removals"]["P"][1:]
    assert {(cell.data_type, cell.value.strip()) for cell in notes} == {("s", name) for name in names}


def test_past_the_limit_the_confirmed_parts_get_the_sheets_and_the_contents_say_so(monkeypatch):
    monkeypatch.setattr(writing, "MOST_PART_SHEETS", 2)
    workbook = opened(logged_workbook(rank_rows(read_log(F16).rows), "F-16"))
    assert workbook.sheetnames[5:] == ["WATER SEPERATER COALESCER", "HYDRAULIC FILTER ELEMENT,CASE D"]
    assert any("Only 2 parts have a sheet" in str(cell.value) for cell in workbook["Contents"]["A"])


def test_rank_writes_a_workbook_that_ranks_the_same(tmp_path, capsys):
    def parts(*arguments):
        assert main(["rank", *map(str, arguments), "--json"]) == 0
        return json.loads(capsys.readouterr().out)["parts"]

    first = parts(F16, "--xlsx", tmp_path / "out.xlsx")
    # A workbook holds the records, but not the log's period.
    again = parts(tmp_path / "out.xlsx", "--period", "2015:2020")
    assert again == first == parts(F16, tmp_path / "out.xlsx")


def test_rank_never_writes_over_its_own_log(tmp_path, capsys):
    log = tmp_path / "log.csv"
    log.write_bytes(F16.read_bytes())
    assert main(["rank", str(log), "--xlsx", str(log)]) == 1
    assert log.read_bytes() == F16.read_bytes()
