"""The sheet is filled in with formulas, and LibreOffice works them out as a trainee's Excel would."""

import io

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from fleet.jobs.running import run_waiting_jobs
from fleet.workshops import answering, facilitation
from tests.reports.workbooks import recalculated
from tests.workshops.room import Attendee, schedule

EXCEL = "/room/exercises/excel/"
FIRST, LAST = 10, 17


@pytest.fixture
def attendee(facilitator):
    return Attendee(schedule(facilitator))


def blank(attendee):
    return openpyxl.load_workbook(io.BytesIO(attendee.get(EXCEL + "sheet/").getvalue()))


def filled(attendee, slope="=SLOPE(K1:K5,J1:J5)"):
    book = blank(attendee)
    sheet, previous, copied = book.active, "0", 0
    units = sorted((sheet[f"A{row}"].value, sheet[f"B{row}"].value) for row in range(FIRST, LAST + 1))
    for row, (age, state) in enumerate(units, FIRST):
        sheet[f"A{row}"], sheet[f"B{row}"], sheet[f"C{row}"] = age, state, row - FIRST + 1
        if state == "F":
            formulas = [f"=9-C{row}", f"=(D{row}*{previous}+9)/(D{row}+1)", f"=(E{row}-0.3)/8.4"]
            for column, formula in zip(
                "DEFGH", [*formulas, f"=LN(A{row})", f"=LN(LN(1/(1-F{row})))"], strict=True
            ):
                sheet[f"{column}{row}"] = formula
            previous, copied = f"E{row}", copied + 1
            sheet[f"J{copied}"], sheet[f"K{copied}"] = f"=G{row}", f"=H{row}"
    sheet["B19"], sheet["B20"], sheet["B21"] = slope, "=AVERAGE(K1:K5)-B19*AVERAGE(J1:J5)", "=EXP(-B20/B19)"
    return book


def send(attendee, book):
    content = io.BytesIO()
    book.save(content)
    attendee.post(EXCEL, {"file": SimpleUploadedFile("mine.xlsx", content.getvalue())})
    assert "Reading mine.xlsx" in attendee.get(EXCEL).text
    run_waiting_jobs()
    return attendee.get(EXCEL)


def test_each_cell_is_marked_and_a_slip_is_named_by_its_address(attendee, tmp_path):
    books = recalculated(
        {"right": filled(attendee), "swapped": filled(attendee, "=SLOPE(J1:J5,K1:K5)")}, tmp_path
    )
    page = send(attendee, books["swapped"])
    lines = [line for step in page.context["review"] for line in step.lines if line.verdict != "right"]
    assert [(line.cell, line.verdict) for line in lines] == [
        ("B19", "axes-swapped"),
        ("B20", "follows"),
        ("B21", "follows"),
    ]
    assert "problem" not in page.context
    assert "Right cells: 35 of 36. Look first at “Shape parameter β”" in page.text

    page = send(attendee, books["right"])
    assert attendee.trainee.sheets.get(key="excel").is_done
    assert "Every cell is right" in page.text
    assert list(page.context["both"]) == ["Censored", "Non-censored"]


def test_an_empty_sheet_earns_nothing_and_anothers_sheet_is_refused(attendee):
    page = send(attendee, blank(attendee))
    assert [step.earned for step in page.context["review"]] == [0] * 9
    assert "cells of your sheet are empty" in page.text
    neighbour = Attendee(attendee.trainee.workshop)
    assert "Use your own sheet" in send(attendee, blank(neighbour)).text
    other = openpyxl.Workbook()
    other.active["A1"] = "a note"
    assert "not the exercise" in send(attendee, other).text


def test_its_numbers_are_not_the_tests_and_it_takes_no_typed_answer(attendee):
    facilitation.open_test(attendee.trainee.workshop)
    sheet = attendee.open("excel")
    assert sheet.problem != attendee.open("test").problem
    assert attendee.send(sheet, {"beta": answering.steps_of(sheet)[-3].boxes[0].solution}).status_code == 404
