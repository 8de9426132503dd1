"""Times the checks and the editor on a term of the database: python -m benchmarks.editor TERM

It edits a copy of the term's latest timetable, as a temporary user, and rolls everything back.
"""

import argparse
import os
import statistics

import django


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "timetabling.site.settings")
    django.setup()
    from django.db import transaction

    from benchmarks.editor_cases import CASES
    from benchmarks.editor_timings import prepare, time_every_rule, time_requests
    from timetabling.common.errors import Refused

    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("term")
    parser.add_argument("--repeats", type=int, default=20, help="sessions to time")
    parser.add_argument("--case", choices=CASES, default="plain", help="what to add to the term first")
    parser.add_argument(
        "--every-rule",
        action="store_true",
        help="instead of requests, time a pick-up's offers under each rule in turn, hard and soft: "
        "over all sessions together, or with --case lecture for each subgroup",
    )
    arguments = parser.parse_args()
    measure = time_every_rule if arguments.every_rule else time_requests
    try:
        with transaction.atomic():
            timings = measure(prepare(arguments.term, CASES[arguments.case], arguments.repeats))
            transaction.set_rollback(True)
    except Refused as refusal:
        raise SystemExit(str(refusal)) from None
    print(f"{'ms':40}{'median':>8}{'worst':>8}{'median CPU':>12}{'worst CPU':>12}")
    for name, pairs in timings.items():
        clock, processor = ([1000 * seconds for seconds in column] for column in zip(*pairs, strict=True))
        medians = statistics.median(clock), statistics.median(processor)
        print(f"{name:40}{medians[0]:8.0f}{max(clock):8.0f}{medians[1]:12.0f}{max(processor):12.0f}")


if __name__ == "__main__":
    main()
