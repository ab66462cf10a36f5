"""A reported result with no TBO shows the Δ that its table published."""

import pytest

from fleet.counting.from_logs import rank_rows
from fleet.jobs.running import run_waiting_jobs
from fleet.logs import read_log
from fleet.records.models import ReportedResult
from fleet.reports.workbook import logged_workbook
from fleet.samples import LOGS
from tests.imports.uploading import account, act, log, page_of, preview, store
from tests.logs.writing import as_csv, as_xlsx, codes
from tests.people import api_of, client_of
from tests.reports.workbooks import body, opened

SAMPLE = LOGS / "c130h_reported_results.csv"
# IDs 17 to 24 of the DAE's ranking, as printed. Its first row is worked out: 1,055.60 − 6,000.
PUBLISHED = [-46, -35, -38, -4006, -115, -37, -52, -64]
FIRST = pytest.approx(-4944.4)


def deltas_in(workbook):
    rows = opened(workbook)["4 By β"].iter_rows(min_row=2, values_only=True)
    return sorted(row[9] for row in rows if row[3] is None)


def test_the_command_and_its_workbook_show_it_and_invent_no_tbo():
    parts = rank_rows([], read_log(SAMPLE).reported)

    assert sorted(part.delta for part in parts if part.interval is None) == sorted(PUBLISHED)
    assert parts[0].delta == FIRST
    assert deltas_in(logged_workbook(parts, "sample")) == sorted(PUBLISHED)


def test_the_ranking_and_its_workbook_show_it(engineer):
    store(engineer, SAMPLE.read_bytes())
    run_waiting_jobs()
    stored = list(ReportedResult.objects.order_by("row").values_list("delta", flat=True))
    ranked = api_of(engineer).get("/api/v1/ranking/").json()["results"]

    assert (stored[0], stored[16:24]) == (FIRST, PUBLISHED)
    assert sorted(row["delta"] for row in ranked if row["tbo"] is None) == sorted(PUBLISHED)
    assert deltas_in(body(client_of(engineer).post("/workbook/"))) == sorted(PUBLISHED)


def table(alpha, delta="", interval=""):
    return log([f"TRIM,{interval},0.6,{alpha},{delta}"], "Part name,TBO,β,α,Δ")


@pytest.mark.parametrize(
    ("later", "expected"),
    [
        (table(26.28, -47), -47),
        (table(30, -42), -42),
        (table(30), None),  # the older Δ was of another α
        (table(30, -1, interval=72), 30 - 72),
    ],
)
def test_a_later_table_replaces_it_until_that_is_undone(engineer, later, expected):
    store(engineer, table(26.28, -46))
    upload = store(engineer, later)
    assert (account(upload), ReportedResult.objects.get().delta) == ((0, 1, 0, 0), expected)

    act(engineer, upload, "undo")
    assert ReportedResult.objects.get().delta == -46


def test_a_result_stored_without_it_gains_it_and_never_loses_it_to_the_same_figures(engineer):
    store(engineer, table(26.28))
    upload = preview(engineer, table(26.28, -46))
    assert "Reported Δ: – → -46" in page_of(engineer, upload)
    act(engineer, upload, "accept")

    assert account(store(engineer, table(26.28))) == (0, 0, 1, 0)
    assert ReportedResult.objects.get().delta == -46


@pytest.mark.parametrize(
    ("alpha", "delta", "expected"),
    [
        ("994.28", "-4,006", -4006),
        ("994,28", "-4.006", -4006),
        ("994,28", "-4,006", -4.006),
        ("994.28", "−4,006", -4006),
        ("994.28", "(4,006)", -4006),
        ("994.28", "+12.5", 12.5),
        ("994.28", "0", 0),
        ("994.28", "-", None),
        ("2 YR", "-4", -48),  # years become months
        ("2 YR", "-4 MO", -4),
    ],
)
def test_it_is_read_with_its_sign_and_its_tables_decimal_mark(alpha, delta, expected):
    read = read_log(as_csv([["P/N", "β", "α", "Delta"], ["A", "1", alpha, delta]], ";"))
    assert (read.reported[0].delta, codes(read), read.refusal) == (expected, [], None)


def test_it_is_read_from_a_number_cell():
    assert read_log(as_xlsx([["P/N", "β", "α", "Δ"], ["A", 0.6, 26.28, -46]])).reported[0].delta == -46


@pytest.mark.parametrize("delta", ["low", "46", "-46 FH"])  # 46 would need a TBO below 0
def test_one_that_cannot_be_right_is_left_out_with_a_warning(delta):
    read = read_log(table("26.28 MO", delta))
    assert (read.reported[0].delta, codes(read)) == (None, ["bad-delta"])
