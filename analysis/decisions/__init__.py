"""From life data to decisions. The names listed here are the public interface."""

from analysis.decisions.differences import (
    LONGER,
    SHORTER,
    Differences,
    compare_groups,
    difference_note,
    difference_threshold,
)
from analysis.decisions.histories import Histories, simulate_histories
from analysis.decisions.verdict import (
    BASES,
    INCONCLUSIVE,
    INFANT_MORTALITY,
    VERDICT_CONFIDENCE,
    VERDICTS,
    WEAR_OUT,
    WITH_SURVIVORS,
    Judgement,
    Judgements,
    judge,
    judge_groups,
)
from analysis.decisions.verdict_notes import (
    basis_note,
    bound_text,
    chance_note,
    confirmations_by_chance,
    outside_bounds_note,
    verdict_name,
    verdict_sentence,
)

__all__ = [
    "BASES",
    "INCONCLUSIVE",
    "INFANT_MORTALITY",
    "LONGER",
    "SHORTER",
    "VERDICTS",
    "VERDICT_CONFIDENCE",
    "WEAR_OUT",
    "WITH_SURVIVORS",
    "Differences",
    "Histories",
    "Judgement",
    "Judgements",
    "basis_note",
    "bound_text",
    "chance_note",
    "compare_groups",
    "confirmations_by_chance",
    "difference_note",
    "difference_threshold",
    "judge",
    "judge_groups",
    "outside_bounds_note",
    "simulate_histories",
    "verdict_name",
    "verdict_sentence",
]
