"""Filters and tags that every template has without loading."""

from typing import Any

from django import template
from django.forms import BaseForm
from django.template.loader import render_to_string
from django.utils.safestring import SafeString

from fleet.ui import formats
from fleet.ui.badges import badge
from fleet.ui.tables import Table
from fleet.ui.tabs import Tabs

register = template.Library()

_FORMATS = "say number count rough percent share quantity life unit_label year month month_name day moment"
for _format in _FORMATS.split():
    register.filter(_format, getattr(formats, _format))
register.simple_tag(formats.sentences)
register.simple_tag(formats.span)
register.simple_tag(badge)


@register.inclusion_tag("ui/tabs.html")
def tabs(shown: Tabs) -> dict[str, Any]:
    return {"tabs": shown}


@register.inclusion_tag("ui/tile.html")
def tile(
    label: Any, value: Any, unit: str = "", detail: Any = "", term: str = "", name: str = ""
) -> dict[str, Any]:
    """One figure of a `<dl class="figures">`. `term` is the glossary's key for its label."""
    return {"label": label, "value": value, "unit": unit, "detail": detail, "term": term, "name": name}


@register.inclusion_tag("ui/doubt.html")
def doubt(text: Any, url: str = "", button: Any = "") -> dict[str, Any]:
    """Said once on a page, with the button that settles it."""
    return {"text": text, "url": url, "button": button}


@register.simple_block_tag
def folded_filters(content: SafeString, is_open: Any = False, label: Any = "") -> SafeString:
    """The fields of a `<form class="search">`, behind one button."""
    context = {"fields": content, "is_open": is_open, "label": label}
    return render_to_string("ui/folded_filters.html", context)


@register.simple_tag(takes_context=True)
def table(context: template.RequestContext, shown: Table, keep_columns: bool = False) -> SafeString:
    shown.keep_columns = keep_columns
    # Template columns render in the page's context, which holds the request and its CSRF token.
    shown.context = context
    return SafeString(shown.as_html(context.request))


@register.filter
def is_filtered(form: BaseForm) -> bool:
    return any(field.value() for field in form.visible_fields())


@register.filter
def term_of(shown: Table, column: Any) -> str:
    return shown.terms.get(column.name, "")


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
