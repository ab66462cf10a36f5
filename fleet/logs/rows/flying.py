"""A sheet of flying hours to one FlyingRow for each aircraft and period."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date, timedelta

from analysis.messages import Message, gettext_noop
from fleet.logs.fields import USAGE_FIELDS, Field
from fleet.logs.files.grid import Grid
from fleet.logs.flying_checks import check_flying, impossibilities
from fleet.logs.layout.columns import flying_layout
from fleet.logs.layout.flying_headers import flying_field, flying_header_at, usage_named
from fleet.logs.layout.header_rows import title_of
from fleet.logs.layout.layout import Layout
from fleet.logs.layout.table import Table, fill_merged
from fleet.logs.layout.title import period_in
from fleet.logs.layout.totals import is_total_label
from fleet.logs.options import ReadOptions
from fleet.logs.results import FlyingRow, Severity
from fleet.logs.rows.conventions import blank_rows_question, read_numbers
from fleet.logs.rows.table_reader import TableReader
from fleet.logs.values.amounts import parse_amount, parse_count
from fleet.logs.values.cells import Cell, is_blank, quoted, text_of
from fleet.logs.values.identifiers import aircraft_number, label
from fleet.logs.values.periods import (
    FISCAL_START,
    Period,
    months_from,
    part_of_year,
    period_named,
    says_fiscal,
)

_OWNERS = (Field.SQUADRON, Field.AIRCRAFT_TYPE, Field.AIRCRAFT)
_ALL_AIRCRAFT = {"all", "all aircraft", "fleet", "ทุกเครื่อง", "ทั้งฝูง", "ทั้งหมด"}


def flying_tables(grid: Grid, first: Layout, options: ReadOptions) -> list[Table]:
    """One for each header down the sheet, as where every year has its own."""
    tables = [Table(grid, first, [])]
    for index in range(first.header_indices.stop, len(grid)):
        table = tables[-1]
        if index in table.layout.header_indices:
            continue
        texts = [text_of(grid.columns[column][index]) for column in table.layout.columns.values()]
        names = {match.name for text in texts if (match := flying_field(text))}
        if names - set(USAGE_FIELDS) and (header := flying_header_at(grid, index)):
            above = [each for each in table.indices[-2:] if sum(map(bool, grid.texts(each))) == 1]
            title = title_of(grid, range(above[0], index)) if above else table.layout.title
            tables.append(Table(grid, flying_layout(grid, header, title), []))
        else:
            table.indices.append(index)
    for table in tables:
        _fill(table, options)
    return [_one_period_a_row(table, options) if table.layout.across else table for table in tables]


def _fill(table: Table, options: ReadOptions) -> None:
    grid = table.grid
    table.take_cells()
    fill_merged(table)
    table.correct(
        each for each in options.corrections if not (table.layout.across and each.field in USAGE_FIELDS)
    )
    passed_over = set()
    for place, index in enumerate(table.indices):
        filled = [cell for cell in grid.cells(index) if cell != ""]
        is_total = any(is_total_label(cell) for cell in filled if cell != table.cell(Field.NOTE, place))
        if (is_total or len(filled) == 1) and table.number(place) not in table.corrected:
            passed_over.add(place)
    table.passed_over = [table.number(place) for place in sorted(passed_over)]
    table.drop(passed_over)
    # A year is written once beside its months, and an aircraft once beside its hours and landings.
    written_once = [Field.YEAR] if Field.PERIOD in table.cells or table.layout.across else []
    if options.blank_parts == "as-above" or Field.MEASURE in table.cells:
        written_once += _OWNERS
    for column in (table.cells[name] for name in written_once if name in table.cells):
        for place in range(1, len(column)):
            column[place] = column[place] if column[place] != "" else column[place - 1]


def _one_period_a_row(wide: Table, options: ReadOptions) -> Table:
    """The table as if it had a row for each period. Several of these then share a row's number."""
    found: list[tuple[int, dict[Field, Cell]]] = []
    latest: dict[tuple[Cell, ...], dict[Field, Cell]] = {}
    for place, index in enumerate(wide.indices):
        own = {name: wide.cell(name, place) for name in wide.cells if name not in USAGE_FIELDS}
        measure = usage_named(text_of(own.pop(Field.MEASURE, "hours")))
        if measure is None:
            wide.passed_over.append(wide.number(place))
            continue
        cells = None
        for across in wide.layout.across:
            if (cell := wide.grid.columns[across.column][index]) == "":
                continue
            name, year = across.field or Field(measure.name), across.year or own.get(Field.YEAR, "")
            key = (*(own.get(owner, "") for owner in _OWNERS), year, across.period)
            if key not in latest or name in latest[key]:
                latest[key] = own | {Field.YEAR: year, Field.PERIOD: across.period}
                found.append((index, latest[key]))
            cells = latest[key]
            cells[name] = 0.0 if cell == "-" else cell
        if cells is not None and wide.cell(Field.AIRFRAME_HOURS, place) != "":
            cells[Field.AIRFRAME_HOURS] = wide.cell(Field.AIRFRAME_HOURS, place)
    names = {name for _, cells in found for name in cells}
    columns = {name: [cells.get(name, "") for _, cells in found] for name in names}
    table = replace(wide, indices=[index for index, _ in found], cells=columns)
    _correct_figures(table, options)
    return table


def _correct_figures(table: Table, options: ReadOptions) -> None:
    """A correction names a row but no period, so it is for the row's first figure that cannot be right."""
    for each in options.corrections:
        if each.sheet != table.grid.name or each.field not in USAGE_FIELDS or each.field not in table.cells:
            continue
        periods = _read_periods(TableReader(table), options)
        for place in range(table.place_of(each.row), table.place_of(each.row + 1)):
            cell, period = table.cell(each.field, place), periods[place]
            amount = parse_amount(cell, options.decimal_mark or "point")
            row = period and FlyingRow(
                period, text_of(table.cell(Field.AIRCRAFT, place)), hours=amount and amount.value
            )
            if cell != "" and (amount is None or (row and any(impossibilities(row)))):
                table.cells[each.field][place] = each.value.strip()
                break


def read_flying(reader: TableReader, options: ReadOptions, earlier: list[FlyingRow]) -> list[FlyingRow]:
    """`earlier` are the rows of the file's other tables, with which these must not overlap."""
    table = reader.table
    periods = _read_periods(reader, options)
    figures = {name: _read_figures(reader, name, options) for name in USAGE_FIELDS}
    counts = _read_aircraft_counts(reader)
    owners = _read_owners(reader, counts, options)
    rows: dict[int, FlyingRow] = {}
    for place, period in enumerate(periods):
        aircraft, hours = owners[Field.AIRCRAFT][place], figures[Field.FLYING_HOURS][place]
        if hours is None and (each := figures[Field.HOURS_PER_AIRCRAFT][place]) is not None:
            hours = each * (1 if aircraft else counts[place] or 0)
            if not aircraft and not counts[place]:
                template = gettext_noop("The hours are for each aircraft. Enter the number of aircraft.")
                reader.add(
                    place, Field.AIRCRAFT_COUNT, Message("no-aircraft-count", template), Severity.LISTED
                )
        if period and place not in reader.unusable:
            rows[place] = FlyingRow(
                period=period,
                aircraft=aircraft,
                aircraft_count=None if aircraft else counts[place],
                hours=hours,
                landings=figures[Field.LANDINGS][place],
                cycles=figures[Field.CYCLES][place],
                starts=figures[Field.STARTS][place],
                apu_hours=figures[Field.APU_HOURS][place],
                airframe_hours=figures[Field.AIRFRAME_HOURS][place],
                squadron=owners[Field.SQUADRON][place],
                aircraft_type=owners[Field.AIRCRAFT_TYPE][place],
                sheet=table.grid.name,
                row=table.number(place),
            )
    if any(row.hours is not None for row in rows.values()):
        template = gettext_noop("The row has no flying hours. Enter them, or 0 if nothing was flown.")
        for place in (place for place, row in rows.items() if row.hours is None):
            reader.add(place, Field.FLYING_HOURS, Message("no-hours", template), Severity.WARNING)
    places = list(rows)
    for fault in check_flying([*earlier, *rows.values()]):
        if fault.place >= len(earlier):
            reader.add(places[fault.place - len(earlier)], fault.field, fault.message, fault.severity)
    return [row for place, row in rows.items() if place not in reader.unusable]


def _read_figures(reader: TableReader, name: Field, options: ReadOptions) -> list[float | None]:
    amounts = read_numbers(reader, name, options)
    template = gettext_noop("“%(value)s” cannot be read as a number of 0 or more. Correct it.")
    unread = {
        cell: Message("bad-figure", template, {"value": quoted(cell)})
        for cell, amount in amounts.items()
        if amount is None and not is_blank(cell)
    }
    reader.add_by_cell(name, unread, Severity.LISTED)
    return reader.spread(name, {cell: amount.value if amount else None for cell, amount in amounts.items()})


def _read_aircraft_counts(reader: TableReader) -> list[int | None]:
    counts = reader.parsed(Field.AIRCRAFT_COUNT, parse_count)
    template = gettext_noop("“%(value)s” is not a number of aircraft. Enter a whole number from 1.")
    unread = {
        cell: Message("bad-aircraft-count", template, {"value": quoted(cell)})
        for cell, count in counts.items()
        if not 0 < (count or 0) < 100_000 and not is_blank(cell)
    }
    reader.add_by_cell(Field.AIRCRAFT_COUNT, unread, Severity.LISTED)
    return reader.spread(Field.AIRCRAFT_COUNT, counts)


def _read_owners(
    reader: TableReader, counts: list[int | None], options: ReadOptions
) -> dict[Field, list[str]]:
    """A blank among named aircraft may be a merged cell that was copied, so it is not the whole type."""
    owners = {
        name: reader.column(name, aircraft_number if name == Field.AIRCRAFT else label) for name in _OWNERS
    }
    template = gettext_noop("The row does not say whose hours these are, though other rows do. Enter it.")
    for name, column in owners.items():
        is_aircraft = name == Field.AIRCRAFT
        if len(set(column) - {""}) > (0 if is_aircraft else 1):
            blank = [
                place for place, text in enumerate(column) if not text and not (is_aircraft and counts[place])
            ]
            for place in blank:
                reader.add(place, name, Message("no-owner", template), Severity.LISTED)
            if blank and options.blank_parts is None:
                reader.questions.append(blank_rows_question(reader.table, blank[0]))
    owners[Field.AIRCRAFT] = [
        "" if text.lower() in _ALL_AIRCRAFT else text for text in owners[Field.AIRCRAFT]
    ]
    return owners


def _read_periods(reader: TableReader, options: ReadOptions) -> list[Period | None]:
    table, today = reader.table, options.today or date.today()
    layout = table.layout
    headers = " ".join(layout.header_text(name) for name in (Field.YEAR, Field.PERIOD))
    fiscal = says_fiscal(f"{headers} {layout.title} {table.grid.name}") or _starts_in_october(table, today)
    titled = (
        period_in(layout.title, today, fiscal) or period_in(table.grid.name, today, fiscal) or options.period
    )
    counts_quarters = (
        any(word in headers.lower() for word in ("q", "ไตรมาส")) and "month" not in headers.lower()
    )
    periods: list[Period | None] = []
    for place in range(len(table)):
        year, within, start, end = (
            table.cell(name, place)
            for name in (Field.YEAR, Field.PERIOD, Field.PERIOD_START, Field.PERIOD_END)
        )
        whole = titled if year == "" else period_named(year, today, fiscal)
        if start != "" or end != "":
            first, last = (period_named(cell, today, fiscal) for cell in (start, end))
            period = Period(first.start, last.end) if first and last else None
            name = Field.PERIOD_END if first else Field.PERIOD_START
        elif within != "":
            period = whole and part_of_year(within, whole, counts_quarters)
            if period is None and not (text_of(within).isdecimal() and len(text_of(within)) < 4):
                period = _month_of_day(period_named(within, today, fiscal))
            name = Field.PERIOD
        else:
            is_lacking = year == "" and any(each in layout.columns for each in (Field.YEAR, Field.PERIOD))
            period = None if is_lacking or (whole and whole.days == 1) else whole
            name = Field.YEAR if Field.YEAR in table.cells else Field.PERIOD
        for fault in _period_faults(period, table.cell(name, place), today):
            reader.add(place, name, fault, Severity.LISTED)
        periods.append(period and Period(period.start, min(period.end, max(today, period.start))))
    if fiscal:
        template = gettext_noop("Years and quarters are read as fiscal ones, from October to September.")
        reader.decisions.append(Message("fiscal-years", template))
    return periods


def _starts_in_october(table: Table, today: date) -> bool:
    """Months that run from October into January are a fiscal year's."""
    year = months_from(today.year, 1, 12)
    months = [part_of_year(each.period, year) for each in table.layout.across if each.year == ""]
    numbers = [each.start.month for each in months if each]
    return numbers[:1] == [FISCAL_START] and 1 in numbers


def _month_of_day(period: Period | None) -> Period | None:
    """Excel keeps a month as its first day, and reports date it by its last."""
    if period is None or period.days > 1:
        return period
    is_edge = 1 in (period.start.day, (period.start + timedelta(days=1)).day)
    return months_from(period.start.year, period.start.month, 1) if is_edge else None


def _period_faults(period: Period | None, cell: Cell, today: date) -> Iterator[Message]:
    if period is None and cell == "":
        template = gettext_noop("The row does not say when the hours were flown. Enter its year or month.")
        yield Message("no-period", template)
    elif period is None:
        template = gettext_noop(
            "“%(value)s” cannot be read as a year, quarter or month. Enter it with its year, as 2024, "
            "Q1 2024 or 2024-03."
        )
        yield Message("bad-period", template, {"value": quoted(cell)})
    elif period.start > today:
        template = gettext_noop("The period starts on %(start)s, which is in the future. Correct it.")
        yield Message("future-period", template, {"start": period.start.isoformat()})
