from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class TimetablingConfig(AppConfig):
    name = "timetabling"
    verbose_name = _("Timetabling")
    default_auto_field = "django.db.models.BigAutoField"
