"""From life data to decisions. The names listed here are the public interface."""

from analysis.decisions.demand import Demand, Forecast, sum_forecasts
from analysis.decisions.differences import (
    LONGER,
    SHORTER,
    Differences,
    compare_groups,
    difference_note,
    difference_threshold,
)
from analysis.decisions.forecasting import (
    MOST_FORECAST_MONTHS,
    MOST_FORECAST_UNITS,
    MOST_SPARES_CHANCE,
    PartForecast,
    expected_failures,
    forecast,
)
from analysis.decisions.histories import Histories, simulate_histories
from analysis.decisions.planning import SURVIVORS_MISSING, planning_fit
from analysis.decisions.replacement import best_replacement_age, cost_rate
from analysis.decisions.review import ADVICE, CostCurve, IntervalReview, review_interval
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
    "ADVICE",
    "BASES",
    "INCONCLUSIVE",
    "INFANT_MORTALITY",
    "LONGER",
    "MOST_FORECAST_MONTHS",
    "MOST_FORECAST_UNITS",
    "MOST_SPARES_CHANCE",
    "SHORTER",
    "SURVIVORS_MISSING",
    "VERDICTS",
    "VERDICT_CONFIDENCE",
    "WEAR_OUT",
    "WITH_SURVIVORS",
    "CostCurve",
    "Demand",
    "Differences",
    "Forecast",
    "Histories",
    "IntervalReview",
    "Judgement",
    "Judgements",
    "PartForecast",
    "basis_note",
    "best_replacement_age",
    "bound_text",
    "chance_note",
    "compare_groups",
    "confirmations_by_chance",
    "cost_rate",
    "difference_note",
    "difference_threshold",
    "expected_failures",
    "forecast",
    "judge",
    "judge_groups",
    "outside_bounds_note",
    "planning_fit",
    "review_interval",
    "simulate_histories",
    "sum_forecasts",
    "verdict_name",
    "verdict_sentence",
]
