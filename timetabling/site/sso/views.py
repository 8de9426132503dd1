"""To the provider and back. The views import the rest late, so that a site without single sign-on loads none of it."""

import logging

from django.conf import settings
from django.contrib import auth
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseRedirect
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_GET

from timetabling.public.addresses import with_query
from timetabling.site.login import first_page
from timetabling.site.sso.config import SignOn
from timetabling.site.sso.errors import AccountClosed, SignOnFailed

logger = logging.getLogger(__name__)

DESTINATION = "timetabling_after_sign_on"  # in the session


@require_GET
@never_cache
def start(request: HttpRequest) -> HttpResponse:
    config = _config()
    from timetabling.site.sso.provider import redirect_to_provider

    destination = request.GET.get("next", "")
    if not url_has_allowed_host_and_scheme(destination, request.get_host(), request.is_secure()):
        destination = ""
    request.session[DESTINATION] = destination
    try:
        return redirect_to_provider(config, request, request.build_absolute_uri(reverse("sso_callback")))
    except SignOnFailed as failure:
        return _back_to_login(failure, destination)


@require_GET
@never_cache
def callback(request: HttpRequest) -> HttpResponse:
    config = _config()
    from timetabling.site.sso.accounts import account_for
    from timetabling.site.sso.provider import claims_of

    destination = request.session.pop(DESTINATION, "")
    try:
        user = account_for(config, claims_of(config, request))
    except SignOnFailed as failure:
        return _back_to_login(failure, destination)
    auth.login(request, user, "django.contrib.auth.backends.ModelBackend")
    return HttpResponseRedirect(destination or first_page(user))


def _config() -> SignOn:
    if settings.SINGLE_SIGN_ON is None:
        raise Http404
    return settings.SINGLE_SIGN_ON


def _back_to_login(failure: SignOnFailed, destination: str) -> HttpResponse:
    logger.warning("Single sign-on failed: %s", failure)
    cause = "closed" if isinstance(failure, AccountClosed) else "failed"
    return HttpResponseRedirect(with_query(reverse("login"), [("sso", cause), ("next", destination)]))
