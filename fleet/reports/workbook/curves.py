"""Items 7 to 10: the curves, as formulas of the parameters' cells, each beside its chart."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _

from analysis import LifeModel, Weibull
from fleet.charts.curves import last_age_shown
from fleet.charts.marks import CHARACTERISTIC_SHARE, WARRANTY_SHARE, age_title
from fleet.reports.workbook.charts import ROWS_HIGH, Plotted, add_chart
from fleet.reports.workbook.sheets import Formula, Styled, Worksheet

_STEPS = 30
_CHART_COLUMN = 4
_SHARE_AXIS = {"min": 0, "max": 1, "num_format": "0%"}


@dataclass(frozen=True)
class Curves:
    sheet: Worksheet
    model: LifeModel
    cells: Mapping[str, str]
    """The address of each parameter, and of "tbo" if there is one."""
    unit: str
    interval: float | None

    def write(self) -> dict[int, int]:
        """Returns the row at which each item starts."""
        starts = {}
        for item, write in enumerate(
            (self._design, self._calculator, self._density, self._cumulative), start=7
        ):
            starts[item] = self.sheet.next_row
            write()
            self.sheet.next_row = max(self.sheet.next_row, starts[item] + ROWS_HIGH) + 1
        return starts

    def _law(self, name: str, **places: str) -> str:
        return getattr(self.model.formulas, name).format(**self.cells, **places)

    def _age(self, share_cell: str, share: float) -> Styled:
        """A plain value where a spreadsheet has no formula for it."""
        age = float(self.model.quantile(share))
        if not math.isfinite(age):
            return Styled(_("Not reached"), "")
        live = self.model.formulas.age
        return Styled(Formula("=" + self._law("age", p=share_cell), age) if live else age, "two")

    def _reliability(self, row: int, age: float) -> Styled:
        return Styled(
            Formula("=" + self._law("reliability", t=f"A{row}"), self.model.reliability(age)), "five"
        )

    def _failure(self, row: int, age: float) -> Styled:
        return Styled(Formula("=1-" + self._law("reliability", t=f"A{row}"), self.model.cdf(age)), "five")

    def _design_reliability(self, row: int, age: float) -> Styled | None:
        if not self.interval:
            return None
        return Styled(Formula(f"=EXP(-A{row}/{self.cells['tbo']})", math.exp(-age / self.interval)), "five")

    def _table(self, *columns: Callable[[int, float], Any], from_zero: bool = True) -> tuple[int, int]:
        first = self.sheet.next_row
        for age in _round_ages(last_age_shown(self.model, self.interval))[0 if from_zero else 1 :]:
            self.sheet.line(age, *(column(self.sheet.next_row + 1, age) for column in columns))
        return first, self.sheet.next_row - 1

    def _chart(self, top: int, title: str, y: dict[str, Any], *series: Plotted) -> None:
        x = {"name": age_title(self.unit), "min": 0, "num_format": "General"}
        add_chart(self.sheet, (top + 1, _CHART_COLUMN), title, x, y, series)

    def _design(self) -> None:
        sheet = self.sheet
        top = sheet.line(_("7. Design against actual reliability"), style="heading")
        names = [_("Actual reliability"), *([_("Design reliability")] if self.interval else [])]
        sheet.header(age_title(self.unit), *names)
        rows = self._table(self._reliability, self._design_reliability)
        sheet.line()
        marks = {_("Warranty life (B5)"): WARRANTY_SHARE, _("Median"): 0.5}
        if isinstance(self.model, Weibull):
            marks["α"] = CHARACTERISTIC_SHARE
        marks = {name: share for name, share in marks.items() if share < self.model.ever_failing}
        first_mark = sheet.next_row
        for name, share in marks.items():
            row, age = sheet.next_row + 1, float(self.model.quantile(share))
            found = self._age(f"(1-B{row})", share)
            sheet.line(found, Styled(1 - share, "five"), self._design_reliability(row, age), name)
        lines = [Plotted(name, *rows, 0, column) for column, name in enumerate(names, start=1)]
        points = Plotted(" ", first_mark, sheet.next_row - 1, 0, 1, points=True, labels=list(marks))
        self._chart(top, _("Design against actual reliability"), _SHARE_AXIS, *lines, *[points] * bool(marks))

    def _calculator(self) -> None:
        sheet = self.sheet
        top = sheet.line(_("8. Reliability calculator"), style="heading")
        names = _("Reliability"), _("Failure")
        sheet.header(age_title(self.unit), *names)
        typical = self.model.quantile(self.model.ever_failing / 2)
        age, row = self.interval or float(f"{typical:.2g}"), sheet.next_row + 1
        sheet.line(
            Styled(age, "input"), self._reliability(row, age), self._failure(row, age), _("← type an age")
        )
        row = sheet.next_row + 1
        if self.model.formulas.age:
            share = Styled(Formula(f"=1-B{row}", 0.1), "five")
            sheet.line(self._age(f"C{row}", 0.1), Styled(0.9, "input"), share, _("← type an R"))
        sheet.line()
        rows = self._table(self._reliability, self._failure)
        lines = [Plotted(name, *rows, 0, column) for column, name in enumerate(names, start=1)]
        self._chart(top, _("Reliability calculator"), _SHARE_AXIS, *lines)

    def _density(self) -> None:
        top = self.sheet.line("9. PDF", style="heading")
        self.sheet.header(age_title(self.unit), "f(t)")

        def density(row: int, age: float) -> Formula:
            return Formula("=" + self._law("density", t=f"A{row}"), self.model.pdf(age))

        rows = self._table(density, from_zero=False)
        self._chart(top, _("PDF: the ages at which units fail"), {"min": 0}, Plotted("f(t)", *rows, 0, 1))

    def _cumulative(self) -> None:
        top = self.sheet.line("10. CDF", style="heading")
        self.sheet.header(age_title(self.unit), "F(t)")
        rows = self._table(self._failure)
        self._chart(
            top, _("CDF: how many have failed by each age"), _SHARE_AXIS, Plotted("F(t)", *rows, 0, 1)
        )


def _round_ages(last: float) -> list[float]:
    """From 0 in at most _STEPS round steps, the first split up because a small β falls steeply there."""
    power = 10.0 ** math.floor(math.log10(last / _STEPS))
    step = next(power * each for each in (1, 2, 2.5, 5, 10) if power * each * _STEPS >= last)
    steps = [0, 0.02, 0.1, 0.2, 0.5, *range(1, math.ceil(last / step) + 1)]
    return [float(f"{step * each:.12g}") for each in steps]
