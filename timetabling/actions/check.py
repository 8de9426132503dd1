"""Checks before solving: proofs that a term has no timetable, and warnings of what looks like a slip."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from django.utils.translation import gettext as _

from solver.checks import Obstacle, check
from solver.problem import MAX_WEEKS, Owner, Problem
from timetabling.explain import describe_obstacle, rule_title
from timetabling.explain.data_warnings import overfull_curricula, travel_warnings
from timetabling.explain.week_warnings import describe_lacking
from timetabling.explain.words import clock_text, listed, named
from timetabling.store.layout import Layout, Pin
from timetabling.store.term_data import TermData
from timetabling.students.crowding import crowded_now, describe_waiting
from timetabling.validation.clock import NIGHT_ENDS


class Suspect(NamedTuple):
    """The record that is likeliest to need the change. Without `pk`: one that is missing, or else all of the term's."""

    model: str
    pk: int | None = None
    missing: bool = False


@dataclass(frozen=True)
class Finding:
    text: str
    is_error: bool  # it proves that there is no timetable
    suspect: Suspect | None = None

    def __str__(self) -> str:
        return self.text


def check_term(data: TermData, layout: Layout | None = None, part: Problem | None = None) -> list[Finding]:
    """Errors first. The pins of `layout` must be kept. If only a `part` of the term is solved, the errors are its."""
    findings = list(_missing_basics(data))
    if not findings:  # without the basics, the proofs would only repeat that
        layout = layout or Layout({}, {})
        for obstacle in check(part or data.problem, layout.pinned_places(Pin.BOTH), layout.pinned_places(Pin.TIME)):
            findings.append(Finding(describe_obstacle(data, obstacle), True, _obstacle_suspect(data, obstacle)))
    findings += _term_warnings(data)
    findings += _night_warnings(data)
    findings += _week_warnings(data)
    findings += _times_warnings(data)
    findings += _rule_warnings(data)
    findings += _split_and_travel_warnings(data)
    findings += [Finding(text, False) for text in crowded_now(data) + describe_waiting(data)]
    return list(dict.fromkeys(findings))


def _missing_basics(data: TermData) -> Iterator[Finding]:
    """Said once, where the checks would say it of every session."""
    problem = data.problem
    if problem.courses and not problem.periods:
        text = _("The term has no periods yet, so no session has a time.")
        yield Finding(text, True, Suspect("term", data.term.pk))
    if problem.weeks > MAX_WEEKS and problem.names_weeks:
        text = _("The term has %(count)d teaching weeks. One whose courses or times name weeks can have %(limit)d.")
        yield Finding(text % {"count": problem.weeks, "limit": MAX_WEEKS}, True, Suspect("term", data.term.pk))
    if not problem.rooms and (waiting := [key.course for key, each in problem.sessions.items() if each.needs_room]):
        courses = listed(named(data, "course", code) for code in waiting)
        text = _("The term has no rooms yet, so there is none for %(courses)s.") % {"courses": courses}
        yield Finding(text, True, Suspect("room", missing=True))


def _term_warnings(data: TermData) -> Iterator[Finding]:
    problem = data.problem
    if not problem.courses:
        yield Finding(_("The term has no courses yet."), False, Suspect("course", missing=True))
    if not problem.counts_seats:
        text = _("The term has no room_capacity rule (“Room capacity”), so a session may get a room that is too small.")
        yield Finding(text, False, Suspect("rule", missing=True))
        return
    unsized = []
    for key, session in problem.sessions.items():
        if session.needs_room and not session.students:
            unsized.append(key.course)
    if unsized:
        text = _("No number of students is known for %(courses)s, so any room will seem large enough.")
        courses = listed(named(data, "course", code) for code in unsized)
        yield Finding(text % {"courses": courses}, False, _owner_suspect(data, Owner("course", unsized[0])))


def _night_warnings(data: TermData) -> Iterator[Finding]:
    """Periods that a term has only for its patterns' sake would repeat the warning about those."""
    starts, courses = set(), []
    for course in data.problem.courses:
        for patterns in course.patterns:
            for pattern in patterns:
                if min(pattern.starts) < 60 * NIGHT_ENDS.hour + NIGHT_ENDS.minute:
                    starts.add(min(pattern.starts))
                    courses.append(course.code)
    at_night = []
    for period in data.periods:
        if period.start < NIGHT_ENDS:
            at_night.append(f"{period.start:%H:%M}–{period.end:%H:%M}")
    if courses:
        text = _("%(courses)s may start at night: %(starts)s. If the afternoon is meant, write 14:00 for 02:00.")
        words = {
            "courses": listed(named(data, "course", code) for code in courses),
            "starts": listed(map(clock_text, sorted(starts))),
        }
        yield Finding(text % words, False, _owner_suspect(data, Owner("course", courses[0])))
    elif at_night:
        text = _("The term has periods at night: %(periods)s. If the afternoon is meant, write 14:00 for 02:00.")
        yield Finding(text % {"periods": listed(at_night)}, False, Suspect("term", data.term.pk))


def _split_and_travel_warnings(data: TermData) -> Iterator[Finding]:
    for code, text in overfull_curricula(data):
        yield Finding(text, False, _owner_suspect(data, Owner("curriculum", code)))
    for text in travel_warnings(data):
        yield Finding(text, False, Suspect("traveltime"))


def _week_warnings(data: TermData) -> Iterator[Finding]:
    """Courses that name the same missing weeks share a warning."""
    problem, courses = data.problem, defaultdict(list)
    for course in problem.courses:
        if course.spans and (lacking := describe_lacking(frozenset().union(*course.spans), problem.weeks)):
            courses[lacking].append(course.code)
    for lacking, codes in courses.items():
        words = {"courses": listed(named(data, "course", code) for code in codes), "lacking": lacking}
        yield Finding(
            _("For %(courses)s: %(lacking)s.") % words, False, _owner_suspect(data, Owner("course", codes[0]))
        )
    for pk, time in zip(data.time_ids, problem.times, strict=True):
        if lacking := describe_lacking(time.weeks, problem.weeks):
            text = _("In a time preference for “%(code)s”: %(lacking)s.")
            words = {"code": time.code or _("everyone"), "lacking": lacking}
            yield Finding(text % words, False, Suspect("timepreference", pk))


def _times_warnings(data: TermData) -> Iterator[Finding]:
    for pk, time in zip(data.time_ids, data.problem.times, strict=True):
        if not _is_known(data, Owner(time.kind, time.code)):
            text = _("A time preference names “%(code)s”, which this term does not have. It has no effect.")
        elif not time.slots and not (time.hours and data.problem.has_clock_sessions):
            text = _("A time preference for “%(code)s” covers no period of a teaching day. It has no effect.")
        else:
            continue
        yield Finding(text % {"code": time.code or _("everyone")}, False, Suspect("timepreference", pk))


def _is_known(data: TermData, owner: Owner) -> bool:
    if owner.kind == "building":
        return bool(data.problem.owners(*owner))
    return owner.kind == "all" or data.has(owner)


def _rule_warnings(data: TermData) -> Iterator[Finding]:
    for pk, rule in zip(data.rule_ids, data.problem.rules, strict=True):
        kind = "course" if rule.kind == "sessions" else rule.kind
        unknown = [code for code in rule.codes if not data.has(Owner(kind, code))]
        unknown += [tag for tag in (*rule.tags, *rule.named_tags) if tag not in data.problem.tagged]
        unknown += [code for code in rule.rooms if not data.problem.named_rooms((code,))]
        if rule.shared and not data.has(rule.shared):
            unknown.append(rule.shared.code)
        if unknown:
            text = _("The rule “%(rule)s” names %(codes)s, which this term does not have.")
            codes = listed(f"“{code}”" for code in unknown)
            yield Finding(text % {"rule": rule_title(rule.name), "codes": codes}, False, Suspect("rule", pk))


def _obstacle_suspect(data: TermData, obstacle: Obstacle) -> Suspect:
    if obstacle.rules and obstacle.name != "days_apart":
        return Suspect("rule", data.rule_ids[list(data.problem.rules).index(obstacle.rules[-1])])
    if len(obstacle.rooms) > 1 and len(obstacle.sessions) > 1:
        return Suspect("room")
    rooms = [Owner("room", room) for room in obstacle.rooms if len(obstacle.rooms) == 1]
    suspects = (obstacle.owner, *obstacle.blockers, *rooms, Owner("course", obstacle.sessions[0].course))
    return _owner_suspect(data, next(owner for owner in suspects if owner and owner in data.records))


def _owner_suspect(data: TermData, owner: Owner) -> Suspect:
    return Suspect(owner.kind, data.records[owner].pk)
