"""Which squadron and aircraft type a file, and each of its rows, belongs to."""

from collections import Counter
from collections.abc import Iterable, Mapping
from itertools import chain
from typing import Any, NamedTuple

from fleet.accounts.models import Squadron, User
from fleet.imports.models import Import, ImportState, RememberedLayout
from fleet.logs import Log, SheetKind, SheetMapping
from fleet.logs.layout.title import squadron_in, wing_in
from fleet.logs.values.cells import squash
from fleet.logs.values.identifiers import squadron_key
from fleet.records.catalogue import known_aircraft_type

NAME_LENGTH = 80  # of a squadron, a wing or an aircraft type


class Suggestion(NamedTuple):
    """A squadron that a file names and that does not exist yet."""

    name: str
    wing: str


def squadron_named(text: str, squadrons: Iterable[Squadron]) -> Squadron | None:
    """By its very name; or else by its number, if only one squadron has it."""
    squadrons = list(squadrons)
    for key in (str, squash, squadron_key):
        found = [each for each in squadrons if key(each.name) == key(text)]
        if found:
            return found[0] if len(found) == 1 else None
    return None


def suggestion_for(text: str, wing: str = "") -> Suggestion:
    name = f"{text} Squadron" if text.isdecimal() else text
    wing = wing or wing_in(name)
    return Suggestion(name[:NAME_LENGTH], f"Wing {wing}" if wing else "")


def holds_only_a_parts_list(counts: Mapping[str, Any]) -> bool:
    """Such a file needs no squadron: with none, it holds for all wings. `counts` is an upload's summary."""
    others = ("removals", "installed", "reported", "flying")
    return bool(counts.get("parts_list")) and not any(counts.get(name) for name in others)


def guess_squadron(log: Log, user: User) -> Squadron | None:
    """For an administrator, who may upload for any. No guess is better than one that the file denies."""
    if not user.can_upload or (log.parts_list and not (log.rows or log.reported or log.flying)):
        return None
    squadrons = list(Squadron.objects.editable_by(user))
    rows: Iterable[Any] = chain(log.rows, log.flying)
    named = [log.squadron] if log.squadron else _by_frequency(row.squadron for row in rows)
    if named:
        return next(filter(None, (squadron_named(text, squadrons) for text in named)), None)
    return user.squadron or (squadrons[0] if len(squadrons) == 1 else None)


def guess_aircraft_type(log: Log, squadron: Squadron | None) -> str:
    """From the title; or else from a column; or else the only type that the squadron has uploaded for."""
    rows: Iterable[Any] = chain(log.rows, log.flying, log.parts_list)
    named = [log.aircraft_type] if log.aircraft_type else _by_frequency(row.aircraft_type for row in rows)
    if not named and squadron:
        earlier = Import.objects.filter(squadron=squadron, state=ImportState.ACCEPTED)
        types = list(earlier.values_list("aircraft_type", flat=True).distinct()[:2])
        named = types if len(types) == 1 else []
    return next((stored_type_name(name) for name in named if len(name) <= NAME_LENGTH), "")


def stored_type_name(name: str) -> str:
    """The spelling in use, so that "c130h" makes no second C-130H."""
    return str(known_aircraft_type(name) or name)


def squadrons_of_sheets(log: Log) -> dict[str, str]:
    """Where sheets are titled for different squadrons, each speaks for its own rows."""
    read = [sheet for sheet in log.sheets if sheet.kind != SheetKind.SKIPPED]
    named = {sheet.name: squadron_in(f"{sheet.name} ; {sheet.title}") for sheet in read}
    return named if len(set(named.values()) - {""}) > 1 else {}


def remembered_layouts(squadron: Squadron | None) -> dict[str, SheetMapping]:
    layouts = RememberedLayout.objects.filter(squadron=squadron)
    return {layout.signature: SheetMapping.from_json(layout.mapping) for layout in layouts}


def _by_frequency(texts: Iterable[str]) -> list[str]:
    return [text for text, _count in Counter(texts).most_common() if text]
