"""A badge marks a row; its reason opens on demand."""

from django.utils.html import format_html
from django.utils.safestring import SafeString
from django_stubs_ext import StrOrPromise


def badge(text: StrOrPromise, tone: str = "plain", why: StrOrPromise = "") -> SafeString:
    """`tone` is plain, good, warn, bad or info. The text must carry the meaning without it."""
    if why:
        html = '<button type="button" class="tag tag-{}" data-explain="{}">{}</button>'
        return format_html(html, tone, why, text)
    return format_html('<span class="tag tag-{}">{}</span>', tone, text)
