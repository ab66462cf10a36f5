"""Tabs, each with its own address. Show them with `{% tabs tabs %}`."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple, Self

from django.http import HttpRequest
from django_stubs_ext import StrOrPromise

# A key or an address, a label, and optionally a count to show beside it.
Choice = tuple[str, StrOrPromise] | tuple[str, StrOrPromise, int | None]


class Tab(NamedTuple):
    key: str
    url: str
    label: StrOrPromise
    number: int | None = None
    sections: tuple[str, ...] = ()
    """The ids that the tab holds. A link to one of them opens it."""


@dataclass(frozen=True)
class Tabs:
    tabs: list[Tab]
    current: str
    """The key of the open tab."""

    @classmethod
    def by_query(cls, request: HttpRequest, choices: Iterable[Choice], default: str = "") -> Self:
        """Tabs of one view, chosen by `?tab=KEY`. The rest of the query is kept."""
        tabs = []
        for key, label, *count in choices:
            query = request.GET.copy()
            query["tab"] = key
            url = f"{request.path}?{query.urlencode()}"
            tabs.append(Tab(key, url, label, next(iter(count), None), (key,)))
        asked = request.GET.get("tab")
        return cls(tabs, next((tab.key for tab in tabs if tab.key == asked), default or tabs[0].key))

    @classmethod
    def by_path(cls, request: HttpRequest, choices: Iterable[Choice]) -> Self:
        """Tabs that are views of their own. Each one's key is its path."""
        tabs = [
            Tab(url.partition("?")[0], url, label, next(iter(count), None)) for url, label, *count in choices
        ]
        return cls(tabs, request.path)

    def __iter__(self) -> Iterator[Tab]:
        return iter(self.tabs)
