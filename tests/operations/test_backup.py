import json
import shutil
import threading
import time
from datetime import date, timedelta, timezone
from decimal import Decimal
from pathlib import Path
from uuid import UUID
from zipfile import ZipFile

import pytest
from django.apps import apps
from django.contrib.sessions.models import Session
from django.core.management import call_command
from django.db import connection, transaction
from django.db.migrations.recorder import MigrationRecorder
from hypothesis import given
from hypothesis import strategies as st

from fleet.accounts.models import Wing
from fleet.audit.models import Event
from fleet.operations import archive, backup, restore, upgrade
from fleet.operations.tables import applied_migrations
from fleet.records.models import NoneReached, Record, Source
from fleet.records.none_reached import holding, state_none_reached
from tests.factories import add_records, make_part
from tests.operations.backups import AWKWARD_AGES, AWKWARD_NOTE, MOMENT, everything, run
from tests.operations.installs import STRONG_KEY, environment, fleetlife, postgresql_database
from tests.people import client_of


def rewrite(path, name, change, keep_checksums=False):
    """Alter one member of a backup, and with `keep_checksums` make the checksums agree."""
    manifest = archive.verified_manifest(path)
    with ZipFile(path) as old:
        members = {member: old.read(member) for member in old.namelist()}
    members[name] = change(members[name])
    with ZipFile(path, "w") as new:
        for member, content in members.items():
            if not (keep_checksums and member.startswith("manifest")):
                written = archive.write_member(new, member, [content])
                for table in manifest.tables.values():
                    table.sha256 = written.sha256 if table.name == member else table.sha256
        if keep_checksums:
            manifest.write(new)


def test_a_restore_brings_back_every_row_and_file_exactly_and_keeps_what_it_replaced(fleet, settings):
    before = everything(settings)
    assert run("backup", fleet) == 0
    Record.objects.update(age=1)
    Wing.objects.create(name="Added later")
    shutil.rmtree(settings.MEDIA_ROOT / "logs")
    (settings.MEDIA_ROOT / "later.csv").write_text("later")

    assert run("restore", fleet, "--overwrite") == 0

    assert everything(settings) == before
    assert Source.objects.get().added_at == MOMENT
    assert Wing.objects.create(name="Next").pk > before[0]["accounts.Wing"][-1]["id"]
    (kept,) = (settings.DATA_DIR / "backups").iterdir()
    assert list(archive.verified_manifest(kept).files) == ["later.csv"]


def test_a_statement_that_none_has_reached_the_tbo_still_holds_after_a_restore(fleet, engineer):
    part = make_part("VALVE", "200-1", 5000)
    add_records(part, engineer.squadron, AWKWARD_AGES, installed=[4500])
    statement = state_none_reached(engineer, engineer.squadron, part, "C-130H")
    assert run("backup", fleet) == 0
    NoneReached.objects.all().delete()
    assert run("restore", fleet, "--overwrite") == 0
    assert holding(NoneReached.objects.all()) == [statement]


def test_nothing_is_overwritten_or_half_restored(fleet, settings, capsys):
    run("backup", fleet)
    Wing.objects.create(name="Added later")
    (settings.MEDIA_ROOT / "later.csv").write_text("later")
    before = everything(settings)

    assert run("backup", fleet) == 1
    assert run("restore", fleet) == 1
    assert capsys.readouterr().err.count("add --overwrite") == 2

    # Its squadron now points at no wing, which shows only after every table is loaded.
    rewrite(fleet, "tables/accounts_wing.jsonl", lambda _rows: b"", keep_checksums=True)
    assert run("restore", fleet, "--overwrite") == 1
    assert "is as it was before" in capsys.readouterr().err
    assert everything(settings) == before


def test_a_backup_that_is_damaged_foreign_or_too_new_is_refused(fleet, capsys):
    def refusal(spoil):
        run("backup", fleet, "--overwrite")
        spoil()
        assert run("restore", fleet, "--overwrite") == 1
        return capsys.readouterr().err

    def change(name, old, new):
        return lambda: rewrite(fleet, name, lambda content: content.replace(old, new))

    assert "checksum" in refusal(change("tables/records_record.jsonl", b"2456.0", b"2457.0"))
    assert "checksum" in refusal(change("manifest.json", b'"age"', b'"interval"'))
    assert "later release" in refusal(change("manifest.json", b'"version": 1', b'"version": 2'))
    assert "damaged" in refusal(lambda: fleet.write_bytes(fleet.read_bytes()[:-500]))
    assert "not a FleetLife backup" in refusal(lambda: ZipFile(fleet, "w").close())
    assert Record.objects.count() == 5


@pytest.mark.parametrize("name", ["../secret.key", "/absolute", "C:drive", "logs\\..\\..\\outside"])
def test_a_backup_cannot_name_a_file_outside_the_data_folder(tmp_path, name):
    with ZipFile(tmp_path / "backup.zip", "w") as file:
        archive.Manifest("", files={name: archive.write_member(file, "files/x", [b"x"])}).write(file)
    with pytest.raises(ValueError, match="outside the data folder"):
        archive.verified_manifest(tmp_path / "backup.zip")


def test_a_backup_is_one_moment_and_holds_up_no_writer(fleet, settings, monkeypatch):
    dump_table = backup._dump_table

    def write_meanwhile():
        Record.objects.update(note="changed during the backup")
        connection.close()

    def dump_beside_a_writer(file, table):
        if table == "accounts_wing":
            writer = threading.Thread(target=write_meanwhile)
            writer.start()
            writer.join(30)
        return dump_table(file, table)

    monkeypatch.setattr(backup, "_dump_table", dump_beside_a_writer)
    table = backup.write_backup(fleet).tables["records_record"]
    with ZipFile(fleet) as file:
        assert {row[table.columns.index("note")] for row in archive.read_rows(file, table)} == {AWKWARD_NOTE}
    assert Record.objects.first().note == "changed during the backup"


def test_files_added_or_removed_as_the_backup_begins_are_kept(fleet, settings, monkeypatch):
    def change_files():
        (settings.MEDIA_ROOT / "logs" / "บันทึก.csv").unlink()
        (settings.MEDIA_ROOT / "new.csv").write_text("new")
        return applied_migrations()

    monkeypatch.setattr(backup, "applied_migrations", change_files)
    assert set(backup.write_backup(fleet).files) == {"logs/บันทึก.csv", "new.csv"}


def test_an_upgrade_backs_up_first_and_that_older_backup_is_migrated_on_restore(fleet, settings, capsys):
    latest = applied_migrations()
    call_command("migrate", "axes", "0005", verbosity=0)
    older = applied_migrations()
    settings.EMBEDDED = False
    assert run("password", "engineer") == 1
    assert "serve --prepare" in capsys.readouterr().err

    settings.EMBEDDED = True
    assert run("password", "engineer") == 0
    (kept,) = (settings.DATA_DIR / "backups").glob("before-upgrade-*.zip")
    assert archive.verified_manifest(kept).migrations == older != latest == applied_migrations()

    assert run("restore", kept, "--overwrite") == 0
    assert applied_migrations() == latest
    assert sorted(Record.objects.filter(failed=True).values_list("age", flat=True)) == AWKWARD_AGES


def test_a_later_releases_data_is_neither_opened_nor_restored(fleet, capsys):
    recorder = MigrationRecorder(connection)
    recorder.record_applied("records", "9999_future")
    try:
        assert run("password", "engineer") == 1
        assert run("backup", fleet) == 0
    finally:
        recorder.record_unapplied("records", "9999_future")
    assert run("restore", fleet, "--overwrite") == 1
    assert capsys.readouterr().err.count("A later release") == 2


def test_backing_up_an_unused_folder_is_an_error(transactional_db, tmp_path, capsys):
    assert run("backup", tmp_path / "backup.zip") == 1
    assert "no FleetLife data" in capsys.readouterr().err


@pytest.mark.processes
def test_data_moves_to_the_other_database_and_back_unchanged(fleet, settings, tmp_path):
    before = everything(settings)
    run("backup", fleet)
    with postgresql_database() as url:
        server = {"DATABASE_URL": url, "SECRET_KEY": STRONG_KEY} if connection.vendor == "sqlite" else {}
        other = environment(tmp_path / "other", **server)
        for words in (["restore", fleet], ["backup", tmp_path / "back.zip"]):
            done = fleetlife(other, *words)
            assert done.returncode == 0, done.stderr
    assert run("restore", tmp_path / "back.zip", "--overwrite") == 0
    assert everything(settings) == before


@given(st.lists(st.floats(allow_nan=False) | st.text() | st.integers() | st.booleans() | st.none()))
def test_a_row_is_one_line_that_reads_back_the_same(row):
    line = archive.encode_rows([row])
    assert line.count(b"\n") == 1
    assert repr(json.loads(line)) == repr([row])


def test_values_that_json_lacks_take_the_form_that_django_keeps_in_sqlite():
    bangkok = MOMENT.astimezone(timezone(timedelta(hours=7)))
    row = [bangkok, date(999, 1, 2), UUID(int=255), timedelta(seconds=1.5), Decimal("1.10"), b"\xff"]
    expected = ["2024-02-29 23:59:59.123456", "0999-01-02", "0" * 30 + "ff", 1_500_000, "1.10", "/w=="]
    assert json.loads(archive.encode_rows([row])) == [expected]


def test_every_table_of_every_app_is_in_a_backup(fleet):
    tables = {model._meta.db_table for model in apps.get_models(include_auto_created=True)}
    assert set(backup.write_backup(fleet).tables) == tables


def test_no_session_enters_a_backup_or_comes_back_from_an_older_one(fleet, engineer, monkeypatch):
    key = client_of(engineer).session.session_key
    run("backup", fleet)
    with ZipFile(fleet) as file:
        assert not any(key.encode() in file.read(name) for name in file.namelist())

    monkeypatch.setattr(backup, "SESSIONS_TABLE", "")  # as the first release made them
    assert backup.write_backup(fleet).tables["django_session"].rows == 1
    assert run("restore", fleet, "--overwrite") == 0
    assert not Session.objects.exists()
    kept, restored = Event.objects.order_by("pk").values_list("action", "subject")[
        Event.objects.count() - 2 :
    ]
    assert (kept[0], "before-restore" in kept[1], restored) == ("backup", True, ("restore", str(fleet)))


@pytest.mark.postgresql
def test_readers_beside_a_restore_wait_and_none_fails(fleet):
    if connection.vendor != "postgresql":
        pytest.skip("SQLite's readers hold no locks")
    run("backup", fleet)
    stop, counts = threading.Event(), []

    def read(first, second):
        try:
            while not stop.is_set():
                Session.objects.exists()  # as every page begins
                with transaction.atomic():
                    first.objects.count()
                    time.sleep(0.1)
                    second.objects.count()
                    counts.append(Record.objects.count())
        except Exception as error:
            counts.append(error)
        finally:
            connection.close()

    # In both orders, so that no order of locking is safe by luck.
    readers = [threading.Thread(target=read, args=pair) for pair in ((Wing, Record), (Record, Wing))]
    for reader in readers:
        reader.start()
    try:
        assert run("restore", fleet, "--overwrite") == 0
    finally:
        stop.set()
        for reader in readers:
            reader.join()
    assert set(counts) == {5}


def test_a_failing_upgrade_changes_nothing_and_leaves_one_backup_however_often_it_is_tried(
    fleet, settings, monkeypatch, capsys
):
    def fail_at_the_end(migrate=upgrade.migrate):
        migrate()
        raise ValueError("a row is not as expected")

    def backups():
        return len(list((settings.DATA_DIR / "backups").iterdir()))

    call_command("migrate", "axes", "0005", verbosity=0)
    older = applied_migrations()
    with monkeypatch.context() as patch:
        patch.setattr(upgrade, "migrate", fail_at_the_end)
        statuses = [run("serve", "--prepare") for _ in range(3)]
    after_failures = (applied_migrations(), backups())

    Wing.objects.create(name="Added with the earlier release")
    assert run("serve", "--prepare") == 0
    assert (statuses, after_failures, backups()) == ([1, 1, 1], (older, 1), 2)
    assert "as it was before: a row is not as expected" in capsys.readouterr().err


@pytest.mark.parametrize(("refusals", "status"), [(3, 0), (1000, 1)])
def test_a_restore_over_open_files_waits_a_little_then_changes_nothing(
    fleet, settings, monkeypatch, capsys, refusals, status
):
    """Windows' refusal is acted here, for the second of the two moves."""
    run("backup", fleet)
    backed_up = everything(settings)
    (settings.MEDIA_ROOT / "later.csv").write_text("later")
    present, left = everything(settings), iter(range(refusals))

    def refuse(source, target, rename=Path.rename):
        if source.name == "new" and next(left, None) is not None:
            raise PermissionError(13, "Access is denied")
        return rename(source, target)

    monkeypatch.setattr(Path, "rename", refuse)
    monkeypatch.setattr(restore, "MOVE_PAUSE_SECONDS", 0)
    assert run("restore", fleet, "--overwrite") == status
    assert everything(settings) == (present if status else backed_up)
    assert ("Stop FleetLife" in capsys.readouterr().err) == bool(status)
    assert not list(settings.DATA_DIR.glob("restoring-*"))


@pytest.mark.processes
def test_a_database_that_is_not_utf8_is_refused_with_the_remedy(tmp_path):
    with postgresql_database("ENCODING 'SQL_ASCII' LOCALE 'C' TEMPLATE template0") as url:
        env = environment(tmp_path, DATABASE_URL=url, SECRET_KEY=STRONG_KEY)
        refused, read = fleetlife(env, "serve", "--prepare"), fleetlife(env, "backup")
    assert (refused.returncode, "Traceback" in refused.stderr) == (1, False)
    assert "encoding is SQL_ASCII" in refused.stderr
    assert "createdb --encoding UTF8" in refused.stderr
    assert "no FleetLife data" in read.stderr
