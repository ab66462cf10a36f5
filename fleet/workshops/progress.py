"""Where a workshop's trainees are, for the board and for the marks."""

from collections import Counter
from dataclasses import dataclass
from datetime import timedelta
from typing import NamedTuple

from django.db.models import Prefetch
from django.utils import timezone
from django_stubs_ext import StrOrPromise

from fleet.workshops.catalogue import ACTIVITIES, TEST
from fleet.workshops.marking.verdicts import MISTAKES
from fleet.workshops.models import Sheet, Trainee, Workshop

# Long enough for a phone to sleep while its owner works on paper.
_AWAY_AFTER = timedelta(minutes=3)


@dataclass(frozen=True)
class Standing:
    trainee: Trainee
    sheets: dict[str, Sheet]

    @property
    def place(self) -> StrOrPromise:
        return ACTIVITIES[self.trainee.place].title if self.trainee.place in ACTIVITIES else ""

    @property
    def sheet_in_hand(self) -> Sheet | None:
        return self.sheets.get(self.trainee.place)

    @property
    def is_away(self) -> bool:
        return timezone.now() - self.trainee.seen_at > _AWAY_AFTER

    @property
    def exercises_done(self) -> int:
        return sum(sheet.is_done for key, sheet in self.sheets.items() if key != TEST)


class Tally(NamedTuple):
    name: StrOrPromise
    trainees: int


def standings(workshop: Workshop) -> list[Standing]:
    sheets = Prefetch("sheets", Sheet.objects.defer("problem", "answers"))
    return [
        Standing(trainee, {sheet.key: sheet for sheet in trainee.sheets.all()})
        for trainee in workshop.trainees.prefetch_related(sheets)
    ]


def commonest_mistakes(workshop: Workshop, everyone: list[Standing]) -> list[Tally]:
    """How many trainees made each. The test's stay out of it until its solutions are revealed."""
    counts: Counter[str] = Counter()
    for standing in everyone:
        sheets = (sheet for key, sheet in standing.sheets.items() if key != TEST or workshop.test_is_revealed)
        counts.update(sorted({code for sheet in sheets for code in sheet.mistakes}))
    return [Tally(MISTAKES[code].name, count) for code, count in counts.most_common()]
