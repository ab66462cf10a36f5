"""The reader's options on the command line. Every question that a file can raise has one."""

import argparse
import re
import shlex
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any

from analysis.messages import InputError, Message
from fleet.logs import (
    EVERY_SHEET,
    AgeSum,
    Field,
    Log,
    OpenQuestion,
    Period,
    Problem,
    Question,
    ReadOptions,
    Severity,
    SheetKind,
    SheetMapping,
    ask_if_installed,
    parse_period,
    read_log,
)
from fleet.logs.datasheet import DataSheet, read_data_sheet, read_data_sheets
from fleet.logs.files.source import Source
from fleet.logs.options import ANSWERS, LAYOUT_ANSWERS
from fleet.logs.values.cells import squash
from fleet.logs.values.states import value_key

_ANSWER_HELP = {
    "decimal_mark": "settles numbers such as 1,234",
    "date_order": "settles dates such as 2/3/2020",
    "unit": "of ages that have none, when their interval gives none either",
    "blank_parts": "what rows that name no part are",
    "age_format": "whether 3.30 is 3.3 hours, or 3 hours 30 minutes",
    "age_unit": "of ages whose header names another unit than their interval",
    "blank_ages": "what a blank or zero TSO beside a TSN means",
    "struck_rows": "whether to use rows that are struck through",
    "hidden_rows": "whether to use rows that are hidden",
    "colours": "pay no heed to a legend of colours",
}
_WHOLE_FILE = ("age_format", "age_unit", "blank_ages", "struck_rows", "hidden_rows", "colours")
_SHORT_MEANINGS = {"f": "failed", "s": "suspended"}
# By the code of the message that calls for them.
_REMEDIES = {
    "wrong-encoding": "--encoding NAME",
    "doubtful-encoding": "--encoding NAME",
    "decimal-mark": "--decimal-mark point|comma",
    "no-age-column": "--column age=HEADER or --age-from SUM",
    "several-age-columns": "--column age=LETTER",
    "no-part-number-column": "--column part_number=HEADER",
    "no-flying-hours-column": "--column flying_hours=HEADER",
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
    group.add_argument(
        "--state",
        action="append",
        default=[],
        type=_state,
        metavar="[COLUMN:]VALUE=MEANING",
        help=f"what a value, a colour or `blank` means: {', '.join(LAYOUT_ANSWERS['state'])}; repeatable",
    )
    group.add_argument(
        "--ignore-column",
        action="append",
        default=[],
        metavar="HEADER",
        help="do not use this column; repeatable",
    )
    for key in ("age_format", "struck_rows", "hidden_rows"):
        _add_answer(group, key)
    return group


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    """All the options for logs. Those that take a sheet's name take a file's before it, or in its place."""
    group = add_file_options(parser)
    for key in ("date_order", "unit", "blank_parts", "age_unit", "blank_ages", "colours"):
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
        "--age-from",
        action="append",
        default=[],
        type=_age_sum,
        metavar="[SHEET:]SUM",
        help=f"how the age follows from the columns: {', '.join(AgeSum)}",
    )
    group.add_argument("--survivors", action="store_true", help="a row is a failure only if it says so")
    group.add_argument(
        "--as-of", type=_date, metavar="YYYY-MM-DD", help="the date of installed units that have none"
    )
    group.add_argument(
        "--period",
        action="append",
        type=_period,
        metavar="[FILE:]FROM:TO",
        help="the years or dates that a log covers, for logs whose titles have none",
    )
    group.add_argument("--correct-period", action="store_true", help="let --period overrule the titles too")
    group.add_argument(
        "--today", type=_date, metavar="YYYY-MM-DD", help="read two-digit years as on this date"
    )


def _add_answer(group: argparse._ArgumentGroup, key: str) -> None:
    group.add_argument(_option(key), choices=(ANSWERS | LAYOUT_ANSWERS)[key], help=_ANSWER_HELP[key])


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


def _age_sum(text: str) -> tuple[str, AgeSum]:
    sheet, way = _for_sheet(text)
    if way not in list(AgeSum):
        raise argparse.ArgumentTypeError(f"choose from: {', '.join(AgeSum)}")
    return sheet, AgeSum(way)


def _state(text: str) -> dict[str, str]:
    target, _, meaning = text.rpartition("=")
    meaning = _SHORT_MEANINGS.get(meaning.strip().lower(), meaning.strip().lower())
    if "=" not in text or meaning not in LAYOUT_ANSWERS["state"]:
        choices = ", ".join(LAYOUT_ANSWERS["state"])
        raise argparse.ArgumentTypeError(f"write VALUE=MEANING, where MEANING is one of: {choices}")
    column, _, value = target.partition(":")
    # The colon may be the value's own.
    keys = [f"state::{value_key(target)}", *([f"state:{squash(column)}:{value_key(value)}"] if value else [])]
    return dict.fromkeys(keys, meaning)


def _date(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise argparse.ArgumentTypeError("write the date as YYYY-MM-DD") from None


def _period(text: str) -> tuple[str, Period]:
    try:
        return EVERY_SHEET, parse_period(text)
    except InputError as error:
        found = re.fullmatch(r"(.+\.[A-Za-z]+):(.+)", text)
        if found is None:
            raise argparse.ArgumentTypeError(str(error)) from None
    return found[1], _period(found[2])[1]


def _for_file(given: dict[str, Any], option: str, path: Path | None) -> list[Any]:
    """The option's values without the file's name before their sheet, and without other files' values."""
    own = {path.name, str(path)} if path else set()
    files = {name for each in given.get("logs", ()) for name in (Path(each).name, str(each))} | own
    general, particular = [], []
    for target, *value in given.get(option) or ():
        file = next((name for name in files if f"{target}:".startswith(f"{name}:")), None)
        if file is None:
            general.append((target, *value))
        elif file in own:
            particular.append((target[len(file) + 1 :] or EVERY_SHEET, *value))
    return general + particular


def read_options(arguments: argparse.Namespace, path: Path | None = None) -> ReadOptions:
    """From arguments parsed with either set of options, for the file at `path`."""
    given = vars(arguments)
    columns = _for_file(given, "column", path)
    header_rows, kinds, sums, periods = (
        dict(_for_file(given, option, path)) for option in ("header_row", "kind", "age_from", "period")
    )
    if stray := next((name for name in periods if name != EVERY_SHEET and path), None):
        raise InputError(
            Message("no-such-file", "--period names %(file)s, which is not one of the logs.", {"file": stray})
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
            age_sum=sums.get(sheet, sums.get(EVERY_SHEET)),
        )
        for sheet in {*header_rows, *kinds, *sums, *(sheet for sheet, _, _ in columns)}
    }
    named: dict[str, Any] = {key: given.get(key) for key in (*ANSWERS, "encoding", "as_of", "today")}
    is_own_period = any(path and name in (path.name, str(path)) for name, _ in given.get("period") or ())
    named["period"] = periods.get(EVERY_SHEET)
    named["keep_titled_period"] = not (given.get("correct_period") or is_own_period)
    answers = {key: given[key] for key in _WHOLE_FILE if given.get(key)}
    answers |= {key: meaning for each in given.get("state", []) for key, meaning in each.items()}
    answers |= {f"column:{squash(header)}": "unused" for header in given.get("ignore_column", [])}
    named |= {"answers": answers, "survivors": given.get("survivors", False)}
    return ReadOptions(sheets=tuple(given["sheet"]), mappings=mappings, **named)


def with_remedy(message: Message, question: Question | None = None) -> Message:
    """The message, followed by the option that settles it if there is one."""
    if question and (question.choices or question.values):
        option = " or ".join(_options_for(question))
    elif message.code in _REMEDIES:
        option = _REMEDIES[message.code]
    else:
        return message
    return Message(message.code, "%(cause)s Use %(option)s.", {"cause": message, "option": option})


def _options_for(question: Question) -> Iterator[str]:
    topic, _, subject = question.key.partition(":")
    choices = "|".join(choice.value for choice in question.choices)
    if question.values:
        examples = (f"{each.text}={each.suggested or 'MEANING'}" for each in question.values[:10])
        words = " ".join(f"--state {shlex.quote(example)}" for example in examples)
        yield f"{words} (the meanings are {', '.join(LAYOUT_ANSWERS['state'])})"
    if topic == "column":
        is_only_one = squash(question.column) == subject
        column = (
            shlex.quote(question.column)
            if is_only_one
            else subject.removeprefix(squash(question.column)).upper() or question.column
        )
        yield from (f"--column {each.value}={column}" for each in question.choices if each.value != "unused")
        yield f"--ignore-column {column if is_only_one else subject}"
    elif topic in ("kind", "age"):
        sheet = shlex.quote(f"{subject}:") if subject else ""
        yield f"{'--kind' if topic == 'kind' else '--age-from'} {sheet}{choices}"
    elif choices:
        yield f"{_option(topic)} {choices}"


def read_answered_log(source: Source, options: ReadOptions) -> Log:
    """A log that has usable rows, or an InputError that names the cause and the option that settles it.

    Questions that hold nothing up join the log's problems, each with its option.
    """
    with _naming_remedies():
        log = read_log(source, options)
    if refusal := log.refusal:
        raise InputError(with_remedy(refusal, next((each for each in log.questions if each.required), None)))
    log.problems[:0] = _as_problems(log.questions)
    if options.period and log.period and log.period != options.period:
        template = "The title's period, %(period)s, is used. To use --period instead, add --correct-period."
        message = Message("titled-period", template, {"period": log.period.text})
        log.problems.insert(0, Problem("", None, None, message, Severity.WARNING))
    return log


def read_answered_logs(paths: Sequence[Path], arguments: argparse.Namespace) -> list[Log]:
    """Likewise for several files. An error names its file."""
    logs = []
    for path in paths:
        with _naming(path):
            logs.append(read_answered_log(path, read_options(arguments, path)))
    for path, log in zip(paths, logs, strict=True):
        others = (
            each
            for each in logs
            if each is not log and (each.squadron == log.squadron or not (each.squadron and log.squadron))
        )
        ask_if_installed(
            log, ((row.part_number, row.serial) for each in others for row in each.rows if row.installed)
        )
        with _naming(path):
            if refusal := log.refusal:
                raise InputError(
                    with_remedy(
                        refusal,
                        replace(
                            log.questions[0], key=f"kind:{path.name}:{log.questions[0].sheet}".rstrip(":")
                        ),
                    )
                )
    return logs


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        if "path" in error.message.values:
            raise
        values = {"file": str(path), "cause": error.message}
        raise InputError(Message(error.message.code, "%(file)s: %(cause)s", values)) from error


def read_answered_data_sheet(source: Source, options: ReadOptions) -> DataSheet:
    """A data sheet, or an InputError that names the option that would settle it."""
    with _naming_remedies():
        return _with_remedies(read_data_sheet(source, options))


def read_answered_data_sheets(source: Source, options: ReadOptions) -> list[DataSheet]:
    """Likewise, with one for each design that the file holds."""
    with _naming_remedies():
        return list(map(_with_remedies, read_data_sheets(source, options)))


@contextmanager
def _naming_remedies() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        question = error.question if isinstance(error, OpenQuestion) else None
        raise InputError(with_remedy(error.message, question)) from error


def _with_remedies(sheet: DataSheet) -> DataSheet:
    sheet.problems[:] = [each._replace(message=with_remedy(each.message)) for each in sheet.problems]
    return sheet


def _as_problems(questions: list[Question]) -> Iterator[Problem]:
    for question in questions:
        yield Problem(question.sheet, None, None, with_remedy(question.message, question), Severity.WARNING)
