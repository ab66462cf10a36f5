"""A header may be repeated down a sheet, unchanged or not. Each row is read by the header above it."""

from collections.abc import Hashable, Mapping
from dataclasses import replace

from analysis.messages import InputError, Message, gettext_noop
from fleet.logs import limits
from fleet.logs.fields import Field, SheetKind
from fleet.logs.files.grid import Grid
from fleet.logs.layout.columns import answered_layout, layout_at
from fleet.logs.layout.header_rows import fields_in, title_of
from fleet.logs.layout.headers import LOG_VOCABULARY
from fleet.logs.layout.layout import Layout
from fleet.logs.layout.title import kind_named_by, names_a_summary
from fleet.logs.values.cells import indices_of, squash
from fleet.logs.values.units import unit_in_header

_NOT_RECORDS = (SheetKind.REPORTED, SheetKind.PARTS_LIST, SheetKind.SKIPPED)


def sections_of(grid: Grid, first: Layout, answers: Mapping[str, str]) -> list[tuple[Layout, list[int]]]:
    """Each distinct layout, starting with `first`, and the indices of the rows that have it."""
    sections: dict[Hashable, tuple[Layout, list[int]]] = {_way_of_reading(first): (first, [])}
    ((layout, indices),) = sections.values()
    start = first.header_indices.stop
    own_rows = [grid.cells(index) for index in first.header_indices]
    changes = 0
    for anchor in _repeated_headers(grid, first):
        if anchor < start:
            continue
        title_from = anchor
        while title_from > max(start, anchor - 3) and sum(map(bool, grid.texts(title_from - 1))) == 1:
            title_from -= 1
        place = range(anchor, min(anchor + len(own_rows), len(grid)))
        if own_rows and [grid.cells(index) for index in place] == own_rows:
            found = replace(first, header_indices=place, title=title_of(grid, range(title_from, anchor)))
        else:
            changes += 1
            _check_changes(changes)
            found = answered_layout(grid, layout_at(grid, anchor, title_from), answers)
        indices += range(start, found.header_indices.start)
        start = found.header_indices.stop
        wanted = _layout_of_section(found, layout, first)
        layout, indices = sections.setdefault(_way_of_reading(wanted), (wanted, []))
    indices += range(start, len(grid))
    return list(sections.values())


def _check_changes(changes: int) -> None:
    if changes > limits.MAX_HEADER_CHANGES:
        template = gettext_noop("The header changes more than %(limit)s times down a sheet. Keep one header.")
        raise InputError(Message("too-many-headers", template, {"limit": f"{limits.MAX_HEADER_CHANGES:,}"}))


def _repeated_headers(grid: Grid, layout: Layout) -> list[int]:
    start = layout.header_indices.stop
    own_rows = [grid.texts(index) for index in layout.header_indices]
    own_forms = {tuple(map(squash, texts)) for texts in own_rows}
    candidates: set[int] = set()
    for name in (Field.AGE, Field.BETA, Field.PART_NUMBER, Field.NAME):
        if (index := layout.columns.get(name)) is not None:
            own = {squash(texts[index]) for texts in own_rows} - {""}
            words = {
                cell for cell in set(grid.columns[index]) if isinstance(cell, str) and not cell[:1].isdigit()
            }
            like = {word for word in words if squash(word) in own or LOG_VOCABULARY.match(word)}
            candidates.update(indices_of(grid.columns[index], like))

    def is_header(texts: tuple[str, ...]) -> bool:
        if tuple(map(squash, texts)) in own_forms:
            return True
        return not any(text[:1].isdigit() for text in texts) and len(fields_in(texts)) > 1

    return [index for index in sorted(candidates) if index >= start and is_header(grid.texts(index))]


def _layout_of_section(found: Layout, above: Layout, first: Layout) -> Layout:
    same = found.signature == first.signature
    if found.kind in _NOT_RECORDS:
        return first if same else found
    if names_a_summary(found.title) and not same:
        return replace(found, kind=SheetKind.SKIPPED)
    kind = kind_named_by(found.title) or (first.kind if above.kind in _NOT_RECORDS else above.kind)
    if found.kind == SheetKind.INSTALLED and not same:
        kind = found.kind  # a status list under a log
    if same:
        return replace(first, kind=kind)  # keeps the user's mapping
    if found.missing and all(above.columns.get(name) == index for name, index in found.columns.items()):
        return replace(above, kind=kind)  # part of the header, as its Thai row alone
    return replace(found, kind=kind, kind_doubt=None, unit=first.unit)


def _way_of_reading(layout: Layout) -> Hashable:
    units = [unit_in_header(layout.header_text(name)) for name in (Field.AGE, Field.INTERVAL)]
    return layout.kind, frozenset(layout.columns.items()), layout.age_sum, *units
