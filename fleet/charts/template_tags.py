from typing import Any

from django import template

from fleet.charts.figure import Figure

register = template.Library()


@register.inclusion_tag("charts/chart.html")
def chart(figure: Figure, title: str, name: str = "") -> dict[str, Any]:
    return {"figure": figure, "title": title, "name": name}
