"""Rendering a page, or one of its tables as a download."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _
from django_tables2 import RequestConfig

from analysis.messages import InputError
from fleet.ui.downloads import csv_download, xlsx_download
from fleet.ui.formats import number, say
from fleet.ui.tables import Table

DOWNLOADS = {"csv": (csv_download, 1_000_000), "xlsx": (xlsx_download, 100_000)}


def page(request: HttpRequest, template: str, context: dict[str, Any], status: int = 200) -> HttpResponseBase:
    """Render, sorting and paging each Table in the context from the URL.

    `?download=NAME.csv` or `.xlsx` gives that table instead, so a download always has the page's own
    scope and filters.
    """
    tables = {table.name: table for table in context.values() if isinstance(table, Table)}
    for table in tables.values():
        RequestConfig(request, paginate=False).configure(table)
        # Also for a download: once it is paged, a table counts its rows instead of loading them.
        table.paginate(per_page=table.per_page)
    if "download" in request.GET:
        return _download(request, tables)
    for table in tables.values():
        table.page = table.paginator.get_page(request.GET.get(table.prefixed_page_field))
    return render(request, template, context, status=status)


def refusal(request: HttpRequest, reason: str, status: int = 400) -> HttpResponse:
    return render(request, "ui/refusal.html", {"reason": reason}, status=status)


def refusing_bad_input(view: Callable[..., HttpResponseBase]) -> Callable[..., HttpResponseBase]:
    """For a view with no form to show errors on: bad input gets a page that gives the reason."""

    @wraps(view)
    def guarded(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        try:
            return view(request, *args, **kwargs)
        except ValidationError as error:
            return refusal(request, " ".join(error.messages))
        except InputError as error:
            return refusal(request, say(error.message))

    return guarded


def redirect_back(request: HttpRequest, otherwise: str) -> HttpResponse:
    """Go to the form's `next` address if it is on this site."""
    target = request.POST.get("next", "")
    is_ours = (
        target.startswith("/") and target.isprintable() and url_has_allowed_host_and_scheme(target, None)
    )
    return redirect(target if is_ours else otherwise)


def _download(request: HttpRequest, tables: dict[str, Table]) -> HttpResponseBase:
    name, _dot, extension = request.GET["download"].rpartition(".")
    if name not in tables or extension not in DOWNLOADS:
        raise Http404
    write, most_rows = DOWNLOADS[extension]
    if len(tables[name].rows) > most_rows:
        reason = _("This kind of download holds at most %(limit)s rows. Narrow the filter, or choose CSV.")
        return refusal(request, reason % {"limit": number(most_rows)})
    return write(name, tables[name].export_rows())
