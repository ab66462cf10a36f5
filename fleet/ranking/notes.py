"""The sentences that go with a ranked part. No Django, so that the command line has them too."""

import math
from collections.abc import Sequence
from typing import Any, Protocol

from analysis import dae_cautions
from analysis.decisions import (
    COUNTED_FROM_NEW,
    FAILURES_ONLY,
    FLYING_HOURS,
    INFANT_MORTALITY,
    MIXED,
    SURVIVORS,
    WEAR_OUT,
    Life,
    basis_note,
    outside_bounds_note,
    verdict_sentence,
)
from analysis.messages import Message, gettext_noop
from fleet.counting.needs import Need

SURVIVORS_MISSING = Message(
    "survivors-missing",
    gettext_noop("Survivors are missing, so α and Δ understate this part's life."),
)
NONE_REACHED = Message(
    "none-reached-interval",
    gettext_noop(
        "No unit is recorded as having reached the TBO. If any did, add them: without them the figures "
        "understate this part's life and the verdict leans to wear-out."
    ),
)
MIXED_INTERVALS = Message(
    "mixed-intervals",
    gettext_noop(
        "The failures were logged under different TBOs. The verdict uses only those that had the chance "
        "to reach one of them. If a TBO was typed wrongly, correct its record."
    ),
)

MISSES_TARGET = "keep-without-wear-out"
_ACTIONS = {
    "root-cause": gettext_noop("Find the root cause"),
    "shorten": gettext_noop("Shorten the TBO"),
    "shorten-no-tbo": gettext_noop("Set a TBO"),
    "inspect": gettext_noop("Keep the TBO, and inspect"),
    "keep": gettext_noop("Keep the TBO"),
    "keep-no-tbo": gettext_noop("Keep it without a TBO"),
    "extend": gettext_noop("Consider a longer TBO"),
    "review": gettext_noop("Review the TBO"),
    "check": gettext_noop("Check the records"),
    "record": gettext_noop("Keep recording"),
}
_BASES = {
    SURVIVORS: gettext_noop("Survivors"),
    FLYING_HOURS: gettext_noop("Flying hours"),
    FAILURES_ONLY: gettext_noop("Removals alone"),
    MIXED: gettext_noop("Mixed"),
}
_CALLS_FOR_ACTION = [
    f"action-{key}" for key in ("root-cause", "shorten", "shorten-no-tbo", "review", "check")
]


class Assessed(Protocol):
    """An Assessment, or a stored row of the ranking."""

    @property
    def failures(self) -> int: ...
    @property
    def failures_at_zero(self) -> int: ...
    @property
    def beta(self) -> float | None: ...
    @property
    def verdict(self) -> str: ...
    @property
    def beta_lower(self) -> float | None: ...
    @property
    def beta_upper(self) -> float | None: ...
    @property
    def basis(self) -> str: ...
    @property
    def survivors_known(self) -> bool: ...
    @property
    def none_reached(self) -> bool: ...
    @property
    def mixed_intervals(self) -> bool: ...
    @property
    def counted_from_new(self) -> bool: ...
    @property
    def life(self) -> Life | None: ...
    @property
    def needs(self) -> Sequence[Need]: ...
    @property
    def contradiction(self) -> Message | None: ...
    @property
    def types(self) -> Sequence[str]: ...


def action(part: Assessed) -> Message:
    """The one thing to do about a part, the same on every page and export."""
    life = part.life
    if life and life.misfit:
        key = "check"
    elif life and life.advice:
        key = "inspect" if life.rule == MISSES_TARGET else life.advice
        key += "" if life.interval or f"{key}-no-tbo" not in _ACTIONS else "-no-tbo"
    else:
        key = {INFANT_MORTALITY: "root-cause", WEAR_OUT: "review"}.get(part.verdict, "record")
    return Message(f"action-{key}", _ACTIONS[key])


def needs_action(part: Assessed) -> bool:
    return action(part).code in _CALLS_FOR_ACTION


def basis_name(basis: str) -> Message:
    return Message(f"basis-{basis}", _BASES[basis])


def life_json(part: Assessed) -> dict[str, Any]:
    """What the records support, as `rank` and the API give it."""
    life = part.life
    unknown = {"basis": FAILURES_ONLY} | dict.fromkeys(("beta", "alpha", "fails_before_tbo", "mtbur"))
    return {
        "life": life.figures() if life else unknown,
        "advice": life and life.advice,
        "suggested_tbo": life and life.suggested_interval,
        "years": [year._asdict() for year in life.years] if life else [],
    }


def beta_bounds(part: Assessed) -> tuple[float, float] | None:
    """An open bound is stored as None, and is 0 or infinity here."""
    return (part.beta_lower or 0.0, part.beta_upper or math.inf) if part.verdict else None


def verdict_notes(part: Assessed) -> list[Message]:
    """The verdict in a sentence, what it rests on, and why the DAE's β may disagree."""
    bounds = beta_bounds(part)
    if bounds is None or part.beta is None:
        return []
    if part.life and not part.life.beta:
        return [part.life.sentence]
    notes = [
        verdict_sentence(part.verdict, *bounds),
        basis_note(part.basis),
        outside_bounds_note(part.beta, *bounds, part.basis),
        MIXED_INTERVALS if part.mixed_intervals else None,
    ]
    return [note for note in notes if note]


def cautions(part: Assessed) -> list[Message]:
    # A reported result has a β, and no basis because it has no records.
    if part.beta is None or not part.basis:
        return []
    dae = dae_cautions(part.failures - part.failures_at_zero, part.beta, part.failures_at_zero)
    return [*survivor_cautions(part), *dae]


def survivor_cautions(part: Assessed) -> list[Message]:
    if part.beta is None or not part.basis:
        return []
    contradicted = [part.contradiction] if part.contradiction else []
    if not part.survivors_known:
        return [*contradicted, SURVIVORS_MISSING]
    return contradicted + [NONE_REACHED] * part.none_reached + [COUNTED_FROM_NEW] * part.counted_from_new
