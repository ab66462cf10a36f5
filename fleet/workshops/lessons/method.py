"""The rivets, worked one unit at a time, and then straightened one logarithm at a time."""

import numpy as np
from django.utils.translation import gettext as _

from analysis import RankRow
from analysis.arrays import Floats
from fleet.charts.figure import axis
from fleet.charts.marks import age_title
from fleet.ui.formats import number, share
from fleet.workshops.catalogue import WORKED_EXERCISES, unit_name
from fleet.workshops.drawing import Shown, curve, dots, legend, still_figure

UNITS, MOST_LOGARITHMS = 8, 2
_AGES = np.geomspace(8, 200, 80)


def method(units: int, logarithms: int) -> Shown:
    problem = WORKED_EXERCISES["rivets"].problem()
    rows, model = problem.rows[:units], problem.fit.model
    failures = [row for row in rows if row.failed]
    ages = np.array([row.time for row in failures])
    shares = np.array([row.median_rank for row in failures], dtype=float)
    minutes = age_title(str(unit_name(problem.unit)))
    x, y = [
        (axis(minutes, range=[0, 200]), axis("F", range=[0, 1.02], tickformat=".0%")),
        (axis(minutes, range=[0, 200]), axis("ln(1 / (1 − F))", range=[0, 4])),
        (axis("x = ln(t)", range=[2, 5.4]), axis("y = ln(ln(1 / (1 − F)))", range=[-5, 1.6])),
    ][logarithms]

    def across(times: Floats) -> Floats:
        return np.log(times) if logarithms == MOST_LOGARITHMS else times

    def up(failed: Floats) -> Floats:
        return [failed, -np.log1p(-failed), np.log(-np.log1p(-failed))][logarithms]

    suspended = np.array([row.time for row in rows if not row.failed])
    foot = y["range"][0] + 0.03 * (y["range"][1] - y["range"][0])
    traces = [curve(_("Fitted line"), across(_AGES), up(model.cdf(_AGES)))] if units == UNITS else []
    traces.append(dots(_("Failures"), across(ages), up(shares)))
    traces.append(
        dots(_("Suspensions"), across(suspended), [foot] * len(suspended), "#1b2633", 13, "line-ns")
    )
    texts = {"why_rank": _why_rank(rows), "why_line": _why_line(logarithms)}
    return {"figures": {"working": still_figure(traces, x, y, **legend())}, "texts": texts}


def _why_rank(rows: tuple[RankRow, ...]) -> str:
    row = rows[-1]
    values = {"age": number(row.time)}
    if not row.failed:
        return (
            _(
                "The rivet at %(age)s minutes is suspended. It would have failed later, but we do not "
                "know when. So it gets no point, and its turn is shared among the later places."
            )
            % values
        )
    before = max(each.adjusted_rank or 0 for each in rows[:-1]) if len(rows) > 1 else 0
    rank = row.adjusted_rank or 0
    values |= {"step": number(rank - before, 3), "rank": number(rank, 3), "share": share(row.median_rank)}
    return (
        _(
            "The rivet at %(age)s minutes failed. A suspended rivet may have failed before it, so its "
            "rank rises by %(step)s and not by 1, to %(rank)s. Of all such rivets, about %(share)s fail by "
            "this age."
        )
        % values
    )


def _why_line(logarithms: int) -> str:
    return [
        _("The share failed is F = 1 − exp(−((t / α)^β)). This is a curve, and a ruler cannot fit it."),
        _("One logarithm undoes exp: ln(1 / (1 − F)) = (t / α)^β. The power β still bends it."),
        _(
            "A second logarithm brings the power down: y = β × ln(t) − β × ln(α). Against x = ln(t) this is "
            "a straight line. Its slope is β, and it crosses y = 0 at t = α."
        ),
    ][logarithms]
