"""The pairs of parameters that the data leave plausible."""

from collections.abc import Mapping

from django.utils.translation import gettext as _

from analysis import LifeModel
from analysis.arrays import Floats
from fleet.charts.figure import ORANGE, Figure, axis, figure, label
from fleet.charts.marks import LEGEND_BELOW, line, style_of
from fleet.ui.formats import number, unit_label


def likelihood_contours(
    contours: Mapping[float, Mapping[str, Floats]], model: LifeModel, unit: str = ""
) -> Figure:
    """`contours` holds `fit.contour(confidence)` by confidence; `model` is the estimate to mark."""
    across, up = ("alpha", "beta") if "beta" in model.parameters else ("mu", "sigma")
    terms = model.terms
    hover = f"{terms[across].symbol} %{{x:,.4~r}}<br>{terms[up].symbol} %{{y:,.4~r}}<extra></extra>"
    traces = [
        line(f"{number(100 * confidence)}%", outline[across], outline[up], *style_of(position)[:2])
        for position, (confidence, outline) in enumerate(contours.items())
    ]
    estimate = {"x": [model.parameters[across]], "y": [model.parameters[up]]}
    marker = {"color": ORANGE, "size": 11, "symbol": "x"}
    traces.append({"type": "scatter", "mode": "markers", "name": label(_("This fit")), "marker": marker})
    traces[-1] |= estimate

    def title(name: str) -> str:
        symbol, _label, kind = terms[name]
        return f"{symbol} ({unit_label(unit)})" if unit and kind == "age" else symbol

    # With few failures α's region spans decades.
    wide = across == "alpha" and any(
        each[across].max() > 200 * each[across].min() for each in contours.values()
    )
    return figure(
        [trace | {"hovertemplate": hover} for trace in traces],
        axis(title(across), **({"type": "log", "dtick": 1} if wide else {"exponentformat": "none"})),
        axis(title(up)),
        legend=LEGEND_BELOW,
    )
