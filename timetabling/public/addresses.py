"""Addresses of the public pages. People bookmark them and calendars poll them, so they never change."""

import re
from collections.abc import Iterable
from functools import lru_cache
from urllib.parse import quote, urlencode

from django.urls import URLResolver, get_resolver, get_script_prefix, get_urlconf, reverse
from django.utils.http import RFC3986_SUBDELIMS
from django.utils.translation import get_language

from timetabling.published.directory import KINDS

# Each kind of record that has a page: its name in a query, and its part of a path.
FEED = "calendar.ics"  # follows the address of a page

# Servers, proxies and browsers decode, refuse or drop these even when they are percent-encoded.
_UNSAFE = re.compile(r"[~/\\%;?#\x00-\x1f\x7f]|^\.|\.$")
_ESCAPED = re.compile(r"~([0-7][0-9A-F])")


class CodeConverter:
    """Any code as one segment of a path: `A/B` is `A~2FB`."""

    regex = r"[^/\x00]+"

    def to_python(self, value: str) -> str:
        code = _ESCAPED.sub(lambda match: chr(int(match[1], 16)), value)
        if "\x00" in code:
            raise ValueError("no code holds a NUL")
        return code

    def to_url(self, value: str) -> str:
        return _UNSAFE.sub(lambda match: f"~{ord(match[0]):02X}", value)


def with_query(path: str, pairs: Iterable[tuple[str, object]]) -> str:
    """Pairs without a value are left out."""
    query = urlencode([(name, value) for name, value in pairs if value])
    return f"{path}?{query}" if query else path


class Addresses:
    """Those of one term. A page links to dozens of records, so each kind's address is reversed only once."""

    def __init__(self, term_code: str) -> None:
        self.term = reverse("timetabling:term", args=[term_code])
        self.personal = reverse("timetabling:personal", args=[term_code])
        self.lists = {kind: reverse(f"timetabling:{plural}", args=[term_code]) for kind, plural in KINDS.items()}

    def record(self, kind: str, code: str) -> str:
        return f"{self.lists[kind]}{quote(CodeConverter().to_url(code), safe=RFC3986_SUBDELIMS + ':@')}/"


def addresses_of(term_code: str) -> Addresses:
    """The same object for as long as all that `reverse` depends on is the same."""
    return _addresses(term_code, get_resolver(get_urlconf()), get_script_prefix(), get_language())


@lru_cache(maxsize=256)
def _addresses(term_code: str, _resolver: URLResolver, _prefix: str, _language: str) -> Addresses:
    return Addresses(term_code)
