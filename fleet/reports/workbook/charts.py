"""Native Excel charts."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from fleet.charts.figure import BLUE, ORANGE
from fleet.reports.workbook.sheets import Worksheet

ROWS_HIGH = 19
_SIZE = {"width": 680, "height": 20 * ROWS_HIGH - 10}
_GRID = {"visible": True, "line": {"color": "#E4E8ED"}}


class Plotted(NamedTuple):
    """Rows `first` to `last` of two columns, as a line or as points."""

    name: str
    first: int
    last: int
    x_column: int
    y_column: int
    points: bool = False
    labels: Sequence[str] = ()


def add_chart(
    sheet: Worksheet,
    corner: tuple[int, int],
    title: str,
    x: dict[str, Any],
    y: dict[str, Any],
    series: Sequence[Plotted],
) -> None:
    chart = sheet.workbook.add_chart({"type": "scatter", "subtype": "straight"})
    strokes = iter([{"color": BLUE}, {"color": "#00845F", "dash_type": "dash"}])
    for each in series:
        look: dict[str, Any]
        if each.points:
            marker = {"type": "circle", "size": 6, "fill": {"color": ORANGE}, "border": {"color": ORANGE}}
            look = {"line": {"none": True}, "marker": marker}
        else:
            look = {"line": next(strokes) | {"width": 2}, "marker": {"type": "none"}}
        if each.labels:
            custom = [{"value": label} for label in each.labels]
            look["data_labels"] = {"value": True, "custom": custom, "position": "right"}
        ranges = {
            name: [sheet.name, each.first, column, each.last, column]
            for name, column in (("categories", each.x_column), ("values", each.y_column))
        }
        chart.add_series({"name": each.name} | ranges | look)
    chart.set_title({"name": title, "name_font": {"size": 12}})
    chart.set_x_axis({"major_gridlines": _GRID, "label_position": "low", "crossing": "min"} | x)
    chart.set_y_axis({"major_gridlines": _GRID, "label_position": "low", "crossing": "min"} | y)
    unnamed = [place for place, each in enumerate(series) if each.labels]
    chart.set_legend({"position": "bottom", "delete_series": unnamed} if len(series) > 1 else {"none": True})
    chart.set_size(_SIZE)
    sheet.native.insert_chart(*corner, chart, {"x_offset": 12, "object_position": 2, "description": title})
