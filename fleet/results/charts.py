"""The charts of a result."""

from functools import cached_property

from django.utils.translation import gettext as _

from analysis import kaplan_meier
from fleet.charts import curves
from fleet.charts.figure import Figure
from fleet.charts.marks import Band, Series
from fleet.charts.paper import probability_paper
from fleet.results.outcome import Outcome


class Charts:
    """Each figure is made when a template first asks for it."""

    def __init__(self, outcome: Outcome, beside: Series | None = None) -> None:
        self.outcome, self._beside = outcome, beside
        self._curve = (outcome.model, outcome.subject.unit, outcome.subject.interval)

    @property
    def _band(self) -> Band | None:
        return None if self.outcome.is_bound_only else self.outcome.bounds

    @cached_property
    def paper(self) -> Figure:
        outcome, subject, data = self.outcome, self.outcome.subject, self.outcome.fit.data
        ranked = data.failures and not data.has_intervals and not data.has_entry
        beside, offer = self._beside, outcome.offer
        if offer and not beside:
            beside = Series(_(offer.model.title), offer.model)
        return probability_paper(
            outcome.fit,
            subject.unit,
            subject.interval,
            name=_("DAE method") if beside and outcome.method.is_dae else "",
            beside=beside,
            bounds=self._band,
            labels=subject.labels,
            rank_confidence=outcome.method.confidence if outcome.bounds and ranked else None,
            # For inspection data the curve takes many sweeps, so it waits for "distributions compared".
            steps=None if data.has_intervals or not data.failures else kaplan_meier(data),
            steps_shown=bool(outcome.contradiction),
        )

    @cached_property
    def design(self) -> Figure:
        return curves.design_against_actual(
            *self._curve, bounds=self._band, safe_zone=not self.outcome.is_bound_only
        )

    @cached_property
    def calculator(self) -> Figure:
        return curves.reliability_calculator(*self._curve)

    @cached_property
    def density(self) -> Figure:
        return curves.density(*self._curve)

    @cached_property
    def cumulative(self) -> Figure:
        return curves.cumulative(*self._curve, bounds=self._band)

    @cached_property
    def hazard(self) -> Figure:
        return curves.hazard_rate(*self._curve)
