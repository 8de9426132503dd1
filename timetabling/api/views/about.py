"""The API's description. It holds no data, so it is open to everyone."""

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_safe

from timetabling.api.schema import openapi_schema


@login_not_required
@require_safe
def root(request: HttpRequest) -> HttpResponse:
    names = ("docs", "schema", "published", "bookings", "institutions", "terms")
    return JsonResponse({name: request.build_absolute_uri(reverse(f"timetabling:api-{name}")) for name in names})


@login_not_required
@require_safe
def schema(request: HttpRequest) -> HttpResponse:
    return JsonResponse(openapi_schema() | {"servers": [{"url": reverse("timetabling:api-root").rstrip("/")}]})


@login_not_required
@require_safe
def docs(request: HttpRequest) -> HttpResponse:
    return render(request, "timetabling/api/docs.html")


@login_not_required
@csrf_exempt
def missing(request: HttpRequest, rest: str) -> HttpResponse:
    """Also keeps Django from redirecting a write that lacks its last slash, which would turn it into a read."""
    return JsonResponse({"detail": _("The API has no such address. Each one ends with a slash.")}, status=404)
