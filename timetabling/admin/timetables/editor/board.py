"""What the grid draws. The sessions come from the version's own rows, so a published one shows as it was frozen."""

import json
from dataclasses import dataclass
from itertools import cycle
from typing import Any, NamedTuple

from solver import SessionKey, Violation
from solver.preview import Preview
from solver.problem import EVERYONE, Owner, Slot
from timetabling.actions.edit import OpenTimetable
from timetabling.admin.timetables.editor.focus import belongs, grid_query, home_of, selection_of
from timetabling.common.lanes import side_by_side
from timetabling.common.notation import Span, split_list
from timetabling.dates.weekly import WeeklySession, weekly_sessions
from timetabling.explain import describe_violation
from timetabling.explain.words import day_name, weeks_name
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
        return self.session.weeks and weeks_name(self.session.weeks)


class Waiting(NamedTuple):
    """An unplaced session. One that belongs in another week has the address of that week."""

    key: SessionKey
    label: str
    length: int
    elsewhere: str


class Note(NamedTuple):
    text: str
    hard: bool
    penalty: int
    sessions: str  # as JSON


def board(sheet: OpenTimetable, focus: Owner) -> dict[str, Any]:
    timetable = sheet.timetable
    days, periods = split_list(timetable.days), frozen_periods(timetable)
    sessions = weekly_sessions([timetable.pk], selection_of(focus))[timetable.pk]
    violations, closed = [], frozenset[Slot]()
    if not sheet.outdated:  # or else the term's rules and times describe another timetable than the one drawn
        preview = Preview(sheet.data.problem, sheet.layout.placements)
        violations, closed = preview.violations([session.key for session in sessions]), _closed(sheet, focus)
    tray = [] if sheet.outdated else _tray(sheet, focus)
    return {
        "timetable": timetable,
        "sheet": sheet,
        "focus": focus,
        "days": [day_name(day) for day in days],
        "rows": [(span, [(day, index) in closed for day in range(len(days))]) for index, span in enumerate(periods)],
        "cards": _cards(sheet, sessions, days, periods, violations),
        # A booking made since the last edit shows as a fault here before the stored flag knows of it.
        "complete": timetable.complete and not any(violation.hard for violation in violations),
        "tray": tray,
        "tray_rest": timetable.unplaced - len(tray),
        **notes(sheet, violations),
    }


def notes(sheet: OpenTimetable, violations: list[Violation]) -> dict[str, Any]:
    worst = sorted(violations, key=lambda violation: (not violation.hard, -violation.penalty))[:_NOTES_SHOWN]
    shown = [
        Note(describe_violation(sheet.data, each), each.hard, each.penalty, json.dumps(list(map(str, each.sessions))))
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


def _closed(sheet: OpenTimetable, focus: Owner) -> frozenset[Slot]:
    problem = sheet.data.problem
    return frozenset.intersection(*(problem.closed(owner) for owner in problem.owners(*focus) or [EVERYONE]))


def _tray(sheet: OpenTimetable, focus: Owner) -> list[Waiting]:
    sessions = sheet.data.problem.sessions
    here = {key: belongs(sheet, key, focus) for key in sessions if key not in sheet.layout.placements}
    return [
        Waiting(
            key,
            sheet.data.label("course", key.course),
            sessions[key].length,
            "" if here[key] else grid_query(home_of(sheet, [key]), pick=key),
        )
        for key in sorted(here, key=lambda key: not here[key])[:_TRAY_SIZE]
    ]
