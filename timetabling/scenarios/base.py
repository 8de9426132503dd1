"""What a scenario remembers of the moment at which it was copied."""

from collections.abc import Mapping

from django.db.models import Model
from django.utils.translation import gettext as _

from timetabling.activity.tables import TABLES, Table, Values
from timetabling.common.errors import Refused
from timetabling.models import ScenarioBase, SeatPin, Term, Timetable

Records = dict[int, Values]  # by id
TermRecords = dict[str, Records]  # by table

OWN_TABLES = [table for table in TABLES.values() if not table.is_shared]
PLACE_FIELDS = ("day", "days", "pattern_weeks", "start", "end", "room_id", "weeks", "pinned", "pin_only")


def original_of(scenario: Term) -> Term:
    if scenario.scenario_of is None:
        raise Refused(_("Term %(term)s is not a scenario.") % {"term": scenario.code})
    original = Term.objects.filter(pk=scenario.scenario_of).first()
    if original is None:
        raise Refused(_("The original of scenario %(term)s has been deleted.") % {"term": scenario.code})
    return original


def records_of(term: Term) -> TermRecords:
    return {table.name: _read(table, term) for table in OWN_TABLES}


def _read(table: Table, term: Term) -> Records:
    if table.model is Term:
        rows = table.read(pk=term.pk)
    else:
        rows = table.read(term=term.pk)
    return {key.record_id: values for key, values in rows.items()}


def places_in(timetable: Timetable) -> dict[tuple[int, int], str]:
    """By the id of the course and the session's number: a text that differs if the place or the pin does."""
    rows = timetable.sessions.exclude(course=None).order_by().values_list("course", "number", *PLACE_FIELDS)
    return {(course, number): "|".join(map(str, place)) for course, number, *place in rows}


def seats_in(draft: Timetable) -> dict[str, str]:
    """By the id of each student: a text that differs if their courses do."""
    return {str(student): courses for student, courses in draft.seatings.values_list("student", "courses")}


def seat_pins_in(term: Term) -> set[tuple[int, int]]:
    """The ids of each student and the course that they are pinned in."""
    return set(SeatPin.objects.filter(student__term=term).values_list("student", "course"))


def keep_base(
    scenario: Term,
    copies: Mapping[type[Model], Mapping[int, int]],
    timetable: Timetable | None,
    draft: Timetable | None,
) -> None:
    """`copies` has each copy's id by its original's. `draft` is the copy of `timetable`."""
    original = original_of(scenario)
    origins: dict[type[Model], dict[int, int]] = {Term: {scenario.pk: original.pk}}
    for model, ids in copies.items():
        origins[model] = {copy: pk for pk, copy in ids.items()}
    base = ScenarioBase(term=scenario, rows=[], seat_pins=sorted(seat_pins_in(scenario)))
    for name, records in records_of(scenario).items():
        own_origins = origins.get(TABLES[name].model, {})
        for pk, values in records.items():
            base.rows.append([name, pk, own_origins.get(pk, pk), values])  # a room's id is the same in both
    if timetable and draft:
        base.timetable_id, base.seats = timetable.pk, seats_in(draft)
        courses = origins[TABLES["courses"].model]
        base.places = [[courses[course], number, place] for (course, number), place in places_in(draft).items()]
    if newest := original.timetables.first():
        base.newest_timetable_id = newest.pk
    base.save()


def bases_to_remember(term: Term) -> list[Model]:
    """For the undo of a scenario's deletion. Its students do not come back, and must not count as deleted in it."""
    bases: list[Model] = []
    for base in ScenarioBase.objects.filter(term=term):
        base.rows = [row for row in base.rows if not TABLES[row[0]].is_personal]
        bases.append(base)
    return bases
