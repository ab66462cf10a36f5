from django.db import migrations


def forget_stored_fits(apps, schema_editor):
    """They were made without periods or hours. Each is made again when it is next read."""
    apps.get_model("ranking", "PartFit").objects.all().delete()
    apps.get_model("ranking", "FitSet").objects.all().delete()


class Migration(migrations.Migration):
    dependencies = [("ranking", "0002_lives")]
    operations = [migrations.RunPython(forget_stored_fits, migrations.RunPython.noop)]
