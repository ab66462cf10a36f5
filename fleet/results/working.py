"""The working, laid out and rounded as Excel shows it."""

from dataclasses import dataclass, replace
from typing import Any

import django_tables2 as tables
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from analysis import (
    Fit,
    InputError,
    Message,
    RegressionSummary,
    Weibayes,
    Weibull,
    rank_table,
    regression_summary,
)
from analysis.messages import gettext_noop
from analysis.reliasoft import ranking_working
from fleet.ui.formats import number
from fleet.ui.tables import NumberColumn, Table

MOST_ROWS = 200_000
# Each censored row is a column of the ReliaSoft method's table.
_MOST_RANKING_ROWS = 100
_GENERAL_WIDTH = 11
_TOO_LONG = Message(
    "working-too-long",
    gettext_noop("The working is shown for at most %(limit)s rows. Narrow the data to see it."),
    {"limit": f"{MOST_ROWS:,}"},
)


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


def working_of(fit: Fit, *, rank_bounds: bool = False) -> Working:
    """`rank_bounds` adds the 5% and 95% ranks."""
    data = fit.plotted_data
    if len(data) > MOST_ROWS:
        return Working({}, [], [_TOO_LONG])
    found, notes = {}, []
    try:
        if not data.has_intervals or fit.r_squared is None:
            found["rank_table"] = _rank_table(fit, rank_bounds)
        elif len(data) <= _MOST_RANKING_ROWS:
            found |= _ranking_tables(fit)
        else:
            notes.append(replace(_TOO_LONG, values={"limit": _MOST_RANKING_ROWS}))
    except InputError as error:
        notes.append(error.message)
    try:
        found |= _summary_tables(regression_summary(fit))
    except InputError as error:
        notes.append(error.message)
    names = {"beta": "Beta (or Shape Parameter)", "alpha": "Alpha (or Characteristic Life)"}
    names = names if isinstance(fit.model, Weibull) else {}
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


def _rank_table(fit: Fit, rank_bounds: bool) -> Table:
    model = fit.model
    x = (
        gettext("ln(age − γ)")
        if "gamma" in model.parameters
        else gettext("ln(age)")
        if model.log_paper
        else gettext("Age")
    )
    y = model.law.height if model.free_scale else "ln(1/(1 − Median Rank))"
    columns = [("y", ExcelColumn(f"y = {y}")), ("x", ExcelColumn(f"x = {x}"))]
    if rank_bounds:
        columns += [("lower_rank", NumberColumn("5% Rank", 4)), ("upper_rank", NumberColumn("95% Rank", 4))]
    grouped = fit.plotted_data.units > len(fit.plotted_data)
    return RankTable(
        "ranks",
        rank_table(fit, rank_bounds=rank_bounds),
        exclude=() if grouped else ("count",),
        extra_columns=columns,
    )


def _ranking_tables(fit: Fit) -> dict[str, Table]:
    """The ReliaSoft ranking method: its first pass in full, then the parameters after each."""
    found = ranking_working(fit.plotted_data, fit.options)
    age, count = {"time": NumberColumn(_("Age"), 3)}, {"count": NumberColumn(_("Count"))}

    def table(name: str, columns: dict[str, tables.Column], *values: Any) -> Table:
        rows = [dict(zip(columns, row, strict=True)) for row in zip(*values, strict=True)]
        return WorkingTable(name, rows, extra_columns=list(columns.items()))

    midpoints, points, censored = found.midpoints, found.points, found.censored
    shared = {
        f"row{place}": NumberColumn(
            (
                gettext("%(count)s found failed by %(age)s")
                if failed
                else gettext("%(count)s suspended at %(age)s")
            )
            % {"count": number(units), "age": f"{time:,.10g}"},
            6,
        )
        for place, (failed, units, time) in enumerate(
            zip(censored.failed, censored.count, censored.time, strict=True)
        )
    }
    totals = {
        "sum": NumberColumn(_("Sum of increments"), 6),
        "order": NumberColumn(_("Mean order number"), 6),
    }
    models, rank = [*found.passes, fit.model], {"rank": NumberColumn("Median Rank", 6)}
    names = [gettext("Midpoints"), *map(str, range(1, len(found.passes))), gettext("Settled")]
    parameters = {name: NumberColumn(term.symbol, 6) for name, term in fit.model.terms.items()}
    return {
        "midpoints_table": table(
            "midpoints", count | age | rank, midpoints.count, midpoints.time, midpoints.probability
        ),
        "increments_table": table(
            "increments",
            count | age | shared | totals | rank,
            *(points.count, points.time, *found.increments.T),
            *(found.increments.sum(axis=1), points.adjusted_rank, points.probability),
        ),
        "passes_table": table(
            "passes",
            {"name": tables.Column(_("Pass"))} | parameters,
            names,
            *([model.parameters[name] for model in models] for name in parameters),
        ),
    }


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
