"""Every column is read, or named as unused. One that could change the result is asked about."""

import re
from collections.abc import Sequence

from analysis.messages import Message, gettext_noop
from fleet.logs.fields import AgeSum, Field
from fleet.logs.layout.headers import ANY_HOURS, SINCE_INSTALL, SINCE_NEW, spaced
from fleet.logs.layout.qualifiers import speaks_of_usage
from fleet.logs.results import Row
from fleet.logs.rows.table_reader import TableReader
from fleet.logs.values.amounts import parse_amount, parse_count, parse_whole
from fleet.logs.values.cells import Cell, is_blank
from fleet.logs.values.units import unit_in_header

_ROWS_JUDGED = 500
# These are read only where an age needs them.
_FOR_SUMS = (
    Field.USAGE_AT_INSTALL,
    Field.USAGE_AT_REMOVAL,
    Field.AGE_AT_INSTALL,
    Field.REMAINING,
    Field.AGE_SINCE_NEW,
)
_OTHER_TIME = re.compile(
    r"\b(?:man|labou?r|work|repair|down|turn\w*|tat|lead|delay\w*|wait\w*|ground|aog|shop|stor\w+|shelf|warranty|local"
    r"|utc|mt[bt]\w+|avg|average|mean|median|min|max|sortie|mission|engine|eng|apu|pilot|crew|ratio|per)\b|%"
    r"|ซ่อม(?!ใหญ่)|แรงงาน|คน|รอ(?!บ)|เฉลี่ย|ประกัน|เครื่องยนต์|ร้อยละ"
)
_TSO = re.compile(
    r"\btso\b|since overhaul|อายุ(?:การ)?ใช้งาน|\b(?:correct|revis|adjust|actual|true|amend)|แก้ไข|จริง"
)
_LIMIT = re.compile(r"\b(?:tbo|limit|interval|life|hard time|threshold)\b|เกณฑ์|กำหนด")
_COUNT = re.compile(
    r"\b(?:qty|quantity|(?:no\.?|number) of (?:fail|remov|unit|item|piece)\w*|failures|removals|pcs"
    r"|freq\w*)\b|^จำนวน(?:ที่)?(?:ถอด|ชำรุด|เสีย|ครั้ง|หน่วย)"
)


def unused_columns(reader: TableReader) -> list[int]:
    table, layout = reader.table, reader.table.layout
    read = {index for name, index in layout.columns.items() if name not in _FOR_SUMS}
    if layout.age_sum not in (AgeSum.COLUMN, AgeSum.SINCE_INSTALL):
        read.discard(layout.columns.get(Field.AGE, -1))
    read |= reader.used | {each.column for each in layout.across}
    return [
        index
        for index, column in enumerate(table.grid.columns)
        if index not in read
        and (index in table.grid.marks.faults or any(column[each] != "" for each in table.indices))
    ]


def ask_about_columns(reader: TableReader, rows: Sequence[Row]) -> None:
    layout = reader.table.layout
    unused = [index for index in unused_columns(reader) if index not in layout.ignored]
    for index in unused:
        cells = reader.table.cells_at(index)[:_ROWS_JUDGED]
        for name, could_be in _TESTS:
            if name not in layout.chosen and could_be(reader, index, cells):
                _ask(reader, index, name)
                break
    _ask_about_quantity(reader, rows)
    _name_hidden_columns(reader, unused)


def _ask(reader: TableReader, index: int, name: Field) -> None:
    layout = reader.table.layout
    values = {"column": layout.name_of(index), "other": layout.column_name(name)}
    if name in layout.columns:
        template = gettext_noop(
            "“%(other)s” is read, but “%(column)s” may be the right column. Say what it holds."
        )
    else:
        template = gettext_noop("The column “%(column)s” could change the result. Say what it holds.")
    adds = name == Field.AGE and (layout.age_sum == AgeSum.OFF_MINUS_ON or layout.rank(name) == SINCE_INSTALL)
    fields = (name, Field.AGE_AT_INSTALL) if adds and Field.AGE_AT_INSTALL not in layout.columns else (name,)
    reader.ask_about(index, Message(f"maybe-{name.value.replace('_', '-')}", template, values), *fields)


def _are_numbers(cells: Sequence[Cell]) -> bool:
    filled = [cell for cell in cells if not is_blank(cell)]
    return bool(filled) and sum(parse_amount(cell, "point") is not None for cell in filled) >= 0.8 * len(
        filled
    )


def _differs(reader: TableReader, name: Field, cells: Sequence[Cell]) -> bool:
    pairs = zip(cells, reader.table.column(name), strict=False)
    return any(cell != own and not is_blank(cell) for cell, own in pairs)


def _could_be_the_age(reader: TableReader, index: int, cells: Sequence[Cell]) -> bool:
    layout = reader.table.layout
    header, match = layout.header_texts[index], layout.matches.get(index)
    words, rank = spaced(header), layout.rank(Field.AGE)
    if (match and match.name != Field.AGE) or _OTHER_TIME.search(words) or _LIMIT.search(words):
        return False
    if not speaks_of_usage(header) or not _are_numbers(cells) or not _differs(reader, Field.AGE, cells):
        return False
    units = {
        unit.name if unit else "hours"
        for unit in map(unit_in_header, (header, layout.header_text(Field.AGE)))
    }
    if len(units) > 1:
        return False
    if layout.age_sum == AgeSum.OFF_MINUS_ON:
        return match is None and Field.AGE_AT_INSTALL not in layout.columns
    if layout.age_sum != AgeSum.COLUMN:
        return False
    if match:
        return rank >= SINCE_NEW and match.rank >= ANY_HOURS
    return rank >= SINCE_INSTALL or _TSO.search(words) is not None


def _could_be_the_interval(reader: TableReader, index: int, cells: Sequence[Cell]) -> bool:
    layout = reader.table.layout
    header, match = layout.header_texts[index], layout.matches.get(index)
    if Field.INTERVAL in layout.columns:
        is_twin = match is not None and match.name == Field.INTERVAL
        is_twin = is_twin and unit_in_header(header) == unit_in_header(layout.header_text(Field.INTERVAL))
        return is_twin and _differs(reader, Field.INTERVAL, cells)
    if match or _OTHER_TIME.search(spaced(header).replace("max", "")) or not _are_numbers(cells):
        return False
    amounts = [amount for cell in set(cells) if (amount := parse_whole(cell))]
    are_round = all(amount.value.is_integer() for amount in amounts)
    have_units = all(amount.unit for amount in amounts) and len(amounts) <= len(cells) / 2
    return are_round and (have_units or _LIMIT.search(spaced(header)) is not None)


def _could_be_the_part(reader: TableReader, index: int, cells: Sequence[Cell]) -> bool:
    """Two columns of part numbers, and nothing to say which came off."""
    layout = reader.table.layout
    is_twin = layout.matches.get(index) == (layout.rank(Field.PART_NUMBER), Field.PART_NUMBER)
    has_brackets = any(
        "(" in layout.header_texts[each] for each in (index, layout.columns.get(Field.PART_NUMBER, index))
    )
    is_alike = has_brackets or layout.headers[index] == layout.column_name(Field.PART_NUMBER)
    return is_twin and is_alike and _differs(reader, Field.PART_NUMBER, cells)


def _could_be_a_count(reader: TableReader, index: int, cells: Sequence[Cell]) -> bool:
    layout = reader.table.layout
    words = spaced(layout.header_texts[index])
    if Field.QUANTITY in layout.columns or Field.SERIAL in layout.columns or index in layout.matches:
        return False
    is_count = _COUNT.search(words) and not re.search(r"stock|hand|order|spare|requi", words)
    return bool(is_count) and any((parse_count(cell) or 0) > 1 for cell in set(cells))


_TESTS = (
    (Field.AGE, _could_be_the_age),
    (Field.INTERVAL, _could_be_the_interval),
    (Field.PART_NUMBER, _could_be_the_part),
    (Field.QUANTITY, _could_be_a_count),
)


def _ask_about_quantity(reader: TableReader, rows: Sequence[Row]) -> None:
    """One serial number is one unit, so a 4 beside each is the quantity per aircraft."""
    layout = reader.table.layout
    if (
        Field.QUANTITY not in layout.columns
        or Field.QUANTITY in layout.chosen
        or Field.KIND in layout.columns
    ):
        return
    quantities: dict[str, list[int]] = {}
    for row in rows[: 10 * _ROWS_JUDGED]:
        if row.serial and not re.search(r"[,;&]| and ", row.serial):
            quantities.setdefault(row.part_number or row.name, []).append(row.quantity)
    if any(len(counts) > 2 and min(counts) == max(counts) > 1 for counts in quantities.values()):
        template = gettext_noop(
            "Rows with one serial number have more than 1 in “%(column)s”, so it may be "
            "the quantity per aircraft. "
            "Say what it holds."
        )
        index = layout.columns[Field.QUANTITY]
        message = Message("maybe-per-aircraft", template, {"column": layout.name_of(index)})
        reader.ask_about(index, message, Field.QUANTITY)


def _name_hidden_columns(reader: TableReader, unused: list[int]) -> None:
    """A column is often hidden because another has taken its place."""
    table, layout = reader.table, reader.table.layout
    hidden = table.grid.marks.hidden_columns
    visible = [index for index in unused if index not in hidden]
    for name, index in layout.columns.items():
        if index not in hidden or name in layout.chosen or (name in _FOR_SUMS and index not in reader.used):
            continue
        values = {"column": layout.name_of(index)}
        rivals = [each for each in visible if each in layout.claimants(name)]
        if name == Field.AGE:
            rivals += [
                each
                for each in visible
                if each not in layout.matches and speaks_of_usage(layout.header_texts[each])
            ]
        if rivals and name in (Field.AGE, Field.INTERVAL, Field.PART_NUMBER, Field.QUANTITY):
            template = gettext_noop(
                "The column “%(column)s” is hidden in Excel, and “%(other)s” may have replaced it. "
                "Say what “%(other)s” holds."
            )
            message = Message("hidden-column", template, values | {"other": layout.name_of(rivals[0])})
            key = f"column:{layout.key_of(rivals[0])}"
            reader.questions[:] = [each for each in reader.questions if each.key != key]
            reader.ask_about(rivals[0], message, name)
        else:
            template = gettext_noop("The column “%(column)s” is hidden in Excel. It is read all the same.")
            reader.of_columns.append((name, Message("hidden-column", template, values)))
