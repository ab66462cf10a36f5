"""Two designs side by side: first within the ages observed, then by the textbook's mean life ratio.

It loads no Django, so that `fleetlife fit` can share it.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

from analysis import (
    DesignComparison,
    InputError,
    LifeData,
    Message,
    ObservedComparison,
    compare_designs,
    compare_observed,
)
from analysis.messages import gettext_noop
from fleet.results.method import Method
from fleet.results.outcome import Outcome, chosen_data, leaves_out_suspensions, outcome_or_reason
from fleet.results.subject import Subject

_OTHER_UNITS = gettext_noop(
    "“%(first)s” and “%(second)s” have different units of age. Give both the same unit, then compare them."
)
_NO_FIT = gettext_noop("“%(name)s” has no result by its saved method. %(reason)s")
_ASSUMED = gettext_noop("“%(name)s” assumes its β, so it cannot be tested. Save another method for it.")
_NO_SURVIVORS = gettext_noop(
    "The fit of “%(name)s” lacks its survivors, so its mean life is understated and a test would mislead. "
    "Add the survivors as suspensions, and count them in its method."
)
_FROM_DESIGN = gettext_noop("%(name)s: %(caution)s")
_OTHER_METHODS = Message(
    "different-methods",
    gettext_noop(
        "The two studies are fitted by different methods, which may explain part of the difference."
    ),
)


def design_names(given: Sequence[str]) -> list[str]:
    """Numbered where they are missing or alike."""
    if all(given) and len(set(given)) == len(given):
        return list(given)
    return [f"{name} ({place})".strip() for place, name in enumerate(given, 1)]


class Design(NamedTuple):
    name: str
    subject: Subject
    method: Method

    @property
    def data(self) -> LifeData:
        return chosen_data(self.subject, replace(self.method, method="mle"))

    @property
    def lacks_survivors(self) -> bool:
        missing = self.subject.survivors_missing and self.subject.data.failures > 0
        return missing or leaves_out_suspensions(self.subject, self.method)


@dataclass(frozen=True)
class Comparison:
    """Where a part of it cannot be given or would mislead, a Message with the reason stands in its place."""

    first: Design
    second: Design

    def __post_init__(self) -> None:
        """Raises InputError where the two cannot even be drawn together."""
        if len({each.subject.unit.casefold() for each in self.designs} - {""}) > 1:
            values = {"first": self.first.name, "second": self.second.name}
            raise InputError(Message("different-units", _OTHER_UNITS, values))

    @property
    def designs(self) -> tuple[Design, Design]:
        return self.first, self.second

    @property
    def unit(self) -> str:
        return self.first.subject.unit or self.second.subject.unit

    @cached_property
    def fits(self) -> list[Outcome | Message]:
        return [outcome_or_reason(each.subject, each.method) for each in self.designs]

    @cached_property
    def observed(self) -> ObservedComparison | Message:
        try:
            self._require_survivors()
            return compare_observed(self.first.data, self.second.data)
        except InputError as error:
            return error.message

    @cached_property
    def by_mean_life(self) -> DesignComparison | Message:
        fits = []
        try:
            self._require_survivors()
            for design, found in zip(self.designs, self.fits, strict=True):
                if design.method.is_weibayes:
                    return Message("assumed-beta", _ASSUMED, {"name": design.name})
                if isinstance(found, Message):
                    return Message(found.code, _NO_FIT, {"name": design.name, "reason": found})
                fits.append(found.fit)
            return compare_designs(*fits)
        except InputError as error:
            return error.message

    @property
    def sentence(self) -> Message:
        found = self.observed
        return found if isinstance(found, Message) else found.sentence(self.first.name, self.second.name)

    @property
    def cautions(self) -> list[Message]:
        """Those of the fits, on which only the mean life ratio rests."""
        own = [
            Message(caution.code, _FROM_DESIGN, {"name": design.name, "caution": caution})
            for design, found in zip(self.designs, self.fits, strict=True)
            if isinstance(found, Outcome)
            for caution in found.fit.cautions
        ]
        methods = {(each.method.distribution, each.method.estimator) for each in self.designs}
        test = self.by_mean_life
        notes = [test] if isinstance(test, Message) else test.notes
        return [*own, *([_OTHER_METHODS] if len(methods) > 1 else []), *notes]

    def observed_json(self, translate: Callable[[str], str] = gettext_noop) -> dict[str, Any] | None:
        if isinstance(found := self.observed, Message):
            return None
        return {
            "age": found.age,
            "first_failed": found.failed[0],
            "second_failed": found.failed[1],
            "favoured": ("first", "second")[found.favoured],
            "p_value": found.p_value,
            "significant": found.significant,
            "sentence": self.sentence.render(translate),
        }

    def _require_survivors(self) -> None:
        for design in self.designs:
            if design.lacks_survivors:
                raise InputError(Message("survivors-missing", _NO_SURVIVORS, {"name": design.name}))
