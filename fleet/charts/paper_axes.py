"""The ruling of probability paper: where ages and percentages fall, and which of them are labelled."""

import math
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from django.utils.translation import gettext as _

from analysis import LifeModel
from analysis.arrays import Floats
from fleet.charts.figure import axis
from fleet.charts.marks import CHARACTERISTIC_SHARE, age_title
from fleet.ui.formats import number

# In order of precedence: a percentage is left unlabelled if it would crowd an earlier one.
_PERCENTS = (10, 1, 99, 90, 50, 0.1, 99.9, 5, 20, 30, 2, 80, 95, 0.5, 0.2, 0.01, 1e-3, 1e-4, 1e-5, 1e-6, 1e-8)
_CLOSEST_LABELS = 0.05
_MOST_AGE_LABELS = 9
_WIDEST_DECADES = 250


@dataclass(frozen=True)
class Paper:
    """`left` and `right` are ages beyond the model's minimum life; `bottom` and `top` are heights."""

    model: LifeModel
    left: float
    right: float
    bottom: float
    top: float

    @classmethod
    def holding(cls, model: LifeModel, ages: Floats, shares: Floats) -> Self:
        """Paper with room for these ages and shares failed."""
        bottom, top = model.paper_y([shares.min(), shares.max()])
        margin = 0.06 * (top - bottom)
        ages = ages[np.isfinite(ages)] - model.minimum_life
        if model.log_paper:
            decades = np.log10(ages[ages > 0]).clip(-_WIDEST_DECADES, _WIDEST_DECADES)
            first, last = (decades.min(), decades.max()) if len(decades) else (0.0, 1.0)
            room = max(0.08 * (last - first), 0.05)
            left, right = 10 ** (first - room), 10 ** (last + room)
        else:
            room = 0.08 * np.ptp(ages) or 0.1 * abs(ages[0]) or 1.0
            left, right = max(ages.min() - room, 0.0) if model.free_scale else 0.0, ages.max() + room
        return cls(model, float(left), float(right), float(bottom - margin), float(top + margin))

    def x(self, ages: Any) -> Any:
        return ages - self.model.minimum_life

    def y(self, shares: Floats) -> Floats:
        """Shares of 0 and 1 lie infinitely far off; they are held beyond the edge so that bands close."""
        height = self.top - self.bottom
        return np.clip(self.model.paper_y(shares), self.bottom - 3 * height, self.top + 3 * height)

    def across(self, ages: Any) -> Any:
        """0 at the left edge and 1 at the right; below 0 for an age that the paper cannot show."""
        if not self.model.log_paper:
            return (ages - self.left) / (self.right - self.left)
        places = np.log(np.maximum(self.x(ages), self.left / 2)) - math.log(self.left)
        return places / (math.log(self.right) - math.log(self.left))

    def even_ages(self, count: int) -> Floats:
        spacing = np.geomspace if self.model.log_paper else np.linspace
        return spacing(self.left, self.right, count) + self.model.minimum_life

    def age_axis(self, unit: str) -> dict[str, Any]:
        title = age_title(unit)
        if self.model.minimum_life:
            values = {"age": title, "gamma": number(self.model.minimum_life)}
            title = _("%(age)s, less the minimum life of %(gamma)s") % values
        if not self.model.log_paper:
            return axis(title, range=[self.left, self.right], exponentformat="none")
        ends = [math.log10(self.left), math.log10(self.right)]
        ticks = self._age_ticks(*ends)
        labelled = {"tickvals": ticks, "ticktext": [number(tick) for tick in ticks]} if len(ticks) > 2 else {}
        ruling = {"showgrid": ends[1] - ends[0] < 7, "dtick": "D1", "gridcolor": "#f0f2f5"}
        return axis(title, type="log", range=ends, minor=ruling, **labelled)

    def percent_axis(self) -> dict[str, Any]:
        characteristic = (round(100 * CHARACTERISTIC_SHARE, 1),) if self.model.on_weibull_paper else ()
        ticks: dict[float, str] = {}
        for percent in characteristic + _PERCENTS:
            height = self.model.paper_y(percent / 100)
            clear = all(abs(height - other) > _CLOSEST_LABELS * (self.top - self.bottom) for other in ticks)
            if clear and self.bottom <= height <= self.top:
                ticks[height] = f"{np.format_float_positional(float(percent), trim='-')}%"
        labels = {"tickvals": list(ticks), "ticktext": list(ticks.values())}
        return axis(_("Percent failed"), range=[self.bottom, self.top], **labels)

    def _age_ticks(self, first: float, last: float) -> list[float]:
        decades = range(math.floor(first), math.ceil(last) + 1)
        for steps in ((1, 1.5, 2, 3, 4, 5, 6, 8), (1, 2, 5), (1, 3), (1,)):
            ticks = [float(f"{step}e{decade}") for decade in decades for step in steps]
            ticks = [tick for tick in ticks if self.left <= tick <= self.right]
            if len(ticks) <= _MOST_AGE_LABELS:
                break
        return ticks[:: len(ticks) // (_MOST_AGE_LABELS + 1) + 1]
