"""Which rooms each activity may take, and which it would like, as FET decides it."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

from django.utils.translation import gettext as _

from solver.problem import HARD
from timetabling.files.fet.document import FetDocument
from timetabling.files.fet.needs import ActivitiesRooms


@dataclass(frozen=True)
class RoomPlan:
    allowed: frozenset[str] = frozenset()
    may_go_without: bool = True  # in FET an activity has no room unless a constraint gives it one
    wishes: tuple[ActivitiesRooms, ...] = ()


def plan_rooms(document: FetDocument, needs: Sequence[ActivitiesRooms]) -> dict[int, RoomPlan]:
    needs_of = defaultdict(list)
    for need in needs:
        for number in need.activities:
            needs_of[number].append(need)
    plans = {}
    for activity in document.activities.values():
        plans[activity.id] = plan = _plan(needs_of[activity.id])
        if not plan.allowed and not plan.may_go_without:
            text = _("the rooms that activity %(id)s must take have none in common (lines %(lines)s)")
            lines = ", ".join(str(need.line) for need in needs_of[activity.id][:5])
            document.remarks.error(text % {"id": activity.id, "lines": lines}, document.file, activity.line)
    return plans


def _plan(needs: list[ActivitiesRooms]) -> RoomPlan:
    """Preferred rooms come first. Home rooms are where an activity goes if it gets none of them."""
    preferred = [need for need in needs if not need.is_home]
    wishes = [need for need in preferred if need.weight is not HARD]
    if required := [need.rooms for need in preferred if need.weight is HARD]:
        return RoomPlan(frozenset.intersection(*required), False, tuple(wishes))

    allowed = frozenset().union(*(wish.rooms for wish in wishes))
    homes = [need for need in needs if need.is_home]
    if not homes:
        return RoomPlan(allowed, True, tuple(wishes))
    allowed |= frozenset.intersection(*(home.rooms for home in homes))
    if any(home.weight is HARD for home in homes):
        return RoomPlan(allowed, False, tuple(wishes))
    if allowed:
        strongest = max(homes, key=lambda home: home.weight or 0)
        wishes.append(replace(strongest, rooms=allowed))
    return RoomPlan(allowed, True, tuple(wishes))
