"""Time zones by the newest rules at hand.

Python prefers the machine's zone files to the `tzdata` package, however old they are. Governments change their clocks
at a few weeks' notice, and a class must not be an hour off because only one of the two was updated.
"""

import re
import zoneinfo
from functools import cache
from importlib import resources
from pathlib import Path
from zoneinfo import ZoneInfo

import tzdata

_RELEASE = re.compile(r"[0-9]{4}[a-z]+")  # such as 2026b; as texts, they sort by age
_RELEASE_FILES = ("tzdata.zi", "+VERSION")  # on Linux and on macOS, each with the release in its first line


@cache
def time_zone(name: str) -> ZoneInfo:
    """Use it in place of `ZoneInfo(name)`, whose errors it raises. The rest of the project keeps its own zones."""
    if name in _packaged_names() and _system_release() < tzdata.IANA_VERSION:
        with resources.files(tzdata).joinpath(f"zoneinfo/{name}").open("rb") as file:
            return ZoneInfo.from_file(file, key=name)
    return ZoneInfo(name)


@cache
def _packaged_names() -> frozenset[str]:
    return frozenset(resources.files(tzdata).joinpath("zones").read_text("ascii").split())


def _system_release() -> str:
    """Empty if the machine has no zone files, or they do not tell their age."""
    for folder in zoneinfo.TZPATH:
        for name in _RELEASE_FILES:
            try:
                with Path(folder, name).open(encoding="ascii", errors="replace") as file:
                    release = _RELEASE.search(file.readline())
            except OSError:
                continue
            if release:
                return release[0]
    return ""
