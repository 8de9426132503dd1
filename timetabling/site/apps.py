from django.apps import AppConfig


class SiteConfig(AppConfig):
    """An app only so that `serve` belongs to the ready-made site, and not to a project that embeds timetabling."""

    name = "timetabling.site"
    label = "timetabling_site"
