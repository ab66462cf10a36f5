"""The sentences that go with a ranked part. No Django, so that the command line has them too."""

import math
from typing import Protocol

from analysis import dae_cautions
from analysis.decisions import basis_note, outside_bounds_note, verdict_sentence
from analysis.messages import Message, gettext_noop

SURVIVORS_MISSING = Message(
    "survivors-missing", gettext_noop("Survivors are missing, so α and Δ understate this part's life.")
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


def beta_bounds(part: Assessed) -> tuple[float, float] | None:
    """An open bound is stored as None, and is 0 or infinity here."""
    return (part.beta_lower or 0.0, part.beta_upper or math.inf) if part.verdict else None


def verdict_notes(part: Assessed) -> list[Message]:
    """The verdict in a sentence, what it rests on, and why the DAE's β may disagree."""
    bounds = beta_bounds(part)
    if bounds is None or part.beta is None:
        return []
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
    return [NONE_REACHED] * part.none_reached if part.survivors_known else [SURVIVORS_MISSING]
