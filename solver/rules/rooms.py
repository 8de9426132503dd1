"""Rules on rooms, and on moving between them."""

from itertools import chain, pairwise

from solver.rules.pairs import Pairing, pairs_of_a_day
from solver.rules.traits import RULES, Family, Group, Reads, pair_rule, rule
from solver.rules.view import Breach, Breaches, Placed, View, beyond_the_first


@rule(Family.OWN_ROOM, Reads.ROOM, Group.ROOMS)
def room_capacity(view: View) -> Breaches:
    for session in view.housed:
        standing = view.problem.sessions[session.key].students - view.problem.room[session.room or ""].capacity
        yield Breach(standing * (session.end - session.start), (session,), session.day)


@rule(Family.OWN_ROOM, Reads.ROOM, Group.ROOMS, "rooms")
def prefer_rooms(view: View) -> Breaches:
    preferred = view.problem.named_rooms(view.scope.rule.rooms)
    for session in view.sessions:
        goes_without = session.room is None and view.problem.sessions[session.key].room_optional
        if goes_without or (session.room in view.problem.room and session.room not in preferred):
            yield Breach(1, (session,), session.day)


@rule(Family.OWN_ROOM, Reads.ROOM, Group.ROOMS, "rooms")
def avoid_rooms(view: View) -> Breaches:
    avoided = view.problem.named_rooms(view.scope.rule.rooms)
    yield from (Breach(1, (session,), session.day) for session in view.housed if session.room in avoided)


@rule(Family.RELATION, Reads.ROOM, Group.ROOMS)
def same_room(view: View) -> Breaches:
    yield beyond_the_first(view.housed, lambda session: session.room)


RULES["fewest_rooms"] = RULES["same_room"]


@rule(Family.RELATION, Reads.ROOM, Group.ROOMS, "n")
def max_rooms(view: View) -> Breaches:
    yield Breach(len({session.room for session in view.housed}) - view.n, view.housed)


@pair_rule(Reads.TIME | Reads.ROOM, Group.MOVING)
def no_room_change(view: View) -> Pairing:
    def changes_room(earlier: Placed, later: Placed) -> bool:
        housed = earlier.room in view.problem.room and later.room in view.problem.room
        return housed and earlier.room != later.room and view.adjoin(earlier, later)

    return pairs_of_a_day(changes_room, lambda session: session.room, near=view.side_by_side)


@pair_rule(Reads.TIME | Reads.ROOM, Group.MOVING)
def no_building_change(view: View) -> Pairing:
    def changes_building(one: Placed, other: Placed) -> bool:
        here, there = view.building(one), view.building(other)
        return bool(here and there) and here != there and view.side_by_side(one, other)

    return Pairing(changes_building, lambda each: (each.start, each.end, view.building(each)), view.side_by_side)


@pair_rule(Reads.TIME | Reads.ROOM, Group.MOVING)
def travel_time(view: View) -> Pairing:
    problem = view.problem

    def follows_within(minutes: int | None, earlier: Placed, later: Placed) -> bool:
        if minutes is None or not 0 < earlier.end <= later.start < problem.periods:
            return False
        return problem.clock[later.start][0] - problem.clock[earlier.end - 1][1] < minutes

    def arrives_late(earlier: Placed, later: Placed) -> bool:
        return follows_within(problem.minutes_apart.get((view.building(earlier), view.building(later))), earlier, later)

    def near(one: Placed, other: Placed) -> bool:
        return follows_within(problem.longest_way, one, other) or follows_within(problem.longest_way, other, one)

    return pairs_of_a_day(arrives_late, view.building, near)


def building_changes(view: View, day: int) -> list[tuple[Placed, Placed]]:
    """From each session that is in a building to the next such."""
    rooms = view.problem.room
    building = {session: rooms[session.room].building for session in view.days[day] if session.room in rooms}
    route = sorted(filter(building.get, building), key=lambda session: (session.start, building[session]))
    return [(earlier, later) for earlier, later in pairwise(route) if building[earlier] != building[later]]


@rule(Family.RELATION, Reads.TIME | Reads.ROOM, Group.MOVING, "n")
def max_building_changes_per_day(view: View) -> Breaches:
    for day in view.days:
        changes = building_changes(view, day)
        yield Breach(len(changes) - view.n, dict.fromkeys(chain(*changes)), day)


@rule(Family.RELATION, Reads.TIME | Reads.ROOM, Group.MOVING, "n")
def max_building_changes_per_week(view: View) -> Breaches:
    changes = [change for day in view.days for change in building_changes(view, day)]
    yield Breach(len(changes) - view.n, dict.fromkeys(chain(*changes)))
