"""A provider does not say when it removes someone. So their token and feed key last only while they keep signing on."""

from datetime import datetime, timedelta
from typing import Any

from django.conf import settings
from django.utils import timezone
from django.utils.module_loading import import_string

TOKEN_DAYS = 30
FEED_KEY_DAYS = 365  # a student subscribes once, and may not come back before the next year


def token_lapses_at(user: Any) -> datetime | None:
    return _after_last_sign_on(user, getattr(settings, "TIMETABLING_TOKEN_DAYS", TOKEN_DAYS))


def feed_key_lapses_at(user: Any) -> datetime | None:
    return _after_last_sign_on(user, getattr(settings, "TIMETABLING_FEED_KEY_DAYS", FEED_KEY_DAYS))


def may_read_feeds(user: Any) -> bool:
    return user.is_active and not has_passed(feed_key_lapses_at(user))


def has_passed(moment: datetime | None) -> bool:
    return moment is not None and moment <= timezone.now()


def _after_last_sign_on(user: Any, days: float) -> datetime | None:
    """None for an account that no provider vouches for, such as a program's."""
    path = getattr(settings, "TIMETABLING_LAST_SIGN_ON", "")
    if not path:
        return None
    last_sign_on = import_string(path)(user)
    if last_sign_on is None:
        return None
    return last_sign_on + timedelta(days=days)
