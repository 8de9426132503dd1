"""Pages that differ only in their texts share one rendering of their template, with blanks where the texts go.

Filling the blanks in takes a tenth of the time of rendering. In return, such a template may write a text and ask
whether it is empty, but neither filter nor compare it, nor read a property that is made from it. What it must really
see goes in `fixed`. Only the app's own templates are rendered so, and the tests hold them to a plain rendering.
"""

import re
import secrets
import threading
from collections.abc import Hashable, Iterator
from itertools import count
from typing import Any

from cachetools import LRUCache
from django.template.loader import get_template

from timetabling.public.card_markup import DayCards, as_markup

FORMS_KEPT = 2000

_TEXTS = (str, DayCards)

_TOKEN = secrets.token_hex(8)  # so that no name can pass for a blank
_BLANK = re.compile(rf"{_TOKEN}:([0-9]+);")
_forms: LRUCache[Hashable, list[str]] = LRUCache(FORMS_KEPT)  # markup and the numbers of blanks, in turn
_lock = threading.Lock()


def render_as_form_letter(name: str, context: dict[str, Any], fixed: dict[str, Hashable], version: Hashable) -> str:
    """As `render_to_string(name, context | fixed)`. `version` stands for whatever else the template shows."""
    template, texts = get_template(name), list[str]()
    key = template.template, version, *fixed.items(), _outline(context, texts)  # type: ignore[attr-defined]
    with _lock:
        form = _forms.get(key)
    if form is None:
        form = _BLANK.split(template.render(_with_blanks(context, count()) | fixed))
        with _lock:
            _forms[key] = form
    parts = form.copy()
    parts[1::2] = [as_markup(texts[int(number)]) for number in form[1::2]]
    return "".join(parts)


def _outline(value: Any, texts: list[str]) -> Hashable:
    """The value without its texts, which are added to `texts`."""
    if isinstance(value, _TEXTS) and value:
        texts.append(str(value))
        return str
    if isinstance(value, dict):
        return tuple([(key, _outline(item, texts)) for key, item in value.items()])
    if isinstance(value, list | tuple):
        return tuple([_outline(item, texts) for item in value])
    return value


def _with_blanks(value: Any, numbers: Iterator[int]) -> Any:
    """It numbers the texts in the order in which `_outline` finds them."""
    if isinstance(value, _TEXTS) and value:
        return f"{_TOKEN}:{next(numbers)};"
    if isinstance(value, dict):
        return {key: _with_blanks(item, numbers) for key, item in value.items()}
    if isinstance(value, list | tuple):
        items = [_with_blanks(item, numbers) for item in value]
        return value._make(items) if hasattr(value, "_make") else items
    return value
