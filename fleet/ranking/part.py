"""One part in one selection, fitted from its records as they are now."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from django.db.models import Sum
from django.http import Http404

from analysis import MINIMUM_FAILURES_TO_RANK, LifeData
from analysis.arrays import Flags, Floats
from analysis.messages import Message, gettext_noop
from fleet.accounts.models import Squadron
from fleet.ranking import notes
from fleet.ranking.evidence import Evidence, load_evidence
from fleet.ranking.models import PartFit
from fleet.ranking.rows import ranked_rows
from fleet.ranking.selection import Selection
from fleet.records.models import AircraftType, Part
from fleet.results.subject import Subject

_FIELDS = ("serial", "position", "installed_on", "removed_on", "failure_mode", "note")
_MAY_BE_STATED = Message(
    "none-reached-unstated",
    gettext_noop("If truly none has, an engineer of the squadron can state that under Survivors."),
)
_STATED = Message(
    "none-reached-stated",
    gettext_noop(
        "The verdict, advice and forecast rest on the statement of a squadron that none of its units has "
        "reached the TBO. Survivors shows who made it."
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
        return PartFit(part=self.part, **ranked_rows(self.evidence)[self.part.pk])

    @cached_property
    def subject(self) -> Subject:
        units, columns = self.evidence.units, self.evidence.columns
        return Subject(
            LifeData(units.age, units.failed, units.count, mode=columns["failure_mode"]),
            self.part.unit,
            self.row.interval,
            labels=list(map(_hover_text, columns["serial"], columns["note"])),
            single_points=True,
            fewest_for_regression=MINIMUM_FAILURES_TO_RANK,
            survivors_missing=self.row.failures > 0 and not self.row.survivors_known,
            verdict=self.row.verdict or None,
            beta_bounds=notes.beta_bounds(self.row),
            entry=self._entry_ages,
        )

    @property
    def _entry_ages(self) -> Floats | None:
        """By row: 0 where a unit counts from new, and NaN for a failure outside the period."""
        bases, units = self.evidence.counting.bases, self.evidence.units
        if not len(units) or not bases.is_dated.any():
            return None
        is_dated = bases.is_dated[bases.holdings.of_row]
        entry = np.where(is_dated, units.age - bases.exposure.by_row(), 0)
        return np.where(is_dated & units.failed & bases.holdings.unwatched, np.nan, entry)

    @cached_property
    def squadrons_lacking_survivors(self) -> list[str]:
        """With the aircraft type, where the part flies on several."""
        units = self.evidence.units
        places = set(
            zip(
                units.squadron[self._lacking].tolist(),
                units.aircraft_type[self._lacking].tolist(),
                strict=True,
            )
        )
        squadrons, types = (
            Squadron.objects.in_bulk({each for each, _ in places}),
            AircraftType.objects.in_bulk({each for _, each in places}),
        )
        form = "{} ({})" if len(set(units.aircraft_type.tolist())) > 1 else "{}"
        return sorted(form.format(squadrons[squadron], types[kind]) for squadron, kind in places)

    @cached_property
    def _lacking(self) -> Flags:
        holdings = self.evidence.counting.holdings
        return holdings.lacks_survivors[holdings.of_row]

    @cached_property
    def notes(self) -> list[Message]:
        """What the verdict rests on, and what may be missing from it."""
        return [*notes.verdict_notes(self.row)[1:], *self.gaps]

    @cached_property
    def gaps(self) -> list[Message]:
        units, lacking = self.evidence.units, self._lacking
        # Some survivors are there, so the reader needs to be told which are not.
        only_the_reached_lack = (lacking & units.survivor & units.installed).any()
        found = [notes.NONE_REACHED] if self.row.none_reached or only_the_reached_lack else []
        if only_the_reached_lack and not self.selection.is_dated:
            found.append(_MAY_BE_STATED)
        if self.row.survivors_known and units.none_reached.any():
            found.append(_STATED)
        if self.row.verdict and self.row.counted_from_new and not units.installed.any():
            template = gettext_noop(
                "No installed units are recorded. If any are flying, add them: without them the figures "
                "understate this part's life."
            )
            found.append(Message("none-installed", template))
        undated = self.selection.left_out_for_no_date().filter(part=self.part).aggregate(units=Sum("count"))
        if undated["units"]:
            template = gettext_noop("Units left out because they have no such date: %(count)s.")
            found.append(Message("undated-left-out", template, {"count": undated["units"]}))
        return found


def fitted_part(part: Part, selection: Selection, more: Sequence[str] = ()) -> FittedPart:
    fields = list(dict.fromkeys([*_FIELDS, *more]))
    evidence = load_evidence(selection, [part.pk], fields)
    if part.pk not in evidence.parts:
        raise Http404  # undone since it was looked up
    return FittedPart(evidence.parts[part.pk], selection, evidence)


def _hover_text(serial: str, note: str) -> str:
    return f"S/N {serial}\n{note}".strip() if serial else note
