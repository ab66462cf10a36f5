from typing import Any

from django import template

from fleet.charts.figure import Figure

register = template.Library()


@register.inclusion_tag("charts/chart.html")
def chart(figure: Figure, title: str, name: str = "", height: int | None = None) -> dict[str, Any]:
    """`height` is that of the plot in pixels, where the style sheet's will not do."""
    return {"figure": figure, "title": title, "name": name, "height": height}
