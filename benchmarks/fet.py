"""Races FET on its own files, each to a first valid timetable on one thread, and prints a table.

    python -m benchmarks.fet --seconds 60 FILE.fet ...
    python -m benchmarks.fet --import-only FOLDER

Needs `fet-cl` on the path. FET gets the file with its constraints below 100% at 0%, since we too meet hard rules first.
"""

import argparse
import os
import re
import subprocess
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import django
from defusedxml import ElementTree
from django.db import transaction

from benchmarks.solve import TERM, Site
from solver import Progress, solve


def our_seconds(path: Path, limit: int, seed: int) -> float | None:
    """Of phase 1. The search is stopped there, since the rest would only lower the penalty."""
    from timetabling.actions.import_term import import_term
    from timetabling.store.term_data import load_term
    from timetabling.store.timetables import find_term

    import_term(path, code=TERM, user=None)
    reports: list[Progress] = []
    result = solve(
        load_term(find_term(TERM)).problem,
        time_limit=limit,
        workers=1,
        seed=seed,
        on_progress=reports.append,
        should_stop=lambda: reports[-1].phase == "improving",
    )
    return result.phase1_seconds if result.score.complete else None


def fets_seconds(path: Path, limit: int) -> float | None:
    """Of the whole process, which also reads the file and saves its timetable."""
    tree = ElementTree.parse(path)
    for weight in tree.iter("Weight_Percentage"):
        if float(weight.text or 0) < 100:
            weight.text = "0"
    with TemporaryDirectory() as folder:
        tree.write(copy := Path(folder, "hard.fet"), encoding="utf-8")
        options = [f"--inputfile={copy}", f"--outputdir={folder}", f"--timelimitseconds={limit}", *_no_reports()]
        began = time.monotonic()
        said = subprocess.run(["fet-cl", *options], capture_output=True, check=False).stdout
        seconds = time.monotonic() - began
    return seconds if re.search(rb"(Simulation|Generation) successful", said) else None


def _no_reports() -> list[str]:
    """Options that turn off every report in FET's help, since writing them can take longer than its search."""
    usage = subprocess.run(["fet-cl", "--help"], capture_output=True, text=True, check=False).stdout
    names = {word.strip("[]").partition("=")[0] for word in usage.split() if "--writetimetable" in word}
    return [f"{name}=false" for name in sorted(names)]


def race(paths: list[Path], limit: int, seed: int) -> None:
    print("| file | FET, s | ours, s |\n|---|--:|--:|")
    for path in paths:
        with transaction.atomic():  # so that each file meets an empty site
            times = fets_seconds(path, limit), our_seconds(path, limit, seed)
            transaction.set_rollback(True)
        cells = ["none" if seconds is None else f"{seconds:.2f}" for seconds in times]
        print("|", " | ".join([path.stem, *cells]), "|", flush=True)


def count_imports(paths: list[Path]) -> None:
    from timetabling.actions.import_term import import_term
    from timetabling.common.errors import Refused

    whole = 0
    for path in paths:
        try:
            import_term(path, code=TERM, dry_run=True, user=None)
            whole += 1
        except Refused as refusal:
            print((refusal.details or [refusal.message])[0], flush=True)
    print(f"{whole} of {len(paths)} files import whole")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("paths", nargs="+", type=Path, help=".fet files, or folders to search for them")
    parser.add_argument("--seconds", type=int, default=60)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--import-only", action="store_true", help="count the files that import, and list the others")
    options = parser.parse_args()
    files: list[Path] = []
    for path in map(Path.resolve, options.paths):
        files += sorted(path.rglob("*.fet")) if path.is_dir() else [path]
    with TemporaryDirectory() as folder:
        Site(Path(folder)).manage("migrate")
        os.environ["DATABASE_URL"] = f"sqlite:///{folder}/db.sqlite3"
        os.environ.setdefault("DJANGO_SETTINGS_MODULE", "timetabling.site.settings")
        django.setup()
        if options.import_only:
            count_imports(files)
        else:
            race(files, options.seconds, options.seed)


if __name__ == "__main__":
    main()
