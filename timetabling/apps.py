from django.apps import AppConfig, apps
from django.db.models.signals import post_migrate
from django.utils.translation import gettext_lazy as _


class TimetablingConfig(AppConfig):
    name = "timetabling"
    verbose_name = _("Timetabling")
    default_auto_field = "django.db.models.BigAutoField"

    def ready(self) -> None:
        import timetabling.checks
        from timetabling.access.groups import create_groups

        post_migrate.connect(create_groups, sender=self)
        if apps.is_installed("django_q"):  # otherwise a system check says so
            import timetabling.tasks  # noqa: F401
