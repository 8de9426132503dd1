import zoneinfo
from datetime import datetime, timedelta
from importlib import resources

import pytest

from timetabling.common.zones import time_zone


@pytest.fixture
def machine(tmp_path):
    """Its zone files put Lima, which has long been five hours behind, on UTC."""
    (tmp_path / "America").mkdir()
    (tmp_path / "America/Lima").write_bytes(resources.files("tzdata").joinpath("zoneinfo/UTC").read_bytes())
    usual = zoneinfo.TZPATH

    def use(path):
        zoneinfo.reset_tzpath(path)
        zoneinfo.ZoneInfo.clear_cache(only_keys=["America/Lima"])
        time_zone.cache_clear()

    use([tmp_path])
    yield tmp_path
    use(usual)


@pytest.mark.parametrize(
    ("name", "text", "hours"),
    [
        ("tzdata.zi", "# version 2019c\n", -5),
        ("tzdata.zi", "# version 2999a\n", 0),
        ("+VERSION", "2999a\n", 0),
        ("tzdata.zi", "# version unknown\n", -5),
        ("README", "", -5),
    ],
)
def test_the_machines_zone_files_count_only_if_they_are_not_older_than_the_package(machine, name, text, hours):
    (machine / name).write_text(text)
    assert datetime(2027, 1, 4, tzinfo=time_zone("America/Lima")).utcoffset() == timedelta(hours=hours)


@pytest.mark.parametrize("name", ["Mars/Olympus", "../zones", "tzdata.zi"])
def test_any_other_name_is_no_zone(machine, name):
    with pytest.raises((KeyError, ValueError)):
        time_zone(name)
