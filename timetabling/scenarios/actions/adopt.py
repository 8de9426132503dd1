"""Makes a scenario's changes in its original, as one change that can be undone."""

from typing import Any, NamedTuple

from django.db import IntegrityError
from django.utils.translation import gettext as _

from solver import SessionKey
from timetabling.access import rights
from timetabling.activity.actions.checking import faults_of
from timetabling.activity.actions.permissions import require_permissions
from timetabling.activity.actions.plan import Plan
from timetabling.activity.recording import Recorder, recording
from timetabling.common.errors import Refused
from timetabling.meetings.wording import abridged
from timetabling.models import ChangeSet, Term, Timetable
from timetabling.scenarios.actions.compare import ScenarioComparison, compare_scenario
from timetabling.scenarios.actions.pairing import Ids
from timetabling.scenarios.actions.seat_pins import adopt_seat_pins
from timetabling.scenarios.actions.writing import write_steps
from timetabling.scenarios.base import original_of, places_in, seats_in
from timetabling.solver_input.occupancy import with_taken
from timetabling.store.layout import Layout
from timetabling.store.seats import current_seats, fitted, pins_of
from timetabling.store.term_data import TermData, load_term
from timetabling.store.timetables import read_layout, save_timetable


class Adopted(NamedTuple):
    original: Term
    change_set: ChangeSet
    draft: Timetable | None  # None if the scenario has moved no session

    def __str__(self) -> str:
        words = {"term": self.original.code, "id": self.draft and self.draft.pk}
        if self.draft is None:
            return _("Term %(term)s has the scenario's data now.") % words
        if self.draft.complete:
            return _("Term %(term)s has the scenario's data now, and its timetable as draft %(id)s.") % words
        return _("Term %(term)s has the scenario's data now. Its timetable, draft %(id)s, needs a repair.") % words


def adopt_scenario(scenario: Term, *, prefer: str = "", token: str | None = None, user: Any) -> Adopted:
    """What has changed in the original meanwhile stays. Where both changed the same, `prefer` must say whose stands.

    With the `token` of a comparison, it is refused if that no longer tells what would happen.
    """
    original = original_of(scenario)
    rights.require(user, "change_term", original)
    summary = _("Adopted scenario %(term)s") % {"term": scenario.code}
    with recording(original, user, summary) as recorder:
        seen = compare_scenario(scenario)
        if token not in (None, seen.token):
            raise Refused(_("Nothing was adopted: the differences have changed since you saw them. Look again."))
        if seen.merge.conflicts:
            if not prefer:
                text = _("The scenario and its original have both changed these. Say whose version should stand.")
                raise Refused(text, abridged(seen.merge.conflicts))
            seen = compare_scenario(scenario, prefer)
        new_ids = _write_data(seen, recorder, user)
        _take_section_list(seen)
        repinned = adopt_seat_pins(seen, new_ids, recorder, user)
        draft = _write_timetable(seen, new_ids, summary, user, repinned=repinned)
        if not (draft or repinned or recorder.differences()):
            raise Refused(_("There is nothing to adopt: the original has all that the scenario has changed."))
        if draft:
            recorder.heading.timetable = draft
            recorder.dependents.drafts.append([draft.pk, draft.revision])
    assert recorder.change_set is not None
    return Adopted(original, recorder.change_set, draft)


def _write_data(seen: ScenarioComparison, recorder: Recorder, user: Any) -> dict[str, Ids]:
    plan = Plan(seen.original.institution, seen.original.pk, seen.merge.steps)
    require_permissions(plan, recorder.rows_before(), user)
    known_faults = set(faults_of(plan))
    misfit = _("The scenario does not fit what has been changed in its original. Mend these in one of the two.")
    try:
        new_ids = write_steps(seen.original, plan.steps, recorder)
    except IntegrityError:
        raise Refused(misfit, [_("Two records would have the same code or date.")]) from None
    except Refused as refusal:
        raise Refused(misfit, refusal.details or [refusal.message]) from None
    if faults := [fault for fault in faults_of(plan) if fault not in known_faults]:
        raise Refused(misfit, abridged(faults))
    return new_ids


def _take_section_list(seen: ScenarioComparison) -> None:
    """A list that was imported into the scenario would otherwise be deleted with it."""
    digest = seen.merge.result["term"][seen.original.pk]["section_list"]
    if not seen.original.section_lists.filter(digest=digest).exists():
        seen.scenario.section_lists.filter(digest=digest).update(term=seen.original)


def _write_timetable(
    seen: ScenarioComparison, new_ids: dict[str, Ids], note: str, user: Any, *, repinned: bool
) -> Timetable | None:
    """The original's timetable, in which each session that the scenario has moved or pinned is as it is there."""
    if seen.timetable is None:
        return None
    data = with_taken(load_term(seen.original))
    before = Layout({}, {})
    if seen.counterpart:
        before = read_layout(Timetable.objects.get(pk=seen.counterpart.pk), data)
    codes, moved = _moved_sessions(seen, seen.timetable, new_ids, data)
    ours = read_layout(seen.timetable, data, codes)
    placements, pinned = dict(before.placements), dict(before.pinned)
    for key in moved:
        placements.pop(key, None)
        pinned.pop(key, None)
        if key in ours.placements:
            placements[key] = ours.placements[key]
        if key in ours.pinned:
            pinned[key] = ours.pinned[key]
    reseated = _reseated(seen, seen.timetable, codes)
    seats = current_seats(seen.counterpart) if seen.counterpart and (reseated or repinned) else {}
    sits_elsewhere = repinned and any(course not in seats.get(code, ()) for code, course in pins_of(seen.original))
    if Layout(placements, pinned) == before and not (reseated or sits_elsewhere):
        return None
    if (reseated or sits_elsewhere) and seen.counterpart:
        data = fitted(data, seats | reseated, placements, seen.counterpart.seats_seen)
    elif reseated:
        data = fitted(data, reseated, placements)
    rights.require(user, "change_timetable", seen.counterpart or seen.original)
    return save_timetable(data, placements, pinned=pinned, user=user, note=note, origin=seen.counterpart)[0]


def _moved_sessions(
    seen: ScenarioComparison, timetable: Timetable, new_ids: dict[str, Ids], data: TermData
) -> tuple[dict[str, str], list[SessionKey]]:
    """With the code that each of the scenario's courses has in the original."""
    code_of = {record.pk: owner.code for owner, record in data.records.items() if owner.kind == "course"}
    ids = {}
    for pk, paired in seen.merge.paired.ids["courses"].items():
        ids[pk] = new_ids.get("courses", {}).get(paired, paired)
    then = {(course, number): place for course, number, place in seen.base.places}
    moved = []
    for (course, number), place in places_in(timetable).items():
        if ids[course] in code_of and (seen.counterpart is None or then.get((ids[course], number)) != place):
            moved.append(SessionKey(code_of[ids[course]], number))
    codes = {}
    for pk, code in seen.scenario.courses.values_list("pk", "code"):
        codes[code] = code_of.get(ids[pk], "")
    return codes, moved


def _reseated(seen: ScenarioComparison, timetable: Timetable, codes: dict[str, str]) -> dict[str, frozenset[str]]:
    """The courses of each student whom the scenario has seated otherwise than they sat when it was copied."""
    moved = {int(pk) for pk, courses in seats_in(timetable).items() if courses != seen.base.seats.get(pk)}
    students = {code for pk, code in seen.scenario.students.values_list("pk", "code") if pk in moved}
    seats = {}
    for student, courses in current_seats(timetable).items():
        if student in students:
            seats[student] = frozenset(filter(None, map(codes.get, courses)))
    return seats
