"""The reader's options on the command line. Every question that a file can raise has one."""

import argparse
from collections.abc import Iterator
from datetime import date
from typing import Any

from analysis.messages import InputError, Message
from fleet.logs import (
    EVERY_SHEET,
    Field,
    Log,
    Period,
    Problem,
    Question,
    ReadOptions,
    Severity,
    SheetKind,
    SheetMapping,
    parse_period,
    read_log,
)
from fleet.logs.datasheet import DataSheet, read_data_sheet
from fleet.logs.files.source import Source
from fleet.logs.options import ANSWERS

_ANSWER_HELP = {
    "decimal_mark": "settles numbers such as 1,234",
    "date_order": "settles dates such as 2/3/2020",
    "unit": "of ages that have none, when their interval gives none either",
    "blank_parts": "what rows that name no part are",
}
# By the code of the message that calls for them.
_REMEDIES = {
    "wrong-encoding": "--encoding NAME",
    "doubtful-encoding": "--encoding NAME",
    "decimal-mark": "--decimal-mark point|comma",
    "no-age-column": "--column age=HEADER",
    "several-age-columns": "--column age=LETTER",
    "no-part-number-column": "--column part_number=HEADER",
    "no-beta-column": "--column beta=HEADER",
    "no-alpha-column": "--column alpha=HEADER",
    "several-data-sheets": "--sheet NAME",
}


def add_file_options(parser: argparse.ArgumentParser) -> argparse._ArgumentGroup:
    """The options that any table needs: enough for a data sheet."""
    group = parser.add_argument_group("reading the file")
    group.add_argument("--encoding", metavar="NAME", help="of a text file, such as utf-8, cp874 or cp1252")
    group.add_argument(
        "--sheet", action="append", default=[], metavar="NAME", help="read this sheet only; repeatable"
    )
    _add_answer(group, "decimal_mark")
    return group


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    """All the options for logs."""
    group = add_file_options(parser)
    for key in ("date_order", "unit", "blank_parts"):
        _add_answer(group, key)
    group.add_argument(
        "--column",
        action="append",
        default=[],
        type=_column,
        metavar="[SHEET:]FIELD=COLUMN",
        help=f"a column by its header or letter; repeatable. Fields: {', '.join(Field)}",
    )
    group.add_argument(
        "--header-row",
        action="append",
        default=[],
        type=_header_row,
        metavar="[SHEET:]ROW",
        help="the row of the headers, or 0 for none",
    )
    group.add_argument(
        "--kind",
        action="append",
        default=[],
        type=_kind,
        metavar="[SHEET:]KIND",
        help=f"what a sheet holds: {', '.join(SheetKind)}",
    )
    group.add_argument(
        "--as-of", type=_date, metavar="YYYY-MM-DD", help="the date of installed units that have none"
    )
    group.add_argument(
        "--period",
        type=_period,
        metavar="FROM:TO",
        help="the years or dates that a log covers, for logs whose titles have none",
    )
    group.add_argument("--correct-period", action="store_true", help="let --period overrule the titles too")
    group.add_argument(
        "--today", type=_date, metavar="YYYY-MM-DD", help="read two-digit years as on this date"
    )


def _add_answer(group: argparse._ArgumentGroup, key: str) -> None:
    group.add_argument(_option(key), choices=ANSWERS[key], help=_ANSWER_HELP[key])


def _option(key: str) -> str:
    return "--" + key.replace("_", "-")


def _for_sheet(text: str) -> tuple[str, str]:
    sheet, _, value = text.rpartition(":")
    return sheet or EVERY_SHEET, value.strip()


def _column(text: str) -> tuple[str, Field, str | None]:
    target, equals, column = text.partition("=")
    sheet, name = _for_sheet(target)
    name = name.lower().replace("-", "_")
    if not equals or name not in list(Field):
        raise argparse.ArgumentTypeError(f"write FIELD=COLUMN, where FIELD is one of: {', '.join(Field)}")
    return sheet, Field(name), column.strip() or None


def _header_row(text: str) -> tuple[str, int]:
    sheet, row = _for_sheet(text)
    if not row.isdecimal():
        raise argparse.ArgumentTypeError("write the row's number, or 0 for a sheet with no header")
    return sheet, int(row)


def _kind(text: str) -> tuple[str, SheetKind]:
    sheet, kind = _for_sheet(text)
    if kind not in list(SheetKind):
        raise argparse.ArgumentTypeError(f"choose from: {', '.join(SheetKind)}")
    return sheet, SheetKind(kind)


def _date(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise argparse.ArgumentTypeError("write the date as YYYY-MM-DD") from None


def _period(text: str) -> Period:
    try:
        return parse_period(text)
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def read_options(arguments: argparse.Namespace) -> ReadOptions:
    """From arguments parsed with either set of options."""
    given = vars(arguments)
    columns, header_rows, kinds = (
        given.get("column", []),
        dict(given.get("header_row", [])),
        dict(given.get("kind", [])),
    )
    mappings = {
        sheet: SheetMapping(
            columns={
                name: column
                for each in (EVERY_SHEET, sheet)
                for owner, name, column in columns
                if owner == each
            },
            header_row=header_rows.get(sheet, header_rows.get(EVERY_SHEET)),
            kind=kinds.get(sheet, kinds.get(EVERY_SHEET)),
            recognise_others=True,
        )
        for sheet in {*header_rows, *kinds, *(sheet for sheet, _, _ in columns)}
    }
    named: dict[str, Any] = {
        key: given.get(key) for key in (*ANSWERS, "encoding", "as_of", "today", "period")
    }
    named["keep_titled_period"] = not given.get("correct_period")
    return ReadOptions(sheets=tuple(given["sheet"]), mappings=mappings, **named)


def with_remedy(message: Message, question: Question | None = None) -> Message:
    """The message, followed by the option that settles it if there is one."""
    if question and question.choices:
        option = f"{_option(question.key)} {'|'.join(choice.value for choice in question.choices)}"
    elif message.code in _REMEDIES:
        option = _REMEDIES[message.code]
    else:
        return message
    return Message(message.code, "%(cause)s Use %(option)s.", {"cause": message, "option": option})


def read_answered_log(source: Source, options: ReadOptions) -> Log:
    """A log that has usable rows, or an InputError that names the cause and the option that settles it.

    Questions that hold nothing up join the log's problems, each with its option.
    """
    try:
        log = read_log(source, options)
    except InputError as error:
        raise InputError(with_remedy(error.message)) from error
    if refusal := log.refusal:
        raise InputError(with_remedy(refusal, next((each for each in log.questions if each.required), None)))
    log.problems[:0] = _as_problems(log.questions)
    if options.period and log.period and log.period != options.period:
        template = "The title's period, %(period)s, is used. To use --period instead, add --correct-period."
        message = Message("titled-period", template, {"period": log.period.text})
        log.problems.insert(0, Problem("", None, None, message, Severity.WARNING))
    return log


def read_answered_data_sheet(source: Source, options: ReadOptions) -> DataSheet:
    """A data sheet, or an InputError that names the option that would settle it."""
    try:
        sheet = read_data_sheet(source, options)
    except InputError as error:
        raise InputError(with_remedy(error.message)) from error
    sheet.problems[:] = [each._replace(message=with_remedy(each.message)) for each in sheet.problems]
    return sheet


def _as_problems(questions: list[Question]) -> Iterator[Problem]:
    for question in questions:
        yield Problem(question.sheet, None, None, with_remedy(question.message, question), Severity.WARNING)
