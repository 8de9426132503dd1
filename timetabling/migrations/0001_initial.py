import django.db.models.deletion
import django.db.models.functions.datetime
from django.conf import settings
from django.db import migrations, models

import timetabling.models.term


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="WorkerPulse",
            fields=[
                ("queue", models.CharField(max_length=255, primary_key=True, serialize=False)),
                ("heartbeat", models.DateTimeField(db_default=django.db.models.functions.datetime.Now())),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="Curriculum",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("code", models.CharField(max_length=100, verbose_name="code")),
                (
                    "name",
                    models.CharField(
                        blank=True, help_text="If empty, the code is used.", max_length=255, verbose_name="name"
                    ),
                ),
                ("students", models.PositiveIntegerField(blank=True, null=True, verbose_name="students")),
                (
                    "part_of",
                    models.ManyToManyField(
                        blank=True, related_name="subgroups", to="timetabling.curriculum", verbose_name="part of"
                    ),
                ),
            ],
            options={
                "verbose_name": "curriculum",
                "verbose_name_plural": "curricula",
                "ordering": ["code"],
            },
        ),
        migrations.CreateModel(
            name="FrozenCurriculum",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("code", models.CharField(max_length=100)),
                ("name", models.CharField(blank=True, max_length=255)),
                ("part_of", models.JSONField(default=list)),
                (
                    "curriculum",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="timetabling.curriculum",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="Institution",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("code", models.CharField(max_length=100, verbose_name="code")),
                (
                    "name",
                    models.CharField(
                        blank=True, help_text="If empty, the code is used.", max_length=255, verbose_name="name"
                    ),
                ),
            ],
            options={
                "verbose_name": "institution",
                "verbose_name_plural": "institutions",
                "ordering": ["code"],
                "constraints": [models.UniqueConstraint(fields=("code",), name="timetabling_institution_code")],
            },
        ),
        migrations.CreateModel(
            name="RoomSet",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("code", models.CharField(max_length=100, verbose_name="code")),
                (
                    "name",
                    models.CharField(
                        blank=True, help_text="If empty, the code is used.", max_length=255, verbose_name="name"
                    ),
                ),
                (
                    "institution",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="room_sets",
                        to="timetabling.institution",
                        verbose_name="institution",
                    ),
                ),
            ],
            options={
                "verbose_name": "room set",
                "verbose_name_plural": "room sets",
                "ordering": ["code"],
            },
        ),
        migrations.CreateModel(
            name="Room",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("code", models.CharField(max_length=100, verbose_name="code")),
                (
                    "name",
                    models.CharField(
                        blank=True, help_text="If empty, the code is used.", max_length=255, verbose_name="name"
                    ),
                ),
                ("building", models.CharField(blank=True, max_length=255, verbose_name="building")),
                ("capacity", models.PositiveIntegerField(verbose_name="seats")),
                (
                    "institution",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="rooms",
                        to="timetabling.institution",
                        verbose_name="institution",
                    ),
                ),
                (
                    "sets",
                    models.ManyToManyField(
                        blank=True, related_name="rooms", to="timetabling.roomset", verbose_name="room sets"
                    ),
                ),
            ],
            options={
                "verbose_name": "room",
                "verbose_name_plural": "rooms",
                "ordering": ["code"],
            },
        ),
        migrations.CreateModel(
            name="Course",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("code", models.CharField(max_length=100, verbose_name="code")),
                (
                    "name",
                    models.CharField(
                        blank=True, help_text="If empty, the code is used.", max_length=255, verbose_name="name"
                    ),
                ),
                (
                    "students",
                    models.PositiveIntegerField(
                        blank=True,
                        help_text="Empty: the sum of its smallest groups.",
                        null=True,
                        verbose_name="students",
                    ),
                ),
                (
                    "sessions",
                    models.CharField(
                        help_text="Each weekly session's length in periods: 3, 2+2, or 2+1 odd for a fortnightly one.",
                        max_length=1000,
                        verbose_name="sessions",
                    ),
                ),
                ("needs_room", models.BooleanField(default=True, verbose_name="needs a room")),
                (
                    "curricula",
                    models.ManyToManyField(
                        blank=True, related_name="courses", to="timetabling.curriculum", verbose_name="curricula"
                    ),
                ),
                (
                    "rooms",
                    models.ManyToManyField(
                        blank=True, related_name="courses", to="timetabling.room", verbose_name="allowed rooms"
                    ),
                ),
                (
                    "room_sets",
                    models.ManyToManyField(
                        blank=True,
                        help_text="With neither rooms nor sets, any room of the term will do.",
                        related_name="courses",
                        to="timetabling.roomset",
                        verbose_name="allowed room sets",
                    ),
                ),
            ],
            options={
                "verbose_name": "course",
                "verbose_name_plural": "courses",
                "ordering": ["code"],
            },
        ),
        migrations.CreateModel(
            name="Run",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("queued", "queued"),
                            ("running", "running"),
                            ("complete", "complete"),
                            ("incomplete", "incomplete"),
                            ("stopped", "stopped"),
                            ("failed", "failed"),
                        ],
                        default="queued",
                        max_length=10,
                        verbose_name="status",
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True, verbose_name="created")),
                ("options", models.JSONField(default=dict, verbose_name="options")),
                ("background", models.BooleanField(default=False, verbose_name="in the background")),
                ("language", models.CharField(blank=True, max_length=35)),
                ("stop_requested", models.BooleanField(default=False)),
                ("stopped_by", models.CharField(blank=True, max_length=255, verbose_name="stopped by")),
                ("finished_at", models.DateTimeField(blank=True, null=True, verbose_name="finished")),
                ("figures", models.JSONField(default=dict)),
                ("message", models.TextField(blank=True, verbose_name="outcome")),
                ("details", models.JSONField(default=list)),
                ("warnings", models.JSONField(default=list)),
                (
                    "created_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="started by",
                    ),
                ),
            ],
            options={
                "verbose_name": "run",
                "verbose_name_plural": "runs",
                "ordering": ["-pk"],
            },
        ),
        migrations.CreateModel(
            name="Attempt",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("seed", models.PositiveBigIntegerField(verbose_name="seed")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("queued", "queued"),
                            ("running", "running"),
                            ("done", "done"),
                            ("lost", "lost"),
                            ("skipped", "not started"),
                        ],
                        default="queued",
                        max_length=10,
                        verbose_name="status",
                    ),
                ),
                ("host", models.CharField(blank=True, max_length=255, verbose_name="host")),
                ("pid", models.PositiveIntegerField(blank=True, null=True)),
                ("heartbeat", models.DateTimeField(db_default=django.db.models.functions.datetime.Now())),
                ("progress", models.JSONField(default=dict)),
                ("history", models.JSONField(default=list)),
                ("outcome", models.JSONField(default=dict)),
                (
                    "run",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="attempts",
                        to="timetabling.run",
                        verbose_name="run",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="Session",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("course_code", models.CharField(max_length=100, verbose_name="course code")),
                ("course_name", models.CharField(blank=True, max_length=255)),
                ("number", models.PositiveSmallIntegerField(verbose_name="session")),
                ("length", models.PositiveSmallIntegerField(verbose_name="periods")),
                ("day", models.CharField(blank=True, max_length=3, verbose_name="day")),
                ("start", models.TimeField(blank=True, null=True, verbose_name="start")),
                ("end", models.TimeField(blank=True, null=True, verbose_name="end")),
                (
                    "weeks",
                    models.CharField(
                        blank=True,
                        choices=[("", "every week"), ("odd", "odd weeks"), ("even", "even weeks")],
                        max_length=4,
                        verbose_name="weeks",
                    ),
                ),
                ("pinned", models.BooleanField(default=False, verbose_name="pinned")),
                (
                    "course",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="timetabling.course",
                        verbose_name="course",
                    ),
                ),
                (
                    "curricula",
                    models.ManyToManyField(
                        related_name="sessions", to="timetabling.frozencurriculum", verbose_name="curricula"
                    ),
                ),
                (
                    "room",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="sessions",
                        to="timetabling.room",
                        verbose_name="room",
                    ),
                ),
            ],
            options={
                "verbose_name": "session",
                "verbose_name_plural": "sessions",
                "ordering": ["course_code", "number"],
            },
        ),
        migrations.CreateModel(
            name="Teacher",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("code", models.CharField(max_length=100, verbose_name="code")),
                (
                    "name",
                    models.CharField(
                        blank=True, help_text="If empty, the code is used.", max_length=255, verbose_name="name"
                    ),
                ),
                ("email", models.EmailField(blank=True, max_length=254, verbose_name="e-mail address")),
                (
                    "institution",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="teachers",
                        to="timetabling.institution",
                        verbose_name="institution",
                    ),
                ),
            ],
            options={
                "verbose_name": "teacher",
                "verbose_name_plural": "teachers",
                "ordering": ["code"],
            },
        ),
        migrations.CreateModel(
            name="SessionTeacher",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "session",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="timetabling.session"
                    ),
                ),
                (
                    "teacher",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="timetabling.teacher"
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.AddField(
            model_name="session",
            name="teachers",
            field=models.ManyToManyField(
                related_name="sessions",
                through="timetabling.SessionTeacher",
                to="timetabling.teacher",
                verbose_name="teachers",
            ),
        ),
        migrations.AddField(
            model_name="course",
            name="teachers",
            field=models.ManyToManyField(
                blank=True, related_name="courses", to="timetabling.teacher", verbose_name="teachers"
            ),
        ),
        migrations.CreateModel(
            name="Term",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("code", models.CharField(max_length=100, verbose_name="code")),
                (
                    "name",
                    models.CharField(
                        blank=True, help_text="If empty, the code is used.", max_length=255, verbose_name="name"
                    ),
                ),
                ("starts_on", models.DateField(verbose_name="starts on")),
                ("ends_on", models.DateField(verbose_name="ends on")),
                (
                    "time_zone",
                    models.CharField(
                        default=timetabling.models.term.default_time_zone, max_length=64, verbose_name="time zone"
                    ),
                ),
                ("days", models.CharField(default="Mon;Tue;Wed;Thu;Fri", max_length=27, verbose_name="teaching days")),
                (
                    "institution",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="terms",
                        to="timetabling.institution",
                        verbose_name="institution",
                    ),
                ),
                (
                    "rooms",
                    models.ManyToManyField(
                        blank=True, related_name="terms", to="timetabling.room", verbose_name="rooms"
                    ),
                ),
                (
                    "teachers",
                    models.ManyToManyField(
                        blank=True, related_name="terms", to="timetabling.teacher", verbose_name="teachers"
                    ),
                ),
            ],
            options={
                "verbose_name": "term",
                "verbose_name_plural": "terms",
                "ordering": ["-starts_on", "code"],
                "permissions": [("solve_term", "Can solve a term"), ("publish_term", "Can publish a term's timetable")],
            },
        ),
        migrations.AddField(
            model_name="run",
            name="term",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="runs",
                to="timetabling.term",
                verbose_name="term",
            ),
        ),
        migrations.CreateModel(
            name="Rule",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "rule",
                    models.CharField(choices=timetabling.models.term.rule_choices, max_length=40, verbose_name="rule"),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("teacher", "each teacher"),
                            ("curriculum", "each curriculum"),
                            ("course", "each course"),
                            ("sessions", "the listed sessions together"),
                        ],
                        max_length=10,
                        verbose_name="applies to",
                    ),
                ),
                ("codes", models.TextField(blank=True, help_text="Empty: every one.", verbose_name="codes")),
                ("value", models.TextField(blank=True, verbose_name="value")),
                (
                    "weight",
                    models.PositiveIntegerField(blank=True, help_text="Empty: hard.", null=True, verbose_name="weight"),
                ),
                (
                    "term",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="rules",
                        to="timetabling.term",
                        verbose_name="term",
                    ),
                ),
            ],
            options={
                "verbose_name": "rule",
                "verbose_name_plural": "rules",
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Period",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("start", models.TimeField(verbose_name="start")),
                ("end", models.TimeField(verbose_name="end")),
                (
                    "break_after",
                    models.BooleanField(
                        default=False, help_text="No session spans a break.", verbose_name="break after"
                    ),
                ),
                (
                    "term",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="periods",
                        to="timetabling.term",
                        verbose_name="term",
                    ),
                ),
            ],
            options={
                "verbose_name": "period",
                "verbose_name_plural": "periods",
                "ordering": ["start"],
            },
        ),
        migrations.CreateModel(
            name="MeetingChange",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("course_code", models.CharField(max_length=100, verbose_name="course")),
                ("number", models.PositiveSmallIntegerField(verbose_name="session")),
                ("date", models.DateField(verbose_name="usual date")),
                ("new_date", models.DateField(blank=True, null=True, verbose_name="new date")),
                ("start", models.TimeField(blank=True, null=True, verbose_name="start")),
                ("end", models.TimeField(blank=True, null=True, verbose_name="end")),
                ("note", models.CharField(blank=True, max_length=255, verbose_name="note")),
                ("updated_at", models.DateTimeField(auto_now=True)),
                (
                    "room",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="timetabling.room",
                        verbose_name="room",
                    ),
                ),
                (
                    "term",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="meeting_changes",
                        to="timetabling.term",
                        verbose_name="term",
                    ),
                ),
            ],
            options={
                "verbose_name": "cancelled or moved meeting",
                "verbose_name_plural": "cancelled and moved meetings",
                "ordering": ["date", "course_code", "number"],
            },
        ),
        migrations.CreateModel(
            name="Holiday",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("starts_on", models.DateField(verbose_name="from")),
                ("ends_on", models.DateField(blank=True, help_text="Included. If empty, one day.", verbose_name="to")),
                ("name", models.CharField(blank=True, max_length=255, verbose_name="name")),
                (
                    "term",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="holidays",
                        to="timetabling.term",
                        verbose_name="term",
                    ),
                ),
            ],
            options={
                "verbose_name": "holiday",
                "verbose_name_plural": "holidays",
                "ordering": ["starts_on", "pk"],
            },
        ),
        migrations.AddField(
            model_name="curriculum",
            name="term",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="curricula",
                to="timetabling.term",
                verbose_name="term",
            ),
        ),
        migrations.AddField(
            model_name="course",
            name="term",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="courses",
                to="timetabling.term",
                verbose_name="term",
            ),
        ),
        migrations.CreateModel(
            name="TimePreference",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("all", "everyone"),
                            ("teacher", "teacher"),
                            ("curriculum", "curriculum"),
                            ("room", "room"),
                            ("course", "course"),
                        ],
                        max_length=10,
                        verbose_name="kind",
                    ),
                ),
                ("code", models.CharField(blank=True, max_length=105, verbose_name="code")),
                (
                    "days",
                    models.CharField(blank=True, help_text="Empty: every day.", max_length=27, verbose_name="days"),
                ),
                ("start", models.TimeField(blank=True, null=True, verbose_name="from")),
                ("end", models.TimeField(blank=True, null=True, verbose_name="to")),
                (
                    "penalty",
                    models.PositiveIntegerField(
                        blank=True, help_text="Empty: unavailable.", null=True, verbose_name="penalty"
                    ),
                ),
                (
                    "term",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="times",
                        to="timetabling.term",
                        verbose_name="term",
                    ),
                ),
            ],
            options={
                "verbose_name": "time preference",
                "verbose_name_plural": "time preferences",
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Timetable",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "status",
                    models.CharField(
                        choices=[("draft", "draft"), ("published", "published"), ("superseded", "superseded")],
                        default="draft",
                        max_length=10,
                        verbose_name="status",
                    ),
                ),
                ("note", models.CharField(blank=True, max_length=255, verbose_name="note")),
                ("created_at", models.DateTimeField(auto_now_add=True, verbose_name="created")),
                ("revision", models.PositiveIntegerField(default=0)),
                ("complete", models.BooleanField(default=False, verbose_name="complete")),
                ("unplaced", models.PositiveIntegerField(default=0, verbose_name="unplaced sessions")),
                ("penalty", models.PositiveBigIntegerField(default=0, verbose_name="penalty")),
                ("penalties", models.JSONField(default=dict, verbose_name="penalty by rule")),
                ("term_fingerprint", models.CharField(max_length=64)),
                ("starts_on", models.DateField(verbose_name="starts on")),
                ("ends_on", models.DateField(verbose_name="ends on")),
                ("time_zone", models.CharField(max_length=64, verbose_name="time zone")),
                ("days", models.CharField(max_length=27, verbose_name="teaching days")),
                ("periods", models.JSONField(default=list)),
                ("holidays", models.JSONField(default=list)),
                (
                    "created_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="created by",
                    ),
                ),
                (
                    "term",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="timetables",
                        to="timetabling.term",
                        verbose_name="term",
                    ),
                ),
            ],
            options={
                "verbose_name": "timetable",
                "verbose_name_plural": "timetables",
                "ordering": ["-pk"],
            },
        ),
        migrations.AddField(
            model_name="session",
            name="timetable",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="sessions",
                to="timetabling.timetable",
                verbose_name="timetable",
            ),
        ),
        migrations.AddField(
            model_name="run",
            name="start",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="+",
                to="timetabling.timetable",
                verbose_name="starts from",
            ),
        ),
        migrations.AddField(
            model_name="run",
            name="timetable",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="runs",
                to="timetabling.timetable",
                verbose_name="timetable",
            ),
        ),
        migrations.CreateModel(
            name="RoomBooking",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("day", models.CharField(max_length=3, verbose_name="day")),
                ("period", models.PositiveSmallIntegerField(verbose_name="period")),
                (
                    "week",
                    models.CharField(choices=[("odd", "odd"), ("even", "even")], max_length=4, verbose_name="week"),
                ),
                (
                    "room",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="bookings",
                        to="timetabling.room",
                        verbose_name="room",
                    ),
                ),
                (
                    "session",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="bookings",
                        to="timetabling.session",
                        verbose_name="session",
                    ),
                ),
                (
                    "timetable",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="bookings",
                        to="timetabling.timetable",
                        verbose_name="timetable",
                    ),
                ),
            ],
            options={
                "verbose_name": "room booking",
                "verbose_name_plural": "room bookings",
            },
        ),
        migrations.CreateModel(
            name="Publication",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("effective_from", models.DateField(verbose_name="holds from")),
                ("published_at", models.DateTimeField(auto_now_add=True, verbose_name="published")),
                (
                    "published_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="published by",
                    ),
                ),
                (
                    "term",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="publications",
                        to="timetabling.term",
                        verbose_name="term",
                    ),
                ),
                (
                    "timetable",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="publications",
                        to="timetabling.timetable",
                        verbose_name="timetable",
                    ),
                ),
            ],
            options={
                "verbose_name": "publication",
                "verbose_name_plural": "publications",
                "ordering": ["pk"],
            },
        ),
        migrations.AddField(
            model_name="frozencurriculum",
            name="timetable",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="curricula", to="timetabling.timetable"
            ),
        ),
        migrations.CreateModel(
            name="Activity",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("at", models.DateTimeField(auto_now_add=True, verbose_name="time")),
                ("username", models.CharField(blank=True, max_length=255, verbose_name="user")),
                (
                    "action",
                    models.CharField(
                        choices=[
                            ("imported", "imported"),
                            ("solved", "ran the solver"),
                            ("edited", "edited"),
                            ("published", "published"),
                            ("rescheduled", "changed a date"),
                        ],
                        max_length=12,
                        verbose_name="action",
                    ),
                ),
                ("text", models.TextField(blank=True, verbose_name="details")),
                (
                    "user",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "term",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="activities",
                        to="timetabling.term",
                        verbose_name="term",
                    ),
                ),
                (
                    "timetable",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="timetabling.timetable",
                        verbose_name="timetable",
                    ),
                ),
            ],
            options={
                "verbose_name": "activity",
                "verbose_name_plural": "activity",
                "ordering": ["-pk"],
                "default_permissions": ("view",),
            },
        ),
        migrations.CreateModel(
            name="Upload",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("name", models.CharField(max_length=255)),
                ("content", models.BinaryField()),
                ("code", models.CharField(blank=True, max_length=100)),
                ("encoding", models.CharField(blank=True, max_length=20)),
                ("formulation", models.CharField(max_length=3)),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="EventBooking",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("title", models.CharField(max_length=255, verbose_name="title")),
                ("date", models.DateField(verbose_name="date")),
                ("start", models.TimeField(verbose_name="start")),
                ("end", models.TimeField(verbose_name="end")),
                (
                    "time_zone",
                    models.CharField(
                        default=timetabling.models.term.default_time_zone, max_length=64, verbose_name="time zone"
                    ),
                ),
                ("note", models.CharField(blank=True, max_length=255, verbose_name="note")),
                ("updated_at", models.DateTimeField(auto_now=True)),
                (
                    "booked_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="booked by",
                    ),
                ),
                (
                    "room",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="events",
                        to="timetabling.room",
                        verbose_name="room",
                    ),
                ),
            ],
            options={
                "verbose_name": "event booking",
                "verbose_name_plural": "event bookings",
                "ordering": ["date", "start"],
                "indexes": [models.Index(fields=["date"], name="timetabling_event_date")],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("end__gt", models.F("start"))), name="timetabling_event_times"
                    )
                ],
            },
        ),
        migrations.AddConstraint(
            model_name="roomset",
            constraint=models.UniqueConstraint(fields=("institution", "code"), name="timetabling_roomset_code"),
        ),
        migrations.AddConstraint(
            model_name="room",
            constraint=models.UniqueConstraint(fields=("institution", "code"), name="timetabling_room_code"),
        ),
        migrations.AddConstraint(
            model_name="teacher",
            constraint=models.UniqueConstraint(fields=("institution", "code"), name="timetabling_teacher_code"),
        ),
        migrations.AddConstraint(
            model_name="sessionteacher",
            constraint=models.UniqueConstraint(fields=("session", "teacher"), name="timetabling_sessionteacher_once"),
        ),
        migrations.AddConstraint(
            model_name="term",
            constraint=models.UniqueConstraint(fields=("code",), name="timetabling_term_code"),
        ),
        migrations.AddConstraint(
            model_name="term",
            constraint=models.CheckConstraint(
                condition=models.Q(("ends_on__gte", models.F("starts_on"))),
                name="timetabling_term_dates",
                violation_error_message="The term ends before it starts.",
            ),
        ),
        migrations.AddConstraint(
            model_name="period",
            constraint=models.CheckConstraint(
                condition=models.Q(("end__gt", models.F("start"))),
                name="timetabling_period_times",
                violation_error_message="A period must end after it starts.",
            ),
        ),
        migrations.AddConstraint(
            model_name="meetingchange",
            constraint=models.UniqueConstraint(
                fields=("term", "course_code", "number", "date"), name="timetabling_change_once"
            ),
        ),
        migrations.AddConstraint(
            model_name="meetingchange",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("end", None), ("new_date", None), ("room", None), ("start", None)),
                    models.Q(
                        ("end__gt", models.F("start")),
                        ("end__isnull", False),
                        ("new_date__isnull", False),
                        ("start__isnull", False),
                    ),
                    _connector="OR",
                ),
                name="timetabling_change_whole",
            ),
        ),
        migrations.AddConstraint(
            model_name="holiday",
            constraint=models.CheckConstraint(
                condition=models.Q(("ends_on__gte", models.F("starts_on"))),
                name="timetabling_holiday_dates",
                violation_error_message="The holiday ends before it starts.",
            ),
        ),
        migrations.AddConstraint(
            model_name="curriculum",
            constraint=models.UniqueConstraint(fields=("term", "code"), name="timetabling_curriculum_code"),
        ),
        migrations.AddConstraint(
            model_name="course",
            constraint=models.UniqueConstraint(fields=("term", "code"), name="timetabling_course_code"),
        ),
        migrations.AddIndex(
            model_name="timepreference",
            index=models.Index(fields=["term", "kind", "code"], name="timetabling_times_owner"),
        ),
        migrations.AddConstraint(
            model_name="timetable",
            constraint=models.UniqueConstraint(
                condition=models.Q(("status", "published")), fields=("term",), name="timetabling_one_published"
            ),
        ),
        migrations.AddConstraint(
            model_name="timetable",
            constraint=models.CheckConstraint(
                condition=models.Q(("status", "draft"), ("complete", True), _connector="OR"),
                name="timetabling_published_is_complete",
            ),
        ),
        migrations.AddConstraint(
            model_name="session",
            constraint=models.UniqueConstraint(
                fields=("timetable", "course_code", "number"), name="timetabling_session_once"
            ),
        ),
        migrations.AddConstraint(
            model_name="run",
            constraint=models.UniqueConstraint(
                condition=models.Q(("status__in", ["queued", "running"])),
                fields=("term",),
                name="timetabling_one_active_run",
            ),
        ),
        migrations.AddConstraint(
            model_name="roombooking",
            constraint=models.UniqueConstraint(
                fields=("timetable", "room", "day", "period", "week"), name="timetabling_no_double_booking"
            ),
        ),
        migrations.AddConstraint(
            model_name="roombooking",
            constraint=models.CheckConstraint(
                condition=models.Q(("week__in", ["odd", "even"])), name="timetabling_booking_week"
            ),
        ),
        migrations.AddConstraint(
            model_name="frozencurriculum",
            constraint=models.UniqueConstraint(fields=("timetable", "code"), name="timetabling_frozencurriculum_code"),
        ),
    ]
