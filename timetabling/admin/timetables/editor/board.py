"""What the grid draws. The sessions come from the version's own rows, so a published one shows as it was frozen."""

import json
from dataclasses import dataclass
from itertools import cycle
from typing import Any, NamedTuple

from django.utils.formats import date_format
from django.utils.translation import gettext as _

from solver import SessionKey, Violation
from solver.problem import EVERYONE, UNAVAILABLE, Owner, Slot
from solver.scoring import across_weeks
from timetabling.actions.edit import OpenTimetable
from timetabling.admin.timetables.editor.focus import belongs, grid_query, home_of, selection_of
from timetabling.common.lanes import side_by_side
from timetabling.common.notation import Span, split_list
from timetabling.dates.weekly import WeeklySession, weekly_sessions
from timetabling.dates.weeks import Calendar, shifted, weekday
from timetabling.explain import describe_violation
from timetabling.explain.violations import shown_penalty
from timetabling.explain.words import day_name, pattern_name
from timetabling.store.timetables import frozen_periods

_TRAY_SIZE = 40
_NOTES_SHOWN = 12
_HUES = (205, 28, 150, 275, 48, 182, 335, 235, 95, 305, 8, 168)  # neighbours in the list look unlike


@dataclass
class EditorCard:
    session: WeeklySession
    day: int
    start: int
    end: int  # the period after its last
    hue: int
    pinned: bool
    faulty: bool
    lane: int = 0  # among sessions that stand side by side
    lanes: int = 1

    @property
    def length(self) -> int:
        return self.end - self.start

    @property
    def day_name(self) -> str:
        return day_name(self.session.day)

    @property
    def teachers(self) -> str:
        return ", ".join(teacher.label for teacher in self.session.teachers)

    @property
    def curricula(self) -> list[str]:
        return [curriculum.code for curriculum in self.session.curricula]

    @property
    def weeks(self) -> str:
        return self.session.weeks_text


class Waiting(NamedTuple):
    """An unplaced session. One that belongs in another week has the address of that week."""

    key: SessionKey
    label: str
    length: int
    elsewhere: str
    weeks: str


class Note(NamedTuple):
    text: str
    hard: bool
    penalty: float
    sessions: str  # as JSON


def board(sheet: OpenTimetable, focus: Owner, week: int | None = None) -> dict[str, Any]:
    """Without the number of a week, the typical one: every session, whenever it meets."""
    timetable = sheet.timetable
    days, periods = split_list(timetable.days), frozen_periods(timetable)
    sessions = weekly_sessions([timetable.pk], selection_of(focus))[timetable.pk]
    if week is not None:
        sessions = [session for session in sessions if week in session.week_numbers]
    violations, closed = [], frozenset[Slot]()
    if not sheet.outdated:  # or else the term's rules and times describe another timetable than the one drawn
        violations = across_weeks(sheet.preview().violations([session.key for session in sessions]))
        closed = _closed(sheet, focus, week)
    in_view = [each for each in violations if week is None or not each.weeks or week in each.weeks]
    tray = [] if sheet.outdated else _tray(sheet, focus)
    return {
        "timetable": timetable,
        "sheet": sheet,
        "focus": focus,
        "days": _headings(sheet, days, week),
        "rows": [(span, [(day, index) in closed for day in range(len(days))]) for index, span in enumerate(periods)],
        "cards": _cards(sheet, sessions, days, periods, in_view),
        # A booking made since the last edit shows as a fault here before the stored flag knows of it.
        "complete": timetable.complete and not any(violation.hard for violation in violations),
        "tray": tray,
        "tray_rest": timetable.unplaced - len(tray),
        **notes(sheet, in_view),
    }


def _headings(sheet: OpenTimetable, days: list[str], week: int | None) -> list[str]:
    if week is None:
        return [day_name(day) for day in days]
    calendar = Calendar.of(sheet.timetable)
    start = list(calendar.weeks)[week - 1]
    dates = {weekday(day): day for day in (shifted(start, offset) for offset in range(7))}
    headings = []
    for day in days:
        heading = f"{day_name(day)} {date_format(dates[day], 'j M')}"
        if dates[day] not in calendar.teaching_dates:
            heading = _("%(day)s (no teaching)") % {"day": heading}
        headings.append(heading)
    return headings


def notes(sheet: OpenTimetable, violations: list[Violation]) -> dict[str, Any]:
    worst = sorted(violations, key=lambda violation: (not violation.hard, -violation.penalty))[:_NOTES_SHOWN]
    shown = [
        Note(
            describe_violation(sheet.data, each),
            each.hard,
            shown_penalty(each),
            json.dumps(list(map(str, each.sessions))),
        )
        for each in worst
    ]
    return {"notes": shown, "notes_rest": len(violations) - len(shown)}


def _cards(
    sheet: OpenTimetable,
    sessions: list[WeeklySession],
    days: list[str],
    periods: list[Span],
    violations: list[Violation],
) -> list[EditorCard]:
    starts, ends = [period.start for period in periods], [period.end for period in periods]
    faulty = {key for violation in violations if violation.hard for key in violation.sessions}
    hues = dict(zip(sorted({session.course.code for session in sessions}), cycle(_HUES)))
    cards = [
        EditorCard(
            session,
            days.index(session.day),
            starts.index(session.start),
            ends.index(session.end) + 1,
            hue=hues[session.course.code],
            pinned=session.key in sheet.layout.pinned,
            faulty=session.key in faulty,
        )
        for session in sessions
    ]
    cards.sort(key=lambda card: (card.day, card.start, -card.length))
    for day in range(len(days)):
        today = [card for card in cards if card.day == day]
        for card, place in zip(today, side_by_side([(card.start, card.end) for card in today]), strict=True):
            card.lane, card.lanes = place.lane, place.lanes
    return cards


def _closed(sheet: OpenTimetable, focus: Owner, week: int | None) -> frozenset[Slot]:
    problem = sheet.data.problem

    def closed_to(owner: Owner) -> frozenset[Slot]:
        rows = (problem.times[row] for who in (owner, EVERYONE) for row in problem.times_of.get(who, ()))
        this_week = (row.slots for row in rows if week in row.weeks and row.penalty is UNAVAILABLE and not row.on_start)
        return problem.closed(owner).union(*this_week)

    return frozenset.intersection(*map(closed_to, problem.owners(*focus) or [EVERYONE]))


def _tray(sheet: OpenTimetable, focus: Owner) -> list[Waiting]:
    sessions = sheet.data.problem.sessions
    here = {key: belongs(sheet, key, focus) for key in sessions if key not in sheet.layout.placements}
    return [
        Waiting(
            key,
            sheet.data.label("course", key.course),
            sessions[key].length,
            "" if here[key] else grid_query(home_of(sheet, [key]), pick=key),
            pattern_name("", sheet.data.problem.named_spans.get(key, frozenset())),
        )
        for key in sorted(here, key=lambda key: not here[key])[:_TRAY_SIZE]
    ]
