"""Which column holds which field: as recognised, and as the user says."""

from collections.abc import Mapping

from analysis.messages import InputError, Message, gettext_noop
from fleet.logs.fields import FIELDS_OF_KIND, AgeSum, Field, SheetKind
from fleet.logs.files.grid import Grid
from fleet.logs.layout.flying_headers import FlyingHeader, flying_header_at, names_flying_hours
from fleet.logs.layout.header_rows import Header, find_header, header_at, listed_headers, title_of
from fleet.logs.layout.headers import ANY_HOURS, CUT_SHORT, SINCE_INSTALL, SINCE_NEW, SURE, Match
from fleet.logs.layout.kinds import recognise_kind
from fleet.logs.layout.layout import Layout, signature_of
from fleet.logs.layout.qualifiers import (
    FITTED,
    NO_AGE,
    match_header,
    speaks_of_installing,
    speaks_of_now,
    speaks_of_removing,
)
from fleet.logs.layout.state_headers import Telling, tells_state
from fleet.logs.layout.title import kind_named_by, names_a_summary
from fleet.logs.options import SheetMapping
from fleet.logs.values.amounts import parse_whole
from fleet.logs.values.cells import column_letter, squash
from fleet.logs.values.dates import date_parts
from fleet.logs.values.units import CALENDAR_UNITS, unit_in_header

_TEMPLATE_MIDDLE = (Field.POSITION, Field.AIRCRAFT, Field.INSTALL_DATE, Field.INTERVAL)
# A loose match to one of these gives way to cells that are states, as Y and N under "Installed".
_MAY_BE_STATES = (
    Field.INSTALL_DATE,
    Field.REMOVAL_DATE,
    Field.POSITION,
    Field.NOTE,
    Field.NAME,
    Field.MODE,
    Field.AGE,
)
_FIELDS = set(Field)


def layout_at(grid: Grid, anchor: int | None, title_from: int = 0) -> Layout:
    """The layout under the header at this index. Rows from `title_from` up to it are its title."""
    if anchor is None:
        blank = ("",) * len(grid.columns)
        return Layout(range(0), blank, blank)
    header = header_at(grid, anchor, title_from)
    title = title_of(grid, range(title_from, header.indices.start))
    texts = tuple(map(" ".join, header.stacks))
    layout = Layout(header.indices, header.names, texts, title, signature_of(header.own), anchor)
    layout.matches = {
        index: match for index, stack in enumerate(header.stacks) if (match := match_header(*stack))
    }
    _match_by_cells(grid, layout)
    _match_by_neighbours(layout, header)
    _assign_columns(layout)
    _settle(grid, layout, SheetMapping())
    return layout


def _match_by_cells(grid: Grid, layout: Layout) -> None:
    """ "Status" may hold anything, and F and S may stand under any header: the cells decide."""
    for index, header in enumerate(layout.header_texts):
        match = layout.matches.get(index)
        is_free = match is None or match.name not in _FIELDS or match.name in (Field.STATE, Field.KIND)
        if match and not is_free and (match.rank == SURE or match.name not in _MAY_BE_STATES):
            continue
        cells = layout.sample(grid, index)
        telling = tells_state(header, cells, match if match and match.name == Field.STATE else None, is_free)
        if match and match.name == Field.KIND:
            if telling != Telling.SURELY and any(cell != "" for cell in cells):
                del layout.matches[index]
        elif telling == Telling.SURELY:
            layout.matches[index] = match if match and match.name == Field.STATE else Match(2, Field.STATE)
        elif telling == Telling.PERHAPS and (is_free or (match and match.name == Field.POSITION)):
            layout.matches.pop(index, None)
            layout.possible_states.append(index)
        elif match and match.name == Field.STATE:
            del layout.matches[index]
        elif match is None and speaks_of_installing(header) != speaks_of_removing(header):
            texts = [cell for cell in cells[:20] if cell != "" and not isinstance(cell, int | float)]
            if (
                texts
                and len(header) < 20
                and all(date_parts(cell) and not str(cell).isdigit() for cell in texts)
            ):
                name = Field.INSTALL_DATE if speaks_of_installing(header) else Field.REMOVAL_DATE
                layout.matches[index] = Match(CUT_SHORT, name)


def _match_by_neighbours(layout: Layout, header: Header) -> None:
    if layout.claimants(Field.USAGE_AT_INSTALL):
        for index in layout.claimants(Field.AGE):
            text = layout.header_texts[index]
            if layout.matches[index].rank >= ANY_HOURS and (speaks_of_removing(text) or speaks_of_now(text)):
                layout.matches[index] = Match(2, Field.USAGE_AT_REMOVAL)
    for name in (Field.PART_NUMBER, Field.SERIAL):
        for fitted in [index for index in layout.claimants(name)[1:] if layout.matches[index].rank >= FITTED]:
            # What stands with the unit that went on is not about the one that came off.
            for index, match in list(layout.matches.items()):
                is_with_it = header.headings[index] == header.headings[fitted] != ""
                is_either = match.name == Field.AGE_AT_INSTALL and not header.headings[index]
                if is_either and all(
                    layout.matches[each].rank >= SINCE_INSTALL for each in layout.claimants(Field.AGE)
                ):
                    del layout.matches[index]  # it may be either unit's, and will be asked about
                elif is_either or (is_with_it and match.rank < FITTED):
                    layout.matches[index] = Match(SURE, NO_AGE)


def _assign_columns(layout: Layout) -> None:
    layout.columns = {name: found[0] for name in Field if (found := layout.claimants(name))}
    _complete_template(layout)
    since_new = [index for index in layout.claimants(Field.AGE) if layout.matches[index].rank == SINCE_NEW]
    if since_new and layout.rank(Field.AGE) < SINCE_INSTALL:
        layout.columns[Field.AGE_SINCE_NEW] = since_new[0]


def _complete_template(layout: Layout) -> None:
    """The template's Thai header names nothing to the left of the position, so go by the template's order."""
    columns = layout.columns
    position = columns.get(Field.POSITION, 0)
    if position >= 3 and [columns.get(name) for name in _TEMPLATE_MIDDLE] == list(
        range(position, position + 4)
    ):
        for index, name in enumerate((Field.PART_NUMBER, Field.NAME, Field.SERIAL), position - 3):
            if index not in columns.values():
                columns.setdefault(name, index)


def _settle(grid: Grid, layout: Layout, mapping: SheetMapping, as_survivors: bool = False) -> None:
    """What follows from the columns."""
    layout.age_sum = mapping.age_sum or _usual_sum(grid, layout)
    layout.rival_ages = _rival_ages(layout)
    free = set(range(len(layout.headers))) - set(layout.columns.values()) - layout.ignored
    others = [index for index in layout.claimants(Field.STATE) if index in free]
    layout.possible_states = [index for index in layout.possible_states if index in free]
    layout.state_columns = others if Field.STATE in layout.columns else []
    if Field.STATE not in layout.columns:
        layout.possible_states = [] if Field.STATE in layout.chosen else [*others, *layout.possible_states]
    if mapping.kind:
        layout.kind, layout.kind_doubt = mapping.kind, None
    elif layout.kind != SheetKind.FLYING or Field.AGE in layout.columns:
        layout.kind, layout.kind_doubt = recognise_kind(grid, layout, as_survivors)


def _usual_sum(grid: Grid, layout: Layout) -> AgeSum:
    names = layout.columns.keys()
    if Field.AGE in names:
        adds = Field.AGE_AT_INSTALL in names and layout.rank(Field.AGE) == SINCE_INSTALL
        return AgeSum.SINCE_INSTALL if adds else AgeSum.COLUMN
    has_usage = {Field.USAGE_AT_INSTALL, Field.USAGE_AT_REMOVAL} <= names
    if {Field.REMAINING, Field.INTERVAL} <= names and not (has_usage and Field.AGE_AT_INSTALL in names):
        return AgeSum.INTERVAL_MINUS_REMAINING
    if has_usage:
        return AgeSum.OFF_MINUS_ON
    intervals = map(parse_whole, set(layout.filled_sample(grid, Field.INTERVAL)))
    units = {each.unit or unit_in_header(layout.header_text(Field.INTERVAL)) for each in intervals if each}
    by_calendar = any(unit and unit.name in CALENDAR_UNITS for unit in units)
    return AgeSum.DATES if by_calendar and Field.INSTALL_DATE in names else AgeSum.COLUMN


def _rival_ages(layout: Layout) -> list[int]:
    """TSO and CSO are no rivals where each row's interval says which it needs."""
    if Field.AGE in layout.chosen or Field.AGE not in layout.columns:
        return []
    rivals = [
        index for index in layout.claimants(Field.AGE) if layout.matches[index].rank == layout.rank(Field.AGE)
    ]
    units = [unit_in_header(layout.header_texts[index]) for index in rivals]
    names = {unit.name if unit else "hours" for unit in units}
    are_apart = len(names) == len(rivals) and bool(layout.columns.keys() & {Field.INTERVAL, Field.UNIT})
    return rivals if len(rivals) > 1 and not are_apart else []


def flying_layout(grid: Grid, header: FlyingHeader, title: str) -> Layout:
    stacks = [list(filter(None, stack)) for stack in zip(*map(grid.texts, header.indices), strict=True)]
    headers, texts = tuple(" ".join(stack[:1]) for stack in stacks), tuple(map(" ".join, stacks))
    layout = Layout(header.indices, headers, texts, title, signature_of(headers), header.indices.start)
    layout.columns, layout.kind, layout.across = header.columns, SheetKind.FLYING, header.across
    return layout


def _as_flying_hours(grid: Grid, mapping: SheetMapping, as_log: Layout) -> Layout | None:
    if mapping.kind not in (None, SheetKind.FLYING) or (mapping.kind is None and not as_log.missing):
        return None
    named = [] if as_log.anchor is None else [as_log.anchor]
    for index in range(min(len(grid), 20)) if mapping.header_row is None else named:
        if header := flying_header_at(grid, index):
            layout = flying_layout(grid, header, title_of(grid, range(index)))
            words = f"{grid.name} {layout.title}"
            if mapping.kind or header.is_plain or names_flying_hours(words):
                return layout
            if header.across and not kind_named_by(words) and not names_a_summary(words):
                template = gettext_noop("The table has a figure for each period, but does not say of what.")
                layout.kind_doubt = Message("maybe-flying-hours", template)
                return layout
    return None


def mapped_layout(grid: Grid, mapping: SheetMapping, as_survivors: bool = False) -> Layout:
    """The layout as recognised, overruled by whatever the mapping and its answers say."""
    layout = layout_at(grid, _header_index(grid, mapping))
    return _overruled(grid, _as_flying_hours(grid, mapping, layout) or layout, mapping, as_survivors)


def answered_layout(grid: Grid, layout: Layout, answers: Mapping[str, str]) -> Layout:
    """For a table further down the sheet, which has no mapping of its own."""
    return _overruled(grid, layout, SheetMapping(answers=answers), False) if answers else layout


def _overruled(grid: Grid, layout: Layout, mapping: SheetMapping, as_survivors: bool) -> Layout:
    chosen = {Field(name): _column_index(layout, column) for name, column in mapping.columns.items()}
    for index in range(len(layout.headers)) if mapping.answers else ():
        answer = mapping.answers.get(f"column:{layout.key_of(index)}")
        if answer:
            chosen = {name: column for name, column in chosen.items() if column != index}
            chosen |= {} if answer == "unused" else {Field(answer): index}
            layout.ignored |= {index} if answer == "unused" else set()
    if layout.kind != SheetKind.FLYING and (layout.ignored or chosen):
        _reassign_columns(layout, chosen)
    if mapping.columns and not mapping.recognise_others:
        layout.columns = {}
    taken = {*chosen.values(), *layout.ignored}
    kept = {name: index for name, index in layout.columns.items() if index not in taken}
    layout.columns = {name: index for name, index in (kept | chosen).items() if index is not None}
    layout.chosen, layout.unit = set(chosen), mapping.unit
    _settle(grid, layout, mapping, as_survivors)
    if layout.kind == SheetKind.PARTS_LIST and Field.QUANTITY in layout.columns:
        layout.columns.setdefault(Field.PER_AIRCRAFT, layout.columns[Field.QUANTITY])
    if fields := FIELDS_OF_KIND[layout.kind]:
        layout.columns = {name: index for name, index in layout.columns.items() if name in fields}
    return layout


def _reassign_columns(layout: Layout, chosen: dict[Field, int | None]) -> None:
    """A column that the user has taken for one field leaves another to its next claimant."""
    for name, index in chosen.items():
        match = layout.matches.get(-1 if index is None else index)
        if index is not None and match and match.name != name and name != Field.AGE_SINCE_NEW:
            del layout.matches[index]
    _assign_columns(layout)


def _header_index(grid: Grid, mapping: SheetMapping) -> int | None:
    if mapping.header_row is None:
        return find_header(grid)
    if mapping.header_row == 0:
        return None
    if mapping.header_row not in grid.numbers:
        template = gettext_noop(
            "Row %(row)s is blank, so it cannot be the header. Choose the row with the headers."
        )
        raise InputError(Message("blank-header-row", template, {"row": mapping.header_row}))
    return grid.numbers.index(mapping.header_row)


def _column_index(layout: Layout, column: int | str | None) -> int | None:
    if column is None or (isinstance(column, int) and 0 <= column < len(layout.headers)):
        return column
    if isinstance(column, str):
        letters = [column_letter(index).lower() for index in range(len(layout.headers))]
        for names in (list(map(squash, layout.headers)), letters):
            if squash(column) and squash(column) in names:
                return names.index(squash(column))
        # Under a heading, the header's own words will do if no other column has them.
        ending = [at for at, name in enumerate(layout.headers) if name.lower().endswith(f" {column.lower()}")]
        if len(ending) == 1 and len(layout.header_indices) > 1:
            return ending[0]
    template = gettext_noop("There is no column “%(column)s”. The headers are: %(headers)s.")
    name = column if isinstance(column, str) else column_letter(abs(column))
    raise InputError(
        Message("no-such-column", template, {"column": name, "headers": listed_headers(layout.headers)})
    )
