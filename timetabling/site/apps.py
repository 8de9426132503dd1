from django.apps import AppConfig


class SiteConfig(AppConfig):
    """An app so that `serve` and single sign-on belong to the ready-made site, and not to an embedding project."""

    name = "timetabling.site"
    label = "timetabling_site"
    default_auto_field = "django.db.models.BigAutoField"
