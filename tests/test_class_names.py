"""A class's name leads to one class."""

import re
from collections import defaultdict
from pathlib import Path

ROOT = Path(__file__).parent.parent
PROMISED_BY_THE_SOLVER = {"Course", "Curriculum", "Room", "Rule", "Session"}  # each is also a model
NAMED_BY_DJANGO = {"Command", "Migration"}


def test_no_two_classes_share_a_name():
    files = defaultdict(list)
    for package in ("solver", "timetabling", "benchmarks"):
        for path in sorted((ROOT / package).rglob("*.py")):
            for name in re.findall(r"^class (\w+)", path.read_text(encoding="utf-8"), re.MULTILINE):
                files[name].append(str(path.relative_to(ROOT)))
    for name in PROMISED_BY_THE_SOLVER:
        files[name].remove("solver/problem.py")
    assert {name: paths for name, paths in files.items() if len(paths) > 1 and name not in NAMED_BY_DJANGO} == {}
