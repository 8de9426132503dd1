"""Whether a page is made of the app's templates alone. A project's own may show anything, so it gets no shortcut."""

import re
from functools import lru_cache
from pathlib import Path

from django.template import Template
from django.template.loader import get_template

_APP = Path(__file__).resolve().parent.parent
OWN_FOLDER = _APP / "templates" if (_APP / "templates").is_dir() else _APP.parent / "templates"  # a wheel; a checkout
_USED = re.compile(r'{% (?:extends|include) "([^"]+)"')


def is_wholly_own(name: str) -> bool:
    """Neither this template nor any that it extends or includes is overridden."""
    return _is_wholly_own(name, get_template(name).template)  # type: ignore[attr-defined]


@lru_cache(maxsize=256)  # by the loaded template, which is another once the loaders are reset
def _is_wholly_own(name: str, template: object) -> bool:
    if not isinstance(template, Template) or Path(template.origin.name).resolve() != (OWN_FOLDER / name).resolve():
        return False
    return all(is_wholly_own(used) for used in _USED.findall(template.source))
