"""What a table holds, by its title, its sheet's name, its headers and its cells."""

from analysis.messages import Message, gettext_noop
from fleet.logs.fields import Field, SheetKind
from fleet.logs.files.grid import Grid
from fleet.logs.layout.layout import Layout
from fleet.logs.layout.qualifiers import DUE, speaks_of_now, speaks_of_removing, speaks_of_usage
from fleet.logs.layout.state_headers import names_a_reason
from fleet.logs.layout.title import kind_named_by, names_a_parts_list, status_words_in
from fleet.logs.values.cells import text_of
from fleet.logs.values.states import State, is_mark, parse_state

_OF_UNITS = {Field.AGE, Field.SERIAL, Field.INSTALL_DATE, Field.REMOVAL_DATE, Field.STATE, Field.REMAINING}


def recognise_kind(grid: Grid, layout: Layout, as_survivors: bool) -> tuple[SheetKind, Message | None]:
    """With the reason to ask, if it is in doubt."""
    columns = layout.columns
    # A log with β and α worked out beside its ages is still a log.
    if Field.BETA in columns and Field.ALPHA in columns and not layout.filled_sample(grid, Field.AGE):
        return SheetKind.REPORTED, None
    if _is_parts_list(grid, layout):
        return SheetKind.PARTS_LIST, None
    if Field.KIND in columns:
        return SheetKind.REMOVALS, None
    kind = kind_titled(grid, layout)
    has_removal_dates = layout.rank(Field.REMOVAL_DATE) < 1 and any(
        character.isdigit()
        for cell in layout.filled_sample(grid, Field.REMOVAL_DATE)
        for character in text_of(cell)
    )
    if as_survivors:
        return _kind_of_survivors(kind, has_removal_dates, layout)
    if kind == SheetKind.INSTALLED and has_removal_dates:
        return SheetKind.REMOVALS, None
    if kind is not None:
        return kind, None
    states = {
        parse_state(cell, layout.header_text(Field.STATE))
        for cell in set(layout.filled_sample(grid, Field.STATE))
    }
    all_installed = states - {State.IN_STORE, None} == {State.INSTALLED} and Field.REMOVAL_DATE not in columns
    if all_installed:
        # Where the installed units are marked, the rest are not installed.
        marks, ages = (layout.filled_sample(grid, name) for name in (Field.STATE, Field.AGE))
        all_installed = len(marks) >= (1 if any(map(is_mark, marks)) else 0.9) * len(ages)
        states |= set() if all_installed else {State.REMOVED}
    if not has_removal_dates and (layout.heads_installed_units or all_installed):
        return SheetKind.INSTALLED, None
    if has_removal_dates or states & {State.FAILED, State.REMOVED}:
        return SheetKind.REMOVALS, None
    return _status_list_or_log(grid, layout)


def kind_titled(grid: Grid, layout: Layout) -> SheetKind | None:
    named, titled = kind_named_by(grid.name), kind_named_by(layout.title)
    # Sheets are often copied with their title, so a name that speaks of survivors counts for more.
    return named if named in (SheetKind.INSTALLED, SheetKind.SUSPENSIONS) else titled or named


def _is_parts_list(grid: Grid, layout: Layout) -> bool:
    names = layout.columns.keys()
    unknown = [text for index, text in enumerate(layout.header_texts) if index not in layout.matches]
    if names & {*_OF_UNITS, Field.USAGE_AT_REMOVAL}:
        return False
    if names_a_parts_list(f"{grid.name} {layout.title}"):
        return True
    priced = Field.INTERVAL in names and bool(names & {Field.CHAPTER, Field.COST}) and not unknown
    might_be_ages = any(speaks_of_usage(text) and "lead" not in text.lower() for text in unknown)
    return (Field.PER_AIRCRAFT in names or priced) and not might_be_ages


def _kind_of_survivors(
    titled: SheetKind | None, has_removal_dates: bool, layout: Layout
) -> tuple[SheetKind, Message | None]:
    if titled == SheetKind.REMOVALS and Field.STATE in layout.columns:
        return titled, None
    if titled == SheetKind.REMOVALS:
        template = gettext_noop("The file was sent as survivors, but its title or name speaks of removals.")
        return SheetKind.SUSPENSIONS, Message("not-survivors", template)
    is_removed = has_removal_dates or titled == SheetKind.SUSPENSIONS
    return (SheetKind.SUSPENSIONS if is_removed else SheetKind.INSTALLED), None


def _status_list_or_log(grid: Grid, layout: Layout) -> tuple[SheetKind, Message | None]:
    """A log may note the time that was left, or the day that it was printed. Two such signs settle it."""
    columns = [*layout.claimants(Field.REMAINING)[:1], *layout.claimants(DUE)[:1]]
    columns += [
        layout.columns[name]
        for name in (Field.AGE, Field.USAGE_AT_REMOVAL)
        if speaks_of_now(layout.header_text(name))
    ]
    signs = [*map(layout.name_of, columns), *status_words_in(f"{grid.name} ; {layout.title}")]
    figures = " ".join(map(layout.header_text, (Field.AGE, Field.USAGE_AT_REMOVAL, Field.PART_NUMBER)))
    has_reasons = Field.MODE in layout.columns or any(map(names_a_reason, layout.headers))
    speaks_of_removals = has_reasons or speaks_of_removing(figures)
    if not signs or (speaks_of_removals and len(signs) == 1):
        return SheetKind.REMOVALS, None
    if not speaks_of_removals and (len(signs) > 1 or Field.AGE not in layout.columns):
        return SheetKind.INSTALLED, None
    template = gettext_noop(
        "With “%(signs)s” and no removal date, this may be a status list of installed units, not failures."
    )
    return SheetKind.INSTALLED, Message("maybe-installed", template, {"signs": "”, “".join(signs)})
