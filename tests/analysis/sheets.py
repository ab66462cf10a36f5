"""The sources' data sheets as LifeData, read without the product's own reader."""

import csv

import pytest

from analysis import InputError, LifeData
from tests.support import DATA, ROOT

EXAMPLES = ROOT / "fleet" / "samples" / "examples"


def read_sheet(path):
    with path.open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))

    def numbers(name, blank):
        return [float(row.get(name) or blank) for row in rows]

    return LifeData(
        numbers("time", "nan"),
        [row.get("state", "F") == "F" for row in rows],
        count=numbers("count", 1),
        last_inspected=numbers("last_inspected", "nan"),
        entry=numbers("entry", "nan"),
        mode=[row.get("mode") for row in rows],
    )


def example(name):
    return read_sheet(EXAMPLES / f"{name}.csv")


def case(name):
    return read_sheet(DATA / "cases" / f"{name}.csv")


def sample(failures, suspensions=()):
    return LifeData([*failures, *suspensions], [True] * len(failures) + [False] * len(suspensions))


def refusal(work, *arguments, **options):
    """The code of the reason for which the work gives no result."""
    with pytest.raises(InputError) as refused:
        work(*arguments, **options)
    return refused.value.message.code


def codes(messages):
    return [message.code for message in messages]
