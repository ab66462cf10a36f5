"""Each row's state: by its columns, its colour, its reason or date of removal, or else its sheet."""

from collections import Counter
from collections.abc import Sequence

from analysis.messages import Message, gettext_noop
from fleet.logs.fields import Field, SheetKind
from fleet.logs.layout.state_headers import names_a_reason
from fleet.logs.layout.title import says_all_failed, says_all_removed
from fleet.logs.options import ReadOptions
from fleet.logs.results import Question, Severity
from fleet.logs.rows.colours import states_by_colour
from fleet.logs.rows.state_columns import StateColumn, Told, open_places, read_together, with_counts
from fleet.logs.rows.table_reader import TableReader
from fleet.logs.values.cells import Cell, each_distinct, indices_of, is_blank, quoted, text_of
from fleet.logs.values.states import (
    State,
    describes_a_fault,
    doubts_failure,
    is_cut_short,
    is_mark,
    likely_state,
    parse_state,
    planned_reason,
    state_named,
)

_DEFAULT_STATE = {
    SheetKind.REMOVALS: State.FAILED,
    SheetKind.SUSPENSIONS: State.SUSPENDED,
    SheetKind.INSTALLED: State.INSTALLED,
}
_SAYS_NOTHING = {None, State.REMOVED}
_MOST_REASONS = 40  # more than this are free text, in which an unknown word is no sign
_States = list[State | None]


def read_states(reader: TableReader, options: ReadOptions) -> list[State]:
    table = reader.table
    default = _DEFAULT_STATE[table.layout.kind]
    states = _read_columns(reader, options, default)
    has_column = (
        any(state for place, state in enumerate(states) if table.number(place) not in table.corrected)
        if any(states)
        else False
    )
    kinds = reader.column(Field.KIND, parse_state)
    if Field.KIND not in table.cells:
        for place, state in states_by_colour(reader, options, states).items():
            states[place] = state
        if default is State.FAILED:
            _read_reasons(reader, options, states)
            _read_removal_dates(reader, options, states)
    _reject_uncounted(reader, states, default)
    pairs = list(zip(states, kinds, strict=True))
    if default is State.FAILED and has_column and not _only_marks_survivors(reader):
        message = Message(
            "no-state", gettext_noop("The row does not say F or S. It is counted as a failure.")
        )
        for place in indices_of(pairs, {(None, None), (None, State.REMOVED)}):
            reader.add(place, Field.STATE, message, Severity.WARNING)
    elif default is State.FAILED and table and not any(states) and not any(kinds) and not reader.is_held_up:
        template = gettext_noop("No column says which units failed, so every row counts as a failure.")
        reader.decisions.append(Message("all-failures", template))
        reader.state_assumed = not says_all_removed(_titles(reader))
    return each_distinct(pairs, lambda pair: _state_of(*pair, default))


def _state_of(state: State | None, kind: State | None, default: State) -> State:
    if state is State.FAILED:
        return state
    if kind in (State.INSTALLED, State.REACHED_INTERVAL):
        return kind
    if state is State.SUSPENDED and default is State.INSTALLED:
        return default
    return next((each for each in (state, kind) if each not in _SAYS_NOTHING), None) or default


def _titles(reader: TableReader) -> str:
    return f"{reader.table.grid.name} ; {reader.table.layout.title}"


def _only_marks_survivors(reader: TableReader) -> bool:
    cells = set(reader.table.column(Field.STATE)) - {""}
    header = reader.table.layout.header_text(Field.STATE)
    is_alone = not reader.table.layout.state_columns
    return is_alone and all(is_mark(cell) and parse_state(cell, header) is not State.FAILED for cell in cells)


def _column_at(reader: TableReader, index: int, options: ReadOptions, is_sure: bool = True) -> StateColumn:
    layout = reader.table.layout
    cells = reader.table.cells_at(index)
    return StateColumn(
        layout.name_of(index),
        layout.key_of(index),
        layout.header_texts[index],
        cells,
        options.answers,
        is_sure,
    )


def _state_columns(
    reader: TableReader, options: ReadOptions, default: State
) -> list[tuple[int | None, StateColumn]]:
    table, layout = reader.table, reader.table.layout
    columns: list[tuple[int | None, StateColumn]] = []
    if Field.STATE in layout.columns:
        columns = [
            (index, _column_at(reader, index, options))
            for index in (layout.columns[Field.STATE], *layout.state_columns)
        ]
    elif Field.STATE in table.cells:  # corrections alone
        columns = [(None, StateColumn("F/S", "fs", "F/S", table.cells[Field.STATE], options.answers))]
    for index in layout.possible_states if default is State.FAILED and Field.KIND not in table.cells else ():
        column = _column_at(reader, index, options, is_sure=False)
        # Under a title that says they all failed, a bare Y or N is about something else.
        if not says_all_failed(_titles(reader)) or not all(
            is_mark(cell) or cell == "" for cell in set(column.cells)
        ):
            columns.append((index, column))
    for _, column in columns:
        column.is_alone = not layout.state_columns
        if default is not State.FAILED:
            calm = (State.SUSPENDED, State.INSTALLED)
            column.known = {
                cell: default
                for cell in set(column.cells)
                if not state_named(cell) and likely_state(cell) in calm
            }
    return columns


def _read_columns(reader: TableReader, options: ReadOptions, default: State) -> _States:
    table = reader.table
    found = _state_columns(reader, options, default)
    if not found:
        return [None] * len(table)
    told = read_together([column for _, column in found])
    for at, (index, column) in enumerate(found):
        places = open_places(told, at)
        if index is not None and any(meaning.state for meaning in column.meanings.values()):
            reader.used.add(index)
        if places and index is not None:
            is_slip = column.is_sure and _are_slips(column, places, table.layout.rank(Field.STATE) == 0)
            reader.questions.append(column.question(places, table.grid.name, required=not is_slip))
        template = gettext_noop(
            "“%(value)s” does not say whether the unit failed. Enter F for failed or S for suspended."
        )
        for place in places if column.is_sure else ():
            message = Message("bad-state", template, {"value": quoted(column.cells[place])})
            reader.add(place, Field.STATE, message, Severity.LISTED)
    template = gettext_noop("The columns %(columns)s disagree on whether the unit failed. Enter F or S.")
    message = Message(
        "states-disagree", template, {"columns": ", ".join(f"“{each.name}”" for _, each in found)}
    )
    for place in indices_of(told, {Told(State.FAILED, conflicts=True)}):
        reader.add(place, Field.STATE, message, Severity.LISTED)
    return [each.state for each in told]


def _are_slips(column: StateColumn, places: Sequence[int], is_headed_f_or_s: bool) -> bool:
    """A few typing errors, whose rows can wait, and not a word that the log uses."""
    counts = Counter(column.cells[place] for place in places)
    has_known = any(meaning.state for meaning in column.meanings.values())
    return (
        has_known
        and max(counts.values()) == 1
        and len(places) <= len(column.cells) * (0.5 if is_headed_f_or_s else 0.05)
    )


def _unsettled(reader: TableReader, states: _States) -> list[int]:
    return [place for place in indices_of(states, _SAYS_NOTHING) if place not in reader.unusable]


def _read_reasons(reader: TableReader, options: ReadOptions, states: _States) -> None:
    """A reason that is only a plan, as "TCI DUE", is read. One that may be is flagged, and asked about."""
    layout = reader.table.layout
    for index, header in enumerate(layout.headers):
        is_note = index in layout.claimants(Field.NOTE) or index == layout.columns.get(Field.MODE)
        # The template's own header is for notes of every kind.
        is_reason = (
            names_a_reason(header) and "บันทึก" not in header and (is_note or index not in layout.matches)
        )
        if is_reason and index not in layout.ignored:
            _read_reason(reader, index, _column_at(reader, index, options), states)
        elif is_note and index != layout.columns.get(Field.NOTE):
            cells = reader.table.cells_at(index)
            hints = each_distinct(cells, lambda cell: doubts_failure(text_of(cell)))
            for place in _unsettled(reader, states) if any(hints) else ():
                if hints[place]:
                    reader.add(place, Field.STATE, _doubtful_reason(cells[place]), Severity.FLAG)


def _doubtful_reason(cell: Cell) -> Message:
    template = gettext_noop(
        "The note says “%(words)s”, so the unit may not have failed. It counts as a "
        "failure unless you mark it S."
    )
    return Message("no-failure-note", template, {"words": quoted(cell)})


def _read_reason(reader: TableReader, index: int, column: StateColumn, states: _States) -> None:
    places = [place for place in _unsettled(reader, states) if not is_blank(column.cells[place])]
    distinct = {column.cells[place] for place in places}
    answers = {cell: column.answer(cell) for cell in distinct}
    planned = {cell: planned_reason(cell) for cell in distinct}
    hinted = {cell for cell in distinct if likely_state(cell) in (State.SUSPENDED, State.INSTALLED)}
    # Codes say nothing by themselves. Among plans, neither does a reason that names no fault.
    are_codes = 1 < len(distinct) <= 10 and all(len(text_of(cell)) <= 3 for cell in distinct)
    if not (hinted or are_codes or any(answers.values()) or any(planned.values())):
        return
    reader.used.add(index)
    is_flagged_later = index == reader.table.layout.columns.get(Field.NOTE)
    doubtful = []
    template = gettext_noop(
        "The reason is “%(value)s”, so the unit does not count as a failure. Mark it F if it failed."
    )
    for place in places:
        cell = column.cells[place]
        text = text_of(cell)
        states[place] = answers[cell] or planned[cell] or states[place]
        if states[place] is State.SUSPENDED and is_cut_short(cell):
            reader.cut_short.append(place)
        if answers[cell]:
            continue
        if planned[cell]:
            reader.add(
                place,
                Field.STATE,
                Message("planned-reason", template, {"value": quoted(cell)}),
                Severity.FLAG,
            )
        elif cell in hinted or (len(distinct) <= _MOST_REASONS and likely_state(cell) is not State.FAILED):
            doubtful.append(place)
            if not (is_flagged_later and doubts_failure(text)):
                reader.add(place, Field.STATE, _doubtful_reason(cell), Severity.FLAG)
    if doubtful and len(distinct) <= _MOST_REASONS and all(len(text_of(cell)) < 100 for cell in distinct):
        reader.questions.append(column.question(doubtful, reader.table.grid.name, required=False))


def _read_removal_dates(reader: TableReader, options: ReadOptions, states: _States) -> None:
    """In a history of installations, a unit with no removal date is still on the aircraft."""
    table, layout = reader.table, reader.table.layout
    if Field.REMOVAL_DATE not in layout.columns or layout.rank(Field.REMOVAL_DATE) >= 1:
        return
    dates = table.cells[Field.REMOVAL_DATE]
    undated = {cell for cell in set(dates) if isinstance(cell, str) and not any(map(str.isdigit, cell))}
    places = [
        place
        for place in indices_of(dates, undated)
        if states[place] is None and place not in reader.unusable
    ]
    column = _column_at(reader, layout.columns[Field.REMOVAL_DATE], options)
    column.cells = each_distinct(dates, lambda cell: "" if cell in undated and is_blank(cell) else cell)
    asked = []
    for place in places:
        cell = column.cells[place]
        states[place] = column.answer(cell) or (
            State.INSTALLED if state_named(cell) is State.INSTALLED else None
        )
        if states[place]:
            dates[place] = ""
        elif not _names_a_fault(reader, place) and not text_of(dates[place]).lower().startswith(
            ("unk", "ไม่ทราบ")
        ):
            asked.append(place)
    is_unused = len(places) == len(table)
    has_install_dates = any(table.cell(Field.INSTALL_DATE, place) != "" for place in asked)
    is_form_left_blank = is_unused and (Field.STATE in layout.columns or not has_install_dates)
    if not asked or is_form_left_blank or says_all_removed(_titles(reader)):
        return
    values = column.asked_values(asked, {"": "installed"})
    template = gettext_noop(
        "Rows with no removal date may be units that are still installed. Say what these mean in "
        "“%(column)s”: %(values)s."
    )
    message = Message("no-removal-date", template, {"column": column.name, "values": with_counts(values)})
    required = has_install_dates or len(asked) > 0.2 * len(table)
    reader.questions.append(
        Question(
            f"state:{column.key}",
            message,
            (),
            table.grid.name,
            required,
            None if required else "failed",
            values,
            column.name,
        )
    )


def _names_a_fault(reader: TableReader, place: int) -> bool:
    table = reader.table
    return describes_a_fault(
        f"{text_of(table.cell(Field.NOTE, place))} {text_of(table.cell(Field.MODE, place))}"
    )


def _reject_uncounted(reader: TableReader, states: _States, default: State) -> None:
    template = gettext_noop(
        "The unit is “%(value)s”: neither installed nor a removal. To count it, enter F for "
        "failed or S for suspended."
    )
    for place in indices_of(
        states, {State.IN_STORE, *([State.REMOVED] if default is State.INSTALLED else [])}
    ):
        message = Message("in-store", template, {"value": quoted(reader.table.cell(Field.STATE, place))})
        reader.add(place, Field.STATE, message, Severity.LISTED)
    message = Message(
        "left-out", gettext_noop("The row is left out, as you chose. To count it, enter F or S.")
    )
    for place in indices_of(states, {State.LEFT_OUT}):
        reader.add(place, Field.STATE, message, Severity.LISTED)
