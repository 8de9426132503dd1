"""What every public view has in common: who may read it, in which language, and how it may be cached."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import transaction
from django.http import HttpRequest, HttpResponseBase
from django.utils import translation
from django.utils.cache import patch_vary_headers
from django.utils.crypto import constant_time_compare
from django.views.decorators.http import require_safe

from timetabling.access.lapse import may_read_feeds
from timetabling.access.readers import keep_from_search_engines, login_is_required
from timetabling.models import FeedSecret

LANGUAGE_COOKIE = "timetabling_language"  # not the project's own, whose other pages keep their language
YEAR = 365 * 24 * 3600

View = Callable[..., HttpResponseBase]


def languages() -> list[str]:
    return list(getattr(settings, "TIMETABLING_LANGUAGES", ["en", "fa"]))


def public(view: View) -> View:
    """Read-only, and open or closed by our own setting whatever the project's middleware demands."""

    @wraps(view)
    def revalidated(request: HttpRequest, **arguments: Any) -> HttpResponseBase:
        response = view(request, **arguments)
        response["Cache-Control"] = "no-cache"  # it may be stored, but must be asked for again
        if login_is_required():
            response["Cache-Control"] += ", private"
        keep_from_search_engines(response)
        return response

    revalidated.login_required = False  # type: ignore[attr-defined]
    # A transaction around the request would take SQLite's write lock, and undo `consistent_reads` on PostgreSQL.
    return transaction.non_atomic_requests(require_safe(revalidated))


def in_readers_language(view: View) -> View:
    """`?lang=fa` chooses a language, and a cookie remembers it. Until then the project and the browser decide."""

    @wraps(view)
    def translated(request: HttpRequest, **arguments: Any) -> HttpResponseBase:
        asked = request.GET.get("lang")
        usual = getattr(request, "LANGUAGE_CODE", None) or translation.get_language_from_request(request)
        language = offered_language(asked, request.COOKIES.get(LANGUAGE_COOKIE), usual)
        with translation.override(language):
            response = view(request, **arguments)
            if hasattr(response, "render"):
                response.render()
        response["Content-Language"] = language
        patch_vary_headers(response, ["Accept-Language", "Cookie"])
        if asked == language:
            response.set_cookie(LANGUAGE_COOKIE, language, YEAR, secure=request.is_secure(), samesite="Lax")
        return response

    return translated


def offered_language(*wishes: str | None) -> str:
    """The first wish that can be met, with or without its region."""
    offered = languages()
    for wish in filter(None, wishes):
        for code in (wish, wish.partition("-")[0]):
            if code in offered:
                return code
    return offered[0]


def feed_language(asked: str | None) -> str:
    """It is in the feed's address, as calendar programs send no preference and keep no cookie."""
    return offered_language(asked, settings.LANGUAGE_CODE)


def feed_key(user: Any) -> str:
    """Calendar programs cannot log in, so a feed's address vouches for its reader until they renew its secret."""
    stored, _created = FeedSecret.objects.get_or_create(user_id=user.pk)
    return f"{user.pk}.{stored.secret}"


def renew_feed_key(user: Any) -> None:
    FeedSecret.objects.filter(user=user.pk).delete()  # their next page makes a new one


def is_feed_key(key: str) -> bool:
    if not key.isprintable():
        return False
    user_id, _dot, secret = key.rpartition(".")
    try:
        stored = FeedSecret.objects.select_related("user").filter(user__pk=user_id).first()
    except (ValueError, ValidationError):
        return False
    if stored is None or not constant_time_compare(secret, stored.secret):
        return False
    return may_read_feeds(stored.user)
