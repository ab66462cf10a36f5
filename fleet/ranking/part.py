"""One part in one selection, fitted from its records as they are now."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from django.db.models import Sum
from django.shortcuts import get_object_or_404

from analysis import MINIMUM_FAILURES_TO_RANK, LifeData
from analysis.messages import Message, gettext_noop
from fleet.accounts.models import Squadron, User
from fleet.ranking import notes
from fleet.ranking.evidence import Evidence, load_evidence
from fleet.ranking.models import PartFit
from fleet.ranking.rows import ranked_rows
from fleet.ranking.selection import Selection
from fleet.records.models import Part, RecordKind
from fleet.results.subject import Subject

_FIELDS = ("kind", "serial", "position", "installed_on", "removed_on", "failure_mode", "note")
_NONE_REACHED = Message(
    "none-reached-interval",
    gettext_noop(
        "No unit is recorded as having reached the TBO. If any did, add them: without them the figures "
        "understate this part's life and the verdict leans to wear-out."
    ),
)


@dataclass(frozen=True, eq=False)
class FittedPart:
    part: Part
    selection: Selection
    evidence: Evidence

    @cached_property
    def row(self) -> PartFit:
        """As the ranking has it, though not stored."""
        return PartFit(part=self.part, **ranked_rows([self.part], self.evidence)[self.part.pk])

    @cached_property
    def subject(self) -> Subject:
        units, columns = self.evidence.units, self.evidence.columns
        return Subject(
            LifeData(units.age, units.failed, units.count, mode=columns["failure_mode"]),
            self.part.unit,
            self.part.interval,
            labels=list(map(_hover_text, columns["serial"], columns["note"])),
            single_points=True,
            fewest_for_regression=MINIMUM_FAILURES_TO_RANK,
            survivors_missing=self.row.failures > 0 and not self.row.survivors_known,
            verdict=self.row.verdict or None,
            beta_bounds=notes.beta_bounds(self.row),
        )

    @cached_property
    def squadrons_lacking_survivors(self) -> list[Squadron]:
        units = self.evidence.units
        ids = set(units.squadron[units.lacks_survivors(units.part)].tolist())
        return list(Squadron.objects.filter(pk__in=ids))

    @cached_property
    def notes(self) -> list[Message]:
        """What the verdict rests on, and what may be missing from it."""
        return [*notes.verdict_notes(self.row)[1:], *self.gaps]

    @cached_property
    def gaps(self) -> list[Message]:
        found = []
        units, interval = self.evidence.units, self.part.interval
        removed = self.evidence.columns["kind"] != RecordKind.INSTALLED
        if self.row.verdict and self.row.survivors_known and interval and not (removed & ~units.failed).any():
            found.append(_NONE_REACHED)
        undated = self.selection.left_out_for_no_date().filter(part=self.part).aggregate(units=Sum("count"))
        if undated["units"]:
            template = gettext_noop("Units left out because they have no such date: %(count)s.")
            found.append(Message("undated-left-out", template, {"count": undated["units"]}))
        return found


def fitted_part(part: Part, selection: Selection, more: Sequence[str] = ()) -> FittedPart:
    fields = list(dict.fromkeys([*_FIELDS, *more]))
    return FittedPart(part, selection, load_evidence(selection, [part.pk], fields))


def visible_part(user: User, pk: int | str) -> Part:
    """Or 404. The id of a merged part gives the part that it became."""
    successor = Part.objects.filter(pk=pk).values_list("merged_into", flat=True).first()
    return (
        visible_part(user, successor)
        if successor
        else get_object_or_404(Part.objects.visible_to(user), pk=pk)
    )


def _hover_text(serial: str, note: str) -> str:
    return f"S/N {serial}\n{note}".strip() if serial else note
