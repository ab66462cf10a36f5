from typing import Any

from django import template
from django.utils.html import format_html
from django.utils.translation import get_language

from fleet.help.contents import USUAL_PAGES
from fleet.help.glossary import terms

register = template.Library()


@register.simple_tag
def term(key: str, label: Any = "") -> str:
    """A term of the glossary that explains itself where it stands."""
    shown = label or terms(get_language())[key].name
    return format_html('<button type="button" class="term"{}>{}</button>', explains(key), shown)


@register.simple_tag
def explains(key: str) -> str:
    """The attribute that makes a link or a button explain a term."""
    return format_html(' data-explain="{}"', terms(get_language())[key].meaning) if key else ""


@register.simple_tag(takes_context=True)
def usual_help(context: template.Context) -> str:
    match = getattr(context.get("request"), "resolver_match", None)
    return USUAL_PAGES.get(match.view_name) or USUAL_PAGES.get(match.namespace, "") if match else ""
