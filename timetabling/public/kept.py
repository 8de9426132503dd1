"""The pages and feeds that this process last gave. A whole class asks for the same ones, and calendars keep asking."""

import hashlib
import threading
from collections.abc import Callable

from cachetools import LRUCache
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.utils.cache import get_conditional_response

from timetabling.common.http import etag_of

BYTES_KEPT = 48 * 2**20
LARGEST_KEPT = BYTES_KEPT // 2  # or one huge feed would push out all the pages
ETAGS_KEPT = 50_000  # they outlast the contents, and are all that a 304 needs

_etags: LRUCache[bytes, str] = LRUCache(ETAGS_KEPT)
_contents: LRUCache[str, bytes] = LRUCache(BYTES_KEPT, getsizeof=len)  # by ETag
_lock = threading.Lock()


def respond_once(
    request: HttpRequest, response: HttpResponse, situation: Callable[[], object], write: Callable[[], bytes]
) -> HttpResponseBase:
    """`response` filled with what `write` gives, or a 304. The `repr` of `situation` holds all that this depends on."""
    key = _key(situation())
    with _lock:
        etag = _etags.get(key)
        content = _contents.get(etag) if etag else None
    if etag and (short := _unless_needed(request, response, etag)):
        return short
    if content is None:
        content = write()
        etag = etag_of(content)
        if _key(situation()) == key:  # else it may show a change that is later taken back
            _keep(key, etag, content)
        if short := _unless_needed(request, response, etag):
            return short
    response.content = content
    return response


def _unless_needed(request: HttpRequest, response: HttpResponse, etag: str) -> HttpResponse | None:
    """The answer to a client that has these contents already, or that wants no others than it has."""
    response["ETag"] = etag
    if "HTTP_IF_NONE_MATCH" not in request.META and "HTTP_IF_MATCH" not in request.META:
        return None
    answer = get_conditional_response(request, etag=etag, response=response)
    return None if answer is response else answer


def _key(situation: object) -> bytes:
    return hashlib.sha256(repr(situation).encode()).digest()


def _keep(key: bytes, etag: str, content: bytes) -> None:
    with _lock:
        _etags[key] = etag
        if len(content) <= LARGEST_KEPT:
            _contents[etag] = content
