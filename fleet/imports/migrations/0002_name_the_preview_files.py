from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("imports", "0001_initial")]

    operations = [
        migrations.RenameField("import", "reading", "contents_name"),
        migrations.RenameField("import", "matching", "comparison_name"),
    ]
