"""Each question that a file raises names an option, and that option settles it."""

import argparse

import pytest

from analysis.messages import InputError
from fleet.cli.reading import (
    add_file_options,
    add_reading_options,
    read_answered_data_sheet,
    read_answered_log,
    read_answered_logs,
    read_options,
)
from tests.logs.writing import ages, as_xlsx


def options(*words, add=add_reading_options):
    parser = argparse.ArgumentParser()
    add(parser)
    return read_options(parser.parse_args(words))


@pytest.mark.parametrize(
    ("content", "words", "expected"),
    [
        (b"P/N;TSO (FH)\nA;1.234", ["--decimal-mark", "comma"], [1234]),
        (b"P/N,TSO\nA,5", ["--unit", "years"], [60]),
        (b"P/N,TBO,Ran\nA,9 FH,5", ["--column", "age=ran"], [5]),
        (b"Thing,TSO (FH)\nA,5", ["--column", "part-number=A"], [5]),
        (b"P/N,TSO (FH),TSO (CYC)\nA,5,6", ["--column", "age=C"], [6]),
        (b"P/N,TSO (FH),Note\nA,5,\x81\x8d", ["--encoding", "latin-1"], [5]),
    ],
)
def test_an_open_question_names_the_option_that_settles_it(content, words, expected):
    with pytest.raises(InputError, match=words[0]):
        read_answered_log(content, options())
    assert ages(read_answered_log(content, options(*words))) == expected


def test_a_question_that_holds_nothing_up_becomes_a_problem_with_its_option():
    log = read_answered_log(b"P/N,TSO (FH),Install Date\nA,5,2/3/2020", options())
    assert "--date-order day-first|month-first" in str(log.problems[0].message)


def test_options_can_differ_from_sheet_to_sheet():
    content = as_xlsx(
        {"Off": [["Thing", "Ran"], ["A", 5]], "On": [["Thing", "x", "y"], ["A", 1, 7]], "Other": [["z"]]}
    )
    words = ["--column=part_number=Thing", "--column=Off:age=Ran", "--column=On:age=C", "--kind=On:installed"]
    log = read_answered_log(content, options(*words, "--unit=hours"))
    assert [(row.age, row.installed) for row in log.rows] == [(5, False), (7, True)]


@pytest.mark.parametrize(
    "words", [["--column", "colour=A"], ["--header-row", "x"], ["--kind", "x"], ["--as-of", "x"]]
)
def test_a_wrong_option_is_a_wrong_call(words):
    with pytest.raises(SystemExit) as stop:
        options(*words)
    assert stop.value.code == 2


def test_a_data_sheet_names_its_options_too():
    content = b"time;state\n1,234;F"
    with pytest.raises(InputError, match="--decimal-mark"):
        read_answered_data_sheet(content, options(add=add_file_options))
    sheet = read_answered_data_sheet(content, options("--decimal-mark=point", add=add_file_options))
    assert sheet.data.time.tolist() == [1234]


@pytest.mark.parametrize(
    ("content", "words", "expected"),
    [
        (b"P/N,TSO (FH),Status\nA,5,Active\nA,6,Active", ["--state", "Active=installed"], [5, 6]),
        (b"P/N,TSO (FH),Flag\nA,5,1\nA,6,0", ["--state", "flag:1=F", "--state", "0=left-out"], [5]),
        (b"P/N,TSO (FH),Flag\nA,5,1\nA,6,0", ["--ignore-column", "Flag"], [5, 6]),
        (b"P/N,TSO (FH),Hours left\nA,5,1", ["--kind", "removals"], [5]),
        (b"P/N,TBO,TSN,Hours left,Defect\nA,9 FH,5,1,x", ["--age-from", "interval-minus-remaining"], [8]),
        (b"P/N,TBO,Hours\nA,9 FH,500", ["--column", "age=Hours"], [500]),
        (b"P/N,TBO,TSO (FH)\nA,9 LDG,5", ["--age-unit", "header"], [5]),
        (b"P/N,TSO (FH),TSN (FH)\nA,,5", ["--blank-ages", "since-new"], [5]),
        (b"P/N,TSO (FH)\nA,5\nRed = installed", ["--colours", "ignore"], [5]),
    ],
)
def test_a_question_about_the_layout_names_its_option_too(content, words, expected):
    test_an_open_question_names_the_option_that_settles_it(content, words, expected)


def test_an_option_can_be_for_one_file_of_several(tmp_path):
    paths = [tmp_path / "june.csv", tmp_path / "list.csv"]
    paths[0].write_text("TCI 2020\nP/N,S/N,TSO (FH)\nA,S1,70\nA,S2,80")
    paths[1].write_text("Installed\nP/N,S/N,TSO (FH)\nA,S1,50\nA,S2,60")

    def logs(*words):
        parser = argparse.ArgumentParser()
        add_reading_options(parser)
        return read_answered_logs(paths, parser.parse_args(words, argparse.Namespace(logs=paths)))

    with pytest.raises(InputError, match=r"list of installed units.*--kind june\.csv:removals"):
        logs()
    kind = "--kind=june.csv:removals"
    assert [log.rows[0].failed for log in logs(kind)] == [True, False]
    assert [
        logs(kind, period)[0].period.start.year
        for period in ("--period=2018:2019", "--period=june.csv:2018:2019")
    ] == [2020, 2018]
