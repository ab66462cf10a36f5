"""A small fleet to back up, and all that there is to compare afterwards."""

from datetime import UTC, date, datetime

import pytest
from django.apps import apps

from fleet.audit.models import Event
from fleet.cli.main import main
from fleet.operations import backup
from fleet.records.models import Source
from tests.factories import add_records, make_part

AWKWARD_AGES = [0.1 + 0.2, 1 / 3, 1234.5678901234567, 2456.0]
AWKWARD_NOTE = 'ปั๊มรั่ว\t"quoted" \\N 100%s\r\nsecond line 🛩'
MOMENT = datetime(2024, 2, 29, 23, 59, 59, 123456, tzinfo=UTC)


@pytest.fixture
def fleet(transactional_db, engineer, settings, tmp_path):
    settings.DATA_DIR, settings.MEDIA_ROOT = tmp_path, tmp_path / "files"
    (settings.MEDIA_ROOT / "logs").mkdir(parents=True)
    (settings.MEDIA_ROOT / "logs" / "บันทึก.csv").write_bytes(b"\x00\xffrows")
    source = Source.objects.create(squadron=engineer.squadron, name="log.csv", added_at=MOMENT)
    fields = {"source": source, "note": AWKWARD_NOTE, "removed_on": date(2016, 6, 22)}
    add_records(make_part(), engineer.squadron, AWKWARD_AGES, reached=5, **fields)
    return tmp_path / "backup.zip"


def everything(settings):
    every_model = apps.get_models(include_auto_created=True)
    rows = {model._meta.label: list(model._base_manager.order_by("pk").values()) for model in every_model}
    # Backing up and restoring are events themselves.
    rows["audit.Event"] = list(
        Event.objects.exclude(action__in=["backup", "restore"]).order_by("pk").values()
    )
    files = {path.relative_to(settings.MEDIA_ROOT): path.read_bytes() for path in backup.uploaded_files()}
    return rows, files


def run(*words):
    return main([str(word) for word in words])
