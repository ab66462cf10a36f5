"""Uploads that were accepted before periods were kept each get a job that looks for theirs.

Not done here: when a backup is restored, its tables are migrated before its files are in place.
"""

from typing import Any

from django.db import migrations


def queue_jobs(apps: Any, schema_editor: Any) -> None:
    job = apps.get_model("jobs", "Job")
    accepted = apps.get_model("imports", "Import").objects.filter(state="accepted").order_by("pk")
    job.objects.bulk_create(
        job(kind="find-period", arguments={"upload_id": pk}) for pk in accepted.values_list("pk", flat=True)
    )


class Migration(migrations.Migration):
    dependencies = [("imports", "0003_choices_and_purging"), ("flying", "0001_initial")]

    operations = [migrations.RunPython(queue_jobs, migrations.RunPython.noop)]
