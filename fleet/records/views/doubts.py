"""Stopping a form once to show what a preview would have flagged."""

import hashlib
from dataclasses import dataclass

from django.http import HttpRequest

from fleet.records.checks import EntryDoubt


@dataclass(frozen=True)
class Doubts:
    """For records/doubts.html. Its button sends `key`, which answers these doubts and no others."""

    doubts: list[EntryDoubt]

    @property
    def key(self) -> str:
        said = sorted(f"{doubt.place} {doubt.message}" for doubt in self.doubts)
        return hashlib.sha256("\n".join(said).encode()).hexdigest()[:16]


def unanswered(request: HttpRequest, doubts: list[EntryDoubt]) -> Doubts | None:
    found = Doubts(doubts)
    return found if doubts and request.POST.get("confirmed") != found.key else None
