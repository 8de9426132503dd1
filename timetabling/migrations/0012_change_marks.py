from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("timetabling", "0011_notices_and_history"),
    ]

    operations = [
        migrations.CreateModel(
            name="ChangeMark",
            fields=[
                ("subject", models.CharField(max_length=64, primary_key=True, serialize=False)),
                ("token", models.CharField(max_length=32)),
            ],
            options={
                "default_permissions": (),
            },
        ),
    ]
