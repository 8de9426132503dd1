"""Parts that many pages have in common, each rendered once. Rendering is most of what a page costs."""

from collections.abc import Hashable
from functools import lru_cache

from django.template.loader import render_to_string
from django.utils.translation import get_language


def fragment(name: str, **values: Hashable) -> str:
    """Kept under all the values that its template sees, so it cannot go stale."""
    return _rendered(name, get_language(), **values)


@lru_cache(maxsize=2048)
def _rendered(name: str, language: str, **values: Hashable) -> str:
    return render_to_string(f"timetabling/public/fragments/{name}.html", values)
