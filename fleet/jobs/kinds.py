"""The kinds of job. A package declares its own in its `tasks` module."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django_stubs_ext import StrOrPromise

Progress = Callable[[float], None]
Work = Callable[..., Any]


@dataclass(frozen=True)
class Kind:
    label: StrOrPromise
    work: Work


KINDS: dict[str, Kind] = {}


def job_kind(name: str, label: StrOrPromise) -> Callable[[Work], Work]:
    """Register `work(progress, **arguments)`, whose JSON return value becomes the job's result.

    Work may run more than once, even twice at the same time, and must then change nothing more.
    An InputError fails the job at once with its message; any other error is tried again.
    """

    def register(work: Work) -> Work:
        KINDS[name] = Kind(label, work)
        return work

    return register
