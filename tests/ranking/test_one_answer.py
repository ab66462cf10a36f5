"""Pages, the API and `fleetlife rank` give the same rows, whatever was uploaded and corrected."""

import json
from contextlib import redirect_stdout
from datetime import date, timedelta
from io import StringIO

import pytest
from django.db import transaction
from hypothesis import HealthCheck, Phase, example, given, settings
from hypothesis import strategies as st

from fleet.cli.main import main
from fleet.imports import services
from fleet.jobs.running import run_waiting_jobs
from fleet.ranking.api.serializers import RankedPartSerializer
from fleet.ranking.part import fitted_part
from fleet.ranking.selection import Selection
from fleet.records.editing import edit_record
from fleet.records.models import Part, Record
from fleet.records.upkeep import change_part
from tests.counting import test_force as force
from tests.imports.uploading import log, store_quickly
from tests.people import api_of, client_of, make_squadron
from tests.ranking.fleets import ranking_json

HEADER = "Part_Number,Description,Serial_Number,A/C,Install Date,Interval,TSO,Status,Removal Date,As-of Date"
PARTS = {"100-1": "PUMP", "200-1": "VALVE"}


def ranked(folder, files):
    paths = [folder / f"{place}.csv" for place in range(len(files))]
    for path, content in zip(paths, files, strict=True):
        path.write_bytes(content)
    with redirect_stdout(StringIO()) as printed:
        main(["rank", *map(str, paths), "--json"])
    return json.loads(printed.getvalue() or '{"parts": []}')["parts"]


def comparable(rows):
    """A sum's last digits depend on the order of its rows. Ids and message codes are the server's own."""

    def plain(value):
        if isinstance(value, dict) and "message" in value and "kind" not in value:
            return value["message"]
        if isinstance(value, dict):
            return {name: plain(each) for name, each in value.items() if name not in ("id", "origin")}
        if isinstance(value, list):
            return list(map(plain, value))
        return pytest.approx(value, rel=1e-4, abs=2e-3) if isinstance(value, float) else value

    def kinds(needs):
        return sorted({each if isinstance(each, str) else each["kind"] for each in needs})

    return {row["name"]: plain(row) | {"needs": kinds(row["needs"])} for row in rows}


def assert_one_answer(user, from_files):
    run_waiting_jobs()
    by_api = ranking_json(api_of(user))["results"]
    selection = Selection.everything_of(user)
    parts = Part.objects.filter(pk__in=[row["id"] for row in by_api])
    part_pages = [RankedPartSerializer(fitted_part(part, selection).row).data for part in parts]
    exact = json.loads(json.dumps(comparable(by_api), default=lambda each: each.expected))
    for other in (comparable(from_files), comparable(json.loads(json.dumps(part_pages)))):
        assert exact.keys() == other.keys()
        for name in exact:
            assert exact[name] == other[name]
    return by_api


class Squadron:
    """What a squadron has sent, as the files would be had they been right from the start."""

    def __init__(self, user, number, interval):
        self.user, self.title, self.files, self.ages = user, f"C-130H {number}SQDN", [], {}
        self.intervals = dict.fromkeys(PARTS, interval)

    def send(self, content):
        self.files.append((store_quickly(self.user, content()), content))

    def line(self, unit):
        part, state = list(PARTS)[unit % 3 == 2], ["F", "F", "F", "S", "installed"][unit % 5]
        age = self.ages.get(unit, 480 if state == "S" else 7 + 97 * unit % 450)
        began = date(2019, 1, 13) + timedelta(31 * unit)
        ended = began + timedelta(400) if unit % 2 else ""
        dates = ("", "2023-12-31") if state == "installed" else (ended, "")
        cells = part, PARTS[part], f"S{unit}", f"A{unit % 2}", began, f"{self.intervals[part]} FH", age, state
        return ",".join(map(str, (*cells, *dates)))

    def log(self, units, period):
        self.send(lambda: log(map(self.line, sorted(units)), HEADER, f"TCI {self.title} {period}"))

    def hours(self, first_year, hours):
        rows = [f"A{tail},{year},{hours},9000" for tail in (0, 1) for year in range(first_year, 2024)]
        self.send(
            lambda: log(rows, "Aircraft,Year,Flying hours,Airframe hours", f"Flying hours {self.title}")
        )

    def quantity(self, quantity):
        rows = [f"{number},{name},{quantity}" for number, name in PARTS.items()]
        header = "Part_Number,Description,Quantity per aircraft"
        self.send(lambda: log(rows, header, f"Parts list {self.title}"))

    def correct_age(self, place, age):
        records = Record.objects.filter(squadron=self.user.squadron, failed=True).order_by("pk")
        if record := records[place : place + 1].first():
            edit_record(self.user, record.pk, record.revision, {"age": age})
            self.ages[int(record.serial[1:])] = age

    def correct_interval(self, interval):
        if record := Record.objects.filter(squadron=self.user.squadron).order_by("pk").first():
            change_part(self.user, record.part_id, {"interval": interval}, logged_interval_was_wrong=True)
            self.intervals[record.part_number] = interval

    def undo(self):
        """Not after a correction by hand, which an undoing rightly keeps."""
        if self.files and not self.ages and len(set(self.intervals.values())) == 1:
            services.undo(self.files.pop()[0], self.user)
            run_waiting_jobs()

    def contents(self):
        return [content() for _upload, content in self.files]


LOGS = st.tuples(
    st.just("log"), st.sets(st.integers(0, 24), min_size=4), st.sampled_from(["2019-2023", "2021-2023", ""])
)
STEPS = st.one_of(
    LOGS,
    st.tuples(st.just("hours"), st.sampled_from([2019, 2022]), st.sampled_from([300, 450])),
    st.tuples(st.just("quantity"), st.integers(1, 3)),
    st.tuples(st.just("correct_age"), st.integers(0, 3), st.integers(1, 470)),
    st.tuples(st.just("correct_interval"), st.sampled_from([480, 520, 4000])),
    st.tuples(st.just("undo")),
)


# Shrinking would take minutes.
@example(
    first=("log", {0, 1, 14, 21, 22}, "2019-2023"),
    steps=[
        (0, ("log", {0, 5, 9, 10, 12, 14, 18, 24}, "2021-2023")),
        (0, ("log", set(range(25)) - {2, 4, 6, 9, 13, 15, 18, 20}, "")),
        (0, ("correct_interval", 520)),
    ],
    has_hours=True,
)
@settings(
    max_examples=12,
    phases=[Phase.explicit, Phase.generate],
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
@given(
    first=LOGS,
    steps=st.lists(st.tuples(st.integers(0, 1), STEPS), min_size=3, max_size=7),
    has_hours=st.booleans(),
)
def test_whole_rows_are_equal_after_any_uploads_and_corrections(
    engineer, outsider, headquarters, tmp_path, first, steps, has_hours
):
    squadrons = Squadron(engineer, 601, 5000), Squadron(outsider, 102, 500)
    opening = [(0, first), *[(0, ("hours", 2019, 400)), (0, ("quantity", 2))] * has_hours]
    with transaction.atomic():
        for whose, (step, *arguments) in [*opening, *steps]:
            getattr(squadrons[whose], step)(*arguments)
        for each in squadrons:
            assert_one_answer(each.user, ranked(tmp_path, each.contents()) if each.files else [])
        # A wing's parts list binds that wing alone, which files on one command line cannot say.
        if not has_hours and all(step[0] != "quantity" for _whose, step in steps):
            files = [content for each in squadrons for content in each.contents()]
            assert_one_answer(headquarters, ranked(tmp_path, files) if files else [])
        transaction.set_rollback(True)


def test_a_mistyped_tbo_once_corrected_gives_what_the_right_log_gives(engineer, tmp_path):
    def content(interval):
        failures = [
            f"100-1,PUMP,,,,{interval} FH,{age},F,2020-06-13," for age in (380, 410, 440, 455, 470, 490)
        ]
        return log([*failures, *[f"100-1,PUMP,,,,{interval} FH,500,S,2020-06-13,"] * 20], HEADER)

    store_quickly(engineer, content(5000))
    change_part(engineer, Part.objects.get().pk, {"interval": 500}, logged_interval_was_wrong=True)
    [row] = assert_one_answer(engineer, ranked(tmp_path, [content(500)]))
    assert (row["verdict"], row["survivors_known"]) == ("wear-out", True)


def test_a_reported_result_beside_two_removals_keeps_its_own_tbo(engineer, tmp_path):
    files = [
        log(["100-1,PUMP,1000 FH,50", "100-1,PUMP,1000 FH,70"], "Part_Number,Description,Interval,TSO"),
        log(["100-1,PUMP,600 FH,1.5,800"], "Part_Number,Description,Interval,Beta,Alpha"),
    ]
    for content in files:
        store_quickly(engineer, content)
    [row] = assert_one_answer(engineer, ranked(tmp_path, files))
    assert (row["tbo"], row["delta"]) == (600, 800 - 600)


def test_each_wings_delta_uses_the_tbo_of_its_own_records(engineer, outsider):
    for user, interval in ((engineer, 500), (outsider, 5000)):
        rows = [f"100-1,PUMP,{interval} FH,{age}" for age in (50, 170, 300)]
        store_quickly(user, log(rows, "Part_Number,Description,Interval,TSO", "C-130H"))
    run_waiting_jobs()
    for user, interval in ((engineer, 500), (outsider, 5000)):
        [row] = ranking_json(api_of(user))["results"]
        assert (row["tbo"], row["delta"]) == (interval, pytest.approx(row["alpha"] - interval))
        assert f"{interval:,}" in client_of(user).get(f"/parts/{row['id']}/").text


@pytest.mark.parametrize("patterns", [force.WITH_HOURS, force.WITH_SURVIVORS])
def test_the_simulated_force_uploaded_gives_what_rank_gives(administrator, patterns):
    for number in (102, 401, 403, 601, 602, 701):
        make_squadron(f"{number} Squadron", f"Wing {number // 100}")
    for path in force.files(patterns):
        store_quickly(administrator, path.read_bytes())
    assert len(assert_one_answer(administrator, list(force.force(patterns).values()))) == 12
