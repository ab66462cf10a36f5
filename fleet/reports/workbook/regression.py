"""Items 5 and 6: the data prepared for regression, and Excel's summary output, as live formulas.

The units stand in columns N to Q as they were logged, and are sorted from there by formula, so that a
changed age finds its new rank.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _

from analysis import Fit, RankRow, rank_table, regression_summary
from analysis.working import Coefficient
from fleet.reports.workbook.charts import Plotted, add_chart
from fleet.reports.workbook.sheets import Formula, Styled, Worksheet

MOST_LIVE_ROWS = 2000
_Y = "ln(ln(1/(1 − Median Rank)))"
# Rows from the heading of item 5 to its first unit, and from that of item 6 to each of its parts.
_TO_FIRST_UNIT = 3
_TO_STATISTICS, _TO_ANOVA, _TO_COEFFICIENTS, _TO_PARAMETERS, _TO_RESIDUALS = 2, 9, 14, 16, 20

# The address of the age of each row of the fitted data, by its index in the input; None for a plain value.
AgeAddress = Callable[[int], str] | None


def can_be_live(fit: Fit) -> bool:
    """Whether the fit is the DAE method's, on few enough rows for formulas that sort."""
    options, data = fit.options, fit.data
    is_dae = (options.distribution, options.method, options.ranks) == ("weibull", "rry", "bernard")
    is_dae = is_dae and fit.is_one_weibull
    return (
        is_dae and not data.has_intervals and len(fit.plotted_data) <= MOST_LIVE_ROWS and len(fit.points) >= 3
    )


@dataclass(frozen=True)
class Regression:
    """Rows here are numbered as in a formula, from 1. `start` is that of the heading of item 5."""

    fit: Fit
    start: int

    @cached_property
    def ranks(self) -> Sequence[RankRow]:
        return rank_table(self.fit)

    @property
    def first(self) -> int:
        return self.start + _TO_FIRST_UNIT

    @property
    def last(self) -> int:
        return self.first + len(self.ranks) - 1

    @property
    def summary_start(self) -> int:
        return self.last + 2

    @property
    def results(self) -> dict[str, str]:
        at = self.summary_start
        return {
            "beta": f"B{at + _TO_PARAMETERS}",
            "alpha": f"B{at + _TO_PARAMETERS + 1}",
            "r_squared": f"B{at + _TO_STATISTICS + 1}",
        }

    def _column(self, letter: str) -> str:
        return f"${letter}${self.first}:${letter}${self.last}"

    def write_ranks(self, sheet: Worksheet, age_address: AgeAddress) -> None:
        sheet.line(_("5. Data prepared for regression"), style="heading")
        sheet.line("n", Formula(f"=SUM({self._column('P')})", self.fit.plotted_data.units), style="label")
        sheet.header(
            *(_("Age"), "F/S", _("Quantity"), "Rank", "Reverse Rank", "Adjusted Rank", "Median Rank"),
            *("1/(1 − Median Rank)", _Y, _("ln(age)"), _("Failure number"), _("Line"), None),
            *(_("Age as logged"), "F/S", _("Quantity"), _("Line")),
        )
        logged = sorted(range(len(self.ranks)), key=lambda place: self.ranks[place].row)
        failures = 0
        for place, rank in enumerate(self.ranks):
            failures += rank.failed
            unit = self.ranks[logged[place]]
            row = self.first + place
            age = (
                Formula(f"={age_address(unit.row)}", unit.time) if age_address else Styled(unit.time, "input")
            )
            sheet.line(
                *self._sorted_cells(row, rank, failures),
                *(place + 1, None, age, Styled("F" if unit.failed else "S", "centred"), unit.count),
                Formula(self._line_formula(row, unit.failed), logged[place] + 1),
            )
        sheet.line()

    def _line_formula(self, row: int, failed: bool) -> str:
        """Where a logged unit stands once sorted: by age, failures first, the smaller quantity, as logged."""
        ages, states, quantities = map(self._column, "NOP")
        terms = [
            f"--({ages}<N{row})",
            *([] if failed else [f'({ages}=N{row})*({states}="F")']),
            f"({ages}=N{row})*({states}=O{row})*({quantities}<P{row})",
            "*".join(f"(${letter}${self.first}:{letter}{row}={letter}{row})" for letter in "NOP"),
        ]
        return "=" + "+".join(f"SUMPRODUCT({term})" for term in terms)

    def _sorted_cells(self, row: int, rank: RankRow, failures: int) -> list[Any]:
        n, above = f"$B${self.start + 1}", self.first - 1

        def picked(letter: str) -> str:
            return f"=INDEX({self._column(letter)},MATCH(L{row},{self._column('Q')},0))"

        def of_a_failure(formula: str, value: float | None) -> Formula:
            return Formula(f'=IF(B{row}="F",{formula},"–")', value)

        previous = f"MAX(F${above}:F{row - 1})"
        adjusted = f"(E{row}*{previous}+{n}+1)/(E{row}+1)"
        if len(self.fit.points) < self.fit.failures:
            # A group plots once, at its last unit: the same step, taken once for each of its units.
            adjusted = f"{previous}+C{row}*({n}+1-{previous})/(E{row}+C{row})"
        return [
            Formula(picked("N"), rank.time),
            Styled(Formula(picked("O"), "F" if rank.failed else "S"), "centred"),
            Formula(picked("P"), rank.count),
            Formula(f"=SUM(C${self.first}:C{row})", rank.order),
            Formula(f"={n}-D{row}+1", rank.reverse_rank),
            Styled(of_a_failure(adjusted, rank.adjusted_rank), "four"),
            Styled(of_a_failure(f"(F{row}-0.3)/({n}+0.4)", rank.median_rank), "six"),
            of_a_failure(f"1/(1-G{row})", rank.inverse_reliability),
            of_a_failure(f"LN(LN(H{row}))", rank.y),
            of_a_failure(f"LN(A{row})", rank.x),
            of_a_failure(f"MAX(K${above}:K{row - 1})+1", failures if rank.failed else None),
        ]

    def write_summary(self, sheet: Worksheet) -> None:
        """In the layout and words of Excel's Analysis ToolPak, which the DAE's template follows."""
        found, at = regression_summary(self.fit), self.summary_start
        stats, anova, terms = at + _TO_STATISTICS, at + _TO_ANOVA, at + _TO_COEFFICIENTS
        first, last = at + _TO_RESIDUALS, at + _TO_RESIDUALS + found.observations - 1
        x, y = (f"${letter}${first}:${letter}${last}" for letter in "DE")
        error, count, freedom = f"B{stats + 3}", f"B{stats + 4}", f"$B${anova + 1}"

        sheet.line(_("6. Regression summary with β and α"), style="heading")
        sheet.header("Regression Statistics", " ")
        sheet.line("Multiple R", Formula(f"=SQRT(B{stats + 1})", found.multiple_r))
        sheet.line("R Square", Styled(Formula(f"=RSQ({y},{x})", found.r_squared), "result"))
        sheet.line(
            "Adjusted R Square",
            Formula(f"=1-(1-B{stats + 1})*({count}-1)/({count}-2)", found.adjusted_r_squared),
        )
        sheet.line("Standard Error", Formula(f"=SQRT(D{anova + 1})", found.standard_error))
        sheet.line("Observations", Formula(f"=COUNT({y})", found.observations))
        sheet.line()
        sheet.header("ANOVA", "df", "SS", "MS", "F", "Significance F")
        explained, residual = found.regression, found.residual
        sheet.line(
            *("Regression", 1, Formula(f"=C{anova + 2}-C{anova + 1}", explained.ss)),
            Formula(f"=C{anova}/B{anova}", explained.ms),
            _unless_exact(f"D{anova}/D{anova + 1}", error, explained.f),
            _unless_exact(f"FDIST(E{anova},B{anova},{freedom})", error, explained.significance_f),
        )
        sheet.line(
            *(
                "Residual",
                Formula(f"={count}-2", residual.df),
                Formula(f"=SUMSQ(C{first}:C{last})", residual.ss),
            ),
            Formula(f"=C{anova + 1}/{freedom}", residual.ms),
        )
        sheet.line("Total", Formula(f"={count}-1", found.total.df), Formula(f"=DEVSQ({y})", found.total.ss))
        sheet.line()
        sheet.header(" ", "Coefficients", "Standard Error", "t Stat", "P-value", "Lower 95%", "Upper 95%")

        def coefficient(name: str, row: int, value: str, spread: str, figures: Coefficient) -> None:
            margin = f"TINV(0.05,{freedom})*C{row}"
            sheet.line(
                *(name, Formula(value, figures.value), Formula(spread, figures.standard_error)),
                _unless_exact(f"B{row}/C{row}", error, figures.t_stat),
                _unless_exact(f"TDIST(ABS(D{row}),{freedom},2)", error, figures.p_value),
                *(Formula(f"=B{row}-{margin}", figures.lower), Formula(f"=B{row}+{margin}", figures.upper)),
            )

        assert found.intercept
        intercept_error = f"={error}*SQRT(1/{count}+AVERAGE({x})^2/DEVSQ({x}))"
        coefficient("Intercept", terms, f"=INTERCEPT({y},{x})", intercept_error, found.intercept)
        coefficient("X Variable 1", terms + 1, f"=SLOPE({y},{x})", f"={error}/SQRT(DEVSQ({x}))", found.slope)
        beta, alpha = self.fit.parameters["beta"], self.fit.parameters["alpha"]
        sheet.line("Beta (Shape Parameter)", Formula(f"=B{terms + 1}", beta), style="result")
        sheet.line(
            "Alpha (Characteristic Life)", Formula(f"=EXP(-B{terms}/B{terms + 1})", alpha), style="result"
        )
        sheet.line()
        sheet.header("Observation", "Predicted Y", "Residuals", "X", "Y")
        failures = [rank for rank in self.ranks if rank.failed]
        for row, point, rank in zip(range(first, last + 1), found.residuals, failures, strict=True):
            line = f"MATCH(A{row},{self._column('K')},0)"
            sheet.line(
                point.observation,
                Formula(f"=$B${terms}+$B${terms + 1}*D{row}", point.predicted),
                Formula(f"=E{row}-B{row}", point.residual),
                Formula(f"=INDEX({self._column('J')},{line})", rank.x),
                Formula(f"=INDEX({self._column('I')},{line})", rank.y),
            )
        sheet.line()

    def add_plot(self, sheet: Worksheet, corner: tuple[int, int]) -> None:
        first = self.summary_start + _TO_RESIDUALS - 1
        rows = first, first + len(self.fit.points) - 1
        series = [Plotted(_("Failures"), *rows, 3, 4, points=True), Plotted(_("Fitted line"), *rows, 3, 1)]
        plain = {"num_format": "General"}
        add_chart(
            sheet, corner, _("Weibull plot"), {"name": _("ln(age)")} | plain, {"name": _Y} | plain, series
        )


def _unless_exact(formula: str, standard_error: str, value: float | None) -> Formula:
    """Points that lie exactly on the line would divide by zero."""
    return Formula(f'=IF({standard_error}>0,{formula},"–")', value)
