"""Which squadron and aircraft type a file, and each of its rows, belongs to."""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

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


def guess_squadron(log: Log, user: User) -> Squadron | None:
    """For an administrator, who may upload for any. No guess is better than one that the file denies."""
    squadrons = list(Squadron.objects.editable_by(user))
    named = [log.squadron] if log.squadron else _by_frequency(row.squadron for row in log.rows)
    if named:
        return next(filter(None, (squadron_named(text, squadrons) for text in named)), None)
    return user.squadron or (squadrons[0] if len(squadrons) == 1 else None)


def guess_aircraft_type(log: Log, squadron: Squadron | None) -> str:
    """From the title; or else from a column; or else the only type that the squadron has uploaded for."""
    named = [log.aircraft_type] if log.aircraft_type else _by_frequency(row.aircraft_type for row in log.rows)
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
