"""What makes editing slow, added to a term: a rule over all its sessions, or a lecture for hundreds of subgroups."""

from collections.abc import Callable
from itertools import product
from random import Random
from typing import NamedTuple

from solver import Placement, SessionKey
from timetabling.models import Course, Curriculum, Term

SUBGROUPS = 300
LECTURES = 4
LABS_EACH = 3

Layout = dict[SessionKey, Placement]


class Additions(NamedTuple):
    placements: Layout  # of new sessions
    timed: list[SessionKey]  # empty is any


def as_it_is(term: Term) -> Additions:
    return Additions({}, [])


def fewest_rooms(term: Term) -> Additions:
    term.rules.create(rule="fewest_rooms", kind="sessions", weight=10)
    return Additions({}, [])


def large_lecture(term: Term) -> Additions:
    """Each subgroup has labs of its own, early and late in the day, which leaves many places to price."""
    random, days, periods = Random(1), len(term.day_list), term.periods.count()
    year = term.curricula.create(code="YEAR")
    groups = Curriculum.objects.bulk_create(Curriculum(term=term, code=f"YEAR-{n}") for n in range(SUBGROUPS))
    year.subgroups.add(*groups)
    term.rules.create(rule="max_gaps_per_day", kind="curriculum", codes="YEAR", value="0", weight=1)

    lectures = {SessionKey(f"LECTURE-{n}", 1): Placement(n % days, periods // 2) for n in range(LECTURES)}
    attended = dict.fromkeys(lectures, year)
    labs, edges = {}, list(product(range(days), (0, 1, periods - 2, periods - 1)))
    for group in groups:
        for number, slot in enumerate(random.sample(edges, LABS_EACH)):
            key = SessionKey(f"{group.code}-LAB-{number}", 1)
            labs[key], attended[key] = Placement(*slot), group
    courses = Course.objects.bulk_create(
        Course(term=term, code=key.course, sessions="1", needs_room=False) for key in attended
    )
    links = Course.curricula.through
    links.objects.bulk_create(
        links(course=course, curriculum=group) for course, group in zip(courses, attended.values(), strict=True)
    )
    return Additions(lectures | labs, list(lectures))


CASES: dict[str, Callable[[Term], Additions]] = {
    "plain": as_it_is,
    "fewest-rooms": fewest_rooms,
    "lecture": large_lecture,
}
