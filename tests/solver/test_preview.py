from collections import Counter
from random import Random

import pytest

from solver import Course, Placement, Problem, Room, Rule, SessionKey, score
from solver.preview import Preview, apply, is_complete
from tests.solver.tiny import every_place, tiny_problem

A, B = SessionKey("A", 1), SessionKey("B", 1)
ROOMS = [Room("large", 50), Room("medium", 30), Room("small", 10)]


def changed(placements, changes):
    after = dict(placements)
    apply(after, changes)
    return after


def difference(before, after):
    totals = Counter(after.penalties)
    totals.subtract(before.penalties)
    return {name: change for name, change in totals.items() if change}


def broken(recount):
    return sum(fault.units for fault in recount.faults)


@pytest.mark.parametrize("weeks", [False, True])
def test_the_effect_of_any_edit_is_the_difference_of_two_recounts(weeks):
    for seed in range(250):
        random = Random(seed)
        problem = tiny_problem(random, rules=8, weeks=weeks)
        places = {key: every_place(problem, key) for key in problem.sessions}
        placements = {key: random.choice(own) for key, own in places.items() if random.random() < 0.85}
        preview, before = Preview(problem, placements), score(problem, placements)
        assert is_complete(problem, placements) == before.complete
        for _ in range(8):
            keys = random.sample(list(places), random.randint(1, 2))
            changes = {key: random.choice([*places[key], None]) for key in keys}
            effect, after = preview.effect(changes), score(problem, changed(placements, changes))
            assert effect.penalties == difference(before, after), seed
            assert effect.broken == broken(after) - broken(before), seed


@pytest.mark.parametrize("weeks", [False, True])
def test_a_start_is_on_offer_just_when_some_room_and_week_keep_the_timetable_complete(weeks):
    offered = refused = 0
    for seed in range(500):
        random = Random(seed)
        problem = tiny_problem(random, rules=5, weeks=weeks)
        tries = ({key: random.choice(every_place(problem, key)) for key in problem.sessions} for _ in range(10))
        if (placements := next((each for each in tries if is_complete(problem, each)), None)) is None:
            continue
        key, before = random.choice(list(placements)), score(problem, placements)
        possible = {
            place[:2] for place in every_place(problem, key) if score(problem, placements | {key: place}).complete
        }
        for slot, option in Preview(problem, placements).places(key).items():
            assert (not option.faults) == (slot in possible), (seed, slot)
            if option.faults:
                refused += 1
            else:
                after = score(problem, placements | option.changes)
                assert after.complete and option.penalties == difference(before, after), (seed, slot)
                offered += 1
    assert min(offered, refused) > 200


def test_a_session_keeps_its_room_if_it_can_and_else_takes_the_smallest_that_seats_it():
    courses = [Course("A", (1,), students=20), Course("B", (1,))]
    problem = Problem(1, 3, ROOMS, courses, rules=[Rule("room_capacity", "course")])
    places = Preview(problem, {A: Placement(0, 0, "large"), B: Placement(0, 2, "large")}).places(A)
    assert [places[0, start].changes[A].room for start in (1, 2)] == ["large", "medium"]


def test_two_sessions_of_different_lengths_swap_within_their_day():
    problem = Problem(1, 3, ROOMS, [Course("A", (2,), ("T",)), Course("B", (1,), ("T",))])
    swap = Preview(problem, {A: Placement(0, 0, "large"), B: Placement(0, 2, "small")}).swap(A, B)
    assert (swap.faults, swap.changes) == ([], {A: Placement(0, 1, "large"), B: Placement(0, 0, "small")})


def test_a_room_that_is_in_use_can_be_traded_for():
    problem = Problem(1, 1, ROOMS, [Course("A", (1,)), Course("B", (1,))])
    rooms = Preview(problem, {A: Placement(0, 0, "large"), B: Placement(0, 0, "small")}).rooms(A)
    assert rooms["small"].changes == {A: Placement(0, 0, "small"), B: Placement(0, 0, "large")}
    assert rooms["medium"].changes == {A: Placement(0, 0, "medium")}


def test_a_hard_rule_that_needs_every_session_judges_only_the_last_one_placed():
    courses = [Course(code, (1,), ("T",), needs_room=False) for code in "ABC"]
    problem, last = Problem(1, 4, [], courses, rules=[Rule("max_gaps_per_day", "teacher")]), SessionKey("C", 1)
    assert Preview(problem, {A: Placement(0, 0)}).effect({B: Placement(0, 2)}).faults == []
    places = Preview(problem, {A: Placement(0, 0), B: Placement(0, 2)}).places(last)
    assert [start for (_day, start), option in places.items() if not option.faults] == [1]
    whole = {A: Placement(0, 0), last: Placement(0, 1), B: Placement(0, 2)}
    assert Preview(problem, whole).effect({last: None}).faults == []
