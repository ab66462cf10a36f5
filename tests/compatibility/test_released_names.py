"""What a program could call in the released commit, it can still call."""

import runpy
from pkgutil import resolve_name

from django.urls import get_resolver

from tests.compatibility.released import FOLDER

RELEASED = (FOLDER / "names.txt").read_text(encoding="utf-8").splitlines()
TODAY = runpy.run_path(str(FOLDER / "list_names.py"))
# Inner steps of `read_log`, `read_data_sheet` and `forecast`, which no page of the manual ever showed.
INNER = (
    *(f"fleet.logs.{name}:" for name in ("ages", "conventions", "findings", "layout", "rows", "sections")),
    "fleet.logs.sheets:",
    "fleet.logs.delta:read_published_deltas",
    "fleet.logs.plain_table:open_table",
    "fleet.logs.table:tables_of",
    "analysis.decisions.planning:plausible_parameters",
)


def takes_the_same_calls(name, *old):
    try:
        new = TODAY["parameters"](resolve_name(name))
    except (ImportError, AttributeError):
        return False
    old_places, new_places = ([each.rstrip("=") for each in both if each[0] != "*"] for both in (old, new))
    old_names, new_names = ({each.strip("*="): each.endswith("=") for each in both} for both in (old, new))
    return (
        new_places[: len(old_places)] == old_places
        and old_names.keys() <= new_names.keys()
        and all(is_optional or old_names.get(each) is False for each, is_optional in new_names.items())
    )


def test_every_released_route_and_option_remains():
    today = {*TODAY["routes"](get_resolver().url_patterns), *TODAY["options"]()}
    assert [line for line in RELEASED if line.startswith(("/", "fleetlife ")) and line not in today] == []


def test_every_released_function_and_class_takes_the_same_calls():
    lines = [
        line for line in RELEASED if line.startswith(("analysis", "fleet.")) and not line.startswith(INNER)
    ]
    assert "fleet.logs.combining:combine_logs logs" in lines
    assert [line for line in lines if not takes_the_same_calls(*line.split())] == []
