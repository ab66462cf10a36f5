"""Data that the released commit stored opens whole. The expected values are that commit's own answers."""

import hashlib
import json
from contextlib import ExitStack
from datetime import date

import pytest
from django.conf import global_settings
from django.contrib.sessions.models import Session
from django.test import Client

from fleet.accounts.models import Role, User
from fleet.cli.main import main
from fleet.flying.models import LogPeriod
from fleet.jobs.running import run_waiting_jobs
from fleet.logs import Period
from fleet.records.models import Record
from fleet.workshops.models import Trainee
from tests.compatibility.released import ANSWERS, FOLDER, load_postgresql_dump, unpack_data_folder
from tests.imports.uploading import account, act, preview, store
from tests.operations.installs import STRONG_KEY, environment, fleetlife, postgresql_database
from tests.people import PASSWORD, api_of, client_of, make_squadron, make_user

DAE_FIGURES = [
    "part_numbers",
    "tbo",
    "unit",
    "failures",
    "suspensions",
    "beta",
    "alpha",
    "delta",
    "r_squared",
]
TITLED = Period(date(2015, 1, 1), date(2020, 12, 31))
# Worded or worked out when read, so a later release may say them better.
NOT_STORED = {"cautions", "is_stale"}


@pytest.fixture
def here(transactional_db, settings, tmp_path):
    settings.DATA_DIR, settings.MEDIA_ROOT = tmp_path, tmp_path / "files"


def as_far_as(old, new):
    """`new`, less the fields that it has gained since `old`."""
    if isinstance(old, dict) and isinstance(new, dict):
        return {
            name: as_far_as(old[name], new.get(name)) if name not in NOT_STORED else old[name] for name in old
        }
    if isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        return list(map(as_far_as, old, new))
    return new


def assert_same_figures(parts):
    def by_name(rows):
        return {row["name"]: {figure: row[figure] for figure in DAE_FIGURES} for row in rows}

    old, new = by_name(ANSWERS["ranking/"]["results"]), by_name(parts)
    assert new.keys() == old.keys()
    for name, figures in old.items():
        assert new[name] == {
            figure: pytest.approx(value, rel=1e-9) if isinstance(value, float) else value
            for figure, value in figures.items()
        }, name


def signed_in(name):
    return client_of(User.objects.get(username=name))


def assert_whole():
    run_waiting_jobs()
    admin, engineer = signed_in("admin"), signed_in("engineer601")
    admin.get("/api/v1/ranking/")
    run_waiting_jobs()
    for path, old in ANSWERS.items():
        new = (engineer if path.startswith("studies/") else admin).get(f"/api/v1/{path}").json()
        if path == "ranking/":
            assert_same_figures(new["results"])
        else:
            assert as_far_as(old, new) == old, path
    for upload in ANSWERS["imports/"]["results"]:
        original = admin.get(f"/uploads/{upload['id']}/original/").getvalue()
        assert hashlib.sha256(original).hexdigest() == upload["checksum"]
    # Both kept files say 2015-2020 in their titles.
    periods = LogPeriod.objects.standing().order_by("source")
    assert [(each.source_id, each.period) for each in periods] == [(1, TITLED), (2, TITLED)]
    assert set(Trainee.objects.get().sheets.values_list("key", flat=True)) == {"rivets", "test"}
    pages = [
        "/",
        "/parts/1/",
        "/uploads/1/",
        "/uploads/2/",
        "/reviews/1/",
        "/records/1/",
        "/workshops/1/",
        "/brief/",
    ]
    assert {page: admin.get(page, follow=True).status_code for page in pages} == dict.fromkeys(pages, 200)
    assert engineer.get("/studies/1/").status_code == 200


def test_its_backup_restores_whole_and_goes_on_working(here, settings):
    assert main(["restore", str(FOLDER / "backup.zip")]) == 0
    assert not Session.objects.exists()
    settings.PASSWORD_HASHERS = global_settings.PASSWORD_HASHERS
    assert Client().post("/sign-in/", {"username": "admin", "password": PASSWORD}).url == "/"
    assert_whole()

    # Its rows are known again, its workbook adds nothing, and its uploads can be undone.
    engineer, admin = (User.objects.get(username=name) for name in ("engineer102", "admin"))
    original = signed_in("admin").get("/uploads/2/original/").getvalue()
    assert account(preview(engineer, original))[0] == 0
    assert account(preview(admin, (FOLDER / "workbook.xlsx").read_bytes(), "workbook.xlsx"))[:2] == (0, 0)
    act(engineer, Record.objects.filter(source=2).first().source.upload, "undo")
    assert not Record.objects.filter(source=2).exists()


@pytest.mark.processes
@pytest.mark.parametrize("database", ["sqlite", "postgresql"])
def test_its_data_folder_and_database_upgrade_in_place(here, tmp_path, database):
    """Upgraded by a real start, then carried to the test's database by a backup, to be looked at."""
    unpack_data_folder(folder := tmp_path / "released")
    with ExitStack() as stack:
        server = {}
        if database == "postgresql":
            server = {"DATABASE_URL": stack.enter_context(postgresql_database()), "SECRET_KEY": STRONG_KEY}
            load_postgresql_dump(server["DATABASE_URL"])
        for words in (["serve", "--prepare"], ["backup", tmp_path / "upgraded.zip"]):
            done = fleetlife(environment(folder, **server), *words)
            assert (done.returncode, "Password" in done.stdout) == (0, False), done.stderr
    assert len(list(folder.glob("backups/before-upgrade-*.zip"))) == 1
    assert main(["restore", str(tmp_path / "upgraded.zip")]) == 0
    assert_whole()


def test_its_workbook_gives_the_same_figures_to_the_command(capsys):
    assert main(["rank", str(FOLDER / "workbook.xlsx"), "--json"]) == 0
    assert_same_figures(json.loads(capsys.readouterr().out)["parts"])


def test_its_workbook_fills_an_empty_database_with_the_same_records(db):
    make_squadron("601 Squadron", "Wing 6"), make_squadron("102 Squadron", "Wing 1")
    admin = make_user("admin", Role.ADMINISTRATOR)
    store(admin, (FOLDER / "workbook.xlsx").read_bytes(), "workbook.xlsx")
    run_waiting_jobs()
    fields = ["part_number", "age", "serial", "failed", "count", "is_survivor", "note", "installed_on"]
    old, new = (
        sorted(str([row[field] for field in fields]) for row in answer["results"])
        for answer in (
            ANSWERS["records/?page_size=1000"],
            api_of(admin).get("/api/v1/records/?page_size=1000").json(),
        )
    )
    assert new == old
    assert_same_figures(api_of(admin).get("/api/v1/ranking/").json()["results"])
