"""What a preview warns of, about the file as a whole."""

from collections import defaultdict
from collections.abc import Iterator

from django.utils import timezone

from analysis.messages import Message, gettext_noop
from fleet.counting.installed_lists import ONE_SURVEY
from fleet.flying.periods import unknown_parts
from fleet.imports import ownership
from fleet.imports.log_period import Watched
from fleet.imports.models import Import, ImportState
from fleet.imports.plan import Plan
from fleet.imports.usable_rows import UsableRows
from fleet.logs import Log, ReadOptions, SheetKind
from fleet.logs.values.identifiers import squadron_key


def cautions_of(
    upload: Import, log: Log, options: ReadOptions, usable: UsableRows, plan: Plan, watched: Watched | None
) -> list[Message]:
    return [
        *_other_title(upload, log, usable),
        *_same_file(upload),
        *_several_list_dates(usable, plan),
        *_remembered_layout(log, options),
        *(_about_the_period(watched, usable) if watched and watched.period else ()),
    ]


def _other_title(upload: Import, log: Log, usable: UsableRows) -> Iterator[Message]:
    squadron = upload.squadron
    by_title = any("" in texts for texts in usable.squadron_ids.values()) or bool(usable.reported)
    by_title = by_title and not ownership.squadrons_of_sheets(log)
    if squadron and by_title and log.squadron not in ("", squadron_key(squadron.name)):
        template = gettext_noop(
            "The file's title names squadron %(titled)s, but its rows would be stored under %(squadron)s. "
            "Accept it only if they are really %(squadron)s's."
        )
        yield Message("other-title", template, {"titled": log.squadron, "squadron": squadron.name})


def _same_file(upload: Import) -> Iterator[Message]:
    same_file = Import.objects.filter(
        checksum=upload.checksum,
        squadron=upload.squadron,
        state=ImportState.ACCEPTED,
        source__origin=upload.source.origin,
    )
    if earlier := same_file.first():
        template = gettext_noop("This very file has been accepted before, as “%(file)s”.")
        yield Message("same-file", template, {"file": earlier.source.name})


def _several_list_dates(usable: UsableRows, plan: Plan) -> Iterator[Message]:
    for part in plan.parts:
        days = defaultdict(list)
        for row in part.new:
            if row.installed:
                days[usable.squadron_of(row), row.aircraft_type].append(row.as_of or timezone.localdate())
        if any(max(each) - min(each) > ONE_SURVEY for each in days.values()):
            template = gettext_noop(
                "The installed units of %(part)s have as-of dates more than a month apart, so the earlier "
                "ones would not count. If they are one list, give them one date."
            )
            yield Message("several-list-dates", template, {"part": part.pooled.name})
            return


def _remembered_layout(log: Log, options: ReadOptions) -> Iterator[Message]:
    read = [sheet for sheet in log.sheets if sheet.kind != SheetKind.SKIPPED]
    if any(sheet.signature in options.remembered and sheet.name not in options.mappings for sheet in read):
        template = gettext_noop(
            "The columns, and what their words mean, are taken as your squadron chose for an earlier file "
            "with the same headers. Check them under “How the file was read”."
        )
        yield Message("remembered-layout", template)


def _about_the_period(watched: Watched, usable: UsableRows) -> Iterator[Message]:
    known = ((row.part_number, row.name) for row in usable.rows)
    if unknown := list(unknown_parts(watched.only_parts, known) if watched.only_parts else ()):
        template = gettext_noop(
            "The period is for %(parts)s, of which the file has no row. Check the spelling."
        )
        yield Message("period-for-unknown-parts", template, {"parts": ", ".join(unknown[:10])})
