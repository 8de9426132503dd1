"""Takes the students' pins that a scenario has set or lifted into its original."""

from typing import Any

from timetabling.access import rights
from timetabling.activity.recording import Recorder
from timetabling.models import SeatPin
from timetabling.scenarios.actions.compare import ScenarioComparison
from timetabling.scenarios.actions.pairing import Ids
from timetabling.scenarios.base import seat_pins_in
from timetabling.store.seats import parts_of


def adopt_seat_pins(seen: ScenarioComparison, new_ids: dict[str, Ids], recorder: Recorder, user: Any) -> bool:
    """True if any changed. Where both have pinned a student in the same part, the scenario's pin stands."""
    then, now = {(student, course) for student, course in seen.base.seat_pins}, seat_pins_in(seen.scenario)
    if then == now:
        return False
    courses = seen.original.courses.in_bulk()
    students = set(seen.original.students.values_list("pk", flat=True))

    def in_original(table: str, pk: int) -> int:
        paired = seen.merge.paired.ids[table].get(pk, 0)
        return new_ids.get(table, {}).get(paired, paired)

    def translated(pins: set[tuple[int, int]]) -> set[tuple[int, int]]:
        pairs = {(in_original("students", student), in_original("courses", course)) for student, course in pins}
        return {(student, course) for student, course in pairs if student in students and course in courses}

    lifted, wanted = translated(then - now), translated(now - then)
    taken = {(student, part) for student, course in wanted for part in parts_of(courses[course])}
    changed = False
    for pin in SeatPin.objects.filter(student__term=seen.original):
        pair = pin.student_id, pin.course_id
        if pair in wanted:
            wanted.remove(pair)
        elif pair in lifted or any((pin.student_id, part) in taken for part in parts_of(courses[pin.course_id])):
            recorder.dependents.note_cascade(SeatPin, [pin])
            pin.delete()
            changed = True
    added = SeatPin.objects.bulk_create(SeatPin(student_id=student, course_id=course) for student, course in wanted)
    recorder.dependents.seat_pins += [pin.pk for pin in added]
    if changed or added:
        rights.require(user, "change_timetable", seen.counterpart or seen.original)
    return changed or bool(added)
