"""Tables that sort, page and download. Pass one in the context of `fleet.ui.pages.page`."""

import html
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import django_tables2 as tables
from django.utils.html import strip_tags
from django.utils.safestring import SafeString

from fleet.ui import formats

NUMERIC = {"th": {"class": "numeric"}, "td": {"class": "numeric"}}


class Table(tables.Table):
    """`name` tells a page's tables apart in the URL, and names the downloaded file."""

    per_page = 50
    keep_columns = False
    # By column, the glossary's key for a heading that explains itself.
    terms: dict[str, str] = {}
    # By the column that starts it, a heading over that column and those up to the next.
    column_groups: dict[str, Any] = {}

    def __init__(self, name: str, data: Any, **options: Any) -> None:
        options.setdefault("default", formats.MISSING)
        super().__init__(data, prefix=f"{name}-", template_name="ui/table.html", **options)
        self.name = name

    @cached_property
    def is_stacked(self) -> bool:
        """On a phone, a wide table of words reads best row by row. One of figures must keep its columns."""
        worded = [column for column in self.columns if "numeric" not in (column.attrs["td"]["class"] or "")]
        return not self.keep_columns and len(self.columns) >= 4 and len(worded) >= 3

    @cached_property
    def group_headings(self) -> list[dict[str, Any]]:
        headings: list[dict[str, Any]] = []
        for column in self.columns if self.column_groups else ():
            if column.name in self.column_groups or not headings:
                headings.append({"label": self.column_groups.get(column.name, ""), "span": 0})
            headings[-1]["span"] += 1
        return headings

    def export_rows(self) -> Iterator[list[Any]]:
        """The header, then every row as plain values. A very long table overrides this for speed."""
        for row in self.as_values():
            yield [
                html.unescape(strip_tags(cell)).strip() if isinstance(cell, SafeString) else cell
                for cell in row
            ]


class ValueColumn(tables.Column):
    """Shown formatted, downloaded as the value itself."""

    def value(self, value: Any) -> Any:
        return value


class NumberColumn(ValueColumn):
    def __init__(self, verbose_name: Any = None, decimals: int | None = None, **options: Any) -> None:
        super().__init__(verbose_name, attrs=NUMERIC, **options)
        self.decimals = decimals

    def render(self, value: float | str) -> str:
        return value if isinstance(value, str) else formats.number(value, self.decimals)


class PercentColumn(NumberColumn):
    def render(self, value: float | str) -> str:
        return formats.percent(value, 1 if self.decimals is None else self.decimals)


class RoughColumn(NumberColumn):
    def render(self, value: float | str) -> str:
        return formats.rough(value)


class ShareColumn(NumberColumn):
    def render(self, value: float | str) -> str:
        return formats.share(value)


class DateColumn(ValueColumn):
    def __init__(self, verbose_name: Any = None, **options: Any) -> None:
        super().__init__(verbose_name, attrs={"td": {"class": "text-nowrap"}}, **options)

    def render(self, value: Any) -> str:
        return formats.day(value)


class DateTimeColumn(DateColumn):
    def render(self, value: Any) -> str:
        return formats.moment(value)


class MessageColumn(tables.Column):
    def __init__(self, verbose_name: Any = None, **options: Any) -> None:
        super().__init__(verbose_name, orderable=False, **options)

    def render(self, value: Any) -> str:
        return formats.say(value)
