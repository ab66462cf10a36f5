"""Two studies side by side, each fitted by its saved method."""

from dataclasses import dataclass

from analysis import DesignComparison, InputError, Message, compare_designs
from analysis.messages import gettext_noop
from fleet.results.outcome import Outcome, analyse
from fleet.studies.models import Study

_OTHER_UNITS = gettext_noop(
    "“%(first)s” and “%(second)s” have different units of age. Give both the same unit, then compare them."
)
_NO_FIT = gettext_noop("“%(name)s” has no result by its saved method. %(reason)s")
_ASSUMED = gettext_noop("“%(name)s” assumes its β, so it cannot be tested. Save another method for it.")
_NO_SURVIVORS = gettext_noop(
    "The fit of “%(name)s” lacks its survivors, so its mean life is understated and a test would mislead. "
    "Add the survivors as suspensions, and count them in its method."
)
_FROM_STUDY = gettext_noop("%(name)s: %(caution)s")
_OTHER_METHODS = Message(
    "different-methods",
    gettext_noop(
        "The two studies are fitted by different methods, which may explain part of the difference."
    ),
)


@dataclass(frozen=True)
class Comparison:
    """Where a test would mislead, `test` is the reason for having none."""

    studies: tuple[Study, Study]
    outcomes: tuple[Outcome, Outcome]
    test: DesignComparison | Message

    @property
    def unit(self) -> str:
        return self.studies[0].unit or self.studies[1].unit

    @property
    def cautions(self) -> list[Message]:
        own = [
            Message(caution.code, _FROM_STUDY, {"name": study.name, "caution": caution})
            for study, outcome in zip(self.studies, self.outcomes, strict=True)
            for caution in outcome.fit.cautions
        ]
        methods = {(each.method.distribution, each.method.method) for each in self.outcomes}
        notes = () if isinstance(self.test, Message) else self.test.notes
        return [*own, *([_OTHER_METHODS] if len(methods) > 1 else []), *notes]


def compare_studies(first: Study, second: Study) -> Comparison:
    """Raises InputError where the two cannot even be drawn together."""
    if first.unit and second.unit and first.unit.casefold() != second.unit.casefold():
        raise InputError(
            Message("different-units", _OTHER_UNITS, {"first": first.name, "second": second.name})
        )
    studies, outcomes = (first, second), (_fitted(first), _fitted(second))
    for study, outcome in zip(studies, outcomes, strict=True):
        if outcome.describes_failures_only:
            reason = Message("survivors-missing", _NO_SURVIVORS, {"name": study.name})
            return Comparison(studies, outcomes, reason)
    return Comparison(studies, outcomes, compare_designs(outcomes[0].fit, outcomes[1].fit))


def _fitted(study: Study) -> Outcome:
    if study.method.is_weibayes:
        raise InputError(Message("assumed-beta", _ASSUMED, {"name": study.name}))
    try:
        return analyse(study.subject, study.method)
    except InputError as error:
        values = {"name": study.name, "reason": error.message}
        raise InputError(Message(error.message.code, _NO_FIT, values)) from error
