"""A table's cells to typed rows. The work goes column by column, and each distinct cell is parsed once."""

import re
from datetime import date
from itertools import compress, repeat

from analysis.messages import Message, gettext_noop
from fleet.logs import limits
from fleet.logs.ages import read_ages, read_scales
from fleet.logs.conventions import read_dates, read_numbers
from fleet.logs.delta import read_published_deltas
from fleet.logs.fields import Field, SheetKind
from fleet.logs.findings import Findings
from fleet.logs.layout.table import rows_without_part
from fleet.logs.layout.title import date_text_in
from fleet.logs.options import ReadOptions
from fleet.logs.results import Choice, Question, ReportedResult, Row, Severity
from fleet.logs.values.amounts import parse_count
from fleet.logs.values.cells import Cell, each_distinct, indices_of, is_placeholder, quoted, text_of
from fleet.logs.values.dates import date_parts, resolve_date
from fleet.logs.values.identifiers import (
    aircraft_number,
    identifier,
    is_mangled,
    label,
    name_key,
    number_key,
    split_position,
)
from fleet.logs.values.states import State, is_yes, is_yes_or_no, parse_state

_DEFAULT_STATE = {
    SheetKind.REMOVALS: State.FAILED,
    SheetKind.SUSPENSIONS: State.SUSPENDED,
    SheetKind.INSTALLED: State.INSTALLED,
}
_BLANK_PART_CHOICES = (
    Choice("list", Message("list", gettext_noop("List them, to be corrected"))),
    Choice("as-above", Message("as-above", gettext_noop("They are the part in the row above"))),
)


def read_rows(findings: Findings, options: ReadOptions) -> list[Row]:
    table = findings.table
    _list_shifted_rows(findings)
    numbers, names, parts = _read_parts(findings, options)
    positions = findings.column(Field.POSITION, label)
    if Field.KIND not in table.cells:  # our own export has the position apart already
        split = each_distinct(names, split_position)
        names = [name for name, _ in split]
        positions = [own or found for own, (_, found) in zip(positions, split, strict=True)]
    states = _read_states(findings)
    ages, scales = read_ages(findings, parts, indices_of(states, {State.REACHED_INTERVAL}), options)
    quantities = _read_quantities(findings)
    dates = read_dates(findings, options)
    installed = [state is State.INSTALLED for state in states]
    if table.layout.kind == SheetKind.INSTALLED and Field.AS_OF not in table.cells:
        dates[Field.AS_OF], dates[Field.REMOVAL_DATE] = _date_of_list(dates[Field.REMOVAL_DATE], installed)
    titled = date_parts(date_text_in(table.layout.title))
    order, today = options.date_order or "day-first", options.today or date.today()
    list_date = options.as_of or (titled and resolve_date(titled, order, today))
    as_of = [
        (day or list_date) if still else None
        for day, still in zip(dates[Field.AS_OF], installed, strict=True)
    ]
    columns = zip(
        numbers,
        names,
        ages,
        [scale.unit for scale in scales],
        [scale.interval for scale in scales],
        [state is State.FAILED for state in states],
        installed,
        quantities,
        _read_identifiers(findings, Field.SERIAL),
        positions,
        findings.column(Field.AIRCRAFT, aircraft_number),
        dates[Field.INSTALL_DATE],
        dates[Field.REMOVAL_DATE],
        as_of,
        findings.column(Field.MODE, label),
        findings.column(Field.NOTE, text_of),
        findings.column(Field.SQUADRON, label),
        findings.column(Field.AIRCRAFT_TYPE, label),
        repeat(table.grid.name),
        map(table.grid.numbers.__getitem__, table.indices),
        _read_survivors(findings, states),
    )
    usable = (place not in findings.unusable for place in range(len(table)))
    return list(map(Row._make, compress(columns, usable)))


def _date_of_list(
    dates: list[date | None], installed: list[bool]
) -> tuple[list[date | None], list[date | None]]:
    """A unit still installed has no removal date: its "Date" is the day on which it had its age."""
    return dates, [None if still else day for day, still in zip(dates, installed, strict=True)]


def read_reported(findings: Findings, options: ReadOptions) -> list[ReportedResult]:
    table = findings.table
    numbers, names, parts = _read_parts(findings, options)
    figures = {}
    for name, other in ((Field.BETA, Field.ALPHA), (Field.ALPHA, Field.BETA)):
        parsed = read_numbers(findings, name, options, beside=set(table.column(other)))
        template = gettext_noop("“%(value)s” is not a number above 0. Enter the reported value.")
        unread = {
            cell: Message("bad-parameter", template, {"value": quoted(cell)})
            for cell, amount in parsed.items()
            if not amount or amount.value == 0
        }
        findings.add_by_cell(name, unread, Severity.LISTED)
        figures[name] = findings.spread(name, parsed)
    scales = read_scales(findings, figures[Field.ALPHA], parts, options)
    deltas = read_published_deltas(findings, figures[Field.ALPHA], scales, options)
    rows = zip(numbers, names, figures[Field.BETA], figures[Field.ALPHA], scales, strict=True)
    return [
        ReportedResult(
            number,
            name,
            beta.value,
            alpha.value * scale.factor,
            scale.interval,
            scale.unit,
            table.grid.name,
            table.number(place),
            deltas[place],
        )
        for place, (number, name, beta, alpha, scale) in enumerate(rows)
        if beta and alpha and place not in findings.unusable
    ]


def _list_shifted_rows(findings: Findings) -> None:
    """In CSV, 4,780.30 without quotation marks is two cells, and would be read as an age of 4."""
    table = findings.table
    grid, layout = table.grid, table.layout
    after_age = layout.columns[Field.AGE] + 1
    if grid.delimiter != "," or not layout.header_indices or after_age >= len(grid.columns):
        return
    width = max(grid.lengths[index] for index in layout.header_indices)
    template = gettext_noop(
        "The row has more cells than the header, so a comma may have split a number or a name. Enter its age."
    )
    message = Message("shifted-row", template)
    for place, index in enumerate(table.indices):
        if (
            grid.lengths[index] > width
            and re.fullmatch(r"\d[\d.,:]*(?: ?\w+\.?)?", str(grid.columns[after_age][index]))
            and table.number(place) not in table.corrected
        ):
            findings.add(place, Field.AGE, message, Severity.LISTED)


def _read_identifiers(findings: Findings, name: Field) -> list[str]:
    parsed = findings.parsed(name, identifier)
    template = gettext_noop(
        "Excel seems to have turned this number into “%(value)s”. Check it against the original."
    )
    mangled = {
        cell: Message("mangled-number", template, {"value": quoted(cell)})
        for cell in parsed
        if is_mangled(cell)
    }
    findings.add_by_cell(name, mangled, Severity.WARNING)
    return findings.spread(name, parsed)


def _read_parts(findings: Findings, options: ReadOptions) -> tuple[list[str], list[str], list[str]]:
    """Each row's part number and name, and a key that rows of one part share."""
    table = findings.table
    numbers = _read_identifiers(findings, Field.PART_NUMBER)
    names = findings.column(Field.NAME, label)
    keys = each_distinct(numbers, number_key)
    message = Message(
        "no-part", gettext_noop("The row has neither a part number nor a part name. Enter one.")
    )
    field = Field.PART_NUMBER if Field.PART_NUMBER in table.cells else Field.NAME
    if unnumbered := indices_of(numbers, {""}):
        by_name = each_distinct([names[place] for place in unnumbered], name_key)
        for place, key in zip(unnumbered, by_name, strict=True):
            keys[place] = key
            if not key:
                findings.add(place, field, message, Severity.LISTED)
    blank = [place for place in rows_without_part(table) if place and table.cell(table.figure, place) != ""]
    if blank and options.blank_parts is None:
        template = gettext_noop(
            "Rows such as row %(row)s name no part, as happens when merged cells are copied. "
            "They are listed, "
            "unless you say that they belong to the part above."
        )
        asked = Message("blank-parts", template, {"row": table.number(blank[0])})
        findings.questions.append(
            Question("blank_parts", asked, _BLANK_PART_CHOICES, table.grid.name, False, "list")
        )
    return numbers, names, keys


def _read_states(findings: Findings) -> list[State]:
    table = findings.table
    header = table.layout.header_text(Field.STATE)
    parsed = findings.parsed(Field.STATE, lambda cell: parse_state(cell, header))
    default = _DEFAULT_STATE[table.layout.kind]
    unread = {cell for cell, state in parsed.items() if state is None and not is_placeholder(text_of(cell))}
    template = gettext_noop(
        "“%(value)s” does not say whether the unit failed. Enter F for failed or S for suspended."
    )
    reasons = {cell: Message("bad-state", template, {"value": quoted(cell)}) for cell in unread}
    template = gettext_noop(
        "The unit is “%(value)s”: neither installed nor a removal. To count it, enter F for "
        "failed or S for suspended."
    )
    reasons |= {
        cell: Message("in-store", template, {"value": quoted(cell)})
        for cell, state in parsed.items()
        if state is State.IN_STORE or (state is State.REMOVED and default is State.INSTALLED)
    }
    findings.add_by_cell(Field.STATE, reasons, Severity.LISTED)
    pairs = list(
        zip(findings.spread(Field.STATE, parsed), findings.column(Field.KIND, parse_state), strict=True)
    )
    stated = (place for place, (state, _) in enumerate(pairs) if state)
    if default is State.FAILED and any(table.number(place) not in table.corrected for place in stated):
        message = Message(
            "no-state", gettext_noop("The row does not say F or S. It is counted as a failure.")
        )
        for place in indices_of(pairs, {(None, None), (None, State.REMOVED)}):
            findings.add(place, Field.STATE, message, Severity.WARNING)
    return each_distinct(pairs, lambda pair: _state_of(*pair, default))


def _state_of(state: State | None, kind: State | None, default: State) -> State:
    if state is State.FAILED:
        return state
    if kind in (State.INSTALLED, State.REACHED_INTERVAL):
        return kind
    if state is State.SUSPENDED and default is State.INSTALLED:
        return default
    return next((each for each in (state, kind) if each not in (None, State.REMOVED)), None) or default


def _read_survivors(findings: Findings, states: list[State]) -> list[bool | None]:
    parsed = findings.parsed(Field.SURVIVOR, lambda cell: is_yes(cell) if label(cell) else None)
    template = gettext_noop("“%(value)s” is neither yes nor no. The row does not count as a survivor.")
    unread = {
        cell: Message("bad-survivor", template, {"value": quoted(cell)})
        for cell, answer in parsed.items()
        if answer is not None and not is_yes_or_no(cell)
    }
    findings.add_by_cell(Field.SURVIVOR, unread, Severity.WARNING)
    answers = findings.spread(Field.SURVIVOR, parsed)
    template = gettext_noop(
        "The row is called a survivor, but is counted as a failure. If the unit had not failed, give it "
        "an S in an F/S column."
    )
    for place in indices_of(answers, {True}):
        if states[place] is State.FAILED:
            findings.add(place, Field.SURVIVOR, Message("failed-survivor", template), Severity.WARNING)
    return answers


def _read_quantities(findings: Findings) -> list[int]:
    parsed = findings.parsed(Field.QUANTITY, parse_count)
    unusable: dict[Cell, Message] = {}
    unread: dict[Cell, Message] = {}
    for cell, count in parsed.items():
        text = text_of(cell)
        values = {"value": quoted(cell), "limit": f"{limits.MAX_QUANTITY:,}"}
        if count is None and (is_placeholder(text) or not re.search(r"\d", text)):
            if text.strip("-"):
                template = gettext_noop(
                    "“%(value)s” cannot be read as a quantity. The row counts as one unit."
                )
                unread[cell] = Message("unread-quantity", template, values)
        elif not count or count > limits.MAX_QUANTITY:
            template = gettext_noop(
                "The quantity “%(value)s” is not a whole number from 1 to %(limit)s. Correct it."
            )
            unusable[cell] = Message("bad-quantity", template, values)
    findings.add_by_cell(Field.QUANTITY, unusable, Severity.LISTED)
    findings.add_by_cell(Field.QUANTITY, unread, Severity.WARNING)
    return findings.spread(Field.QUANTITY, {cell: count or 1 for cell, count in parsed.items()})
