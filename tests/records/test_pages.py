import csv
import io
import json
from datetime import date

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from fleet.logs.reader import read_log
from fleet.records.models import Part, Record, Source
from fleet.records.selectors import repeat_serials
from fleet.samples import LOGS
from tests.factories import add_records, make_part
from tests.people import client_of

LIST = "/records/"


@pytest.fixture
def client(engineer):
    return client_of(engineer)


def ages(response):
    return sorted(row.record.age for row in response.context["records"].paginated_rows)


def as_posted(form):
    values = {field.html_name: field.value() for field in form}
    return {name: "" if value is None else value for name, value in values.items()}


def test_each_filter_narrows_the_list(client, part, squadron, sister_squadron, other_squadron):
    source = Source.objects.create(squadron=squadron, name="log.xlsx")
    valve = make_part("VALVE", "200")
    add_records(part, squadron, [1], failure_mode="Leak", source=source, sheet="2020", row=7)
    [fighter] = add_records(valve, squadron, installed=[2], aircraft_type="F-16")
    add_records(part, sister_squadron, [3], exclusion="double", note="น้ำมันรั่ว")
    add_records(part, other_squadron, [4])
    expected = {
        "": [1, 2, 3],
        f"part={part.pk}": [1, 3],
        f"wing={other_squadron.wing_id}": [],
        f"squadron={sister_squadron.pk}": [3],
        f"aircraft_type={fighter.aircraft_type_id}": [2],
        "state=S": [2],
        "kind=removal": [1, 3],
        "failure_mode=leak": [1],
        "excluded=true": [3],
        f"source={source.pk}": [1],
        "search=valve": [2],
        "search=รั่ว": [3],
        f"part={10**30}": [],
    }
    assert {query: ages(client.get(f"{LIST}?{query}")) for query in expected} == expected
    text = client.get(LIST).text
    assert "sheet 2020, row 7" in text
    assert f"/uploads/{source.pk}/" in text
    assert other_squadron.name not in text


def test_every_column_sorts(client, record):
    for column in client.get(LIST).context["records"].columns:
        assert ages(client.get(LIST, {"records-sort": f"-{column.name}"})) == [100.5]


def test_the_list_takes_as_many_queries_for_60_records_as_for_one(client, squadron, record):
    def queries():
        with CaptureQueriesContext(connection) as captured:
            client.get(LIST)
        return len(captured)

    few = queries()
    for number in range(6):
        add_records(make_part(number=str(number)), squadron, range(1, 11), serial="7")
    assert queries() == few


@pytest.mark.parametrize("language", ["en", "th"])
@pytest.mark.parametrize("extension", ["csv", "xlsx"])
def test_a_download_reads_back_as_the_same_records(client, part, squadron, language, extension):
    source = Source.objects.create(squadron=squadron, name="log.xlsx")
    add_records(part, squadron, [4780.3], reached=12, note="=1+1 รั่ว", source=source, sheet="A", row=3)
    add_records(part, squadron, installed=[40], observed_on=date(2020, 6, 1), serial="X9")
    response = client.get(LIST, {"download": f"records.{extension}"}, headers={"Accept-Language": language})
    rows = read_log(response.getvalue()).rows
    assert sorted((row.age, row.failed, row.installed, row.quantity, row.note) for row in rows) == [
        (40, False, True, 1, ""),
        (1000, False, False, 12, "=1+1 รั่ว"),
        (4780.3, True, False, 1, "=1+1 รั่ว"),
    ]


def test_a_download_is_filtered_and_traces_each_row(client, part, squadron):
    source = Source.objects.create(squadron=squadron, name="log.xlsx")
    add_records(part, squadron, [5], reached=1, source=source, sheet="A", row=3)
    text = client.get(LIST, {"download": "records.csv", "state": "F"}).getvalue().decode("utf-8-sig")
    [row] = csv.DictReader(io.StringIO(text))
    assert [row[name] for name in ("TSO", "File", "Sheet", "Row")] == ["5.0", "log.xlsx", "A", "3"]


def test_ticked_rows_or_all_that_match_change_at_once(client, part, squadron):
    first, *_ = add_records(part, squadron, [1, 2, 3])

    def send(query, **values):
        return client.post(LIST + query, as_posted(client.get(LIST).context["bulk"]) | {"ids": []} | values)

    assert "Tick at least one row" in send("", scope="ticked", change="S").text
    assert "Type the failure mode" in send("", scope="all", change="exclude").text
    send("", scope="ticked", change="S", ids=[first.pk])
    send("?state=F", scope="all", change="mode", text="leak")
    send("?state=X", scope="all", change="exclude", text="a filter that cannot be read matches nothing")
    assert send("", scope="ticked", change="F", ids=[first.pk], revision=0).status_code == 409
    assert sorted(Record.objects.counted().values_list("failed", "failure_mode")) == [
        (False, ""),
        (True, "leak"),
        (True, "leak"),
    ]


def test_when_two_people_edit_one_record_neithers_work_is_lost(client, administrator, record):
    address = reverse("records:detail", args=[record.pk])
    opened = as_posted(client.get(address).context["form"])
    client_of(administrator).post(address, opened | {"age": 110, "failure_mode": "leak"})
    refused = client.post(address, opened | {"age": 120, "note": "seal"})
    assert refused.status_code == 409
    assert refused.context["clashes"] == [("TSO", "110", "120"), ("Note", "–", "seal")]
    assert Record.objects.get().age == 110
    client.post(address, as_posted(refused.context["form"]))
    assert Record.objects.values_list("age", "failure_mode", "note").get() == (120, "leak", "seal")


def test_a_record_is_excluded_and_included_again(client, record):
    address = reverse("records:detail", args=[record.pk])
    shown = client.post(
        address, as_posted(client.get(address).context["form"]) | {"exclusion": "<b>"}, follow=True
    )
    assert "Excluded from every fit: &lt;b&gt;" in shown.text
    client.post(address, as_posted(shown.context["form"]) | {"include": "", "shown": json.dumps([1])})
    assert list(record.changes.order_by("pk").values_list("new", flat=True)) == ["<b>", ""]


def test_a_removal_is_added_to_a_new_part_or_a_known_one(client, part, record):
    values = {"aircraft_type": "C-130H", "age": 5, "failed": "F", "count": 1}
    assert "number, its name or both" in client.post("/records/add/", values | {"unit": "days"}).text
    client.post("/records/add/", values | {"unit": "days", "part_name": "BATTERY", "part_number": "9"})
    client.post(f"/records/add/?part={part.pk}", values | {"removed_on": "2563-01-02"})
    assert "another part" not in client.get(f"/records/add/?part={part.pk}").text
    assert list(Record.objects.filter(age=5).order_by("pk").values_list("part__name", "removed_on")) == [
        ("BATTERY", None),
        ("PUMP", date(2020, 1, 2)),
    ]


def test_survivors_come_in_by_the_short_forms(client, part, squadron, record):
    add_records(part, squadron, installed=[1, 2], observed_on=date(2020, 1, 1))
    address = reverse("records:survivors", args=[part.pk])
    opened = client.get(address).context
    client.post(address, as_posted(opened["reached"]) | {"form": "reached", "reached-count": 12})
    listed = as_posted(opened["installed"]) | as_posted(opened["units"].management_form)
    listed |= {"form": "installed", "units-0-age": 30, "units-2-age": 40}
    assert (
        "will replace the C-130H list of 601 Squadron dated 1 Jan 2020" in client.post(address, listed).text
    )
    totals = client.post(address, listed | {"replace": ""}, follow=True).context["totals"]
    assert totals == {"failures": 1, "suspended": 0, "reached": 12, "installed": 2}
    assert sorted(each.age for each in Record.objects.counted() if each.is_survivor) == [30, 40, 1000]


def test_a_long_choice_of_parts_to_merge_is_searched(client, part, squadron, record, monkeypatch):
    monkeypatch.setattr("fleet.records.forms.upkeep.MOST_PARTS_LISTED", 1)
    filter_, valve = make_part("FILTER", "300"), make_part("VALVE", "200")
    for each in (filter_, valve):
        add_records(each, squadron, [1])
    address = reverse("records:part", args=[part.pk])

    def listed(**query):
        text = client.get(address, query).text
        return [label for label in ("FILTER (300)", "VALVE (200)", "too many parts") if label in text]

    assert listed() == ["FILTER (300)", "too many parts"]
    assert listed(search="valve") == listed(search="200") == ["VALVE (200)"]
    assert client.post(address, {"form": "merge", "absorbed": valve.pk}).status_code == 302


def test_a_part_is_renamed_merged_and_split_from_its_page(client, part, squadron, record):
    valve = make_part("VALVE", "200")
    add_records(valve, squadron, [1])
    address = reverse("records:part", args=[part.pk])
    client.post(address, {"form": "details", "name": "OIL PUMP", "interval": 1000})
    client.post(address, {"form": "merge", "absorbed": valve.pk})
    assert client.get(reverse("records:part", args=[valve.pk])).url == address
    assert (
        "Leave at least one"
        in client.post(address, {"form": "split", "numbers": ["200", "100-1"], "new_name": "X"}).text
    )
    shown = client.post(address, {"form": "split", "numbers": ["200"], "new_name": "NEW"}, follow=True)
    assert (shown.context["part"].name, Record.objects.get(age=100.5).part.name) == ("NEW", "OIL PUMP")


def test_a_viewer_reads_and_is_told_who_can_change(viewer, part, record):
    client = client_of(viewer)
    told = {
        reverse("records:detail", args=[record.pk]): "An engineer of 601 Squadron",
        reverse("records:survivors", args=[part.pk]): "added by an engineer",
        reverse("records:part", args=[part.pk]): "An engineer can rename",
        LIST: "1 record,",
    }
    for address, words in told.items():
        assert words in client.get(address).text
        assert client.post(address).status_code == 404


def test_another_wing_gets_404(outsider, part, record):
    pages = [("detail", record), ("survivors", part), ("part", part)]
    addresses = [reverse(f"records:{name}", args=[row.pk]) for name, row in pages]
    addresses += [f"{LIST}?part={part.pk}", f"/records/add/?part={part.pk}"]
    assert {client_of(outsider).get(address).status_code for address in addresses} == {404}
    assert ages(client_of(outsider).get("/records/serial/?serial=A1")) == []


def test_serial_910913_keeps_coming_back_in_the_c130_log(client, part, squadron):
    """Rows 6, 14, 15 and 26 of the published log."""
    for row in read_log(LOGS / "c130h_601sqn.csv").rows:
        add_records(part, squadron, [row.age], serial=row.serial)
    first = repeat_serials(Record.objects.all())[0]
    assert (first["serial_number"], first["removals"], first["shortest"]) == ("910913", 4, 2595.9)
    shown = client.get("/records/serial/?serial=910913")
    assert ages(shown) == [2595.9, 2635.4, 2796.5, 2920.2]
    assert "failed 4 times" in shown.text


def test_a_serial_is_found_whatever_its_case(client, record):
    assert ages(client.get("/records/serial/?serial=a1")) == [100.5]


def test_a_download_holds_the_records_of_more_than_a_thousand_parts(client, record):
    parts = Part.objects.bulk_create(Part(name=str(number), unit="hours") for number in range(1100))
    shared = {"squadron": record.squadron, "aircraft_type": record.aircraft_type, "age": 1, "failed": True}
    Record.objects.bulk_create(Record(part=part, **shared) for part in parts)
    assert len(client.get(LIST, {"download": "records.csv"}).getvalue().splitlines()) == 1 + 1 + 1100
