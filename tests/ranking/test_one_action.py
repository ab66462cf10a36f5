"""A part has one action, in the same words on every page and export."""

import csv
import io
import re

import pytest

from fleet.jobs.running import run_waiting_jobs
from fleet.ranking.notes import _ACTIONS
from fleet.records.models import Part
from tests.people import api_of, client_of
from tests.pictures import scenes
from tests.reports.workbooks import body, opened

EVERY_ACTION = set(_ACTIONS.values())
# What the DAE's patterns usually call for, which a part's page must not offer beside its action.
USUAL_RESPONSES = ("Renew or overhaul", "Rework or modify", "Overhaul does not help", "Usual response")


def actions_in(html):
    return re.findall(r"data-action>([^<]+)<", html)


def actions_beside(name, html):
    pieces = re.split(r'<tr[ >]|<section class="sheet"', html)
    return [
        action
        for piece in pieces
        if f">{name}<" in piece or f">{name} <" in piece
        for action in actions_in(piece)
    ]


def actions_in_rows(name, rows):
    return [cell for row in rows if name in row for cell in row if cell in EVERY_ACTION]


def csv_rows(response):
    return list(csv.reader(io.StringIO(body(response).decode("utf-8-sig"))))


def workbook_rows(response):
    return [row for sheet in opened(body(response)) for row in sheet.iter_rows(values_only=True)]


@pytest.mark.parametrize(("scene", "least_kinds"), [(scenes.logs, 3), (scenes.force, 4)])
@pytest.mark.once
def test_a_part_has_one_action_everywhere(administrator, scene, least_kinds):
    scene(administrator)
    client, api = client_of(administrator), api_of(administrator)
    review = api.post("/api/v1/reviews/", {"name": "Q1"}).json()["id"]
    run_waiting_jobs()
    said = {row["name"]: row["action"] for row in api.get("/api/v1/ranking/").json()["results"]}
    assert len(set(said.values())) >= least_kinds

    rankings = [
        client.get(address).text + client.get(address, {"tab": "unfitted"}).text
        for address in ("/", f"/reviews/{review}/")
    ]
    attention, brief = client.get("/attention/"), client.get("/brief/").text
    listed = {each.row.name for each in attention.context["attention"].concerns}
    export = client.post("/workbook/")
    run_waiting_jobs()
    book = workbook_rows(export if export.status_code == 200 else client.get(f"{export.url}?download"))
    tables = [
        row for name in ("ranking", "unfitted") for row in csv_rows(client.get(f"/?download={name}.csv"))
    ]
    attention_table = csv_rows(client.get("/attention/?download=attention.csv"))
    for name, action in said.items():
        found = [actions_beside(name, page) for page in rankings] + [
            actions_in_rows(name, rows) for rows in (book, tables)
        ]
        if name in listed:
            found += [
                actions_beside(name, attention.text),
                actions_beside(name, brief),
                actions_in_rows(name, attention_table),
            ]
        assert [set(each) for each in found] == [{action}] * len(found), name

    for action, name in {action: name for name, action in said.items()}.items():
        address = f"/parts/{Part.objects.get(name=name).pk}/"
        assert [actions_in(client.get(address + tab).text) for tab in ("", "plan/")] == [[action]] * 2
        own_book = {cell for row in workbook_rows(client.get(f"{address}workbook/")) for cell in row}
        assert own_book & EVERY_ACTION == {action}
        texts = [client.get(address, {"tab": tab}).text for tab in ("summary", "curves")]
        texts.append(" ".join(map(str, own_book)))
        assert [each for each in USUAL_RESPONSES if any(each in text for text in texts)] == []
