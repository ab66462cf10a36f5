"""Filters and tags that every template has without loading."""

from typing import Any

from django import template
from django.utils.safestring import SafeString

from fleet.ui import formats
from fleet.ui.tables import Table

register = template.Library()

for _format in ("say", "number", "percent", "quantity", "unit_label", "year", "month", "day", "moment"):
    register.filter(_format, getattr(formats, _format))


@register.simple_tag(takes_context=True)
def table(context: template.RequestContext, shown: Table, keep_columns: bool = False) -> SafeString:
    shown.keep_columns = keep_columns
    # Template columns render in the page's context, which holds the request and its CSRF token.
    shown.context = context
    return SafeString(shown.as_html(context.request))


@register.filter
def is_blank(cell: Any) -> bool:
    return str(cell).strip() in ("", formats.MISSING)


@register.inclusion_tag("ui/cautions.html")
def cautions(*lists: Any) -> dict[str, Any]:
    return {"cautions": [message for messages in lists for message in messages or ()]}


@register.filter
def add_class(field: Any, css_class: str) -> SafeString:
    classes = [css_class, field.field.widget.attrs.get("class", ""), "is-invalid" if field.errors else ""]
    return field.as_widget(attrs={"class": " ".join(filter(None, classes))})
