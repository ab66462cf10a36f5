from datetime import datetime, time, timedelta

import pytest
from django.core.cache import cache
from django.utils import timezone

from fleet.accounts.models import Wing
from fleet.audit.models import Event
from fleet.jobs import threads
from fleet.jobs.chores import CHORES
from fleet.jobs.models import Job
from fleet.jobs.running import run_waiting_jobs
from fleet.operations import archive, schedule
from tests.operations.backups import everything, run
from tests.people import client_of


@pytest.fixture
def folder(fleet, settings, tmp_path):
    settings.BACKUP_AT, settings.BACKUP_DIR = [time(2)], tmp_path / "other disk"
    settings.BACKUP_DIR.mkdir()
    return settings.BACKUP_DIR


def tick():
    schedule.queue_due_backup()
    run_waiting_jobs()


def health(client):
    cache.delete("health")
    return client.get("/health/").json()


def make_key(path, capsys):
    assert run("backup-key", path) == 0
    return capsys.readouterr().out.split("=")[-1].strip()


@pytest.mark.parametrize(
    ("now", "due"), [("03 01:59", "02 12:30"), ("03 02:00", "03 02:00"), ("03 23:00", "03 12:30")]
)
def test_the_latest_set_time_is_due(settings, now, due):
    settings.BACKUP_AT = [time(2), time(12, 30)]
    now, due = (datetime.fromisoformat(f"2024-03-{moment}+07:00") for moment in (now, due))
    assert schedule.latest_occasion(now) == due


def test_one_backup_is_made_for_each_set_time_however_many_processes_look(folder, monkeypatch):
    for _ in range(2):
        for chore in CHORES:
            chore.due_at = 0
        threads.do_due_chores()
        run_waiting_jobs()
    [path] = folder.iterdir()
    assert archive.verified_manifest(path).tables["records_record"].rows == 5

    tomorrow = timezone.now() + timedelta(days=1)
    monkeypatch.setattr(timezone, "now", lambda: tomorrow)
    tick()
    assert len(list(folder.iterdir())) == 2


def test_with_no_time_set_none_is_made(folder, settings, client):
    settings.BACKUP_AT = []
    tick()
    assert not list(folder.iterdir())
    assert "backup" not in health(client)["checks"]


@pytest.mark.parametrize(("ages", "kept"), [([1, 2, 29, 31, 400], [1, 2, 29]), ([100, 200, 300], [100, 200])])
def test_old_scheduled_backups_go_but_never_the_newest_three_or_another_file(folder, ages, kept):
    def name(days):
        return f"scheduled-{timezone.localtime() - timedelta(days=days):%Y%m%d}-000000.zip"

    others = ["fleetlife-20010101-020000.zip", "before-upgrade-20010101-020000.zip", "scheduled-notes.zip"]
    for each in (*map(name, ages), *others):
        (folder / each).touch()
    tick()
    assert {path.name for path in folder.iterdir() if not path.stat().st_size} == {*map(name, kept), *others}


def test_a_missing_disk_fails_the_health_check_until_a_later_try_succeeds(folder, client, administrator):
    folder.rmdir()
    tick()
    assert (health(client)["checks"]["backup"], health(client)["last_backup_age_seconds"]) == (
        "failing",
        None,
    )
    assert "The backup could not be written" in client_of(administrator).get("/status/").text

    folder.mkdir()
    Job.objects.update(touched_at=timezone.now() - timedelta(minutes=61))
    tick()
    assert health(client)["checks"]["backup"] == "ok"

    Event.objects.update(at=timezone.now() - timedelta(hours=27))
    assert health(client)["checks"]["backup"] == "failing"
    assert health(client)["last_backup_age_seconds"] == pytest.approx(27 * 3600, abs=600)
    page = client_of(administrator).get("/status/").text
    assert "made 27\xa0hours ago" in page
    assert "27\xa0ชั่วโมง" in client_of(administrator).get("/status/", headers={"Accept-Language": "th"}).text
    assert "Not working: Background jobs, Scheduled backups." in page


def test_the_button_makes_one_backup_in_the_administrators_name(folder, administrator):
    browser = client_of(administrator)
    assert "No backup is on record" in browser.get("/status/").text
    browser.post("/status/backup/"), browser.post("/status/backup/")
    assert "A backup is being made" in browser.get("/status/").text
    run_waiting_jobs()
    [path] = folder.glob("fleetlife-*.zip")
    assert Event.objects.values_list("username", "address", "subject").get(action="backup") == (
        "administrator",
        "127.0.0.1",
        str(path),
    )


def test_an_encrypted_backup_needs_one_of_its_keys_and_restores_exactly(folder, settings, tmp_path, capsys):
    first, second, other = (tmp_path / f"{name}.key" for name in ("first", "second", "other"))
    settings.BACKUP_PUBLIC_KEYS = [make_key(first, capsys), make_key(second, capsys)]
    make_key(other, capsys)
    assert run("backup-key", first) == 1
    before = everything(settings)
    assert run("backup") == 0
    [path] = folder.iterdir()
    content = path.read_bytes()
    assert (path.name.endswith(".zip.age"), b"records_record" in content) == (True, False)
    Wing.objects.create(name="Added later")

    def refusal(file, *options):
        assert run("restore", file, "--overwrite", *options) == 1
        return capsys.readouterr().err

    assert "with --key" in refusal(path)
    assert "another key" in refusal(path, "--key", other)
    assert "holds no secret key" in refusal(path, "--key", path)
    for spoilt in (content[:-9], content[:-50] + bytes([content[-50] ^ 1]) + content[-49:]):
        (tmp_path / "spoilt").write_bytes(spoilt)
        assert "damaged" in refusal(tmp_path / "spoilt", "--key", first)

    assert run("restore", path, "--overwrite", "--key", second) == 0
    assert everything(settings) == before
    assert not [*tmp_path.rglob("*.partial"), *tmp_path.glob("restoring-*")]
