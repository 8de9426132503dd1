import hashlib

from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.utils.cache import get_conditional_response


def etag_of(content: bytes) -> str:
    """A hash of the contents, so it changes just when they do."""
    return f'"{hashlib.md5(content, usedforsecurity=False).hexdigest()}"'


def unless_unchanged(request: HttpRequest, response: HttpResponse) -> HttpResponseBase:
    """A 304 if the client has this already."""
    response["ETag"] = etag_of(response.content)
    return get_conditional_response(request, etag=response["ETag"], response=response) or response
