"""The tables of a result other than its working."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

import django_tables2 as tables
import numpy as np
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from analysis import Exponential, LifeModel, Message
from analysis.arrays import Floats
from fleet.charts.marks import age_title
from fleet.results.outcome import Outcome
from fleet.ui.formats import number, unit_label
from fleet.ui.tables import MessageColumn, NumberColumn, PercentColumn, Table


def share_text(share: float) -> str:
    """A percentage that reads 0% or 100% only if it is."""
    for decimals in (2, 4, 6):
        if share in (0, 1) or round(100 * share, decimals) not in (0, 100):
            return f"{number(100 * share, decimals)}%"
    return "> 99.9999%" if share > 0.5 else "< 0.0001%"


class ShareColumn(PercentColumn):
    def render(self, value: Any) -> str:
        return share_text(value)


class AgeColumn(NumberColumn):
    """An age that the user chose, which is shown back unrounded."""

    def render(self, value: Any) -> str:
        return f"{value:,.10g}"


def with_unit(label: Any, unit: str) -> str:
    return f"{label} ({unit_label(unit)})" if unit else str(label)


def table_of(name: str, rows: list[dict[str, Any]], columns: Mapping[str, tables.Column]) -> Table:
    """An unsorted table of those columns in which some row has a value."""
    used = [(key, column) for key, column in columns.items() if any(r.get(key) is not None for r in rows)]
    return Table(name, rows, extra_columns=used, orderable=False)


def design_table(interval: float, unit: str) -> Table:
    """By tenths of the TBO, as the DAE lays it out."""
    ages = interval * np.arange(16) / 10
    rows = [{"age": age, "design": math.exp(-age / interval)} for age in ages.tolist()]
    return table_of(
        "design", rows, {"age": AgeColumn(age_title(unit)), "design": ShareColumn(_("Design reliability"))}
    )


def ages_table(outcome: Outcome, ages: Floats) -> Table:
    unit, interval, surviving = outcome.subject.unit, outcome.subject.interval, outcome.reliability(ages)
    values = {
        "age": ages,
        "reliability": surviving.value,
        "lower": surviving.lower,
        "upper": surviving.upper,
        "failed": None if outcome.is_bound_only else outcome.model.cdf(ages),
        "hazard": None if outcome.is_bound_only else outcome.model.hazard(ages),
        "design": Exponential(1 / interval).reliability(ages) if interval else None,
    }
    known = {name: column.tolist() for name, column in values.items() if column is not None}
    rate = f"{gettext('Failure rate')} (1 / {unit_label(unit)})" if unit else gettext("Failure rate")
    columns = {
        "age": AgeColumn(age_title(unit)),
        "reliability": ShareColumn(_("Reliability")),
        "lower": ShareColumn(_("Lower bound")),
        "upper": ShareColumn(_("Upper bound")),
        "failed": ShareColumn(_("Percent failed")),
        "hazard": NumberColumn(rate),
        "design": ShareColumn(_("Design reliability")),
    }
    rows = [dict(zip(known, row, strict=True)) for row in zip(*known.values(), strict=True)]
    table = table_of("ages", rows, columns)
    table.per_page = max(len(rows), 1)
    return table


def parameter_columns(models: Iterable[LifeModel], unit: str) -> dict[str, tables.Column]:
    return {
        name: NumberColumn(with_unit(symbol, unit if kind == "age" else ""), 2 if kind == "shape" else None)
        for model in models
        for name, (symbol, _label, kind) in model.terms.items()
    }


def fits_table(name: str, fits: list[tuple[str, Outcome | Message]], unit: str) -> Table:
    """Several named fits, a row each. One with no result gives its reason."""
    rows = [{"fit": title} | _figures(found) for title, found in fits]
    columns = {
        "fit": tables.Column(_("Fit")),
        "failures": NumberColumn(_("Failures")),
        "suspensions": NumberColumn(_("Suspensions")),
        **parameter_columns([found.model for _title, found in fits if isinstance(found, Outcome)], unit),
        "r_squared": NumberColumn("R²", 3),
        "b10": NumberColumn(with_unit("B10", unit)),
        "mean": NumberColumn(with_unit(_("Mean life"), unit)),
        "reason": MessageColumn(_("Why there is no result")),
    }
    return table_of(name, rows, columns)


def _figures(found: Outcome | Message) -> dict[str, Any]:
    if isinstance(found, Message):
        return {"reason": found}
    counts = {
        "failures": found.fit.failures,
        "suspensions": found.fit.suspensions,
        "r_squared": found.fit.r_squared,
    }
    return counts | found.model.parameters | {"b10": found.model.b_life(10), "mean": found.model.mean}
