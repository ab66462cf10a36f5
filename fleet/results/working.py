"""The working, laid out and rounded as Excel shows it."""

from dataclasses import dataclass
from typing import Any

import django_tables2 as tables
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from analysis import Fit, InputError, Message, RegressionSummary, Weibayes, rank_table, regression_summary
from analysis.messages import gettext_noop
from fleet.ui.tables import NumberColumn, Table

MOST_ROWS = 200_000
_GENERAL_WIDTH = 11
_TOO_LONG = Message(
    "working-too-long",
    gettext_noop("The working is shown for at most %(limit)s rows. Narrow the data to see it."),
    {"limit": f"{MOST_ROWS:,}"},
)
_NORMAL_Y = "NORM.S.INV(Median Rank)"
_WEIBULL_Y = "ln(ln(1/(1 − Median Rank)))"


def as_excel_shows(value: float) -> str:
    """Excel's General format in a wide column: eleven characters, besides the sign."""
    if value == 0:
        return "0"
    if 1e-4 <= abs(value) < 1e11:
        decimals = max(_GENERAL_WIDTH - 1 - len(str(int(abs(value)))), 0)
        text = f"{value:.{decimals}f}"
        return text.rstrip("0").rstrip(".") if decimals else text
    digits, exponent = f"{value:.5E}".split("E")
    return f"{digits.rstrip('0').rstrip('.')}E{exponent}"


class ExcelColumn(NumberColumn):
    def render(self, value: float | str) -> str:
        return value if isinstance(value, str) else as_excel_shows(value)


class WorkingTable(Table):
    """Its order is part of the method, so it does not sort."""

    per_page = 35

    def __init__(self, name: str, data: Any, **options: Any) -> None:
        super().__init__(name, data, orderable=False, default="", **options)


# Headings that Excel or the DAE template print in English stay English in every language.
class RankTable(WorkingTable):
    time = ExcelColumn(_("Age"))
    failed = tables.Column("F/S")
    count = NumberColumn(_("Count"))
    order = ExcelColumn("Rank")
    reverse_rank = ExcelColumn("Reverse Rank")
    adjusted_rank = ExcelColumn("Adjusted Rank")
    median_rank = NumberColumn("Median Rank", 6)
    inverse_reliability = ExcelColumn("1/(1 − Median Rank)")

    def render_failed(self, value: bool) -> str:
        return "F" if value else "S"


class StatisticsTable(WorkingTable):
    label = tables.Column("Regression Statistics")
    value = ExcelColumn(_("Value"))


class AnovaTable(WorkingTable):
    label = tables.Column("ANOVA")
    df = ExcelColumn("df")
    ss = ExcelColumn("SS")
    ms = ExcelColumn("MS")
    f = ExcelColumn("F")
    significance_f = ExcelColumn("Significance F")


class CoefficientTable(WorkingTable):
    label = tables.Column(_("Term"))
    value = ExcelColumn("Coefficients")
    standard_error = ExcelColumn("Standard Error")
    t_stat = ExcelColumn("t Stat")
    p_value = ExcelColumn("P-value")
    lower = ExcelColumn("Lower 95%")
    upper = ExcelColumn("Upper 95%")


class ResidualTable(WorkingTable):
    observation = ExcelColumn("Observation")
    predicted = ExcelColumn("Predicted Y")
    residual = ExcelColumn("Residuals")


@dataclass(frozen=True)
class Working:
    """`tables` go into the top level of the page's context. `notes` say why some are absent."""

    tables: dict[str, Table]
    parameters: list[tuple[str, str]]
    notes: list[Message]


def working_of(fit: Fit) -> Working:
    if len(fit.plotted_data) > MOST_ROWS:
        return Working({}, [], [_TOO_LONG])
    found, notes = {}, []
    try:
        found["rank_table"] = _rank_table(fit)
    except InputError as error:
        notes.append(error.message)
    try:
        found |= _summary_tables(regression_summary(fit))
    except InputError as error:
        notes.append(error.message)
    names = {"beta": "Beta (or Shape Parameter)", "alpha": "Alpha (or Characteristic Life)"}
    lines = [(names.get(name, name.title()), as_excel_shows(value)) for name, value in fit.parameters.items()]
    if fit.options.method == "mle":
        lines.append((gettext("Log-likelihood"), as_excel_shows(fit.log_likelihood)))
    return Working(found, lines, notes)


def weibayes_working(found: Weibayes) -> Working:
    lines = {"β": found.beta, gettext("Degrees of freedom ν"): found.degrees_of_freedom}
    if found.model:
        lines["α = (Σ t^β / r)^(1/β)"] = found.model.parameters["alpha"]
    lines[gettext("Lower bound") + " = (2 Σ t^β / χ²)^(1/β)"] = found.lower_model.parameters["alpha"]
    return Working({}, [(label, as_excel_shows(value)) for label, value in lines.items()], [])


def _rank_table(fit: Fit) -> Table:
    age, log_age = gettext("Age"), gettext("ln(age)")
    x, y = {
        "weibull": (log_age, _WEIBULL_Y),
        "weibull3": (gettext("ln(age − γ)"), _WEIBULL_Y),
        "exponential": (age, "ln(1/(1 − Median Rank))"),
        "normal": (age, _NORMAL_Y),
        "lognormal": (log_age, _NORMAL_Y),
    }[fit.model.name]
    grouped = fit.plotted_data.units > len(fit.plotted_data)
    return RankTable(
        "ranks",
        rank_table(fit),
        exclude=() if grouped else ("count",),
        extra_columns=[("y", ExcelColumn(f"y = {y}")), ("x", ExcelColumn(f"x = {x}"))],
    )


def _summary_tables(summary: RegressionSummary) -> dict[str, Table]:
    statistics = {
        "Multiple R": summary.multiple_r,
        "R Square": summary.r_squared,
        "Adjusted R Square": summary.adjusted_r_squared,
        "Standard Error": summary.standard_error,
        "Observations": summary.observations,
    }
    anova = {"Regression": summary.regression, "Residual": summary.residual, "Total": summary.total}
    terms = {"Intercept": summary.intercept, "X Variable 1": summary.slope}

    def labelled(rows: dict[str, Any]) -> list[dict[str, Any]]:
        return [{"label": label} | vars(row) for label, row in rows.items() if row]

    lines = [{"label": label, "value": value} for label, value in statistics.items()]
    return {
        "statistics_table": StatisticsTable("regression", lines),
        "anova_table": AnovaTable("anova", labelled(anova)),
        "coefficient_table": CoefficientTable("coefficients", labelled(terms)),
        "residual_table": ResidualTable("residuals", summary.residuals),
    }
