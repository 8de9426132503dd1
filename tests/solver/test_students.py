"""Students, their seats and their clashes."""

from collections import Counter
from dataclasses import replace
from itertools import permutations, product
from math import prod
from random import Random

import numpy as np
import pytest

from solver import Course, Curriculum, Placement, Problem, Room, Rule, SessionKey, Student, Time, score, solve
from solver.checks import check
from solver.preview import Preview, faults
from solver.search import phases
from solver.search.anneal import IMPROVE, anneal
from solver.search.budget import UNLIMITED, Budget
from solver.search.encode.encoding import Encoding
from solver.search.worker import Worker
from solver.seating import first_seats, seat_choices
from solver.students import clashes_by_student
from tests.solver.problems import chaotic_problem
from tests.solver.test_preview import broken, changed, difference
from tests.solver.tiny import every_place, full_places, tiny_problem

CLASHES = Rule("student_clashes", "course", weight=10)


def key(code):
    return SessionKey(code, 1)


def part(code, module="BIO", name="", **fields):
    return Course(code, (1,), needs_room=False, modules=(module,), part=name, **fields)


def term(*courses, students, periods=4, rules=(CLASHES,), **fields):
    return Problem(1, periods, [], courses, students=students, rules=rules, **fields)


def taking(count, *modules):
    return [Student(f"{''.join(modules)}{number}", modules=modules) for number in range(count)]


def at(**starts):
    return {key(code): Placement(0, start) for code, start in starts.items()}


def run(problem, iterations=20_000, **options):
    return solve(problem, iterations=iterations, seed=1, workers=1, **options)


def ways(problem, student="BIO0"):
    return sorted(" ".join(sorted(choice.courses)) for choice in seat_choices(problem, {}, student, "BIO"))


def test_the_ways_through_parts_requirements_and_tracks():
    lectures = part("L1", name="talk", track="day"), part("L2", name="talk", track="day")
    labs = part("X", name="lab", requires="L1", track="day"), part("Y", name="lab", requires="L2", track="day")
    problem = term(*lectures, *labs, part("WEB", track="online"), part("EXAM"), students=taking(1, "BIO"))
    assert ways(problem) == ["EXAM L1 X", "EXAM L2 Y", "EXAM WEB"]
    assert ways(replace(problem, students=[Student("BIO0", modules=("BIO",), courses=("Y",))])) == ["EXAM L2 Y"]


def test_a_student_attends_the_courses_of_their_group_and_of_its_year_but_no_others():
    curricula = [Curriculum("Y"), Curriculum("Ya", part_of=("Y",)), Curriculum("Yb", part_of=("Y",))]
    courses = [Course(code, (1,), curricula=(code,)) for code in ("Y", "Ya", "Yb")]
    problem = term(*courses, curricula=curricula, students=[Student("a", ("Ya",)), Student("y", ("Y",))])
    assert [sorted(problem.courses_of(student)) for student in "ay"] == [["Y", "Ya"], ["Y"]]


def test_a_clash_counts_for_each_student_and_so_does_too_little_time_to_travel():
    rooms, courses = [Room("N", 9, "north"), Room("S", 9, "south")], [Course(code, (1,)) for code in "ABC"]
    students = [Student("one", courses=("A", "B", "C")), Student("two", courses=("A", "B"))]
    problem = Problem(1, 2, rooms, courses, rules=[CLASHES], students=students)
    problem = replace(problem, travel=[("north", "south", 11)], clock=[(0, 50), (60, 110)])
    placements = {key("A"): Placement(0, 0, "N"), key("B"): Placement(0, 0, "S"), key("C"): Placement(0, 1, "N")}
    assert score(problem, placements).penalties == {"student_clashes": 30}
    assert clashes_by_student(problem, placements) == {"one": 2, "two": 1}
    assert Preview(problem, placements).place(key("A"), (0, 1)).students == {key("C"): 1}


def test_seats_that_are_no_choice_or_too_many_are_faults():
    problem = term(part("X", name="lab", limit=1), part("Y", name="lab"), students=taking(3, "BIO"))
    seats = {"BIO0": frozenset("X"), "BIO1": frozenset("XY"), "gone": frozenset("X")}
    found = score(problem.with_seats(seats), at(X=0, Y=1)).faults
    assert [(each.name, each.units, each.students) for each in found] == [
        ("unseated", 2, ("BIO1", "BIO2")),
        ("course_full", 1, ()),
    ]


def test_the_first_seating_moves_others_to_make_room():
    shared = Course("X", (1,), modules=("BIO", "ART"), part="lab", limit=1)
    others = part("Y", name="lab", limit=1), part("Z", "ART", "lab", limit=0)
    problem = term(shared, *others, students=taking(1, "BIO") + taking(1, "ART"))
    assert first_seats(problem.with_seats({"BIO0": frozenset("X")})) == {"BIO0": {"Y"}, "ART0": {"X"}}


def test_a_module_with_more_students_than_seats():
    problem = term(part("X", name="lab", limit=2), part("Y", name="lab", limit=0), students=taking(3, "BIO"))
    assert [(each.name, each.owner.code, each.needed, each.available) for each in check(problem)] == [
        ("too_few_seats", "BIO", 3, 2)
    ]
    result = run(problem)
    assert (len(result.seats), [fault.name for fault in result.score.faults]) == (2, ["unseated"])


# Two labs that are full to the last seat, each at the time of one elective.
LABS = term(
    part("X", name="lab", limit=3),
    part("Y", name="lab", limit=3),
    part("ART", "ART"),
    part("LAW", "LAW"),
    students=taking(3, "BIO", "ART") + taking(3, "BIO", "LAW"),
)
LAB_TIMES = at(X=0, Y=1, ART=0, LAW=1)


def test_students_swap_seats_even_if_every_session_is_pinned():
    result = run(LABS, start=LAB_TIMES, pinned=LAB_TIMES)
    assert (result.phase1_penalty, result.score.complete, result.score.penalty) == (60, True, 0)


def test_a_pinned_seat_stays():
    problem = LABS.with_seats({}, pinned=frozenset({("BIOART0", "X")}))
    result = run(problem, start=LAB_TIMES, pinned=LAB_TIMES)
    assert (result.seats["BIOART0"], result.score.penalty) == ({"X", "ART"}, 20)


def test_a_repair_keeps_students_where_they_are():
    seats = first_seats(LABS)
    problem = replace(LABS, times=[Time("course", "LAW", frozenset({(0, 1)}))]).with_seats(seats)
    result = run(problem, start=LAB_TIMES)
    assert (result.seats, result.changed, result.score.complete) == (seats, 1, True)


def test_a_late_student_gets_the_free_group_without_a_clash():
    late = LABS.with_seats({"BIOART0": frozenset({"ART"})})
    assert [choice[:2] for choice in seat_choices(late, LAB_TIMES, "BIOART0", "BIO")] == [({"Y"}, 0), ({"X"}, 1)]
    choices = seat_choices(late, LAB_TIMES, "BIOART0", "BIO", sizes={"Y": 3})
    assert [(choice.courses, choice.has_seats) for choice in choices] == [({"X"}, True), ({"Y"}, False)]


def searching(problem, placements):
    encoding = Encoding(problem, placements, placements)
    worker = Worker(encoding, np.random.SeedSequence(1))
    worker.load(encoding.start)
    worker.m.soft_scale = worker.m.temperature = 1.0
    return worker


@pytest.mark.parametrize(("count", "weeks"), [(8, 2), (4, 4)])
def test_a_cohort_without_clashes_gathers_and_a_few_like_students_stay(count, weeks):
    labs = [part(f"{module}{n}", module, "lab", limit=count // 2) for module in "AB" for n in range(2)]
    students = taking(count, "A", "B")
    scattered = {each.code: frozenset({f"A{n % 2}", f"B{n // 2 % 2}"}) for n, each in enumerate(students)}
    clashing = [part(code, code) for code in "CD"]  # the search would end at a penalty of 0
    problem = term(*labs, *clashing, students=[*students, *taking(1, "C", "D")])
    problem = problem.with_seats(first_seats(problem) | scattered)
    worker = searching(problem, at(A0=0, A1=1, B0=2, B1=3, C=0, D=0))
    anneal(worker.m, 2000, UNLIMITED, IMPROVE)
    seats = worker.encoding.students.seats(worker.now.seats)
    assert len({seats[code] for code in scattered}) == weeks


def test_only_a_lasting_clash_gains_weight_and_the_penalty_stays_true():
    courses = [part(code, code) for code in "ABC"]
    problem = term(*courses, students=taking(2, "A", "B", "C"))
    worker = searching(problem.with_seats(first_seats(problem)), at(A=0, B=0, C=1))
    m, hosts = worker.m, worker.encoding.students.host_numbers
    m.soft_boost, m.soft_patience = 3.0, 100
    anneal(m, 2000, UNLIMITED, IMPROVE)
    pressed = {
        one + other
        for one, other in permutations(hosts, 2)
        if m.pressure[hosts[one], m.neighbour_index[hosts[one], hosts[other]] - 1]
    }
    assert (pressed, m.soft) == ({"AB", "BA"}, 20)
    worker.forget_weights()
    assert not m.pressure.any()


def with_students(problem, random, count):
    codes = [course.code for course in problem.courses]

    def course(old):
        return replace(
            old,
            modules=tuple(random.sample("MN", random.choice([1, 1, 1, 2]))),
            part=random.choice(["lab", "lab", "lab", "talk", ""]),
            limit=random.choice([None, count, count // 2 + 1]),
            requires=random.choice(codes) if random.random() < 0.1 else "",
            track=random.choice("ab") if random.random() < 0.2 else "",
        )

    def student(number):
        curricula = (random.choice(["Ya", "Z"]),) if random.random() < 0.2 else ()
        courses = (random.choice(codes),) if random.random() < 0.3 else ()
        return Student(f"S{number}", curricula, tuple(random.sample("MN", random.randint(1, 2))), courses)

    courses = list(map(course, problem.courses))
    if random.random() < 0.3:
        courses.append(replace(course(courses[0]), code="GUEST", meets_with=codes[0]))
    rules = [*problem.rules, replace(CLASHES, weight=random.choice([None, 2, 2, 5]))]
    problem = replace(problem, courses=courses, rules=rules, students=list(map(student, range(count))))
    return problem.with_seats(first_seats(problem))


def test_the_compiled_score_equals_the_recount_while_students_move():
    reseated = 0
    for seed in range(120):
        random = Random(seed)
        problem = with_students(
            chaotic_problem(random, weeks=seed % 2, clock=seed % 4 >= 2), random, 8 + 16 * (seed % 3 == 0)
        )
        encoding = Encoding(problem, {}, ())
        worker = Worker(encoding, np.random.SeedSequence(seed))
        for _ in phases.find_feasible(worker, Budget(0, iterations=200)):
            pass
        m, first = worker.m, worker.now
        m.soft_boost, m.soft_patience = 3.0, 500
        at_fault = {fault.owner for fault in score(problem, {}).faults if fault.name in ("unseated", "course_full")}
        for temperature in (100.0, 5.0, 0.1):
            m.temperature, m.soft_scale, m.hard_price = temperature * encoding.scale, 1.0, 20.0 * encoding.scale
            anneal(m, m.moves + 1000, UNLIMITED, IMPROVE)
            reseated += (m.choice != first.seats).any()
            for timetable, soft, hard in (
                (worker.now, m.soft, m.hard),
                (worker.best_timetable, m.best_soft, m.best_hard),
            ):
                seated = problem.with_seats(encoding.students.seats(timetable.seats))
                recount = score(seated, encoding.placements(timetable.places))
                of_seats = [fault for fault in recount.faults if fault.name in ("unseated", "course_full")]
                assert soft == recount.exact_penalty * encoding.scale, seed
                assert bool(hard) == (len(recount.faults) > len(of_seats)), seed
                assert {fault.owner for fault in of_seats} <= at_fault, seed
            if temperature == 5:
                worker.take_up(first)
    assert reseated > 60


def test_the_editors_prices_in_students_equal_the_recount():
    priced = 0
    for seed in range(80):
        random = Random(seed)
        problem = with_students(chaotic_problem(random, weeks=seed % 2, clock=seed % 4 >= 2), random, 6)
        placements = {each: random.choice(every_place(problem, each)) for each in problem.sessions}
        preview, before = Preview(problem, placements), score(problem, placements)
        assert Counter(faults(problem, placements)) == Counter(before.faults), seed
        for _ in range(4):
            changes = {
                each: random.choice([*every_place(problem, each), None]) for each in random.sample(list(placements), 2)
            }
            effect, after = preview.effect(changes), score(problem, changed(placements, changes))
            assert (effect.penalties, effect.broken) == (difference(before, after), broken(after) - broken(before)), (
                seed
            )
            priced += "student_clashes" in effect.penalties
    assert priced > 30


def every_seating(problem):
    choices = [(student, menu) for student in problem.students for menu in problem.menus_of(student)]
    for options in product(*(menu.options for _student, menu in choices)):
        seats = {student.code: frozenset() for student in problem.students}
        for (student, _menu), option in zip(choices, options, strict=True):
            seats[student.code] |= option
        yield problem.with_seats(seats)


@pytest.mark.parametrize("clock", [False, True])
def test_tiny_problems_with_students_agree_with_brute_force(clock):
    outcomes = []
    for seed in range(200):
        random = Random(seed)
        problem = with_students(tiny_problem(random, rules=1, clock=clock), random, 2)
        choices, seatings = [full_places(problem, each) for each in problem.sessions], list(every_seating(problem))
        if prod(map(len, choices)) * len(seatings) > 400:
            continue
        penalties = []
        for places, seated in product(product(*choices), seatings):
            recount = score(seated, dict(zip(problem.sessions, places, strict=True)))
            if recount.complete:
                penalties.append(recount.exact_penalty)
        found = run(problem, 5000).score
        assert (found.exact_penalty if found.complete else None) == min(penalties, default=None), seed
        assert not (penalties and check(problem)), seed
        outcomes.append(bool(penalties))
    assert outcomes.count(True) > 5
