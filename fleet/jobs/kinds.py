"""The kinds of job. A package declares its own in its `tasks` module."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from django_stubs_ext import StrOrPromise

from fleet.jobs.limits import TIME_LIMIT

Progress = Callable[[float], None]
Work = Callable[..., Any]


@dataclass(frozen=True)
class Kind:
    label: StrOrPromise
    work: Work
    time_limit: timedelta = TIME_LIMIT


KINDS: dict[str, Kind] = {}


def job_kind(name: str, label: StrOrPromise, time_limit: timedelta = TIME_LIMIT) -> Callable[[Work], Work]:
    """Register `work(progress, **arguments)`, whose JSON return value becomes the job's result.

    Work may run more than once, even twice at the same time, and must then change nothing more.
    An InputError fails the job at once with its message; any other error is tried again.
    """

    def register(work: Work) -> Work:
        KINDS[name] = Kind(label, work, time_limit)
        return work

    return register


def time_limit_of(name: str) -> timedelta:
    return KINDS[name].time_limit if name in KINDS else TIME_LIMIT
