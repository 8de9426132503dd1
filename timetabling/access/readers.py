"""Who may read what is published."""

from django.conf import settings


def login_is_required() -> bool:
    return bool(getattr(settings, "TIMETABLING_REQUIRE_LOGIN", False))
